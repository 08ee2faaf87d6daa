//! Filled outlines, each held twice: as a shape for the renderer, and as fine polygons for the reference.

use cpatch::{FillRule, Outline, Shape};
use std::f64::consts::TAU;
use std::sync::Arc;

pub type Point = [f64; 2];

pub struct Figure {
    pub shape: Shape,
    pub rule: FillRule,
    /// Closed polygons that are within a thousandth of a unit of the outline.
    pub contours: Vec<Vec<Point>>,
}

#[derive(Default)]
pub struct Pen {
    outline: Outline,
    contours: Vec<Vec<Point>>,
}

/// A chord's error goes with the curve's length over the square of the number of chords.
fn chords(length: f64) -> u32 {
    (32.0 * length.sqrt()).ceil() as u32
}

impl Pen {
    /// Starts a contour.
    pub fn start(mut self, point: [f32; 2]) -> Self {
        self.outline.move_to(point);
        self.contours.push(vec![point.map(f64::from)]);
        self
    }

    /// Goes on with a line, a quadratic or a cubic, given its points after the first.
    pub fn to(mut self, points: &[[f32; 2]]) -> Self {
        match *points {
            [end] => self.outline.line_to(end),
            [control, end] => self.outline.quad_to(control, end),
            [first, second, end] => self.outline.cubic_to(first, second, end),
            _ => unreachable!("a segment has one to three more points"),
        };
        let contour = self.contours.last_mut().expect("a contour has been started");
        let hull: Vec<Point> =
            contour.last().copied().into_iter().chain(points.iter().map(|p| p.map(f64::from))).collect();
        let length = hull.windows(2).map(|pair| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1])).sum();
        let count = if points.len() == 1 { 1 } else { chords(length) };
        contour.extend((1..=count).map(|step| de_casteljau(hull.clone(), f64::from(step) / f64::from(count))));
        self
    }

    pub fn polygon(self, corners: &[[f32; 2]]) -> Self {
        corners[1..].iter().fold(self.start(corners[0]), |pen, &corner| pen.to(&[corner]))
    }

    /// Adds an ellipse about the origin, as a contour of its own.
    pub fn ellipse(mut self, radii: [f32; 2]) -> Self {
        self.outline.append(&Outline::ellipse([0.0, 0.0], radii));
        let [width, height] = radii.map(f64::from);
        let count = 2 * chords(TAU * width.max(height));
        let angles = (0..count).map(|step| TAU * f64::from(step) / f64::from(count));
        self.contours.push(angles.map(|angle| [width * angle.cos(), height * angle.sin()]).collect());
        self
    }

    pub fn fill(self, rule: FillRule) -> Arc<Figure> {
        let shape = Shape::fill(self.outline, rule).expect("a small, finite outline converts");
        Arc::new(Figure { shape, rule, contours: self.contours })
    }
}

fn de_casteljau(mut points: Vec<Point>, t: f64) -> Point {
    for count in (1..points.len()).rev() {
        for index in 0..count {
            points[index] = [0, 1].map(|axis| points[index][axis] * (1.0 - t) + points[index + 1][axis] * t);
        }
    }
    points[0]
}

// These are all about the origin.

pub fn rectangle(half_width: f32, half_height: f32) -> Arc<Figure> {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| [x * half_width, y * half_height]);
    Pen::default().polygon(&corners).fill(FillRule::NonZero)
}

pub fn ellipse(radii: [f32; 2]) -> Arc<Figure> {
    Pen::default().ellipse(radii).fill(FillRule::NonZero)
}

pub fn ring(radius: f32) -> Arc<Figure> {
    Pen::default().ellipse([radius, radius * 0.9]).ellipse([radius * 0.5, radius * 0.7]).fill(FillRule::EvenOdd)
}

/// Five lines that cross one another.
pub fn star(radius: f32, rule: FillRule) -> Arc<Figure> {
    let angles = [0.0, 2.0, 4.0, 1.0, 3.0].map(|fifths: f32| 0.2 + fifths * std::f32::consts::TAU / 5.0);
    Pen::default().polygon(&angles.map(|angle| [radius * angle.cos(), radius * angle.sin()])).fill(rule)
}

/// A quadratic, a cubic with an inflection and a cubic with a loop.
pub fn knot(radius: f32) -> Arc<Figure> {
    let at = |x: f32, y: f32| [x * radius, y * radius];
    let pen = Pen::default().start(at(-0.9, -0.5)).to(&[at(0.1, -1.5), at(0.8, -0.6)]);
    let pen = pen.to(&[at(1.5, 0.0), at(0.1, 0.1), at(0.7, 0.6)]).to(&[at(-1.6, 1.4), at(0.9, 1.3), at(-0.9, 0.3)]);
    pen.fill(FillRule::NonZero)
}

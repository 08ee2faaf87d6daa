//! Winding numbers and distances, from a dense polygon that shares no code with conversion.

use crate::Outline;
use crate::geometry::segment::Segment;
use kurbo::{Line, ParamCurve, ParamCurveNearest, Point};

/// Keeps a curve in the square of 64 units within 2e-4 of its polygon.
const STEPS: u32 = 1024;

pub fn point_on(segment: &Segment, t: f64) -> Point {
    match segment {
        Segment::Line([from, to]) => from.lerp(*to, t),
        Segment::Cubic(cubic) => cubic.eval(t),
        Segment::Conic(conic) => {
            let weights = [(1.0 - t) * (1.0 - t), 2.0 * conic.weight * t * (1.0 - t), t * t];
            let sum: kurbo::Vec2 =
                conic.points.iter().zip(weights).map(|(point, weight)| point.to_vec2() * weight).sum();
            (sum / weights.iter().sum::<f64>()).to_point()
        }
    }
}

pub struct Polygon(pub Vec<Line>);

impl Polygon {
    /// With `close`, open contours are closed as for a fill.
    pub fn of(outline: &Outline, close: bool) -> Self {
        let mut edges = Vec::new();
        for segment in outline.contours().flat_map(|contour| contour.segments(close || contour.closed)) {
            let steps = if matches!(segment, Segment::Line(_)) { 1 } else { STEPS };
            let mut from = segment.start();
            for step in 1..=steps {
                let to =
                    if step == steps { segment.end() } else { point_on(&segment, f64::from(step) / f64::from(steps)) };
                edges.push(Line::new(std::mem::replace(&mut from, to), to));
            }
        }
        Self(edges)
    }

    pub fn winding(&self, point: Point) -> i32 {
        let crossing = self.0.iter().filter(|edge| (edge.p0.y <= point.y) != (edge.p1.y <= point.y));
        let x_at = |edge: &Line| edge.p0.x + (point.y - edge.p0.y) / (edge.p1.y - edge.p0.y) * (edge.p1.x - edge.p0.x);
        crossing.filter(|edge| x_at(edge) <= point.x).map(|edge| if edge.p1.y > edge.p0.y { 1 } else { -1 }).sum()
    }

    pub fn distance(&self, point: Point) -> f64 {
        self.0.iter().map(|edge| edge.nearest(point, 0.0).distance_sq).fold(f64::MAX, f64::min).sqrt()
    }
}

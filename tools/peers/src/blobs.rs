//! Generated shapes, for cpatch and for the rivals.

use anyhow::Result;
use cpatch::{Color, Converter, FillRule, Outline, Scene, Shape, ShapeSource, Transform};
use std::f32::consts::TAU;
use vello::kurbo::{BezPath, PathEl, Point};

pub const SCREEN: [u16; 2] = [1920, 1080];

/// A closed curve of quadratics around `centre`, whose radius waves by a third.
pub fn blob(centre: [f32; 2], radius: f32, segments: u32, phase: f32) -> BezPath {
    let at = |step: u32| {
        let (angle, wave) =
            ((step % segments) as f32 * TAU / segments as f32, ((step % segments) as f32 * 2.4 + phase).sin());
        let reach = radius + wave * (radius / 3.0).min(radius * 20.0 / segments as f32);
        Point::from((centre[0] + reach * angle.cos(), centre[1] + reach * angle.sin()))
    };
    let curves = (1..=segments).map(|step| PathEl::QuadTo(at(step), at(step).midpoint(at(step + 1))));
    [PathEl::MoveTo(at(0).midpoint(at(1)))].into_iter().chain(curves).chain([PathEl::ClosePath]).collect()
}

pub fn source(path: &BezPath) -> ShapeSource {
    let (mut outline, pair) = (Outline::new(), |point: Point| [point.x as f32, point.y as f32]);
    for element in path.iter() {
        match element {
            PathEl::MoveTo(end) => outline.move_to(pair(end)),
            PathEl::QuadTo(control, end) => outline.quad_to(pair(control), pair(end)),
            _ => outline.close(),
        };
    }
    ShapeSource::fill(outline, FillRule::NonZero)
}

/// Points spread evenly over the screen.
pub fn spot(index: u32) -> [f32; 2] {
    [(0.754_877_666, SCREEN[0]), (0.569_840_291, SCREEN[1])]
        .map(|(step, side)| ((f64::from(index) * step).fract() * f64::from(side)) as f32)
}

pub fn tint(index: u32) -> [u8; 3] {
    [index * 37, index * 91, index * 53].map(|channel| channel as u8)
}

pub fn color(index: u32) -> Color {
    let [r, g, b] = tint(index);
    Color::rgb8(r, g, b)
}

pub fn blobs(count: u32, radius: f32, phase: f32) -> Vec<BezPath> {
    (0..count).map(|index| blob(spot(index), radius, 12, phase + index as f32)).collect()
}

pub fn convert(converter: &Converter, paths: &[BezPath]) -> Result<Vec<Shape>> {
    Ok(converter.convert_all(&paths.iter().map(source).collect::<Vec<_>>()).into_iter().collect::<Result<_, _>>()?)
}

pub fn scene_of(paths: &[BezPath]) -> Result<Scene> {
    let mut scene = Scene::new();
    for (index, shape) in (0..).zip(convert(&Converter::new(), paths)?) {
        scene.draw(&shape, Transform::IDENTITY, color(index));
    }
    Ok(scene)
}

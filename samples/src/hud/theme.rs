//! The HUD's colours, and shorthands for its shapes.

use cpatch::{Cap, Color, FillRule, Join, Outline, Result, Shape, Stroke};

pub const INK: Color = Color::hex(0xe8f6ff);
pub const CYAN: Color = Color::hex(0x4fd8ff);
pub const AMBER: Color = Color::hex(0xffb347);
pub const RED: Color = Color::hex(0xff5468);
pub const GREEN: Color = Color::hex(0x6bf2a8);
pub const SELECTION: Color = Color::hex(0x2060c0);
pub const GLASS: Color = Color::hex(0x08111f).with_alpha(0.72);

pub fn fill(outline: impl Into<Outline>) -> Result<Shape> {
    Shape::fill(outline, FillRule::NonZero)
}

pub fn line(outline: impl Into<Outline>, width: f32) -> Result<Shape> {
    Shape::stroke(outline, &Stroke::new(width).cap(Cap::Round).join(Join::Round))
}

pub fn polyline(points: impl IntoIterator<Item = [f32; 2]>) -> Outline {
    let mut outline = Outline::new();
    for (index, point) in points.into_iter().enumerate() {
        if index == 0 {
            outline.move_to(point)
        } else {
            outline.line_to(point)
        };
    }
    outline
}

pub fn polygon(points: impl IntoIterator<Item = [f32; 2]>) -> Outline {
    let mut outline = polyline(points);
    outline.close();
    outline
}

pub fn polar(radius: f32, angle: f32) -> [f32; 2] {
    [radius * angle.cos(), radius * angle.sin()]
}

//! The look-up texture: a parabola in red and a quarter disc in green. Each quadratic and arc is an affine image of one.

use super::records::MappedCurve;
use crate::geometry::piece::{Bend, Piece};
use crate::scene::{Alpha, Image};
use kurbo::{Affine, Point};
use std::sync::LazyLock;

pub(super) const SIZE: u32 = 512;

pub(super) static TEXTURE: LazyLock<Image> = LazyLock::new(|| {
    let texel = |index: u32| {
        let [s, t] = [index % SIZE, index / SIZE].map(|step| (f64::from(step) + 0.5) / f64::from(SIZE));
        [s * s < t, s * s + t * t < 1.0, false, true].map(|is_set| u8::from(is_set) * 255)
    };
    Image::from_rgba8([SIZE; 2], &Vec::from_iter((0..SIZE * SIZE).flat_map(texel)), Alpha::Ignored)
        .expect("the size is valid")
});

pub(super) struct Mapping {
    /// How far a texel's centre can be from the points that read it, in the shape's units.
    pub error: f64,
    pub record: MappedCurve,
}

impl Mapping {
    /// `None` unless the piece is a quadratic, or an elliptical arc of at most a quarter turn.
    pub fn of(piece: &Piece) -> Option<Self> {
        let Bend::Conic { weight, .. } = piece.bend else { return None };
        let (sine, is_arc) = ((1.0 - weight * weight).sqrt(), weight != 1.0);
        let in_texture = match weight {
            1.0 => [(0.0, 0.0), (0.5, 0.0), (1.0, 1.0)],
            0.707..1.0 => [(1.0, 0.0), (1.0, sine / weight), (weight * weight - sine * sine, 2.0 * sine * weight)],
            _ => return None,
        };
        let frame = |[start, corner, end]: [Point; 3]| {
            Affine::new([corner.x - start.x, corner.y - start.y, end.x - start.x, end.y - start.y, 0.0, 0.0])
        };
        let [start, corner, _, end] = piece.segment().hull();
        let shape_from_texture = frame([start, corner, end]) * frame(in_texture.map(Point::from)).inverse();
        let ([a, b, c, d, ..], [ds_dx, dt_dx, ds_dy, dt_dy, ..]) =
            (shape_from_texture.as_coeffs(), shape_from_texture.inverse().as_coeffs());
        let pair = |(x, y): (f64, f64)| [x as f32, y as f32];
        let record = MappedCurve {
            start: pair(start.into()),
            s_row: pair((ds_dx, ds_dy)),
            t_row: pair((dt_dx, dt_dy)),
            start_in_texture: pair(in_texture[0]),
            channel_weights: [!is_arc, is_arc, false, false].map(f32::from),
        };
        Some(Self { error: (a + c).hypot(b + d).max((a - c).hypot(b - d)) / f64::from(2 * SIZE), record })
    }
}

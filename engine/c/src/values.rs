//! Points, rectangles, colours and matrices.

use crate::boundary::*;
use engine::{Color, Error, Transform};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchPoint {
    pub x: f32,
    pub y: f32,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchRect {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

/// An sRGB colour with straight alpha. Components are clamped to the range from 0 to 1.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchColor {
    pub r: f32,
    pub g: f32,
    pub b: f32,
    pub a: f32,
}

/// A projective matrix that acts on columns `(x, y, 1)`, row by row. What it puts behind the eye is not drawn.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchTransform {
    pub m: [f64; 9],
}

impl CpatchPoint {
    pub(crate) fn get(self) -> Result<[f32; 2]> {
        finite([self.x, self.y], "a point")
    }

    #[cfg(any(feature = "text", feature = "svg"))]
    pub(crate) fn of([x, y]: [f32; 2]) -> Self {
        Self { x, y }
    }
}

impl CpatchRect {
    /// Its corner and its size.
    pub(crate) fn get(self) -> Result<([f32; 2], [f32; 2])> {
        finite([self.x, self.y, self.width, self.height], "a rectangle")
            .map(|[x, y, width, height]| ([x, y], [width, height]))
    }

    pub(crate) fn of_edges([left, top, right, bottom]: [f32; 4]) -> Self {
        Self { x: left, y: top, width: right - left, height: bottom - top }
    }
}

impl CpatchColor {
    pub(crate) const WHITE: Self = Self { r: 1.0, g: 1.0, b: 1.0, a: 1.0 };

    pub(crate) fn get(self) -> Result<Color> {
        finite([self.r, self.g, self.b, self.a], "a colour").map(|[r, g, b, a]| Color::rgba(r, g, b, a))
    }
}

impl CpatchTransform {
    pub(crate) const IDENTITY: Self = Self { m: [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0] };

    pub(crate) fn get(&self) -> Result<Transform> {
        let ([a, b, c, d, e, f, g, h, i], is_finite) = (self.m, self.m.iter().all(|entry| entry.is_finite()));
        let matrix = Transform::from_rows([[a, b, c], [d, e, f], [g, h, i]]);
        if is_finite { Ok(matrix) } else { Err(Error::NotFinite("an entry of the transform".into())) }
    }

    fn of(transform: Transform) -> Self {
        let [[a, b, c], [d, e, f], [g, h, i]] = transform.rows();
        Self { m: [a, b, c, d, e, f, g, h, i] }
    }
}

pub(crate) fn or_identity(transform: Option<&CpatchTransform>) -> Result<Transform> {
    transform.map_or(Ok(Transform::IDENTITY), CpatchTransform::get)
}

/// An opaque colour from `0xRRGGBB`.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_rgb(rgb: u32) -> CpatchColor {
    let Color { r, g, b, a } = Color::hex(rgb);
    CpatchColor { r, g, b, a }
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_translation(x: f64, y: f64) -> CpatchTransform {
    CpatchTransform::of(Transform::translate_f64(x, y))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scaling(x: f64, y: f64) -> CpatchTransform {
    CpatchTransform::of(Transform::scale_f64(x, y))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_rotation(radians: f64) -> CpatchTransform {
    CpatchTransform::of(Transform::rotate_f64(radians))
}

/// Turns the plane in space, and views it from `eye_distance` in front of the origin. A positive pitch moves its top
/// away, and a positive yaw its right side.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_tilt(pitch: f32, yaw: f32, eye_distance: f32) -> CpatchTransform {
    CpatchTransform::of(Transform::tilt(pitch, yaw, eye_distance))
}

/// The matrix that applies `inner` first, and then `outer`.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_multiply(outer: CpatchTransform, inner: CpatchTransform) -> CpatchTransform {
    let entry = |at: usize| (0..3).map(|k| outer.m[at / 3 * 3 + k] * inner.m[3 * k + at % 3]).sum();
    CpatchTransform { m: std::array::from_fn(entry) }
}

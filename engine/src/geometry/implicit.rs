//! The implicit form in which shaders test a curved piece.
//!
//! A point is written `u * top + v * corner + w * bottom` with `u + v + w = 1`. It is on the chord's side of the curve
//! if `v <= 0`, or if `u`, `w` and `u w (k0 u + k1 w + k2 v) + v^2 (k3 u + k4 w + k5 v)` are all positive. Outside the
//! triangle the curve so continues as its chord's line, and never comes back into a patch. Unlike the `k^3 - l m` form
//! of Loop and Blinn, this one is well conditioned in `f32` for nearly quadratic and nearly straight cubics.

use super::piece::{Bend, Piece};
use bytemuck::{Pod, Zeroable};

/// A curved piece as `load_curve` in `shaders/geometry/curve.glsl` reads it.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Implicit {
    pub top: [f32; 2],
    /// The gradient of `v`.
    pub v_row: [f32; 2],
    /// These give `w = (y - top.y) * inverse_height - corner_depth * v`.
    pub inverse_height: f32,
    pub corner_depth: f32,
    pub k: [f32; 6],
}

impl Implicit {
    /// `None` for a line.
    pub fn of(piece: &Piece) -> Option<Self> {
        let ([cx, cy], k) = match piece.bend {
            Bend::Line => return None,
            Bend::Conic { corner, weight } => {
                let k = 4.0 * weight * weight;
                (corner, [k, k, k, -1.0, -1.0, -1.0])
            }
            Bend::Cubic { corner, a, b } => (corner, cubic_coefficients(a, b)),
        };
        // Just inside the middle of the chord the form is (k0 + k1) / 8, which must be positive.
        let scale = 1.0 / k.iter().fold(0.0, |most: f64, k| most.max(k.abs())).copysign(k[0] + k[1]);
        let [dx, dy] = piece.chord();
        Some(Self {
            top: piece.top,
            v_row: [dx, -dy].map(|extent| (1.0 / (extent * (cx - cy))) as f32),
            inverse_height: (1.0 / dy) as f32,
            corner_depth: cy as f32,
            k: k.map(|k| (k * scale) as f32),
        })
    }

    /// Whether a point is on the curve or right of it, given that it is within the piece's x range.
    pub fn has_on_right(&self, point: [f64; 2]) -> bool {
        let (x, y) = (point[0] - f64::from(self.top[0]), point[1] - f64::from(self.top[1]));
        let v = f64::from(self.v_row[0]) * x + f64::from(self.v_row[1]) * y;
        let w = y * f64::from(self.inverse_height) - f64::from(self.corner_depth) * v;
        let (u, k) = (1.0 - v - w, self.k.map(f64::from));
        let form = u * w * (k[0] * u + k[1] * w + k[2] * v) + v * v * (k[3] * u + k[4] * w + k[5] * v);
        let chord_side = (-v).max(u.min(w).min(form));
        if self.v_row[0] < 0.0 { chord_side >= 0.0 } else { chord_side <= 0.0 }
    }
}

/// The coefficients are expanded about the quadratic `a = b = 2/3`, where they all vanish, so nothing cancels near it.
fn cubic_coefficients(a: f64, b: f64) -> [f64; 6] {
    let (p, q) = (a - 2.0 / 3.0, b - 2.0 / 3.0);
    let (sum, product) = (p + q, p * q);
    let (top, bottom) = (sum + 3.0 * q * q, sum + 3.0 * p * p);
    [
        27.0 * a * a * top,
        27.0 * b * b * bottom,
        12.0 * sum
            + 36.0 * (p * p + q * q + product)
            + 54.0 * (p * p * p + q * q * q)
            + 27.0 * product * (sum + 3.0 * product),
        9.0 * (b - 1.0) * top,
        9.0 * (a - 1.0) * bottom,
        9.0 * product - 3.0 * sum,
    ]
}

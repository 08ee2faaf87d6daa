//! A draw's matrix, in the form that `shaders/patch/placement.glsl` reads.

use super::grid::Rect;
use super::{Texel, append};
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use bytemuck::{Pod, Zeroable};

/// The furthest that an affine matrix may put a shape from the target, in pixels, so that shaders cannot overflow.
const MAX_PIXEL_COORDINATE: f64 = 1e18;
/// A shape that an affine matrix makes thinner than this, in pixels, counts as flattened to a line.
const MIN_PIXEL_EXTENT: f64 = 1e-9;
/// Four times the shader's `DOT_ERROR`, so that bounds here hold the shader's.
pub(crate) const DOT_ERROR: f64 = 4.0 / 2_097_152.0;

/// Shaders subtract `anchor` from shape coordinates before anything else. See `shaders/patch/patch.glsl`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub anchor: [f32; 2],
    pub map: Map,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Map {
    /// Pixels in a unit of shape space. That of x is positive.
    Aligned { scale: [f32; 2] },
    /// The rows of the matrices from and to anchored shape space.
    General { pixel_from_shape: [[f32; 3]; 3], shape_from_pixel: [[f32; 3]; 3] },
}

/// The first texel of a draw that only scales and translates.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct AlignedRecord {
    pub anchor: [f32; 2],
    pub scale: [f32; 2],
}

/// The first texel of any other draw.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct GeneralRecord {
    anchor: [f32; 2],
    /// The address of its `Matrices`.
    matrices: u32,
    is_crisp: u32,
}

/// Each row has a texel, whose last word is not used.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Matrices {
    shape_from_pixel: [[f32; 4]; 3],
    pixel_from_shape: [[f32; 4]; 3],
}

impl Placement {
    /// `None` if the matrix is singular, or puts the whole plane behind the eye.
    #[inline]
    pub fn new(transform: &Transform, bounds: [f32; 4]) -> Result<Option<Self>> {
        if !transform.is_finite() {
            return Err(Error::NotFinite("an entry of the matrix".into()));
        }
        let [[a, b, tx], [c, d, ty], [_, _, w]] = transform.rows();
        if !transform.is_affine() {
            return Ok(Self::general(transform, [0.0; 2]));
        }
        let [a, b, tx, c, d, ty] =
            if w == 1.0 { [a, b, tx, c, d, ty] } else { [a, b, tx, c, d, ty].map(|entry| entry / w) };
        let [left, top, right, bottom] = bounds.map(f64::from);
        let extent =
            [a.abs() * (right - left) + b.abs() * (bottom - top), c.abs() * (right - left) + d.abs() * (bottom - top)];
        let corner = [a * left + b * top + tx, c * left + d * top + ty];
        let is_beyond_any_target = (0..2).any(|axis| corner[axis].abs() - extent[axis] > f64::from(u32::MAX));
        if w <= 0.0 || extent[0].min(extent[1]) < MIN_PIXEL_EXTENT || is_beyond_any_target {
            return Ok(None);
        }
        let largest = [extent[0], extent[1], a.abs(), b.abs(), c.abs(), d.abs()].into_iter().fold(0.0, f64::max);
        if largest > MAX_PIXEL_COORDINATE {
            return Err(Error::limit("the shape under its matrix", "pixel coordinates", MAX_PIXEL_COORDINATE as u64));
        }
        if b == 0.0 && c == 0.0 && a > 0.0 {
            return Ok(Some(Self {
                anchor: [(-tx / a) as f32, (-ty / d) as f32],
                map: Map::Aligned { scale: [a as f32, d as f32] },
            }));
        }
        let affine = Transform::from_rows([[a, b, tx], [c, d, ty], [0.0, 0.0, 1.0]]);
        let anchor = affine.inverse().and_then(|inverse| inverse.apply([0.0, 0.0]));
        Ok(anchor.and_then(|anchor| Self::general(&affine, anchor)))
    }

    /// The same placement in the form of a general one. `transform` is the matrix that it was made of.
    pub fn generalised(self, transform: &Transform) -> Option<Self> {
        Self::general(transform, self.anchor)
    }

    fn general(transform: &Transform, anchor: [f32; 2]) -> Option<Self> {
        // A projective matrix means the same at any positive scale, so each is scaled to suit f32.
        let normalised = |matrix: Transform| {
            let scale = matrix.rows()[2].into_iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
            Transform::from_rows(matrix.rows().map(|row| row.map(|entry| entry / scale)))
        };
        let forward = normalised(*transform * Transform::translate(anchor[0], anchor[1]));
        let [pixel_from_shape, shape_from_pixel] = [forward, normalised(forward.inverse()?)]
            .map(|matrix| matrix.rows().map(|row| row.map(|entry| entry as f32)));
        // What f32 cannot hold is singular to within its precision.
        let entries = [pixel_from_shape, shape_from_pixel];
        let is_held = entries.as_flattened().as_flattened().iter().all(|entry| entry.abs() < 1e22);
        is_held.then_some(Self { anchor, map: Map::General { pixel_from_shape, shape_from_pixel } })
    }

    pub fn is_general(&self) -> bool {
        matches!(self.map, Map::General { .. })
    }

    /// Appends the matrices from and to pixels, whatever the kind of map, and returns their address.
    pub fn encode_matrices(&self, scene: &mut Vec<Texel>) -> u32 {
        let scaling = |x: f32, y: f32| [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, 1.0]];
        let matrices = match self.map {
            Map::Aligned { scale: [x, y] } => [scaling(1.0 / x, 1.0 / y), scaling(x, y)],
            Map::General { pixel_from_shape, shape_from_pixel } => [shape_from_pixel, pixel_from_shape],
        };
        let [shape_from_pixel, pixel_from_shape] = matrices.map(|rows| rows.map(|[a, b, c]| [a, b, c, 0.0]));
        append(scene, &Matrices { shape_from_pixel, pixel_from_shape })
    }

    /// The draw's first texel. A general draw appends its matrices to `scene`, and only such a one can be crisp.
    pub fn encode(&self, is_crisp: bool, scene: &mut Vec<Texel>) -> Texel {
        let anchor = self.anchor;
        match self.map {
            Map::Aligned { scale } => bytemuck::cast(AlignedRecord { anchor, scale }),
            Map::General { .. } => bytemuck::cast(GeneralRecord {
                anchor,
                matrices: self.encode_matrices(scene),
                is_crisp: is_crisp.into(),
            }),
        }
    }

    /// Pixels that hold the shader's `pixel_bounds` of `bounds`, and of any box within it.
    #[inline]
    pub fn pixels(&self, bounds: [f32; 4], target: [u32; 2]) -> Option<Rect> {
        let anchored: [f32; 4] = std::array::from_fn(|i| bounds[i] - self.anchor[i % 2]);
        let [left, top, right, bottom] = match &self.map {
            Map::Aligned { scale } => {
                let [left, y0, right, y1] = std::array::from_fn(|i| anchored[i] * scale[i % 2]);
                if y0 < y1 { [left, y0, right, y1] } else { [left, y1, right, y0] }
            }
            Map::General { pixel_from_shape, .. } => project_box(pixel_from_shape, anchored, target)?,
        };
        // The casts saturate.
        let end = |edge: f32, size: u32| ((edge + 1.0) as u32).min(size);
        let rect = Rect { min: [left as u32, top as u32], end: [end(right, target[0]), end(bottom, target[1])] };
        (!rect.is_empty()).then_some(rect)
    }
}

/// The shader's `is_off_target` and `project_box`, with margins that also cover any smaller box.
fn project_box(matrix: &[[f32; 3]; 3], bounds: [f32; 4], target: [u32; 2]) -> Option<[f32; 4]> {
    let matrix = Transform::from_rows(matrix.map(|row| row.map(f64::from)));
    let [left, top, right, bottom] = bounds.map(f64::from);
    let corners = [[left, top], [right, top], [right, bottom], [left, bottom]].map(|corner| matrix.homogeneous(corner));
    let reach = [left.abs().max(right.abs()), top.abs().max(bottom.abs())];
    let error = matrix.rows().map(|row| (row[0].abs() * reach[0] + row[1].abs() * reach[1] + row[2].abs()) * DOT_ERROR);
    for axis in 0..2 {
        let size = f64::from(target[axis]);
        let margin = error[axis] + size * error[2];
        if corners.iter().all(|p| p[axis] < -margin) || corners.iter().all(|p| size * p[2] - p[axis] < -margin) {
            return None;
        }
    }
    let nearest = corners.iter().map(|p| p[2]).fold(f64::MAX, f64::min);
    if nearest <= 2.0 * error[2] {
        return corners.iter().any(|p| p[2] > -error[2]).then_some([f32::MIN, f32::MIN, f32::MAX, f32::MAX]);
    }
    let [x, y] = [0, 1].map(|axis| {
        let (low, high) = corners
            .iter()
            .map(|p| p[axis] / p[2])
            .fold((f64::MAX, f64::MIN), |(low, high), c| (low.min(c), high.max(c)));
        let margin = (error[axis] + low.abs().max(high.abs()) * error[2]) / nearest;
        [(low - margin) as f32, (high + margin) as f32]
    });
    Some([x[0], y[0], x[1], y[1]])
}

//! The triangles whose signed cover is a shape's winding number.

use super::approximate::approximate;
use super::look_up::Mapping;
use super::{Curves, Settings};
use crate::encode::Texel;
use crate::geometry::implicit::Implicit;
use crate::geometry::outline::Outline;
use crate::geometry::piece::Piece;
use crate::geometry::projection::Projector;
use crate::geometry::split;
use crate::geometry::transform::Transform;

/// Where a matrix takes a shape across the eye plane, it counts as having this many pixels in the shape's width.
const UNBOUNDED_PX: f64 = 1e6;
/// A GPU clips triangles in `f32`, which moves or loses those that are much larger than this many pixels.
const VAST_PX: f64 = 1e6;

#[derive(Default)]
pub(super) struct Mesh {
    /// Those of the interior polygons, and the indices of their triangles.
    pub vertices: Vec<[f32; 2]>,
    pub indices: Vec<u32>,
    /// Each curve's start, corner and end, and its record.
    pub curve_triangles: Vec<[[f32; 2]; 3]>,
    pub curves: Vec<[Texel; 3]>,
}

/// A mesh serves all the scales up to a power of the square root of 2. This is that power, for a shape under a matrix.
pub(super) fn scale_step(matrix: &Transform, [left, top, right, bottom]: [f32; 4]) -> i32 {
    let corners = [[left, top], [right, top], [left, bottom], [right, bottom]].map(|corner| corner.map(f64::from));
    let at = |corner: [f64; 2]| matrix.project(corner).map(|_| matrix.stretch_at(corner));
    let most = corners.into_iter().try_fold(0.0, |most: f64, corner| Some(most.max(at(corner)?)));
    (2.0 * most.unwrap_or(UNBOUNDED_PX / f64::from((right - left).max(bottom - top))).log2()).ceil() as i32
}

impl Mesh {
    pub fn of(outline: &Outline, settings: &Settings, scale_step: i32) -> Self {
        let tolerance = f64::from(settings.max_error_px) / (f64::from(scale_step) / 2.0).exp2();
        let (mut mesh, mut parts) = (Self::default(), Vec::new());
        for contour in outline.contours() {
            let first = mesh.vertices.len();
            for segment in contour.segments(true) {
                split::pieces(&segment, &mut |piece, winding| {
                    approximate(&piece, settings.curves, tolerance, &mut parts);
                    if winding < 0 {
                        parts.reverse();
                    }
                    parts
                        .drain(..)
                        .for_each(|(part, relative)| mesh.add(&part, winding == relative, first, settings.curves));
                });
            }
            if mesh.vertices.len() > first + 1 && mesh.vertices.last() == Some(&mesh.vertices[first]) {
                mesh.vertices.pop();
            }
            mesh.triangulate(first as u32, settings.curves);
        }
        mesh
    }

    /// For a shape that is too large on screen for the GPU, polygons that are cut to about the target.
    pub fn in_pixels_if_vast(
        outline: &Outline,
        settings: &Settings,
        matrix: &Transform,
        bounds: [f32; 4],
        target: [u32; 2],
    ) -> Option<Self> {
        let (horizon, tolerance) = (f64::from(target[0].max(target[1]) + 2), settings.max_error_px.into());
        let is_vast = matrix.bound_edges(bounds)?.size().max_side() > VAST_PX;
        is_vast.then(|| Self::of(&Projector { matrix, horizon, tolerance }.fill(outline), settings, 0))
    }

    /// Adds a piece to the polygon that starts at `first`.
    fn add(&mut self, piece: &Piece, is_downward: bool, first: usize, curves: Curves) {
        let [start, end] = if is_downward { [piece.top, piece.bottom] } else { [piece.bottom, piece.top] };
        if self.vertices[first..].last() != Some(&start) {
            self.vertices.push(start);
        }
        self.vertices.push(end);
        let record = match curves {
            Curves::LookUpTexture => Mapping::of(piece).map(|mapping| bytemuck::cast(mapping.record)),
            _ => Implicit::of(piece).map(bytemuck::cast),
        };
        if let (Some(record), Some(corner)) = (record, piece.corner()) {
            self.curve_triangles.push([start, corner, end]);
            self.curves.push(record);
        }
    }

    fn triangulate(&mut self, first: u32, curves: Curves) {
        let count = self.vertices.len() as u32 - first;
        if curves == Curves::PolygonFan && count > 2 {
            let sum = self.vertices[first as usize..]
                .iter()
                .fold([0.0; 2], |sum, vertex| [0, 1].map(|i| sum[i] + f64::from(vertex[i])));
            self.vertices.push(sum.map(|sum| (sum / f64::from(count)) as f32));
            self.indices
                .extend((0..count).flat_map(|index| [count, index, (index + 1) % count]).map(|index| first + index));
        } else {
            self.divide(first, count, 0, count / 2);
            self.divide(first, count, count / 2, count);
        }
    }

    /// Cuts a stretch of a polygon in two with a triangle, and then each half. Unlike a fan, that makes few slivers.
    fn divide(&mut self, first: u32, count: u32, from: u32, to: u32) {
        if to - from >= 2 {
            let middle = (from + to) / 2;
            self.indices.extend([from, middle, to % count].map(|index| first + index));
            self.divide(first, count, from, middle);
            self.divide(first, count, middle, to);
        }
    }

    pub fn triangles(&self) -> impl Iterator<Item = [[f32; 2]; 3]> {
        let interior = self
            .indices
            .as_chunks()
            .0
            .iter()
            .map(|triangle: &[u32; 3]| triangle.map(|index| self.vertices[index as usize]));
        interior.chain(self.curve_triangles.iter().copied())
    }

    /// The left, top, right and bottom of all the triangles.
    pub fn bounds(&self) -> [f32; 4] {
        let widen = |[left, top, right, bottom]: [f32; 4], &[x, y]: &[f32; 2]| {
            [left.min(x), top.min(y), right.max(x), bottom.max(y)]
        };
        self.vertices.iter().fold([f32::MAX, f32::MAX, f32::MIN, f32::MIN], widen)
    }
}

/// No winding number is larger in magnitude than this: half of the most pieces that a level line crosses.
pub(super) fn winding_bound(outline: &Outline) -> u32 {
    let mut ends = Vec::new();
    for segment in outline.contours().flat_map(|contour| contour.segments(true)) {
        split::pieces(&segment, &mut |piece, _| ends.extend([(piece.top[1], 1), (piece.bottom[1], -1)]));
    }
    ends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let crossed = ends.iter().scan(0, |crossed: &mut u32, end| {
        *crossed = crossed.wrapping_add_signed(end.1);
        Some(*crossed)
    });
    crossed.max().unwrap_or(0) / 2
}

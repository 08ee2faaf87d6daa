//! Proves how much the tile rasterizer can produce, so that a frame's buffers are never too small.
//!
//! A patch has entries only in the tiles of its bounds. That is a tight bound for a small patch, and holds under any
//! matrix. Under an affine one there is a second, from a cluster's sums alone. The rasterizer keeps a tile only if the
//! tile's box in shape space, `q = (qw, qh)` with its margins, meets the patch. Such tiles lie within the patch grown by
//! `q` each way, so they number at most that region's area over a tile's. A monotone curve of extent `(w, h)` grows
//! into `2 qh w + 2 qw h + 4 qw qh`, and a patch's boundary is two such curves, a top and a bottom. That is never
//! less than four tiles, so it also holds for a small patch, which is listed in the tiles of its bounds untested.

use crate::convert::patches::{Cluster, Patch};
use crate::encode::grid::Rect;
use crate::encode::placement::{DOT_ERROR, Map, Placement};
use crate::patch::stages::constants::*;
use std::ops::AddAssign;

/// Twice the shader's `EXTENT_ERROR` and `POSITION_ERROR`.
const EXTENT_ERROR: f64 = 2.0 / 131_072.0;
const POSITION_ERROR: f64 = 2.0 / 4_194_304.0;
/// A patch whose bounds span no more tiles than this, each way, is sure to be small.
const SMALL_TILES: u32 = SMALL_AREA.isqrt();
/// A cluster whose bound is above this many entries a patch is worth a look at each patch, if that can help.
const LOOSE_ENTRIES: u64 = 16;

/// Upper bounds on what the tile rasterizer writes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub entries: u64,
    pub windows: u64,
    pub huge: u64,
}

impl AddAssign for Bound {
    fn add_assign(&mut self, other: Self) {
        self.entries += other.entries;
        self.windows += other.windows;
        self.huge += other.huge;
    }
}

impl Bound {
    fn min(self, other: Self) -> Self {
        Self {
            entries: self.entries.min(other.entries),
            windows: self.windows.min(other.windows),
            huge: self.huge.min(other.huge),
        }
    }

    /// For `count` patches whose bounds are within `tiles`, in a pass over the tiles `region`.
    #[inline]
    fn within(tiles: Rect, region: Rect, count: u64) -> Self {
        let (span, inside) = (tiles.longer_side(), tiles.intersection(region));
        if inside.is_empty() {
            return Self::default();
        }
        let is_huge = span > BLOCK_TILES;
        let windows =
            if is_huge { inside.coarser(BLOCK_SHIFT - TILE_SHIFT).area() } else { (span > SMALL_TILES).into() };
        Self { entries: inside.area() * count, windows: windows * count, huge: u64::from(is_huge) * count }
    }
}

/// A draw in a pass.
pub(crate) struct Bounder<'a> {
    pub placement: &'a Placement,
    pub is_opaque: bool,
    pub target: [u32; 2],
    /// The pass's tiles.
    pub region: Rect,
}

impl Bounder<'_> {
    /// `tiles` holds the cluster, and `records` are its shape's.
    #[inline]
    pub fn cluster(&self, cluster: &Cluster, tiles: Rect, records: &[Patch]) -> Bound {
        let count = u64::from(cluster.count);
        let mut bound = Bound::within(tiles, self.region, count);
        if tiles.longer_side() <= SMALL_TILES {
            return bound;
        }
        let by_area = self.by_area(cluster);
        bound = by_area.map_or(bound, |by_area| bound.min(by_area));
        // The sums know nothing of clipping, so only a cluster that reaches the pass's edge can do better.
        let is_inside =
            (0..2).all(|axis| tiles.min[axis] > self.region.min[axis] && tiles.end[axis] < self.region.end[axis]);
        if bound.entries <= LOOSE_ENTRIES * count || (by_area.is_some() && is_inside) {
            return bound;
        }
        let mut by_patch = Bound::default();
        for patch in &records[cluster.first as usize..][..cluster.count as usize] {
            if let Some(pixels) = self.placement.pixels(patch.bounds, self.target) {
                by_patch += Bound::within(pixels.coarser(TILE_SHIFT), self.region, 1);
            }
        }
        bound.min(by_patch)
    }

    /// `None` in perspective, where tiles differ in size.
    fn by_area(&self, cluster: &Cluster) -> Option<Bound> {
        let linear_part = |rows: &[[f32; 3]; 3]| [0, 1].map(|row| [0, 1].map(|column| f64::from(rows[row][column])));
        let (forward, inverse) = match &self.placement.map {
            Map::Aligned { scale } => {
                let [x, y] = scale.map(f64::from);
                ([[x, 0.0], [0.0, y]], [[1.0 / x, 0.0], [0.0, 1.0 / y]])
            }
            Map::General { pixel_from_shape, shape_from_pixel } if pixel_from_shape[2] == [0.0, 0.0, 1.0] => {
                (linear_part(pixel_from_shape), linear_part(shape_from_pixel))
            }
            Map::General { .. } => return None,
        };
        let reach_of = |matrix: [[f64; 2]; 2], [x, y]: [f64; 2]| matrix.map(|row| row[0].abs() * x + row[1].abs() * y);
        let pixel_area = (inverse[0][0] * inverse[1][1] - inverse[0][1] * inverse[1][0]).abs();
        let (count, longest) = (f64::from(cluster.count), f64::from(cluster.longest_piece));
        let [widths, heights] = cluster.extent_sum.map(f64::from);
        let reach = [0, 1].map(|axis| {
            let from_anchor = |edge: f32| f64::from(edge - self.placement.anchor[axis]).abs();
            from_anchor(cluster.bounds[axis]).max(from_anchor(cluster.bounds[axis + 2]))
        });
        let (pixel, whole_target) = (reach_of(inverse, [1.0; 2]), reach_of(inverse, self.target.map(f64::from)));
        let margin = [0, 1]
            .map(|i| longest * EXTENT_ERROR + (reach[i] + longest) * POSITION_ERROR + whole_target[i] * DOT_ERROR);

        let cells = |size_px: u32, patches: f64| {
            let size = f64::from(size_px);
            let [qw, qh] = [0, 1].map(|axis| pixel[axis] * size + 2.0 * margin[axis]);
            let (sides, corner) = (4.0 * qh * widths + 2.0 * qw * heights, 4.0 * qw * qh * patches);
            let grown = f64::from(cluster.area) + sides + corner;
            // The solid cells of an opaque draw become occluders, which leaves those on the boundary.
            let area = if self.is_opaque { grown.min(2.0 * sides + 4.0 * corner) } else { grown };
            // The factor covers the rounding of the cluster's sums.
            (area / (pixel_area * size * size) * 1.001 + 1.0).min(1e18) as u64
        };
        // How many patches can have bounds more than `size_px` long.
        let slack = 2.0 * DOT_ERROR * reach_of(forward, reach).into_iter().fold(0.0, f64::max) * 2.0;
        let longer_than = |size_px: u32| {
            let least = f64::from(size_px) - slack;
            let largest = reach_of(forward, cluster.extent_max.map(f64::from)).into_iter().fold(0.0, f64::max);
            let sum: f64 = reach_of(forward, [widths, heights]).into_iter().sum();
            if least <= 0.0 {
                count
            } else if largest <= least {
                0.0
            } else {
                count.min((sum / least * 1.001).floor())
            }
        };
        let (large, huge) = (longer_than((SMALL_TILES - 1) * TILE_SIZE), longer_than((BLOCK_TILES - 1) * TILE_SIZE));
        let block_windows = if huge > 0.0 { cells(BLOCK_SIZE, huge) } else { 0 };
        Some(Bound {
            entries: cells(TILE_SIZE, count),
            windows: (large as u64).saturating_add(block_windows),
            huge: huge as u64,
        })
    }
}

//! A shape's patches in the layout that the shaders read, grouped into clusters for culling.

use crate::geometry::implicit::Implicit;
use crate::geometry::piece::Piece;
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

/// The most patches in one shape.
pub(super) const MAX_PATCHES: u64 = 1 << 22;
/// In place of a piece's index: the slab's box is its only limit on that side.
pub(super) const NO_PIECE: u32 = u32::MAX;
/// In place of a side's slope: the side is curved. No slope has these bits, which are a NaN's.
const CURVED: u32 = u32::MAX;
/// The most patches in a cluster.
const CLUSTER_PATCHES: usize = 128;
/// Slopes are limited so that shaders can scale them without overflow. A flatter line spans one row of samples at most.
const MAX_SLOPE: f64 = 1e12;

/// A patch during conversion: the part of a half-open box that is right of one piece and left of another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slab {
    pub sides: [u32; 2],
    pub x: [f32; 2],
    pub y: [f32; 2],
    /// The x range that is clear of both pieces. It may be empty.
    pub core: [f32; 2],
}

impl Slab {
    /// Sets the x ranges from the sides and the cell's x range. Returns whether anything is left.
    pub fn fit(&mut self, pieces: &[Piece], cell: [f32; 2]) -> bool {
        let ranges = [0, 1].map(|side| {
            let Some(piece) = pieces.get(self.sides[side] as usize) else { return [cell[side]; 2] };
            let range = piece.x_range(self.y[0], self.y[1]);
            // The box does the work of a vertical line.
            if range[0] == range[1] {
                self.sides[side] = NO_PIECE;
            }
            range
        });
        self.x = [ranges[0][0].max(cell[0]), ranges[1][1].min(cell[1])];
        self.core = [ranges[0][1].max(cell[0]), ranges[1][0].min(cell[1])];
        self.x[0] < self.x[1]
    }
}

/// A patch as `load_patch` in `shaders/patch/patch.glsl` reads it.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Patch {
    /// Left, top, right, bottom.
    pub bounds: [f32; 4],
    /// Left and right. An absent side is a vertical line along the box.
    pub sides: [Side; 2],
}

/// The whole piece that a patch has on one side.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Side {
    pub top_x: f32,
    pub bottom_x: f32,
    /// The bits of a line's top y, or how many records after the patch a curve is.
    top_y_or_curve: u32,
    /// The bits of a line's dx/dy, or `CURVED`.
    slope: u32,
}

impl Side {
    fn line(top: [f32; 2], bottom_x: f32, slope: f32) -> Self {
        Self { top_x: top[0], bottom_x, top_y_or_curve: top[1].to_bits(), slope: slope.to_bits() }
    }

    fn curve(&self) -> Option<u32> {
        (self.slope == CURVED).then_some(self.top_y_or_curve)
    }
}

/// Bounds and sums over a run of patches, from which a frame bounds their tile entries without visiting them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cluster {
    /// The first patch's index among the shape's records.
    pub first: u32,
    pub count: u32,
    /// Left, top, right, bottom.
    pub bounds: [f32; 4],
    /// The sums of the patches' widths and heights.
    pub extent_sum: [f32; 2],
    /// The largest width and height of a patch.
    pub extent_max: [f32; 2],
    /// No less than the patches' area.
    pub area: f32,
    /// The largest width plus height of a piece that the patches use.
    pub longest_piece: f32,
}

/// The result of a conversion.
#[derive(Debug, Default)]
pub(crate) struct Patches {
    /// The patches, then the curves (`Implicit`), which have the same size. All references are relative.
    pub records: Box<[Patch]>,
    pub clusters: Box<[Cluster]>,
    pub count: u32,
    /// How many pieces the outline had.
    pub pieces: u32,
    /// The largest magnitude of a winding number.
    #[cfg_attr(not(feature = "stencil"), allow(dead_code, reason = "only a stencil can run out of bits"))]
    pub deepest: u32,
    /// Left, top, right, bottom.
    pub bounds: [f32; 4],
}

impl Patches {
    /// As many as a quick look at the shape can afford.
    fn first_patches(&self) -> &[Patch] {
        &self.records[..self.count.min(64) as usize]
    }

    /// Whether a quick look proves that all of a box is inside the shape.
    pub fn covers(&self, rect: kurbo::Rect) -> bool {
        let mut covered_area = 0.0;
        for (index, patch) in self.first_patches().iter().enumerate() {
            let [x0, y0, x1, y1] = patch.bounds.map(f64::from);
            let part = rect.intersect(kurbo::Rect::new(x0, y0, x1, y1));
            // Sides are monotone, so the corners decide.
            let is_inside = |y: f64| {
                self.is_right_of(index, 0, [part.x0, y]) && !self.is_right_of(index, 1, [part.x1.next_down(), y])
            };
            if part.area() > 0.0 && is_inside(part.y0) && is_inside(part.y1) {
                covered_area += part.area();
            }
        }
        covered_area >= rect.area() * (1.0 - 1e-12)
    }

    /// The edges of a large box that is wholly inside the shape, if it is simple enough for a quick look to find one.
    pub fn core(&self) -> Option<[f32; 4]> {
        let core = |&Patch { bounds: [x0, y0, x1, y1], sides: [left, right] }: &Patch| {
            [x0.max(left.top_x).max(left.bottom_x), y0, x1.min(right.top_x).min(right.bottom_x), y1]
        };
        let area = |[x0, y0, x1, y1]: &[f32; 4]| (x1 - x0) * (y1 - y0);
        let cores = self.first_patches().iter().map(core);
        cores.filter(|core| area(core) > 0.0).max_by(|a, b| area(a).total_cmp(&area(b)))
    }

    /// Whether a patch holds the point, by the shaders' rules.
    pub fn contains(&self, point: [f64; 2]) -> bool {
        self.holding(point).next().is_some()
    }

    /// The indices of the patches that hold the point: one at most, since they are disjoint.
    pub fn holding(&self, point: [f64; 2]) -> impl Iterator<Item = usize> {
        let holds = move |bounds: &[f32; 4]| {
            (0..2).all(|i| (f64::from(bounds[i])..f64::from(bounds[i + 2])).contains(&point[i]))
        };
        let clusters = self.clusters.iter().filter(move |cluster| holds(&cluster.bounds));
        clusters.flat_map(|cluster| cluster.first as usize..(cluster.first + cluster.count) as usize).filter(
            move |&index| {
                holds(&self.records[index].bounds)
                    && self.is_right_of(index, 0, point)
                    && !self.is_right_of(index, 1, point)
            },
        )
    }

    fn is_right_of(&self, index: usize, side: usize, [x, y]: [f64; 2]) -> bool {
        let side = &self.records[index].sides[side];
        let [top_x, bottom_x] = [side.top_x, side.bottom_x].map(f64::from);
        let [top_y, slope] = [side.top_y_or_curve, side.slope].map(|bits| f64::from(f32::from_bits(bits)));
        match side.curve() {
            _ if x >= top_x.max(bottom_x) => true,
            _ if x < top_x.min(bottom_x) => false,
            Some(offset) => {
                bytemuck::cast::<Patch, Implicit>(self.records[index + offset as usize]).has_on_right([x, y])
            }
            None => x >= top_x + (y - top_y) * slope,
        }
    }
}

/// Collects the slabs of a shape's cells.
#[derive(Default)]
pub(super) struct Builder {
    /// Until `finish`, a curved side holds its index in `curves`.
    patches: Vec<Patch>,
    curves: Vec<Implicit>,
    clusters: Vec<Cluster>,
    /// Builders that other threads filled. Their records are copied once, by `finish`.
    appended: Vec<Builder>,
}

fn union(a: [f32; 4], b: [f32; 4]) -> [f32; 4] {
    [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]
}

impl Builder {
    pub fn clear(&mut self) {
        self.patches.clear();
        self.curves.clear();
        self.clusters.clear();
        self.appended.clear();
    }

    pub fn append(&mut self, mut other: Self) {
        self.appended.append(&mut other.appended);
        self.appended.push(other);
    }

    pub fn add_cell(&mut self, pieces: &[Piece], slabs: &[Slab]) {
        // Slabs that share a piece are close in the list, so a small cache finds nearly all repeats.
        let mut recent = [(NO_PIECE, 0); 64];
        for slabs in slabs.chunks(CLUSTER_PATCHES) {
            let bounds = [f32::MAX, f32::MAX, f32::MIN, f32::MIN];
            let mut cluster =
                Cluster { first: self.patches.len() as u32, count: slabs.len() as u32, bounds, ..Cluster::default() };
            for slab in slabs {
                let mut patch = Patch {
                    bounds: [slab.x[0], slab.y[0], slab.x[1], slab.y[1]],
                    sides: slab.x.map(|x| Side::line([x, slab.y[0]], x, 0.0)),
                };
                for (side, index) in slab.sides.into_iter().enumerate() {
                    let Some(piece) = pieces.get(index as usize) else { continue };
                    let [dx, dy] = piece.chord();
                    cluster.longest_piece = cluster.longest_piece.max((dx.abs() + dy) as f32);
                    patch.sides[side] = if piece.is_line() {
                        Side::line(piece.top, piece.bottom[0], (dx / dy).clamp(-MAX_SLOPE, MAX_SLOPE) as f32)
                    } else {
                        let slot = &mut recent[index as usize % 64];
                        if slot.0 != index {
                            *slot = (index, self.curves.len() as u32);
                            self.curves.extend(Implicit::of(piece));
                        }
                        Side { top_x: piece.top[0], bottom_x: piece.bottom[0], top_y_or_curve: slot.1, slope: CURVED }
                    };
                }
                let extent = [slab.x[1] - slab.x[0], slab.y[1] - slab.y[0]];
                cluster.bounds = union(cluster.bounds, patch.bounds);
                cluster.extent_sum = [0, 1].map(|i| cluster.extent_sum[i] + extent[i]);
                cluster.extent_max = [0, 1].map(|i| cluster.extent_max[i].max(extent[i]));
                cluster.area += area_bound(pieces, slab);
                self.patches.push(patch);
            }
            self.clusters.push(cluster);
        }
    }

    /// Copies this builder's patches and curves to their places. Its first curve is `curve_offset` after its first patch.
    fn write(&self, patches: &mut [Patch], curves: &mut [Patch], curve_offset: u32) {
        for ((index, patch), record) in (0..).zip(&self.patches).zip(patches) {
            let relative =
                |side: Side| side.curve().map_or(side, |at| Side { top_y_or_curve: curve_offset + at - index, ..side });
            *record = Patch { sides: patch.sides.map(relative), ..*patch };
        }
        curves.copy_from_slice(bytemuck::cast_slice(&self.curves));
    }

    pub fn finish(&mut self, pieces: u32, deepest: u32) -> Patches {
        let parts = || std::iter::once(&*self).chain(&self.appended);
        let count: usize = parts().map(|part| part.patches.len()).sum();
        let mut records = bytemuck::zeroed_slice_box(count + parts().map(|part| part.curves.len()).sum::<usize>());
        let mut clusters = Vec::with_capacity(parts().map(|part| part.clusters.len()).sum());
        let ((mut patches, mut curves), mut first, mut first_curve) = (records.split_at_mut(count), 0, count as u32);
        let jobs = parts().filter_map(|part| {
            clusters.extend(part.clusters.iter().map(|cluster| Cluster { first: cluster.first + first, ..*cluster }));
            let job = (
                part,
                patches.split_off_mut(..part.patches.len())?,
                curves.split_off_mut(..part.curves.len())?,
                first_curve - first,
            );
            (first, first_curve) = (first + part.patches.len() as u32, first_curve + part.curves.len() as u32);
            Some(job)
        });
        let write = |(part, patches, curves, offset): (&Self, &mut [Patch], &mut [Patch], u32)| {
            part.write(patches, curves, offset)
        };
        if self.appended.is_empty() {
            jobs.for_each(write)
        } else {
            jobs.collect::<Vec<_>>().into_par_iter().for_each(write)
        }
        self.appended.clear();
        let bounds = clusters.iter().map(|cluster| cluster.bounds).reduce(union).unwrap_or_default();
        Patches { records, clusters: clusters.into(), count: count as u32, pieces, deepest, bounds }
    }
}

/// No less than a slab's area, and close to it for a thin slanted one, whose box is nearly empty.
fn area_bound(pieces: &[Piece], slab: &Slab) -> f32 {
    let height = slab.y[1] - slab.y[0];
    let whole = (slab.x[1] - slab.x[0]) * height;
    let [Some(left), Some(right)] = slab.sides.map(|side| pieces.get(side as usize)) else { return whole };
    if slab.core[0] < slab.core[1] || !left.is_line() || !right.is_line() {
        return whole;
    }
    let width = |y: f32| (right.x_at(y.into()) - left.x_at(y.into())).max(0.0) as f32;
    whole.min((width(slab.y[0]) + width(slab.y[1])) / 2.0 * height)
}

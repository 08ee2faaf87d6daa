//! Cuts a shape's plane with axis-aligned lines until each cell has few curves.
//!
//! Cells keep the sweep short, let one shape use several threads, and become the clusters that a frame culls.

use super::FillRule;
use super::fatten::Fattener;
use super::patches::{Builder, MAX_PATCHES, Patches};
use super::sweep::Sweep;
use crate::error::{Error, Result};
use crate::geometry::piece::Piece;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

/// A cell with no more spans than this is swept.
const LEAF_SPANS: usize = 96;
/// The halves of a cell with more spans than this are separate jobs.
const PARALLEL_SPANS: usize = 2048;
/// About this many spans decide where a cell is cut.
const CUT_SAMPLE: usize = 64;
/// Halving more often than this separates nothing in `f32`.
const MAX_DEPTH: u32 = 64;

/// The stretch of a piece that lies in a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub piece: u32,
    pub winding: i32,
    /// A range that holds the stretch.
    pub x: [f32; 2],
    pub y: [f32; 2],
}

impl Span {
    pub fn whole(index: u32, piece: &Piece, winding: i32) -> Self {
        Self { piece: index, winding, x: piece.x_extent(), y: [piece.top[1], piece.bottom[1]] }
    }

    fn range(&self, axis: usize) -> [f32; 2] {
        if axis == 0 { self.x } else { self.y }
    }

    fn between(&self, piece: &Piece, y0: f32, y1: f32) -> Option<Self> {
        (y0 < y1).then(|| Self { x: piece.x_range(y0, y1), y: [y0, y1], ..*self })
    }
}

/// A change of the winding number along a cell's left side, from `y` downwards.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub y: f32,
    pub change: i32,
}

/// A half-open box and what decides the winding numbers in it.
pub(super) struct Cell<'a> {
    /// The x range. The y range is implied: the spans and steps lie within it, and the steps sum to zero.
    pub x: [f32; 2],
    pub spans: &'a mut [Span],
    /// In order of height.
    pub steps: &'a [Step],
}

impl<'a> Cell<'a> {
    pub fn around(spans: &'a mut [Span]) -> Self {
        Self { x: extent(spans.iter(), 0), spans, steps: &[] }
    }
}

fn extent<'a>(spans: impl Iterator<Item = &'a Span>, axis: usize) -> [f32; 2] {
    spans.map(|span| span.range(axis)).fold([f32::MAX, f32::MIN], |all, [low, high]| {
        [if low < all[0] { low } else { all[0] }, if high > all[1] { high } else { all[1] }]
    })
}

/// One side of a cut.
#[derive(Default)]
struct Half {
    x: [f32; 2],
    spans: Vec<Span>,
    steps: Vec<Step>,
}

impl Half {
    fn cell(&mut self) -> Cell<'_> {
        Cell { x: self.x, spans: &mut self.spans, steps: &self.steps }
    }

    /// Accounts for a stretch of a span that passes left of this cell.
    fn pass_on_left(&mut self, winding: i32, y0: f32, y1: f32) {
        let steps = [Step { y: y0, change: winding }, Step { y: y1, change: -winding }];
        // Spans come in the path's order, so most steps cancel against the one before.
        let [first, second] = if winding > 0 { steps } else { [steps[1], steps[0]] };
        match self.steps.last_mut() {
            _ if y0 >= y1 => {}
            Some(last) if last.y == first.y && last.change == -first.change => *last = second,
            _ => self.steps.extend([first, second]),
        }
    }

    fn merge_steps(&mut self) {
        self.steps.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        self.steps.dedup_by(|next, kept| {
            kept.change += if next.y == kept.y { next.change } else { 0 };
            next.y == kept.y
        });
        self.steps.retain(|step| step.change != 0);
    }
}

#[derive(Default)]
pub(super) struct Scratch {
    sweep: Sweep,
    fattener: Fattener,
    builder: Builder,
    spare: Vec<Half>,
}

impl Scratch {
    fn half(&mut self, x: [f32; 2], most_spans: usize) -> Half {
        let mut half = self.spare.pop().unwrap_or_default();
        half.x = x;
        half.spans.clear();
        half.spans.reserve(most_spans);
        half.steps.clear();
        half
    }
}

struct Cutter<'a> {
    pieces: &'a [Piece],
    rule: FillRule,
    /// What the sweeps of all cells have spent.
    work: AtomicU64,
    patches: AtomicU64,
    deepest: AtomicU32,
}

pub(super) fn convert(pieces: &[Piece], root: Cell<'_>, rule: FillRule, scratch: &mut Scratch) -> Result<Patches> {
    let cutter =
        Cutter { pieces, rule, work: AtomicU64::new(0), patches: AtomicU64::new(0), deepest: AtomicU32::new(0) };
    scratch.builder.clear();
    cutter.visit(root, 0, scratch)?;
    Ok(scratch.builder.finish(pieces.len() as u32, cutter.deepest.into_inner()))
}

impl Cutter<'_> {
    fn visit(&self, cell: Cell<'_>, depth: u32, scratch: &mut Scratch) -> Result<()> {
        let Some((axis, at)) = (depth < MAX_DEPTH).then(|| choose_cut(cell.spans, cell.x)).flatten() else {
            return self.sweep(cell, scratch);
        };
        let [mut first, mut second] =
            if axis == 0 { self.cut_vertically(&cell, at, scratch) } else { self.cut_horizontally(&cell, at, scratch) };
        if first.spans.len().min(second.spans.len()) > PARALLEL_SPANS / 2 && crate::jobs::has_rayon() {
            let mut other = Scratch::default();
            let results = rayon::join(
                || self.visit(first.cell(), depth + 1, scratch),
                || self.visit(second.cell(), depth + 1, &mut other),
            );
            results.0.and(results.1)?;
            scratch.builder.append(other.builder);
        } else {
            self.visit(first.cell(), depth + 1, scratch)?;
            self.visit(second.cell(), depth + 1, scratch)?;
            scratch.spare.extend([second, first]);
        }
        Ok(())
    }

    fn sweep(&self, cell: Cell<'_>, scratch: &mut Scratch) -> Result<()> {
        let slabs = scratch.sweep.run(self.pieces, cell, self.rule, &self.work)?;
        let slabs = scratch.fattener.run(slabs);
        if self.patches.fetch_add(slabs.len() as u64, Ordering::Relaxed) + slabs.len() as u64 > MAX_PATCHES {
            return Err(Error::limit("the path", "patches", MAX_PATCHES));
        }
        scratch.builder.add_cell(self.pieces, slabs);
        self.deepest.fetch_max(scratch.sweep.deepest, Ordering::Relaxed);
        Ok(())
    }

    fn cut_vertically(&self, cell: &Cell<'_>, x: f32, scratch: &mut Scratch) -> [Half; 2] {
        let (mut left, mut right) =
            (scratch.half([cell.x[0], x], cell.spans.len()), scratch.half([x, cell.x[1]], cell.spans.len()));
        left.steps.extend_from_slice(cell.steps);
        right.steps.extend_from_slice(cell.steps);
        for span in cell.spans.iter() {
            let [y0, y1] = span.y;
            if span.x[1] <= x {
                left.spans.push(*span);
                right.pass_on_left(span.winding, y0, y1);
            } else if span.x[0] >= x {
                right.spans.push(*span);
            } else {
                // Each half keeps the piece until it is clear of the cut.
                let piece = &self.pieces[span.piece as usize];
                let clearance = piece.clearance();
                let heights = [-clearance, clearance].map(|offset| piece.y_at(f64::from(x) + offset));
                let enters = ((heights[0].min(heights[1]) - clearance) as f32).clamp(y0, y1);
                let leaves = ((heights[0].max(heights[1]) + clearance) as f32).clamp(y0, y1);
                let (above, below) = (span.between(piece, y0, leaves), span.between(piece, enters, y1));
                let goes_right = piece.top[0] < piece.bottom[0];
                left.spans.extend(if goes_right { above } else { below });
                right.spans.extend(if goes_right { below } else { above });
                let [from, to] = if goes_right { [y0, enters] } else { [leaves, y1] };
                right.pass_on_left(span.winding, from, to);
            }
        }
        right.merge_steps();
        [left, right]
    }

    fn cut_horizontally(&self, cell: &Cell<'_>, y: f32, scratch: &mut Scratch) -> [Half; 2] {
        let (mut above, mut below) = (scratch.half(cell.x, cell.spans.len()), scratch.half(cell.x, cell.spans.len()));
        let (steps_above, steps_below) = cell.steps.split_at(cell.steps.partition_point(|step| step.y <= y));
        let winding: i32 = steps_above.iter().map(|step| step.change).sum();
        above.steps.extend(steps_above.iter().copied().chain((winding != 0).then_some(Step { y, change: -winding })));
        below.steps.extend((winding != 0).then_some(Step { y, change: winding }).iter().chain(steps_below));
        for span in cell.spans.iter() {
            if span.y[1] <= y {
                above.spans.push(*span);
            } else if span.y[0] >= y {
                below.spans.push(*span);
            } else {
                let piece = &self.pieces[span.piece as usize];
                above.spans.extend(span.between(piece, span.y[0], y));
                below.spans.extend(span.between(piece, y, span.y[1]));
            }
        }
        [above, below]
    }
}

/// The axis and position of a cut through the middle of the spans, if one separates them well enough to pay.
fn choose_cut(spans: &[Span], x: [f32; 2]) -> Option<(usize, f32)> {
    if spans.len() <= LEAF_SPANS {
        return None;
    }
    // The cut need not be exact, so a large cell is judged by a sample of its spans.
    let sample = || spans.iter().step_by((spans.len() / CUT_SAMPLE) | 1);
    // Spans reach beyond the cell by their clearance, which is far for a nearly level one. The cut must not.
    let [left, right] = extent(sample(), 0);
    let extents = [[left.max(x[0]), right.min(x[1])], extent(sample(), 1)];
    let longer = usize::from(extents[1][1] - extents[1][0] > extents[0][1] - extents[0][0]);
    [longer, 1 - longer].into_iter().find_map(|axis| {
        let [low, high] = extents[axis];
        let at = low / 2.0 + high / 2.0;
        let crossing = sample().map(|span| span.range(axis)).filter(|range| range[0] < at && at < range[1]).count();
        (low < at && at < high && crossing * 3 <= sample().len()).then_some((axis, at))
    })
}

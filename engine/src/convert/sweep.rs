//! Sweeps a cell from top to bottom: orders its curves, scores the gaps between them, and keeps the filled ones.

use super::FillRule;
use super::cutting::{Cell, Span};
use super::patches::{MAX_PATCHES, NO_PIECE, Slab};
use crate::error::{Error, Result};
use crate::geometry::crossing;
use crate::geometry::piece::Piece;
use std::cmp::Ordering;
use std::sync::atomic::{self, AtomicU64};

/// The most work that the sweeps of one shape may do. A unit is one curve passed at one height, a few nanoseconds.
const MAX_WORK: u64 = 2_000_000_000;
/// The work of evaluating a curve once.
const PROBE_WORK: u64 = 32;
/// A sweep adds its work to the shape's total after this much.
const WORK_BATCH: u64 = 1 << 20;
/// In place of a span's index: the side of the cell.
const SIDE: u32 = u32::MAX;

/// A span that the sweep line crosses.
#[derive(Clone, Copy)]
struct Edge {
    span: u32,
    winding: i32,
    end: f32,
    /// This edge is known to stay left of the span `neighbour` above the height `ordered_until`.
    neighbour: u32,
    ordered_until: f32,
    /// The last slab that had this edge on its left.
    slab: u32,
}

#[derive(Default)]
pub(super) struct Sweep {
    /// From left to right.
    edges: Vec<Edge>,
    slabs: Vec<Slab>,
    work: u64,
    /// The largest magnitude of a winding number in the last cell.
    pub deepest: u32,
}

impl Sweep {
    /// The filled slabs of a cell, in order of their tops. A slab lasts as long as its two curves stay neighbours.
    pub fn run(
        &mut self,
        pieces: &[Piece],
        cell: Cell<'_>,
        rule: FillRule,
        total: &AtomicU64,
    ) -> Result<&mut Vec<Slab>> {
        let spans = merge_identical(pieces, cell.spans, rule);
        self.edges.clear();
        self.slabs.clear();
        self.deepest = 0;
        let (mut next_span, mut next_step, mut side_winding, mut side_slab) = (0, 0, 0, u32::MAX);
        let upcoming = |span: usize, step: usize| {
            let start = spans.get(span).map_or(f32::INFINITY, |span| span.y[0]);
            cell.steps.get(step).map_or(start, |step| step.y.min(start))
        };
        let mut y = upcoming(0, 0);
        while y < f32::INFINITY {
            while let Some(step) = cell.steps.get(next_step).filter(|step| step.y <= y) {
                side_winding += step.change;
                next_step += 1;
            }
            while spans.get(next_span).is_some_and(|span| span.y[0] <= y) {
                self.insert(pieces, spans, next_span, y);
                next_span += 1;
            }
            self.edges.retain(|edge| edge.end > y);
            let next_y = self.sort(pieces, spans, y, total)?.min(upcoming(next_span, next_step));
            self.score(spans, rule, side_winding, &mut side_slab, [y, next_y]);
            self.work += self.edges.len() as u64;
            self.account(total, WORK_BATCH)?;
            y = next_y;
        }
        self.account(total, 0)?;
        self.slabs.retain_mut(|slab| slab.fit(pieces, cell.x));
        Ok(&mut self.slabs)
    }

    #[inline]
    fn account(&mut self, total: &AtomicU64, batch: u64) -> Result<()> {
        if self.work > batch {
            let work = std::mem::take(&mut self.work);
            if total.fetch_add(work, atomic::Ordering::Relaxed) + work > MAX_WORK {
                return Err(Error::limit("the path", "work on crossings", MAX_WORK));
            }
            if self.slabs.len() as u64 > MAX_PATCHES {
                return Err(Error::limit("the path", "patches", MAX_PATCHES));
            }
        }
        Ok(())
    }

    /// Puts a starting span near its place. `sort` corrects a wrong guess.
    fn insert(&mut self, pieces: &[Piece], spans: &[Span], index: usize, y: f32) {
        /// With more edges than this, a search by position is quicker than a look at each.
        const FEW_EDGES: usize = 64;
        let span = &spans[index];
        let piece = &pieces[span.piece as usize];
        let piece_of = |edge: &Edge| &pieces[spans[edge.span as usize].piece as usize];
        let new = Edge {
            span: index as u32,
            winding: span.winding,
            end: span.y[1],
            neighbour: SIDE,
            ordered_until: y,
            slab: u32::MAX,
        };
        // Most spans continue one that ends here.
        if self.edges.len() <= FEW_EDGES
            && let Some(ended) = self.edges.iter_mut().find(|edge| edge.end <= y && piece_of(edge).bottom == piece.top)
        {
            *ended = new;
            return;
        }
        let x = if y == piece.top[1] { piece.top[0].into() } else { piece.x_at(y.into()) };
        let place = self.edges.partition_point(|edge| {
            let [low, high] = spans[edge.span as usize].x.map(f64::from);
            high <= x || (low <= x && piece_of(edge).x_at(y.into()) <= x)
        });
        self.work += (self.edges.len() - place) as u64 / 8;
        self.edges.insert(place, new);
    }

    /// Swaps neighbours until all are in order just below `y`. Returns the next height at which an edge ends or crosses.
    fn sort(&mut self, pieces: &[Piece], spans: &[Span], y: f32, total: &AtomicU64) -> Result<f32> {
        let mut index = 0;
        while index + 1 < self.edges.len() {
            let (left, right) = (self.edges[index], self.edges[index + 1]);
            if left.neighbour == right.span && left.ordered_until > y {
                index += 1;
                continue;
            }
            let (in_order, until) = self.order(pieces, spans, [left.span, right.span], y);
            if !in_order {
                self.edges.swap(index, index + 1);
                self.account(total, WORK_BATCH)?;
            }
            (self.edges[index].neighbour, self.edges[index].ordered_until) = (self.edges[index + 1].span, until);
            index = if in_order { index + 1 } else { index.saturating_sub(1) };
        }
        if let Some(last) = self.edges.last_mut() {
            (last.neighbour, last.ordered_until) = (SIDE, last.end);
        }
        let sooner =
            |soonest: f32, edge: &Edge| if edge.ordered_until < soonest { edge.ordered_until } else { soonest };
        Ok(self.edges.iter().fold(f32::INFINITY, sooner))
    }

    /// Whether two spans are in the given order just below `y`, and down to where the answer holds.
    ///
    /// Exchanging the two always negates the answer, so sorting by swaps ends even where the order is arbitrary.
    fn order(&mut self, pieces: &[Piece], spans: &[Span], pair: [u32; 2], y: f32) -> (bool, f32) {
        let exchanged = pair[0] > pair[1];
        let [first, second] = [pair[0].min(pair[1]), pair[0].max(pair[1])].map(|index| &spans[index as usize]);
        let end = first.y[1].min(second.y[1]);
        if first.x[1] <= second.x[0] || second.x[1] <= first.x[0] {
            return ((first.x[1] <= second.x[0]) != exchanged, end);
        }
        let mut probes = 1;
        let order = crossing::order([first, second].map(|span| &pieces[span.piece as usize]), y, end, &mut probes);
        self.work += probes * PROBE_WORK;
        (order.first_is_left != exchanged, order.until)
    }

    /// Extends or starts a slab for each filled gap between the heights `y`.
    fn score(&mut self, spans: &[Span], rule: FillRule, mut winding: i32, side_slab: &mut u32, y: [f32; 2]) {
        let slabs = &mut self.slabs;
        let mut cover = |slab: &mut u32, sides: [u32; 2]| match slabs.get_mut(*slab as usize) {
            Some(open) if open.y[1] == y[0] && open.sides[1] == sides[1] => open.y[1] = y[1],
            _ => {
                *slab = slabs.len() as u32;
                slabs.push(Slab { sides, x: [0.0; 2], core: [0.0; 2], y });
            }
        };
        let mut open = rule.fills(winding).then_some((side_slab, NO_PIECE));
        for edge in &mut self.edges {
            winding += edge.winding;
            self.deepest = self.deepest.max(winding.unsigned_abs());
            if rule.fills(winding) != open.is_some() {
                let piece = spans[edge.span as usize].piece;
                match open.take() {
                    Some((slab, left)) => cover(slab, [left, piece]),
                    None => open = Some((&mut edge.slab, piece)),
                }
            }
        }
        if let Some((slab, left)) = open {
            cover(slab, [left, NO_PIECE]);
        }
    }
}

/// Sorts spans by their tops, adds up the windings of identical ones, and drops those that then change nothing.
fn merge_identical<'a>(pieces: &[Piece], spans: &'a mut [Span], rule: FillRule) -> &'a [Span] {
    let compare = |a: &Span, b: &Span| {
        let rest = || {
            let key = |span: &Span| (span.x, span.y[1]);
            let by_piece = || pieces[a.piece as usize].partial_cmp(&pieces[b.piece as usize]);
            key(a).partial_cmp(&key(b)).filter(|order| order.is_ne()).or_else(by_piece).unwrap_or(Ordering::Equal)
        };
        if a.y[0] == b.y[0] { rest() } else { a.y[0].total_cmp(&b.y[0]) }
    };
    spans.sort_unstable_by(compare);
    let (mut kept, mut next) = (0, 0);
    while let Some(&(mut span)) = spans.get(next) {
        next += 1;
        while let Some(twin) = spans.get(next).filter(|twin| compare(&span, twin).is_eq()) {
            span.winding += twin.winding;
            next += 1;
        }
        spans[kept] = span;
        kept += usize::from(rule.fills(span.winding));
    }
    &spans[..kept]
}

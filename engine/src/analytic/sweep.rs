//! Resolves overlaps: sweeps a band with its edges in order, and finds the colour between each pair of neighbours.
//!
//! Only stretches across which the colour changes are integrated, so hidden edges cost no integral, and those that
//! abutting shapes share leave no seam. An event changes a few neighbours, and only those are looked at again.

use super::cells::Cells;
use super::colors::{self, Layers};
use super::edges::{Edge, Edges};
use super::work::Work;
use crate::error::{Error, Result};
use crate::geometry::crossing;
use crate::geometry::piece::Piece;
use std::sync::atomic::AtomicU64;
use wide::f32x4;

const PROBE_WORK: u64 = 64;
/// The most shapes over one point. Each edge keeps a list of them.
const MAX_OVERLAP: usize = 4096;
/// In place of the version of an edge's windings: it has none yet.
const UNKNOWN: u64 = u64::MAX;

/// An edge that the sweep line crosses, and the gap on its right.
#[derive(Default)]
struct Active<'a> {
    edge: u32,
    /// The owners whose winding numbers in the gap are not zero, in order. Equal versions have equal windings.
    windings: Vec<(u32, i32)>,
    version: u64,
    /// The version of the gap on the left from which they were made.
    left_version: u64,
    solid: f32x4,
    layers: Layers<'a>,
    /// What is yet to be integrated: the jump of the solid colour, and the gap as far as an edge, each from a height.
    jump: (f32x4, f32),
    region: (Option<u32>, f32),
}

struct Sweep<'a, 'b, const TERMS: usize> {
    edges: &'a Edges,
    cells: &'b mut Cells<TERMS>,
    y: f32,
    actives: Vec<Active<'a>>,
    free: Vec<u32>,
    /// From left to right: each one's place in `actives`, and the height at which it or its order with the next ends.
    order: Vec<u32>,
    until: Vec<f32>,
    /// The first and last position that the events at this height have touched.
    touched: [usize; 2],
    spare_windings: Vec<(u32, i32)>,
    versions: u64,
    work: Work<'b>,
}

/// `members` are the band's edges, but for those that are reached as successors.
pub(super) fn run<const TERMS: usize>(
    edges: &Edges,
    members: &[u32],
    cells: &mut Cells<TERMS>,
    total: &AtomicU64,
) -> Result<()> {
    let (top, bottom) = (cells.rows.start as f32, cells.rows.end as f32);
    let mut starts: Vec<_> =
        members.iter().map(|&index| (edges.edges[index as usize].piece.top[1].max(top), index)).collect();
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (actives, free, order, until, spare_windings) =
        (Vec::with_capacity(members.len().min(1024)), Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut sweep = Sweep {
        edges,
        cells,
        y: top,
        actives,
        free,
        order,
        until,
        touched: [0; 2],
        spare_windings,
        versions: 0,
        work: Work::new(total),
    };
    let mut starts = starts.into_iter().peekable();
    loop {
        let (fours, rest) = sweep.until.as_chunks::<4>();
        let soonest =
            fours.iter().fold(f32x4::splat(bottom), |soonest, &four| soonest.fast_min(four.into())).to_array();
        sweep.y = soonest
            .into_iter()
            .chain(rest.iter().copied())
            .chain(starts.peek().map(|start| start.0))
            .fold(bottom, f32::min);
        if sweep.y >= bottom {
            break;
        }
        sweep.end_edges()?;
        while let Some((_, index)) = starts.next_if(|start| start.0 <= sweep.y) {
            sweep.insert(index);
        }
        sweep.sort(bottom)?;
        sweep.recolor()?;
        sweep.work.spend(sweep.order.len() as u64 / 2)?;
    }
    (0..sweep.order.len()).try_for_each(|position| sweep.finish(position))
}

impl<'a, const TERMS: usize> Sweep<'a, '_, TERMS> {
    fn index_at(&self, position: usize) -> u32 {
        self.actives[self.order[position] as usize].edge
    }

    fn piece(&self, index: u32) -> &'a Piece {
        &self.edges.edges[index as usize].piece
    }

    /// Notes that the edge at `position`, if there is one, and the one before it must be looked at again.
    fn touch(&mut self, position: usize) {
        let (first, end) = (position.saturating_sub(1), (position + 1).min(self.until.len()));
        self.until[first..end].fill(self.y);
        self.touched = [self.touched[0].min(first), self.touched[1].max(position)];
    }

    /// Integrates an edge's jump down to here, and starts another.
    fn set_jump(&mut self, position: usize, jump: f32x4) -> Result<()> {
        let (last, since) = std::mem::replace(&mut self.actives[self.order[position] as usize].jump, (jump, self.y));
        if since < self.y && last != f32x4::ZERO {
            let work = self.cells.add_jump(self.piece(self.index_at(position)), [since, self.y], last);
            self.work.spend(work)?;
        }
        Ok(())
    }

    /// Integrates a gap down to here, if its colour is not solid, and starts another as far as the edge `right`.
    fn set_region(&mut self, position: usize, right: Option<u32>) -> Result<()> {
        let (last, since) = std::mem::replace(&mut self.actives[self.order[position] as usize].region, (right, self.y));
        let active = &self.actives[self.order[position] as usize];
        if since < self.y && !active.layers.is_empty() {
            self.cells.add_region(
                self.piece(active.edge),
                last.map(|right| self.piece(right)),
                [since, self.y],
                &active.layers,
                &mut self.work,
            )?;
        }
        Ok(())
    }

    fn finish(&mut self, position: usize) -> Result<()> {
        self.set_jump(position, f32x4::ZERO)?;
        self.set_region(position, None)
    }

    /// Takes out the edges that end here, or puts their successors in their places.
    fn end_edges(&mut self) -> Result<()> {
        self.touched = [usize::MAX, 0];
        let (mut position, y) = (0, self.y);
        loop {
            let rest = &self.until[position..];
            let clear = rest
                .as_chunks::<8>()
                .0
                .iter()
                .take_while(|eight| eight.iter().fold(true, |all, &until| all & (until > y)))
                .count();
            let Some(skipped) = rest[8 * clear..].iter().position(|&until| until <= y) else { return Ok(()) };
            position += 8 * clear + skipped;
            let index = self.index_at(position);
            if self.piece(index).bottom[1] > y {
                self.touched = [self.touched[0].min(position), self.touched[1].max(position)];
                position += 1;
                continue;
            }
            self.finish(position)?;
            if let Some(next) = self.edges.successor(index) {
                self.actives[self.order[position] as usize].edge = next;
            } else {
                self.free.push(self.order.remove(position));
                self.until.remove(position);
            }
            self.touch(position);
        }
    }

    /// Puts a starting edge near its place. `sort` corrects a wrong guess.
    fn insert(&mut self, index: u32) {
        let (y, new) = (f64::from(self.y), self.piece(index).probe(self.y.into()));
        let position = self.order.partition_point(|&active| {
            let piece = self.piece(self.actives[active as usize].edge);
            let [left, right] = piece.x_extent().map(f64::from);
            right < new.x
                || (left <= new.x && {
                    let old = piece.probe(y);
                    (old.x, old.direction[0] * new.direction[1]) <= (new.x, new.direction[0] * old.direction[1])
                })
        });
        let active = self.free.pop().unwrap_or_else(|| {
            self.actives.push(Active::default());
            self.actives.len() as u32 - 1
        });
        let windings = std::mem::take(&mut self.actives[active as usize].windings);
        let (jump, region) = ((f32x4::ZERO, self.y), (None, self.y));
        self.actives[active as usize] = Active {
            edge: index,
            windings,
            version: UNKNOWN,
            left_version: UNKNOWN,
            jump,
            region,
            ..Active::default()
        };
        self.order.insert(position, active);
        self.until.insert(position, self.y);
        self.work.add(self.order.len() as u64 / 8);
        self.touched[1] += usize::from(self.touched[0] != usize::MAX && position <= self.touched[1]);
        self.touch(position);
    }

    /// Swaps neighbours until all are in order just below here. As in `convert::sweep`, that always ends.
    fn sort(&mut self, bottom: f32) -> Result<()> {
        let mut position = self.touched[0];
        while position <= self.touched[1] && position < self.order.len() {
            if self.until[position] > self.y || position + 1 == self.order.len() {
                self.until[position] = if self.until[position] > self.y {
                    self.until[position]
                } else {
                    self.piece(self.index_at(position)).bottom[1]
                };
                position += 1;
                continue;
            }
            let (left, right, mut probes) = (self.index_at(position), self.index_at(position + 1), 1);
            let pair @ [first, second] = [left.min(right), left.max(right)].map(|index| self.piece(index));
            let (end, [a, b]) = (first.bottom[1].min(second.bottom[1]).min(bottom), pair.map(Piece::x_extent));
            let order = match a[1] <= b[0] || first == second {
                is_left if is_left || b[1] <= a[0] => crossing::Order { first_is_left: is_left, until: end },
                _ => crossing::order(pair, self.y, end, &mut probes),
            };
            self.work.spend(probes * PROBE_WORK)?;
            let is_in_order = order.first_is_left == (left < right);
            if !is_in_order {
                self.order.swap(position, position + 1);
                self.touch(position);
                self.touch(position + 1);
            }
            self.until[position] = order.until;
            position = if is_in_order { position + 1 } else { position.saturating_sub(1) };
        }
        Ok(())
    }

    /// Brings the gaps up to date, from the first that was touched until they are as they were.
    fn recolor(&mut self) -> Result<()> {
        for position in self.touched[0].min(self.order.len())..self.order.len() {
            let (own, before) =
                (self.order[position] as usize, position.checked_sub(1).map(|before| self.order[before] as usize));
            let (left_version, left_solid) =
                before.map_or((0, f32x4::ZERO), |before| (self.actives[before].version, self.actives[before].solid));
            let right = (position + 1 < self.order.len()).then(|| self.index_at(position + 1));
            if self.actives[own].left_version != left_version {
                let (windings, &Edge { owner, winding, .. }) =
                    (&mut self.spare_windings, &self.edges.edges[self.actives[own].edge as usize]);
                windings.clear();
                windings.extend_from_slice(before.map_or(&[], |before| &self.actives[before].windings));
                match windings.binary_search_by_key(&owner, |entry| entry.0) {
                    Ok(place) if windings[place].1 == -winding => drop(windings.remove(place)),
                    Ok(place) => windings[place].1 += winding,
                    Err(place) => windings.insert(place, (owner, winding)),
                }
                if windings.len() > MAX_OVERLAP {
                    return Err(Error::limit("the scene", "shapes over one point", MAX_OVERLAP as u64));
                }
                self.actives[own].left_version = left_version;
                if self.actives[own].version == UNKNOWN || self.spare_windings != self.actives[own].windings {
                    self.set_region(position, right)?;
                    self.work.spend(16 * self.spare_windings.len() as u64)?;
                    self.versions += 1;
                    let active = &mut self.actives[own];
                    std::mem::swap(&mut active.windings, &mut self.spare_windings);
                    ((active.solid, active.layers), active.version) =
                        (colors::blend(&self.edges.owners, &active.windings), self.versions);
                }
            } else if position > self.touched[1] {
                break;
            }
            if self.actives[own].region.0 != right {
                self.set_region(position, right)?;
            }
            let jump = self.actives[own].solid - left_solid;
            if self.actives[own].jump.0 != jump {
                self.set_jump(position, jump)?;
            }
        }
        Ok(())
    }
}

//! Merges the middles of stacked slabs into boxes.
//!
//! A sweep starts a slab at every vertex, so a wide shape with a detailed edge comes out as long slivers, and no tile
//! inside it would be solid. Taking a box out of each stack leaves short slabs along the edge and fat ones inside.

use super::patches::{NO_PIECE, Slab};

/// A shorter stack is left alone: a box would add more patches than it shortens.
const MIN_STACK: usize = 3;
/// A box is taken out when the cuts that it removes are this many times longer than the stack is high.
const MIN_GAIN: f32 = 4.0;
/// How many of the most recent stacks a slab is tried on.
const SEARCH_WINDOW: usize = 16;

#[derive(Default)]
pub(super) struct Fattener {
    /// For each slab, the one that continues its stack.
    below: Vec<Option<u32>>,
    /// The first and last slab of each stack.
    stacks: Vec<[u32; 2]>,
    /// The stacks being worked on, innermost last.
    work: Vec<Slab>,
    output: Vec<Slab>,
}

impl Fattener {
    /// Returns slabs that cover the same points as `slabs`, which are in order of their tops.
    pub fn run<'a>(&'a mut self, slabs: &'a [Slab]) -> &'a [Slab] {
        let is_wide = |slab: &Slab| slab.core[1] - slab.core[0] > slab.y[1] - slab.y[0];
        if slabs.iter().filter(|slab| is_wide(slab)).count() < MIN_STACK {
            return slabs;
        }
        self.output.clear();
        self.stacks.clear();
        self.below.clear();
        self.below.resize(slabs.len(), None);
        for (index, slab) in (0..).zip(slabs) {
            if slab.core[0] >= slab.core[1] {
                self.output.push(*slab);
                continue;
            }
            let carries = |stack: &&mut [u32; 2]| {
                let last = &slabs[stack[1] as usize];
                last.y[1] == slab.y[0] && last.core[0] < slab.core[1] && slab.core[0] < last.core[1]
            };
            match self.stacks.iter_mut().rev().take(SEARCH_WINDOW).find(carries) {
                Some(stack) => self.below[std::mem::replace(&mut stack[1], index) as usize] = Some(index),
                None => self.stacks.push([index; 2]),
            }
        }
        for stack in 0..self.stacks.len() {
            let indices = std::iter::successors(Some(self.stacks[stack][0]), |&index| self.below[index as usize]);
            self.work.clear();
            self.work.extend(indices.map(|index| slabs[index as usize]));
            self.split(0, self.work.len());
        }
        &self.output
    }

    /// Takes the common core out of the stack `work[from..to]` if that pays, and otherwise tries its halves.
    fn split(&mut self, from: usize, to: usize) {
        let stack = &self.work[from..to];
        if stack.len() < MIN_STACK {
            return self.output.extend_from_slice(stack);
        }
        let core =
            stack.iter().fold([f32::MIN, f32::MAX], |all, slab| [all[0].max(slab.core[0]), all[1].min(slab.core[1])]);
        let y = [stack[0].y[0], stack[stack.len() - 1].y[1]];
        let is_unbroken = stack.windows(2).all(|pair| pair[0].y[1] == pair[1].y[0]);
        if !is_unbroken || (core[1] - core[0]) * (stack.len() - 1) as f32 <= MIN_GAIN * (y[1] - y[0]) {
            let middle = (from + to) / 2;
            self.split(from, middle);
            return self.split(middle, to);
        }
        self.output.push(Slab { sides: [NO_PIECE; 2], x: core, core, y });
        for (side, cut) in core.into_iter().enumerate() {
            let start = self.work.len();
            for index in from..to {
                let mut rest = self.work[index];
                (rest.sides[1 - side], rest.x[1 - side], rest.core[1 - side]) = (NO_PIECE, cut, cut);
                match self.work[start..].last_mut() {
                    _ if rest.x[0] >= rest.x[1] => {}
                    Some(above) if above.continues_as(&rest, side) => above.absorb(&rest),
                    _ => self.work.push(rest),
                }
            }
            self.split(start, self.work.len());
            self.work.truncate(start);
        }
    }
}

impl Slab {
    /// Whether one patch can stand for this slab and `below`, which differ at most on `side`.
    fn continues_as(&self, below: &Self, side: usize) -> bool {
        // Without a curve, the side is the box's own edge.
        let same_edge = self.sides[side] != NO_PIECE || self.x[side] == below.x[side];
        self.y[1] == below.y[0] && self.sides[side] == below.sides[side] && same_edge
    }

    fn absorb(&mut self, below: &Self) {
        self.x = [self.x[0].min(below.x[0]), self.x[1].max(below.x[1])];
        self.core = [self.core[0].max(below.core[0]), self.core[1].min(below.core[1])];
        self.y[1] = below.y[1];
    }
}

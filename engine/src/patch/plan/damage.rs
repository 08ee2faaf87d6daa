//! Finds the blocks of a layer that must be drawn again.
//!
//! Each block has a hash of the draws that touch it, in order, so any edit, insertion or reordering damages only the
//! blocks that it reaches. A block stays damaged until a frame that drew it is known to have run: a frame that is never
//! submitted loses nothing.

use super::list::List;
use crate::encode::grid::Rect;
use crate::patch::stages::constants::{BLOCK_SHIFT, BLOCK_SIZE};

/// The hash of a block that no draw touches.
const EMPTY: u64 = 0;

pub(crate) struct Damage {
    /// The size of the grid of blocks.
    pub size: [u32; 2],
    hashes: Vec<u64>,
    previous_hashes: Vec<u64>,
    /// The serial of the frame in which each block last changed.
    changed_in: Vec<u64>,
    /// The serial of the newest frame that is known to have run.
    drawn: u64,
}

impl Damage {
    /// A layer of which nothing is drawn before the frame `serial`.
    pub fn new(size_px: [u32; 2], serial: u64) -> Self {
        let size = size_px.map(|px| px.div_ceil(BLOCK_SIZE));
        let blocks = (size[0] * size[1]) as usize;
        Self {
            size,
            hashes: vec![EMPTY; blocks],
            previous_hashes: vec![EMPTY; blocks],
            changed_in: vec![serial; blocks],
            drawn: 0,
        }
    }

    /// Takes what the frame `serial` draws. `salt` stands for whatever else changes the pixels.
    pub fn update(&mut self, serial: u64, full_redraw: bool, salt: u64, root: &List) {
        std::mem::swap(&mut self.hashes, &mut self.previous_hashes);
        self.hashes.fill(EMPTY);
        root.for_each_part(salt, self.all_blocks().finer(BLOCK_SHIFT), &mut |part, pixels| {
            for row in pixels.coarser(BLOCK_SHIFT).rows(self.size[0]) {
                for hash in &mut self.hashes[row] {
                    *hash = (hash.rotate_left(29) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
                }
            }
        });
        for ((changed_in, hash), previous) in self.changed_in.iter_mut().zip(&self.hashes).zip(&self.previous_hashes) {
            if full_redraw || hash != previous {
                *changed_in = serial;
            }
        }
    }

    /// Notes that the frame `serial` has run.
    pub fn confirm(&mut self, serial: u64) {
        self.drawn = self.drawn.max(serial);
    }

    pub fn is_damaged(&self, block: usize) -> bool {
        self.changed_in[block] > self.drawn
    }

    /// Whether nothing of the image is kept: every block is damaged.
    pub fn keeps_nothing(&self) -> bool {
        (0..self.hashes.len()).all(|block| self.is_damaged(block))
    }

    pub fn touches(&self, blocks: Rect) -> bool {
        blocks.rows(self.size[0]).flatten().any(|block| self.is_damaged(block))
    }

    fn position(&self, block: usize) -> [u32; 2] {
        [block as u32 % self.size[0], block as u32 / self.size[0]]
    }

    /// Each damaged block within `region`.
    pub fn blocks(&self, region: Rect) -> impl Iterator<Item = Rect> {
        let damaged = region.rows(self.size[0]).flatten().filter(|&block| self.is_damaged(block));
        damaged.map(|block| self.position(block)).map(|min| Rect { min, end: min.map(|cell| cell + 1) })
    }

    pub fn all_blocks(&self) -> Rect {
        Rect { min: [0; 2], end: self.size }
    }

    /// The blocks that some draw touches.
    pub fn used_blocks(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..self.hashes.len()).filter(|&block| self.hashes[block] != EMPTY).map(|block| self.position(block))
    }
}

//! Finds the tiles of a layer that must be drawn again.
//!
//! Each row and each column of tiles within a block has a hash of the draws that touch it, in order. A tile can only
//! have changed if both its row and its column have, so any edit, insertion or reordering damages little more than the
//! tiles that it reaches. A tile stays damaged until a frame that drew it is known to have run: a frame that is never
//! submitted loses nothing.

use super::list::List;
use crate::encode::grid::Rect;
use crate::patch::stages::constants::{BLOCK_SHIFT, BLOCK_SIZE, BLOCK_TILES, TILE_SHIFT};

/// The hash of a line that no draw touches.
const EMPTY: u64 = 0;

/// A number for each column of tiles in a block, and one for each row.
type Lines = [[u64; BLOCK_TILES as usize]; 2];

pub(crate) struct Damage {
    /// The size of the grid of blocks.
    size: [u32; 2],
    hashes: Vec<Lines>,
    previous_hashes: Vec<Lines>,
    /// The serial of the frame in which each line last changed.
    changed_in: Vec<Lines>,
    /// The serial of the newest frame that is known to have run.
    drawn: u64,
    /// For each block, the tiles of the layer that the newest frame draws in it.
    damaged: Vec<Rect>,
    keeps_nothing: bool,
}

fn tiles_of(block: [u32; 2]) -> Rect {
    Rect { min: block, end: block.map(|cell| cell + 1) }.finer(BLOCK_SHIFT - TILE_SHIFT)
}

/// Adds a part that touches `tiles` to the hashes of a block.
#[inline]
fn add_part(hashes: &mut Lines, block: [u32; 2], part: u64, tiles: Rect) {
    let Rect { min, end } = tiles.intersection(tiles_of(block));
    let [min, end] = [min, end].map(|tile| [0, 1].map(|axis| (tile[axis] - block[axis] * BLOCK_TILES) as usize));
    for (axis, across) in [(0, 1), (1, 0)] {
        // A part that only grows along a line changes it too.
        let part = part ^ (min[across] << 8 | end[across] << 16) as u64;
        for hash in &mut hashes[axis][min[axis]..end[axis]] {
            *hash = (hash.rotate_left(29) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
        }
    }
}

impl Damage {
    /// A layer of which nothing is drawn before the frame `serial`.
    pub fn new(size_px: [u32; 2], serial: u64) -> Self {
        let size = size_px.map(|px| px.div_ceil(BLOCK_SIZE));
        let all = |value: u64| vec![[[value; BLOCK_TILES as usize]; 2]; (size[0] * size[1]) as usize];
        Self {
            size,
            hashes: all(EMPTY),
            previous_hashes: all(EMPTY),
            changed_in: all(serial),
            drawn: 0,
            damaged: Vec::new(),
            keeps_nothing: true,
        }
    }

    /// Takes what the frame `serial` draws. `salt` stands for whatever else changes the pixels.
    pub fn update(&mut self, serial: u64, full_redraw: bool, salt: u64, root: &List) {
        std::mem::swap(&mut self.hashes, &mut self.previous_hashes);
        self.hashes.as_flattened_mut().as_flattened_mut().fill(EMPTY);
        root.for_each_part(salt, self.all_blocks().finer(BLOCK_SHIFT), &mut |part, pixels| {
            let (tiles, blocks) = (pixels.coarser(TILE_SHIFT), pixels.coarser(BLOCK_SHIFT));
            for y in blocks.min[1]..blocks.end[1] {
                for x in blocks.min[0]..blocks.end[0] {
                    add_part(&mut self.hashes[(y * self.size[0] + x) as usize], [x, y], part, tiles);
                }
            }
        });
        let [hashes, previous] = [&self.hashes, &self.previous_hashes].map(|all| all.as_flattened().as_flattened());
        let changed_in = self.changed_in.as_flattened_mut().as_flattened_mut();
        for ((changed_in, hash), previous) in changed_in.iter_mut().zip(hashes).zip(previous) {
            if full_redraw || hash != previous {
                *changed_in = serial;
            }
        }
        self.find_damaged_tiles();
    }

    fn find_damaged_tiles(&mut self) {
        let mut damaged = std::mem::take(&mut self.damaged);
        damaged.clear();
        damaged.extend(self.changed_in.iter().enumerate().map(|(block, lines)| {
            let is_stale = |changed_in: &u64| *changed_in > self.drawn;
            let min = lines.map(|lines| lines.iter().position(is_stale).unwrap_or(0) as u32);
            let end = lines.map(|lines| lines.iter().rposition(is_stale).map_or(0, |last| last as u32 + 1));
            Rect { min, end }.moved(tiles_of(self.position(block)).min)
        }));
        // Clearing the layer is then cheaper than writing its empty tiles one by one.
        self.keeps_nothing = damaged.iter().all(|tiles| !tiles.is_empty());
        if self.keeps_nothing {
            (0..damaged.len()).for_each(|block| damaged[block] = tiles_of(self.position(block)));
        }
        self.damaged = damaged;
    }

    /// Notes that the frame `serial` has run.
    pub fn confirm(&mut self, serial: u64) {
        self.drawn = self.drawn.max(serial);
    }

    /// Whether nothing of the image is kept: every tile is damaged.
    pub fn keeps_nothing(&self) -> bool {
        self.keeps_nothing
    }

    /// The damaged tiles of each of `blocks`, row by row. A block may have none.
    pub fn tiles_by_block(&self, blocks: Rect) -> impl Iterator<Item = Rect> {
        blocks.rows(self.size[0]).flat_map(|row| &self.damaged[row]).copied()
    }

    /// Rectangles that together are the damaged ones of `tiles`.
    pub fn within(&self, tiles: Rect) -> impl Iterator<Item = Rect> {
        let blocks = tiles.coarser(BLOCK_SHIFT - TILE_SHIFT);
        self.tiles_by_block(blocks).map(move |damaged| damaged.intersection(tiles)).filter(|tiles| !tiles.is_empty())
    }

    fn position(&self, block: usize) -> [u32; 2] {
        [block as u32 % self.size[0], block as u32 / self.size[0]]
    }

    pub fn all_blocks(&self) -> Rect {
        Rect::of_size(self.size)
    }

    /// The blocks that some draw touches.
    pub fn used_blocks(&self) -> impl Iterator<Item = [u32; 2]> {
        let is_used = |block: &usize| self.hashes[*block][0].iter().any(|&hash| hash != EMPTY);
        (0..self.hashes.len()).filter(is_used).map(|block| self.position(block))
    }
}

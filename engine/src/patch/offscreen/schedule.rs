//! Puts the graph's surfaces in order, and gives each a place in the atlas for as long as anything reads it.

use super::{Graph, Level, Recipe, Storage, View};
use crate::backend::Ranges;
use crate::encode::grid::Rect;
use crate::patch::plan::draws::Visible;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// When the layer is drawn.
const LAST: Level = Level { round: u32::MAX, step: 0 };

impl Graph {
    /// `root` are the layer's draws. The frame's own surfaces go before the last `kept_tiles` of the atlas.
    pub fn schedule(&mut self, root: &[Visible], kept_tiles: u64) {
        if self.surfaces.is_empty() && self.reused == 0 {
            return;
        }
        self.order.extend(0..self.surfaces.len());
        self.order.sort_by_key(|&index| self.surfaces[index].batch());
        let (last_reads, mut ranges) = (self.last_reads(root), Ranges::default());
        // The last reader, the start and the length of each range that is taken.
        let mut in_use = BinaryHeap::<Reverse<(Level, u64, u64)>>::new();
        self.color_tiles = kept_tiles;
        // Sums too large for 32 bits are over a limit, and the frame is refused before they are used.
        let mut next_number = 0_u32;
        for &index in &self.order {
            let surface = &mut self.surfaces[index];
            let tiles = Rect::of_size(surface.tiles).area();
            while let Some(&Reverse((_, start, tiles))) =
                in_use.peek().filter(|Reverse((last, ..))| *last < surface.level)
            {
                ranges.give_back(start, tiles);
                in_use.pop();
            }
            match (&surface.recipe, surface.kept_at) {
                (Recipe::Clip(_), _) => self.clip_tiles += tiles,
                (_, Some(address)) => surface.address = address,
                (_, None) => {
                    let start = ranges.take(tiles);
                    in_use.push(Reverse((last_reads[index], start, tiles)));
                    surface.address = ((kept_tiles + start + tiles) as u32).wrapping_neg();
                    self.color_tiles = self.color_tiles.max(kept_tiles + start + tiles);
                }
            }
            surface.number = next_number;
            if matches!(surface.recipe, Recipe::Clip(_) | Recipe::Colors(_)) {
                next_number = next_number.wrapping_add(tiles as u32);
            }
        }
    }

    /// For each surface, the last level that reads or writes it.
    fn last_reads(&self, root: &[Visible]) -> Vec<Level> {
        let mut last_reads: Vec<Level> = self.surfaces.iter().map(|surface| surface.level).collect();
        let mut read = |view: View, level: Level| {
            if let Storage::Surface(index) = view.storage {
                last_reads[index] = last_reads[index].max(level);
            }
        };
        root.iter().flat_map(|draw| self.views_of(draw)).for_each(|view| read(view, LAST));
        for surface in &self.surfaces {
            match &surface.recipe {
                Recipe::Filter(operation) => operation.inputs.into_iter().for_each(|view| read(view, surface.level)),
                &Recipe::Colors(region) => {
                    let views = self.regions[region].draws.iter().flat_map(|draw| self.views_of(draw));
                    views.for_each(|view| read(view, surface.level));
                }
                Recipe::Clip(_) | Recipe::Import { .. } => {}
            }
        }
        last_reads
    }
}

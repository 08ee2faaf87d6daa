//! Cuts very long tile lists into rounds, so that no dispatch of the fine rasterizer runs for too long.
//!
//! A GPU resets if a dispatch takes seconds, and lavapipe silently ends an invocation's loops after 65,535 iterations.
//! The CPU does not know the lists, but no tile's list costs more than all that may touch its block.

use super::constants::*;
use super::fine::lane_bits;
use super::pass::Features;
use super::tuning::Tuning;

/// At a few microseconds an entry, this stays far below a GPU's time limit.
const GPU_ENTRIES: u64 = 32_768;
/// Somewhat fewer than lavapipe allows, which leaves enough for a tile's occluder.
const LOOP_ITERATIONS: u64 = 60_000;

/// The most that shading can cost, in entries on a GPU and in loop iterations on lavapipe.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Costs {
    /// What one dispatch may spend on a tile.
    budget: u64,
    entry: u64,
    /// What a draw's paint adds: for a gradient, and on top of that for a pattern or a shadow.
    gradient: u64,
    rich_paint: u64,
}

/// How the lists of a pass are cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rounds {
    /// The most entries of one tile that one dispatch shades.
    pub length: u32,
    /// How many lists can be long.
    pub long_tiles: u32,
}

impl Costs {
    /// `stop_pairs` is the most pairs of stops in a gradient of the frame.
    pub fn new(tuning: &Tuning, stop_pairs: u32) -> Self {
        if !tuning.ends_long_loops {
            return Self { budget: GPU_ENTRIES, entry: 1, gradient: 0, rich_paint: 0 };
        }
        let quads = lane_bits(tuning).div_ceil(4 * tuning.wave_size.min(TILE_SIZE));
        Self {
            budget: LOOP_ITERATIONS,
            // Each quad of sample rows is a turn of one loop, and two of the loop over the sides. The rest is for the
            // loops over the list, and one turn of each loop that the entry does not need.
            entry: (3 * quads + 8).into(),
            gradient: (stop_pairs.clamp(1, TILE_SIZE) * (2 + stop_pairs.max(1).ilog2())).into(),
            // The taps of a pattern, and the bands of a shadow.
            rich_paint: 17 + 13 * 2,
        }
    }

    /// The cost of `patches` patches of one draw.
    #[inline]
    pub fn of(&self, draw_word: u32, patches: u32) -> u64 {
        let if_set = |flag: u32, cost: u64| if draw_word & flag != 0 { cost } else { 0 };
        self.entry * u64::from(patches)
            + if_set(PAINT_GRADIENT << DRAW_PAINT_SHIFT, self.gradient)
            + if_set(DRAW_RICH_PAINT, self.rich_paint)
    }

    /// The rounds for a pass with at most `entries` entries, whose blocks have these costs.
    pub fn rounds(&self, block_costs: &[u64], entries: u64, features: Features) -> Rounds {
        let most = block_costs.iter().copied().max().unwrap_or(0);
        // In a round, any entry may be a draw of its own with the dearest paint.
        let length = self.budget / (self.entry + self.gradient + u64::from(features.layered) * self.rich_paint);
        if most <= self.budget || entries <= length {
            return Rounds { length: (self.budget / self.entry + 1) as u32, long_tiles: 0 };
        }
        let long_blocks = block_costs.iter().filter(|&&cost| cost / self.entry > length).count() as u64;
        Rounds {
            length: length as u32,
            long_tiles: (long_blocks * u64::from(BLOCK_TILES * BLOCK_TILES)).min(entries / length) as u32,
        }
    }

    /// How many rounds a list can take in a block of this cost, or 0 if none there is long.
    pub fn round_count(&self, rounds: Rounds, block_cost: u64) -> u32 {
        let (entries, length) = (block_cost / self.entry, rounds.length.into());
        // A tile's occluder counts as one more entry.
        if rounds.long_tiles > 0 && entries > length { (entries + 1).div_ceil(length) as u32 } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COSTS: Costs = Costs { budget: 1000, entry: 10, gradient: 10, rich_paint: 30 };
    const LAYERED: Features = Features { general: false, layered: true, rich: true };

    #[test]
    fn blocks_within_the_budget_take_no_rounds_and_their_lists_count_as_short() {
        let rounds = COSTS.rounds(&[0, COSTS.of(0, 100)], 5000, LAYERED);
        assert_eq!((COSTS.round_count(rounds, COSTS.of(0, 100)), rounds.long_tiles), (0, 0));
        assert!(rounds.length > 100);
    }

    #[test]
    fn one_block_over_the_budget_makes_room_for_every_list_that_is_longer_than_a_round() {
        let rounds = COSTS.rounds(&[COSTS.of(0, 20), COSTS.of(0, 21), COSTS.of(DRAW_RICH_PAINT, 100)], 5000, LAYERED);
        assert_eq!(rounds, Rounds { length: 20, long_tiles: 128 });
        assert_eq!([200, 210, 1030].map(|cost| COSTS.round_count(rounds, cost)), [0, 2, 6]);
    }
}

//! Divides the damaged area into passes that fit the buffers, and lists the patches of each.

use super::bound::{Bound, Bounder};
use super::damage::Damage;
use super::draws::{Draws, Visible};
use super::grid::Rect;
use super::placement::Texel;
use crate::error::{Error, Result};
use crate::raster::buffers::{ROLES, Role};
use crate::raster::constants::*;
use crate::raster::fine;
use crate::raster::pass::{Features, Pass, PassConstants};
use crate::raster::tuning::Tuning;
use crate::scene::Scene;
use ash::vk;

/// The number of workgroups that every device allows in a dispatch.
const MAX_GROUPS: u64 = 65_535;
/// The most entries in one block, which is the smallest pass.
const MAX_BLOCK_ENTRIES: u64 = 8_000_000;

/// What a frame's passes are planned from.
pub(super) struct Inputs<'a> {
    pub scene: &'a Scene,
    pub draws: &'a Draws,
    pub damage: &'a Damage,
    pub target: [u32; 2],
    pub tuning: &'a Tuning,
    pub limits: &'a vk::PhysicalDeviceLimits,
    /// A pass that could have more entries than this is split, if it has more than one block.
    pub preferred_entries: u64,
}

#[derive(Default)]
pub(super) struct Planner {
    pub passes: Vec<Pass>,
    /// Of the pass being planned: each run's first instance, first patch and draw word.
    runs: Vec<[u32; 3]>,
    /// Of the pass being planned: for each block of the layer, how many patches may touch it.
    block_patches: Vec<u64>,
}

/// What the draws of a region add up to.
#[derive(Default)]
struct Totals {
    instances: u64,
    bound: Bound,
    features: Features,
}

impl Planner {
    /// Plans the passes, and appends their tables to `texels`.
    pub fn plan(&mut self, inputs: &Inputs<'_>, texels: &mut Vec<Texel>) -> Result<()> {
        self.passes.clear();
        self.plan_region(inputs, inputs.damage.all_blocks(), texels)
    }

    fn plan_region(&mut self, inputs: &Inputs<'_>, blocks: Rect, texels: &mut Vec<Texel>) -> Result<()> {
        let Some(blocks) = inputs.damage.blocks(blocks).reduce(Rect::union) else { return Ok(()) };
        let all_tiles = Rect { min: [0; 2], end: inputs.target }.coarser(TILE_SHIFT);
        let tiles = blocks.finer(BLOCK_SHIFT - TILE_SHIFT).intersection(all_tiles);
        if tiles.area() < u64::from(NO_TILE) {
            let totals = self.gather(inputs, tiles);
            let is_wanted = totals.bound.entries <= inputs.preferred_entries || blocks.area() == 1;
            if let Some(pass) = self.size_pass(inputs, blocks, tiles, &totals).filter(|_| is_wanted) {
                let pass = self.write_tables(pass, inputs.damage, blocks, texels);
                self.passes.push(pass);
                return Ok(());
            }
        }
        if blocks.area() == 1 {
            let [x, y] = blocks.finer(BLOCK_SHIFT).min;
            return Err(Error::limit(
                format!("the square of {BLOCK_SIZE} pixels at ({x}, {y})"),
                "tile entries",
                MAX_BLOCK_ENTRIES,
            ));
        }
        blocks.halves().into_iter().try_for_each(|half| self.plan_region(inputs, half, texels))
    }

    /// Lists the runs of patches that may touch the tiles `region`.
    fn gather(&mut self, inputs: &Inputs<'_>, region: Rect) -> Totals {
        let columns = inputs.damage.size[0];
        self.runs.clear();
        self.block_patches.clear();
        self.block_patches.resize(inputs.damage.all_blocks().area() as usize, 0);
        let mut totals = Totals::default();
        for Visible { index, placement, pixels, word, address, .. } in &inputs.draws.visible {
            if pixels.coarser(TILE_SHIFT).intersection(region).is_empty() {
                continue;
            }
            let patches = &inputs.scene.draws[*index as usize].shape.data.patches;
            let bounder = Bounder { placement, is_opaque: word & DRAW_TRANSLUCENT == 0, target: inputs.target, region };
            let mut next_patch = u32::MAX;
            for cluster in &patches.clusters {
                let pixels = if patches.clusters.len() == 1 {
                    Some(*pixels)
                } else {
                    placement.pixels(cluster.bounds, inputs.target)
                };
                let Some(tiles) = pixels.map(|pixels| pixels.coarser(TILE_SHIFT)) else { continue };
                let inside = tiles.intersection(region);
                if inside.is_empty() {
                    continue;
                }
                if cluster.first != next_patch {
                    self.runs.push([
                        totals.instances as u32,
                        address.wrapping_add(cluster.first * PATCH_TEXELS),
                        *word,
                    ]);
                }
                next_patch = cluster.first + cluster.count;
                totals.instances += u64::from(cluster.count);
                totals.bound += bounder.cluster(cluster, tiles, &patches.records);
                for row in inside.coarser(BLOCK_SHIFT - TILE_SHIFT).rows(columns) {
                    self.block_patches[row].iter_mut().for_each(|patches| *patches += u64::from(cluster.count));
                }
            }
            totals.features.curves |= patches.has_curves();
            totals.features.general |= placement.is_general();
            totals.features.paints |= word >> DRAW_PAINT_SHIFT;
        }
        totals
    }

    /// The pass for what was gathered, less its tables, or `None` if the device cannot run it.
    fn size_pass(&self, inputs: &Inputs<'_>, blocks: Rect, tiles: Rect, totals: &Totals) -> Option<Pass> {
        let (tuning, Bound { entries, windows, huge }) = (inputs.tuning, totals.bound);
        let groups = [
            totals.instances.max(entries).div_ceil(tuning.chunk.into()),
            windows.div_ceil(tuning.windows_per_group.into()),
            huge,
        ];
        if entries > MAX_BLOCK_ENTRIES || groups.into_iter().any(|groups| groups > MAX_GROUPS) {
            return None;
        }
        let round_length = fine::round_length(tuning, totals.features, inputs.draws.paints.most_pairs);
        let long_blocks = || self.block_patches.iter().filter(|&&patches| patches > round_length.into());
        let long_tiles = (long_blocks().count() as u64 * u64::from(BLOCK_TILES * BLOCK_TILES))
            .min(entries / u64::from(round_length));
        // Keys are read four at a time, from either half.
        let entry_capacity = (entries as u32).max(1).next_multiple_of(4);
        let constants = PassConstants {
            first_tile: tiles.min,
            tile_count: tiles.size(),
            target_px: inputs.target,
            block_columns: blocks.size()[0],
            first_block_occluder: tiles.area() as u32,
            instance_count: totals.instances as u32,
            entry_capacity,
            window_capacity: windows as u32,
            huge_capacity: huge as u32,
            partition_capacity: entry_capacity.div_ceil(tuning.partition),
            round_length,
            sample_inset: 0.5 / tuning.samples as f32 - 1.0 / 128.0,
            empty_class: if inputs.damage.keeps_nothing() { CLASS_COUNT } else { GEOMETRY_SOLID * PAINT_LEVELS },
            ..PassConstants::default()
        };
        let rounds =
            long_blocks().max().filter(|_| long_tiles > 0).map_or(0, |most| most.div_ceil(round_length.into()));
        let pass = Pass {
            constants,
            features: totals.features,
            block_occluders: 0,
            block_count: blocks.area() as u32,
            long_tiles: long_tiles as u32,
            rounds: rounds as u32,
        };
        ROLES
            .iter()
            .all(|role: &Role| role.scratch_bytes(&pass, tuning) <= role.max_bytes(inputs.limits, tuning))
            .then_some(pass)
    }

    /// Appends the runs, the run table (see `find_instance` in the shaders) and the blocks' first occluders.
    fn write_tables(&self, mut pass: Pass, damage: &Damage, blocks: Rect, texels: &mut Vec<Texel>) -> Pass {
        let first_run = texels.len() as u32;
        texels.extend(
            self.runs.iter().map(|&[first, patch, word]| [patch.wrapping_sub(first * PATCH_TEXELS), word, 0, 0]),
        );

        let table = texels.len();
        pass.constants.run_table = table as u32;
        texels.resize(table + pass.constants.instance_count.div_ceil(RUN_TABLE_SPAN) as usize, [0; 4]);
        for &[first, ..] in self.runs.iter().skip(1) {
            texels[table + (first / RUN_TABLE_SPAN) as usize][1] |= 1 << (first % RUN_TABLE_SPAN);
        }
        let mut run = first_run;
        for texel in &mut texels[table..] {
            texel[0] = run;
            run += texel[1].count_ones();
        }

        let occluders = texels.len();
        pass.block_occluders = (occluders * size_of::<Texel>()) as u64;
        texels.resize(occluders + pass.block_count.div_ceil(4) as usize, [0; 4]);
        for (occluder, block) in
            texels[occluders..].as_flattened_mut().iter_mut().zip(blocks.rows(damage.size[0]).flatten())
        {
            // Clearing the layer is all that an empty block needs.
            let is_cleared = pass.constants.empty_class == CLASS_COUNT && self.block_patches[block] == 0;
            *occluder = if damage.is_damaged(block) && !is_cleared { 0 } else { UNDAMAGED };
        }
        pass
    }
}

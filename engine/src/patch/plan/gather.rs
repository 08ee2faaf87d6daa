//! Lists the patches of one pass, and sizes the pass for them.

use super::bound::{Bound, Bounder};
use super::draws::Visible;
use super::passes::Inputs;
use crate::encode::Texel;
use crate::encode::grid::Rect;
use crate::patch::offscreen::SPACE;
use crate::patch::stages::buffers::{ROLES, Role};
use crate::patch::stages::constants::*;
use crate::patch::stages::filter::MAX_GROUPS;
use crate::patch::stages::fine::Target;
use crate::patch::stages::pass::{Features, Pass, PassConstants};
use crate::patch::stages::records::{Run, RunSpan};
use crate::patch::stages::sort;

/// The most entries in the smallest pass: a block of the layer, or a row of tiles off screen.
pub(crate) const MAX_ENTRIES: u64 = 8_000_000;
/// The most patch instances in a pass. Each wave that emits adds up the entries of the chunks before its own.
const MAX_INSTANCES: u64 = 1 << 25;
/// About as many loads as a CPU has in flight, a few times over.
const FETCHED_DRAWS: usize = 64;
/// The most tiles in a pass. Two digits of the sort tell them apart.
const MAX_TILES: u64 = 1 << (2 * RADIX_BITS);

#[derive(Default)]
pub(crate) struct Gatherer {
    /// Each run, after the index of its first instance.
    runs: Vec<(u32, Run)>,
    /// For each block of each rectangle added, the cost of shading all that may touch it.
    pub block_costs: Vec<u64>,
    instances: u64,
    tiles: u64,
    pub bound: Bound,
    /// How many tiles of clips can need a mask, and how many can be queued for the fine rasterizer.
    pub masks: u64,
    queued_clip_tiles: u64,
    features: Features,
}

impl Gatherer {
    pub fn begin(&mut self) {
        let (mut runs, mut block_costs) = (std::mem::take(&mut self.runs), std::mem::take(&mut self.block_costs));
        runs.clear();
        block_costs.clear();
        *self = Self { runs, block_costs, ..Self::default() };
    }

    /// Whether a pass can have this many tiles.
    pub fn takes_tiles(tiles: u64) -> bool {
        tiles <= MAX_TILES
    }

    /// Adds the runs of patches that may touch the tiles `region`, and returns the costs of its blocks.
    ///
    /// `is_nested` says that they are the shapes of a clip within another.
    pub fn add(
        &mut self,
        inputs: &Inputs<'_>,
        draws: &[Visible],
        region: Rect,
        into: Target,
        is_nested: bool,
    ) -> &[u64] {
        let (blocks, first_block) = (region.coarser(BLOCK_SHIFT - TILE_SHIFT), self.block_costs.len());
        let (is_layer, costs, mut masks) = (into == Target::Layer, inputs.costs(), 0);
        let target = if is_layer { inputs.target } else { SPACE };
        self.block_costs.resize(first_block + blocks.area() as usize, 0);
        let patches_of = |visible: &Visible| &inputs.draws.draw(inputs.scene, visible).shape.data.patches;
        // Shapes are all over memory, so the clusters of the next few are asked for together.
        let fetched = draws.chunks(FETCHED_DRAWS).inspect(|draws| {
            let first_cluster =
                |draw: &Visible| patches_of(draw).clusters.first().map(|it| (it.count, it.longest_piece));
            draws.iter().for_each(|draw| _ = std::hint::black_box(first_cluster(draw)));
        });
        for visible @ Visible { placement, pixels, word, address, confines, .. } in fetched.flatten() {
            let (is_plain, limits) = (is_layer && *confines == 0, &inputs.draws.graph.confines[*confines as usize]);
            let region = region.intersection(limits.scissor);
            if pixels.coarser(TILE_SHIFT).intersection(region).is_empty() {
                continue;
            }
            let patches = patches_of(visible);
            // Only plain draws leave the hierarchy as whole blocks.
            let bounder = Bounder { placement, is_opaque: is_plain && word & DRAW_TRANSLUCENT == 0, target, region };
            let mut next_patch = u32::MAX;
            for cluster in &patches.clusters {
                let pixels = if is_plain && patches.clusters.len() == 1 {
                    Some(*pixels)
                } else {
                    placement.pixels(cluster.bounds, target)
                };
                let Some(tiles) = pixels.map(|pixels| pixels.coarser(TILE_SHIFT)) else { continue };
                let inside = tiles.intersection(region);
                if inside.is_empty() {
                    continue;
                }
                if cluster.first != next_patch {
                    let first = self.instances as u32;
                    let patch_base = address.wrapping_add(cluster.first.wrapping_sub(first).wrapping_mul(PATCH_TEXELS));
                    self.runs.push((first, Run { patch_base, draw_word: *word, padding: [0; 2] }));
                }
                next_patch = cluster.first + cluster.count;
                self.instances += u64::from(cluster.count);
                self.bound += bounder.cluster(cluster, tiles, &patches.records);
                if into == Target::Clips {
                    masks += Bounder { is_opaque: limits.clip.is_none(), ..bounder }
                        .cluster(cluster, tiles, &patches.records)
                        .entries;
                }
                let cost = costs.of(*word, cluster.count);
                for row in inside.coarser(BLOCK_SHIFT - TILE_SHIFT).rows_within(blocks) {
                    self.block_costs[first_block..][row].iter_mut().for_each(|sum| *sum += cost);
                }
            }
            self.bound.windows += u64::from(word & DRAW_SOLID != 0);
            self.features.general |= placement.is_general();
            self.features.layered |= !is_plain || word & DRAW_RICH_PAINT != 0;
            self.features.rich |= word & DRAW_RICH_PAINT != 0 && !inputs.draws.graph.shows_plainly(visible);
        }
        self.tiles += region.area();
        self.features.layered |= !is_layer;
        self.masks += masks.min(region.area());
        self.queued_clip_tiles += if is_nested { region.area() } else { masks.min(region.area()) };
        &self.block_costs[first_block..]
    }

    /// The pass for what was gathered, less its tables, or `None` if the device cannot run it.
    ///
    /// `layer` are its tiles of the layer.
    pub fn pass(&self, inputs: &Inputs<'_>, layer: Rect) -> Option<Pass> {
        let (tuning, Bound { entries, windows, huge }) = (inputs.tuning, self.bound);
        let rounds = inputs.costs().rounds(&self.block_costs, entries, self.features);
        let groups = [
            windows.div_ceil(tuning.windows_per_wave().into()),
            huge,
            self.queued_clip_tiles,
            rounds.long_tiles.into(),
        ];
        if entries > MAX_ENTRIES || self.instances > MAX_INSTANCES || groups.iter().any(|&it| it > MAX_GROUPS.into()) {
            return None;
        }
        // Entries are read two at a time, from either half.
        let entry_capacity = (entries as u32).max(1).next_multiple_of(2);
        let constants = PassConstants {
            first_tile: layer.min,
            tile_count: layer.size(),
            target_px: inputs.target,
            tiles: self.tiles as u32,
            instance_count: self.instances as u32,
            entry_capacity,
            window_capacity: windows as u32,
            huge_capacity: huge as u32,
            chunk: tuning.chunk(self.instances as u32),
            round_length: rounds.length,
            sample_inset: 0.5 / tuning.samples as f32 - 1.0 / 128.0,
            ..PassConstants::default()
        };
        let pass = Pass {
            constants: sort::sized(constants, tuning),
            features: self.features,
            block_count: layer.coarser(BLOCK_SHIFT - TILE_SHIFT).area() as u32,
            rounds,
            ..Pass::default()
        };
        ROLES
            .iter()
            .all(|role: &Role| role.scratch_bytes(&pass, tuning) <= role.max_bytes(inputs.limits, tuning))
            .then_some(pass)
    }

    /// Appends the runs and the run table (see `find_run` in the shaders), and returns the table's address.
    pub fn write_runs(&self, texels: &mut Vec<Texel>) -> u32 {
        let mut earlier_run = texels.len() as u32;
        texels.extend(self.runs.iter().map(|&(_, run)| bytemuck::cast::<Run, Texel>(run)));
        let table = texels.len();
        texels.resize(table + (self.instances as u32).div_ceil(RUN_TABLE_SPAN) as usize, [0; 4]);
        let spans: &mut [RunSpan] = bytemuck::cast_slice_mut(&mut texels[table..]);
        for &(first, _) in self.runs.iter().skip(1) {
            spans[(first / RUN_TABLE_SPAN) as usize].run_starts |= 1 << (first % RUN_TABLE_SPAN);
        }
        for span in spans {
            span.earlier_run = earlier_run;
            earlier_run += span.run_starts.count_ones();
        }
        table as u32
    }
}

//! Divides a frame into passes that fit the buffers: those of the offscreen graph, level by level, then the layer's.

use super::damage::Damage;
use super::draws::Draws;
use super::gather::{Gatherer, MAX_ENTRIES};
use crate::encode::grid::Rect;
use crate::encode::{Texel, append, pack_position};
use crate::error::{Error, Result};
use crate::patch::offscreen::{Recipe, Region, SPACE};
use crate::patch::stages::constants::*;
use crate::patch::stages::filter::{Batch, ImportConstants};
use crate::patch::stages::pass::Pass;
use crate::patch::stages::records::RegionRecord;
use crate::patch::stages::rounds::Costs;
use crate::patch::stages::tuning::Tuning;
use crate::scene::{Alpha, Scene};
use ash::vk;

/// What a frame's passes are planned from.
pub(crate) struct Inputs<'a> {
    pub scene: &'a Scene,
    pub draws: &'a Draws,
    pub damage: &'a Damage,
    pub target: [u32; 2],
    pub linear: bool,
    pub tuning: &'a Tuning,
    pub limits: &'a vk::PhysicalDeviceLimits,
    /// A pass that could have more entries than this is split, if it can be.
    pub preferred_entries: u64,
}

impl Inputs<'_> {
    pub fn costs(&self) -> Costs {
        Costs::new(self.tuning, self.draws.paints.most_pairs)
    }
}

#[derive(Default)]
pub(crate) struct Planner {
    pub passes: Vec<Pass>,
    /// The occluder that each block of each pass starts with.
    pub block_occluders: Vec<u32>,
    pub filters: Vec<Batch>,
    /// How many tiles of the atlas the frame's surfaces and masks take.
    pub atlas_tiles: u64,
    imports: usize,
    gatherer: Gatherer,
}

impl Planner {
    /// Plans the passes, and appends their tables to `texels`.
    pub fn plan(&mut self, inputs: &Inputs<'_>, texels: &mut Vec<Texel>) -> Result<()> {
        let graph = &inputs.draws.graph;
        self.passes.clear();
        self.block_occluders.clear();
        self.filters.clear();
        (self.atlas_tiles, self.imports) = (graph.color_tiles, 0);
        let key = |&index: &usize| (graph.surfaces[index].level, graph.surfaces[index].recipe.batch());
        for batch in graph.order.chunk_by(|a, b| key(a) == key(b)) {
            self.plan_batch(inputs, batch, texels)?;
        }
        self.plan_blocks(inputs, inputs.damage.all_blocks(), texels)
    }

    /// Adds what was gathered as a pass. It starts by running the filters that were planned since the pass before it.
    fn push(&mut self, mut pass: Pass, texels: &mut Vec<Texel>) {
        pass.constants.run_table = self.gatherer.write_runs(texels);
        pass.filters = [self.passes.last().map_or(0, |last| last.filters[1]), self.filters.len()];
        self.passes.push(pass);
    }

    /// Plans surfaces that have the same level and the same kind of recipe, and so can be made together.
    fn plan_batch(&mut self, inputs: &Inputs<'_>, batch: &[usize], texels: &mut Vec<Texel>) -> Result<()> {
        let (graph, records, mut regions, mut tiles) = (&inputs.draws.graph, texels.len() as u32, Vec::new(), 0_u32);
        for surface in batch.iter().map(|&index| &graph.surfaces[index]) {
            tiles = tiles.saturating_add(surface.tiles[0] * surface.tiles[1]);
            match &surface.recipe {
                &Recipe::Colors(region) | &Recipe::Clip(region) => regions.push(&graph.regions[region]),
                Recipe::Filter(operation) => _ = append(texels, &graph.encode_operation(surface, operation)),
                &Recipe::Import { view, origin } => {
                    let flags = [
                        (view.is_linear, LIGHT_FIRST),
                        (inputs.linear, LIGHT_OUTPUT),
                        (view.alpha == Alpha::Straight, ALPHA_STRAIGHT),
                        (view.alpha == Alpha::Ignored, ALPHA_IGNORED),
                    ];
                    let constants = ImportConstants {
                        origin,
                        address: surface.address,
                        flags: flags.iter().map(|&(is_set, flag)| u32::from(is_set) * flag).sum(),
                    };
                    self.filters.push(Batch::Import {
                        view: view.handle,
                        set: self.imports,
                        constants,
                        tiles: surface.tiles,
                    });
                    self.imports += 1;
                }
            }
        }
        let first = &graph.surfaces[batch[0]];
        if let (_, Some(kernel)) = first.recipe.batch() {
            self.filters.push(Batch::Operations {
                kernel,
                records,
                count: batch.len() as u32,
                first_address: first.address,
                tiles,
            });
        }
        let destination = if matches!(first.recipe, Recipe::Clip(_)) { INTO_MASKS } else { INTO_SURFACES };
        if regions.is_empty() { Ok(()) } else { self.plan_regions(inputs, destination, &regions, None, texels) }
    }

    /// Plans one pass for regions that follow one another in memory, or for the rows `band` of a single region.
    ///
    /// If that pass would be too large, the regions are halved, and once only one is left, its rows are.
    fn plan_regions(
        &mut self,
        inputs: &Inputs<'_>,
        destination: u32,
        regions: &[&Region],
        band: Option<Rect>,
        texels: &mut Vec<Texel>,
    ) -> Result<()> {
        let (graph, first) = (&inputs.draws.graph, regions[0]);
        let (rows, address) = (band.unwrap_or(first.tiles), |region: &Region| graph.surfaces[region.surface].address);
        let is_smallest = regions.len() == 1 && rows.size()[1] == 1;
        if regions.iter().map(|region| band.unwrap_or(region.tiles).area()).sum::<u64>() < NO_TILE.into() {
            self.gatherer.begin(destination);
            regions.iter().for_each(|region| self.gatherer.add(inputs, &region.draws, band.unwrap_or(region.tiles)));
            let pass = self.gatherer.pass(inputs, band.unwrap_or(Rect::of_size(SPACE).coarser(TILE_SHIFT)));
            if let Some(mut pass) =
                pass.filter(|_| is_smallest || self.gatherer.bound.entries <= inputs.preferred_entries)
            {
                let record = |region: &&Region| RegionRecord {
                    first_address: address(region),
                    first_tile: pack_position(region.tiles.min),
                    columns: region.tiles.size()[0],
                    outer_context: graph.encode_context(None, region.outer, texels),
                };
                let records: Vec<_> = regions.iter().map(record).collect();
                self.atlas_tiles += self.gatherer.masks;
                let constants = &mut pass.constants;
                constants.first_address =
                    address(first).wrapping_add((rows.min[1] - first.tiles.min[1]) * rows.size()[0]);
                constants.first_mask = (self.atlas_tiles as u32).wrapping_neg();
                (constants.regions, constants.region_count) = (texels.len() as u32, records.len() as u32);
                texels.extend_from_slice(bytemuck::cast_slice(&records));
                self.push(pass, texels);
                return Ok(());
            }
        }
        if is_smallest {
            return Err(Error::limit("a row of tiles of a group", "tile entries", MAX_ENTRIES));
        }
        let middle = rows.min[1].midpoint(rows.end[1]);
        let halves = match regions.split_at(regions.len() / 2) {
            ([], _) => [Rect { end: [rows.end[0], middle], ..rows }, Rect { min: [rows.min[0], middle], ..rows }]
                .map(|band| (regions, Some(band))),
            (first, second) => [(first, None), (second, None)],
        };
        halves.into_iter().try_for_each(|(regions, band)| self.plan_regions(inputs, destination, regions, band, texels))
    }

    /// Plans one pass for the damage within these blocks of the layer. If that would be too large, they are halved.
    fn plan_blocks(&mut self, inputs: &Inputs<'_>, blocks: Rect, texels: &mut Vec<Texel>) -> Result<()> {
        let Some(blocks) = inputs.damage.blocks(blocks).reduce(Rect::union) else { return Ok(()) };
        let tiles =
            blocks.finer(BLOCK_SHIFT - TILE_SHIFT).intersection(Rect::of_size(inputs.target).coarser(TILE_SHIFT));
        if tiles.area() < u64::from(NO_TILE) {
            self.gatherer.begin(INTO_LAYER);
            self.gatherer.add(inputs, &inputs.draws.root.draws, tiles);
            let is_wanted = self.gatherer.bound.entries <= inputs.preferred_entries || blocks.area() == 1;
            if let Some(mut pass) = self.gatherer.pass(inputs, tiles).filter(|_| is_wanted) {
                self.add_block_occluders(&mut pass, inputs.damage, blocks);
                self.push(pass, texels);
                return Ok(());
            }
        }
        if blocks.area() == 1 {
            let [x, y] = blocks.finer(BLOCK_SHIFT).min;
            return Err(Error::limit(
                format!("the square of {BLOCK_SIZE} pixels at ({x}, {y})"),
                "tile entries",
                MAX_ENTRIES,
            ));
        }
        blocks.halves().into_iter().try_for_each(|half| self.plan_blocks(inputs, half, texels))
    }

    /// Appends the first occluder of each block, which says whether the pass draws it.
    fn add_block_occluders(&mut self, pass: &mut Pass, damage: &Damage, blocks: Rect) {
        (pass.first_block, pass.constants.block_columns) = (self.block_occluders.len(), blocks.size()[0]);
        for (block, &cost) in blocks.rows(damage.size[0]).flatten().zip(&self.gatherer.block_costs) {
            // Clearing the layer is all that an empty block needs.
            let is_cleared = pass.constants.writes_empty_tiles == 0 && cost == 0;
            self.block_occluders.push(if damage.is_damaged(block) && !is_cleared { 0 } else { UNDAMAGED });
        }
    }
}

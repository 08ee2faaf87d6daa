//! Orders a frame's work, and divides it into passes that fit the buffers.
//!
//! Nearly every frame is one pass: the patches of all its surfaces and of the layer are listed together, however deeply
//! its groups nest. Only the shading and the filters then go level by level.

use super::damage::Damage;
use super::draws::Draws;
use super::gather::{Gatherer, MAX_ENTRIES};
use crate::encode::grid::Rect;
use crate::encode::{Texel, append, pack_position};
use crate::error::{Error, Result};
use crate::patch::offscreen::{Graph, Recipe, Region, SPACE, Surface};
use crate::patch::recording::Task;
use crate::patch::stages::STAGES;
use crate::patch::stages::constants::*;
use crate::patch::stages::filter::{Batch, ImportConstants, MAX_GROUPS, Repertoire};
use crate::patch::stages::fine::{Shading, Target};
use crate::patch::stages::pass::Pass;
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

/// A piece of a frame's work. Each may read what those before it make.
#[derive(Clone, Copy)]
enum Part<'a> {
    Filters(Batch),
    /// Whole rows of a drawn surface.
    Rows(&'a Region, Rect),
    /// Blocks of the layer, whose outermost rows and columns have damage. Only a pass's last part can be this.
    Layer(Rect),
}

#[derive(Default)]
pub(crate) struct Planner {
    pub passes: Vec<Pass>,
    pub tasks: Vec<Task>,
    /// The occluder that each block of each pass starts with.
    pub block_occluders: Vec<u32>,
    /// How many tiles of the atlas the frame's surfaces and masks take.
    pub atlas_tiles: u64,
    gatherer: Gatherer,
}

/// The tiles of these blocks of the layer.
fn layer_tiles(inputs: &Inputs<'_>, blocks: Rect) -> Rect {
    blocks.finer(BLOCK_SHIFT - TILE_SHIFT).intersection(Rect::of_size(inputs.target).coarser(TILE_SHIFT))
}

/// Appends parts for the damage within `blocks`, each small enough for one dispatch.
fn add_layer_parts(inputs: &Inputs<'_>, blocks: Rect, parts: &mut Vec<Part<'_>>) {
    let tiles = inputs.damage.within(layer_tiles(inputs, blocks)).reduce(Rect::union);
    match tiles.map(|tiles| tiles.coarser(BLOCK_SHIFT - TILE_SHIFT)) {
        Some(blocks) if layer_tiles(inputs, blocks).area() <= MAX_GROUPS.into() => parts.push(Part::Layer(blocks)),
        Some(blocks) => blocks.halves().into_iter().for_each(|half| add_layer_parts(inputs, half, parts)),
        None => {}
    }
}

/// The parts that make the graph's surfaces, in order. This appends the records of the filters to `texels`.
fn surface_parts<'a>(graph: &'a Graph, linear: bool, texels: &mut Vec<Texel>) -> Vec<Part<'a>> {
    let (mut parts, mut imports) = (Vec::new(), 0);
    for batch in graph.order.chunk_by(|&a, &b| graph.surfaces[a].batch() == graph.surfaces[b].batch()) {
        let (records, mut groups, mut repertoire) = (texels.len() as u32, 0, Repertoire::Shadows);
        // The operations' records must follow one another, so their tables come after them all.
        let (first_table, mut tables) = (records + batch.len() as u32 * FILTER_TEXELS, Vec::new());
        for surface in batch.iter().map(|&index| &graph.surfaces[index]) {
            match &surface.recipe {
                &Recipe::Colors(region) | &Recipe::Clip(region) => {
                    parts.push(Part::Rows(&graph.regions[region], graph.regions[region].tiles));
                }
                Recipe::Filter(operation) => {
                    append(
                        texels,
                        &graph.encode_operation(surface, operation, groups, first_table + tables.len() as u32),
                    );
                    tables.extend_from_slice(operation.parameters.table());
                    repertoire = repertoire.max(operation.repertoire());
                    groups += surface.tile_count().div_ceil(FILTER_GROUP_TILES);
                }
                &Recipe::Import { view, origin } => {
                    let flags = [
                        (view.is_linear, LIGHT_FIRST),
                        (linear, LIGHT_OUTPUT),
                        (view.alpha == Alpha::Straight, ALPHA_STRAIGHT),
                        (view.alpha == Alpha::Ignored, ALPHA_IGNORED),
                    ];
                    let flags = flags.iter().map(|&(is_set, flag)| u32::from(is_set) * flag).sum();
                    let (constants, tiles) =
                        (ImportConstants { origin, address: surface.address, flags }, surface.tiles);
                    parts.push(Part::Filters(Batch::Import { view: view.handle, set: imports, constants, tiles }));
                    imports += 1;
                }
            }
        }
        texels.append(&mut tables);
        parts.extend((groups > 0).then_some(Part::Filters(Batch::Operations {
            records,
            count: batch.len() as u32,
            groups,
            repertoire,
        })));
    }
    parts
}

fn target_of(surface: &Surface) -> Target {
    if matches!(surface.recipe, Recipe::Clip(_)) { Target::Clips } else { Target::Surfaces }
}

impl Planner {
    /// Plans the passes and their tasks, and appends their tables to `texels`.
    pub fn plan(&mut self, inputs: &Inputs<'_>, texels: &mut Vec<Texel>) -> Result<()> {
        self.passes.clear();
        self.tasks.clear();
        self.block_occluders.clear();
        self.atlas_tiles = inputs.draws.graph.color_tiles;
        let mut parts = surface_parts(&inputs.draws.graph, inputs.linear, texels);
        add_layer_parts(inputs, inputs.damage.all_blocks(), &mut parts);
        self.plan_in_turn(inputs, &parts, texels)
    }

    fn plan_in_turn(&mut self, inputs: &Inputs<'_>, parts: &[Part<'_>], texels: &mut Vec<Texel>) -> Result<()> {
        let mut passes = parts.split_inclusive(|part| matches!(part, Part::Layer(_)));
        passes.try_for_each(|parts| self.plan_or_halve(inputs, parts, texels))
    }

    /// Plans one pass for the parts. If that would be too large they are halved, and once one is left, that is.
    fn plan_or_halve(&mut self, inputs: &Inputs<'_>, parts: &[Part<'_>], texels: &mut Vec<Texel>) -> Result<()> {
        let is_smallest = match *parts {
            [Part::Rows(_, rows)] => rows.size()[1] == 1,
            [Part::Layer(blocks)] => blocks.area() == 1,
            _ => false,
        };
        if self.plan_pass(inputs, parts, if is_smallest { u64::MAX } else { inputs.preferred_entries }, texels) {
            return Ok(());
        }
        let too_many = |what: String| Err(Error::limit(what, "tile entries", MAX_ENTRIES));
        match *parts {
            [Part::Rows(..)] if is_smallest => too_many("a row of tiles of a group".into()),
            [Part::Layer(blocks)] if is_smallest => {
                let [x, y] = blocks.finer(BLOCK_SHIFT).min;
                too_many(format!("the square of {BLOCK_SIZE} pixels at ({x}, {y})"))
            }
            [Part::Rows(region, rows)] => {
                let middle = rows.min[1].midpoint(rows.end[1]);
                [Rect { end: [rows.end[0], middle], ..rows }, Rect { min: [rows.min[0], middle], ..rows }]
                    .into_iter()
                    .try_for_each(|half| self.plan_or_halve(inputs, &[Part::Rows(region, half)], texels))
            }
            [Part::Layer(blocks)] => {
                let mut halves = Vec::new();
                blocks.halves().into_iter().for_each(|half| add_layer_parts(inputs, half, &mut halves));
                self.plan_in_turn(inputs, &halves, texels)
            }
            _ => {
                let (first, second) = parts.split_at(parts.len() / 2);
                self.plan_or_halve(inputs, first, texels)?;
                self.plan_or_halve(inputs, second, texels)
            }
        }
    }

    /// Adds one pass for the parts, and their tasks, unless it is too large. Returns whether it did.
    fn plan_pass(
        &mut self,
        inputs: &Inputs<'_>,
        parts: &[Part<'_>],
        most_entries: u64,
        texels: &mut Vec<Texel>,
    ) -> bool {
        let graph = &inputs.draws.graph;
        let regions =
            || parts.iter().filter_map(|part| if let &Part::Rows(it, rows) = part { Some((it, rows)) } else { None });
        let blocks = if let Some(&Part::Layer(blocks)) = parts.last() { blocks } else { Rect::default() };
        let layer = layer_tiles(inputs, blocks);
        let tiles = layer.area() + regions().map(|(_, rows)| rows.area()).sum::<u64>();
        if !Gatherer::takes_tiles(tiles) {
            return false;
        }
        self.gatherer.begin();
        let most_cost = |part: &Part<'_>| {
            let block_costs = match *part {
                Part::Filters(_) => &[],
                Part::Rows(region, rows) => {
                    let into = target_of(&graph.surfaces[region.surface]);
                    self.gatherer.add(
                        inputs,
                        &region.draws,
                        rows,
                        into,
                        into == Target::Clips && region.outer_clip.is_some(),
                    )
                }
                Part::Layer(_) => self.gatherer.add(inputs, &inputs.draws.root.draws, layer, Target::Layer, false),
            };
            block_costs.iter().copied().max().unwrap_or(0)
        };
        let most_costs: Vec<u64> = parts.iter().map(most_cost).collect();
        let Some(mut pass) = self.gatherer.pass(inputs, layer).filter(|_| self.gatherer.bound.entries <= most_entries)
        else {
            return false;
        };
        // Filters alone need no pass.
        self.tasks
            .extend((0..STAGES.len()).filter(|_| tiles > 0).map(|stage| Task::List { pass: self.passes.len(), stage }));
        self.add_tasks(inputs, parts, &most_costs, &mut pass);
        if let Some((first, rows)) = regions().next() {
            let (constants, number) = (&mut pass.constants, graph.surfaces[first.surface].number);
            let first_number = number.wrapping_add((rows.min[1] - first.tiles.min[1]) * rows.size()[0]);
            let band = if parts.len() == 1 { rows } else { Rect::of_size(SPACE).coarser(TILE_SHIFT) };
            self.atlas_tiles += self.gatherer.masks;
            constants.band = pack_position([band.min[1], band.end[1] - 1]);
            constants.index_bias = (layer.area() as u32).wrapping_sub(first_number);
            constants.first_mask = (self.atlas_tiles as u32).wrapping_neg();
            (constants.regions, constants.region_count) = (texels.len() as u32, regions().count() as u32);
            regions().for_each(|(region, _)| _ = append(texels, &graph.encode_region(region)));
        }
        if tiles > 0 {
            pass.constants.run_table = self.gatherer.write_runs(texels);
            self.add_block_occluders(&mut pass, inputs.damage, blocks);
            // A full redraw has the table too, unread, so that a partial one never needs more memory.
            pass.constants.damage_table = if inputs.damage.keeps_nothing() { 0 } else { texels.len() as u32 };
            let record = |Rect { min, end }: Rect| [min[0], min[1], end[0], end[1]];
            texels.extend(inputs.damage.tiles_by_block(blocks).map(record));
            self.passes.push(pass);
        }
        true
    }

    /// Adds the tasks that shade and filter the parts. `most_costs` has the cost of each one's dearest block.
    fn add_tasks(&mut self, inputs: &Inputs<'_>, parts: &[Part<'_>], most_costs: &[u64], pass: &mut Pass) {
        let (surfaces, number) = (&inputs.draws.graph.surfaces, self.passes.len());
        let (mut next_index, mut last_batch) = (pass.layer_tiles(), None);
        for (part, &cost) in parts.iter().zip(most_costs) {
            let rounds = inputs.costs().round_count(pass.rounds, cost);
            let (surface, end_index) = match *part {
                Part::Rows(region, rows) => (&surfaces[region.surface], next_index + rows.area() as u32),
                Part::Filters(batch) => {
                    self.tasks.push(Task::Filter(batch));
                    continue;
                }
                Part::Layer(_) => {
                    let shading = Shading { target: Target::Layer, indices: [0, pass.layer_tiles()], rounds };
                    return self.tasks.push(Task::Shade { pass: number, shading });
                }
            };
            let (target, mut is_same_batch) =
                (target_of(surface), last_batch.replace(surface.batch()) == Some(surface.batch()));
            pass.surface_tiles += if target == Target::Surfaces { end_index - next_index } else { 0 };
            // Surfaces are dispatched directly, and so no more of their tiles at once than a device allows.
            let most_tiles = if target == Target::Surfaces { MAX_GROUPS } else { u32::MAX };
            while next_index < end_index {
                match self.tasks.last_mut() {
                    Some(Task::Shade { shading: Shading { indices: [first, end], rounds: most, .. }, .. })
                        if is_same_batch && *end - *first < most_tiles =>
                    {
                        next_index = end_index.min(first.saturating_add(most_tiles));
                        (*end, *most) = (next_index, rounds.max(*most));
                    }
                    _ => {
                        let shading = Shading { target, indices: [next_index; 2], rounds };
                        self.tasks.push(Task::Shade { pass: number, shading });
                        is_same_batch = true;
                    }
                }
            }
        }
    }

    /// Appends the first occluder of each block, which says whether the pass draws it. The layer was gathered last.
    fn add_block_occluders(&mut self, pass: &mut Pass, damage: &Damage, blocks: Rect) {
        (pass.first_block, pass.constants.block_columns) = (self.block_occluders.len(), blocks.size()[0]);
        let costs = &self.gatherer.block_costs[self.gatherer.block_costs.len() - blocks.area() as usize..];
        for (tiles, &cost) in damage.tiles_by_block(blocks).zip(costs) {
            // Clearing the layer is all that an empty block needs.
            let is_cleared = damage.keeps_nothing() && cost == 0;
            self.block_occluders.push(if tiles.is_empty() || is_cleared { UNDAMAGED } else { 0 });
        }
    }
}

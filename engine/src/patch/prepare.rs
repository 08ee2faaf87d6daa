//! The CPU's part of a frame: find the damage, plan the passes, and fit them in memory.

use super::offscreen::{self, Kept};
use super::plan::collect;
use super::plan::damage::Damage;
use super::plan::draws::Draws;
use super::plan::passes::{Inputs, Planner};
use super::recording::{self, PatchRecording, Task};
use super::stages::buffers::{ROLES, Role};
use super::stages::constants::{BLOCK_SIZE, PATCH_TEXELS, TILE_SHIFT};
use super::stages::debug_view::DebugView;
use super::stages::kernels::{Kernel, Kernels};
use super::stages::tuning::Tuning;
use crate::backend::atlas::TILE_BYTES;
use crate::backend::memory::Pool;
use crate::backend::{
    Backend, Context, Cover, FrameStats, Geometry, GeometryBuffer, KernelSet, Needs, Outcome, Request, Resident, Room,
    Setup, WarmUp,
};
use crate::encode::grid::Rect;
use crate::error::{Error, Result};
use crate::scene::{Scene, ShapeData};
use crate::vulkan::Commands;
use foldhash::HashMap;
use std::sync::Arc;

/// The sizes of pass to try, in entries, until one fits the budget. The first keeps the entries to 32 MiB.
const PASS_SIZES: [u64; 4] = [1 << 21, 1 << 19, 1 << 17, 1 << 15];

/// Kept surfaces take at most as much memory as this many layers, and at most this share of the budget.
const KEPT_LAYERS: u64 = 2;
const KEPT_SHARE: u64 = 4;

/// The buffers that the method owns. The first role, the geometry, is the driver's.
const OWN_ROLES: [Role; ROLES.len() - 1] = *ROLES.last_chunk().unwrap();
const _: () = assert!(Role::Geometry as usize == 0);

/// A size in bytes for each of `OWN_ROLES`.
type Sizes = [u64; OWN_ROLES.len()];

impl Resident for ShapeData {
    fn id(&self) -> u64 {
        self.id
    }

    fn units(&self) -> u64 {
        self.patches.records.len() as u64 * u64::from(PATCH_TEXELS)
    }
}

impl Geometry for ShapeData {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.patches.records)
    }
}

pub(crate) struct Patches {
    pub kernels: Arc<Kernels>,
    warm_up: WarmUp<Kernels>,
    pool: Pool<{ OWN_ROLES.len() }>,
    /// The size and the damage of each layer.
    layers: HashMap<u32, ([u32; 2], Damage)>,
    /// These two hold the frame that is being prepared. They are kept so that their capacity is.
    pub draws: Draws,
    planner: Planner,
    /// Whether `draws` has been turned into surfaces, so that another plan must collect the scene again.
    is_lowered: bool,
    kept: Kept,
}

/// How a planned frame fits in memory.
struct Fit {
    shared: Needs,
    /// The least that the method's buffers could hold, and the sizes that they will have.
    least: Sizes,
    sizes: Sizes,
    /// The memory of the whole node.
    total_bytes: u64,
}

impl Patches {
    pub fn new(setup: &Setup) -> Result<Self> {
        let kernels = Kernels::new(&setup.gpu, Tuning::new(setup.profile), setup.library.clone(), setup.linear)?;
        let kernels = Arc::new(kernels);
        if !setup.lazy_pipelines {
            kernels.create_all(Kernel::all(), &setup.job_pool)?;
        }
        Ok(Self {
            warm_up: WarmUp::new(&kernels),
            kernels,
            pool: Pool::new(OWN_ROLES.map(|role| (role.name(), role.kind()))),
            layers: HashMap::default(),
            draws: Draws::default(),
            planner: Planner::default(),
            is_lowered: false,
            kept: Kept::default(),
        })
    }

    /// Builds the offscreen graph for the damage.
    fn lower(&mut self, scene: &Scene, request: &Request, setup: &Setup) -> Result<()> {
        if std::mem::replace(&mut self.is_lowered, true) {
            self.draws.clear();
            collect::collect(scene, request.visible_size, &mut self.draws)?;
        }
        let layer_tiles = self.layers.values().map(|(size, _)| Rect::of_size(*size).coarser(TILE_SHIFT).area());
        let most_tiles = (KEPT_LAYERS * layer_tiles.sum::<u64>()).min(setup.memory_budget / KEPT_SHARE / TILE_BYTES);
        self.kept.begin(request, most_tiles);
        let (damage, kept) = (&self.layers[&request.layer].1, (!request.full_redraw).then_some(&mut self.kept));
        offscreen::build(scene, &mut self.draws, damage, kept, request.size, setup.linear);
        self.draws.graph.schedule(&self.draws.root.draws, self.kept.tiles());
        Ok(())
    }

    /// Plans the frame, and makes room for it. If that loses surfaces which it meant to reuse, it is planned again.
    fn fit(&mut self, scene: &Scene, context: &mut Context<'_, ShapeData>) -> Result<(Fit, Room)> {
        loop {
            self.lower(scene, &context.request, context.setup)?;
            let fit = self.plan(scene, context)?;
            let room = context.make_room(fit.shared, fit.total_bytes)?;
            if context.is_tight() {
                self.kept.pause();
            }
            if self.kept.enter_atlas(context.atlas_generation(&room)) || self.draws.graph.reused == 0 {
                return Ok((fit, room));
            }
        }
    }

    /// Encodes the draws, and plans the largest passes that fit the budget.
    fn plan(&mut self, scene: &Scene, context: &mut Context<'_, ShapeData>) -> Result<Fit> {
        let Self { kernels, pool, layers, draws, planner, .. } = self;
        let (&Setup { ref gpu, linear, memory_budget: budget, .. }, request) = (context.setup, context.request);
        let (tuning, limits, (target, damage)) = (&kernels.tuning, &gpu.capabilities.limits, &layers[&request.layer]);
        let needs = |transient_tiles: u64, passes: usize, stages: usize| Needs {
            has_layer: true,
            transient_tiles,
            counter_bytes: recording::counter_bytes(passes),
            stages,
        };
        for (image, address) in &mut draws.graph.images {
            *address = context.place_image(image);
        }
        // This refuses a graph that is far too large for the atlas before any time goes into planning it.
        context.fixed_bytes(&needs(draws.graph.color_tiles, 0, 0))?;
        let mut texels = std::mem::take(context.texels);
        let encoded = draws.encode(scene, linear, &mut texels, |shape| context.place(&shape.data));
        *context.texels = texels;
        encoded?;

        let (draw_texels, most) = (context.texels.len(), OWN_ROLES.map(|role| role.max_bytes(limits, tuning)));
        let mut needed = u64::MAX;
        for preferred_entries in PASS_SIZES {
            context.texels.truncate(draw_texels);
            let inputs = Inputs { scene, draws, damage, target: *target, linear, tuning, limits, preferred_entries };
            planner.plan(&inputs, context.texels)?;
            let least = OWN_ROLES.map(|role| match role {
                Role::Scene => size_of_val(&context.texels[..]) as u64,
                Role::Clips => draws.graph.clip_tiles * 4,
                _ => planner.passes.iter().map(|pass| role.scratch_bytes(pass, tuning)).max().unwrap_or(0),
            });
            let shared = needs(planner.atlas_tiles, planner.passes.len(), planner.tasks.len());
            let fixed = context.fixed_bytes(&shared)?;
            let sizes = pool.choose_sizes(&least, &most, budget.saturating_sub(fixed))?;
            let total_bytes = fixed + sizes.iter().sum::<u64>();
            if total_bytes <= budget {
                return Ok(Fit { shared, least, sizes, total_bytes });
            }
            needed = needed.min(total_bytes);
        }
        Err(Error::OverBudget { needed, budget })
    }

    fn stats(&self, damage: &Damage, size: [u32; 2]) -> FrameStats {
        let passes = || self.planner.passes.iter().map(|pass| pass.constants);
        let pixels = |tiles: Rect| tiles.finer(TILE_SHIFT).intersection(Rect::of_size(size)).area();
        FrameStats {
            draws: self.draws.count() as u64,
            patches: passes().map(|pass| u64::from(pass.instance_count)).sum(),
            passes: self.planner.passes.len() as u32,
            reused_surfaces: self.draws.graph.reused,
            redrawn_pixels: damage.tiles_by_block(damage.all_blocks()).map(pixels).sum(),
            entry_bound: passes().map(|pass| u64::from(pass.entry_capacity)).sum(),
            ..FrameStats::default()
        }
    }
}

impl Backend for Patches {
    type Shape = ShapeData;
    type Wishes = DebugView;
    type Recording = PatchRecording;

    fn geometry_buffer(&self, setup: &Setup) -> GeometryBuffer {
        let most_bytes = Role::Geometry.max_bytes(&setup.gpu.capabilities.limits, &self.kernels.tuning);
        GeometryBuffer { name: Role::Geometry.name(), kind: Role::Geometry.kind(), most_bytes }
    }

    fn warm_up(&mut self, commands: &Commands<'_>, setup: &Setup) -> Result<f32> {
        self.warm_up.step(commands, setup)
    }

    fn new_recording(&self) -> Result<PatchRecording> {
        PatchRecording::new(&self.kernels)
    }

    /// Places the draws, and finds the damage.
    fn collect(&mut self, scene: &Scene, debug_view: DebugView, request: &Request, _: &Setup) -> Result<()> {
        self.is_lowered = false;
        self.draws.clear();
        collect::collect(scene, request.visible_size, &mut self.draws)?;
        let fresh = || (request.size, Damage::new(request.size, request.serial));
        let layer = self.layers.entry(request.layer).or_insert_with(fresh);
        if layer.0 != request.size {
            *layer = fresh();
        }
        let damage = &mut layer.1;
        damage.update(request.serial, request.full_redraw, debug_view as u64, &self.draws.root);
        Ok(())
    }

    fn prepare(
        &mut self,
        scene: &Scene,
        debug_view: DebugView,
        recording: &mut PatchRecording,
        context: &mut Context<'_, ShapeData>,
    ) -> Result<Outcome> {
        // After these errors the driver starts a new atlas, and tries once more.
        let (fit, room) = self.fit(scene, context).inspect_err(|error| {
            if matches!(error, Error::OverBudget { .. } | Error::Limit { .. }) {
                self.kept.evict();
            }
        })?;
        self.pool.age(&fit.least);
        let (layer, _) = context.layer_image()?;
        let (Planner { passes, tasks, .. }, (size, damage)) = (&self.planner, &self.layers[&context.request.layer]);
        let keeps_image = !damage.keeps_nothing();
        if !passes.is_empty() {
            let kernels = tasks.iter().flat_map(|task| task.kernels(passes));
            let debug_kernel = (debug_view != DebugView::Off).then_some(Kernel::DebugView);
            self.kernels.create_all(kernels.chain(debug_kernel), &context.setup.job_pool)?;
            let (geometry, own) = (context.geometry(&room)?, self.pool.resize(&context.setup.gpu, &fit.sizes)?);
            let buffers =
                ROLES.map(|role| (role as usize).checked_sub(1).map_or(&geometry, |index| &own[index]).clone());
            let uses_atlas = self.planner.atlas_tiles > 0 || !self.draws.graph.images.is_empty();
            let atlas = uses_atlas.then(|| context.atlas(&room)).transpose()?;
            context.upload(&room, buffers[Role::Scene as usize].clone(), tasks.iter().map(Task::name))?;
            recording.passes.extend_from_slice(passes);
            recording.block_occluders.extend_from_slice(&self.planner.block_occluders);
            recording.tasks.extend_from_slice(tasks);
            (recording.debug_view, recording.cleared) = (debug_view, (!keeps_image).then(|| layer.clone()));
            recording.bind(buffers, &layer, atlas.as_deref())?;
        }
        self.kept.finish();
        let cover = Cover::of_blocks(*size, BLOCK_SIZE, damage.used_blocks());
        Ok(Outcome { stats: self.stats(damage, *size), keeps_image, cover })
    }

    fn forget_scene(&mut self) {
        self.draws.copies.clear();
        self.draws.graph.images.clear();
    }

    fn confirm(&mut self, layer: u32, serial: u64) {
        self.layers.entry(layer).and_modify(|(_, damage)| damage.confirm(serial));
        self.kept.confirm(serial);
    }

    fn remove_layer(&mut self, layer: u32) {
        self.layers.remove(&layer);
    }

    fn bytes(&self) -> u64 {
        self.pool.bytes()
    }
}

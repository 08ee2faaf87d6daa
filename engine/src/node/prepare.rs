//! The CPU's part of a frame: find the damage, plan the passes, fit them in memory, and fill a slot.

use super::composite::CompositeConstants;
use super::{Frame, FrameInfo, FrameStats, Layer, Shared, VectorNode};
use crate::backend::atlas::TILE_BYTES;
use crate::backend::slot::{Contents, Slot};
use crate::encode::grid::Rect;
use crate::encode::placement::Texel;
use crate::error::{Error, Result};
use crate::patch::offscreen;
use crate::patch::plan::collect;
use crate::patch::plan::damage::Damage;
use crate::patch::plan::draws::Draws;
use crate::patch::plan::passes::{Inputs, Planner};
use crate::patch::stages::buffers::{ROLES, Role};
use crate::patch::stages::constants::BLOCK_SHIFT;
use crate::patch::stages::debug_view::DebugView;
use crate::patch::stages::filter::Batch;
use crate::patch::stages::kernels::Kernel;
use crate::scene::Scene;
use crate::vulkan::Image;
use std::sync::Arc;

/// The sizes of pass to try, in entries, until one fits the budget. The first keeps the entry buffers to 48 MiB.
const PASS_SIZES: [u64; 4] = [1 << 21, 1 << 19, 1 << 17, 1 << 15];
/// Tile records hold pixel coordinates in 16 bits, and margins for rounding assume no more than this.
const MAX_TARGET_SIZE: u32 = 32_768;

/// A size in bytes for each `Role`.
type Sizes = [u64; ROLES.len()];

/// Working memory that is kept from frame to frame.
#[derive(Default)]
pub(super) struct Scratch {
    pub draws: Draws,
    planner: Planner,
    /// The contents of the scene buffer.
    pub texels: Vec<Texel>,
}

/// How a planned frame fits in memory.
struct Fit {
    needs: Sizes,
    sizes: Sizes,
    /// What the atlas needs, and what the budget leaves it.
    atlas_bytes: [u64; 2],
    /// Whether the budget leaves no room for spare upload buffers.
    is_tight: bool,
}

impl VectorNode {
    /// Prepares a frame that brings a layer up to date with `scene`. This records nothing, and keeps no borrow.
    ///
    /// Only the parts of the layer that differ from its last frame are drawn, and only new shapes are uploaded. A frame
    /// that is dropped, or recorded and never submitted, loses nothing: the next one does its work too.
    ///
    /// # Errors
    ///
    /// If a draw has a number that is not finite, something is over a limit or the memory budget, or Vulkan fails. The
    /// node can be used again after any of them but [`Error::DeviceLost`].
    ///
    /// The tree method has limits that only the GPU can check. The first call after such a frame completes reports it.
    pub fn prepare(&mut self, scene: &Scene, info: FrameInfo) -> Result<Frame> {
        let most = self.shared.gpu.capabilities.limits.max_image_dimension2_d.min(MAX_TARGET_SIZE);
        if info.size.iter().any(|&side| side > most) {
            let subject = format!("a layer of {} x {} pixels", info.size[0], info.size[1]);
            return Err(Error::limit(subject, "target size", most.into()));
        }
        if info.completed >= info.number {
            return Err(Error::Invalid(format!(
                "frame {} is prepared with frame {} completed",
                info.number, info.completed
            )));
        }
        self.retire(info.completed);
        if let Some(error) = self.late_error.take() {
            return Err(error);
        }
        info.check(&self.options.method)?;
        self.serial += 1;
        if self.backend.is_some() {
            return self.prepare_job(
                scene,
                FrameInfo { size: info.size.map(|side| side.max(1)), ..info },
                info.size.contains(&0),
            );
        }
        self.scratch.draws.clear();
        let frame = collect::collect(scene, info.size, &mut self.scratch.draws).and_then(|()| {
            let info = FrameInfo { size: info.size.map(|side| side.max(1)), ..info };
            self.find_damage(scene, info);
            self.build_frame(scene, info)
        });
        // These hold shapes and images that the host may be about to drop.
        self.scratch.draws.copies.clear();
        self.scratch.draws.graph.images.clear();
        self.residency.uploads.clear();
        self.atlas.images.uploads.clear();
        frame
    }

    /// Keeps what touches the damage, and builds the offscreen graph for it.
    fn find_damage(&mut self, scene: &Scene, info: FrameInfo) {
        if self.layers.get(&info.layer).is_none_or(|layer| layer.size != info.size) {
            let damage = Damage::new(info.size, self.serial);
            self.layers.insert(info.layer, Layer { image: None, size: info.size, damage, gpu_stats: None });
        }
        let Some(Layer { damage, .. }) = self.layers.get_mut(&info.layer) else { return };
        damage.update(self.serial, info.full_redraw, info.debug_view as u64, &self.scratch.draws.root);
        offscreen::build(scene, &mut self.scratch.draws, damage, info.size, self.options.linear_light);
    }

    fn build_frame(&mut self, scene: &Scene, info: FrameInfo) -> Result<Frame> {
        if self.residency.sweep(self.serial, info.completed) {
            self.forget_geometry();
        }
        if self.atlas.images.sweep(self.serial, info.completed) {
            self.forget_images();
        }
        let fit = self.plan(scene, info).or_else(|error| match error {
            // Shapes and images that this frame does not draw may be what is in the way.
            Error::OverBudget { .. } | Error::Limit { .. } => {
                self.forget_geometry();
                self.forget_images();
                self.plan(scene, info)
            }
            _ => Err(error),
        })?;
        self.pool.age(&fit.needs);
        self.atlas.age(fit.atlas_bytes[0], fit.atlas_bytes[1]);
        if info.debug_view != DebugView::Off {
            self.shared.kernels.create(Kernel::DebugView)?;
        }

        let (shared, mut shared_slot) = (self.shared.clone(), self.take_slot(info)?);
        if fit.is_tight {
            self.idle.clear();
        }
        let slot = Arc::get_mut(&mut shared_slot).expect("no frame refers to an idle slot");
        let layer = self.layers.get_mut(&info.layer).expect("finding the damage makes the layer");
        let image = layer.attach(&shared.gpu, slot)?;
        if !self.scratch.planner.passes.is_empty() {
            self.fill_slot(slot, &fit, &image)?;
        }
        self.in_flight.push(shared_slot.clone());

        let damage = &self.layers[&info.layer].damage;
        let composite = CompositeConstants::new(info.size, damage.used_blocks());
        Ok(Frame {
            shared,
            slot: shared_slot,
            clears: damage.keeps_nothing(),
            composite,
            debug_view: info.debug_view,
            stats: self.stats(damage, info.size),
        })
    }

    fn forget_geometry(&mut self) {
        self.residency.clear();
        self.pool.discard(Role::Geometry as usize);
    }

    pub(super) fn forget_images(&mut self) {
        self.atlas.images.clear();
        self.atlas.discard();
    }

    /// Encodes the draws, and plans the largest passes that fit the budget.
    fn plan(&mut self, scene: &Scene, info: FrameInfo) -> Result<Fit> {
        let Scratch { draws, planner, texels } = &mut self.scratch;
        let (gpu, tuning, budget) = (&self.shared.gpu, &self.shared.kernels.tuning, self.options.memory_budget);
        let (damage, limits, linear) =
            (&self.layers[&info.layer].damage, &gpu.capabilities.limits, self.options.linear_light);
        for (image, address) in &mut draws.graph.images {
            *address = self.atlas.images.place(&image.data, self.serial, info.number) as u32;
        }
        // This refuses a graph that is far too large before it is planned.
        self.atlas.needed_bytes(gpu, draws.graph.color_tiles)?;
        draws.encode(scene, linear, texels, |shape| self.residency.place(&shape.data, self.serial, info.number))?;
        let (draw_texels, geometry) = (texels.len(), self.residency.end() * 16);
        let layers: u64 = self.layers.values().map(|layer| Image::bytes(layer.size)).sum();
        let (most, mut least) = (ROLES.map(|role| role.max_bytes(limits, tuning)), u64::MAX);
        for preferred_entries in PASS_SIZES {
            texels.truncate(draw_texels);
            planner.plan(
                &Inputs { scene, draws, damage, target: info.size, linear, tuning, limits, preferred_entries },
                texels,
            )?;
            let needs = ROLES.map(|role| match role {
                Role::Geometry => geometry,
                Role::Scene => size_of_val(&texels[..]) as u64,
                Role::Clips => draws.graph.clip_tiles * 4,
                _ => planner.passes.iter().map(|pass| role.scratch_bytes(pass, tuning)).max().unwrap_or(0),
            });
            // A new geometry buffer or atlas is filled from scratch, so the upload is allowed for that.
            let upload = Slot::bytes_for(texels, geometry + self.atlas.images.end() * TILE_BYTES, planner.passes.len());
            let atlas = self.atlas.needed_bytes(gpu, planner.atlas_tiles)?;
            let sizes = self.pool.choose_sizes(&needs, &most, budget.saturating_sub(layers + atlas + upload))?;
            let total = layers + atlas + upload + sizes.iter().sum::<u64>();
            if total <= budget {
                let spare: u64 = self.idle.iter().map(|slot| slot.bytes()).sum();
                let is_tight = total + atlas.max(self.atlas.bytes()) + upload + spare > budget;
                return Ok(Fit {
                    needs,
                    sizes,
                    atlas_bytes: [atlas, if is_tight { atlas } else { u64::MAX }],
                    is_tight,
                });
            }
            least = least.min(total);
        }
        Err(Error::OverBudget { needed: least, budget })
    }

    fn fill_slot(&mut self, slot: &mut Slot, fit: &Fit, image: &Image) -> Result<()> {
        let (Scratch { draws, planner, texels }, Shared { gpu, kernels, .. }) = (&self.scratch, &*self.shared);
        let mut used = planner.passes.iter().flat_map(Kernel::used_by).chain(planner.filters.iter().map(Batch::kernel));
        used.try_for_each(|kernel| kernels.create(kernel))?;
        if !self.pool.has(Role::Geometry as usize, &fit.sizes) {
            self.residency.restart(self.serial);
        }
        let buffers = self.pool.resize(gpu, &fit.sizes)?;
        if planner.atlas_tiles > 0 || !draws.graph.images.is_empty() {
            self.atlas.attach(gpu, slot, planner.atlas_tiles, fit.atlas_bytes[1])?;
        }
        let contents =
            Contents { scene: texels, shapes: &self.residency, images: &self.atlas.images, linear: kernels.linear };
        slot.passes.extend_from_slice(&planner.passes);
        slot.filters.extend_from_slice(&planner.filters);
        slot.fill(gpu, &contents, fit.is_tight)?;
        if self.options.timing && gpu.capabilities.timestamp_bits > 0 {
            slot.prepare_timestamps(gpu)?;
        }
        slot.bind(kernels, buffers, image)
    }

    fn stats(&self, damage: &Damage, size: [u32; 2]) -> FrameStats {
        let (Scratch { draws, planner, .. }, target) = (&self.scratch, Rect { min: [0; 2], end: size });
        let passes = || planner.passes.iter().map(|pass| pass.constants);
        FrameStats {
            draws: draws.count() as u64,
            patches: passes().map(|pass| u64::from(pass.instance_count)).sum(),
            passes: planner.passes.len() as u32,
            redrawn_pixels: damage
                .blocks(damage.all_blocks())
                .map(|block| block.finer(BLOCK_SHIFT).intersection(target).area())
                .sum(),
            uploaded_geometry_bytes: self.residency.uploaded_units() * 16,
            uploaded_image_bytes: self.atlas.images.uploaded_units() * TILE_BYTES,
            entry_bound: passes().map(|pass| u64::from(pass.entry_capacity)).sum(),
            ..self.memory_stats()
        }
    }
}

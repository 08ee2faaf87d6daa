//! How the methods other than patches fit in the node, which keeps their frames, layers, uploads and images.

mod cache;
mod context;

pub(crate) use context::{Context, Store};
#[cfg_attr(not(any(feature = "tree", feature = "stencil")), allow(unused_imports, reason = "no method uses them"))]
pub(crate) use {cache::Cache, context::Records};

use super::planning::damage::Damage;
use super::slot::Slot;
use super::{CompositeTarget, Compositor, Frame, FrameInfo, FrameStats, GpuStats, Layer, VectorNode};
use crate::error::{Error, Result};
use crate::raster::composite::CompositeConstants;
use crate::raster::debug_view::DebugView;
use crate::scene::Scene;
use crate::vulkan::{Commands, Image, Layout, Pipeline};
use ash::vk;
use std::ffi::CStr;
use std::sync::Arc;

/// Where a job's own counters start in its slot's readback buffer.
pub(crate) const JOB_COUNTERS: u64 = 16;

pub(crate) trait Backend: std::any::Any + Send + Sync {
    /// That of each slot's `stage_set`.
    fn layout(&self) -> &Layout;

    /// Plans a frame, gives its slot a job, and returns its counts.
    fn prepare(&mut self, scene: &Scene, context: &mut Context<'_>) -> Result<FrameStats>;

    /// Notes that the frame `serial` has run.
    fn confirm(&mut self, _layer: u32, _serial: u64) {}

    fn remove_layer(&mut self, layer: u32);

    /// The GPU memory that it holds.
    fn bytes(&self) -> u64;

    /// If it draws in the host's pass and has no layer, the pipelines for that.
    ///
    /// # Safety
    ///
    /// As for `VectorNode::compositor`.
    unsafe fn pipelines(&self, _target: &CompositeTarget, _encoding: u32) -> Option<Result<Vec<Pipeline>>> {
        None
    }
}

/// What a frame does after its uploads. It keeps the buffers that it uses.
pub(crate) trait Job: Send + Sync {
    fn stages(&self) -> &'static [&'static CStr] {
        &[]
    }

    fn record(&self, _stage: usize, _commands: &Commands<'_>, _slot: &Slot) {}

    fn report(&self, _counters: &[u8], _stats: &mut GpuStats) -> Result<()> {
        Ok(())
    }

    /// Draws in the host's pass, if the frame has no layer.
    fn draw(&self, _commands: &Commands<'_>, _slot: &Slot, _compositor: &Compositor, _area: vk::Rect2D) {}
}

impl VectorNode {
    pub(super) fn prepare_job(&mut self, scene: &Scene, info: FrameInfo, is_empty: bool) -> Result<Frame> {
        let scene = if is_empty { &Scene::new() } else { scene };
        if self.layers.get(&info.layer).is_none_or(|layer| layer.size != info.size) {
            let damage = Damage::new([0; 2], self.serial);
            self.layers.insert(info.layer, Layer { image: None, size: info.size, damage, gpu_stats: None });
        }
        self.store.sweep(self.serial, info.completed);
        if self.atlas.images.sweep(self.serial, info.completed) {
            self.forget_images();
        }
        let (slot, stats) = self.fill_job(scene, info).or_else(|error| match error {
            // Shapes and images that this frame does not draw may be what is in the way.
            Error::OverBudget { .. } | Error::Limit { .. } => {
                self.store = Store::default();
                self.forget_images();
                self.fill_job(scene, info)
            }
            _ => Err(error),
        })?;
        self.in_flight.push(slot.clone());
        let FrameStats { buffer_bytes, image_bytes, .. } = self.memory_stats();
        Ok(Frame {
            shared: self.shared.clone(),
            slot,
            clears: true,
            composite: CompositeConstants::whole(info.size),
            debug_view: DebugView::Off,
            stats: FrameStats { buffer_bytes, image_bytes, ..stats },
        })
    }

    fn fill_job(&mut self, scene: &Scene, info: FrameInfo) -> Result<(Arc<Slot>, FrameStats)> {
        let mut shared_slot = self.take_slot(info)?;
        let others = self.layers.iter().filter(|(index, _)| **index != info.layer).flat_map(|(_, layer)| &layer.image);
        let other_layer_bytes = others.map(|image| Image::bytes(image.size)).sum();
        let (Some(backend), Some(layer), Some(slot)) =
            (&mut self.backend, self.layers.get_mut(&info.layer), Arc::get_mut(&mut shared_slot))
        else {
            unreachable!("the node has a backend and the layer, and no frame refers to an idle slot")
        };
        self.scratch.texels.clear();
        let mut context = Context {
            gpu: &self.shared.gpu,
            options: &self.options,
            info,
            slot,
            texels: &mut self.scratch.texels,
            store: &mut self.store,
            atlas: &mut self.atlas,
            layer,
            other_layer_bytes,
            idle_bytes: self.idle.iter().map(|slot| slot.bytes()).sum(),
            is_tight: false,
            identity: 0,
        };
        let stats = backend.prepare(scene, &mut context).and_then(|stats| context.finish(stats));
        if context.is_tight {
            self.idle.clear();
        }
        // These hold shapes and images that the host may be about to drop.
        self.store.end_frame();
        self.atlas.images.uploads.clear();
        stats.map(|stats| (shared_slot, stats))
    }
}

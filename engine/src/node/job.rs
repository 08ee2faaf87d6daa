//! Prepares a frame of a method other than patches.

use super::composite::CompositeConstants;
use super::{Frame, FrameInfo, FrameStats, Layer, VectorNode};
use crate::backend::slot::Slot;
use crate::backend::{Context, Store};
use crate::error::{Error, Result};
use crate::patch::plan::damage::Damage;
use crate::patch::stages::debug_view::DebugView;
use crate::scene::Scene;
use crate::vulkan::Image;
use std::sync::Arc;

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

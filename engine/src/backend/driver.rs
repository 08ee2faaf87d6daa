//! The life of a frame, whatever its method: it is prepared, it is in flight, and then what it held is recycled.

use super::atlas::{Atlas, TILE_BYTES};
use super::context::{Context, Layer};
use super::method::{Backend, Outcome, Recording};
use super::prepared::Prepared;
use super::setup::{Request, Setup};
use super::slot::Slot;
use super::stats::GpuStats;
use super::store::{Store, TEXEL_BYTES};
use crate::encode::Texel;
use crate::encode::paints::PaintEncoder;
use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::vulkan::{Image, Layout};
use foldhash::HashMap;
use std::sync::Arc;

/// A slot that no frame has needed for this many frames is freed.
const IDLE_SLOT_FRAMES: u64 = 64;

/// The driver and the host's `Frame` share this until the host drops the frame.
type SharedFrame<B> = Arc<Prepared<<B as Backend>::Recording>>;

/// A method, with everything that it has in common with the others.
pub(crate) struct Driver<B: Backend> {
    pub backend: B,
    setup: Arc<Setup>,
    /// The layout of each slot's `composite_set`.
    composite_layout: Arc<Layout>,
    layers: HashMap<u32, Layer>,
    store: Store<B::Shape>,
    atlas: Atlas,
    in_flight: Vec<SharedFrame<B>>,
    /// The most recently used is last. The host has no `Frame` of any of these.
    idle: Vec<SharedFrame<B>>,
    /// That of the newest request.
    serial: u64,
    /// These two are working memory, kept so that their capacity is.
    texels: Vec<Texel>,
    paints: PaintEncoder,
}

impl<B: Backend> Driver<B> {
    pub fn new(backend: B, setup: &Arc<Setup>, composite_layout: &Arc<Layout>) -> Self {
        Self {
            store: Store::new(backend.geometry_buffer(setup)),
            backend,
            setup: setup.clone(),
            composite_layout: composite_layout.clone(),
            layers: HashMap::default(),
            atlas: Atlas::default(),
            in_flight: Vec::new(),
            idle: Vec::new(),
            serial: 0,
            texels: Vec::new(),
            paints: PaintEncoder::default(),
        }
    }

    /// Prepares a frame, and keeps it until it is retired. The driver can be used again after an error.
    pub fn prepare(
        &mut self,
        scene: &Scene,
        wishes: B::Wishes,
        request: Request,
    ) -> Result<(Arc<Prepared<dyn Recording>>, Outcome)> {
        self.serial = request.serial;
        let collected = self.backend.collect(scene, wishes, &request, &self.setup);
        let result = collected.and_then(|()| self.fit(scene, wishes, request));
        self.backend.forget_scene();
        let (frame, mut outcome) = result?;
        self.in_flight.push(frame.clone());
        let slots: u64 = self.in_flight.iter().chain(&self.idle).map(|frame| frame.slot.bytes()).sum();
        outcome.stats.buffer_bytes = self.backend.bytes() + self.store.bytes() + self.atlas.bytes() + slots;
        outcome.stats.image_bytes = image_bytes(self.layers.values());
        Ok((frame, outcome))
    }

    /// Frees the places of shapes and images that are no longer drawn, and plans the frame in what memory there is.
    fn fit(&mut self, scene: &Scene, wishes: B::Wishes, request: Request) -> Result<(SharedFrame<B>, Outcome)> {
        if self.layers.get(&request.layer).is_none_or(|layer| layer.size != request.size) {
            self.layers.insert(request.layer, Layer { image: None, size: request.size, gpu_stats: None });
        }
        if self.store.shapes.sweep(request.serial, request.completed) {
            self.store.forget();
        }
        if self.atlas.images.sweep(request.serial, request.completed) {
            self.atlas.forget();
        }
        self.plan(scene, wishes, request).or_else(|error| match error {
            // Shapes and images that this frame does not draw may be what is in the way.
            Error::OverBudget { .. } | Error::Limit { .. } => {
                self.store.forget();
                self.atlas.forget();
                self.plan(scene, wishes, request)
            }
            _ => Err(error),
        })
    }

    /// Makes one attempt at a frame, in an idle slot or a new one.
    fn plan(&mut self, scene: &Scene, wishes: B::Wishes, request: Request) -> Result<(SharedFrame<B>, Outcome)> {
        let mut frame = match self.idle.pop() {
            Some(frame) => frame,
            None => Arc::new(Prepared {
                slot: Slot::new(&self.composite_layout)?,
                recording: self.backend.new_recording()?,
            }),
        };
        let Prepared { slot, recording } = Arc::get_mut(&mut frame).expect("no frame refers to an idle slot");
        (slot.serial, slot.number, slot.layer) = (request.serial, request.number, request.layer);
        self.texels.clear();
        self.paints.clear();
        let others = self.layers.iter().filter(|(index, _)| **index != request.layer).map(|(_, layer)| layer);
        let mut context = Context {
            setup: &self.setup,
            request,
            texels: &mut self.texels,
            paints: &mut self.paints,
            slot,
            store: &mut self.store,
            atlas: &mut self.atlas,
            other_layer_bytes: image_bytes(others),
            layer: self.layers.get_mut(&request.layer).expect("fitting a frame makes its layer"),
            idle_bytes: self.idle.iter().map(|frame| frame.slot.bytes()).sum(),
            is_tight: false,
            placed: 0,
        };
        let outcome = self.backend.prepare(scene, wishes, recording, &mut context);
        if context.is_tight {
            self.idle.clear();
        }
        let uploaded =
            [self.store.shapes.uploaded_units() * TEXEL_BYTES, self.atlas.images.uploaded_units() * TILE_BYTES];
        // These hold shapes and images that the host may be about to drop.
        self.store.shapes.uploads.clear();
        self.atlas.images.uploads.clear();
        match outcome {
            Ok(mut outcome) => {
                slot.keeps_image = outcome.keeps_image;
                [outcome.stats.uploaded_geometry_bytes, outcome.stats.uploaded_image_bytes] = uploaded;
                Ok((frame, outcome))
            }
            Err(error) => {
                slot.release();
                recording.release();
                self.idle.push(frame);
                Err(error)
            }
        }
    }

    /// Recycles the frames up to the number `completed` that the host has dropped. Returns the first error that the
    /// GPU found in any of them.
    pub fn retire(&mut self, completed: u64) -> Option<Error> {
        let mut first_error = None;
        let is_done = |frame: &mut SharedFrame<B>| frame.slot.number <= completed && Arc::get_mut(frame).is_some();
        for mut frame in self.in_flight.extract_if(.., is_done) {
            let Some(Prepared { slot, recording }) = Arc::get_mut(&mut frame) else { continue };
            if let Some(counters) = slot.counters().filter(|counters| recording.has_run(counters)) {
                self.store.shapes.confirm(slot.serial, &slot.uploads.shapes);
                slot.atlas.iter().for_each(|lease| self.atlas.confirm(lease, slot.serial, &slot.uploads.images));
                self.backend.confirm(slot.layer, slot.serial);
                if let Some(layer) = self.layers.get_mut(&slot.layer) {
                    let stats = layer.gpu_stats.get_or_insert_default();
                    stats.number = slot.number;
                    slot.report_times(&mut stats.stages);
                    let error = recording.report(counters, stats).err();
                    first_error =
                        first_error.or(error.map(|error| error.within(format_args!("frame {}", slot.number))));
                }
            }
            slot.release();
            recording.release();
            self.idle.push(frame);
        }
        self.idle.retain(|frame| frame.slot.serial + IDLE_SLOT_FRAMES > self.serial);
        first_error
    }

    pub fn gpu_stats(&self, layer: u32) -> Option<&GpuStats> {
        self.layers.get(&layer)?.gpu_stats.as_ref()
    }

    pub fn remove_layer(&mut self, layer: u32) {
        self.layers.remove(&layer);
        self.backend.remove_layer(layer);
    }

    /// The recording of the frame that was prepared last.
    #[cfg(test)]
    pub fn newest(&self) -> &B::Recording {
        &self.in_flight.last().expect("a frame is in flight").recording
    }
}

fn image_bytes<'a>(layers: impl Iterator<Item = &'a Layer>) -> u64 {
    layers.flat_map(|layer| &layer.image).map(|image| Image::bytes(image.size)).sum()
}

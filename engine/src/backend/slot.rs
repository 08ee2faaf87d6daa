//! What a frame of any method owns until it is complete.
//!
//! The GPU may use a frame's buffers and images long after the node has replaced them with larger ones. So each frame
//! has a slot that holds a reference to all of them, and lets go only when the host says that the frame is complete.
//! Slots are recycled with their buffers and descriptor sets, so a steady stream of frames creates no Vulkan objects.

use super::atlas::{AtlasLease, TILE_BYTES};
use super::memory::{Slack, exact, roomy};
use super::residency::{Residency, Resident};
use super::staging;
use super::store::{Geometry, TEXEL_BYTES};
use crate::encode::Texel;
use crate::error::Result;
use crate::scene::image::ImageData;
use crate::vulkan::{Buffer, BufferKind, DescriptorSet, Gpu, Image, Layout, Pipeline, Timestamps};
use ash::vk;
use std::ffi::CStr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// An upload buffer smaller than this is not replaced just because one frame uses little of it.
const SMALL_UPLOAD_BYTES: u64 = 1 << 20;
/// The name of the step that comes before a method's stages.
pub(super) const UPLOAD_STAGE: &CStr = c"upload and clear";

pub(crate) struct Slot {
    /// These three are copied from the frame's `Request`, which describes them.
    pub serial: u64,
    pub number: u64,
    pub layer: u32,
    /// The layer's image, unless the method has none, and the set through which the composite samples it.
    pub image: Option<Arc<Image>>,
    pub composite_set: DescriptorSet,
    /// Whether the frame needs what earlier frames left in the image.
    pub keeps_image: bool,
    /// The buffer that the scene's texels are uploaded to. It is `None` if the frame records nothing.
    pub(super) scene: Option<Arc<Buffer>>,
    /// The buffer of shapes and the atlas, if the frame uses them.
    pub(super) geometry: Option<Arc<Buffer>>,
    pub(super) atlas: Option<AtlasLease>,
    pub(super) uploads: Uploads,
    /// The name of each stage that the method records, in order. A name may come more than once.
    pub(super) stages: Vec<&'static CStr>,
    /// It holds `counter_bytes` that the method uses as it likes, and then the timestamps. The CPU zeroes it, so a
    /// frame that the host never submitted can be told from one that ran.
    pub(super) readback: Option<Buffer>,
    pub(super) counter_bytes: u64,
    pub(super) timestamps: Option<Timestamps>,
    /// The host may drop a compositor while a frame that was composited with it is in flight, so the slot keeps it.
    compositors: Mutex<Vec<Arc<[Pipeline]>>>,
}

/// What a frame copies to the GPU.
#[derive(Default)]
pub(super) struct Uploads {
    /// It holds the scene's texels, then the shapes, and then the images.
    pub buffer: Option<Buffer>,
    /// How much of the buffer this frame has filled, and for how long it has been too large.
    filled_bytes: u64,
    slack: Slack,
    pub scene_bytes: u64,
    pub geometry_copies: Vec<vk::BufferCopy>,
    pub image_copies: Vec<vk::BufferImageCopy>,
    /// The ids of what is uploaded. They count as resident once the frame is known to have run.
    pub shapes: Vec<u64>,
    pub images: Vec<u64>,
}

/// What a frame has to upload.
pub(super) struct Contents<'a, G> {
    pub scene: &'a [Texel],
    pub shapes: &'a Residency<G>,
    pub images: &'a Residency<ImageData>,
    pub linear: bool,
}

impl Uploads {
    /// Writes the contents to the buffer, from start to end. If `is_tight`, the buffer is no larger than they are.
    pub fn fill<G: Geometry>(&mut self, gpu: &Arc<Gpu>, contents: &Contents<'_, G>, is_tight: bool) -> Result<()> {
        let &Contents { scene, shapes, images, linear } = contents;
        self.scene_bytes = size_of_val(scene) as u64;
        let bytes = self.scene_bytes + shapes.uploaded_units() * TEXEL_BYTES + images.uploaded_units() * TILE_BYTES;
        self.filled_bytes = bytes;
        let mut unwritten = fit(&mut self.buffer, gpu, "upload", BufferKind::Upload, bytes, is_tight)?.bytes_mut();
        let mut append = |bytes: &[u8]| {
            let (next, rest) = std::mem::take(&mut unwritten).split_at_mut(bytes.len());
            next.copy_from_slice(bytes);
            unwritten = rest;
        };
        append(bytemuck::cast_slice(scene));
        let mut offset = self.scene_bytes;
        for (shape, address) in &shapes.uploads {
            append(shape.bytes());
            let copy = vk::BufferCopy {
                src_offset: offset,
                dst_offset: address * TEXEL_BYTES,
                size: shape.bytes().len() as u64,
            };
            // New shapes mostly get neighbouring addresses, so their copies can be merged.
            match self.geometry_copies.last_mut() {
                Some(last) if last.dst_offset + last.size == copy.dst_offset => last.size += copy.size,
                _ => self.geometry_copies.push(copy),
            }
            self.shapes.push(shape.id());
            offset += copy.size;
        }
        for (image, address) in &images.uploads {
            staging::stage(image, *address, linear, offset, &mut append, &mut self.image_copies);
            self.images.push(image.id);
            offset += image.units() * TILE_BYTES;
        }
        Ok(())
    }
}

impl Slot {
    pub(super) fn new(composite_layout: &Layout) -> Result<Self> {
        Ok(Self {
            serial: 0,
            number: 0,
            layer: 0,
            image: None,
            composite_set: DescriptorSet::new(composite_layout, "composite")?,
            keeps_image: false,
            scene: None,
            geometry: None,
            atlas: None,
            uploads: Uploads::default(),
            stages: Vec::new(),
            readback: None,
            counter_bytes: 0,
            timestamps: None,
            compositors: Mutex::default(),
        })
    }

    /// Whether the frame has any commands to record outside the host's pass.
    pub fn records(&self) -> bool {
        self.scene.is_some()
    }

    #[cfg(test)]
    pub fn atlas_image(&self) -> Option<&Image> {
        self.atlas.as_ref().map(|lease| &*lease.image)
    }

    /// Keeps a compositor's pipelines until the frame is complete.
    pub fn keep(&self, pipelines: Arc<[Pipeline]>) {
        self.compositors.lock().unwrap_or_else(PoisonError::into_inner).push(pipelines);
    }

    pub(super) fn bytes(&self) -> u64 {
        [&self.uploads.buffer, &self.readback].into_iter().flatten().map(Buffer::size).sum()
    }

    /// The least memory that a slot needs for a frame.
    pub(super) fn bytes_for(upload_bytes: u64, counter_bytes: u64, stages: usize) -> u64 {
        exact(upload_bytes) + exact(readback_bytes(counter_bytes, stages))
    }

    /// Zeroes a readback buffer for the counters and for the times of `self.stages`, and returns it.
    pub(super) fn prepare_readback(
        &mut self,
        gpu: &Arc<Gpu>,
        counter_bytes: u64,
        is_timed: bool,
        is_tight: bool,
    ) -> Result<&Buffer> {
        let count = self.timestamp_count();
        if is_timed && self.timestamps.as_ref().is_none_or(|timestamps| timestamps.capacity < count) {
            self.timestamps = Some(Timestamps::new(gpu, "stage times", count)?);
        }
        self.counter_bytes = counter_bytes;
        let bytes = readback_bytes(counter_bytes, self.stages.len());
        let readback = fit(&mut self.readback, gpu, "readback", BufferKind::Readback, bytes, is_tight)?;
        readback.bytes_mut().fill(0);
        Ok(readback)
    }

    /// There is one timestamp before the uploads, one after them, and one after each stage.
    pub(super) fn timestamp_count(&self) -> u32 {
        2 + self.stages.len() as u32
    }

    /// Where the timestamps start in the readback buffer.
    pub(super) fn timestamp_offset(&self) -> u64 {
        self.counter_bytes.next_multiple_of(8)
    }

    /// The method's part of the readback buffer, if the frame recorded anything.
    pub(super) fn counters(&self) -> Option<&[u8]> {
        Some(&self.readback.as_ref().filter(|_| self.records())?.bytes()[..self.counter_bytes as usize])
    }

    /// Lists the times of a frame that has run. The times of stages with the same name are added up.
    pub(super) fn report_times(&self, times: &mut Vec<(&'static str, Duration)>) {
        times.clear();
        let (Some(timestamps), Some(readback)) = (&self.timestamps, &self.readback) else { return };
        let ticks = readback.bytes()[self.timestamp_offset() as usize..].as_chunks().0;
        for (name, pair) in [&UPLOAD_STAGE].into_iter().chain(&self.stages).zip(ticks.windows(2)) {
            let name = name.to_str().unwrap_or_default();
            let time = timestamps.interval(u64::from_ne_bytes(pair[0]), u64::from_ne_bytes(pair[1]));
            match times.iter_mut().find(|(known, _)| *known == name) {
                Some((_, total)) => *total += time,
                None => times.push((name, time)),
            }
        }
    }

    /// Lets go of all that the frame kept alive, and leaves the slot ready for another.
    pub(super) fn release(&mut self) {
        // A frame that uploads nothing never reaches `fit`, so this is what frees the buffer of a still scene.
        let Uploads { buffer, filled_bytes, slack, .. } = &mut self.uploads;
        if slack.count_frame(buffer.as_ref().map_or(0, Buffer::size), std::mem::take(filled_bytes)) {
            *buffer = None;
        }
        self.uploads.geometry_copies.clear();
        self.uploads.image_copies.clear();
        self.uploads.shapes.clear();
        self.uploads.images.clear();
        self.stages.clear();
        (self.image, self.scene, self.geometry, self.atlas) = (None, None, None, None);
        self.compositors.get_mut().unwrap_or_else(PoisonError::into_inner).clear();
    }
}

fn readback_bytes(counter_bytes: u64, stages: usize) -> u64 {
    counter_bytes.next_multiple_of(8) + (2 + stages as u64) * 8
}

/// Keeps `buffer` if it holds `bytes` and is not far too large, and otherwise replaces it. If `is_tight`, the budget
/// has no room for any excess, so only a buffer of just that size is kept.
fn fit<'a>(
    buffer: &'a mut Option<Buffer>,
    gpu: &Arc<Gpu>,
    name: &str,
    kind: BufferKind,
    bytes: u64,
    is_tight: bool,
) -> Result<&'a mut Buffer> {
    let (size, most) =
        if is_tight { (exact(bytes), exact(bytes)) } else { (roomy(bytes), (4 * bytes).max(SMALL_UPLOAD_BYTES)) };
    let kept = buffer.take().filter(|buffer| (bytes..=most).contains(&buffer.size()));
    Ok(buffer.insert(kept.map_or_else(|| Buffer::new(gpu, name, size, kind), Ok)?))
}

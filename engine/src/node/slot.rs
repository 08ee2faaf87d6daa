//! What one prepared frame owns until it is complete. Slots are recycled, so a steady stream of frames allocates nothing.

use super::atlas::{self, TILE_BYTES};
use super::memory::{exact, roomy};
use super::placement::Texel;
use super::plan::Planner;
use super::residency::{Residency, Resident};
use super::stats::GpuStats;
use crate::error::Result;
use crate::raster::STAGES;
use crate::raster::buffers::{self, Buffers};
use crate::raster::constants::*;
use crate::raster::filter::Batch;
use crate::raster::kernels::Kernels;
use crate::raster::pass::{Pass, WorkTable};
use crate::scene::ShapeData;
use crate::scene::image::ImageData;
use crate::vulkan::{Buffer, BufferKind, Descriptor, DescriptorSet, Gpu, Image, Layout, Pipeline, Timestamps};
use ash::vk;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// An upload buffer smaller than this is kept however little of it is used.
const SMALL_UPLOAD_BYTES: u64 = 1 << 20;
/// The name of what comes before the passes.
pub(super) const UPLOAD_STAGE: &std::ffi::CStr = c"upload and clear";

pub(super) struct Slot {
    /// The node's count of prepared frames, the host's number, and the layer.
    pub serial: u64,
    pub number: u64,
    pub layer: u32,
    pub stage_set: DescriptorSet,
    pub composite_set: DescriptorSet,
    /// The scene's texels, then the geometry, then the images.
    pub upload: Option<Buffer>,
    pub scene_bytes: u64,
    pub geometry_copies: Vec<vk::BufferCopy>,
    pub uploaded_shapes: Vec<u64>,
    /// The work counters of each pass, then the timestamps. The CPU zeroes it, so it also shows whether the frame ran.
    pub readback: Option<Buffer>,
    pub timestamps: Option<Timestamps>,
    pub passes: Vec<Pass>,
    pub buffers: Option<Buffers>,
    pub image: Option<Arc<Image>>,
    /// The atlas, if the frame uses it, and whether the frame must take it out of `UNDEFINED`.
    pub atlas: Option<(Arc<Image>, bool)>,
    pub image_copies: Vec<vk::BufferImageCopy>,
    pub uploaded_images: Vec<u64>,
    pub filters: Vec<Batch>,
    /// As `stage_set`, with the atlas for a target. Made by the first frame that needs it, as the next are.
    pub offscreen_set: Option<DescriptorSet>,
    pub import_sets: Vec<DescriptorSet>,
    /// The pipelines that the frame was composited with.
    pub compositors: Mutex<Vec<Arc<Pipeline>>>,
}

/// What a frame gives its slot.
pub(super) struct Contents<'a> {
    pub scene: &'a [Texel],
    pub shapes: &'a Residency<ShapeData>,
    pub images: &'a Residency<ImageData>,
    pub planner: &'a Planner,
    pub linear: bool,
}

impl Slot {
    pub fn new(stage_layout: &Layout, composite_layout: &Layout) -> Result<Self> {
        Ok(Self {
            serial: 0,
            number: 0,
            layer: 0,
            stage_set: DescriptorSet::new(stage_layout, "stages")?,
            composite_set: DescriptorSet::new(composite_layout, "composite")?,
            upload: None,
            scene_bytes: 0,
            geometry_copies: Vec::new(),
            uploaded_shapes: Vec::new(),
            readback: None,
            timestamps: None,
            passes: Vec::new(),
            buffers: None,
            image: None,
            atlas: None,
            image_copies: Vec::new(),
            uploaded_images: Vec::new(),
            filters: Vec::new(),
            offscreen_set: None,
            import_sets: Vec::new(),
            compositors: Mutex::default(),
        })
    }

    pub fn bytes(&self) -> u64 {
        [&self.upload, &self.readback].into_iter().flatten().map(Buffer::size).sum()
    }

    /// The least that a slot needs for a frame.
    pub fn bytes_for(scene: &[Texel], content_bytes: u64, passes: usize) -> u64 {
        exact(size_of_val(scene) as u64 + content_bytes) + exact(readback_bytes(passes))
    }

    /// Copies in what the frame uploads. If `is_tight`, keeps no more memory than that takes.
    pub fn fill(&mut self, gpu: &Arc<Gpu>, contents: &Contents<'_>, is_tight: bool) -> Result<()> {
        let &Contents { scene, shapes, images, planner: Planner { passes, filters, .. }, linear } = contents;
        self.scene_bytes = size_of_val(scene) as u64;
        let bytes = self.scene_bytes + shapes.uploaded_units() * 16 + images.uploaded_units() * TILE_BYTES;
        let upload = fit(&mut self.upload, gpu, "upload", BufferKind::Upload, bytes, is_tight)?;
        let memory = upload.bytes_mut();
        let mut offset = size_of_val(scene);
        memory[..offset].copy_from_slice(bytemuck::cast_slice(scene));
        for (shape, address) in &shapes.uploads {
            let bytes: &[u8] = bytemuck::cast_slice(&shape.patches.records);
            memory[offset..][..bytes.len()].copy_from_slice(bytes);
            let copy = vk::BufferCopy { src_offset: offset as u64, dst_offset: address * 16, size: bytes.len() as u64 };
            match self.geometry_copies.last_mut() {
                Some(last) if last.dst_offset + last.size == copy.dst_offset => last.size += copy.size,
                _ => self.geometry_copies.push(copy),
            }
            self.uploaded_shapes.push(shape.id);
            offset += bytes.len();
        }
        for (image, address) in &images.uploads {
            let staging = &mut memory[offset..][..(image.units() * TILE_BYTES) as usize];
            atlas::stage(image, *address, linear, staging, offset as u64, &mut self.image_copies);
            self.uploaded_images.push(image.id);
            offset += staging.len();
        }
        self.filters.extend_from_slice(filters);
        fit(&mut self.readback, gpu, "readback", BufferKind::Readback, readback_bytes(passes.len()), is_tight)?
            .bytes_mut()
            .fill(0);
        self.passes.extend_from_slice(passes);
        Ok(())
    }

    /// Points the sets at the buffers, the layer and the atlas, and keeps the buffers.
    pub fn bind(&mut self, kernels: &Kernels, buffers: Buffers, layer: &Image) -> Result<()> {
        // Without an atlas, its binding only has to be valid.
        let atlas = self.atlas.as_ref().map_or(layer, |(atlas, _)| atlas);
        buffers::write_descriptors(&mut self.stage_set, &buffers, layer, atlas);
        if self.passes.iter().any(|pass| pass.constants.destination != INTO_LAYER) {
            let set = self
                .offscreen_set
                .take()
                .map_or_else(|| DescriptorSet::new(&kernels.layout, "offscreen stages"), Ok)?;
            buffers::write_descriptors(self.offscreen_set.insert(set), &buffers, atlas, atlas);
        }
        for batch in &self.filters {
            let &Batch::Import { view, set, .. } = batch else { continue };
            if self.import_sets.len() == set {
                self.import_sets.push(DescriptorSet::new(&kernels.import_layout, "import")?);
            }
            self.import_sets[set].write(0, Descriptor::SampledImage(view));
            self.import_sets[set].write(1, Descriptor::StorageImage(atlas));
        }
        self.buffers = Some(buffers);
        Ok(())
    }

    pub fn timestamp_count(&self) -> u32 {
        timestamp_count(self.passes.len()) as u32
    }

    pub fn work_table_bytes(&self) -> u64 {
        (self.passes.len() * size_of::<WorkTable>()) as u64
    }

    pub fn prepare_timestamps(&mut self, gpu: &Arc<Gpu>) -> Result<()> {
        if self.timestamps.as_ref().is_none_or(|timestamps| timestamps.capacity < self.timestamp_count()) {
            self.timestamps = Some(Timestamps::new(gpu, "stage times", self.timestamp_count())?);
        }
        Ok(())
    }

    fn work_tables(&self) -> impl Iterator<Item = WorkTable> {
        let bytes = self.readback.as_ref().map_or(&[][..], Buffer::bytes);
        bytes.chunks_exact(size_of::<WorkTable>()).take(self.passes.len()).map(bytemuck::pod_read_unaligned)
    }

    /// Whether the passes of a completed frame ran. Each counter's dispatch has a height of 1.
    pub fn has_run(&self) -> bool {
        self.work_tables().last().is_some_and(|table| table[0].groups[1] == 1)
    }

    pub fn has_overflowed(&self) -> bool {
        self.work_tables().any(|table| table[WORK_OVERFLOW as usize].count != 0)
    }

    /// Reads the counts and times of a frame that has run.
    pub fn report(&self, stats: &mut GpuStats) {
        let sum = |work: u32| self.work_tables().map(|table| u64::from(table[work as usize].count)).sum::<u64>();
        (stats.number, stats.entries, stats.visible_entries) = (self.number, sum(WORK_SORT), sum(WORK_SORT + 1));
        stats.tiles = (0..CLASS_COUNT).map(|class| sum(WORK_CLASSES + class)).sum();
        stats.stages.clear();
        let (Some(timestamps), Some(readback)) = (&self.timestamps, &self.readback) else { return };
        let ticks =
            &readback.bytes()[self.work_table_bytes() as usize..].as_chunks().0[..self.timestamp_count() as usize];
        let intervals =
            ticks.windows(2).map(|pair| timestamps.interval(u64::from_ne_bytes(pair[0]), u64::from_ne_bytes(pair[1])));
        let names = [UPLOAD_STAGE].into_iter().chain(STAGES.iter().map(|stage| stage.name));
        stats.stages.extend(names.map(|name| (name.to_str().unwrap_or_default(), Duration::ZERO)));
        for (stage, time) in [0].into_iter().chain((1..=STAGES.len()).cycle()).zip(intervals) {
            stats.stages[stage].1 += time;
        }
    }

    /// Lets go of all that the completed frame kept alive.
    pub fn release(&mut self) {
        self.geometry_copies.clear();
        self.uploaded_shapes.clear();
        self.passes.clear();
        self.image_copies.clear();
        self.uploaded_images.clear();
        self.filters.clear();
        (self.buffers, self.image, self.atlas) = (None, None, None);
        self.compositors.get_mut().unwrap_or_else(PoisonError::into_inner).clear();
    }
}

/// One before the upload, one after it, and one after each stage.
fn timestamp_count(passes: usize) -> usize {
    2 + passes * STAGES.len()
}

fn readback_bytes(passes: usize) -> u64 {
    (passes * size_of::<WorkTable>() + timestamp_count(passes) * size_of::<u64>()) as u64
}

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

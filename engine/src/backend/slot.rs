//! What one prepared frame owns until it is complete. Slots are recycled, so a steady stream of frames allocates nothing.

use super::atlas::{self, TILE_BYTES};
use super::memory::{exact, roomy};
use super::residency::{Geometry, Residency, Resident};
use super::stats::GpuStats;
use super::{JOB_COUNTERS, Job};
use crate::encode::placement::Texel;
use crate::error::Result;
use crate::patch::stages::STAGES;
use crate::patch::stages::buffers::{self, Buffers, Role};
use crate::patch::stages::constants::*;
use crate::patch::stages::filter::Batch;
use crate::patch::stages::kernels::Kernels;
use crate::patch::stages::pass::{Pass, WorkTable};
use crate::scene::image::ImageData;
use crate::vulkan::{Buffer, BufferKind, Descriptor, DescriptorSet, Gpu, Image, Layout, Pipeline, Timestamps};
use ash::vk;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// An upload buffer smaller than this is kept however little of it is used.
const SMALL_UPLOAD_BYTES: u64 = 1 << 20;
/// The name of what comes before the passes.
pub(crate) const UPLOAD_STAGE: &std::ffi::CStr = c"upload and clear";

pub(crate) struct Slot {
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
    /// The buffers that the scene and the geometry go to. `None` if the frame records nothing.
    pub targets: Option<[Arc<Buffer>; 2]>,
    /// What another method does in place of the passes.
    pub job: Option<Box<dyn Job>>,
    pub passes: Vec<Pass>,
    pub buffers: Option<Buffers>,
    pub image: Option<Arc<Image>>,
    /// The atlas, if the frame uses it, and whether the frame must take it out of `UNDEFINED`.
    pub atlas: Option<(Arc<Image>, bool)>,
    pub image_copies: Vec<vk::BufferImageCopy>,
    pub uploaded_images: Vec<u64>,
    pub filters: Vec<Batch>,
    /// As `stage_set` with the atlas for a target, or else a vector texture's. Made by the first frame that needs it, as
    /// the next are.
    pub second_set: Option<DescriptorSet>,
    pub import_sets: Vec<DescriptorSet>,
    /// The pipelines that the frame was composited with.
    pub compositors: Mutex<Vec<Arc<[Pipeline]>>>,
}

/// What a frame gives its slot.
pub(crate) struct Contents<'a, T> {
    pub scene: &'a [Texel],
    pub shapes: &'a Residency<T>,
    pub images: &'a Residency<ImageData>,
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
            targets: None,
            job: None,
            passes: Vec::new(),
            buffers: None,
            image: None,
            atlas: None,
            image_copies: Vec::new(),
            uploaded_images: Vec::new(),
            filters: Vec::new(),
            second_set: None,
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

    /// Copies in what the frame uploads, once it has its passes or its job. If `is_tight`, keeps no more memory than that takes.
    pub(crate) fn fill<T: Geometry>(
        &mut self,
        gpu: &Arc<Gpu>,
        contents: &Contents<'_, T>,
        is_tight: bool,
    ) -> Result<()> {
        let &Contents { scene, shapes, images, linear } = contents;
        self.scene_bytes = size_of_val(scene) as u64;
        let bytes = self.scene_bytes + shapes.uploaded_units() * 16 + images.uploaded_units() * TILE_BYTES;
        let upload = fit(&mut self.upload, gpu, "upload", BufferKind::Upload, bytes, is_tight)?;
        let memory = upload.bytes_mut();
        let mut offset = size_of_val(scene);
        memory[..offset].copy_from_slice(bytemuck::cast_slice(scene));
        for (shape, address) in &shapes.uploads {
            let bytes = shape.bytes();
            memory[offset..][..bytes.len()].copy_from_slice(bytes);
            let copy = vk::BufferCopy { src_offset: offset as u64, dst_offset: address * 16, size: bytes.len() as u64 };
            match self.geometry_copies.last_mut() {
                Some(last) if last.dst_offset + last.size == copy.dst_offset => last.size += copy.size,
                _ => self.geometry_copies.push(copy),
            }
            self.uploaded_shapes.push(shape.id());
            offset += bytes.len();
        }
        for (image, address) in &images.uploads {
            let staging = &mut memory[offset..][..(image.units() * TILE_BYTES) as usize];
            atlas::stage(image, *address, linear, staging, offset as u64, &mut self.image_copies);
            self.uploaded_images.push(image.id);
            offset += staging.len();
        }
        let bytes = readback_bytes(self.rounds());
        fit(&mut self.readback, gpu, "readback", BufferKind::Readback, bytes, is_tight)?.bytes_mut().fill(0);
        Ok(())
    }

    /// Points the sets at the buffers, the layer and the atlas, and keeps the buffers.
    pub fn bind(&mut self, kernels: &Kernels, buffers: Buffers, layer: &Image) -> Result<()> {
        // Without an atlas, its binding only has to be valid.
        let atlas = self.atlas.as_ref().map_or(layer, |(atlas, _)| atlas);
        buffers::write_descriptors(&mut self.stage_set, &buffers, layer, atlas);
        if self.passes.iter().any(|pass| pass.constants.destination != INTO_LAYER) {
            let set =
                self.second_set.take().map_or_else(|| DescriptorSet::new(&kernels.layout, "offscreen stages"), Ok)?;
            buffers::write_descriptors(self.second_set.insert(set), &buffers, atlas, atlas);
        }
        for batch in &self.filters {
            let &Batch::Import { view, set, .. } = batch else { continue };
            if self.import_sets.len() == set {
                self.import_sets.push(DescriptorSet::new(&kernels.import_layout, "import")?);
            }
            self.import_sets[set].write(0, Descriptor::SampledImage(view));
            self.import_sets[set].write(1, Descriptor::StorageImage(atlas));
        }
        self.targets = Some([Role::Scene, Role::Geometry].map(|role| buffers[role as usize].clone()));
        self.buffers = Some(buffers);
        Ok(())
    }

    /// How often the stages run. A job has one table of counters, as a pass has.
    fn rounds(&self) -> usize {
        self.passes.len() + usize::from(self.job.is_some() && self.targets.is_some())
    }

    fn stage_names(&self) -> impl Iterator<Item = &'static std::ffi::CStr> {
        let of_passes = STAGES.iter().filter(|_| self.job.is_none()).map(|stage| stage.name);
        of_passes.chain(self.job.iter().flat_map(|job| job.stages()).copied())
    }

    /// One before the upload, one after it, and one after each stage.
    pub fn timestamp_count(&self) -> u32 {
        (2 + self.rounds() * self.stage_names().count()) as u32
    }

    pub fn work_table_bytes(&self) -> u64 {
        (self.rounds() * size_of::<WorkTable>()) as u64
    }

    pub fn prepare_timestamps(&mut self, gpu: &Arc<Gpu>) -> Result<()> {
        if self.timestamps.as_ref().is_none_or(|timestamps| timestamps.capacity < self.timestamp_count()) {
            self.timestamps = Some(Timestamps::new(gpu, "stage times", self.timestamp_count())?);
        }
        Ok(())
    }

    fn work_tables(&self) -> impl Iterator<Item = WorkTable> {
        let bytes = self.readback.as_ref().map_or(&[][..], Buffer::bytes);
        bytes.chunks_exact(size_of::<WorkTable>()).take(self.rounds()).map(bytemuck::pod_read_unaligned)
    }

    /// Whether a completed frame ran. The second word of a table is the height of a dispatch, which is 1.
    pub fn has_run(&self) -> bool {
        self.work_tables().last().is_some_and(|table| table[0].groups[1] == 1)
    }

    pub fn has_overflowed(&self) -> bool {
        self.job.is_none() && self.work_tables().any(|table| table[WORK_OVERFLOW as usize].count != 0)
    }

    /// Reads the counts and times of a frame that has run, and any error that the GPU found.
    pub fn report(&self, stats: &mut GpuStats) -> Result<()> {
        self.report_times(stats);
        stats.number = self.number;
        if let (Some(job), Some(readback)) = (&self.job, &self.readback) {
            return job.report(&readback.bytes()[JOB_COUNTERS as usize..], stats);
        }
        let sum = |work: u32| self.work_tables().map(|table| u64::from(table[work as usize].count)).sum::<u64>();
        (stats.entries, stats.visible_entries) = (sum(WORK_SORT), sum(WORK_SORT + 1));
        stats.tiles = (0..CLASS_COUNT).map(|class| sum(WORK_CLASSES + class)).sum();
        Ok(())
    }

    fn report_times(&self, stats: &mut GpuStats) {
        stats.stages.clear();
        let (Some(timestamps), Some(readback)) = (&self.timestamps, &self.readback) else { return };
        let ticks =
            &readback.bytes()[self.work_table_bytes() as usize..].as_chunks().0[..self.timestamp_count() as usize];
        let intervals =
            ticks.windows(2).map(|pair| timestamps.interval(u64::from_ne_bytes(pair[0]), u64::from_ne_bytes(pair[1])));
        let names = [UPLOAD_STAGE].into_iter().chain(self.stage_names());
        stats.stages.extend(names.map(|name| (name.to_str().unwrap_or_default(), Duration::ZERO)));
        for (stage, time) in [0].into_iter().chain((1..stats.stages.len()).cycle()).zip(intervals) {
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
        (self.buffers, self.image, self.atlas, self.targets, self.job) = (None, None, None, None, None);
        self.compositors.get_mut().unwrap_or_else(PoisonError::into_inner).clear();
    }
}

/// No job has more stages than a pass.
fn readback_bytes(rounds: usize) -> u64 {
    (rounds * size_of::<WorkTable>() + (2 + rounds * STAGES.len()) * size_of::<u64>()) as u64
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

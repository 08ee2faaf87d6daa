//! What one prepared frame owns until it is complete. Slots are recycled, so a steady stream of frames allocates nothing.

use super::memory::{exact, roomy};
use super::placement::Texel;
use super::residency::Upload;
use super::stats::GpuStats;
use crate::error::Result;
use crate::raster::STAGES;
use crate::raster::buffers::Buffers;
use crate::raster::constants::*;
use crate::raster::pass::{Pass, WorkTable};
use crate::vulkan::{Buffer, BufferKind, DescriptorSet, Gpu, Layout, Pipeline, Timestamps};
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
    /// The scene's texels, then the geometry.
    pub upload: Option<Buffer>,
    pub scene_bytes: u64,
    pub geometry_copies: Vec<vk::BufferCopy>,
    pub uploaded_shapes: Vec<u64>,
    /// The work counters of each pass, then the timestamps. The CPU zeroes it, so it also shows whether the frame ran.
    pub readback: Option<Buffer>,
    pub timestamps: Option<Timestamps>,
    pub passes: Vec<Pass>,
    pub buffers: Option<Buffers>,
    pub image: Option<Arc<crate::vulkan::Image>>,
    /// The pipelines that the frame was composited with.
    pub compositors: Mutex<Vec<Arc<Pipeline>>>,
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
            compositors: Mutex::default(),
        })
    }

    pub fn bytes(&self) -> u64 {
        [&self.upload, &self.readback].into_iter().flatten().map(Buffer::size).sum()
    }

    /// The least that a slot needs for a frame.
    pub fn bytes_for(scene: &[Texel], geometry_bytes: u64, passes: usize) -> u64 {
        exact(size_of_val(scene) as u64 + geometry_bytes) + exact(readback_bytes(passes))
    }

    /// Copies in what the frame uploads. If `is_tight`, keeps no more memory than that takes.
    pub fn fill(
        &mut self,
        gpu: &Arc<Gpu>,
        scene: &[Texel],
        uploads: &[Upload],
        passes: &[Pass],
        is_tight: bool,
    ) -> Result<()> {
        self.scene_bytes = size_of_val(scene) as u64;
        let upload = fit(
            &mut self.upload,
            gpu,
            "upload",
            BufferKind::Upload,
            self.scene_bytes + geometry_bytes(uploads),
            is_tight,
        )?;
        let memory = upload.bytes_mut();
        let mut offset = size_of_val(scene);
        memory[..offset].copy_from_slice(bytemuck::cast_slice(scene));
        for Upload { shape, address } in uploads {
            let bytes: &[u8] = bytemuck::cast_slice(&shape.data.patches.records);
            memory[offset..][..bytes.len()].copy_from_slice(bytes);
            let copy = vk::BufferCopy { src_offset: offset as u64, dst_offset: address * 16, size: bytes.len() as u64 };
            match self.geometry_copies.last_mut() {
                Some(last) if last.dst_offset + last.size == copy.dst_offset => last.size += copy.size,
                _ => self.geometry_copies.push(copy),
            }
            self.uploaded_shapes.push(shape.data.id);
            offset += bytes.len();
        }
        fit(&mut self.readback, gpu, "readback", BufferKind::Readback, readback_bytes(passes.len()), is_tight)?
            .bytes_mut()
            .fill(0);
        self.passes.extend_from_slice(passes);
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
        (self.buffers, self.image) = (None, None);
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

pub(super) fn geometry_bytes(uploads: &[Upload]) -> u64 {
    uploads.iter().map(|upload| size_of_val(&*upload.shape.data.patches.records) as u64).sum()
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

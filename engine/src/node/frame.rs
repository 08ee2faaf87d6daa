//! A prepared frame, and what it records.

use super::slot::{Slot, UPLOAD_STAGE};
use super::{Compositor, FrameStats, Shared};
use crate::raster::STAGES;
use crate::raster::buffers::{Buffers, Role};
use crate::raster::composite::{self, CompositeConstants};
use crate::raster::constants::INTO_LAYER;
use crate::raster::debug_view::{self, DebugView};
use crate::raster::pass::{Recorder, WorkTable};
use crate::vulkan::{Commands, Image, Scope};
use ash::vk;
use std::fmt;
use std::sync::{Arc, PoisonError};

/// One use of the layer image, for the host's render graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Access {
    /// The call that makes this use.
    pub by: AccessBy,
    /// The layer image.
    pub image: vk::Image,
    /// The stages that use it.
    pub stage: vk::PipelineStageFlags,
    /// How they use it.
    pub access: vk::AccessFlags,
    /// The layout that it must be in.
    pub layout: vk::ImageLayout,
    /// Whether its contents must be kept. If not, the transition to `layout` may start from `UNDEFINED`.
    pub keeps_contents: bool,
}

/// The call that makes an [`Access`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AccessBy {
    /// [`Frame::record`].
    Record,
    /// [`Frame::composite`].
    Composite,
}

/// The image that a frame draws its layer into: sRGB-encoded colours, premultiplied by alpha.
///
/// With [`Options::linear_light`](crate::Options::linear_light) they are premultiplied before they are encoded, and
/// otherwise after. The handles stay the same from frame to frame until the layer's size changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LayerImage {
    /// A 2D image with one level and one layer.
    pub image: vk::Image,
    /// A view of all of it.
    pub view: vk::ImageView,
    /// The format of both.
    pub format: vk::Format,
    /// What the image may be used for.
    pub usage: vk::ImageUsageFlags,
    /// The width and height in pixels, each at least 1.
    pub size: [u32; 2],
}

/// A prepared frame of one layer: an owned value that any thread can record.
///
/// Drop it once it is recorded. The node keeps what the GPU needs until the host reports the frame complete.
#[must_use = "a frame draws nothing until it is recorded"]
pub struct Frame {
    pub(super) shared: Arc<Shared>,
    pub(super) slot: Arc<Slot>,
    pub(super) image: Arc<Image>,
    /// Whether the image's contents are discarded.
    pub(super) clears: bool,
    pub(super) composite: CompositeConstants,
    pub(super) debug_view: DebugView,
    pub(super) stats: FrameStats,
}

impl Frame {
    /// What the frame will do.
    pub fn stats(&self) -> FrameStats {
        self.stats
    }

    /// The layer, for a host that samples it as a texture. It stays valid until this frame is complete.
    pub fn image(&self) -> LayerImage {
        let image = &self.image;
        LayerImage {
            image: image.handle(),
            view: image.view(),
            format: Image::FORMAT,
            usage: Image::USAGE,
            size: image.size,
        }
    }

    /// The frame's uses of the layer image, in order. If nothing has changed, recording makes none.
    ///
    /// Nothing else that the frame touches is visible to the host, and recording synchronises it.
    pub fn accesses(&self) -> impl Iterator<Item = Access> + use<> {
        let record = Access {
            by: AccessBy::Record,
            image: self.image.handle(),
            stage: vk::PipelineStageFlags::TRANSFER | vk::PipelineStageFlags::COMPUTE_SHADER,
            access: vk::AccessFlags::TRANSFER_WRITE | vk::AccessFlags::SHADER_READ | vk::AccessFlags::SHADER_WRITE,
            layout: vk::ImageLayout::GENERAL,
            keeps_contents: !self.clears,
        };
        let composite = Access {
            by: AccessBy::Composite,
            stage: vk::PipelineStageFlags::FRAGMENT_SHADER,
            access: vk::AccessFlags::SHADER_READ,
            layout: vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
            keeps_contents: true,
            ..record
        };
        self.slot.buffers.as_ref().map(|_| record).into_iter().chain([composite])
    }

    /// Records the uploads and dispatches that bring the layer up to date. If nothing has changed, records nothing.
    ///
    /// Unless [`Options::host_barriers`](crate::Options::host_barriers) is set, the layer is left in
    /// `SHADER_READ_ONLY_OPTIMAL`, ready for any shader or transfer on this queue to read.
    ///
    /// This changes the bound compute pipeline, compute descriptor set 0 and the push constants, and no other state.
    ///
    /// # Safety
    ///
    /// - `commands` must be recording, outside a render pass, for the node's queue.
    /// - A frame is submitted at most once. Frames of one layer are submitted in the order in which they were prepared,
    ///   and those of different layers in the order of their numbers.
    /// - The frame must not be reported as completed until it has finished on the GPU, or is certain not to be submitted.
    /// - If another queue reads the layer, semaphores must order those reads after this frame and before the next.
    pub unsafe fn record(&self, commands: vk::CommandBuffer) {
        // SAFETY: the caller vouches for the command buffer, and the slot keeps every object until the frame is complete.
        self.record_to(&unsafe { Commands::new(&self.shared.gpu, commands) });
    }

    pub(crate) fn record_to(&self, commands: &Commands<'_>) {
        if let Some(buffers) = &self.slot.buffers {
            commands.region(c"cpatch", || self.record_stages(commands, buffers, |_| {}));
        }
    }

    pub(super) fn record_stages(
        &self,
        commands: &Commands<'_>,
        buffers: &Buffers,
        mut after_stage: impl FnMut(&Recorder<'_>),
    ) {
        let (slot, kernels) = (&*self.slot, &self.shared.kernels);
        let (Some(upload), Some(readback)) = (&slot.upload, &slot.readback) else { return };
        let mut next_timestamp = 0..;
        let mut timestamp = || {
            if let (Some(timestamps), Some(index)) = (&slot.timestamps, next_timestamp.next()) {
                commands.write_timestamp(timestamps, index);
            }
        };
        let (readable, writable) =
            ((Scope::ANY_READER, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL), (Scope::FRAME, vk::ImageLayout::GENERAL));

        if let Some(timestamps) = &slot.timestamps {
            commands.reset_timestamps(timestamps);
        }
        timestamp();
        commands.region(UPLOAD_STAGE, || {
            // All frames share the buffers, so this one starts after the one before.
            commands.barrier();
            if !self.shared.host_barriers {
                commands.transition(
                    &self.image,
                    (readable.0, if self.clears { vk::ImageLayout::UNDEFINED } else { readable.1 }),
                    writable,
                );
            }
            if self.clears {
                commands.clear(&self.image);
            }
            if let Some((atlas, is_undefined)) = &slot.atlas {
                let filled = (Scope::FRAME, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
                let mut state = (Scope::FRAME, if *is_undefined { vk::ImageLayout::UNDEFINED } else { writable.1 });
                if !slot.image_copies.is_empty() {
                    commands.transition(atlas, std::mem::replace(&mut state, filled), filled);
                    commands.copy_to_image(upload, atlas, &slot.image_copies);
                }
                if state.1 != writable.1 {
                    commands.transition(atlas, state, writable);
                }
            }
            commands.copy_range(upload, 0, &buffers[Role::Scene as usize], 0, slot.scene_bytes);
            commands.copy(upload, &buffers[Role::Geometry as usize], &slot.geometry_copies);
            commands.barrier();
        });
        timestamp();

        for (index, pass) in (0..).zip(&slot.passes) {
            let offscreen_set = slot.offscreen_set.as_ref().filter(|_| pass.constants.destination != INTO_LAYER);
            let (set, filters, import_sets) =
                (offscreen_set.unwrap_or(&slot.stage_set), &slot.filters, &slot.import_sets);
            let recorder = Recorder { commands, kernels, buffers, pass, set, filters, import_sets };
            for stage in &STAGES {
                commands.region(stage.name, || (stage.record)(&recorder));
                timestamp();
                after_stage(&recorder);
            }
            debug_view::record(&recorder, offscreen_set.map_or(self.debug_view, |_| DebugView::Off));
            let table_bytes = size_of::<WorkTable>() as u64;
            commands.copy_range(recorder.buffer(Role::Work), 0, readback, index * table_bytes, table_bytes);
            commands.barrier();
        }
        if let Some(timestamps) = &slot.timestamps {
            commands.copy_timestamps(timestamps, slot.timestamp_count(), readback, slot.work_table_bytes());
        }
        commands.barrier_to(Scope::HOST);
        if !self.shared.host_barriers {
            commands.transition(&self.image, writable, readable);
        }
    }

    /// Blends the layer over the top left of the host's colour attachment, pixel for pixel.
    ///
    /// This changes the bound graphics pipeline, graphics descriptor set 0, the push constants, the viewport and the
    /// scissor. As binding any pipeline does, it also invalidates the other dynamic state.
    ///
    /// # Safety
    ///
    /// - `commands` must be recording, inside a pass that matches the [`CompositeTarget`](crate::CompositeTarget) of
    ///   `compositor` and whose render area holds the layer.
    /// - `compositor` must be from the node that prepared this frame.
    /// - The commands of [`record`](Self::record) must run before these.
    pub unsafe fn composite(&self, commands: vk::CommandBuffer, compositor: &Compositor) {
        // SAFETY: the caller's terms are the same.
        unsafe { self.composite_at(commands, compositor, [0, 0]) }
    }

    /// As [`composite`](Self::composite), with the layer's top left corner at `offset`: for split screens.
    ///
    /// # Safety
    ///
    /// As for [`composite`](Self::composite).
    pub unsafe fn composite_at(&self, commands: vk::CommandBuffer, compositor: &Compositor, offset: [u32; 2]) {
        // SAFETY: the caller vouches for the command buffer, and the slot keeps every object until the frame is complete.
        let commands = unsafe { Commands::new(&self.shared.gpu, commands) };
        self.slot.compositors.lock().unwrap_or_else(PoisonError::into_inner).push(compositor.pipeline.clone());
        let [width, height] = self.image.size;
        let area = vk::Rect2D {
            offset: vk::Offset2D { x: offset[0] as i32, y: offset[1] as i32 },
            extent: vk::Extent2D { width, height },
        };
        let constants = CompositeConstants { white: compositor.white, ..self.composite };
        composite::record(
            &commands,
            &self.shared.composite_layout,
            &compositor.pipeline,
            &self.slot.composite_set,
            &constants,
            area,
        );
    }

    #[cfg(any(test, feature = "headless"))]
    pub(crate) fn layer(&self) -> &Image {
        &self.image
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame").field("number", &self.slot.number).field("stats", &self.stats).finish_non_exhaustive()
    }
}

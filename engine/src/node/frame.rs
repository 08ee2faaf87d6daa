//! A prepared frame, and what it records.

use super::composite::{self, CompositeConstants};
use super::compositor::{CompositeOptions, Compositor};
use crate::backend::{FrameStats, Prepared, Recording};
use crate::error::{Error, Result};
use crate::vulkan::{Commands, Gpu, Image, Layout};
use ash::vk;
use std::fmt;
use std::sync::Arc;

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
    pub(super) gpu: Arc<Gpu>,
    pub(super) prepared: Arc<Prepared<dyn Recording>>,
    pub(super) host_barriers: bool,
    pub(super) composite_layout: Arc<Layout>,
    pub(super) composite: CompositeConstants,
    pub(super) stats: FrameStats,
}

impl Frame {
    /// What the frame will do.
    pub fn stats(&self) -> FrameStats {
        self.stats
    }

    /// The layer, for a host that samples it as a texture. It stays valid until this frame is complete.
    ///
    /// `None` only for a vector texture and with the stencil method, which have no layer.
    pub fn image(&self) -> Option<LayerImage> {
        self.prepared.slot.image.as_ref().map(|image| LayerImage {
            image: image.handle(),
            view: image.view(),
            format: Image::FORMAT,
            usage: Image::USAGE,
            size: image.size,
        })
    }

    /// If the frame is a vector texture, the descriptor set for [`TEXTURE_GLSL`](crate::tree::TEXTURE_GLSL).
    ///
    /// Draws that use it must run on the same queue, after this frame's commands and before those of the layer's next.
    #[cfg(feature = "tree")]
    pub fn vector_texture(&self) -> Option<vk::DescriptorSet> {
        self.prepared.recording.host_set()
    }

    /// The frame's uses of the layer image, in order. If nothing has changed, recording makes none.
    ///
    /// Nothing else that the frame touches is visible to the host, and recording synchronises it.
    pub fn accesses(&self) -> impl Iterator<Item = Access> + use<> {
        let record = Access {
            by: AccessBy::Record,
            image: self.image().map(|layer| layer.image).unwrap_or_default(),
            stage: vk::PipelineStageFlags::TRANSFER | vk::PipelineStageFlags::COMPUTE_SHADER,
            access: vk::AccessFlags::TRANSFER_WRITE | vk::AccessFlags::SHADER_READ | vk::AccessFlags::SHADER_WRITE,
            layout: vk::ImageLayout::GENERAL,
            keeps_contents: self.prepared.slot.keeps_image,
        };
        let composite = Access {
            by: AccessBy::Composite,
            stage: vk::PipelineStageFlags::FRAGMENT_SHADER,
            access: vk::AccessFlags::SHADER_READ,
            layout: vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
            keeps_contents: true,
            ..record
        };
        let count = if self.prepared.slot.image.is_some() { 2 } else { 0 };
        self.prepared.slot.records().then_some(record).into_iter().chain([composite]).take(count)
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
        self.record_to(&unsafe { Commands::new(&self.gpu, commands) });
    }

    pub(crate) fn record_to(&self, commands: &Commands<'_>) {
        if self.prepared.slot.records() {
            commands.region(c"cpatch", || self.prepared.record(commands, self.host_barriers, || {}));
        }
    }

    /// Blends the layer over the top left of the host's colour attachment, pixel for pixel.
    ///
    /// This changes the bound graphics pipeline, graphics descriptor set 0, the push constants, the viewport and the
    /// scissor. As binding any pipeline does, it also invalidates the other dynamic state.
    ///
    /// With the stencil method, this draws the scene itself, and also changes the index buffer and the stencil state.
    ///
    /// # Safety
    ///
    /// - `commands` must be recording, inside a pass that matches the [`CompositeTarget`](crate::CompositeTarget) of
    ///   `compositor` and whose render area holds the layer.
    /// - `compositor` must be from the node that prepared this frame.
    /// - The commands of [`record`](Self::record) must run before these, and those of the layer's next frame after them.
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
        let commands = unsafe { Commands::new(&self.gpu, commands) };
        self.composite_to(&commands, compositor, &CompositeOptions { offset, ..CompositeOptions::default() });
    }

    /// As [`composite`](Self::composite), with an offset, an opacity and a scissor.
    ///
    /// # Errors
    ///
    /// If the opacity is not from 0 to 1. Nothing is recorded then.
    ///
    /// # Safety
    ///
    /// As for [`composite`](Self::composite), but the render area need only hold what the scissor leaves of the layer.
    pub unsafe fn composite_with(
        &self,
        commands: vk::CommandBuffer,
        compositor: &Compositor,
        options: &CompositeOptions,
    ) -> Result<()> {
        if !(0.0..=1.0).contains(&options.opacity) {
            return Err(Error::Invalid(format!(
                "the composite's opacity must be from 0 to 1, not {}",
                options.opacity
            )));
        }
        // SAFETY: the caller vouches for the command buffer, and the slot keeps every object until the frame is complete.
        self.composite_to(&unsafe { Commands::new(&self.gpu, commands) }, compositor, options);
        Ok(())
    }

    pub(crate) fn composite_to(&self, commands: &Commands<'_>, compositor: &Compositor, options: &CompositeOptions) {
        let size = self.composite.layer_px.map(|side| side as u32);
        let Some(compositing) = options.compositing(size, compositor.white) else { return };
        let (Prepared { slot, recording }, pipelines) = (&*self.prepared, &compositor.pipelines);
        slot.keep(pipelines.clone());
        if slot.image.is_some() {
            let (layout, set) = (&self.composite_layout, &slot.composite_set);
            composite::record(commands, layout, &pipelines[0], set, &self.composite, &compositing);
        } else {
            recording.draw(commands, pipelines, &compositing);
        }
    }

    #[cfg(any(test, feature = "headless"))]
    pub(crate) fn layer(&self) -> Option<&Image> {
        self.prepared.slot.image.as_deref()
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame")
            .field("number", &self.prepared.slot.number)
            .field("stats", &self.stats)
            .finish_non_exhaustive()
    }
}

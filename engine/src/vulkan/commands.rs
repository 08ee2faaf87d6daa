//! Records commands on the crate's own objects into the host's command buffer.

use super::image::WHOLE_IMAGE;
use super::{Buffer, DescriptorSet, Gpu, Image, Layout, Pipeline, Timestamps};
use ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Stage};
use bytemuck::Pod;
use std::ffi::CStr;
use std::ops::Range;

/// One side of a barrier.
#[derive(Clone, Copy)]
pub(crate) struct BarrierScope(pub Stage, pub Access);

impl BarrierScope {
    /// Everything that a frame's own commands do.
    pub const FRAME: Self = Self(
        Stage::from_raw(Stage::TRANSFER.as_raw() | Stage::COMPUTE_SHADER.as_raw() | Stage::DRAW_INDIRECT.as_raw()),
        Access::from_raw(
            Access::TRANSFER_READ.as_raw()
                | Access::TRANSFER_WRITE.as_raw()
                | Access::SHADER_READ.as_raw()
                | Access::SHADER_WRITE.as_raw()
                | Access::INDIRECT_COMMAND_READ.as_raw(),
        ),
    );
    /// Whatever the host reads the layer with, on any kind of queue.
    pub const ANY_READER: Self =
        Self(Stage::ALL_COMMANDS, Access::from_raw(Access::SHADER_READ.as_raw() | Access::TRANSFER_READ.as_raw()));
    /// The frame's own commands, and draws in the host's passes, which read the buffers of some methods.
    pub const ANY_DRAW: Self =
        Self(Stage::ALL_COMMANDS, Access::from_raw(Access::MEMORY_READ.as_raw() | Access::MEMORY_WRITE.as_raw()));
    pub const HOST: Self = Self(Stage::HOST, Access::HOST_READ);
}

/// What uses an image on one side of a barrier, and the image's layout there.
type ImageState = (BarrierScope, vk::ImageLayout);

/// Makes what shaders and transfers have written visible to `after`.
fn writes_to(after: BarrierScope) -> vk::MemoryBarrier<'static> {
    vk::MemoryBarrier::default().src_access_mask(Access::SHADER_WRITE | Access::TRANSFER_WRITE).dst_access_mask(after.1)
}

fn change_of(image: &Image, from: ImageState, to: ImageState) -> vk::ImageMemoryBarrier<'static> {
    vk::ImageMemoryBarrier::default()
        .src_access_mask(from.0.1)
        .dst_access_mask(to.0.1)
        .old_layout(from.1)
        .new_layout(to.1)
        .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
        .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
        .image(image.handle())
        .subresource_range(WHOLE_IMAGE)
}

pub(crate) struct Commands<'a> {
    gpu: &'a Gpu,
    buffer: vk::CommandBuffer,
}

macro_rules! record {
    ($self:ident.$function:ident($($argument:expr),*)) => {
        // SAFETY: by the terms of `Commands::new`, the buffer can take the command and the objects in it stay alive.
        unsafe { $self.gpu.device.$function($self.buffer, $($argument),*) }
    };
}

impl<'a> Commands<'a> {
    /// # Safety
    ///
    /// `buffer` must be recording on this device, in a state that allows the commands that follow, and the objects that
    /// they name must live until it has run.
    pub unsafe fn new(gpu: &'a Gpu, buffer: vk::CommandBuffer) -> Self {
        Self { gpu, buffer }
    }

    /// Records `body` as a named region for debuggers.
    pub fn region(&self, name: &CStr, body: impl FnOnce()) {
        let Some(debug) = &self.gpu.debug else { return body() };
        // SAFETY: the buffer is recording, and the host has enabled the extension.
        unsafe { debug.cmd_begin_debug_utils_label(self.buffer, &vk::DebugUtilsLabelEXT::default().label_name(name)) };
        body();
        // SAFETY: this ends the label begun above.
        unsafe { debug.cmd_end_debug_utils_label(self.buffer) };
    }

    /// Orders the frame's commands so far, and those of earlier frames, before its next.
    pub fn barrier(&self) {
        self.barrier_to(BarrierScope::FRAME);
    }

    pub fn barrier_to(&self, after: BarrierScope) {
        self.barrier_between(BarrierScope::FRAME, after);
    }

    pub fn barrier_between(&self, before: BarrierScope, after: BarrierScope) {
        record!(self.cmd_pipeline_barrier(
            before.0,
            after.0,
            vk::DependencyFlags::empty(),
            &[writes_to(after)],
            &[],
            &[]
        ));
    }

    pub fn transition(&self, image: &Image, from: ImageState, to: ImageState) {
        let images = [change_of(image, from, to)];
        record!(self.cmd_pipeline_barrier(from.0.0, to.0.0, vk::DependencyFlags::empty(), &[], &[], &images));
    }

    /// Does the work of `barrier_between` and of `transition` in one command.
    pub fn barrier_and_transition(&self, image: &Image, from: ImageState, to: ImageState) {
        let (memory, images) = ([writes_to(to.0)], [change_of(image, from, to)]);
        record!(self.cmd_pipeline_barrier(from.0.0, to.0.0, vk::DependencyFlags::empty(), &memory, &[], &images));
    }

    pub fn copy(&self, from: &Buffer, to: &Buffer, regions: &[vk::BufferCopy]) {
        if !regions.is_empty() {
            record!(self.cmd_copy_buffer(from.handle(), to.handle(), regions));
        }
    }

    pub fn copy_range(&self, from: &Buffer, src_offset: u64, to: &Buffer, dst_offset: u64, size: u64) {
        self.copy(from, to, &[vk::BufferCopy { src_offset, dst_offset, size }]);
    }

    pub fn copy_to_image(&self, from: &Buffer, to: &Image, regions: &[vk::BufferImageCopy]) {
        record!(self.cmd_copy_buffer_to_image(
            from.handle(),
            to.handle(),
            vk::ImageLayout::TRANSFER_DST_OPTIMAL,
            regions
        ));
    }

    pub fn fill(&self, buffer: &Buffer, offset: u64, size: u64, word: u32) {
        record!(self.cmd_fill_buffer(buffer.handle(), offset, size, word));
    }

    pub fn update(&self, buffer: &Buffer, offset: u64, contents: &impl Pod) {
        self.update_slice(buffer, offset, std::slice::from_ref(contents));
    }

    /// The contents must be at most 64 KiB.
    pub fn update_slice(&self, buffer: &Buffer, offset: u64, contents: &[impl Pod]) {
        record!(self.cmd_update_buffer(buffer.handle(), offset, bytemuck::cast_slice(contents)));
    }

    pub fn clear(&self, image: &Image) {
        record!(self.cmd_clear_color_image(
            image.handle(),
            vk::ImageLayout::GENERAL,
            &vk::ClearColorValue::default(),
            &[WHOLE_IMAGE]
        ));
    }

    #[cfg(any(test, feature = "headless"))]
    pub fn copy_to_buffer(&self, image: &Image, layout: vk::ImageLayout, buffer: &Buffer) {
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let extent = vk::Extent3D { width: image.size[0], height: image.size[1], depth: 1 };
        let region = vk::BufferImageCopy::default().image_subresource(layers).image_extent(extent);
        record!(self.cmd_copy_image_to_buffer(image.handle(), layout, buffer.handle(), &[region]));
    }

    pub fn bind_set(&self, point: vk::PipelineBindPoint, layout: &Layout, set: &DescriptorSet) {
        record!(self.cmd_bind_descriptor_sets(point, layout.pipeline_layout.handle, 0, &[set.handle], &[]));
    }

    pub fn push(&self, layout: &Layout, constants: &impl Pod) {
        record!(self.cmd_push_constants(
            layout.pipeline_layout.handle,
            layout.stages,
            0,
            bytemuck::bytes_of(constants)
        ));
    }

    pub fn push_zeroes(&self, layout: &Layout) {
        record!(self.cmd_push_constants(layout.pipeline_layout.handle, layout.stages, 0, &vec![0; layout.push_bytes]));
    }

    pub fn dispatch(&self, pipeline: &Pipeline, groups: u32) {
        self.dispatch_grid(pipeline, [groups, 1]);
    }

    pub fn dispatch_grid(&self, pipeline: &Pipeline, [columns, rows]: [u32; 2]) {
        record!(self.cmd_bind_pipeline(vk::PipelineBindPoint::COMPUTE, pipeline.0.handle));
        record!(self.cmd_dispatch(columns, rows, 1));
    }

    pub fn dispatch_indirect(&self, pipeline: &Pipeline, arguments: &Buffer, offset: u64) {
        record!(self.cmd_bind_pipeline(vk::PipelineBindPoint::COMPUTE, pipeline.0.handle));
        record!(self.cmd_dispatch_indirect(arguments.handle(), offset));
    }

    pub fn bind_graphics(&self, pipeline: &Pipeline) {
        record!(self.cmd_bind_pipeline(vk::PipelineBindPoint::GRAPHICS, pipeline.0.handle));
    }

    /// Sets the viewport and the scissor.
    pub fn set_area(&self, area: vk::Rect2D, scissor: vk::Rect2D) {
        let (x, y) = (area.offset.x as f32, area.offset.y as f32);
        let viewport = vk::Viewport::default()
            .x(x)
            .y(y)
            .width(area.extent.width as f32)
            .height(area.extent.height as f32)
            .max_depth(1.0);
        record!(self.cmd_set_viewport(0, &[viewport]));
        record!(self.cmd_set_scissor(0, &[scissor]));
    }

    pub fn draw(&self, vertices: Range<u32>, instances: Range<u32>) {
        record!(self.cmd_draw(vertices.len() as u32, instances.len() as u32, vertices.start, instances.start));
    }

    pub fn reset_timestamps(&self, timestamps: &Timestamps) {
        record!(self.cmd_reset_query_pool(timestamps.pool.handle, 0, timestamps.capacity));
    }

    /// Copies out the first `count` timestamps. Asking for them on the CPU makes lavapipe wait for all frames in flight.
    pub fn copy_timestamps(&self, timestamps: &Timestamps, count: u32, to: &Buffer, offset: u64) {
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        record!(self.cmd_copy_query_pool_results(timestamps.pool.handle, 0, count, to.handle(), offset, 8, flags));
    }

    pub fn write_timestamp(&self, timestamps: &Timestamps, index: u32) {
        record!(self.cmd_write_timestamp(Stage::BOTTOM_OF_PIPE, timestamps.pool.handle, index));
    }
}

#[cfg(feature = "stencil")]
impl Commands<'_> {
    pub fn bind_indices(&self, buffer: &Buffer) {
        record!(self.cmd_bind_index_buffer(buffer.handle(), 0, vk::IndexType::UINT32));
    }

    pub fn draw_indexed(&self, indices: Range<u32>, first_vertex: u32, instance: u32) {
        record!(self.cmd_draw_indexed(indices.len() as u32, 1, indices.start, first_vertex as i32, instance));
    }

    /// Sets those of the compare mask, the write mask and the reference that differ from the `last` ones.
    pub fn set_stencil(&self, state: [u8; 3], last: Option<[u8; 3]>) {
        let (faces, differs) =
            (vk::StencilFaceFlags::FRONT_AND_BACK, |index: usize| last.is_none_or(|last| last[index] != state[index]));
        if differs(0) {
            record!(self.cmd_set_stencil_compare_mask(faces, state[0].into()));
        }
        if differs(1) {
            record!(self.cmd_set_stencil_write_mask(faces, state[1].into()));
        }
        if differs(2) {
            record!(self.cmd_set_stencil_reference(faces, state[2].into()));
        }
    }

    /// Records `body` in a pass that starts with all its attachments at zero.
    #[cfg(any(test, feature = "headless"))]
    pub fn in_pass(&self, pass: &super::RenderPass, framebuffer: &super::Framebuffer, body: impl FnOnce()) {
        let ([width, height], clears) = (framebuffer.picture().size, [vk::ClearValue::default(); 2]);
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(pass.target.render_pass)
            .framebuffer(framebuffer.handle.handle);
        record!(self.cmd_begin_render_pass(
            &info.render_area(vk::Extent2D { width, height }.into()).clear_values(&clears),
            vk::SubpassContents::INLINE
        ));
        body();
        record!(self.cmd_end_render_pass());
    }
}

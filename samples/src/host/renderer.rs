//! Records and submits the host's frames, two in flight.

use super::Sample;
use super::device::{Device, Objects};
use super::passes::{Pass, Passes};
use super::swapchain::{self, Swapchain};
use super::targets::{self, Screen, Targets};
use anyhow::{Context, Result};
use ash::vk::{self, AccessFlags as Access, ImageLayout, PipelineStageFlags as Stage};
use std::path::Path;
use std::sync::Arc;

const FRAMES_IN_FLIGHT: u64 = 2;
/// The square of `SIDE` in `world.vert`.
const PILLARS: u32 = 28 * 28;
const SKY: [f32; 4] = [0.07, 0.09, 0.16, 1.0];

#[derive(Clone, Copy)]
struct Slot {
    commands: vk::CommandBuffer,
    done: vk::Fence,
    acquired: vk::Semaphore,
}

pub struct Renderer {
    pub device: Arc<Device>,
    /// The format of the final pass's attachment.
    pub format: vk::Format,
    passes: Passes,
    swapchain: Option<Swapchain>,
    slots: Vec<Slot>,
    /// The number of the last frame.
    number: u64,
    _objects: Objects,
}

/// A frame whose world is drawn, and whose command buffer is outside any pass.
pub struct Frame<'a> {
    pub renderer: &'a Renderer,
    pub commands: vk::CommandBuffer,
    pub size: [u32; 2],
    pub number: u64,
    /// Every frame up to this one has finished.
    pub completed: u64,
    pub seconds: f32,
    /// The world, ready for any shader to sample.
    pub world: vk::ImageView,
    targets: &'a Targets,
    screen: Screen,
}

impl Frame<'_> {
    fn begin(&self, pass: Pass, framebuffer: vk::Framebuffer) {
        let (device, area) = (&self.renderer.device.handle, vk::Rect2D::from(self.targets.extent));
        let clears = [
            vk::ClearValue { color: vk::ClearColorValue { float32: SKY } },
            vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 } },
        ];
        let cleared = if framebuffer == self.targets.world_framebuffer { &clears[..] } else { &[] };
        let info =
            vk::RenderPassBeginInfo::default().render_pass(pass.render_pass).framebuffer(framebuffer).render_area(area);
        let viewport = vk::Viewport::default().width(self.size[0] as f32).height(self.size[1] as f32).max_depth(1.0);
        // SAFETY: the buffer is recording outside a pass, and the framebuffer matches the pass.
        unsafe {
            device.cmd_begin_render_pass(self.commands, &info.clear_values(cleared), vk::SubpassContents::INLINE);
            device.cmd_bind_pipeline(self.commands, vk::PipelineBindPoint::GRAPHICS, pass.pipeline);
            device.cmd_set_viewport(self.commands, 0, &[viewport]);
            device.cmd_set_scissor(self.commands, 0, &[area]);
        }
    }

    fn draw_world(&self) {
        let (device, passes) = (&self.renderer.device.handle, &self.renderer.passes);
        self.begin(passes.world, self.targets.world_framebuffer);
        let view = [self.seconds, self.size[0] as f32 / self.size[1] as f32];
        // SAFETY: the world's pass has begun, with its pipeline bound.
        unsafe {
            device.cmd_push_constants(
                self.commands,
                passes.layout,
                vk::ShaderStageFlags::VERTEX,
                0,
                bytemuck::bytes_of(&view),
            );
            device.cmd_draw(self.commands, 36, PILLARS, 0, 0);
            device.cmd_end_render_pass(self.commands);
        }
    }

    /// Begins the pass that draws to the screen, and copies the world there. The host ends it.
    pub fn begin_final_pass(&self) {
        let (device, passes) = (&self.renderer.device.handle, &self.renderer.passes);
        self.begin(passes.last, self.screen.framebuffer);
        // SAFETY: the final pass has begun, with its pipeline bound.
        unsafe {
            device.cmd_bind_descriptor_sets(
                self.commands,
                vk::PipelineBindPoint::GRAPHICS,
                passes.layout,
                0,
                &[self.targets.world_set],
                &[],
            );
            device.cmd_draw(self.commands, 3, 1, 0, 0);
        }
    }
}

impl Renderer {
    pub(super) fn new(device: Arc<Device>) -> Result<Self> {
        let (format, mut objects, mut slots) = (swapchain::choose_format(&device)?, Objects::new(&device), Vec::new());
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.queue_family);
        // SAFETY: the descriptions are complete.
        unsafe {
            let pool = device
                .handle
                .create_command_pool(&info.flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER), None)?;
            let info = vk::CommandBufferAllocateInfo::default()
                .command_pool(objects.keep(pool, ash::Device::destroy_command_pool));
            for commands in
                device.handle.allocate_command_buffers(&info.command_buffer_count(FRAMES_IN_FLIGHT as u32))?
            {
                let done = device
                    .handle
                    .create_fence(&vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED), None)?;
                let acquired = device.handle.create_semaphore(&vk::SemaphoreCreateInfo::default(), None)?;
                let (done, acquired) = (
                    objects.keep(done, ash::Device::destroy_fence),
                    objects.keep(acquired, ash::Device::destroy_semaphore),
                );
                slots.push(Slot { commands, done, acquired });
            }
        }
        Ok(Self {
            passes: Passes::new(&device, format)?,
            device,
            format,
            swapchain: None,
            slots,
            number: 0,
            _objects: objects,
        })
    }

    /// The pass in which the UI is composited.
    pub fn final_pass(&self) -> vk::RenderPass {
        self.passes.last.render_pass
    }

    /// Waits until the next frame's slot is free.
    fn next_slot(&self) -> Result<Slot> {
        let slot = self.slots[((self.number + 1) % FRAMES_IN_FLIGHT) as usize];
        // SAFETY: the fence is signalled or submitted.
        unsafe { self.device.handle.wait_for_fences(&[slot.done], true, u64::MAX) }?;
        Ok(slot)
    }

    /// Begins the slot's command buffer and records the next frame, which leaves the screen in `layout`.
    fn record(
        &self,
        sample: &mut dyn Sample,
        commands: vk::CommandBuffer,
        (targets, screen): (&Targets, Screen),
        seconds: f32,
        layout: ImageLayout,
    ) -> Result<()> {
        let (device, number, size) =
            (&self.device.handle, self.number + 1, [targets.extent.width, targets.extent.height]);
        let completed = number.saturating_sub(FRAMES_IN_FLIGHT);
        let frame = Frame {
            renderer: self,
            commands,
            size,
            number,
            completed,
            seconds,
            world: targets.world_view,
            targets,
            screen,
        };
        let barrier = vk::ImageMemoryBarrier::default()
            .image(screen.image)
            .subresource_range(targets::whole(vk::ImageAspectFlags::COLOR))
            .src_access_mask(Access::COLOR_ATTACHMENT_WRITE)
            .dst_access_mask(Access::TRANSFER_READ)
            .old_layout(ImageLayout::COLOR_ATTACHMENT_OPTIMAL)
            .new_layout(layout);
        // SAFETY: the buffer's last submission has finished, and the sample leaves it in the final pass.
        unsafe {
            device.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default())?;
            frame.draw_world();
            sample.frame(&frame)?;
            device.cmd_end_render_pass(commands);
            device.cmd_pipeline_barrier(
                commands,
                Stage::ALL_GRAPHICS,
                Stage::TRANSFER,
                Default::default(),
                &[],
                &[],
                &[barrier],
            );
        }
        Ok(())
    }

    fn submit(&mut self, slot: Slot, semaphores: vk::SubmitInfo<'_>) -> Result<()> {
        self.number += 1;
        // SAFETY: the buffer is recorded, and the fence was waited for.
        unsafe {
            self.device.handle.end_command_buffer(slot.commands)?;
            self.device.handle.reset_fences(&[slot.done])?;
            Ok(self.device.handle.queue_submit(
                self.device.queue,
                &[semaphores.command_buffers(&[slot.commands])],
                slot.done,
            )?)
        }
    }

    /// Draws a frame to the window, unless the window has no area or is being resized.
    pub(super) fn present(&mut self, sample: &mut dyn Sample, size: [u32; 2], seconds: f32) -> Result<()> {
        // The swapchain is put back only if it is still good.
        let kept = self.swapchain.take().filter(|swapchain| swapchain.window_size == size);
        let made =
            kept.map_or_else(|| Swapchain::new(&self.device, &self.passes, self.format, size), |kept| Ok(Some(kept)))?;
        let (Some(swapchain), slot) = (made, self.next_slot()?) else { return Ok(()) };
        // SAFETY: the slot's last frame has waited for the semaphore.
        let index = match unsafe {
            swapchain.functions.acquire_next_image(swapchain.handle, u64::MAX, slot.acquired, vk::Fence::null())
        } {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => return Ok(()),
            acquired => acquired?.0,
        };
        let (screen, drawn) = swapchain.screens[index as usize];
        self.record(sample, slot.commands, (&swapchain.targets, screen), seconds, ImageLayout::PRESENT_SRC_KHR)?;
        let (acquired, drawn, handles, indices) = ([slot.acquired], [drawn], [swapchain.handle], [index]);
        let semaphores =
            vk::SubmitInfo::default().wait_semaphores(&acquired).wait_dst_stage_mask(&[Stage::COLOR_ATTACHMENT_OUTPUT]);
        self.submit(slot, semaphores.signal_semaphores(&drawn))?;
        let info = vk::PresentInfoKHR::default().wait_semaphores(&drawn).swapchains(&handles).image_indices(&indices);
        // SAFETY: the image was acquired, and the submission signals the semaphore.
        match unsafe { swapchain.functions.queue_present(self.device.queue, &info) } {
            Ok(false) => self.swapchain = Some(swapchain),
            Ok(true) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    /// Draws a frame off screen, and saves it as a PNG.
    pub(super) fn screenshot(
        &mut self,
        sample: &mut dyn Sample,
        [width, height]: [u32; 2],
        seconds: f32,
        path: &Path,
    ) -> Result<()> {
        let (mut targets, slot) =
            (Targets::new(&self.device, &self.passes, vk::Extent2D { width, height })?, self.next_slot()?);
        let image =
            targets.image(self.format, vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC)?;
        let (screen, (buffer, mapped)) = (targets.screen(&self.passes, image, self.format)?, targets.readback()?);
        self.record(sample, slot.commands, (&targets, screen), seconds, ImageLayout::TRANSFER_SRC_OPTIMAL)?;
        let image_subresource =
            vk::ImageSubresourceLayers::default().layer_count(1).aspect_mask(vk::ImageAspectFlags::COLOR);
        let region =
            vk::BufferImageCopy { image_subresource, image_extent: targets.extent.into(), ..Default::default() };
        let to_host =
            vk::MemoryBarrier::default().src_access_mask(Access::TRANSFER_WRITE).dst_access_mask(Access::HOST_READ);
        // SAFETY: the buffer is recording, and the image is in this layout.
        unsafe {
            self.device.handle.cmd_copy_image_to_buffer(
                slot.commands,
                image,
                ImageLayout::TRANSFER_SRC_OPTIMAL,
                buffer,
                &[region],
            );
            self.device.handle.cmd_pipeline_barrier(
                slot.commands,
                Stage::TRANSFER,
                Stage::HOST,
                Default::default(),
                &[to_host],
                &[],
                &[],
            );
        }
        self.submit(slot, vk::SubmitInfo::default())?;
        self.device.wait_idle();
        // SAFETY: the copy has finished, and the targets keep the memory mapped.
        let pixels = unsafe { &*mapped }.as_chunks::<4>().0.iter();
        let order = if self.format == vk::Format::B8G8R8A8_UNORM { [2, 1, 0] } else { [0, 1, 2] };
        let rgb: Vec<u8> = pixels.flat_map(|pixel| order.map(|channel| pixel[channel])).collect();
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(&rgb)?;
        std::fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
        println!("Saved {}", path.display());
        Ok(())
    }
}

//! The host's colour image, and a render pass on it. The pass has no transitions: those are the graph's.

use anyhow::Result;
use cpatch::ash::{self, vk};
use std::sync::Arc;
use vk_graph::driver::device::Device;
use vk_graph::driver::image::{Image, ImageInfo};

pub const SIZE: [u32; 2] = [256, 128];
pub const FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;

#[derive(Clone, Copy)]
pub struct Pass {
    pub render_pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
}

impl Pass {
    /// # Safety
    ///
    /// `commands` must be recording outside a pass, with the target's image ready to be an attachment.
    pub unsafe fn record(self, device: &ash::Device, commands: vk::CommandBuffer, body: impl FnOnce()) {
        let area = vk::Extent2D { width: SIZE[0], height: SIZE[1] }.into();
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(self.render_pass)
            .framebuffer(self.framebuffer)
            .render_area(area);
        // SAFETY: the caller vouches for the state.
        unsafe { device.cmd_begin_render_pass(commands, &info, vk::SubpassContents::INLINE) };
        body();
        // SAFETY: this ends the pass begun above.
        unsafe { device.cmd_end_render_pass(commands) };
    }
}

pub struct Target {
    pub image: Arc<Image>,
    pub pass: Pass,
    view: vk::ImageView,
}

impl Target {
    pub fn new(device: &Device) -> Result<Self> {
        let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT
            | vk::ImageUsageFlags::TRANSFER_SRC
            | vk::ImageUsageFlags::TRANSFER_DST;
        let image = Arc::new(Image::create(device, ImageInfo::image_2d(SIZE[0], SIZE[1], FORMAT, usage))?);
        let layout = vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL;
        let attachment = vk::AttachmentDescription::default().format(FORMAT).samples(vk::SampleCountFlags::TYPE_1);
        let (attachments, color) = (
            [attachment.initial_layout(layout).final_layout(layout)],
            [vk::AttachmentReference { attachment: 0, layout }],
        );
        let subpasses = [vk::SubpassDescription::default().color_attachments(&color)];
        let range =
            vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR).level_count(1).layer_count(1);
        let view =
            vk::ImageViewCreateInfo::default().image(image.handle).view_type(vk::ImageViewType::TYPE_2D).format(FORMAT);
        // SAFETY: the descriptions are complete.
        unsafe {
            let render_pass = device.create_render_pass(
                &vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses),
                None,
            )?;
            let views = [device.create_image_view(&view.subresource_range(range), None)?];
            let info = vk::FramebufferCreateInfo::default().render_pass(render_pass).attachments(&views);
            let framebuffer = device.create_framebuffer(&info.width(SIZE[0]).height(SIZE[1]).layers(1), None)?;
            Ok(Self { image, pass: Pass { render_pass, framebuffer }, view: views[0] })
        }
    }
}

impl Drop for Target {
    fn drop(&mut self) {
        let device = &self.image.device;
        // SAFETY: every frame was waited for.
        unsafe {
            device.destroy_framebuffer(self.pass.framebuffer, None);
            device.destroy_image_view(self.view, None);
            device.destroy_render_pass(self.pass.render_pass, None);
        }
    }
}

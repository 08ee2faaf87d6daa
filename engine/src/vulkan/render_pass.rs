//! A render pass with colour and stencil, and its attachments, for the stencil method where there is no host.

use super::gpu::Owned;
use super::{ColorAttachments, Gpu, Image, RasterTarget};
use crate::error::{Error, Result};
use ash::vk::{
    self, AccessFlags as Access, ImageLayout as Layout, ImageUsageFlags as Usage, PipelineStageFlags as Stage,
};
use std::sync::Arc;

/// It leaves the picture in `TRANSFER_SRC_OPTIMAL`, ready to copy.
pub(crate) struct RenderPass {
    pass: Owned<vk::RenderPass>,
    pub target: RasterTarget,
}

pub(crate) struct Framebuffer {
    // The framebuffer is dropped before its images.
    pub(super) handle: Owned<vk::Framebuffer>,
    /// The colour, the stencil, and with several samples what the colour is resolved to.
    images: Vec<Image>,
}

impl Framebuffer {
    pub fn picture(&self) -> &Image {
        self.images.get(2).unwrap_or(&self.images[0])
    }
}

fn kinds(target: &RasterTarget) -> impl Iterator<Item = (vk::Format, Usage, vk::SampleCountFlags)> {
    let format = target.colors.formats()[0];
    let (color, one) = (Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC, vk::SampleCountFlags::TYPE_1);
    let drawn =
        [(format, color, target.samples), (target.stencil_format, Usage::DEPTH_STENCIL_ATTACHMENT, target.samples)];
    drawn.into_iter().chain((target.samples != one).then_some((format, color, one)))
}

impl RenderPass {
    /// The device must support attachments of these formats and samples.
    pub fn new(
        gpu: &Arc<Gpu>,
        color_format: vk::Format,
        stencil_format: vk::Format,
        samples: vk::SampleCountFlags,
    ) -> Result<Self> {
        let mut target = RasterTarget {
            render_pass: vk::RenderPass::null(),
            subpass: 0,
            colors: ColorAttachments::one(color_format),
            depth_format: stencil_format,
            stencil_format,
            samples,
        };
        let layouts = [
            Layout::COLOR_ATTACHMENT_OPTIMAL,
            Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            Layout::COLOR_ATTACHMENT_OPTIMAL,
        ];
        let describe = |(index, (format, _, samples)): (usize, (vk::Format, Usage, vk::SampleCountFlags))| {
            let is_picture = index != 1 && samples == vk::SampleCountFlags::TYPE_1;
            let load_op = if index < 2 { vk::AttachmentLoadOp::CLEAR } else { vk::AttachmentLoadOp::DONT_CARE };
            vk::AttachmentDescription { format, samples, load_op, stencil_load_op: load_op, ..Default::default() }
                .store_op(if is_picture { vk::AttachmentStoreOp::STORE } else { vk::AttachmentStoreOp::DONT_CARE })
                .stencil_store_op(vk::AttachmentStoreOp::DONT_CARE)
                .final_layout(if is_picture { Layout::TRANSFER_SRC_OPTIMAL } else { layouts[index] })
        };
        let attachments: Vec<_> = kinds(&target).enumerate().map(describe).collect();
        let references =
            [0, 1, 2].map(|attachment| [vk::AttachmentReference { attachment, layout: layouts[attachment as usize] }]);
        let subpass = vk::SubpassDescription::default()
            .color_attachments(&references[0])
            .depth_stencil_attachment(&references[1][0]);
        let subpasses = [if attachments.len() > 2 { subpass.resolve_attachments(&references[2]) } else { subpass }];
        let dependencies = [(vk::SUBPASS_EXTERNAL, 0), (0, vk::SUBPASS_EXTERNAL)].map(|(from, to)| {
            let stages = |subpass: u32| if subpass == 0 { Stage::ALL_GRAPHICS } else { Stage::ALL_COMMANDS };
            let dependency = vk::SubpassDependency::default()
                .src_subpass(from)
                .dst_subpass(to)
                .src_stage_mask(stages(from))
                .dst_stage_mask(stages(to));
            dependency.src_access_mask(Access::MEMORY_WRITE).dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE)
        });
        let info = vk::RenderPassCreateInfo::default()
            .attachments(&attachments)
            .subpasses(&subpasses)
            .dependencies(&dependencies);
        // SAFETY: the description is complete.
        target.render_pass = unsafe { gpu.device.create_render_pass(&info, gpu.callbacks()) }
            .map_err(Error::vulkan("vkCreateRenderPass"))?;
        Ok(Self { pass: gpu.own(target.render_pass, "headless"), target })
    }

    pub fn framebuffer(&self, size: [u32; 2]) -> Result<Framebuffer> {
        let (gpu, names) = (&self.pass.gpu, ["colour", "stencil", "resolved colour"]);
        let images = kinds(&self.target)
            .zip(names)
            .map(|(kind, name)| Image::of_kind(gpu, name, size, kind))
            .collect::<Result<Vec<_>>>()?;
        let views: Vec<_> = images.iter().map(Image::view).collect();
        let info = vk::FramebufferCreateInfo::default()
            .render_pass(self.pass.handle)
            .attachments(&views)
            .width(size[0])
            .height(size[1])
            .layers(1);
        // SAFETY: the views match the pass.
        let handle = unsafe { gpu.device.create_framebuffer(&info, gpu.callbacks()) }
            .map_err(Error::vulkan("vkCreateFramebuffer"))?;
        Ok(Framebuffer { handle: gpu.own(handle, "headless"), images })
    }
}

//! A host's render pass, whose picture is read back.

use super::objects::{ImageKind, Objects, PixelBuffer, whole_copy};
use anyhow::Result;
use cpatch::ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, ImageUsageFlags as Usage};
use cpatch::ash::{self, vk::PipelineStageFlags as Stage};
use cpatch::{Color, CompositeTarget, Method, Options};

const ONE_SAMPLE: vk::SampleCountFlags = vk::SampleCountFlags::TYPE_1;

pub struct Pass {
    pub description: CompositeTarget,
    /// The colour; with the stencil method, the stencil; and with several samples, what the colour is resolved to.
    attachments: Vec<ImageKind>,
    /// The index of the attachment that is read back.
    picture: usize,
}

/// The attachments of a pass at one size.
pub struct Target {
    pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
    size: [u32; 2],
    picture: vk::Image,
    pub readback: PixelBuffer,
}

impl Pass {
    /// A pass that suits a node with these options. In linear light it has an sRGB format, to keep the layer's encoding.
    pub fn new(objects: &mut Objects<'_>, options: &Options) -> Result<Self> {
        let (host, has_stencil) = (objects.host, matches!(options.method, Method::Stencil(_)));
        let format = if options.linear_light { vk::Format::R8G8B8A8_SRGB } else { vk::Format::R8G8B8A8_UNORM };
        let samples = if has_stencil { vk::SampleCountFlags::from_raw(options.samples.count()) } else { ONE_SAMPLE };
        let color = ImageKind { format, usage: Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC, samples };
        let mut attachments = vec![color];
        if has_stencil {
            let packed = vk::Format::D24_UNORM_S8_UINT;
            // SAFETY: the physical device is from this instance.
            let support = unsafe { host.instance.get_physical_device_format_properties(host.physical_device, packed) };
            let has_packed = support.optimal_tiling_features.contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT);
            // Vulkan guarantees one of the two.
            let format = if has_packed { packed } else { vk::Format::D32_SFLOAT_S8_UINT };
            attachments.push(ImageKind { format, usage: Usage::DEPTH_STENCIL_ATTACHMENT, samples });
        }
        attachments.extend((samples != ONE_SAMPLE).then_some(ImageKind { samples: ONE_SAMPLE, ..color }));
        let picture = if samples == ONE_SAMPLE { 0 } else { 2 };

        let layouts = [
            Layout::COLOR_ATTACHMENT_OPTIMAL,
            Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            Layout::COLOR_ATTACHMENT_OPTIMAL,
        ];
        let describe = |(index, &ImageKind { format, samples, .. }): (usize, &ImageKind)| {
            vk::AttachmentDescription { format, samples, ..Default::default() }
                .load_op(if index < 2 { vk::AttachmentLoadOp::CLEAR } else { vk::AttachmentLoadOp::DONT_CARE })
                .stencil_load_op(vk::AttachmentLoadOp::CLEAR)
                .final_layout(if index == picture { Layout::TRANSFER_SRC_OPTIMAL } else { layouts[index] })
        };
        let descriptions: Vec<_> = attachments.iter().enumerate().map(describe).collect();
        let [drawn, stencil, resolved] =
            [0, 1, 2].map(|attachment| [vk::AttachmentReference { attachment, layout: layouts[attachment as usize] }]);
        let mut subpass = [vk::SubpassDescription::default().color_attachments(&drawn)];
        if has_stencil {
            subpass[0] = subpass[0].depth_stencil_attachment(&stencil[0]);
        }
        if samples != ONE_SAMPLE {
            subpass[0] = subpass[0].resolve_attachments(&resolved);
        }
        // These cover only the attachments, so that they hide no barrier that the node leaves out.
        let attachment_stages =
            Stage::COLOR_ATTACHMENT_OUTPUT | Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS;
        let writes = Access::COLOR_ATTACHMENT_WRITE | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
        let after_writes = vk::SubpassDependency::default().src_access_mask(writes);
        let dependencies = [
            (after_writes.src_subpass(vk::SUBPASS_EXTERNAL).src_stage_mask(attachment_stages | Stage::TRANSFER))
                .dst_stage_mask(attachment_stages)
                .dst_access_mask(writes | Access::COLOR_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_READ),
            (after_writes.dst_subpass(vk::SUBPASS_EXTERNAL).src_stage_mask(attachment_stages))
                .dst_stage_mask(Stage::TRANSFER)
                .dst_access_mask(Access::TRANSFER_READ),
        ];
        let info = vk::RenderPassCreateInfo::default()
            .attachments(&descriptions)
            .subpasses(&subpass)
            .dependencies(&dependencies);
        // SAFETY: the description is complete.
        let pass =
            unsafe { objects.own(host.device.create_render_pass(&info, None)?, ash::Device::destroy_render_pass) };
        let mut description = CompositeTarget::render_pass(pass, format);
        description.samples = samples;
        Ok(Self { description, attachments, picture })
    }

    pub fn target(&self, objects: &mut Objects<'_>, size: [u32; 2]) -> Result<Target> {
        let images = self.attachments.iter().map(|&kind| objects.image(size, kind));
        let (images, views): (Vec<_>, Vec<_>) = images.collect::<Result<_>>()?;
        let (device, pass, [width, height]) = (objects.host.device, self.description.render_pass, size);
        let info = vk::FramebufferCreateInfo { width, height, layers: 1, ..Default::default() };
        let info = info.render_pass(pass).attachments(&views);
        // SAFETY: the views match the pass.
        let framebuffer =
            unsafe { objects.own(device.create_framebuffer(&info, None)?, ash::Device::destroy_framebuffer) };
        Ok(Target { pass, framebuffer, size, picture: images[self.picture], readback: objects.buffer(size)? })
    }
}

impl Target {
    /// Records the pass with `draw` inside it, and the copy of its picture to `readback`.
    ///
    /// # Safety
    ///
    /// `commands` must be recording outside a pass, on the device of this target, whose objects must still exist.
    pub unsafe fn record(&self, device: &ash::Device, commands: vk::CommandBuffer, clear: Color, draw: impl FnOnce()) {
        let color = vk::ClearColorValue { float32: [clear.r, clear.g, clear.b, clear.a] };
        let clears = [vk::ClearValue { color }, vk::ClearValue::default(), vk::ClearValue::default()];
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(self.pass)
            .framebuffer(self.framebuffer)
            .render_area(vk::Extent2D { width: self.size[0], height: self.size[1] }.into())
            .clear_values(&clears);
        let copied =
            [vk::MemoryBarrier::default().src_access_mask(Access::TRANSFER_WRITE).dst_access_mask(Access::HOST_READ)];
        let (buffer, regions) = (self.readback.handle, whole_copy(self.size));
        // SAFETY: the caller's terms, and the pass leaves the picture ready to copy.
        unsafe {
            device.cmd_begin_render_pass(commands, &begin, vk::SubpassContents::INLINE);
            draw();
            device.cmd_end_render_pass(commands);
            device.cmd_copy_image_to_buffer(commands, self.picture, Layout::TRANSFER_SRC_OPTIMAL, buffer, &regions);
            device.cmd_pipeline_barrier(commands, Stage::TRANSFER, Stage::HOST, Default::default(), &copied, &[], &[]);
        }
    }
}

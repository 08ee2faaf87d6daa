//! Stands in for the host's render pass, which the stencil method draws in.

use super::Device;
use crate::error::{Error, Result};
use crate::vulkan::{Commands, Framebuffer, Image, RenderPass};
use crate::{CompositeOptions, CompositeTarget, Compositor, Frame, Options, VectorNode};
use ash::vk;

pub(super) struct Pass {
    compositor: Compositor,
    framebuffer: Option<Framebuffer>,
    pass: RenderPass,
}

impl Pass {
    pub fn new(device: &Device, node: &VectorNode, options: &Options) -> Result<Self> {
        let (host, limits) = (device.host(), &node.gpu().capabilities.limits);
        let has_stencil = |format: &vk::Format| {
            // SAFETY: the physical device is from this instance.
            let properties =
                unsafe { host.instance.get_physical_device_format_properties(host.physical_device, *format) };
            properties.optimal_tiling_features.contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT)
        };
        // Vulkan guarantees one of the two.
        let stencil = Some(vk::Format::D24_UNORM_S8_UINT).filter(has_stencil).unwrap_or(vk::Format::D32_SFLOAT_S8_UINT);
        let counts = limits.framebuffer_color_sample_counts
            & limits.framebuffer_depth_sample_counts
            & limits.framebuffer_stencil_sample_counts;
        let samples = vk::SampleCountFlags::from_raw(options.samples.count());
        if !counts.contains(samples) {
            let counts: Vec<u32> = [1, 4, 8, 16].into_iter().filter(|count| counts.as_raw() & count != 0).collect();
            return Err(Error::Unsupported(format!(
                "{} has stencil buffers of {counts:?} samples, and not of {}",
                device.name(),
                samples.as_raw()
            )));
        }
        let color = if options.linear_light { vk::Format::R8G8B8A8_SRGB } else { Image::FORMAT };
        let pass = RenderPass::new(node.gpu(), color, stencil, samples)?;
        // SAFETY: the target describes the pass.
        let compositor = unsafe {
            node.compositor(&CompositeTarget {
                samples,
                ..CompositeTarget::render_pass(pass.target.render_pass, color)
            })
        }?;
        Ok(Self { compositor, framebuffer: None, pass })
    }

    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        let kept = self.framebuffer.take().filter(|framebuffer| framebuffer.picture().size == size);
        self.framebuffer = Some(kept.map_or_else(|| self.pass.framebuffer(size), Ok)?);
        Ok(())
    }

    /// Returns the picture, which is left in `TRANSFER_SRC_OPTIMAL`.
    pub fn draw(&self, commands: &Commands<'_>, frame: &Frame) -> Option<&Image> {
        let framebuffer = self.framebuffer.as_ref()?;
        commands.in_pass(&self.pass, framebuffer, || {
            frame.composite_to(commands, &self.compositor, &CompositeOptions::default())
        });
        Some(framebuffer.picture())
    }
}

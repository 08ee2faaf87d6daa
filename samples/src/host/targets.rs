//! The images that the host draws into, which depend on the window's size.

use super::device::{Device, Objects};
use super::passes::{DEPTH_FORMAT, Passes, WORLD_FORMAT};
use anyhow::Result;
use ash::vk::{self, ImageUsageFlags as Usage};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use std::sync::{Arc, PoisonError};

pub fn whole(aspect_mask: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange { aspect_mask, level_count: 1, layer_count: 1, ..Default::default() }
}

/// An image to show or save, and the final pass's framebuffer on it.
#[derive(Clone, Copy)]
pub struct Screen {
    pub image: vk::Image,
    pub framebuffer: vk::Framebuffer,
}

pub struct Targets {
    pub extent: vk::Extent2D,
    pub world_view: vk::ImageView,
    pub world_framebuffer: vk::Framebuffer,
    pub world_set: vk::DescriptorSet,
    pub objects: Objects,
}

impl Targets {
    pub fn new(device: &Arc<Device>, passes: &Passes, extent: vk::Extent2D) -> Result<Self> {
        let (world_view, world_framebuffer, world_set) = Default::default();
        let mut targets = Self { extent, world_view, world_framebuffer, world_set, objects: Objects::new(device) };
        let world = targets.image(WORLD_FORMAT, Usage::COLOR_ATTACHMENT | Usage::SAMPLED)?;
        let depth = targets.image(DEPTH_FORMAT, Usage::DEPTH_STENCIL_ATTACHMENT)?;
        let views = [targets.view(world, WORLD_FORMAT)?, targets.view(depth, DEPTH_FORMAT)?];
        (targets.world_view, targets.world_framebuffer) =
            (views[0], targets.framebuffer(passes.world.render_pass, &views)?);
        let sizes = [vk::DescriptorPoolSize { ty: vk::DescriptorType::SAMPLED_IMAGE, descriptor_count: 1 }];
        let images = [vk::DescriptorImageInfo::default()
            .image_view(views[0])
            .image_layout(vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL)];
        // SAFETY: the descriptions are complete, and the pool has room for the set.
        unsafe {
            let pool = device.handle.create_descriptor_pool(
                &vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes),
                None,
            )?;
            let (pool, layouts) =
                (targets.objects.keep(pool, ash::Device::destroy_descriptor_pool), [passes.set_layout]);
            let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts);
            targets.world_set = device.handle.allocate_descriptor_sets(&info)?[0];
            let write = vk::WriteDescriptorSet::default().dst_set(targets.world_set).descriptor_type(sizes[0].ty);
            device.handle.update_descriptor_sets(&[write.image_info(&images)], &[]);
        }
        Ok(targets)
    }

    /// `bind` gets the memory, which is freed with the targets.
    fn allocate<T>(
        &mut self,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        bind: impl FnOnce(&Allocation) -> T,
    ) -> Result<T> {
        let (linear, allocation_scheme) = (location != MemoryLocation::GpuOnly, AllocationScheme::GpuAllocatorManaged);
        let description =
            AllocationCreateDesc { name: "host target", requirements, location, linear, allocation_scheme };
        let allocation =
            self.objects.device.allocator.lock().unwrap_or_else(PoisonError::into_inner).allocate(&description)?;
        let bound = bind(&allocation);
        self.objects
            .defer(|device| drop(device.allocator.lock().unwrap_or_else(PoisonError::into_inner).free(allocation)));
        Ok(bound)
    }

    pub fn image(&mut self, format: vk::Format, usage: Usage) -> Result<vk::Image> {
        let info = vk::ImageCreateInfo {
            format,
            usage,
            extent: self.extent.into(),
            mip_levels: 1,
            array_layers: 1,
            ..Default::default()
        };
        let (info, device) = (
            info.image_type(vk::ImageType::TYPE_2D).samples(vk::SampleCountFlags::TYPE_1),
            self.objects.device.clone(),
        );
        // SAFETY: the description is complete, and the memory meets the image's requirements.
        unsafe {
            let image = self.objects.keep(device.handle.create_image(&info, None)?, ash::Device::destroy_image);
            let bind = |memory: &Allocation| device.handle.bind_image_memory(image, memory.memory(), memory.offset());
            self.allocate(device.handle.get_image_memory_requirements(image), MemoryLocation::GpuOnly, bind)??;
            Ok(image)
        }
    }

    /// A buffer with four bytes for each pixel, and where it is mapped.
    pub fn readback(&mut self) -> Result<(vk::Buffer, *const [u8])> {
        let (bytes, device) =
            (self.extent.width as usize * self.extent.height as usize * 4, self.objects.device.clone());
        let info = vk::BufferCreateInfo::default().size(bytes as u64).usage(vk::BufferUsageFlags::TRANSFER_DST);
        // SAFETY: the description is complete, and the memory meets the buffer's requirements.
        unsafe {
            let buffer = self.objects.keep(device.handle.create_buffer(&info, None)?, ash::Device::destroy_buffer);
            let bind = |memory: &Allocation| {
                device.handle.bind_buffer_memory(buffer, memory.memory(), memory.offset())?;
                let mapped = memory.mapped_ptr().ok_or(vk::Result::ERROR_MEMORY_MAP_FAILED)?;
                Ok((buffer, std::ptr::slice_from_raw_parts(mapped.as_ptr().cast(), bytes)))
            };
            self.allocate(device.handle.get_buffer_memory_requirements(buffer), MemoryLocation::GpuToCpu, bind)?
        }
    }

    fn view(&mut self, image: vk::Image, format: vk::Format) -> Result<vk::ImageView> {
        let aspect = if format == DEPTH_FORMAT { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
        let info = vk::ImageViewCreateInfo { image, format, subresource_range: whole(aspect), ..Default::default() };
        // SAFETY: the image is from this device, and has this format.
        let view =
            unsafe { self.objects.device.handle.create_image_view(&info.view_type(vk::ImageViewType::TYPE_2D), None) }?;
        Ok(self.objects.keep(view, ash::Device::destroy_image_view))
    }

    fn framebuffer(&mut self, render_pass: vk::RenderPass, views: &[vk::ImageView]) -> Result<vk::Framebuffer> {
        let vk::Extent2D { width, height } = self.extent;
        let info = vk::FramebufferCreateInfo { render_pass, width, height, layers: 1, ..Default::default() };
        // SAFETY: the views have this size, and match the pass.
        let framebuffer = unsafe { self.objects.device.handle.create_framebuffer(&info.attachments(views), None) }?;
        Ok(self.objects.keep(framebuffer, ash::Device::destroy_framebuffer))
    }

    pub fn screen(&mut self, passes: &Passes, image: vk::Image, format: vk::Format) -> Result<Screen> {
        let view = self.view(image, format)?;
        Ok(Screen { image, framebuffer: self.framebuffer(passes.last.render_pass, &[view])? })
    }
}

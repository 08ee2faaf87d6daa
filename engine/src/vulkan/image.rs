//! A 2D image with its memory and its view.

use super::Gpu;
use super::gpu::Owned;
use super::memory::{Memory, MemoryRequest, MemoryUse};
use crate::error::{Error, Result};
use ash::vk;
use std::sync::Arc;

pub(super) const WHOLE_IMAGE: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};

pub(crate) struct Image {
    // Fields drop in this order: the view before the image, and that before its memory.
    view: Owned<vk::ImageView>,
    image: Owned<vk::Image>,
    _memory: Memory,
    pub size: [u32; 2],
}

impl Image {
    pub const FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;
    pub const USAGE: vk::ImageUsageFlags = vk::ImageUsageFlags::from_raw(
        vk::ImageUsageFlags::STORAGE.as_raw()
            | vk::ImageUsageFlags::SAMPLED.as_raw()
            | vk::ImageUsageFlags::TRANSFER_SRC.as_raw()
            | vk::ImageUsageFlags::TRANSFER_DST.as_raw(),
    );

    pub fn new(gpu: &Arc<Gpu>, name: &str, size: [u32; 2]) -> Result<Self> {
        Self::of_kind(gpu, name, size, (Self::FORMAT, Self::USAGE, vk::SampleCountFlags::TYPE_1))
    }

    /// As [`new`](Self::new), for an image whose width nothing asks Vulkan for. It may be wider than its `size` says.
    pub fn padded(gpu: &Arc<Gpu>, name: &str, size @ [width, height]: [u32; 2]) -> Result<Self> {
        let is_padded = gpu.should_pad(width.into()) && width < gpu.capabilities.limits.max_image_dimension2_d;
        Ok(Self { size, ..Self::new(gpu, name, [width + u32::from(is_padded), height])? })
    }

    pub(super) fn of_kind(
        gpu: &Arc<Gpu>,
        name: &str,
        size: [u32; 2],
        (format, usage, samples): (vk::Format, vk::ImageUsageFlags, vk::SampleCountFlags),
    ) -> Result<Self> {
        let aspect_mask = match format {
            vk::Format::D24_UNORM_S8_UINT | vk::Format::D32_SFLOAT_S8_UINT => {
                vk::ImageAspectFlags::DEPTH | vk::ImageAspectFlags::STENCIL
            }
            _ => vk::ImageAspectFlags::COLOR,
        };
        let is_shared = gpu.queue_families.len() > 1;
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width: size[0], height: size[1], depth: 1 })
            .mip_levels(1)
            .array_layers(1)
            .samples(samples)
            .usage(usage)
            .sharing_mode(if is_shared { vk::SharingMode::CONCURRENT } else { vk::SharingMode::EXCLUSIVE })
            .queue_family_indices(&gpu.queue_families);
        let device = &gpu.device;
        // SAFETY: each call takes a complete description, and handles that the calls before it made on this device.
        unsafe {
            let image =
                gpu.own(device.create_image(&info, gpu.callbacks()).map_err(Error::vulkan("vkCreateImage"))?, name);
            let requirements = device.get_image_memory_requirements(image.handle);
            let memory =
                Memory::new(gpu, MemoryRequest { name, requirements, usage: MemoryUse::Device, is_image: true })?;
            let bound = device.bind_image_memory(image.handle, memory.block.memory, memory.block.offset);
            bound.map_err(Error::vulkan("vkBindImageMemory"))?;
            let info = vk::ImageViewCreateInfo::default()
                .image(image.handle)
                .view_type(vk::ImageViewType::TYPE_2D)
                .format(format)
                .subresource_range(WHOLE_IMAGE.aspect_mask(aspect_mask));
            let view = gpu.own(
                device.create_image_view(&info, gpu.callbacks()).map_err(Error::vulkan("vkCreateImageView"))?,
                name,
            );
            Ok(Self { view, image, _memory: memory, size })
        }
    }

    /// The size of the pixels of an image of `size`.
    pub fn bytes(size: [u32; 2]) -> u64 {
        u64::from(size[0]) * u64::from(size[1]) * 4
    }

    pub fn handle(&self) -> vk::Image {
        self.image.handle
    }

    pub fn view(&self) -> vk::ImageView {
        self.view.handle
    }
}

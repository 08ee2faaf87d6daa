//! The few Vulkan objects that the self-test needs to stand in for a host.

use anyhow::{Context, Result};
use cpatch::HostDevice;
use cpatch::ash::{self, vk};

type Destroy = Box<dyn FnOnce(&ash::Device)>;

/// Creates objects, and destroys them in reverse order when it is dropped. The GPU must be done with them by then.
pub struct Objects<'a> {
    pub host: &'a HostDevice<'a>,
    destroyers: Vec<Destroy>,
}

#[derive(Clone, Copy)]
pub struct ImageKind {
    pub format: vk::Format,
    pub usage: vk::ImageUsageFlags,
    pub samples: vk::SampleCountFlags,
}

/// Pixels that both the CPU and transfers can reach.
pub struct PixelBuffer {
    pub handle: vk::Buffer,
    /// Valid for as long as the `Objects` that made it.
    pub pixels: *mut [[u8; 4]],
}

pub fn all_of(aspect_mask: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange { aspect_mask, level_count: 1, layer_count: 1, ..Default::default() }
}

pub fn whole_copy([width, height]: [u32; 2]) -> [vk::BufferImageCopy; 1] {
    let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    [vk::BufferImageCopy::default().image_subresource(layers).image_extent(vk::Extent3D { width, height, depth: 1 })]
}

impl<'a> Objects<'a> {
    pub fn new(host: &'a HostDevice<'a>) -> Self {
        Self { host, destroyers: Vec::new() }
    }

    /// # Safety
    ///
    /// `handle` must be a new object of the host's device, and `destroy` the function that destroys it.
    pub unsafe fn own<T: Copy + 'static>(
        &mut self,
        handle: T,
        destroy: unsafe fn(&ash::Device, T, Option<&vk::AllocationCallbacks<'_>>),
    ) -> T {
        // SAFETY: this runs once, when nothing uses the object any more.
        self.destroyers.push(Box::new(move |device| unsafe { destroy(device, handle, None) }));
        handle
    }

    fn memory(&mut self, needs: vk::MemoryRequirements, flags: vk::MemoryPropertyFlags) -> Result<vk::DeviceMemory> {
        let host = self.host;
        // SAFETY: the handles are valid, and the type is one of the device's.
        unsafe {
            let properties = host.instance.get_physical_device_memory_properties(host.physical_device);
            let suits = |index: &u32| {
                needs.memory_type_bits >> index & 1 != 0
                    && properties.memory_types[*index as usize].property_flags.contains(flags)
            };
            let index = (0..properties.memory_type_count).find(suits).context("no type of memory suits")?;
            let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index);
            Ok(self.own(host.device.allocate_memory(&info, None)?, ash::Device::free_memory))
        }
    }

    pub fn buffer(&mut self, [width, height]: [u32; 2]) -> Result<PixelBuffer> {
        let (device, count) = (self.host.device, width as usize * height as usize);
        let usage = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST;
        let info = vk::BufferCreateInfo::default().size(4 * count as u64).usage(usage);
        let mappable = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        // SAFETY: the description is complete, and the memory meets the buffer's needs.
        unsafe {
            let handle = self.own(device.create_buffer(&info, None)?, ash::Device::destroy_buffer);
            let memory = self.memory(device.get_buffer_memory_requirements(handle), mappable)?;
            device.bind_buffer_memory(handle, memory, 0)?;
            let start = device.map_memory(memory, 0, vk::WHOLE_SIZE, vk::MemoryMapFlags::empty())?;
            Ok(PixelBuffer { handle, pixels: std::ptr::slice_from_raw_parts_mut(start.cast(), count) })
        }
    }

    /// The device must support the kind.
    pub fn image(&mut self, [width, height]: [u32; 2], kind: ImageKind) -> Result<(vk::Image, vk::ImageView)> {
        let (device, ImageKind { format, usage, samples }) = (self.host.device, kind);
        let info = vk::ImageCreateInfo { format, usage, samples, mip_levels: 1, array_layers: 1, ..Default::default() }
            .image_type(vk::ImageType::TYPE_2D)
            .extent(vk::Extent3D { width, height, depth: 1 });
        let aspects = match usage.contains(vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT) {
            true => vk::ImageAspectFlags::DEPTH | vk::ImageAspectFlags::STENCIL,
            false => vk::ImageAspectFlags::COLOR,
        };
        // SAFETY: the descriptions are complete, and the memory meets the image's needs.
        unsafe {
            let image = self.own(device.create_image(&info, None)?, ash::Device::destroy_image);
            let needs = device.get_image_memory_requirements(image);
            device.bind_image_memory(image, self.memory(needs, vk::MemoryPropertyFlags::DEVICE_LOCAL)?, 0)?;
            let info = vk::ImageViewCreateInfo { image, format, ..Default::default() }
                .view_type(vk::ImageViewType::TYPE_2D)
                .subresource_range(all_of(aspects));
            Ok((image, self.own(device.create_image_view(&info, None)?, ash::Device::destroy_image_view)))
        }
    }
}

impl Drop for Objects<'_> {
    fn drop(&mut self) {
        self.destroyers.drain(..).rev().for_each(|destroy| destroy(self.host.device));
    }
}

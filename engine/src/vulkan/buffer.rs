//! A buffer with its memory and its texel views.

use super::Gpu;
use super::gpu::Owned;
use super::memory::Memory;
use crate::error::{Error, Result};
use ash::vk;
use gpu_allocator::MemoryLocation;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(crate) enum BufferKind {
    /// For shaders, with a texel view in each format.
    Device(&'static [vk::Format]),
    Upload,
    Readback,
}

pub(crate) struct Buffer {
    // Fields drop in this order: the views before the buffer, and that before its memory.
    views: Vec<Owned<vk::BufferView>>,
    buffer: Owned<vk::Buffer>,
    memory: Memory,
    size: u64,
}

impl Buffer {
    pub fn new(gpu: &Arc<Gpu>, name: &str, size: u64, kind: BufferKind) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        let (usage, location, formats) = match kind {
            BufferKind::Device(formats) => {
                let by_shaders = Usage::STORAGE_BUFFER | Usage::UNIFORM_TEXEL_BUFFER | Usage::INDIRECT_BUFFER;
                (by_shaders | Usage::TRANSFER_SRC | Usage::TRANSFER_DST, MemoryLocation::GpuOnly, formats)
            }
            BufferKind::Upload => (Usage::TRANSFER_SRC, MemoryLocation::CpuToGpu, &[][..]),
            BufferKind::Readback => (Usage::TRANSFER_DST, MemoryLocation::GpuToCpu, &[][..]),
        };
        let device = &gpu.device;
        // SAFETY: each call takes a complete description, and handles that the calls before it made on this device.
        unsafe {
            let buffer = device.create_buffer(&vk::BufferCreateInfo::default().size(size).usage(usage), None);
            let buffer = gpu.own(buffer.map_err(Error::vulkan("vkCreateBuffer"))?, name);
            let memory = Memory::new(gpu, name, device.get_buffer_memory_requirements(buffer.handle), location, true)?;
            let bound =
                device.bind_buffer_memory(buffer.handle, memory.allocation.memory(), memory.allocation.offset());
            bound.map_err(Error::vulkan("vkBindBufferMemory"))?;
            let view = |&format: &vk::Format| {
                let info =
                    vk::BufferViewCreateInfo::default().buffer(buffer.handle).format(format).range(vk::WHOLE_SIZE);
                let view = device.create_buffer_view(&info, None).map_err(Error::vulkan("vkCreateBufferView"))?;
                Ok(gpu.own(view, &format!("{name} as {format:?}")))
            };
            Ok(Self { views: formats.iter().map(view).collect::<Result<_>>()?, buffer, memory, size })
        }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub(super) fn handle(&self) -> vk::Buffer {
        self.buffer.handle
    }

    pub(super) fn view(&self, index: usize) -> vk::BufferView {
        self.views[index].handle
    }

    /// The contents of an upload or readback buffer, whose memory is coherent.
    pub fn bytes(&self) -> &[u8] {
        &self.memory.allocation.mapped_slice().expect("only host-visible buffers are read")[..self.size as usize]
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.memory.allocation.mapped_slice_mut().expect("only host-visible buffers are written")
            [..self.size as usize]
    }
}

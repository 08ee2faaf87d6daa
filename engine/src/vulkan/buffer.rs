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
    /// For shaders, with a texel view for each of these numbers of 32-bit words.
    Device(&'static [u64]),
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
        let (usage, location, view_words) = match kind {
            BufferKind::Device(view_words) => {
                let by_shaders =
                    Usage::STORAGE_BUFFER | Usage::UNIFORM_TEXEL_BUFFER | Usage::INDIRECT_BUFFER | Usage::INDEX_BUFFER;
                (by_shaders | Usage::TRANSFER_SRC | Usage::TRANSFER_DST, MemoryLocation::GpuOnly, view_words)
            }
            BufferKind::Upload => (Usage::TRANSFER_SRC, MemoryLocation::CpuToGpu, &[][..]),
            BufferKind::Readback => (Usage::TRANSFER_DST, MemoryLocation::GpuToCpu, &[][..]),
        };
        let (device, padding) = (&gpu.device, if !view_words.is_empty() && gpu.should_pad(size) { 16 } else { 0 });
        // SAFETY: each call takes a complete description, and handles that the calls before it made on this device.
        unsafe {
            let buffer = device.create_buffer(&vk::BufferCreateInfo::default().size(size + padding).usage(usage), None);
            let buffer = gpu.own(buffer.map_err(Error::vulkan("vkCreateBuffer"))?, name);
            let memory = Memory::new(gpu, name, device.get_buffer_memory_requirements(buffer.handle), location, true)?;
            let bound =
                device.bind_buffer_memory(buffer.handle, memory.allocation.memory(), memory.allocation.offset());
            bound.map_err(Error::vulkan("vkBindBufferMemory"))?;
            let view = |&words: &u64| {
                let format = [vk::Format::R32_UINT, vk::Format::R32G32_UINT, vk::Format::R32G32B32A32_UINT]
                    [words.ilog2() as usize];
                // Shaders do not use a view that cannot cover its buffer, but it must still be valid.
                let range = size.min(u64::from(gpu.capabilities.limits.max_texel_buffer_elements) * 4 * words);
                let info = vk::BufferViewCreateInfo::default().buffer(buffer.handle).format(format).range(range);
                let view = device.create_buffer_view(&info, None).map_err(Error::vulkan("vkCreateBufferView"))?;
                Ok(gpu.own(view, &format!("{name} as {format:?}")))
            };
            Ok(Self { views: view_words.iter().map(view).collect::<Result<_>>()?, buffer, memory, size })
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

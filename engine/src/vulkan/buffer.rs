//! A buffer with its memory and its texel views.

use super::Gpu;
use super::gpu::Owned;
use super::memory::{Memory, MemoryRequest, MemoryUse};
use crate::error::{Error, Result};
use ash::vk;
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
                (by_shaders | Usage::TRANSFER_SRC | Usage::TRANSFER_DST, MemoryUse::Device, view_words)
            }
            BufferKind::Upload => (Usage::TRANSFER_SRC, MemoryUse::Upload, &[][..]),
            BufferKind::Readback => (Usage::TRANSFER_DST, MemoryUse::Readback, &[][..]),
        };
        let (device, padding) = (&gpu.device, if !view_words.is_empty() && gpu.should_pad(size) { 16 } else { 0 });
        // SAFETY: each call takes a complete description, and handles that the calls before it made on this device.
        unsafe {
            let buffer = device
                .create_buffer(&vk::BufferCreateInfo::default().size(size + padding).usage(usage), gpu.callbacks());
            let buffer = gpu.own(buffer.map_err(Error::vulkan("vkCreateBuffer"))?, name);
            let requirements = device.get_buffer_memory_requirements(buffer.handle);
            let memory = Memory::new(gpu, MemoryRequest { name, requirements, usage: location, is_image: false })?;
            let bound = device.bind_buffer_memory(buffer.handle, memory.block.memory, memory.block.offset);
            bound.map_err(Error::vulkan("vkBindBufferMemory"))?;
            let view = |&words: &u64| {
                let format = [vk::Format::R32_UINT, vk::Format::R32G32_UINT, vk::Format::R32G32B32A32_UINT]
                    [words.ilog2() as usize];
                // Shaders do not use a view that cannot cover its buffer, but it must still be valid.
                let range = size.min(u64::from(gpu.capabilities.limits.max_texel_buffer_elements) * 4 * words);
                let info = vk::BufferViewCreateInfo::default().buffer(buffer.handle).format(format).range(range);
                let view =
                    device.create_buffer_view(&info, gpu.callbacks()).map_err(Error::vulkan("vkCreateBufferView"))?;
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

    fn mapped(&self) -> *mut u8 {
        assert!(!self.memory.block.mapped.is_null(), "only host-visible buffers are read or written");
        self.memory.block.mapped
    }

    /// The contents of an upload or readback buffer, whose memory is coherent.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the block is at least this large, and is mapped for as long as the buffer has it.
        unsafe { std::slice::from_raw_parts(self.mapped(), self.size as usize) }
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: as above, and the block is this buffer's alone.
        unsafe { std::slice::from_raw_parts_mut(self.mapped(), self.size as usize) }
    }
}

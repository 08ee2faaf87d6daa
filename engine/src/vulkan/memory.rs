//! Device memory: from the host's own source, or else from gpu-allocator.

use super::Gpu;
use crate::error::{Error, Result};
use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator};
use std::sync::{Arc, Mutex, PoisonError};

/// Who reads and writes some memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MemoryUse {
    /// Only the GPU.
    Device,
    /// The CPU writes it, and the GPU reads it once.
    Upload,
    /// The GPU writes it, and the CPU reads it.
    Readback,
}

/// What a [`DeviceMemory`] is asked for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MemoryRequest<'a> {
    /// What it is for, as a debugger would show it.
    pub name: &'a str,
    /// Those of the buffer or the image.
    pub requirements: vk::MemoryRequirements,
    /// Unless this is `Device`, the memory must be host-coherent and mapped.
    pub usage: MemoryUse,
    /// Whether it is for an image with optimal tiling, and not for a buffer.
    pub is_image: bool,
}

/// A part of a `VkDeviceMemory`.
#[derive(Clone, Copy, Debug)]
pub struct MemoryBlock {
    /// What it is a part of.
    pub memory: vk::DeviceMemory,
    /// Where it starts in that.
    pub offset: u64,
    /// The address of its own first byte, or null if it is not mapped.
    pub mapped: *mut u8,
    /// The host's own, to know it by when it is freed.
    pub token: u64,
}

// SAFETY: it is only a description. Whoever follows the pointer answers for that.
unsafe impl Send for MemoryBlock {}
// SAFETY: as above.
unsafe impl Sync for MemoryBlock {}

/// A host's own source of device memory, such as VMA, for [`HostDevice::memory`](crate::HostDevice::memory).
///
/// # Safety
///
/// A block must be on the node's device, meet its request, and be the node's alone until it is freed.
pub unsafe trait DeviceMemory: Send + Sync {
    /// Finds a block.
    ///
    /// # Errors
    ///
    /// If there is none. The node's call then fails with [`Error::Allocation`].
    fn allocate(&self, request: &MemoryRequest<'_>) -> Result<MemoryBlock, vk::Result>;

    /// Takes back a block that the GPU is done with.
    ///
    /// # Safety
    ///
    /// It must be from [`allocate`](Self::allocate), and is not used again.
    unsafe fn free(&self, block: MemoryBlock);
}

pub(super) enum Source {
    Host(Arc<dyn DeviceMemory>),
    Allocator(Arc<Mutex<Allocator>>),
}

/// A block that returns itself to its source.
pub(super) struct Memory {
    gpu: Arc<Gpu>,
    pub block: MemoryBlock,
    /// Null, unless the block is from gpu-allocator.
    allocation: Allocation,
}

fn allocate(
    allocator: &Mutex<Allocator>,
    request: &MemoryRequest<'_>,
) -> gpu_allocator::Result<(MemoryBlock, Allocation)> {
    let allocation = allocator.lock().unwrap_or_else(PoisonError::into_inner).allocate(&AllocationCreateDesc {
        name: request.name,
        requirements: request.requirements,
        location: match request.usage {
            MemoryUse::Device => MemoryLocation::GpuOnly,
            MemoryUse::Upload => MemoryLocation::CpuToGpu,
            MemoryUse::Readback => MemoryLocation::GpuToCpu,
        },
        linear: !request.is_image,
        allocation_scheme: AllocationScheme::GpuAllocatorManaged,
    })?;
    let mapped = allocation.mapped_ptr().map_or(std::ptr::null_mut(), |pointer| pointer.as_ptr().cast());
    // SAFETY: the handle is only bound to, at the allocation's own offset.
    let memory = unsafe { allocation.memory() };
    Ok((MemoryBlock { memory, offset: allocation.offset(), mapped, token: 0 }, allocation))
}

impl Memory {
    pub fn new(gpu: &Arc<Gpu>, request: MemoryRequest<'_>) -> Result<Self> {
        let failed = |cause: String| {
            Error::Allocation(format!("{} ({} bytes): {cause}", request.name, request.requirements.size))
        };
        let (block, allocation) = match &gpu.memory {
            Source::Host(host) => {
                (host.allocate(&request).map_err(|it| failed(format!("{it:?}")))?, Allocation::default())
            }
            Source::Allocator(allocator) => allocate(allocator, &request).map_err(|error| failed(error.to_string()))?,
        };
        let memory = Self { gpu: gpu.clone(), block, allocation };
        let is_usable =
            block.memory != vk::DeviceMemory::null() && (request.usage == MemoryUse::Device || !block.mapped.is_null());
        if is_usable { Ok(memory) } else { Err(failed("the host's block is null or not mapped".into())) }
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        match &self.gpu.memory {
            // SAFETY: the block is from this source, and what was bound to it is gone.
            Source::Host(host) => unsafe { host.free(self.block) },
            Source::Allocator(allocator) => {
                let mut allocator = allocator.lock().unwrap_or_else(PoisonError::into_inner);
                if let Err(error) = allocator.free(std::mem::take(&mut self.allocation)) {
                    log::error!("could not free GPU memory: {error}");
                }
            }
        }
    }
}

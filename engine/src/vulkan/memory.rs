//! An allocation that returns itself to the allocator.

use super::Gpu;
use crate::error::{Error, Result};
use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use std::sync::{Arc, PoisonError};

pub(super) struct Memory {
    gpu: Arc<Gpu>,
    pub allocation: Allocation,
}

impl Memory {
    pub fn new(
        gpu: &Arc<Gpu>,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let description = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let allocation = gpu.allocator.lock().unwrap_or_else(PoisonError::into_inner).allocate(&description);
        let allocation =
            allocation.map_err(|error| Error::Allocation(format!("{name} ({} bytes): {error}", requirements.size)))?;
        Ok(Self { gpu: gpu.clone(), allocation })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        let mut allocator = self.gpu.allocator.lock().unwrap_or_else(PoisonError::into_inner);
        if let Err(error) = allocator.free(std::mem::take(&mut self.allocation)) {
            log::error!("could not free GPU memory: {error}");
        }
    }
}

//! The host's device, and its sources of memory.

use crate::boundary::*;
use ash::vk::{
    self, AllocationCallbacks as VkAllocationCallbacks, Device as VkDevice, DeviceMemory as VkDeviceMemory,
    Instance as VkInstance, MemoryRequirements as VkMemoryRequirements, PhysicalDevice as VkPhysicalDevice,
    PipelineCache as VkPipelineCache, Result as VkResult,
};
use engine::{DeviceMemory, Error, HostDevice, MemoryBlock, MemoryRequest, MemoryUse};
use std::ffi::{c_char, c_void};
use std::sync::Arc;

/// cbindgen:ignore
#[allow(non_camel_case_types, reason = "it has Vulkan's name, and may be null")]
type PFN_vkGetInstanceProcAddr = Option<vk::PFN_vkGetInstanceProcAddr>;

/// Who reads and writes some memory.
pub type CpatchMemoryUse = u32;
/// Only the GPU.
pub const CPATCH_MEMORY_DEVICE: CpatchMemoryUse = 0;
/// The CPU writes it. It must be host-coherent and mapped.
pub const CPATCH_MEMORY_UPLOAD: CpatchMemoryUse = 1;
/// The CPU reads it. It must be host-coherent and mapped.
pub const CPATCH_MEMORY_READBACK: CpatchMemoryUse = 2;

#[repr(C)]
pub struct CpatchMemoryRequest {
    pub struct_size: usize,
    /// What it is for. The string lasts only for the call.
    pub name: *const c_char,
    pub requirements: VkMemoryRequirements,
    pub usage: CpatchMemoryUse,
    /// Whether it is for an image with optimal tiling, and not for a buffer.
    pub is_image: CpatchBool,
}

/// A part of a `VkDeviceMemory`.
#[repr(C)]
pub struct CpatchMemoryBlock {
    pub memory: VkDeviceMemory,
    pub offset: u64,
    /// The address of the part's own first byte, or null if it is not mapped.
    pub mapped: *mut c_void,
    /// Your own, such as a `VmaAllocation`.
    pub token: *mut c_void,
}

/// Fills in a block and returns `VK_SUCCESS`, or returns an error.
pub type CpatchAllocateFunction = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        request: *const CpatchMemoryRequest,
        block: *mut CpatchMemoryBlock,
    ) -> VkResult,
>;

pub type CpatchFreeFunction = Option<unsafe extern "C" fn(user: *mut c_void, block: *const CpatchMemoryBlock)>;

/// Your Vulkan objects. They and your callbacks must outlive the node, its compositors and its frames.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchHost {
    pub struct_size: usize,
    /// All Vulkan functions come from this.
    pub get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    /// Created with an API version of 1.1 or later.
    pub instance: VkInstance,
    pub physical_device: VkPhysicalDevice,
    /// It needs no extension or feature switched on.
    pub device: VkDevice,
    /// The family of the one queue on which frames are recorded. It must support compute.
    pub queue_family: u32,
    /// The family of the queue that composites the layer, if it is another. The default is `VK_QUEUE_FAMILY_IGNORED`.
    pub reader_queue_family: u32,
    /// Optional. Several threads may use it at once, so it must not be externally synchronised.
    pub pipeline_cache: VkPipelineCache,
    /// Optional. Every Vulkan object is created and destroyed with a copy of these, on any thread. Only the node's own
    /// calls of `vkAllocateMemory` get none.
    pub allocation_callbacks: *const VkAllocationCallbacks<'static>,
    /// Optional: both or neither. With them, all device memory comes from you. They are called within the functions of
    /// the node and of its frames.
    pub allocate_memory: CpatchAllocateFunction,
    pub free_memory: CpatchFreeFunction,
    pub memory_user: *mut c_void,
    /// Whether the instance has `VK_EXT_debug_utils` enabled. If so, objects are named and stages are labelled.
    pub debug_utils: CpatchBool,
}

unsafe impl Growing for CpatchHost {
    fn defaults() -> Self {
        Self { reader_queue_family: vk::QUEUE_FAMILY_IGNORED, ..Self::zeroed() }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_host_init(target: *mut CpatchHost, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

struct HostMemory {
    allocate: unsafe extern "C" fn(*mut c_void, *const CpatchMemoryRequest, *mut CpatchMemoryBlock) -> VkResult,
    free: unsafe extern "C" fn(*mut c_void, *const CpatchMemoryBlock),
    user: User,
}

unsafe impl DeviceMemory for HostMemory {
    fn allocate(&self, request: &MemoryRequest<'_>) -> engine::Result<MemoryBlock, VkResult> {
        let name = c_string(request.name);
        let request = CpatchMemoryRequest {
            struct_size: size_of::<CpatchMemoryRequest>(),
            name: name.as_ptr(),
            requirements: request.requirements,
            usage: match request.usage {
                MemoryUse::Device => CPATCH_MEMORY_DEVICE,
                MemoryUse::Upload => CPATCH_MEMORY_UPLOAD,
                _ => CPATCH_MEMORY_READBACK,
            },
            is_image: request.is_image.into(),
        };
        let mut block: CpatchMemoryBlock = unsafe { std::mem::zeroed() };
        unsafe { (self.allocate)(self.user.get(), &request, &mut block) }.result()?;
        let CpatchMemoryBlock { memory, offset, mapped, token } = block;
        Ok(MemoryBlock { memory, offset, mapped: mapped.cast(), token: token.expose_provenance() as u64 })
    }

    unsafe fn free(&self, MemoryBlock { memory, offset, mapped, token }: MemoryBlock) {
        let token = std::ptr::with_exposed_provenance_mut(token as usize);
        unsafe { (self.free)(self.user.get(), &CpatchMemoryBlock { memory, offset, mapped: mapped.cast(), token }) };
    }
}

pub(crate) fn handle<T: vk::Handle + Copy>(handle: T, name: &str) -> Result<T> {
    need((!handle.is_null()).then_some(handle), name)
}

impl CpatchHost {
    unsafe fn instance(&self) -> Result<ash::Instance> {
        let get_instance_proc_addr = need(self.get_instance_proc_addr, "get_instance_proc_addr")?;
        handle(self.physical_device, "physical_device")?;
        Ok(unsafe {
            ash::Instance::load(&ash::StaticFn { get_instance_proc_addr }, handle(self.instance, "instance")?)
        })
    }

    /// Lends the engine's form of the host to `work`.
    pub(crate) unsafe fn lend<T>(&self, work: impl FnOnce(&HostDevice<'_>) -> Result<T>) -> Result<T> {
        let instance = unsafe { self.instance() }?;
        let device = unsafe { ash::Device::load(instance.fp_v1_0(), handle(self.device, "device")?) };
        let mut host = HostDevice::new(&instance, self.physical_device, &device, self.queue_family);
        host.reader_queue_family = Some(self.reader_queue_family).filter(|&family| family != vk::QUEUE_FAMILY_IGNORED);
        (host.pipeline_cache, host.debug_utils) = (self.pipeline_cache, self.debug_utils != 0);
        host.allocation_callbacks = unsafe { self.allocation_callbacks.as_ref() }.copied();
        host.memory = match (self.allocate_memory, self.free_memory) {
            (Some(allocate), Some(free)) => Some(Arc::new(HostMemory { allocate, free, user: User(self.memory_user) })),
            (None, None) => None,
            _ => return Err(Error::Invalid("only one of allocate_memory and free_memory is set".into())),
        };
        work(&host)
    }
}

/// Says whether the host's physical device and queue family will do. Its `device` may still be null.
///
/// If they will not, the message lists all that is missing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_check_device(host: *const CpatchHost) -> CpatchStatus {
    call(|| unsafe {
        let host = CpatchHost::read_needed(host, "host")?;
        engine::check_device(&host.instance()?, host.physical_device, host.queue_family)
    })
}

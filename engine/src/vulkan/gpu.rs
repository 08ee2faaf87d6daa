//! The host's device, and ownership of the objects made from it.

use super::memory::{DeviceMemory, Source};
use super::support::{self, Capabilities};
use crate::error::{Error, Result};
use ash::{ext, vk};
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use std::ffi::CString;
use std::sync::{Arc, Mutex};

/// The host's Vulkan objects. The node borrows them and destroys none.
#[derive(Clone)]
#[non_exhaustive]
pub struct HostDevice<'a> {
    /// Created with an API version of 1.1 or later.
    pub instance: &'a ash::Instance,
    /// One that passes [`check_device`](crate::check_device).
    pub physical_device: vk::PhysicalDevice,
    /// It needs no extension or feature switched on.
    pub device: &'a ash::Device,
    /// The family of the one queue on which frames are recorded. It must support compute.
    pub queue_family: u32,
    /// The family of the queue that composites or samples the layer, if it is another. The layer image is then shared
    /// between the two, with no transfer of ownership. The default is `None`.
    pub reader_queue_family: Option<u32>,
    /// Whether the instance has `VK_EXT_debug_utils` enabled. If so, objects are named and stages are labelled. The
    /// default is `false`.
    pub debug_utils: bool,
    /// The allocator to take memory from. With `None`, the default, the node makes its own.
    pub allocator: Option<Arc<Mutex<Allocator>>>,
    /// The host's own source of device memory, which takes the place of `allocator`. The default is `None`.
    pub memory: Option<Arc<dyn DeviceMemory>>,
    /// What every Vulkan object is created and destroyed with, from any thread. gpu-allocator passes none to
    /// `vkAllocateMemory`. The default is `None`.
    pub allocation_callbacks: Option<vk::AllocationCallbacks<'static>>,
    /// The cache to create pipelines with. The default is a null handle.
    ///
    /// With a cache, pipelines compile in parallel only if you give a `job_pool` or call `VectorNode::warm_up`. The
    /// cache must then not have the flag `EXTERNALLY_SYNCHRONIZED`.
    pub pipeline_cache: vk::PipelineCache,
    /// The pool to compile pipelines on. With `None`, the default, that is rayon's global pool or the host's
    /// [job system](crate::set_job_system).
    pub job_pool: Option<Arc<rayon::ThreadPool>>,
}

impl std::fmt::Debug for HostDevice<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HostDevice")
            .field("device", &self.device.handle())
            .field("queue_family", &self.queue_family)
            .finish_non_exhaustive()
    }
}

impl<'a> HostDevice<'a> {
    /// The required handles, with everything else at its default.
    pub fn new(
        instance: &'a ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &'a ash::Device,
        queue_family: u32,
    ) -> Self {
        let pipeline_cache = vk::PipelineCache::null();
        Self {
            instance,
            physical_device,
            device,
            queue_family,
            reader_queue_family: None,
            debug_utils: false,
            allocator: None,
            memory: None,
            allocation_callbacks: None,
            pipeline_cache,
            job_pool: None,
        }
    }
}

pub(crate) struct Gpu {
    pub(super) device: ash::Device,
    pub(super) debug: Option<ext::debug_utils::Device>,
    pub(super) memory: Source,
    callbacks: Option<vk::AllocationCallbacks<'static>>,
    pub(super) pipeline_cache: vk::PipelineCache,
    /// The families that use the layer image, without repeats.
    pub(super) queue_families: Vec<u32>,
    pub capabilities: Capabilities,
}

impl Gpu {
    /// # Safety
    ///
    /// The host's objects must be as `HostDevice` describes them, and outlive the result.
    pub unsafe fn new(host: &HostDevice<'_>) -> Result<Arc<Self>> {
        // SAFETY: the caller vouches for the handles.
        let capabilities = unsafe { support::capabilities(host.instance, host.physical_device, host.queue_family) }?;
        let memory = match (&host.memory, &host.allocator) {
            (Some(memory), _) => Source::Host(memory.clone()),
            (None, Some(allocator)) => Source::Allocator(allocator.clone()),
            (None, None) => Source::Allocator(Arc::new(Mutex::new(own_allocator(host)?))),
        };
        let reader = host.reader_queue_family.filter(|&family| family != host.queue_family);
        Ok(Arc::new(Self {
            device: host.device.clone(),
            debug: host.debug_utils.then(|| ext::debug_utils::Device::new(host.instance, host.device)),
            memory,
            callbacks: host.allocation_callbacks,
            pipeline_cache: host.pipeline_cache,
            queue_families: [host.queue_family].into_iter().chain(reader).collect(),
            capabilities,
        }))
    }

    pub(super) fn callbacks(&self) -> Option<&vk::AllocationCallbacks<'static>> {
        self.callbacks.as_ref()
    }

    /// The size of the largest storage buffer that shaders can reach all of, in whole texels.
    #[cfg(any(feature = "tree", feature = "stencil"))]
    pub fn most_storage_bytes(&self) -> u64 {
        u64::from(self.capabilities.limits.max_storage_buffer_range) / 16 * 16
    }

    #[cfg(any(feature = "tree", feature = "stencil"))]
    pub fn has_reader_queue(&self) -> bool {
        self.queue_families.len() > 1
    }

    /// Whether to pad a resource of this size, in texels or bytes.
    ///
    /// lavapipe 22 compiles a shader once more for each pattern of which of its resources have a size that is a power of
    /// two. That takes seconds, on the queue, so on software drivers the node's own resources avoid such sizes.
    pub(super) fn should_pad(&self, size: u64) -> bool {
        self.capabilities.device_type == vk::PhysicalDeviceType::CPU && size.is_power_of_two()
    }

    /// Takes ownership of a new object, and names it for debuggers.
    pub(super) fn own<T: Destroy>(self: &Arc<Self>, handle: T, name: &str) -> Owned<T> {
        self.name(handle, name);
        Owned { gpu: self.clone(), handle }
    }

    pub(super) fn name(&self, handle: impl vk::Handle, name: &str) {
        if let Some(debug) = &self.debug
            && let Ok(name) = CString::new(format!("cpatch {name}"))
        {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
            // SAFETY: callers pass an object that they just made on this device. Failing to name it harms nothing.
            let _ = unsafe { debug.set_debug_utils_object_name(&info) };
        }
    }
}

fn own_allocator(host: &HostDevice<'_>) -> Result<Allocator> {
    /// gpu-allocator's smallest block. Its default of 256 MiB is far more than a HUD needs.
    const BLOCK_BYTES: u64 = 4 << 20;
    let description = AllocatorCreateDesc {
        instance: host.instance.clone(),
        device: host.device.clone(),
        physical_device: host.physical_device,
        debug_settings: Default::default(),
        buffer_device_address: false,
        allocation_sizes: AllocationSizes::new(BLOCK_BYTES, BLOCK_BYTES),
    };
    Allocator::new(&description).map_err(|error| Error::Allocation(format!("the allocator: {error}")))
}

/// A handle that is destroyed when this is dropped. Whoever records it keeps it until the frame is complete.
pub(super) struct Owned<T: Destroy> {
    pub gpu: Arc<Gpu>,
    pub handle: T,
}

impl<T: Destroy> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: the handle is from this device, and no pending command uses it.
        unsafe { self.handle.destroy(&self.gpu) }
    }
}

pub(super) trait Destroy: vk::Handle + Copy {
    /// # Safety
    ///
    /// The handle must be from this device, and unused from here on.
    unsafe fn destroy(self, gpu: &Gpu);
}

macro_rules! destroyed_by {
    ($($handle:ident: $function:ident,)*) => {$(
        impl Destroy for vk::$handle {
            unsafe fn destroy(self, gpu: &Gpu) {
                // SAFETY: the caller's terms are this function's.
                unsafe { gpu.device.$function(self, gpu.callbacks()) }
            }
        }
    )*};
}

destroyed_by! {
    Buffer: destroy_buffer,
    BufferView: destroy_buffer_view,
    DescriptorPool: destroy_descriptor_pool,
    DescriptorSetLayout: destroy_descriptor_set_layout,
    Framebuffer: destroy_framebuffer,
    Image: destroy_image,
    ImageView: destroy_image_view,
    Pipeline: destroy_pipeline,
    PipelineLayout: destroy_pipeline_layout,
    QueryPool: destroy_query_pool,
    RenderPass: destroy_render_pass,
    ShaderModule: destroy_shader_module,
}

//! Function tables that watch what a node asks of Vulkan, and can make a call fail.

use ash::vk;
use cpatch::HostDevice;
use cpatch::rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;
use std::sync::Arc;

/// What has happened on this thread since the spy was made.
#[derive(Default)]
pub struct Log {
    /// The calls that can fail.
    pub calls: Vec<&'static str>,
    /// Which of them is to fail, and how.
    pub fault: Option<(usize, vk::Result)>,
    /// The functions that made objects which have no name yet.
    pub unnamed: Vec<(u64, &'static str)>,
    pub barrier_stages: vk::PipelineStageFlags,
    pub barrier_accesses: vk::AccessFlags,
    /// The images that barriers have taken out of `UNDEFINED`.
    pub discarded: Vec<vk::Image>,
    /// The queue families of each image that is shared.
    pub shared_between: Vec<Vec<u32>>,
    /// The pipelines that have been bound.
    pub bound: Vec<vk::Pipeline>,
    /// Commands that a compute queue cannot run.
    pub graphics_commands: u32,
    /// Whether compute shaders are replaced by an empty one, for tests that make many nodes and run none.
    pub is_hollow: bool,
    /// Whether graphics commands are passed on, and not just counted.
    draws: bool,
    driver: Option<(vk::PFN_vkGetDeviceProcAddr, vk::Device)>,
}

thread_local! {
    pub static LOG: RefCell<Log> = RefCell::default();
}

pub struct Spy {
    instance: ash::Instance,
    device: ash::Device,
    job_pool: Arc<ThreadPool>,
}

impl Spy {
    pub fn on(host: &HostDevice<'_>) -> Self {
        Self::new(host, false)
    }

    pub fn drawing_on(host: &HostDevice<'_>) -> Self {
        Self::new(host, true)
    }

    fn new(host: &HostDevice<'_>, draws: bool) -> Self {
        LOG.set(Log {
            draws,
            driver: Some((host.instance.fp_v1_0().get_device_proc_addr, host.device.handle())),
            ..Log::default()
        });
        let functions = ash::InstanceFnV1_0 { get_device_proc_addr: lookup, ..host.instance.fp_v1_0().clone() };
        let instance = ash::Instance::from_parts_1_3(
            host.instance.handle(),
            functions,
            host.instance.fp_v1_1().clone(),
            host.instance.fp_v1_3().clone(),
        );
        // This pool's thread is never started, so the node makes every call on the thread that has the log.
        let job_pool = Arc::new(ThreadPoolBuilder::new().num_threads(1).spawn_handler(|_| Ok(())).build().unwrap());
        Self { device: unsafe { ash::Device::load(instance.fp_v1_0(), host.device.handle()) }, instance, job_pool }
    }

    /// Gives the node a pool that works. Each of its threads has a log of its own, which starts as this thread's is set.
    pub fn with_threads(self, count: usize) -> Self {
        let (driver, is_hollow) = LOG.with_borrow(|log| (log.driver, log.is_hollow));
        let start = move |_| LOG.set(Log { driver, is_hollow, ..Log::default() });
        let job_pool = Arc::new(ThreadPoolBuilder::new().num_threads(count).start_handler(start).build().unwrap());
        Self { job_pool, ..self }
    }

    /// Visits the log of each thread that [`with_threads`](Self::with_threads) has started.
    pub fn pool_logs<T: Send>(&self, visit: impl Fn(&mut Log) -> T + Sync) -> Vec<T> {
        self.job_pool.broadcast(|_| LOG.with_borrow_mut(&visit))
    }

    pub fn handles<'a>(&'a self, mut host: HostDevice<'a>) -> HostDevice<'a> {
        (host.instance, host.device) = (&self.instance, &self.device);
        host.job_pool = Some(self.job_pool.clone());
        host
    }
}

fn real(name: &CStr) -> vk::PFN_vkVoidFunction {
    let (lookup, device) = LOG.with_borrow(|log| log.driver.unwrap());
    unsafe { lookup(device, name.as_ptr()) }
}

macro_rules! call {
    ($name:expr, $signature:ty, $($argument:expr),*) => {
        unsafe { transmute::<vk::PFN_vkVoidFunction, Option<$signature>>(real($name)).unwrap()($($argument),*) }
    };
}

/// A function that fails when its turn comes. `made` is where it puts the handle of an object that needs a name.
macro_rules! fallible {
    ($name:literal, ($($argument:ident: $kind:ty),*) $(, $made:ident)?) => {{
        unsafe extern "system" fn replacement($($argument: $kind),*) -> vk::Result {
            let name = $name.to_str().unwrap();
            LOG.with_borrow_mut(|log| log.calls.push(name));
            if let Some((_, result)) = LOG.with_borrow(|log| log.fault.filter(|&(turn, _)| turn + 1 == log.calls.len())) {
                $(unsafe { *$made = 0 };)?
                return result;
            }
            let result = call!($name, unsafe extern "system" fn($($kind),*) -> vk::Result, $($argument),*);
            $(LOG.with_borrow_mut(|log| log.unnamed.push((unsafe { *$made }, name)));)?
            result
        }
        ($name, replacement as *const ())
    }};
}

type Pointer = *const c_void;
type Create = unsafe extern "system" fn(Pointer, Pointer, Pointer, *mut u64) -> vk::Result;

macro_rules! creates {
    ($($name:literal),*) => { [$(fallible!($name, (device: Pointer, info: Pointer, allocator: Pointer, made: *mut u64), made)),*] };
}

/// The commands that the Vulkan specification allows on a compute queue, of those that the node might use.
const COMPUTE_COMMANDS: &str = "BindPipeline BindDescriptorSets PushConstants Dispatch DispatchIndirect CopyBuffer CopyImage \
    CopyBufferToImage FillBuffer UpdateBuffer ClearColorImage ResetQueryPool WriteTimestamp CopyQueryPoolResults \
    BeginDebugUtilsLabelEXT EndDebugUtilsLabelEXT";

unsafe extern "system" fn lookup(_: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
    let name = unsafe { CStr::from_ptr(name) };
    let creators = creates!(
        c"vkCreateBuffer",
        c"vkCreateBufferView",
        c"vkCreateImageView",
        c"vkCreateDescriptorPool",
        c"vkCreateDescriptorSetLayout",
        c"vkCreatePipelineLayout",
        c"vkCreateQueryPool"
    );
    let others = [
        fallible!(c"vkAllocateMemory", (device: Pointer, info: Pointer, allocator: Pointer, memory: Pointer)),
        fallible!(c"vkMapMemory", (device: Pointer, memory: u64, offset: u64, size: u64, flags: u32, data: Pointer)),
        fallible!(c"vkBindBufferMemory", (device: Pointer, buffer: u64, memory: u64, offset: u64)),
        fallible!(c"vkBindImageMemory", (device: Pointer, image: u64, memory: u64, offset: u64)),
        fallible!(c"vkAllocateDescriptorSets", (device: Pointer, info: Pointer, made: *mut u64), made),
        fallible!(c"vkCreateComputePipelines", (device: Pointer, cache: u64, count: u32, infos: Pointer, allocator: Pointer, made: *mut u64), made),
        fallible!(c"vkCreateGraphicsPipelines", (device: Pointer, cache: u64, count: u32, infos: Pointer, allocator: Pointer, made: *mut u64), made),
        (c"vkCreateShaderModule", create_shader as *const ()),
        (c"vkCreateImage", create_image as *const ()),
        (c"vkSetDebugUtilsObjectNameEXT", set_name as *const ()),
        (c"vkCmdPipelineBarrier", barrier as *const ()),
        (c"vkCmdBindPipeline", bind_pipeline as *const ()),
    ];
    let command = name
        .to_str()
        .unwrap()
        .strip_prefix("vkCmd")
        .filter(|command| !COMPUTE_COMMANDS.split(' ').any(|legal| legal == *command));
    match creators.into_iter().chain(others).find(|(known, _)| *known == name) {
        Some((_, replacement)) => unsafe { transmute::<*const (), vk::PFN_vkVoidFunction>(replacement) },
        None if command.is_some() && !LOG.with_borrow(|log| log.draws) => Some(graphics_command),
        None => real(name),
    }
}

unsafe extern "system" fn graphics_command() {
    LOG.with_borrow_mut(|log| log.graphics_commands += 1);
}

unsafe extern "system" fn bind_pipeline(
    commands: vk::CommandBuffer,
    point: vk::PipelineBindPoint,
    pipeline: vk::Pipeline,
) {
    LOG.with_borrow_mut(|log| log.bound.push(pipeline));
    call!(c"vkCmdBindPipeline", vk::PFN_vkCmdBindPipeline, commands, point, pipeline)
}

/// The driver has one queue family, so a shared image is noted and then made as an exclusive one.
unsafe extern "system" fn create_image(
    device: Pointer,
    info: &vk::ImageCreateInfo<'_>,
    allocator: Pointer,
    made: *mut u64,
) -> vk::Result {
    if info.sharing_mode == vk::SharingMode::CONCURRENT {
        let families =
            unsafe { std::slice::from_raw_parts(info.p_queue_family_indices, info.queue_family_index_count as usize) };
        LOG.with_borrow_mut(|log| log.shared_between.push(families.to_vec()));
    }
    let (exclusive, [(_, create)]) = (info.sharing_mode(vk::SharingMode::EXCLUSIVE), creates!(c"vkCreateImage"));
    unsafe { transmute::<*const (), Create>(create)(device, (&raw const exclusive).cast(), allocator, made) }
}

unsafe extern "system" fn create_shader(
    device: Pointer,
    info: &vk::ShaderModuleCreateInfo<'_>,
    allocator: Pointer,
    made: *mut u64,
) -> vk::Result {
    const MAIN: u32 = u32::from_le_bytes(*b"main");
    #[rustfmt::skip]
    const EMPTY: &[u32] = &[
        0x0723_0203, 0x0001_0000, 0, 5, 0,
        0x2_0011, 1, 0x3_000E, 0, 1, 0x5_000F, 5, 1, MAIN, 0, 0x6_0010, 1, 17, 1, 1, 1,
        0x2_0013, 2, 0x3_0021, 3, 2, 0x5_0036, 2, 1, 0, 3, 0x2_00F8, 4, 0x1_00FD, 0x1_0038,
    ];
    // The entry point's name follows its execution model, which is 5 for compute, and its id.
    let is_compute = unsafe { std::slice::from_raw_parts(info.p_code, info.code_size / 4) }
        .windows(3)
        .any(|words| matches!(words, [5, _, MAIN]));
    let (info, [(_, create)]) = (
        if is_compute && LOG.with_borrow(|log| log.is_hollow) { info.code(EMPTY) } else { *info },
        creates!(c"vkCreateShaderModule"),
    );
    unsafe { transmute::<*const (), Create>(create)(device, (&raw const info).cast(), allocator, made) }
}

unsafe extern "system" fn set_name(device: vk::Device, info: &vk::DebugUtilsObjectNameInfoEXT<'_>) -> vk::Result {
    if unsafe { info.object_name_as_c_str() }.is_some_and(|name| name.to_bytes().starts_with(b"cpatch ")) {
        LOG.with_borrow_mut(|log| log.unnamed.retain(|&(handle, _)| handle != info.object_handle));
    }
    call!(c"vkSetDebugUtilsObjectNameEXT", vk::PFN_vkSetDebugUtilsObjectNameEXT, device, info)
}

unsafe extern "system" fn barrier(
    commands: vk::CommandBuffer,
    before: vk::PipelineStageFlags,
    after: vk::PipelineStageFlags,
    flags: vk::DependencyFlags,
    memory_count: u32,
    memory: *const vk::MemoryBarrier<'_>,
    buffer_count: u32,
    buffers: *const vk::BufferMemoryBarrier<'_>,
    image_count: u32,
    images: *const vk::ImageMemoryBarrier<'_>,
) {
    let of_memory = (0..memory_count as usize)
        .map(|index| unsafe { *memory.add(index) })
        .map(|one| one.src_access_mask | one.dst_access_mask);
    let of_images = (0..image_count as usize)
        .map(|index| unsafe { *images.add(index) })
        .map(|one| one.src_access_mask | one.dst_access_mask);
    LOG.with_borrow_mut(|log| {
        log.barrier_stages |= before | after;
        let barriers = (0..image_count as usize).map(|index| unsafe { *images.add(index) });
        log.discarded.extend(barriers.filter(|one| one.old_layout == vk::ImageLayout::UNDEFINED).map(|one| one.image));
        log.barrier_accesses = of_memory.chain(of_images).fold(log.barrier_accesses, |all, one| all | one);
    });
    call!(
        c"vkCmdPipelineBarrier",
        vk::PFN_vkCmdPipelineBarrier,
        commands,
        before,
        after,
        flags,
        memory_count,
        memory,
        buffer_count,
        buffers,
        image_count,
        images
    )
}

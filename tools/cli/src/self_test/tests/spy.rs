//! Watches which pipelines are created and bound, through the function tables that a host hands to the node.
//!
//! A pipeline is known by its shaders' code and constants, so those of different nodes can be compared.

use cpatch::HostDevice;
use cpatch::ash::vk::Handle;
use cpatch::ash::{self, vk};
use cpatch::rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::ffi::{CStr, c_char};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::transmute;
use std::slice::from_raw_parts;
use std::sync::Arc;

#[derive(Default)]
pub struct Log {
    /// The key of each pipeline that was created, with its debug name.
    pub created: HashMap<u64, String>,
    pub bound: HashSet<u64>,
    /// By handle.
    module_keys: HashMap<vk::ShaderModule, u64>,
    pipeline_keys: HashMap<vk::Pipeline, u64>,
}

struct Driver {
    functions: ash::DeviceFnV1_0,
    look_up: vk::PFN_vkGetDeviceProcAddr,
}

// A node that has `idle_pool` makes these calls on the thread that calls it.
thread_local! {
    static DRIVER: RefCell<Option<Driver>> = const { RefCell::new(None) };
    static LOG: RefCell<Log> = RefCell::default();
}

fn driver<T>(get: impl FnOnce(&Driver) -> T) -> T {
    DRIVER.with_borrow(|driver| get(driver.as_ref().expect("this thread is watching a device")))
}

/// The same instance and device, with tables that report to this thread's log.
pub fn watch(host: &HostDevice<'_>) -> (ash::Instance, ash::Device) {
    let (plain, mut functions) = (host.instance, host.instance.fp_v1_0().clone());
    DRIVER.set(Some(Driver { functions: host.device.fp_v1_0().clone(), look_up: functions.get_device_proc_addr }));
    functions.get_device_proc_addr = look_up;
    // SAFETY: the device is from this instance, and the tables differ only by functions that pass their calls on.
    let device = unsafe { ash::Device::load(&functions, host.device.handle()) };
    (ash::Instance::from_parts_1_3(plain.handle(), functions, plain.fp_v1_1().clone(), plain.fp_v1_3().clone()), device)
}

/// A pool whose thread is never started.
pub fn idle_pool() -> Arc<ThreadPool> {
    Arc::new(ThreadPoolBuilder::new().num_threads(1).spawn_handler(|_| Ok(())).build().unwrap())
}

/// What has happened since the last call.
pub fn take() -> Log {
    LOG.take()
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

unsafe extern "system" fn look_up(device: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: the name is a C string, and each replacement has the signature of the function that it replaces.
    unsafe {
        let replacement = match CStr::from_ptr(name).to_bytes() {
            b"vkCreateShaderModule" => create_module as *const (),
            b"vkCreateComputePipelines" => create_compute as *const (),
            b"vkCreateGraphicsPipelines" => create_graphics as *const (),
            b"vkCmdBindPipeline" => bind as *const (),
            b"vkSetDebugUtilsObjectNameEXT" => set_name as *const (),
            _ => return driver(|driver| driver.look_up)(device, name),
        };
        transmute::<*const (), vk::PFN_vkVoidFunction>(replacement)
    }
}

unsafe extern "system" fn create_module(
    device: vk::Device,
    info: *const vk::ShaderModuleCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    module: *mut vk::ShaderModule,
) -> vk::Result {
    // SAFETY: the arguments are valid for the driver's function.
    unsafe {
        let result = driver(|driver| driver.functions.create_shader_module)(device, info, allocator, module);
        let key = hash_of(from_raw_parts((*info).p_code, (*info).code_size / 4));
        LOG.with_borrow_mut(|log| log.module_keys.insert(*module, key));
        result
    }
}

/// # Safety
///
/// The stages must be valid descriptions.
unsafe fn record(pipeline: vk::Pipeline, stages: &[vk::PipelineShaderStageCreateInfo<'_>], state: u64) {
    LOG.with_borrow_mut(|log| {
        let stage_key = |stage: &vk::PipelineShaderStageCreateInfo<'_>| {
            // SAFETY: the caller's terms.
            let constants = unsafe {
                let info = stage.p_specialization_info.as_ref().filter(|info| info.data_size > 0);
                info.map(|info| from_raw_parts(info.p_data.cast::<u8>(), info.data_size))
            };
            hash_of((log.module_keys[&stage.module], constants))
        };
        let key = hash_of((Vec::from_iter(stages.iter().map(stage_key)), state));
        log.pipeline_keys.insert(pipeline, key);
        log.created.entry(key).or_default();
    });
}

unsafe extern "system" fn create_compute(
    device: vk::Device,
    cache: vk::PipelineCache,
    count: u32,
    infos: *const vk::ComputePipelineCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    pipelines: *mut vk::Pipeline,
) -> vk::Result {
    // SAFETY: the arguments are valid for the driver's function, so both arrays have `count` elements.
    unsafe {
        let create = driver(|driver| driver.functions.create_compute_pipelines);
        let result = create(device, cache, count, infos, allocator, pipelines);
        (0..count as usize).for_each(|index| record(*pipelines.add(index), &[(*infos.add(index)).stage], 0));
        result
    }
}

unsafe extern "system" fn create_graphics(
    device: vk::Device,
    cache: vk::PipelineCache,
    count: u32,
    infos: *const vk::GraphicsPipelineCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    pipelines: *mut vk::Pipeline,
) -> vk::Result {
    // SAFETY: the arguments are valid for the driver's function, so both arrays have `count` elements.
    unsafe {
        let create = driver(|driver| driver.functions.create_graphics_pipelines);
        let result = create(device, cache, count, infos, allocator, pipelines);
        for (index, info) in from_raw_parts(infos, count as usize).iter().enumerate() {
            let stencil =
                info.p_depth_stencil_state.as_ref().map(|state| (state.front.pass_op, state.front.compare_op));
            record(*pipelines.add(index), from_raw_parts(info.p_stages, info.stage_count as usize), hash_of(stencil));
        }
        result
    }
}

unsafe extern "system" fn bind(commands: vk::CommandBuffer, point: vk::PipelineBindPoint, pipeline: vk::Pipeline) {
    LOG.with_borrow_mut(|log| log.bound.insert(log.pipeline_keys[&pipeline]));
    // SAFETY: the arguments are valid for the driver's function.
    unsafe { driver(|driver| driver.functions.cmd_bind_pipeline)(commands, point, pipeline) }
}

unsafe extern "system" fn set_name(_: vk::Device, info: *const vk::DebugUtilsObjectNameInfoEXT<'_>) -> vk::Result {
    // SAFETY: the node passes a valid description.
    let (info, name) = unsafe { (*info, (*info).object_name_as_c_str().unwrap_or_default().to_string_lossy()) };
    if info.object_type == vk::ObjectType::PIPELINE {
        let pipeline = vk::Pipeline::from_raw(info.object_handle);
        LOG.with_borrow_mut(|log| log.created.insert(log.pipeline_keys[&pipeline], name.into()));
    }
    vk::Result::SUCCESS
}

//! Reads the driver's statistics of each pipeline that the engine creates, without the engine's help.
//!
//! The engine calls Vulkan through the host's function tables. These ask for statistics when it creates a pipeline, and
//! fetch them when it names the pipeline.

use ash::{khr, vk};
use std::collections::HashMap;
use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;
use std::sync::{Mutex, OnceLock, PoisonError};

/// One shader of a pipeline.
pub struct Executable {
    pub name: String,
    pub statistics: HashMap<String, u64>,
}

static DRIVER_LOOKUP: OnceLock<vk::PFN_vkGetDeviceProcAddr> = OnceLock::new();
static QUERIES: OnceLock<khr::pipeline_executable_properties::Device> = OnceLock::new();
static EXECUTABLES: Mutex<Vec<Executable>> = Mutex::new(Vec::new());

/// The same instance, with tables that intercept. Call this once.
pub fn instance(entry: &ash::Entry, plain: &ash::Instance) -> ash::Instance {
    DRIVER_LOOKUP.get_or_init(|| plain.fp_v1_0().get_device_proc_addr);
    // SAFETY: each function has the signature that its name calls for.
    unsafe {
        let load = |name: &CStr| match name.to_bytes() {
            b"vkGetDeviceProcAddr" => lookup as *const c_void,
            _ => entry
                .get_instance_proc_addr(plain.handle(), name.as_ptr())
                .map_or(std::ptr::null(), |found| found as *const c_void),
        };
        ash::Instance::load_with(load, plain.handle())
    }
}

/// Starts to collect from a device that has `VK_KHR_pipeline_executable_properties` enabled.
pub fn watch(instance: &ash::Instance, device: &ash::Device) {
    QUERIES.get_or_init(|| khr::pipeline_executable_properties::Device::new(instance, device));
}

/// The shaders compiled since the last call, by name, because they compile in no fixed order.
pub fn take() -> Vec<Executable> {
    let mut executables = std::mem::take(&mut *EXECUTABLES.lock().unwrap_or_else(PoisonError::into_inner));
    executables.sort_by(|a, b| a.name.cmp(&b.name));
    executables
}

unsafe extern "system" fn lookup(device: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: the name is a C string, and each replacement has the signature of the function that it replaces.
    unsafe {
        let replacement = match CStr::from_ptr(name).to_bytes() {
            b"vkCreateComputePipelines" => create_compute as *const (),
            b"vkCreateGraphicsPipelines" => create_graphics as *const (),
            b"vkSetDebugUtilsObjectNameEXT" => set_name as *const (),
            _ => return DRIVER_LOOKUP.get()?(device, name),
        };
        transmute::<*const (), vk::PFN_vkVoidFunction>(replacement)
    }
}

macro_rules! with_statistics {
    ($function:ident, $info:ident, $signature:ident, $name:literal) => {
        unsafe extern "system" fn $function(
            device: vk::Device,
            cache: vk::PipelineCache,
            count: u32,
            infos: *const vk::$info<'_>,
            allocator: *const vk::AllocationCallbacks<'_>,
            pipelines: *mut vk::Pipeline,
        ) -> vk::Result {
            // SAFETY: the arguments are valid for the driver's function, and stay so with one more flag.
            unsafe {
                let Some(create) = DRIVER_LOOKUP.get().and_then(|lookup| lookup(device, $name.as_ptr())) else {
                    return vk::Result::ERROR_UNKNOWN;
                };
                let mut infos = std::slice::from_raw_parts(infos, count as usize).to_vec();
                infos.iter_mut().for_each(|info| info.flags |= vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR);
                transmute::<unsafe extern "system" fn(), vk::$signature>(create)(
                    device,
                    cache,
                    count,
                    infos.as_ptr(),
                    allocator,
                    pipelines,
                )
            }
        }
    };
}

with_statistics!(create_compute, ComputePipelineCreateInfo, PFN_vkCreateComputePipelines, c"vkCreateComputePipelines");
with_statistics!(
    create_graphics,
    GraphicsPipelineCreateInfo,
    PFN_vkCreateGraphicsPipelines,
    c"vkCreateGraphicsPipelines"
);

unsafe extern "system" fn set_name(_: vk::Device, info: *const vk::DebugUtilsObjectNameInfoEXT<'_>) -> vk::Result {
    // SAFETY: the engine passes a valid description, of a pipeline that was created with statistics.
    unsafe {
        let (Some(queries), vk::ObjectType::PIPELINE) = (QUERIES.get(), (*info).object_type) else {
            return vk::Result::SUCCESS;
        };
        let pipeline: vk::Pipeline = vk::Handle::from_raw((*info).object_handle);
        let name = (*info).object_name_as_c_str().unwrap_or_default().to_string_lossy();
        let shaders = queries.get_pipeline_executable_properties(&vk::PipelineInfoKHR::default().pipeline(pipeline));
        for (index, shader) in (0..).zip(shaders.unwrap_or_default()) {
            let info = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(index);
            let statistics = queries.get_pipeline_executable_statistics(&info).unwrap_or_default();
            let entry = |one: &vk::PipelineExecutableStatisticKHR<'_>| {
                (one.name_as_c_str().unwrap_or_default().to_string_lossy().into(), one.value.u64)
            };
            let stage = if shader.stages == vk::ShaderStageFlags::COMPUTE {
                String::new()
            } else {
                format!(" ({:?})", shader.stages)
            };
            let name = format!("{}{}", name.trim_start_matches("cpatch "), stage.to_lowercase());
            let executable = Executable { name, statistics: statistics.iter().map(entry).collect() };
            EXECUTABLES.lock().unwrap_or_else(PoisonError::into_inner).push(executable);
        }
    }
    vk::Result::SUCCESS
}

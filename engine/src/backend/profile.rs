//! What every method tunes its shaders for.

use crate::vulkan::Capabilities;
use ash::vk;

/// A kind of device, which decides the shapes of workgroups. Every kind works on every device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DeviceClass {
    /// Many short invocations, to fill a wide chip and keep its registers free.
    Discrete,
    /// Fewer, longer invocations, which load less from shared system memory.
    Integrated,
    /// A software driver, where loads and launches cost far more than arithmetic.
    Cpu,
}

impl DeviceClass {
    pub(crate) fn of(device_type: vk::PhysicalDeviceType) -> Self {
        match device_type {
            vk::PhysicalDeviceType::DISCRETE_GPU => Self::Discrete,
            vk::PhysicalDeviceType::CPU => Self::Cpu,
            _ => Self::Integrated,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile {
    pub class: DeviceClass,
    /// The number of samples in a pixel.
    pub samples: u32,
    /// The size of a workgroup that holds one subgroup.
    pub wave_size: u32,
    /// Whether hot loops read buffers through texel views. See `shaders/vulkan/loader.glsl`.
    pub texel_loads: bool,
    /// Whether the driver ends an invocation's loops after 65,535 iterations, as lavapipe does.
    pub ends_long_loops: bool,
}

impl Profile {
    pub fn new(class: DeviceClass, subgroup_size: u32, samples: u32, device: &Capabilities) -> Self {
        let limits = &device.limits;
        let texels_reach_further =
            u64::from(limits.max_texel_buffer_elements) * 4 > limits.max_storage_buffer_range.into();
        let texel_loads =
            texels_reach_further && (class == DeviceClass::Cpu || limits.max_storage_buffer_range < 1 << 30);
        Self { class, samples, wave_size: subgroup_size.clamp(1, 64), texel_loads, ends_long_loops: device.is_lavapipe }
    }
}

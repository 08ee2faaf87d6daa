//! What the renderer needs of a device.

use crate::error::{Error, Result};
use ash::vk;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Capabilities {
    pub device_type: vk::PhysicalDeviceType,
    /// Whether the driver is lavapipe, whatever kind of device it claims to be.
    pub is_lavapipe: bool,
    pub subgroup_size: u32,
    pub limits: vk::PhysicalDeviceLimits,
    /// The valid bits of the queue's timestamps. Zero if it has none.
    pub timestamp_bits: u32,
}

/// Says whether the renderer can run on a device, with frames recorded on a queue of `queue_family`.
///
/// It needs Vulkan 1.1, and the subgroup operations basic, ballot, arithmetic and shuffle in compute shaders.
///
/// # Errors
///
/// [`Error::Unsupported`], which lists all that is missing.
///
/// # Safety
///
/// `physical_device` must be from `instance`, which must have been created with an API version of 1.1 or later.
pub unsafe fn check_device(
    instance: &ash::Instance,
    physical_device: vk::PhysicalDevice,
    queue_family: u32,
) -> Result<()> {
    // SAFETY: the caller's terms are this function's.
    unsafe { capabilities(instance, physical_device, queue_family) }.map(drop)
}

/// # Safety
///
/// As for `check_device`.
pub(super) unsafe fn capabilities(
    instance: &ash::Instance,
    device: vk::PhysicalDevice,
    queue_family: u32,
) -> Result<Capabilities> {
    let mut subgroups = vk::PhysicalDeviceSubgroupProperties::default();
    // SAFETY: the handles are valid, and the call that needs Vulkan 1.1 is made only if the device has it.
    let (properties, families) = unsafe {
        let properties = instance.get_physical_device_properties(device);
        if properties.api_version >= vk::API_VERSION_1_1 {
            instance.get_physical_device_properties2(
                device,
                &mut vk::PhysicalDeviceProperties2::default().push_next(&mut subgroups),
            );
        }
        (properties, instance.get_physical_device_queue_family_properties(device))
    };
    let family = families.get(queue_family as usize).copied().unwrap_or_default();
    let missing = missing(&properties, &subgroups, &family);
    if !missing.is_empty() {
        let name = properties.device_name_as_c_str().unwrap_or_default().to_string_lossy();
        return Err(Error::Unsupported(format!("{name} lacks {}", missing.join(", "))));
    }
    Ok(Capabilities {
        device_type: properties.device_type,
        is_lavapipe: properties.vendor_id == vk::VendorId::MESA.as_raw() as u32,
        subgroup_size: subgroups.subgroup_size,
        limits: properties.limits,
        timestamp_bits: family.timestamp_valid_bits,
    })
}

fn missing(
    properties: &vk::PhysicalDeviceProperties,
    subgroups: &vk::PhysicalDeviceSubgroupProperties<'_>,
    family: &vk::QueueFamilyProperties,
) -> Vec<&'static str> {
    use vk::SubgroupFeatureFlags as Operations;
    let in_compute = subgroups.supported_stages.contains(vk::ShaderStageFlags::COMPUTE);
    let has = |operations: Operations| in_compute && subgroups.supported_operations.contains(operations);
    let limits = &properties.limits;
    let needs = [
        (properties.api_version >= vk::API_VERSION_1_1, "Vulkan 1.1"),
        (family.queue_flags.contains(vk::QueueFlags::COMPUTE), "compute on the given queue family"),
        (subgroups.subgroup_size >= 4, "subgroups of at least 4"),
        (has(Operations::BASIC), "basic subgroup operations"),
        (has(Operations::BALLOT), "subgroup ballots"),
        (has(Operations::ARITHMETIC), "subgroup arithmetic"),
        (has(Operations::SHUFFLE), "subgroup shuffles"),
        (limits.max_per_stage_descriptor_storage_buffers >= 13, "13 storage buffers in a stage"),
    ];
    needs.into_iter().filter(|(is_met, _)| !is_met).map(|(_, name)| name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_all_that_is_missing_and_nothing_else() {
        let limits = vk::PhysicalDeviceLimits::default().max_per_stage_descriptor_storage_buffers(16);
        let properties = vk::PhysicalDeviceProperties::default().api_version(vk::API_VERSION_1_1).limits(limits);
        let subgroups = vk::PhysicalDeviceSubgroupProperties::default()
            .subgroup_size(32)
            .supported_stages(vk::ShaderStageFlags::COMPUTE)
            .supported_operations(vk::SubgroupFeatureFlags::BASIC | vk::SubgroupFeatureFlags::BALLOT);
        let family = vk::QueueFamilyProperties::default().queue_flags(vk::QueueFlags::TRANSFER);
        let expected = ["compute on the given queue family", "subgroup arithmetic", "subgroup shuffles"];
        assert_eq!(missing(&properties, &subgroups, &family), expected);
    }
}

//! Lists the physical devices, and picks one.

use crate::DeviceClass;
use crate::error::{Error, Result};
use crate::vulkan::check_device;
use ash::vk;
use std::ffi::{CStr, FromBytesUntilNulError};

/// What a [`Device`](super::Device) says of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The driver's name and version, in its own words.
    pub driver: String,
    /// The newest Vulkan that it has, packed as by [`vk::make_api_version`].
    pub api_version: u32,
    /// The number of invocations in a subgroup.
    pub subgroup_size: u32,
    /// The class that it gets unless [`Options::device_class`](crate::Options::device_class) gives another.
    pub class: DeviceClass,
}

pub(super) struct Candidate {
    pub physical_device: vk::PhysicalDevice,
    pub queue_family: u32,
    pub name: String,
    pub info: DeviceInfo,
    kind: vk::PhysicalDeviceType,
    support: Result<()>,
}

/// All devices, supported or not, in Vulkan's order. The instance must have Vulkan 1.1.
pub(super) fn candidates(instance: &ash::Instance) -> Vec<Candidate> {
    let text = |text: Result<&CStr, FromBytesUntilNulError>| text.unwrap_or_default().to_string_lossy().into_owned();
    // SAFETY: the device is from this instance, and is asked only for structures that its version or extensions have.
    let describe = |physical_device: vk::PhysicalDevice| unsafe {
        let families = instance.get_physical_device_queue_family_properties(physical_device);
        let with = |flags: vk::QueueFlags| families.iter().position(|family| family.queue_flags.contains(flags));
        let family = with(vk::QueueFlags::COMPUTE | vk::QueueFlags::GRAPHICS).or(with(vk::QueueFlags::COMPUTE));
        let queue_family = family.unwrap_or(0) as u32;

        let properties = instance.get_physical_device_properties(physical_device);
        let extensions = instance.enumerate_device_extension_properties(physical_device).unwrap_or_default();
        let names_driver = properties.api_version >= vk::API_VERSION_1_2
            || extensions.iter().any(|one| one.extension_name_as_c_str() == Ok(ash::khr::driver_properties::NAME));
        let mut subgroups = vk::PhysicalDeviceSubgroupProperties::default();
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        if properties.api_version >= vk::API_VERSION_1_1 {
            let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut subgroups);
            if names_driver {
                chain = chain.push_next(&mut driver);
            }
            instance.get_physical_device_properties2(physical_device, &mut chain);
        }
        // Each vendor packs `driver_version` in its own way, so it serves only where there is no text.
        let version = Some(text(driver.driver_info_as_c_str())).filter(|version| !version.is_empty());
        let version = version.unwrap_or_else(|| format!("version {:#x}", properties.driver_version));
        Candidate {
            physical_device,
            queue_family,
            name: text(properties.device_name_as_c_str()),
            info: DeviceInfo {
                driver: format!("{} {version}", text(driver.driver_name_as_c_str())).trim().into(),
                api_version: properties.api_version,
                subgroup_size: subgroups.subgroup_size,
                class: DeviceClass::of(properties.device_type),
            },
            kind: properties.device_type,
            support: check_device(instance, physical_device, queue_family),
        }
    };
    // SAFETY: the instance is valid.
    unsafe { instance.enumerate_physical_devices() }.unwrap_or_default().into_iter().map(describe).collect()
}

/// The best supported device of those that `wanted` matches. Of equals, the first wins.
pub(super) fn choose(mut all: Vec<Candidate>, wanted: Option<&str>) -> Result<Candidate> {
    use vk::PhysicalDeviceType as Type;
    const WORST_TO_BEST: [Type; 4] = [Type::CPU, Type::VIRTUAL_GPU, Type::INTEGRATED_GPU, Type::DISCRETE_GPU];
    if all.is_empty() {
        return Err(Error::NoDriver("no device was found".into()));
    }
    if let Some(wanted) = wanted {
        let present: Vec<_> = all.iter().enumerate().map(|(index, one)| format!("{index}: {}", one.name)).collect();
        match wanted.parse::<usize>() {
            Ok(index) if index < all.len() => all = vec![all.swap_remove(index)],
            // One or two digits are meant as an index, and are in the names of most devices by chance.
            Ok(..100) => all.clear(),
            _ => all.retain(|one| one.name.to_lowercase().contains(&wanted.to_lowercase())),
        }
        if all.is_empty() {
            let present = present.join("; ");
            return Err(Error::Invalid(format!("there is no Vulkan device \"{wanted}\". The devices are {present}")));
        }
    }
    let (mut supported, mut refusals) = (Vec::new(), Vec::new());
    for candidate in all {
        match candidate.support {
            Ok(()) => supported.push(candidate),
            Err(Error::Unsupported(reason)) => refusals.push(reason),
            Err(error) => return Err(error),
        }
    }
    let rank = |candidate: &Candidate| WORST_TO_BEST.iter().position(|&kind| kind == candidate.kind);
    supported.into_iter().rev().max_by_key(rank).ok_or_else(|| Error::Unsupported(refusals.join("; ")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use vk::PhysicalDeviceType as Type;

    fn chosen(wanted: Option<&str>) -> Result<String> {
        let devices = [
            ("Soft 256", Type::CPU, Ok(())),
            ("Acme Old", Type::DISCRETE_GPU, Err(Error::Unsupported("Acme Old lacks ballots".into()))),
            ("Acme Small", Type::INTEGRATED_GPU, Ok(())),
            ("Acme 4090", Type::DISCRETE_GPU, Ok(())),
            ("Other", Type::DISCRETE_GPU, Ok(())),
        ];
        let candidates = devices.map(|(name, kind, support)| Candidate {
            physical_device: vk::PhysicalDevice::null(),
            queue_family: 0,
            name: name.into(),
            info: DeviceInfo { driver: String::new(), api_version: 0, subgroup_size: 0, class: DeviceClass::of(kind) },
            kind,
            support,
        });
        choose(candidates.into(), wanted).map(|candidate| candidate.name)
    }

    #[test]
    fn the_best_supported_match_is_chosen() {
        assert_eq!(chosen(None).unwrap(), "Acme 4090");
        for (wanted, name) in [("0", "Soft 256"), ("2", "Acme Small"), ("ACME", "Acme 4090"), ("256", "Soft 256")] {
            assert_eq!(chosen(Some(wanted)).unwrap(), name);
        }
    }

    #[test]
    fn no_other_device_stands_in_for_an_unknown_or_unsupported_one() {
        for wanted in ["5", "Nothing"] {
            let message = chosen(Some(wanted)).unwrap_err().to_string();
            assert!(message.contains("0: Soft 256; 1: Acme Old") && message.ends_with("4: Other"), "{message}");
        }
        assert_eq!(chosen(Some("1")), Err(Error::Unsupported("Acme Old lacks ballots".into())));
    }
}

//! The window's images.

use super::device::Device;
use super::passes::Passes;
use super::targets::{Screen, Targets};
use anyhow::{Context, Result};
use ash::{khr, vk};
use std::sync::Arc;

pub struct Swapchain {
    pub functions: khr::swapchain::Device,
    pub handle: vk::SwapchainKHR,
    /// Each image, and the semaphore that its presentation waits for.
    pub screens: Vec<(Screen, vk::Semaphore)>,
    /// The window's size when this was made.
    pub window_size: [u32; 2],
    pub targets: Targets,
}

/// A UNORM format that the surface has, if there is a surface.
pub fn choose_format(device: &Device) -> Result<vk::Format> {
    let wanted = [vk::Format::R8G8B8A8_UNORM, vk::Format::B8G8R8A8_UNORM];
    if device.surface == vk::SurfaceKHR::null() {
        return Ok(wanted[0]);
    }
    // SAFETY: the device was chosen for this surface.
    let offered =
        unsafe { device.surfaces.get_physical_device_surface_formats(device.physical_device, device.surface) }?;
    let is_wanted = |one: &&vk::SurfaceFormatKHR| {
        wanted.contains(&one.format) && one.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR
    };
    Ok(offered.iter().find(is_wanted).context("the window has no 8-bit sRGB format")?.format)
}

impl Swapchain {
    /// `None` while the window has no area. The surface must have no other swapchain.
    pub fn new(
        device: &Arc<Device>,
        passes: &Passes,
        format: vk::Format,
        window_size: [u32; 2],
    ) -> Result<Option<Self>> {
        // SAFETY: the device was chosen for this surface.
        let limits = unsafe {
            device.surfaces.get_physical_device_surface_capabilities(device.physical_device, device.surface)
        }?;
        let (least, most) = (limits.min_image_extent, limits.max_image_extent);
        let (width, height) =
            (window_size[0].max(least.width).min(most.width), window_size[1].max(least.height).min(most.height));
        if width == 0 || height == 0 || window_size.contains(&0) {
            return Ok(None);
        }
        let alpha_modes = limits.supported_composite_alpha.as_raw();
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(device.surface)
            .min_image_count(limits.min_image_count)
            .image_format(format)
            .image_extent(vk::Extent2D { width, height })
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(limits.current_transform)
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(1 << alpha_modes.trailing_zeros()))
            .present_mode(vk::PresentModeKHR::FIFO);
        let functions = khr::swapchain::Device::new(&device.instance, &device.handle);
        // SAFETY: the description is within the surface's limits, and the targets destroy the swapchain after its views.
        unsafe {
            let (handle, owner) = (functions.create_swapchain(&info, None)?, functions.clone());
            let (mut targets, mut screens) = (Targets::new(device, passes, info.image_extent)?, Vec::new());
            targets.objects.defer(move |_| owner.destroy_swapchain(handle, None));
            for image in functions.get_swapchain_images(handle)? {
                let drawn = device.handle.create_semaphore(&vk::SemaphoreCreateInfo::default(), None)?;
                screens.push((
                    targets.screen(passes, image, format)?,
                    targets.objects.keep(drawn, ash::Device::destroy_semaphore),
                ));
            }
            Ok(Some(Self { functions, handle, screens, window_size, targets }))
        }
    }
}

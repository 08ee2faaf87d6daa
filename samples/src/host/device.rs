//! The host's instance, device, queue and allocator.

use anyhow::{Context, Result, ensure};
use ash::{ext, khr, vk};
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use std::ffi::{CStr, c_void};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::Window;

static VALIDATION_MESSAGES: AtomicU32 = AtomicU32::new(0);

pub struct Device {
    pub instance: ash::Instance,
    pub physical_device: vk::PhysicalDevice,
    pub handle: ash::Device,
    pub queue_family: u32,
    pub queue: vk::Queue,
    pub allocator: ManuallyDrop<Arc<Mutex<Allocator>>>,
    pub has_debug_utils: bool,
    /// Null without a window.
    pub(super) surface: vk::SurfaceKHR,
    pub(super) surfaces: khr::surface::Instance,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    entry: ash::Entry,
}

unsafe extern "system" fn report(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    _: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data.
    let message = unsafe { (*data).message_as_c_str() }.unwrap_or_default().to_string_lossy();
    // A window can be resized between the query of its size and the making of its swapchain. No program can prevent that.
    if !message.contains("VUID-VkSwapchainCreateInfoKHR-imageExtent-01274") {
        eprintln!("{message}");
        VALIDATION_MESSAGES.fetch_add(1, Ordering::Relaxed);
    }
    vk::FALSE
}

pub(super) fn check_validation() -> Result<()> {
    let count = VALIDATION_MESSAGES.load(Ordering::Relaxed);
    ensure!(count == 0, "the validation layer reported {count} times");
    Ok(())
}

/// The instance, and whether it has `VK_EXT_debug_utils`.
fn create_instance(entry: &ash::Entry, window: Option<&Window>, validate: bool) -> Result<(ash::Instance, bool)> {
    // SAFETY: the call has no terms.
    let offered = unsafe { entry.enumerate_instance_extension_properties(None) }?;
    let offers = |name: &&CStr| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
    let optional = [ext::debug_utils::NAME, khr::portability_enumeration::NAME];
    let mut extensions: Vec<_> = optional.into_iter().filter(offers).map(CStr::as_ptr).collect();
    if let Some(window) = window {
        extensions.extend(ash_window::enumerate_required_extensions(window.display_handle()?.as_raw())?);
    }
    extensions.extend(validate.then_some(ext::validation_features::NAME.as_ptr()));
    let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_1);
    let layers = [c"VK_LAYER_KHRONOS_validation".as_ptr()];
    let mut features = vk::ValidationFeaturesEXT::default()
        .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
    let mut info =
        vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&extensions);
    if offers(&khr::portability_enumeration::NAME) {
        info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
    }
    if validate {
        info = info.enabled_layer_names(&layers).push_next(&mut features);
    }
    // SAFETY: the description is complete.
    match unsafe { entry.create_instance(&info, None) } {
        Ok(instance) => Ok((instance, offers(&ext::debug_utils::NAME))),
        Err(vk::Result::ERROR_LAYER_NOT_PRESENT) => anyhow::bail!("the validation layer is not installed"),
        Err(result) => Err(cpatch::Error::NoDriver(format!("vkCreateInstance gave {result:?}")).into()),
    }
}

/// The best device and queue family that can run cpatch and present to `surface`, unless that is null.
///
/// # Safety
///
/// `surface` and `surfaces` must be from `instance`.
unsafe fn choose(
    instance: &ash::Instance,
    surfaces: &khr::surface::Instance,
    surface: vk::SurfaceKHR,
) -> Result<(vk::PhysicalDevice, u32)> {
    use vk::PhysicalDeviceType as Type;
    let mut refusal = cpatch::Error::NoDriver("no device can draw to this window".into());
    // SAFETY: the devices are from this instance, which has Vulkan 1.1.
    unsafe {
        let mut devices = instance.enumerate_physical_devices().unwrap_or_default();
        devices.sort_by_key(|&device| {
            let kind = instance.get_physical_device_properties(device).device_type;
            (kind != Type::DISCRETE_GPU, kind == Type::CPU)
        });
        for device in devices {
            for (family, properties) in (0..).zip(instance.get_physical_device_queue_family_properties(device)) {
                let presents = surface == vk::SurfaceKHR::null()
                    || surfaces.get_physical_device_surface_support(device, family, surface)?;
                if presents && properties.queue_flags.contains(vk::QueueFlags::GRAPHICS) {
                    match cpatch::check_device(instance, device, family) {
                        Ok(()) => return Ok((device, family)),
                        Err(error) => refusal = error,
                    }
                }
            }
        }
    }
    Err(refusal.into())
}

impl Device {
    /// The window must outlive the device.
    pub(super) fn new(window: Option<&Window>, validate: bool) -> Result<Arc<Self>> {
        // SAFETY: the system's loader is trusted, and each call takes a complete description and handles made above it.
        unsafe {
            let entry = ash::Entry::load().map_err(|error| cpatch::Error::NoDriver(error.to_string()))?;
            let (instance, has_debug_utils) = create_instance(&entry, window, validate)?;
            use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type};
            let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
                .message_severity(Severity::WARNING | Severity::ERROR)
                .message_type(Type::VALIDATION | Type::PERFORMANCE)
                .pfn_user_callback(Some(report));
            let listen =
                || ext::debug_utils::Instance::new(&entry, &instance).create_debug_utils_messenger(&info, None);
            let messenger = validate.then(listen).transpose()?;
            let surface = match window {
                Some(window) => {
                    let (display, window) = (window.display_handle()?.as_raw(), window.window_handle()?.as_raw());
                    ash_window::create_surface(&entry, &instance, display, window, None)?
                }
                None => vk::SurfaceKHR::null(),
            };
            let surfaces = khr::surface::Instance::new(&entry, &instance);
            let (physical_device, queue_family) = choose(&instance, &surfaces, surface)?;

            let offered = instance.enumerate_device_extension_properties(physical_device)?;
            let is_portable =
                offered.iter().any(|one| one.extension_name_as_c_str() == Ok(khr::portability_subset::NAME));
            let extensions =
                [window.map(|_| khr::swapchain::NAME), is_portable.then_some(khr::portability_subset::NAME)];
            let extensions: Vec<_> = extensions.into_iter().flatten().map(CStr::as_ptr).collect();
            let queues =
                [vk::DeviceQueueCreateInfo::default().queue_family_index(queue_family).queue_priorities(&[1.0])];
            let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&extensions);
            let handle = instance.create_device(physical_device, &info, None).context("cannot create the device")?;
            let allocator = Allocator::new(&AllocatorCreateDesc {
                instance: instance.clone(),
                device: handle.clone(),
                physical_device,
                debug_settings: Default::default(),
                buffer_device_address: false,
                allocation_sizes: gpu_allocator::AllocationSizes::new(16 << 20, 16 << 20),
            })?;
            let (queue, allocator) =
                (handle.get_device_queue(queue_family, 0), ManuallyDrop::new(Arc::new(Mutex::new(allocator))));
            Ok(Arc::new(Self {
                instance,
                physical_device,
                handle,
                queue_family,
                queue,
                allocator,
                has_debug_utils,
                surface,
                surfaces,
                messenger,
                entry,
            }))
        }
    }

    /// Waits for all frames in flight. A lost device has none.
    pub fn wait_idle(&self) {
        // SAFETY: only one thread uses the queue.
        let _ = unsafe { self.handle.device_wait_idle() };
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: all that was made from the device held it, and so is gone.
        unsafe {
            ManuallyDrop::drop(&mut self.allocator);
            self.handle.destroy_device(None);
            if self.surface != vk::SurfaceKHR::null() {
                self.surfaces.destroy_surface(self.surface, None);
            }
            if let Some(messenger) = self.messenger {
                ext::debug_utils::Instance::new(&self.entry, &self.instance)
                    .destroy_debug_utils_messenger(messenger, None);
            }
            self.instance.destroy_instance(None);
        }
    }
}

/// Vulkan objects that are destroyed together, newest first, once the device is idle.
pub(super) struct Objects {
    pub device: Arc<Device>,
    destructors: Vec<Box<Destructor>>,
}

type Destructor = dyn FnOnce(&Device);

impl Objects {
    pub fn new(device: &Arc<Device>) -> Self {
        Self { device: device.clone(), destructors: Vec::new() }
    }

    /// Keeps a new object, to be destroyed by one of ash's `destroy_` functions.
    pub fn keep<T: Copy + 'static>(
        &mut self,
        handle: T,
        destroy: unsafe fn(&ash::Device, T, Option<&vk::AllocationCallbacks<'_>>),
    ) -> T {
        // SAFETY: the object is from this device, which is idle by then.
        self.defer(move |device| unsafe { destroy(&device.handle, handle, None) });
        handle
    }

    pub fn defer(&mut self, destructor: impl FnOnce(&Device) + 'static) {
        self.destructors.push(Box::new(destructor));
    }
}

impl Drop for Objects {
    fn drop(&mut self) {
        self.device.wait_idle();
        self.destructors.drain(..).rev().for_each(|destructor| destructor(&self.device));
    }
}

//! A device with one queue.

use super::choice::{self, Candidate, DeviceInfo};
use super::instance::Instance;
use crate::error::{Error, Result};
use crate::vulkan::HostDevice;
use ash::vk;
use std::sync::{Mutex, PoisonError};

/// A supported Vulkan device, with one queue and no window.
///
/// Dynamic rendering is enabled if the device has Vulkan 1.3.
pub struct Device {
    device: ash::Device,
    physical_device: vk::PhysicalDevice,
    queue_family: u32,
    name: String,
    info: DeviceInfo,
    queue: Mutex<Queue>,
    instance: Instance,
}

#[derive(Default)]
struct Queue {
    handle: vk::Queue,
    pool: vk::CommandPool,
    commands: vk::CommandBuffer,
}

impl Device {
    /// Opens a discrete GPU if there is one, else an integrated one, else a software driver.
    ///
    /// # Errors
    ///
    /// [`Error::NoDriver`], which says what to install, or [`Error::Unsupported`], which says what each device lacks.
    pub fn new() -> Result<Self> {
        Self::open(Instance::new(false)?, None)
    }

    /// Opens the device that has this index in Vulkan's list, or else the best one that has this text in its name.
    ///
    /// Case is ignored. A number from 100 up is looked for in the names, so `"4090"` finds that model.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), and [`Error::Invalid`], which lists the devices, if none matches.
    pub fn find(name_or_index: &str) -> Result<Self> {
        Self::open(Instance::new(false)?, Some(name_or_index))
    }

    /// As [`new`](Self::new), under the validation layer with synchronization validation.
    ///
    /// Dropping the device panics if the layer has reported anything, leaked objects included. That fails a test.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), and if the layer is not installed.
    pub fn validating() -> Result<Self> {
        Self::open(Instance::new(true)?, None)
    }

    fn open(instance: Instance, wanted: Option<&str>) -> Result<Self> {
        let Candidate { physical_device, queue_family, name, info: about, .. } =
            choice::choose(choice::candidates(&instance.handle), wanted)?;
        let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(queue_family).queue_priorities(&[1.0])];
        let mut dynamic_rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
        // SAFETY: each call takes a complete description, and handles from this instance and device.
        unsafe {
            // A device that offers the portability subset must have it enabled.
            let offered = instance.handle.enumerate_device_extension_properties(physical_device).unwrap_or_default();
            let subset = ash::khr::portability_subset::NAME;
            let extensions: Vec<_> = offered
                .iter()
                .filter(|extension| extension.extension_name_as_c_str() == Ok(subset))
                .map(|_| subset.as_ptr())
                .collect();
            let mut info =
                vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&extensions);
            if about.api_version.min(instance.api_version) >= vk::API_VERSION_1_3 {
                info = info.push_next(&mut dynamic_rendering);
            }
            let device =
                instance.handle.create_device(physical_device, &info, None).map_err(Error::vulkan("vkCreateDevice"))?;
            let mut opened =
                Self { device, physical_device, queue_family, name, info: about, queue: Mutex::default(), instance };
            let (device, queue) = (&opened.device, opened.queue.get_mut().unwrap_or_else(PoisonError::into_inner));
            queue.handle = device.get_device_queue(queue_family, 0);
            let info = vk::CommandPoolCreateInfo::default().queue_family_index(queue_family);
            queue.pool = device.create_command_pool(&info, None).map_err(Error::vulkan("vkCreateCommandPool"))?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(queue.pool).command_buffer_count(1);
            queue.commands =
                device.allocate_command_buffers(&info).map_err(Error::vulkan("vkAllocateCommandBuffers"))?[0];
            Ok(opened)
        }
    }

    /// The name that the driver gives the device.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What else a bug report should say of the device.
    pub fn info(&self) -> &DeviceInfo {
        &self.info
    }

    /// The handles, for a [`VectorNode`](crate::VectorNode). The queue is the first of its family.
    pub fn host(&self) -> HostDevice<'_> {
        let host = HostDevice::new(&self.instance.handle, self.physical_device, &self.device, self.queue_family);
        HostDevice { debug_utils: self.instance.has_debug_utils, ..host }
    }

    /// Lets `record` fill a command buffer, submits it and waits.
    ///
    /// # Errors
    ///
    /// If a Vulkan call fails or the device is lost.
    ///
    /// # Safety
    ///
    /// The recorded commands must be valid to submit, and nothing but this function may use the queue meanwhile.
    pub unsafe fn submit(&self, record: impl FnOnce(vk::CommandBuffer)) -> Result<()> {
        let (device, queue) = (&self.device, self.queue.lock().unwrap_or_else(PoisonError::into_inner));
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the lock gives sole use of the queue and the pool, whose last submission was waited for.
        unsafe {
            device
                .reset_command_pool(queue.pool, vk::CommandPoolResetFlags::empty())
                .map_err(Error::vulkan("vkResetCommandPool"))?;
            device.begin_command_buffer(queue.commands, &begin).map_err(Error::vulkan("vkBeginCommandBuffer"))?;
            record(queue.commands);
            device.end_command_buffer(queue.commands).map_err(Error::vulkan("vkEndCommandBuffer"))?;
            let buffers = [queue.commands];
            let submits = [vk::SubmitInfo::default().command_buffers(&buffers)];
            device.queue_submit(queue.handle, &submits, vk::Fence::null()).map_err(Error::vulkan("vkQueueSubmit"))?;
            device.queue_wait_idle(queue.handle).map_err(Error::vulkan("vkQueueWaitIdle"))
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: whatever was made from `host` is gone by the terms of making it, and every submission was waited for.
        unsafe {
            self.device.destroy_command_pool(self.queue.get_mut().unwrap_or_else(PoisonError::into_inner).pool, None);
            self.device.destroy_device(None);
        }
        let messages = self.instance.take_messages();
        if !messages.is_empty() {
            let report = format!("the validation layer reported {} times, first: {}", messages.len(), messages[0]);
            if std::thread::panicking() { eprintln!("{report}") } else { panic!("{report}") }
        }
    }
}

impl std::fmt::Debug for Device {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Device").field("name", &self.name).finish_non_exhaustive()
    }
}

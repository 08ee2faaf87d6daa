//! A Vulkan instance that can collect the validation layer's messages.

use crate::error::{Error, Result};
use ash::{ext, vk};
use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex, PoisonError};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

type Messages = Mutex<Vec<String>>;

pub(super) struct Instance {
    pub handle: ash::Instance,
    pub api_version: u32,
    pub has_debug_utils: bool,
    messenger: Option<(ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    /// The messenger has a pointer to these.
    messages: Arc<Messages>,
    /// Keeps the loader in memory.
    _entry: ash::Entry,
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the pointer that `Instance::new` gave it, which outlives the messenger.
    let (text, messages) =
        unsafe { ((*data).message_as_c_str().unwrap_or_default().to_string_lossy(), &*messages.cast::<Messages>()) };
    log::error!("{text}");
    messages.lock().unwrap_or_else(PoisonError::into_inner).push(text.into_owned());
    vk::FALSE
}

impl Instance {
    pub fn new(validate: bool) -> Result<Self> {
        // SAFETY: the system's loader is trusted, and each call takes a complete description that outlives it.
        unsafe {
            let entry = ash::Entry::load().map_err(|error| Error::NoDriver(error.to_string()))?;
            let api_version = entry
                .try_enumerate_instance_version()
                .ok()
                .flatten()
                .unwrap_or(vk::API_VERSION_1_0)
                .min(vk::API_VERSION_1_3);
            if api_version < vk::API_VERSION_1_1 {
                return Err(Error::NoDriver("the loader has only Vulkan 1.0".into()));
            }
            let offered = entry.enumerate_instance_extension_properties(None).unwrap_or_default();
            let offers = |name: &CStr| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
            let (has_debug_utils, is_portable) =
                (offers(ext::debug_utils::NAME), offers(ash::khr::portability_enumeration::NAME));
            let wanted = [
                (ext::debug_utils::NAME, has_debug_utils),
                (ash::khr::portability_enumeration::NAME, is_portable),
                (ext::validation_features::NAME, validate),
            ];
            let extensions: Vec<_> = wanted.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| name.as_ptr()).collect();
            let application = vk::ApplicationInfo::default().engine_name(c"cpatch").api_version(api_version);
            let layers = [VALIDATION_LAYER.as_ptr()];
            let mut features = vk::ValidationFeaturesEXT::default()
                .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
            let mut info =
                vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&extensions);
            if is_portable {
                info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
            }
            if validate {
                info = info.enabled_layer_names(&layers).push_next(&mut features);
            }
            let handle = entry.create_instance(&info, None).map_err(|result| match result {
                vk::Result::ERROR_LAYER_NOT_PRESENT => Error::Unsupported(
                    "the validation layer is not installed; on Debian it is vulkan-validationlayers".into(),
                ),
                _ => Error::NoDriver(format!("vkCreateInstance gave {result:?}")),
            })?;
            let mut instance =
                Self { handle, api_version, has_debug_utils, messenger: None, messages: Arc::default(), _entry: entry };
            if validate {
                use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type};
                let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
                    .message_severity(Severity::WARNING | Severity::ERROR)
                    .message_type(Type::VALIDATION | Type::PERFORMANCE)
                    .pfn_user_callback(Some(collect))
                    .user_data(Arc::as_ptr(&instance.messages).cast_mut().cast());
                let utils = ext::debug_utils::Instance::new(&instance._entry, &instance.handle);
                let messenger = utils
                    .create_debug_utils_messenger(&info, None)
                    .map_err(Error::vulkan("vkCreateDebugUtilsMessengerEXT"))?;
                instance.messenger = Some((utils, messenger));
            }
            Ok(instance)
        }
    }

    pub fn take_messages(&self) -> Vec<String> {
        std::mem::take(&mut self.messages.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the device, the only other thing made from the instance, is destroyed first.
        unsafe {
            if let Some((utils, messenger)) = &self.messenger {
                utils.destroy_debug_utils_messenger(*messenger, None);
            }
            self.handle.destroy_instance(None);
        }
    }
}

//! Compiles every pipeline for AMD RDNA2 with Mesa's RADV, which needs no such GPU, and prints what each costs.
//!
//! It fails if any pipeline spills or uses scratch memory, or if a hot one needs more than 64 VGPRs. With no argument
//! it prints the default options in full and one line for each other set; with `--all`, every set in full.

mod intercept;

use anyhow::{Context, Result, ensure};
use ash::{ext, khr, vk};
use cpatch::tree::PixelFilter;
use cpatch::{CompositeTarget, DeviceClass, HostDevice, Method, Options, Samples, VectorNode};
use intercept::Executable;

const MAX_HOT_VGPRS: u64 = 64;
const COLUMNS: [&str; 7] =
    ["VGPRs", "SGPRs", "Spilled VGPRs", "Spilled SGPRs", "Scratch size", "LDS size", "Subgroups per SIMD"];
const DRIVER: &str = "/usr/share/vulkan/icd.d/radeon_icd.x86_64.json";

/// The default comes first.
fn setups() -> Vec<(String, Options)> {
    let mut setups = Vec::new();
    let mut add = |title: String, method: Method, class: DeviceClass, samples: Samples, linear_light: bool| {
        let mut options = Options::default();
        (options.method, options.device_class, options.samples, options.linear_light) =
            (method, Some(class), samples, linear_light);
        setups.push((title + if linear_light { ", linear light" } else { "" }, options));
    };
    for class in [DeviceClass::Discrete, DeviceClass::Integrated] {
        let samplings = [Samples::X16, Samples::X1, Samples::X4, Samples::X8, Samples::X32];
        for (samples, linear) in [false, true].into_iter().flat_map(|linear| samplings.map(|samples| (samples, linear)))
        {
            add(format!("{class:?}, {} samples", samples.count()), Method::Patch, class, samples, linear);
        }
    }
    for (filter, linear) in [
        (PixelFilter::Box, false),
        (PixelFilter::Tent, false),
        (PixelFilter::Mitchell, false),
        (PixelFilter::BSpline, true),
    ] {
        let mut settings = cpatch::tree::Settings::default();
        settings.filter = filter;
        add(format!("Tree, {filter:?}"), Method::Tree(settings), DeviceClass::Discrete, Samples::X32, linear);
    }
    add("Stencil".into(), Method::Stencil(Default::default()), DeviceClass::Discrete, Samples::X16, false);
    setups
}

/// The patch method's pipelines count as hot, but for those of 32 samples, which are for stills.
fn is_hot_setup(options: &Options) -> bool {
    matches!(options.method, Method::Patch) && options.samples <= Samples::X16
}

fn open_device() -> Result<(ash::Entry, ash::Instance, vk::PhysicalDevice, ash::Device)> {
    // SAFETY: no other thread has started, the system's loader is trusted, and the descriptions are complete.
    unsafe {
        for (name, value) in
            [("VK_ICD_FILENAMES", DRIVER), ("RADV_FORCE_FAMILY", "navi21"), ("MESA_SHADER_CACHE_DISABLE", "true")]
        {
            if std::env::var_os(name).is_none() {
                std::env::set_var(name, value);
            }
        }
        let entry = ash::Entry::load()?;
        let (application, extensions) =
            (vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3), [ext::debug_utils::NAME.as_ptr()]);
        let info =
            vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&extensions);
        let instance = intercept::instance(&entry, &entry.create_instance(&info, None)?);
        let physical_device = *instance.enumerate_physical_devices()?.first().context("the driver has no device")?;
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let extensions = [khr::pipeline_executable_properties::NAME.as_ptr()];
        let mut statistics =
            vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
        let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
        let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&extensions);
        let device = instance.create_device(
            physical_device,
            &info.push_next(&mut statistics).push_next(&mut rendering),
            None,
        )?;
        intercept::watch(&instance, &device);
        Ok((entry, instance, physical_device, device))
    }
}

/// Prints one set of options, and returns its faults.
fn report(title: &str, shaders: &[Executable], has_hot: bool, in_full: bool) -> Result<Vec<String>> {
    ensure!(!shaders.is_empty(), "the driver reported no statistics");
    let (mut faults, mut rows, mut most_vgprs, mut least_waves) = (Vec::new(), String::new(), 0, u64::MAX);
    for shader in shaders {
        let values = COLUMNS.map(|column| shader.statistics.get(column).copied());
        let [Some(vgprs), _, Some(spilled_vgprs), Some(spilled_sgprs), Some(scratch), _, Some(waves)] = values else {
            anyhow::bail!("the driver does not report {COLUMNS:?}")
        };
        rows += &format!("| {} | {} |\n", shader.name, values.map(|value| value.unwrap_or(0).to_string()).join(" | "));
        if spilled_vgprs + spilled_sgprs + scratch > 0 {
            faults.push(format!("{title}: {} spills or uses scratch", shader.name));
        }
        (most_vgprs, least_waves) = (most_vgprs.max(vgprs), least_waves.min(waves));
        // Very long lists run in few tiles of few frames.
        if has_hot && !shader.name.contains("long") {
            faults.extend((vgprs > MAX_HOT_VGPRS).then(|| format!("{title}: {} needs {vgprs} VGPRs", shader.name)));
        }
    }
    println!(
        "{title}: {} shaders, at most {most_vgprs} VGPRs, at least {least_waves} subgroups on a SIMD",
        shaders.len()
    );
    if in_full {
        println!("\n| Shader | {} |\n|{}\n{rows}", COLUMNS.join(" | "), " --- |".repeat(COLUMNS.len() + 1));
    }
    Ok(faults)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    ensure!(arguments.is_empty() || arguments == ["--all"], "usage: cpatch-isa [--all]");
    let (_entry, instance, physical_device, device) =
        open_device().context("cannot open RADV; on Debian it is in mesa-vulkan-drivers")?;
    let mut host = HostDevice::new(&instance, physical_device, &device, 0);
    host.debug_utils = true;
    let mut faults = Vec::new();
    for (index, (title, options)) in setups().into_iter().enumerate() {
        let (mut hdr, has_hot) =
            (CompositeTarget::dynamic(vk::Format::A2B10G10R10_UNORM_PACK32), is_hot_setup(&options));
        (hdr.color_space, hdr.samples) = (vk::ColorSpaceKHR::HDR10_ST2084_EXT, vk::SampleCountFlags::TYPE_8);
        // SAFETY: the device has dynamic rendering and outlives the node, which records nothing.
        unsafe {
            let node = VectorNode::new(&host, options)?;
            for mut target in [vk::Format::B8G8R8A8_UNORM, vk::Format::B8G8R8A8_SRGB]
                .map(CompositeTarget::dynamic)
                .into_iter()
                .chain([hdr])
            {
                target.stencil_format = vk::Format::S8_UINT;
                node.compositor(&target)?;
            }
        }
        faults.extend(report(&title, &intercept::take(), has_hot, index == 0 || !arguments.is_empty())?);
    }
    ensure!(faults.is_empty(), "\n{}", faults.join("\n"));
    Ok(())
}

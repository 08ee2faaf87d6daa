//! The node, and its compositors.

use crate::boundary::*;
use crate::enums::*;
use crate::host::{CpatchHost, handle};
#[cfg(feature = "tree")]
use ash::vk::DescriptorSetLayout as VkDescriptorSetLayout;
use ash::vk::{
    ColorSpaceKHR as VkColorSpaceKHR, CommandBuffer as VkCommandBuffer, CompareOp as VkCompareOp, Format as VkFormat,
    RenderPass as VkRenderPass, SampleCountFlags as VkSampleCountFlagBits,
};
use engine::{CompositeTarget, Compositor, Error, Method, Options, Samples, VectorNode};
use std::ffi::{CString, c_char, c_void};

/// Draws scenes into layers, inside your command buffers. It never submits and never waits. One thread at a time.
pub struct CpatchNode {
    pub(crate) node: VectorNode,
    /// The names of the stages that have been asked for.
    stage_names: Vec<CString>,
}

/// The pipeline that blends a node's layers into one kind of pass. Immutable.
pub struct CpatchCompositor(pub(crate) Compositor);

/// How a node turns scenes into pixels. The fourth method is `cpatch_bake`.
pub type CpatchMethod = u32;
/// Curved patches, in compute shaders. It is the fastest, and draws everything.
pub const CPATCH_METHOD_PATCH: CpatchMethod = 0;
/// The shortcut tree: warps, vector textures and wide filters.
pub const CPATCH_METHOD_TREE: CpatchMethod = 1;
/// Stencil, then cover, inside your own pass and with no compute.
pub const CPATCH_METHOD_STENCIL: CpatchMethod = 2;

/// How the stencil method draws curves.
pub type CpatchCurves = u32;
pub const CPATCH_CURVES_IMPLICIT: CpatchCurves = 0;
pub const CPATCH_CURVES_LOOK_UP_TEXTURE: CpatchCurves = 1;
pub const CPATCH_CURVES_POLYGON_FAN: CpatchCurves = 2;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchNodeOptions {
    pub struct_size: usize,
    /// The most GPU memory to use, in bytes. The default is no limit.
    pub memory_budget: u64,
    pub method: CpatchMethod,
    /// In a pixel: 1, 4, 8, 16 or 32. The default is 16.
    pub samples: u32,
    /// Blends in linear light, and not on sRGB values.
    pub linear_light: CpatchBool,
    /// Leaves the layer's barriers to you. See `cpatch_frame_accesses`.
    pub host_barriers: CpatchBool,
    /// Times each stage, for `cpatch_node_stage_time`.
    pub timing: CpatchBool,
    /// Creates each pipeline when a frame or `cpatch_node_warm_up` needs it, and not all at first.
    pub lazy_pipelines: CpatchBool,
    pub device_class: CpatchDeviceClass,
    /// With the tree method.
    pub pixel_filter: CpatchPixelFilter,
    /// With the tree method, optional: the SPIR-V for `CPATCH_WARP_CUSTOM`, built on `cpatch_warp.glsl`.
    pub warp_shader: *const c_void,
    pub warp_shader_bytes: usize,
    /// With the stencil method.
    pub curves: CpatchCurves,
    /// With the stencil method: how far an edge may be from the true one. The default is 1/32.
    pub max_error_px: f32,
    /// With the stencil method: how many of the stencil's low bits it may use. The default is 8.
    pub stencil_bits: u32,
}

unsafe impl Growing for CpatchNodeOptions {
    fn defaults() -> Self {
        Self { memory_budget: u64::MAX, samples: 16, max_error_px: 1.0 / 32.0, stencil_bits: 8, ..Self::zeroed() }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_node_options_init(target: *mut CpatchNodeOptions, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

impl CpatchNodeOptions {
    unsafe fn method(&self) -> Result<Method> {
        let names = [(CPATCH_METHOD_PATCH, "patch"), (CPATCH_METHOD_TREE, "tree"), (CPATCH_METHOD_STENCIL, "stencil")];
        match pick(self.method, &names, "the method")? {
            "patch" => Ok(Method::Patch),
            #[cfg(feature = "tree")]
            "tree" => {
                use engine::tree::PixelFilter::*;
                let filters = [
                    (CPATCH_PIXEL_FILTER_BOX, Box),
                    (CPATCH_PIXEL_FILTER_TENT, Tent),
                    (CPATCH_PIXEL_FILTER_MITCHELL, Mitchell),
                    (CPATCH_PIXEL_FILTER_B_SPLINE, BSpline),
                ];
                let mut settings = engine::tree::Settings::default();
                settings.filter = pick(self.pixel_filter, &filters, "the tree's pixel filter")?;
                if self.warp_shader_bytes > 0 {
                    unsafe {
                        settings.set_warp_shader(slice(self.warp_shader.cast(), self.warp_shader_bytes, "warp_shader")?)
                    };
                }
                Ok(Method::Tree(settings))
            }
            #[cfg(feature = "stencil")]
            "stencil" => {
                use engine::stencil::Curves::*;
                let kinds = [
                    (CPATCH_CURVES_IMPLICIT, Implicit),
                    (CPATCH_CURVES_LOOK_UP_TEXTURE, LookUpTexture),
                    (CPATCH_CURVES_POLYGON_FAN, PolygonFan),
                ];
                let mut settings = engine::stencil::Settings::default();
                settings.curves = pick(self.curves, &kinds, "curves")?;
                (settings.max_error_px, settings.stencil_bits) = (self.max_error_px, self.stencil_bits);
                Ok(Method::Stencil(settings))
            }
            name => Err(Error::Unsupported(format!("this build of the library has no {name} method"))),
        }
    }

    unsafe fn get(&self) -> Result<Options> {
        let (mut options, samples) = (Options::default(), Samples::from_count(self.samples));
        options.method = unsafe { self.method() }?;
        options.samples =
            samples.ok_or_else(|| Error::Invalid(format!("a pixel cannot have {} samples", self.samples)))?;
        options.device_class = pick(self.device_class, DEVICE_CLASSES, "the device class")?;
        (options.memory_budget, options.linear_light) = (self.memory_budget, self.linear_light != 0);
        (options.host_barriers, options.timing) = (self.host_barriers != 0, self.timing != 0);
        options.lazy_pipelines = self.lazy_pipelines != 0;
        Ok(options)
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_node_create(
    host: *const CpatchHost,
    options: *const CpatchNodeOptions,
    node: Option<&mut *mut CpatchNode>,
) -> CpatchStatus {
    create(node, || unsafe {
        let options = CpatchNodeOptions::read(options)?.get()?;
        let node = CpatchHost::read_needed(host, "host")?.lend(|host| VectorNode::new(host, options))?;
        Ok(CpatchNode { node, stage_names: Vec::new() })
    })
}

/// None of the node's commands may be pending on the GPU.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_node_destroy(node: Option<Box<CpatchNode>>) {
    destroy(node);
}

/// Compiles pipelines in the background, and gives the progress from 0 to 1. Once that is exactly 1, no frame compiles.
///
/// Call it in each frame of a loading screen, outside a render pass. It never blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_node_warm_up(
    node: Option<&mut CpatchNode>,
    commands: VkCommandBuffer,
    progress: Option<&mut f32>,
) -> CpatchStatus {
    answer(progress, || unsafe { need(node, "node")?.node.warm_up(handle(commands, "commands")?) })
}

/// Recycles what the frames up to a number held, and reads their statistics. Preparing a frame does this too.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_node_retire(node: Option<&mut CpatchNode>, completed: u64) -> CpatchStatus {
    call(|| need(node, "node").map(|node| node.node.retire(completed)))
}

/// Frees a layer's image, once the frames in flight are done with it.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_node_remove_layer(node: Option<&mut CpatchNode>, layer: u32) -> CpatchStatus {
    call(|| need(node, "node").map(|node| node.node.remove_layer(layer)))
}

/// What the GPU reported of the newest completed frame that drew any of a layer. All is zero if there is none.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchGpuStats {
    pub struct_size: usize,
    pub frame_number: u64,
    /// Pairs of a patch and a tile, before pruning and after.
    pub entries: u64,
    pub visible_entries: u64,
    /// The tiles that were shaded.
    pub tiles: u64,
    /// How many stages were timed.
    pub stages: u64,
}

unsafe impl Growing for CpatchGpuStats {
    fn defaults() -> Self {
        Self::zeroed()
    }
}

/// `size` is that of your struct. This never waits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_node_gpu_stats(
    node: Option<&CpatchNode>,
    layer: u32,
    stats: *mut CpatchGpuStats,
    size: usize,
) -> CpatchStatus {
    call(|| {
        let found = need(node, "node")?.node.gpu_stats(layer).cloned().unwrap_or_default();
        let engine::GpuStats { number: frame_number, entries, visible_entries, tiles, stages, .. } = found;
        let found = CpatchGpuStats {
            struct_size: 0,
            frame_number,
            entries,
            visible_entries,
            tiles,
            stages: stages.len() as u64,
        };
        unsafe { found.write(stats, size) }
    })
}

/// The name and the time of one of the stages that `CpatchGpuStats` counts. The name lasts as long as the node.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_node_stage_time(
    node: Option<&mut CpatchNode>,
    layer: u32,
    stage: usize,
    name: Option<&mut *const c_char>,
    milliseconds: Option<&mut f64>,
) -> CpatchStatus {
    answer(milliseconds, || {
        let (CpatchNode { node, stage_names }, name) = (need(node, "node")?, need(name, "name")?);
        let found = node.gpu_stats(layer).and_then(|stats| stats.stages.get(stage));
        let (own, time) = found.ok_or_else(|| Error::Invalid(format!("layer {layer} has no stage {stage}")))?;
        let index = stage_names.iter().position(|known| known.as_bytes() == own.as_bytes()).unwrap_or_else(|| {
            stage_names.push(c_string(own));
            stage_names.len() - 1
        });
        *name = stage_names[index].as_ptr();
        Ok(time.as_secs_f64() * 1e3)
    })
}

/// With the tree method, the layout of the descriptor set that `cpatch_texture.glsl` reads. The node owns it.
#[cfg(feature = "tree")]
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_node_vector_texture_layout(
    node: Option<&CpatchNode>,
    layout: Option<&mut VkDescriptorSetLayout>,
) -> CpatchStatus {
    let missing = || Error::Invalid("a vector texture needs the tree method".into());
    answer(layout, || need(node, "node")?.node.vector_texture_layout().ok_or_else(missing))
}

/// The pass that a layer is composited in.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchTarget {
    pub struct_size: usize,
    /// The default, a null handle, means dynamic rendering.
    pub render_pass: VkRenderPass,
    pub subpass: u32,
    /// Of the colour attachment that is drawn into. It must support blending.
    pub format: VkFormat,
    /// With dynamic rendering, the formats of those attachments. The default is none.
    pub depth_format: VkFormat,
    pub stencil_format: VkFormat,
    pub samples: VkSampleCountFlagBits,
    /// sRGB, which is the default; extended linear sRGB; or HDR10.
    pub color_space: VkColorSpaceKHR,
    /// In the two HDR colour spaces, how bright the layer's white is. The default is 203.
    pub paper_white_nits: f32,
    /// With the stencil method. The default is to pass always. Depth is never written.
    pub depth_compare: VkCompareOp,
    /// If the pass has several colour attachments: the formats of all, and which is drawn into. That needs the device
    /// feature `independentBlend`.
    pub color_formats: *const VkFormat,
    pub color_count: u32,
    pub color_index: u32,
}

unsafe impl Growing for CpatchTarget {
    fn defaults() -> Self {
        Self {
            samples: VkSampleCountFlagBits::TYPE_1,
            paper_white_nits: 203.0,
            depth_compare: VkCompareOp::ALWAYS,
            ..Self::zeroed()
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_target_init(target: *mut CpatchTarget, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

impl CpatchTarget {
    unsafe fn get(&self) -> Result<CompositeTarget> {
        let (samples, compare) = (self.samples.as_raw(), self.depth_compare.as_raw());
        if self.format == VkFormat::UNDEFINED
            || !samples.is_power_of_two()
            || samples > 64
            || !(0..8).contains(&compare)
        {
            return Err(Error::Invalid(
                "the target's format, samples or depth test is not set, or out of range".into(),
            ));
        }
        let mut target = CompositeTarget::render_pass(self.render_pass, self.format);
        (target.subpass, target.depth_format, target.stencil_format) =
            (self.subpass, self.depth_format, self.stencil_format);
        (target.samples, target.color_space, target.paper_white_nits) =
            (self.samples, self.color_space, self.paper_white_nits);
        #[cfg(feature = "stencil")]
        {
            target.depth_compare = self.depth_compare;
        }
        match unsafe { slice(self.color_formats, self.color_count as usize, "color_formats") }?
            .split_at_checked(self.color_index as usize)
        {
            Some(([], [])) => Ok(target),
            Some((before, [_, after @ ..])) => target.among(before, after),
            _ => Err(Error::Invalid(format!("there is no colour attachment {}", self.color_index))),
        }
    }
}

/// Make another when your swapchain's format changes. Frames in flight keep what they need of the old one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_compositor_create(
    node: Option<&CpatchNode>,
    target: *const CpatchTarget,
    compositor: Option<&mut *mut CpatchCompositor>,
) -> CpatchStatus {
    create(compositor, || unsafe {
        need(node, "node")?.node.compositor(&CpatchTarget::read_needed(target, "target")?.get()?).map(CpatchCompositor)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_compositor_destroy(compositor: Option<Box<CpatchCompositor>>) {
    destroy(compositor);
}

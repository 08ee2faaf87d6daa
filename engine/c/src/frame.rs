//! Frames: preparing, recording and compositing.

use crate::boundary::*;
use crate::enums::*;
use crate::host::handle;
use crate::node::{CpatchCompositor, CpatchNode};
use crate::scene::CpatchScene;
use crate::values::{CpatchPoint, CpatchTransform};
#[cfg(feature = "tree")]
use ash::vk::DescriptorSet as VkDescriptorSet;
use ash::vk::{
    AccessFlags as VkAccessFlags, CommandBuffer as VkCommandBuffer, Format as VkFormat, Image as VkImage,
    ImageLayout as VkImageLayout, ImageView as VkImageView, PipelineStageFlags as VkPipelineStageFlags,
    Rect2D as VkRect2D,
};
use engine::{AccessBy, CompositeOptions, Error, Frame, FrameInfo, FrameStats};

/// A prepared frame of one layer. Any thread may record it. Destroy it once it is recorded: the node keeps what the GPU
/// needs.
pub struct CpatchFrame(Frame);

/// How the tree method distorts the picture.
pub type CpatchWarp = u32;
pub const CPATCH_WARP_NONE: CpatchWarp = 0;
/// By `warp_transform`.
pub const CPATCH_WARP_PROJECTIVE: CpatchWarp = 1;
/// `warp_amount` is the scale in the middle.
pub const CPATCH_WARP_LENS: CpatchWarp = 2;
/// `warp_amount` is the turn in the middle.
pub const CPATCH_WARP_TWIST: CpatchWarp = 3;
/// `warp_amount` is the curvature. 0.1 is gentle.
pub const CPATCH_WARP_VISOR: CpatchWarp = 4;
/// By the node's `warp_shader`, with `warp_parameters`.
pub const CPATCH_WARP_CUSTOM: CpatchWarp = 5;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchFrameInfo {
    pub struct_size: usize,
    /// Your number for this frame, from 1.
    pub number: u64,
    /// Every frame up to this number has finished on the GPU, or will never be submitted.
    pub completed: u64,
    /// Of the layer, in pixels.
    pub width: u32,
    pub height: u32,
    /// Each layer has an image of its own, and all share the shapes.
    pub layer: u32,
    /// Draws the whole layer, changed or not.
    pub full_redraw: CpatchBool,
    pub debug_view: CpatchDebugView,
    /// With the stencil method: the depth of the pixel `(x, y)` is this times `(x, y, 1)`.
    pub depth_plane: [f32; 3],
    /// With the tree method: draws no layer, and makes a vector texture of the scene.
    pub as_texture: CpatchBool,
    /// With the tree method. Lengths are in pixels.
    pub warp: CpatchWarp,
    pub warp_center: CpatchPoint,
    pub warp_radius: f32,
    pub warp_amount: f32,
    pub warp_transform: CpatchTransform,
    pub warp_parameters: [f32; 12],
}

unsafe impl Growing for CpatchFrameInfo {
    fn defaults() -> Self {
        Self { warp_transform: CpatchTransform::IDENTITY, ..Self::zeroed() }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_frame_info_init(target: *mut CpatchFrameInfo, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

impl CpatchFrameInfo {
    fn get(&self) -> Result<FrameInfo> {
        let mut info = FrameInfo::new([self.width, self.height], self.number, self.completed);
        (info.layer, info.full_redraw) = (self.layer, self.full_redraw != 0);
        info.debug_view = pick(self.debug_view, DEBUG_VIEWS, "the debug view")?;
        #[cfg(feature = "stencil")]
        {
            info.depth_plane = finite(self.depth_plane, "the depth plane")?;
        }
        #[cfg(feature = "tree")]
        {
            use engine::tree::Warp;
            let (center, radius, amount) = (self.warp_center.get()?, self.warp_radius, self.warp_amount);
            let warps = [
                (CPATCH_WARP_NONE, Warp::None),
                (CPATCH_WARP_PROJECTIVE, Warp::Projective(self.warp_transform.get()?)),
                (CPATCH_WARP_LENS, Warp::Lens { center, radius, magnification: amount }),
                (CPATCH_WARP_TWIST, Warp::Twist { center, radius, angle: amount }),
                (CPATCH_WARP_VISOR, Warp::Visor { center, radius, curvature: amount }),
                (
                    CPATCH_WARP_CUSTOM,
                    Warp::Custom([0, 4, 8].map(|row| [0, 1, 2, 3].map(|i| self.warp_parameters[row + i]))),
                ),
            ];
            (info.warp, info.as_texture) = (pick(self.warp, &warps, "the warp")?, self.as_texture != 0);
        }
        if !cfg!(feature = "tree") && (self.warp != CPATCH_WARP_NONE || self.as_texture != 0) {
            return Err(Error::Unsupported("this build of the library has no tree method".into()));
        }
        Ok(info)
    }
}

/// Prepares a frame that brings a layer up to date with a scene. It works only on the CPU, and keeps nothing of the scene.
///
/// Only what differs from the layer's last frame is drawn. A frame that is never submitted loses nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_node_prepare(
    node: Option<&mut CpatchNode>,
    scene: Option<&CpatchScene>,
    info: *const CpatchFrameInfo,
    frame: Option<&mut *mut CpatchFrame>,
) -> CpatchStatus {
    create(frame, || {
        let info = unsafe { CpatchFrameInfo::read_needed(info, "info") }?.get()?;
        need(node, "node")?.node.prepare(need(scene, "scene")?.0.scene()?, info).map(CpatchFrame)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_frame_destroy(frame: Option<Box<CpatchFrame>>) {
    destroy(frame);
}

/// Records the frame's compute work, outside a render pass. Submit a frame at most once, and frames in their order.
///
/// This changes the compute pipeline, compute descriptor set 0 and the push constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_frame_record(frame: Option<&CpatchFrame>, commands: VkCommandBuffer) -> CpatchStatus {
    call(|| {
        unsafe { need(frame, "frame")?.0.record(handle(commands, "commands")?) };
        Ok(())
    })
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchCompositeOptions {
    pub struct_size: usize,
    /// Optional: the only pixels of the attachment that may be drawn.
    pub scissor: *const VkRect2D,
    /// Where the layer's top left corner is in the attachment.
    pub x: u32,
    pub y: u32,
    /// From 0 to 1, which is the default.
    pub opacity: f32,
}

unsafe impl Growing for CpatchCompositeOptions {
    fn defaults() -> Self {
        Self { opacity: 1.0, ..Self::zeroed() }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_composite_options_init(
    target: *mut CpatchCompositeOptions,
    size: usize,
) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

/// Blends the layer into your pass, which must match the compositor's target. The compositor must be of the same node.
///
/// This changes the graphics pipeline, graphics descriptor set 0, the push constants, the viewport and the scissor. With
/// the stencil method it draws the scene itself, and also changes the index buffer and the stencil state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_frame_composite(
    frame: Option<&CpatchFrame>,
    commands: VkCommandBuffer,
    compositor: Option<&CpatchCompositor>,
    options: *const CpatchCompositeOptions,
) -> CpatchStatus {
    call(|| unsafe {
        let (given, mut options) = (CpatchCompositeOptions::read(options)?, CompositeOptions::default());
        (options.offset, options.opacity, options.scissor) =
            ([given.x, given.y], given.opacity, given.scissor.as_ref().copied());
        need(frame, "frame")?.0.composite_with(
            handle(commands, "commands")?,
            &need(compositor, "compositor")?.0,
            &options,
        )
    })
}

/// The image of a layer: sRGB-encoded colours, premultiplied by alpha. It stays the same until the layer's size changes.
#[repr(C)]
pub struct CpatchLayerImage {
    pub image: VkImage,
    pub view: VkImageView,
    pub format: VkFormat,
    pub width: u32,
    pub height: u32,
}

/// For sampling the layer yourself. Recording leaves it in `VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL`.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_frame_image(
    frame: Option<&CpatchFrame>,
    image: Option<&mut CpatchLayerImage>,
) -> CpatchStatus {
    answer(image, || {
        let layer = need(frame, "frame")?.0.image().ok_or_else(|| Error::Invalid("the frame has no layer".into()))?;
        let [width, height] = layer.size;
        Ok(CpatchLayerImage { image: layer.image, view: layer.view, format: layer.format, width, height })
    })
}

/// One use of the layer's image. If `stage` is 0, there is none.
#[derive(Default)]
#[repr(C)]
pub struct CpatchAccess {
    pub stage: VkPipelineStageFlags,
    pub access: VkAccessFlags,
    pub layout: VkImageLayout,
    /// If not, the transition to `layout` may start from `VK_IMAGE_LAYOUT_UNDEFINED`.
    pub keeps_contents: CpatchBool,
}

/// How recording and compositing use the layer's image, for a render graph that places the barriers.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_frame_accesses(
    frame: Option<&CpatchFrame>,
    record: Option<&mut CpatchAccess>,
    composite: Option<&mut CpatchAccess>,
) -> CpatchStatus {
    answer(composite, || {
        let frame = &need(frame, "frame")?.0;
        let access = |by: AccessBy| match frame.accesses().find(|access| access.by == by) {
            Some(it) => CpatchAccess {
                stage: it.stage,
                access: it.access,
                layout: it.layout,
                keeps_contents: it.keeps_contents.into(),
            },
            None => CpatchAccess::default(),
        };
        *need(record, "record")? = access(AccessBy::Record);
        Ok(access(AccessBy::Composite))
    })
}

/// If the frame is a vector texture, the descriptor set that `cpatch_texture.glsl` reads.
#[cfg(feature = "tree")]
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_frame_vector_texture(
    frame: Option<&CpatchFrame>,
    set: Option<&mut VkDescriptorSet>,
) -> CpatchStatus {
    answer(set, || {
        need(frame, "frame")?.0.vector_texture().ok_or_else(|| Error::Invalid("the frame is no vector texture".into()))
    })
}

/// What preparing a frame found.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchFrameStats {
    pub struct_size: usize,
    /// The draws that touch what is drawn again, and their patches.
    pub draws: u64,
    pub patches: u64,
    pub redrawn_pixels: u64,
    pub uploaded_geometry_bytes: u64,
    pub uploaded_image_bytes: u64,
    /// The GPU memory that the node holds beyond its layers, and that of those.
    pub buffer_bytes: u64,
    pub image_bytes: u64,
    /// How many times the stages run. Zero if nothing changed.
    pub passes: u32,
    /// The layers, shadows and other surfaces that are read as an earlier frame drew them.
    pub reused_surfaces: u32,
}

unsafe impl Growing for CpatchFrameStats {
    fn defaults() -> Self {
        Self::zeroed()
    }
}

/// `size` is that of your struct.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_frame_stats(
    frame: Option<&CpatchFrame>,
    stats: *mut CpatchFrameStats,
    size: usize,
) -> CpatchStatus {
    call(|| {
        let it: FrameStats = need(frame, "frame")?.0.stats();
        let found = CpatchFrameStats {
            struct_size: 0,
            draws: it.draws,
            patches: it.patches,
            redrawn_pixels: it.redrawn_pixels,
            uploaded_geometry_bytes: it.uploaded_geometry_bytes,
            uploaded_image_bytes: it.uploaded_image_bytes,
            buffer_bytes: it.buffer_bytes,
            image_bytes: it.image_bytes,
            passes: it.passes,
            reused_surfaces: it.reused_surfaces,
        };
        unsafe { found.write(stats, size) }
    })
}

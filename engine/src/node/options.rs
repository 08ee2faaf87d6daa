//! What the host tells the node: once, and for each frame.

use crate::backend::DeviceClass;
use crate::error::{Error, Result};
use crate::patch::DebugView;

/// The number of samples in a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Samples {
    /// The pixel's centre: no antialiasing.
    X1 = 1,
    /// Four samples.
    X4 = 4,
    /// Eight samples.
    X8 = 8,
    /// Sixteen samples.
    #[default]
    X16 = 16,
    /// Thirty-two samples.
    X32 = 32,
}

impl Samples {
    /// The variant with `count` samples, if there is one.
    pub fn from_count(count: u32) -> Option<Self> {
        [Self::X1, Self::X4, Self::X8, Self::X16, Self::X32].into_iter().find(|samples| samples.count() == count)
    }

    /// The number of samples.
    pub fn count(self) -> u32 {
        self as u32
    }
}

/// How a node turns scenes into pixels. `docs/methods.md` says which to pick when.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Method {
    /// Curved patches, rasterized in compute shaders. It is the fastest, and draws everything.
    #[default]
    Patch,
    /// The [shortcut tree](crate::tree).
    #[cfg(feature = "tree")]
    Tree(crate::tree::Settings),
    /// [Stencil, then cover](crate::stencil).
    #[cfg(feature = "stencil")]
    Stencil(crate::stencil::Settings),
}

/// How a [`VectorNode`](crate::VectorNode) works. Start from `Options::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The default is patches.
    pub method: Method,
    /// The default is 16. The stencil method has those of its target.
    pub samples: Samples,
    /// Blends and resolves in linear light. The default, `false`, does both on sRGB values, as SVG and browsers do.
    pub linear_light: bool,
    /// The most GPU memory to use, in bytes, layer images included. A frame that does not fit is drawn in more, smaller
    /// passes, and failing that is refused. Memory that only frames in flight still hold is not counted. The default is
    /// no limit.
    pub memory_budget: u64,
    /// Leaves the layer image's barriers and layout transitions to the host, who gets them from
    /// [`Frame::accesses`](crate::Frame::accesses). With `false`, the default, recording does them.
    pub host_barriers: bool,
    /// Times each stage for [`VectorNode::gpu_stats`](crate::VectorNode::gpu_stats), if the queue has timestamps. The
    /// default is `false`.
    pub timing: bool,
    /// Creates each pipeline when a frame first needs it, or in the background by
    /// [`VectorNode::warm_up`](crate::VectorNode::warm_up). With `false`, the default, creating the node waits for all.
    pub lazy_pipelines: bool,
    /// The kind of device to shape workgroups for. The default, `None`, asks the device.
    pub device_class: Option<DeviceClass>,
    #[cfg(feature = "shader-reload")]
    pub(crate) shader_folder: Option<std::path::PathBuf>,
    #[cfg(test)]
    pub(crate) test_library: Option<crate::vulkan::Library>,
}

#[cfg(feature = "shader-reload")]
impl Options {
    /// Uses the `.spv` files of a folder, at the paths that their sources have in `shaders/`,
    /// in place of the shipped shaders.
    ///
    /// # Safety
    ///
    /// For as long as a node has these options, they must be valid builds of this version's `shaders/`, edited or not.
    pub unsafe fn set_shader_folder(&mut self, folder: impl Into<std::path::PathBuf>) {
        self.shader_folder = Some(folder.into());
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Patch,
            samples: Samples::default(),
            linear_light: false,
            memory_budget: u64::MAX,
            host_barriers: false,
            timing: false,
            lazy_pipelines: false,
            device_class: None,
            #[cfg(feature = "shader-reload")]
            shader_folder: None,
            #[cfg(test)]
            test_library: None,
        }
    }
}

/// Which frame to prepare.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameInfo {
    /// The layer's width and height in pixels. With either at zero, the frame draws nothing.
    pub size: [u32; 2],
    /// The host's number for this frame, from 1. Several layers may be prepared with the same number.
    pub number: u64,
    /// Every frame up to this number has finished on the GPU, or will never be submitted. Zero if none has.
    pub completed: u64,
    /// Which of the node's layers to draw. Each has an image of its own, and all share the shapes. The default is 0.
    pub layer: u32,
    /// Draws the whole layer, changed or not. The default is `false`.
    pub full_redraw: bool,
    /// With the patch method. The default is none. Without a warm-up, the first frame that has one creates its pipeline.
    pub debug_view: DebugView,
    /// With the tree method: how the samples are moved. The default is not at all.
    #[cfg(feature = "tree")]
    pub warp: crate::tree::Warp,
    /// With the tree method: draws no layer, and makes a [vector texture](crate::Frame::vector_texture) of the scene from
    /// the origin to `size`. The default is `false`.
    #[cfg(feature = "tree")]
    pub as_texture: bool,
    /// With the stencil method: the depth of the point `(x, y)`, in pixels, is this times `(x, y, 1)`. The default is 0.
    #[cfg(feature = "stencil")]
    pub depth_plane: [f32; 3],
}

impl FrameInfo {
    /// A frame of layer 0.
    pub fn new(size: [u32; 2], number: u64, completed: u64) -> Self {
        Self {
            size,
            number,
            completed,
            layer: 0,
            full_redraw: false,
            debug_view: DebugView::Off,
            #[cfg(feature = "tree")]
            warp: crate::tree::Warp::None,
            #[cfg(feature = "tree")]
            as_texture: false,
            #[cfg(feature = "stencil")]
            depth_plane: [0.0; 3],
        }
    }

    /// Refuses what `method` would have to ignore.
    pub(super) fn check(&self, method: &Method) -> Result<()> {
        let wishes = [
            (
                self.debug_view != DebugView::Off && !matches!(method, Method::Patch),
                "a debug view needs the patch method",
            ),
            #[cfg(feature = "tree")]
            (
                (self.as_texture || self.warp != crate::tree::Warp::None) && !matches!(method, Method::Tree(_)),
                "a warp or a vector texture needs the tree method",
            ),
            #[cfg(feature = "stencil")]
            (self.depth_plane != [0.0; 3] && !matches!(method, Method::Stencil(_)), "a depth needs the stencil method"),
        ];
        wishes.into_iter().find(|(is_unmet, _)| *is_unmet).map_or(Ok(()), |(_, need)| Err(Error::Invalid(need.into())))
    }
}

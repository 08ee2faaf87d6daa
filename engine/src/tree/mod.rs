//! The shortcut tree of Ganacim et al.: the colour of a scene at any point.
//!
//! Choose it with [`Method::Tree`](crate::Method::Tree), and the node works as ever. It adds [warps](Warp),
//! [wide filters](PixelFilter) and [vector textures](TEXTURE_GLSL), and since it uses no patches, shapes may be
//! [deferred](crate::ShapeSource::defer) and change in every frame. It draws fills, strokes, gradients, images and
//! nested clips; anything else is [`Error::NotDrawable`](crate::Error::NotDrawable).
//!
//! ```
//! use cpatch::tree::{PixelFilter, Settings, Warp};
//! use cpatch::{FrameInfo, Method, Options};
//!
//! let (mut settings, mut options) = (Settings::default(), Options::default());
//! settings.filter = PixelFilter::Mitchell;
//! options.method = Method::Tree(settings);
//! let mut info = FrameInfo::new([1920, 1080], 1, 0);
//! info.warp = Warp::Lens { center: [960.0, 540.0], radius: 300.0, magnification: 2.0 };
//! ```
//!
//! The GPU builds a quadtree, a level at a time. Each cell lists, front to back, just what decides the winding numbers
//! in it. A frame whose scene is unchanged keeps its tree, and only samples it again if the warp has changed.
//!
//! | Stage of the thesis | Shaders |
//! | --- | --- |
//! | The root | `root` |
//! | Subdivision, with shortcuts and winding increments | `clear`, `split` |
//! | Pruning | `mark`, `count` |
//! | Offsets, stopping and output | `scan`, `allocate`, `link`, `scatter` |
//! | Scheduling, flat clipping and sampling | `sample` |
//! | Integration by sample sharing | `gather`, `recursive` |

// | File | Job |
// | --- | --- |
// | `constants`, `records` | What the shaders share with the engine |
// | `warp`, `samples` | Where the samples are |
// | `segments`, `stream` | A shape's segments, and the scene as the runs that the root is made from |
// | `buffers`, `kernels` | One tree's buffers, and the pipelines |
// | `prepare` | The method's `Backend`: it fits a tree in memory, and sees what has changed |
// | `recording` | The method's `Recording`: the commands that build and sample a tree |

mod buffers;
mod constants;
mod kernels;
mod prepare;
mod recording;
mod records;
mod samples;
mod segments;
mod stream;
#[cfg(test)]
mod tests;
mod warp;

pub(crate) use prepare::{Tree, Wishes};
pub use warp::Warp;

use std::sync::Arc;

/// GLSL that lets the host's own shaders sample a scene. It is also the file `glsl/cpatch_texture.glsl` in this crate.
///
/// Prepare a frame with [`FrameInfo::as_texture`](crate::FrameInfo::as_texture), record it, and bind
/// [`Frame::vector_texture`](crate::Frame::vector_texture) as a set of
/// [`VectorNode::vector_texture_layout`](crate::VectorNode::vector_texture_layout).
///
/// ```glsl
/// #define CPATCH_SET 1
/// #include "cpatch_texture.glsl"
/// vec4 color = cpatch_texture_at(uv);                    // In a fragment shader.
/// vec4 color = cpatch_texture_grad(uv, across, down);    // In any.
/// ```
///
/// The result is the mean of the node's samples over the pixel. It is premultiplied, in linear light if the node is and
/// otherwise in sRGB values, and transparent for UVs outside 0 to 1. Every name in the file starts with `cpatch_`.
pub const TEXTURE_GLSL: &str = include_str!("../../glsl/cpatch_texture.glsl");

/// GLSL for [`Settings::set_warp_shader`]. It is also the file `glsl/cpatch_warp.glsl` in this crate.
///
/// ```glsl
/// #version 450
/// #include "cpatch_warp.glsl"
/// // The point of the scene that a point of the target shows, both in pixels.
/// vec2 cpatch_warp(vec2 pixel, vec4 parameters[3]) {
///     return pixel + vec2(parameters[0].x * sin(pixel.y / 20.0), 0.0);
/// }
/// ```
pub const WARP_GLSL: &str = include_str!("../../glsl/cpatch_warp.glsl");

/// How samples are weighted. Each is taken once, and shared by all the pixels whose filters reach it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelFilter {
    /// The mean over the pixel.
    #[default]
    Box,
    /// Two pixels wide: softer, with less aliasing.
    Tent,
    /// The cubic of Mitchell and Netravali, with B = C = 1/3. Four pixels wide.
    Mitchell,
    /// The cardinal cubic B-spline: four pixels wide, and then a recursive pass. Sharp, with the least aliasing.
    BSpline,
}

/// What is fixed for a node that uses the tree. Start from `Settings::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The default is the box. [`Options::samples`](crate::Options::samples) counts the samples in a pixel's area.
    pub filter: PixelFilter,
    warp_shader: Option<Arc<[u8]>>,
    #[cfg(test)]
    keeps_all: bool,
}

impl Settings {
    /// Gives the shader for [`Warp::Custom`].
    ///
    /// # Safety
    ///
    /// `spirv` must be a valid compute shader for Vulkan 1.1, built on this version's [`WARP_GLSL`].
    pub unsafe fn set_warp_shader(&mut self, spirv: &[u8]) {
        self.warp_shader = Some(spirv.into());
    }
}

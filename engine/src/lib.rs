//! Exact, seamless vector graphics for the UI and HUD layer of a Vulkan game.
//!
//! A path becomes a [`Shape`] of curved patches once, on the CPU. Each frame, the game lists draws in a [`Scene`], and a
//! [`VectorNode`] turns that into a [`Frame`], which records compute work into the game's own command buffer and
//! composites the result inside the game's own pass. The node never submits and never waits.
//!
//! ```no_run
//! use ash::vk;
//! use cpatch::{Color, CompositeTarget, FrameInfo, HostDevice, Options, Outline, Scene, Shape, Stroke, Transform, VectorNode};
//!
//! # fn host(instance: &ash::Instance, physical_device: vk::PhysicalDevice, device: &ash::Device, queue_family: u32,
//! #     render_pass: vk::RenderPass, format: vk::Format, commands: vk::CommandBuffer, number: u64, completed: u64) -> cpatch::Result<()> {
//! // Once.
//! let host = HostDevice::new(instance, physical_device, device, queue_family);
//! let mut node = unsafe { VectorNode::new(&host, Options::default()) }?;
//! let compositor = unsafe { node.compositor(&CompositeTarget::render_pass(render_pass, format)) }?;
//! let ring = Shape::stroke(Outline::circle([0.0, 0.0], 40.0), &Stroke::new(2.0))?;
//! let mut scene = Scene::new();
//!
//! // In each frame.
//! scene.clear();
//! scene.draw(&ring, Transform::translate(960.0, 540.0), Color::WHITE);
//! let frame = node.prepare(&scene, FrameInfo::new([1920, 1080], number, completed))?;
//! unsafe { frame.record(commands) }; // Outside a render pass.
//! unsafe { frame.composite(commands, &compositor) }; // Inside yours.
//! # Ok(()) }
//! ```
//!
//! # Features
//!
//! None is on by default.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `svg` | The module `svg`: drawings from SVG files |
//! | `text` | The module `text`: shaping, wrapping, font fallback and colour emoji |
//! | `lottie` | The module `lottie`: animations from Lottie files. It includes `kurbo` and `text` |
//! | `tree` | The module `tree`: warps, vector textures and wide filters |
//! | `stencil` | The module `stencil`: drawing inside the host's own pass, with no compute |
//! | `analytic` | The module `analytic`: exact filtering on the CPU, for baking |
//! | `outlines` | `ShapeSource::defer`. Shapes also keep their outlines. The other methods include it |
//! | `glam`, `kurbo`, `mint` | Conversions from the matrices of those crates, and from kurbo's paths and strokes |
//! | `image-files` | `Image::decode`, for PNG, JPEG, GIF and WebP. `svg` and `text` include it |
//! | `headless` | The module `headless`: a device of the crate's own, for tools and tests |
//! | `shader-debug` | Unoptimised shaders with their GLSL embedded, for RenderDoc's shader debugger |
//! | `shader-reload` | `Options::set_shader_folder`, to load shaders from disk |

#![warn(missing_docs)]

#[cfg(feature = "analytic")]
pub mod analytic;
mod backend;
mod convert;
mod encode;
mod error;
mod geometry;
#[cfg(any(test, feature = "headless"))]
pub mod headless;
mod jobs;
#[cfg(feature = "lottie")]
pub mod lottie;
mod node;
mod patch;
mod scene;
#[cfg(feature = "stencil")]
pub mod stencil;
#[cfg(feature = "svg")]
pub mod svg;
#[cfg(test)]
mod testing;
#[cfg(feature = "text")]
pub mod text;
#[cfg(feature = "tree")]
pub mod tree;
mod vulkan;

// Their types are in this crate's signatures, so a host can name the same versions.
pub use {ash, gpu_allocator, lyon_path, rayon};

pub use backend::{DeviceClass, FrameStats, GpuStats};
pub use convert::FillRule;
pub use error::{Error, Result};
pub use geometry::builder::{ArcKind, PathBuilder, PathCommand};
pub use geometry::outline::Outline;
pub use geometry::stroke::{Cap, Join, Stroke};
pub use geometry::transform::Transform;
pub use jobs::{Job, set_job_system};
pub use node::{
    Access, AccessBy, CompositeOptions, CompositeTarget, Compositor, Frame, FrameInfo, LayerImage, Method, Options,
    Samples, VectorNode,
};
pub use patch::DebugView;

pub use scene::{
    Alpha, Blend, Canvas, Color, Converter, DrawId, Filter, Gradient, Image, Light, Lighting, Mask, Noise, Paint,
    Pattern, Pending, Sampling, Scene, Shape, ShapeSource, ShapeStats, Spread, Transfer, Wrap,
};
pub use vulkan::{DeviceMemory, HostDevice, MemoryBlock, MemoryRequest, MemoryUse, check_device};

//! Thin owners of Vulkan objects. Each frees what it owns, and keeps the [`Gpu`] that made it alive.

mod buffer;
mod commands;
mod descriptors;
mod gpu;
mod image;
mod memory;
mod pipeline;
mod queries;
#[cfg(all(feature = "stencil", any(test, feature = "headless")))]
mod render_pass;
mod shaders;
mod specialise;
mod support;

pub(crate) use buffer::{Buffer, BufferKind};
pub(crate) use commands::{BarrierScope, Commands};
pub(crate) use descriptors::{Descriptor, DescriptorSet, Layout};
pub(crate) use gpu::Gpu;
pub use gpu::HostDevice;
pub(crate) use image::Image;
pub(crate) use pipeline::{Pipeline, RasterState, RasterTarget, Spirv};
pub(crate) use queries::Timestamps;
#[cfg(all(feature = "stencil", any(test, feature = "headless")))]
pub(crate) use render_pass::{Framebuffer, RenderPass};
pub(crate) use shaders::{Library, Shader, shaders};
pub(crate) use support::Capabilities;
pub use support::check_device;

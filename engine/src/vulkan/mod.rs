//! Thin owners of Vulkan objects. Each frees what it owns, and keeps the [`Gpu`] that made it alive.
//!
//! | File | Job |
//! | --- | --- |
//! | `support` | What the renderer needs of a device |
//! | `gpu` | The host's device, and the ownership and names of the objects made from it |
//! | `memory`, `buffer`, `image` | Allocations, and the buffers and images in them |
//! | `descriptors` | Pipeline layouts and descriptor sets |
//! | `attachments` | Which of a pass's colour attachments is drawn into |
//! | `shaders`, `specialise`, `pipeline` | The shipped SPIR-V, its specialisation constants, and pipelines |
//! | `queries` | Timestamps |
//! | `render_pass` | A pass for the stencil method where there is no host |
//! | `commands` | Commands and barriers, recorded into the host's command buffer |

mod attachments;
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

pub(crate) use attachments::ColorAttachments;
pub(crate) use buffer::{Buffer, BufferKind};
pub(crate) use commands::{BarrierScope, Commands};
pub(crate) use descriptors::{Descriptor, DescriptorSet, Layout};
pub(crate) use gpu::Gpu;
pub use gpu::HostDevice;
pub(crate) use image::Image;
pub use memory::{DeviceMemory, MemoryBlock, MemoryRequest, MemoryUse};
pub(crate) use pipeline::{Pipeline, RasterState, RasterTarget, Spirv};
pub(crate) use queries::Timestamps;
#[cfg(all(feature = "stencil", any(test, feature = "headless")))]
pub(crate) use render_pass::{Framebuffer, RenderPass};
pub(crate) use shaders::{Library, Shader, shaders};
pub(crate) use support::Capabilities;
pub use support::check_device;

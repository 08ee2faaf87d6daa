//! What a GPU method is given and what it must provide, and all that the methods have in common.
//!
//! A method implements [`Backend`], which plans a frame, and [`Recording`], which records one. A [`Driver`] wraps the
//! method and does the rest: it recycles frames, keeps shapes and images on the GPU, uploads, and places the barriers
//! at both ends of a frame. Each file imports only from those above it in this table.
//!
//! | File | Job |
//! | --- | --- |
//! | `constants`, `stats`, `profile`, `setup` | What is fixed for a node, what is asked of a frame, and what it reports |
//! | `kernels`, `warm_up` | A method's compute pipelines, and how they are made ready in the background |
//! | `target` | The host's pass, and the part of a layer that is composited into it |
//! | `memory` | Pools of device buffers, which grow, shrink and keep to the budget |
//! | `ranges`, `residency` | Where each shape or image is, and whether it has been uploaded |
//! | `store`, `atlas` | The buffer of shapes and the image of images, which all layers share |
//! | `staging` | The order of an image's pixels in the upload buffer |
//! | `slot` | What one frame owns until it is complete |
//! | `context` | What a method uses while it plans a frame |
//! | `cache`, `flat` | Helpers for the methods that make their own form of each shape and draw no groups |
//! | `method` | The two traits |
//! | `prepared` | The commands before and after a method's own |
//! | `driver` | The life of a frame, from preparing it to recycling it |

pub(crate) mod atlas;
#[cfg(any(feature = "tree", feature = "stencil"))]
mod cache;
pub(crate) mod constants;
mod context;
mod driver;
#[cfg(any(feature = "tree", feature = "stencil"))]
mod flat;
mod kernels;
pub(crate) mod memory;
mod method;
mod prepared;
mod profile;
mod ranges;
mod residency;
mod setup;
mod slot;
mod staging;
mod stats;
mod store;
mod target;
mod warm_up;

pub(crate) use context::{Context, Needs, Room};
pub(crate) use driver::Driver;
pub(crate) use kernels::{KernelSet, PipelineCell, StandIns, without_repeats};
pub(crate) use method::{Backend, Outcome, Recording};
pub(crate) use prepared::Prepared;
pub use profile::DeviceClass;
pub(crate) use profile::Profile;
pub(crate) use ranges::Ranges;
pub(crate) use residency::{Residency, Resident};
pub(crate) use setup::{Request, Setup};
pub use stats::{FrameStats, GpuStats};
pub(crate) use store::{Geometry, GeometryBuffer};
pub(crate) use target::{Compositing, Cover, HostPass};
pub(crate) use warm_up::WarmUp;
#[cfg(any(feature = "tree", feature = "stencil"))]
pub(crate) use {cache::Cache, flat::Records};

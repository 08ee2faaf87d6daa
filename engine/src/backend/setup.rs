//! What the node tells a method: once, and for each frame.

use super::profile::Profile;
use crate::jobs::JobPool;
use crate::vulkan::{Gpu, Library};
use std::sync::Arc;

/// The device, and those of the host's options that every method obeys.
pub(crate) struct Setup {
    pub gpu: Arc<Gpu>,
    pub profile: Profile,
    pub library: Library,
    /// Where pipelines compile.
    pub job_pool: JobPool,
    /// Whether colours are blended in linear light.
    pub linear: bool,
    pub lazy_pipelines: bool,
    pub memory_budget: u64,
    /// Whether stages are timed. If so, the queue has timestamps.
    pub timing: bool,
}

/// Which frame to prepare.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// Counts the node's attempts to prepare a frame. Unlike `number`, no two frames share one.
    pub serial: u64,
    /// The host's number for this frame, and that of its newest completed frame.
    pub number: u64,
    pub completed: u64,
    pub layer: u32,
    /// The size of the layer, which is at least 1 each way.
    pub size: [u32; 2],
    /// The size that the host asked for. If either side is zero, nothing may be drawn.
    pub visible_size: [u32; 2],
    pub full_redraw: bool,
}

//! How the methods other than patches fit in the node, which keeps their frames, layers, uploads and images.

pub(crate) mod atlas;
mod cache;
pub(crate) mod constants;
mod context;
pub(crate) mod memory;
mod profile;
mod ranges;
pub(crate) mod residency;
pub(crate) mod slot;
mod stats;

pub(crate) use context::{Context, Store};
#[cfg_attr(not(any(feature = "tree", feature = "stencil")), allow(unused_imports, reason = "no method uses them"))]
pub(crate) use {cache::Cache, context::Records};

pub use profile::DeviceClass;
pub(crate) use profile::Profile;
pub use stats::{FrameStats, GpuStats};

use crate::error::Result;
use crate::node::{CompositeTarget, Compositor};
use crate::scene::Scene;
use crate::vulkan::{Commands, Layout, Pipeline};
use ash::vk;
use slot::Slot;
use std::ffi::CStr;

/// Where a job's own counters start in its slot's readback buffer.
pub(crate) const JOB_COUNTERS: u64 = 16;

pub(crate) trait Backend: std::any::Any + Send + Sync {
    /// That of each slot's `stage_set`.
    fn layout(&self) -> &Layout;

    /// Plans a frame, gives its slot a job, and returns its counts.
    fn prepare(&mut self, scene: &Scene, context: &mut Context<'_>) -> Result<FrameStats>;

    /// Notes that the frame `serial` has run.
    fn confirm(&mut self, _layer: u32, _serial: u64) {}

    fn remove_layer(&mut self, layer: u32);

    /// The GPU memory that it holds.
    fn bytes(&self) -> u64;

    /// If it draws in the host's pass and has no layer, the pipelines for that.
    ///
    /// # Safety
    ///
    /// As for `VectorNode::compositor`.
    unsafe fn pipelines(&self, _target: &CompositeTarget, _encoding: u32) -> Option<Result<Vec<Pipeline>>> {
        None
    }
}

/// What a frame does after its uploads. It keeps the buffers that it uses.
pub(crate) trait Job: Send + Sync {
    fn stages(&self) -> &'static [&'static CStr] {
        &[]
    }

    fn record(&self, _stage: usize, _commands: &Commands<'_>, _slot: &Slot) {}

    fn report(&self, _counters: &[u8], _stats: &mut GpuStats) -> Result<()> {
        Ok(())
    }

    /// Draws in the host's pass, if the frame has no layer.
    fn draw(&self, _commands: &Commands<'_>, _slot: &Slot, _compositor: &Compositor, _area: vk::Rect2D) {}
}

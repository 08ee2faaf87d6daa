//! The two traits that a GPU method implements.

use super::context::Context;
use super::setup::{Request, Setup};
use super::stats::{FrameStats, GpuStats};
use super::store::{Geometry, GeometryBuffer};
use super::target::{Compositing, Cover, HostPass};
use crate::error::Result;
use crate::scene::Scene;
use crate::vulkan::{Buffer, Commands, Pipeline};

/// The part of a method that lasts as long as the node, and plans its frames.
pub(crate) trait Backend {
    /// Its form of a shape.
    type Shape: Geometry;
    /// What the host may ask of a frame with this method and no other.
    type Wishes: Copy;
    type Recording: Recording;

    fn geometry_buffer(&self, setup: &Setup) -> GeometryBuffer;

    /// Takes one step of a [`WarmUp`](super::WarmUp), and returns the share that is done. A method with no compute
    /// pipelines has nothing to do.
    fn warm_up(&mut self, _commands: &Commands<'_>, _setup: &Setup) -> Result<f32> {
        Ok(1.0)
    }

    /// Makes an empty recording. It is used for one frame after another, so it can own descriptor sets.
    fn new_recording(&self) -> Result<Self::Recording>;

    /// Does the work on a frame that does not depend on what is in GPU memory. It is called once, before `prepare`.
    fn collect(&mut self, _scene: &Scene, _wishes: Self::Wishes, _request: &Request, _setup: &Setup) -> Result<()> {
        Ok(())
    }

    /// Plans a frame into an empty recording, by the steps that [`Context`] lists.
    ///
    /// If that is over the budget or a limit, it is called once more with no shape or image resident.
    fn prepare(
        &mut self,
        scene: &Scene,
        wishes: Self::Wishes,
        recording: &mut Self::Recording,
        context: &mut Context<'_, Self::Shape>,
    ) -> Result<Outcome>;

    /// Lets go of the scene's shapes and images, which the host may be about to drop. It follows every `collect`.
    fn forget_scene(&mut self) {}

    /// Notes that the frame `serial` has run.
    fn confirm(&mut self, _layer: u32, _serial: u64) {}

    fn remove_layer(&mut self, layer: u32);

    /// The GPU memory of its own buffers.
    fn bytes(&self) -> u64;

    /// If it draws in the host's pass and has no layer, the pipelines that [`Recording::draw`] needs.
    ///
    /// # Safety
    ///
    /// As for `Pipeline::graphics`.
    unsafe fn pipelines(&self, _setup: &Setup, _pass: &HostPass) -> Option<Result<Vec<Pipeline>>> {
        None
    }
}

/// What a method reports of a frame that it has planned.
pub(crate) struct Outcome {
    /// The counts of bytes are left for the driver to fill in.
    pub stats: FrameStats,
    /// Whether the frame needs what earlier frames left in the layer's image. If not, the image starts undefined.
    pub keeps_image: bool,
    pub cover: Cover,
}

/// The commands of one frame, and the method's own objects that they use. Any thread may record it.
///
/// A frame is recorded in this order, with no barriers but these and the method's own:
///
/// 1. Barriers that wait for earlier frames, and take the layer's image to the layout `GENERAL`.
/// 2. The uploads and [`record_transfers`](Self::record_transfers), and then one barrier.
/// 3. [`record_stage`](Self::record_stage) for each stage that was given to [`Context::upload`].
/// 4. Barriers that make everything visible to the host and its draws. The last stage needs none of its own.
///
/// The first `Needs::counter_bytes` of the readback buffer, the counters, are the method's. They start as zeroes.
pub(crate) trait Recording: Send + Sync + 'static {
    /// Whether the host's draws read the method's buffers and the atlas, and not only the layer's image.
    fn is_read_by_draws(&self) -> bool;

    /// Records fills, updates and clears, but no barrier. They run alongside the uploads, so they must not touch the
    /// scene buffer, the geometry buffer or the atlas.
    fn record_transfers(&self, commands: &Commands<'_>, readback: &Buffer);

    /// `index` counts the frame's stages.
    fn record_stage(&self, _index: usize, _commands: &Commands<'_>, _readback: &Buffer) {}

    /// Draws in the host's pass, if the frame has no layer.
    fn draw(&self, _commands: &Commands<'_>, _pipelines: &[Pipeline], _compositing: &Compositing) {}

    /// A descriptor set through which the host's own shaders read what the frame has made.
    #[cfg(feature = "tree")]
    fn host_set(&self) -> Option<ash::vk::DescriptorSet> {
        None
    }

    /// Whether the counters of a completed frame show that it ran. The host may never have submitted it.
    fn has_run(&self, counters: &[u8]) -> bool;

    /// Reads the counts of a frame that has run, and returns any error that the GPU found.
    fn report(&self, _counters: &[u8], _stats: &mut GpuStats) -> Result<()> {
        Ok(())
    }

    /// The method's own buffers. A frame that redraws everything must not depend on what they hold before it.
    #[cfg(test)]
    fn scratch(&self) -> &[std::sync::Arc<Buffer>] {
        &[]
    }

    /// Lets go of all that the frame kept alive, and leaves the recording empty.
    fn release(&mut self);
}

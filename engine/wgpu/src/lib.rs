//! Draws cpatch scenes into wgpu textures, on wgpu's Vulkan back end.
//!
//! ```no_run
//! # fn game(device: &wgpu::Device, queue: &wgpu::Queue, texture: &wgpu::Texture, world: wgpu::CommandBuffer,
//! #     scene: &cpatch::Scene) -> cpatch::Result<()> {
//! let mut renderer = cpatch_wgpu::Renderer::new(device, cpatch::Options::default())?;
//!
//! // In each frame:
//! let hud = renderer.draw(scene, texture)?;
//! queue.submit([world].into_iter().chain(hud));
//! # Ok(()) }
//! ```

#![warn(missing_docs)]

// The node draws its layer with raw Vulkan commands. `composite` blends that in an ordinary wgpu pass, so only wgpu ever
// touches the game's texture, and what it tracks of that stays true.
mod composite;

pub use {cpatch, wgpu};

use composite::Composite;
use cpatch::ash::ext::debug_utils;
use cpatch::{Error, FrameInfo, FrameStats, HostDevice, Options, Result, Scene, VectorNode};
use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use wgpu::hal::api::Vulkan;

/// The fields are dropped in this order.
struct NodeOnDevice {
    node: Mutex<VectorNode>,
    device: wgpu::Device,
}

/// A frame's command buffers hold this until they have run or are dropped.
struct Lease {
    _node: Arc<NodeOnDevice>,
}

/// Draws one layer. Only what differs from its last frame is drawn again, so keep a renderer for each view.
///
/// It may be dropped at any time: frames in flight keep what they need.
pub struct Renderer {
    shared: Arc<NodeOnDevice>,
    composite: Composite,
    /// The number of the newest frame that is complete, as are all before it.
    completed: u64,
    /// The frames after that one, in order.
    in_flight: VecDeque<Weak<Lease>>,
    stats: FrameStats,
}

fn not_vulkan() -> Error {
    Error::Unsupported("it is not on wgpu's Vulkan back end. Create the instance with Backends::VULKAN".into())
}

impl Renderer {
    /// Creates a node on a device, which needs no feature of wgpu's. `Options::host_barriers` plays no part.
    ///
    /// # Errors
    ///
    /// If the device is of another back end than Vulkan, or as for [`VectorNode::new`].
    pub fn new(device: &wgpu::Device, mut options: Options) -> Result<Self> {
        options.host_barriers = false;
        let linear_light = options.linear_light;
        // SAFETY: the handles are those of one live device, which the node keeps alive and does not destroy.
        let node = unsafe {
            let raw = device.as_hal::<Vulkan>().ok_or_else(not_vulkan)?;
            let (instance, family) = (raw.shared_instance(), raw.queue_family_index());
            let mut host =
                HostDevice::new(instance.raw_instance(), raw.raw_physical_device(), raw.raw_device(), family);
            host.debug_utils = instance.extensions().contains(&debug_utils::NAME);
            VectorNode::new(&host, options)?
        };
        Ok(Self {
            shared: Arc::new(NodeOnDevice { node: node.into(), device: device.clone() }),
            composite: Composite::new(device, linear_light),
            completed: 0,
            in_flight: VecDeque::new(),
            stats: FrameStats::default(),
        })
    }

    /// Makes the commands that blend a scene over the first level and layer of a texture, with a unit for each pixel.
    ///
    /// Submit both command buffers in this order, and before those of the next call; or drop both, which loses nothing.
    /// A frame's memory is recycled once wgpu has seen it finish, which it does in `Queue::submit` and `Device::poll`.
    ///
    /// # Errors
    ///
    /// If the texture is not a 2D render attachment whose format can be blended, if the method is the stencil method,
    /// which has no layer, or as for [`VectorNode::prepare`].
    pub fn draw(&mut self, scene: &Scene, target: &wgpu::Texture) -> Result<[wgpu::CommandBuffer; 2]> {
        let device = &self.shared.device;
        composite::check_target(device, target)?;
        while self.in_flight.front().is_some_and(|lease| lease.strong_count() == 0) {
            self.in_flight.pop_front();
            self.completed += 1;
        }
        let number = self.completed + self.in_flight.len() as u64 + 1;
        let info = FrameInfo::new([target.width(), target.height()], number, self.completed);
        let lease = Arc::new(Lease { _node: self.shared.clone() });
        self.in_flight.push_back(Arc::downgrade(&lease));

        let prepared = self.shared.node.lock().unwrap_or_else(PoisonError::into_inner).prepare(scene, info);
        let frame = prepared.inspect_err(|_| self.composite.forget_layer())?;
        let layer =
            frame.image().ok_or_else(|| Error::Invalid("the stencil method cannot draw through wgpu".into()))?;

        // wgpu allows no raw commands in an encoder that has its own.
        let [mut raw, mut pass] = ["cpatch layer", "cpatch composite"]
            .map(|label| device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) }));
        // SAFETY: the encoder is new and for the node's queue. The lease keeps the frame from counting as completed
        // while either command buffer may run, and so keeps the layer, which recording leaves ready for shaders.
        unsafe {
            let recorded = raw.as_hal_mut::<Vulkan, _, _>(|encoder| encoder.map(|it| frame.record(it.raw_handle())));
            recorded.ok_or(Error::DeviceLost)?;
            self.composite.record(&mut pass, layer, target)?;
        }
        self.stats = frame.stats();
        Ok([raw, pass].map(|encoder| {
            let lease = lease.clone();
            encoder.on_submitted_work_done(move || drop(lease));
            encoder.finish()
        }))
    }

    /// What the last frame that was drawn does.
    pub fn stats(&self) -> FrameStats {
        self.stats
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").field("frames_in_flight", &self.in_flight.len()).finish_non_exhaustive()
    }
}

//! A Vulkan device of the crate's own, for tools and tests that have no host renderer.
//!
//! Unlike the node, this submits and waits.
//!
//! ```
//! use cpatch::headless::{Device, Renderer};
//! use cpatch::{Color, FillRule, Options, Outline, Scene, Shape, Transform};
//!
//! let mut scene = Scene::new();
//! scene.draw(&Shape::fill(Outline::circle([8.0, 8.0], 6.0), FillRule::NonZero)?, Transform::IDENTITY, Color::WHITE);
//! let picture = Renderer::new(Device::new()?, Options::default())?.render(&scene, [16, 16])?;
//! assert_eq!(picture.pixel(8, 8), [255; 4]);
//! # Ok::<(), cpatch::Error>(())
//! ```

// `instance` loads Vulkan, `choice` picks a physical device, and `device` opens it. `pass` stands in for the render pass
// of a host.
mod choice;
mod device;
mod instance;
#[cfg(feature = "stencil")]
mod pass;

pub use choice::DeviceInfo;
pub use device::Device;

use crate::error::{Error, Result};
use crate::vulkan::{BarrierScope, Buffer, BufferKind, Commands};
use crate::{Frame, FrameInfo, FrameStats, Options, Scene, VectorNode};
use ash::vk;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The pixels of a layer, in rows from the top, encoded as [`LayerImage`](crate::LayerImage) describes.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The width and height.
    pub size: [u32; 2],
    /// Premultiplied RGBA.
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// The pixel in column `x` and row `y`.
    ///
    /// # Panics
    ///
    /// If it is outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        assert!(x < self.size[0], "column {x} is outside the picture");
        self.pixels[y as usize * self.size[0] as usize + x as usize]
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Picture").field("size", &self.size).finish_non_exhaustive()
    }
}

/// What drawing a frame took.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Drawn {
    /// What the frame did.
    pub stats: FrameStats,
    /// The time to prepare and record it.
    pub cpu_time: Duration,
    /// That, and the time to submit it and wait.
    pub total_time: Duration,
}

/// A node that draws layer 0 and waits for each frame.
pub struct Renderer {
    // These are dropped before their device.
    #[cfg(feature = "stencil")]
    pass: Option<pass::Pass>,
    pub(crate) node: VectorNode,
    device: Arc<Device>,
    /// That of the last frame.
    info: FrameInfo,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Renderer").field("node", &self.node).finish_non_exhaustive()
    }
}

impl Renderer {
    /// Creates a node on `device`. [`Options::host_barriers`] is ignored.
    ///
    /// With the stencil method, it draws in a pass of its own that has [`Options::samples`].
    ///
    /// # Errors
    ///
    /// Those of [`VectorNode::new`].
    pub fn new(device: impl Into<Arc<Device>>, options: Options) -> Result<Self> {
        let device = device.into();
        // SAFETY: the device outlives the node, no frame leaves this type, and each is waited for.
        let node = unsafe { VectorNode::new(&device.host(), Options { host_barriers: false, ..options.clone() }) }?;
        Ok(Self {
            #[cfg(feature = "stencil")]
            pass: matches!(options.method, crate::Method::Stencil(_))
                .then(|| pass::Pass::new(&device, &node, &options))
                .transpose()?,
            node,
            device,
            info: FrameInfo::new([0; 2], 0, 0),
        })
    }

    /// The device.
    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    /// Sets the warp of the frames from here on.
    #[cfg(feature = "tree")]
    pub fn set_warp(&mut self, warp: crate::tree::Warp) {
        self.info.warp = warp;
    }

    /// Sets the debug view of the frames from here on.
    pub fn set_debug_view(&mut self, view: crate::DebugView) {
        self.info.debug_view = view;
    }

    /// What the GPU reported of the last frame that drew anything.
    pub fn gpu_stats(&self) -> Option<&crate::GpuStats> {
        self.node.gpu_stats(0)
    }

    /// Brings the layer up to date, and leaves it on the device. With `full_redraw`, unchanged parts are drawn too.
    ///
    /// # Errors
    ///
    /// Those of [`VectorNode::prepare`] and [`Device::submit`].
    pub fn draw(&mut self, scene: &Scene, size: [u32; 2], full_redraw: bool) -> Result<Drawn> {
        let start = Instant::now();
        let frame = self.prepare(scene, size, full_redraw)?;
        let mut cpu_time = Duration::ZERO;
        self.run(&frame, |_, _| cpu_time = start.elapsed())?;
        let stats = frame.stats();
        self.retire(frame)?;
        Ok(Drawn { stats, cpu_time, total_time: start.elapsed() })
    }

    /// Brings the layer up to date, and reads it back.
    ///
    /// # Errors
    ///
    /// As for [`draw`](Self::draw), and if the size is zero.
    pub fn render(&mut self, scene: &Scene, size: [u32; 2]) -> Result<Picture> {
        if size.contains(&0) {
            return Err(Error::Invalid(format!("a picture of {} x {} pixels is empty", size[0], size[1])));
        }
        let frame = self.prepare(scene, size, false)?;
        let buffer = Buffer::new(self.node.gpu(), "picture", crate::vulkan::Image::bytes(size), BufferKind::Readback)?;
        let readable = (BarrierScope::ANY_READER, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        let source = (BarrierScope::FRAME, vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
        self.run(&frame, |commands, drawn| {
            frame.layer().inspect(|layer| commands.transition(layer, readable, source));
            frame.layer().or(drawn).inspect(|picture| commands.copy_to_buffer(picture, source.1, &buffer));
            frame.layer().inspect(|layer| commands.transition(layer, source, readable));
            commands.barrier_to(BarrierScope::HOST);
        })?;
        self.retire(frame)?;
        Ok(Picture { size, pixels: bytemuck::cast_slice(buffer.bytes()).to_vec() })
    }

    pub(crate) fn prepare(&mut self, scene: &Scene, size: [u32; 2], full_redraw: bool) -> Result<Frame> {
        self.info =
            FrameInfo { size, number: self.info.number + 1, completed: self.info.number, full_redraw, ..self.info };
        let frame = self.node.prepare(scene, self.info)?;
        #[cfg(feature = "stencil")]
        self.pass.iter_mut().try_for_each(|pass| pass.resize(size.map(|side| side.max(1))))?;
        Ok(frame)
    }

    /// Recycles a frame that has run, and returns any error that the GPU found in it.
    fn retire(&mut self, frame: Frame) -> Result<()> {
        drop(frame);
        self.node.retire(self.info.number);
        self.node.late_error.take().map_or(Ok(()), Err)
    }

    /// Runs a frame, and then the commands of `after`, which gets the picture of the renderer's own pass if it has one.
    fn run(&self, frame: &Frame, after: impl FnOnce(&Commands<'_>, Option<&crate::vulkan::Image>)) -> Result<()> {
        self.submit(|commands| {
            frame.record_to(commands);
            #[cfg(feature = "stencil")]
            after(commands, self.pass.as_ref().and_then(|pass| pass.draw(commands, frame)));
            #[cfg(not(feature = "stencil"))]
            after(commands, None);
        })
    }

    /// Runs commands, and waits for them.
    pub(crate) fn submit(&self, record: impl FnOnce(&Commands<'_>)) -> Result<()> {
        // SAFETY: the buffer is recording, and `record` borrows what it uses until the wait is over.
        unsafe { self.device.submit(|buffer| record(&Commands::new(self.node.gpu(), buffer))) }
    }
}

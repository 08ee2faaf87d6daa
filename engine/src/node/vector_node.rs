//! The node: it checks what the host asks for, and hands it to the method's driver.

use super::composite::{self, CompositeConstants};
use super::compositor::{CompositeTarget, Compositor};
use super::frame::Frame;
use super::methods::{AnyDriver, with_driver};
use super::options::{FrameInfo, Options};
use crate::backend::{Backend, DeviceClass, GpuStats, Profile, Request, Setup};
use crate::error::{Error, Result};
use crate::jobs::JobPool;
use crate::scene::Scene;
use crate::vulkan::{Commands, Gpu, HostDevice, Layout, Library};
use ash::vk;
use std::fmt;
use std::sync::Arc;

/// Records hold pixel coordinates in 16 bits, and margins for rounding assume no more than this.
const MAX_TARGET_SIZE: u32 = 32_768;

/// Draws scenes into layers, inside the host's command buffers. It never submits and never waits.
///
/// The crate's documentation has a whole integration.
pub struct VectorNode {
    setup: Arc<Setup>,
    composite_layout: Arc<Layout>,
    options: Options,
    /// Counts the attempts to prepare a frame.
    serial: u64,
    pub(super) driver: AnyDriver,
    /// What the GPU found wrong with a completed frame, until it is reported.
    pub(crate) late_error: Option<Error>,
}

impl VectorNode {
    /// Creates a node on the host's device.
    ///
    /// # Errors
    ///
    /// If the device is not supported, or a Vulkan object cannot be created.
    ///
    /// # Safety
    ///
    /// - The handles in `host` must be valid and as its fields describe them.
    /// - They must outlive the node and every [`Frame`] and [`Compositor`] from it.
    /// - The node must not be dropped while any of its frames is submitted and unfinished.
    pub unsafe fn new(host: &HostDevice<'_>, options: Options) -> Result<Self> {
        // SAFETY: the caller's terms include those of `Gpu::new`.
        let gpu = unsafe { Gpu::new(host) }?;
        let library = library(&options);
        #[cfg(test)]
        let library = library.suited_to(gpu.capabilities.subgroup_size);
        let class = options.device_class.unwrap_or(DeviceClass::of(gpu.capabilities.device_type));
        let profile = Profile::new(
            class,
            library.subgroup_size(gpu.capabilities.subgroup_size),
            options.samples.count(),
            &gpu.capabilities,
        );
        let setup = Arc::new(Setup {
            profile,
            library,
            job_pool: JobPool {
                pool: host.job_pool.clone(),
                is_serial: host.job_pool.is_none() && host.pipeline_cache != ash::vk::PipelineCache::null(),
            },
            linear: options.linear_light,
            lazy_pipelines: options.lazy_pipelines,
            memory_budget: options.memory_budget,
            timing: options.timing && gpu.capabilities.timestamp_bits > 0,
            gpu,
        });
        let composite_layout = Arc::new(composite::layout(&setup.gpu)?);
        let driver = AnyDriver::new(&options.method, &setup, &composite_layout)?;
        Ok(Self { setup, composite_layout, options, serial: 0, driver, late_error: None })
    }

    /// Makes every pipeline ready without blocking, and returns how far that has come, from 0 to 1.
    ///
    /// Create the node with [`Options::lazy_pipelines`], and call this in each frame of a loading screen until it returns
    /// exactly 1. From then on no frame creates a pipeline, and this records nothing. Frames may be drawn meanwhile.
    ///
    /// The first call starts compiling on the [job pool](HostDevice::job_pool). Each call records empty dispatches of
    /// pipelines that are done, because some drivers compile at a pipeline's first dispatch. That changes the same state
    /// as [`Frame::record`]. Dropping the node cancels the jobs, and waits for those that are running.
    ///
    /// # Errors
    ///
    /// If a Vulkan object cannot be created. The next call tries again.
    ///
    /// # Safety
    ///
    /// - `commands` must be recording, outside a render pass, for the node's queue.
    /// - The node must not be dropped until `commands` has finished on the GPU, or is certain not to be submitted.
    pub unsafe fn warm_up(&mut self, commands: vk::CommandBuffer) -> Result<f32> {
        // SAFETY: the caller vouches for the command buffer, and the node keeps every object that is recorded.
        let commands = unsafe { Commands::new(&self.setup.gpu, commands) };
        with_driver!(&mut self.driver, driver => driver.backend.warm_up(&commands, &self.setup))
    }

    /// Creates the pipeline that composites this node's frames into `target`.
    ///
    /// # Errors
    ///
    /// If the colour space or the paper white cannot be used, or the pipeline cannot be created.
    ///
    /// # Safety
    ///
    /// `target` must describe a valid subpass of this device, or dynamic rendering, which the device must then have
    /// enabled. The format must support blending. The stencil method needs a stencil attachment that may be written.
    /// With several colour attachments, the device must have `independentBlend` enabled.
    pub unsafe fn compositor(&self, target: &CompositeTarget) -> Result<Compositor> {
        let (pass, white) = target.host_pass()?;
        // SAFETY: the caller vouches for the target.
        let pipelines = unsafe {
            match with_driver!(&self.driver, driver => driver.backend.pipelines(&self.setup, &pass)) {
                Some(pipelines) => pipelines?,
                None => vec![composite::pipeline(&self.composite_layout, &self.setup, &pass)?],
            }
        };
        Ok(Compositor { pipelines: pipelines.into(), white })
    }

    /// Prepares a frame that brings a layer up to date with `scene`. This records nothing, and keeps no borrow.
    ///
    /// Only the parts of the layer that differ from its last frame are drawn, and only new shapes are uploaded. A frame
    /// that is dropped, or recorded and never submitted, loses nothing: the next one does its work too.
    ///
    /// # Errors
    ///
    /// If a draw has a number that is not finite, something is over a limit or the memory budget, or Vulkan fails. The
    /// node can be used again after any of them but [`Error::DeviceLost`].
    ///
    /// The tree method has limits that only the GPU can check. The first call after such a frame completes reports it.
    pub fn prepare(&mut self, scene: &Scene, info: FrameInfo) -> Result<Frame> {
        let most = self.setup.gpu.capabilities.limits.max_image_dimension2_d.min(MAX_TARGET_SIZE);
        if info.size.iter().any(|&side| side > most) {
            let subject = format!("a layer of {} x {} pixels", info.size[0], info.size[1]);
            return Err(Error::limit(subject, "target size", most.into()));
        }
        if info.completed >= info.number {
            return Err(Error::Invalid(format!(
                "frame {} is prepared with frame {} completed",
                info.number, info.completed
            )));
        }
        self.retire(info.completed);
        if let Some(error) = self.late_error.take() {
            return Err(error);
        }
        info.check(&self.options.method)?;
        self.serial += 1;
        let FrameInfo { size: visible_size, number, completed, layer, full_redraw, .. } = info;
        let size = visible_size.map(|side| side.max(1));
        let request = Request { serial: self.serial, number, completed, layer, size, visible_size, full_redraw };
        let (prepared, outcome) = self.driver.prepare(scene, &info, request)?;
        Ok(Frame {
            gpu: self.setup.gpu.clone(),
            prepared,
            host_barriers: self.options.host_barriers,
            composite_layout: self.composite_layout.clone(),
            composite: CompositeConstants::new(size, &outcome.cover),
            stats: outcome.stats,
        })
    }

    /// Recycles what the frames up to the number `completed` held, and reads their statistics.
    ///
    /// [`prepare`](Self::prepare) does this too, so call it only to have the effect sooner.
    pub fn retire(&mut self, completed: u64) {
        let error = with_driver!(&mut self.driver, driver => driver.retire(completed));
        self.late_error = self.late_error.take().or(error);
    }

    /// The counts and times of the newest completed frame that drew any of a layer. Never waits.
    pub fn gpu_stats(&self, layer: u32) -> Option<&GpuStats> {
        with_driver!(&self.driver, driver => driver.gpu_stats(layer))
    }

    /// Frees a layer's image, once the frames in flight are done with it.
    pub fn remove_layer(&mut self, layer: u32) {
        with_driver!(&mut self.driver, driver => driver.remove_layer(layer));
    }

    /// With the tree method, the layout of a [vector texture](crate::tree::TEXTURE_GLSL)'s descriptor set. The node owns it.
    #[cfg(feature = "tree")]
    pub fn vector_texture_layout(&self) -> Option<vk::DescriptorSetLayout> {
        self.driver.tree().map(crate::tree::Tree::texture_layout)
    }

    #[cfg(any(test, feature = "headless"))]
    pub(crate) fn gpu(&self) -> &Arc<Gpu> {
        &self.setup.gpu
    }

    #[cfg(test)]
    pub(crate) fn kernels(&self) -> &crate::patch::stages::kernels::Kernels {
        &self.driver.patches().backend.kernels
    }
}

#[cfg_attr(not(any(test, feature = "shader-reload")), allow(unused_variables, reason = "there is nothing to choose"))]
fn library(options: &Options) -> Library {
    #[cfg(test)]
    if let Some(library) = &options.test_library {
        return library.clone();
    }
    #[cfg(feature = "shader-reload")]
    if let Some(folder) = &options.shader_folder {
        return Library::Folder(folder.clone());
    }
    Library::Shipped
}

impl fmt::Debug for VectorNode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VectorNode").field("options", &self.options).finish_non_exhaustive()
    }
}

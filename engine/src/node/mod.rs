//! The host's entry: prepare a frame on the CPU, record it, composite it.

mod atlas;
mod bound;
mod collect;
mod compositor;
mod damage;
mod draws;
mod frame;
mod gather;
mod grid;
mod memory;
mod offscreen;
mod options;
mod paints;
mod placement;
mod plan;
mod prepare;
mod ranges;
mod residency;
mod slot;
mod stats;
#[cfg(test)]
pub(crate) mod trace;

pub use compositor::{CompositeTarget, Compositor};
pub use frame::{Access, AccessBy, Frame, LayerImage};
pub use options::{FrameInfo, Options, Samples};
pub use stats::{FrameStats, GpuStats};

use crate::error::Result;
use crate::raster::composite;
use crate::raster::kernels::{Kernel, Kernels};
use crate::raster::shaders::Library;
use crate::raster::tuning::{DeviceClass, Tuning};
use crate::scene::ShapeData;
use crate::vulkan::{Gpu, HostDevice, Image, Layout};
use foldhash::HashMap;
use slot::Slot;
use std::fmt;
use std::sync::Arc;

/// A slot that no frame has needed for this many frames is freed.
const IDLE_SLOT_FRAMES: u64 = 64;

/// What a node and its frames share.
struct Shared {
    gpu: Arc<Gpu>,
    kernels: Kernels,
    composite_layout: Layout,
    host_barriers: bool,
}

struct Layer {
    /// Made by the first frame that gets far enough to need it.
    image: Option<Arc<Image>>,
    size: [u32; 2],
    damage: damage::Damage,
    gpu_stats: Option<GpuStats>,
}

/// Draws scenes into layers, inside the host's command buffers. It never submits and never waits.
///
/// The crate's documentation has a whole integration.
pub struct VectorNode {
    shared: Arc<Shared>,
    options: Options,
    /// Counts the attempts to prepare a frame.
    serial: u64,
    layers: HashMap<u32, Layer>,
    residency: residency::Residency<ShapeData>,
    atlas: atlas::Atlas,
    pool: memory::Pool,
    in_flight: Vec<Arc<Slot>>,
    /// The most recently used is last. No frame refers to these.
    idle: Vec<Arc<Slot>>,
    scratch: prepare::Scratch,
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
        let class = options.device_class.unwrap_or(DeviceClass::of(gpu.capabilities.device_type));
        let tuning = Tuning::new(
            class,
            library.subgroup_size(gpu.capabilities.subgroup_size),
            options.samples.count(),
            &gpu.capabilities.limits,
        );
        let kernels = Kernels::new(&gpu, tuning, library, options.linear_light)?;
        if !options.lazy_pipelines {
            Kernel::all().try_for_each(|kernel| kernels.create(kernel))?;
        }
        let shared =
            Shared { composite_layout: composite::layout(&gpu)?, gpu, kernels, host_barriers: options.host_barriers };
        Ok(Self {
            shared: Arc::new(shared),
            options,
            serial: 0,
            layers: HashMap::default(),
            residency: residency::Residency::default(),
            atlas: atlas::Atlas::default(),
            pool: memory::Pool::default(),
            in_flight: Vec::new(),
            idle: Vec::new(),
            scratch: prepare::Scratch::default(),
        })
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
    /// enabled. The format must support blending.
    pub unsafe fn compositor(&self, target: &CompositeTarget) -> Result<Compositor> {
        let (Shared { kernels, composite_layout, .. }, (encoding, white)) = (&*self.shared, target.encoding()?);
        // SAFETY: the caller vouches for the target.
        let pipeline = unsafe {
            composite::pipeline(composite_layout, &kernels.library, &target.raster_target(), encoding, kernels.linear)
        }?;
        Ok(Compositor { pipeline: Arc::new(pipeline), white })
    }

    /// Recycles what the frames up to the number `completed` held, and reads their statistics.
    ///
    /// [`prepare`](Self::prepare) does this too, so call it only to have the effect sooner.
    pub fn retire(&mut self, completed: u64) {
        let is_done = |slot: &mut Arc<Slot>| slot.number <= completed && Arc::get_mut(slot).is_some();
        for mut shared_slot in self.in_flight.extract_if(.., is_done) {
            let Some(slot) = Arc::get_mut(&mut shared_slot) else { continue };
            if slot.has_run() {
                debug_assert!(!slot.has_overflowed(), "the bound on tile entries is wrong");
                if slot.has_overflowed() {
                    log::error!("frame {} had more tile entries than its bound; this is a bug in cpatch", slot.number);
                }
                self.residency.confirm(slot.serial, &slot.uploaded_shapes);
                if slot.atlas.is_some() {
                    self.atlas.confirm(slot.serial, &slot.uploaded_images);
                }
                if let Some(layer) = self.layers.get_mut(&slot.layer) {
                    layer.damage.confirm(slot.serial);
                    slot.report(layer.gpu_stats.get_or_insert_default());
                }
            }
            slot.release();
            self.idle.push(shared_slot);
        }
        self.idle.retain(|slot| slot.serial + IDLE_SLOT_FRAMES > self.serial);
    }

    /// The counts and times of the newest completed frame that drew any of a layer. Never waits.
    pub fn gpu_stats(&self, layer: u32) -> Option<&GpuStats> {
        self.layers.get(&layer)?.gpu_stats.as_ref()
    }

    /// Frees a layer's image, once the frames in flight are done with it.
    pub fn remove_layer(&mut self, layer: u32) {
        self.layers.remove(&layer);
    }

    #[cfg(any(test, feature = "headless"))]
    pub(crate) fn gpu(&self) -> &Arc<Gpu> {
        &self.shared.gpu
    }

    #[cfg(test)]
    pub(crate) fn kernels(&self) -> &Kernels {
        &self.shared.kernels
    }
}

#[cfg_attr(not(any(test, feature = "shader-reload")), allow(unused_variables, reason = "there is nothing to choose"))]
fn library(options: &Options) -> Library {
    #[cfg(test)]
    if let Some(width) = options.emulated_subgroup_size {
        return Library::Emulated(width);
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

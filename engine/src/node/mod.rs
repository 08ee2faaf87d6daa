//! The host's entry: prepare a frame on the CPU, record it, composite it.
//!
//! The files here keep the contract with the host, which is the same for every method. `planning` is the CPU's part of
//! the patch method, and `backend` is where the others come in.

mod composite;
mod compositor;
mod frame;
mod job;
mod options;
mod prepare;
#[cfg(test)]
pub(crate) mod trace;

pub use compositor::{CompositeTarget, Compositor};
pub use frame::{Access, AccessBy, Frame, LayerImage};
pub use options::{FrameInfo, Method, Options, Samples};

use crate::backend::slot::Slot;
use crate::backend::{self, DeviceClass, FrameStats, GpuStats, Profile, atlas, memory, residency};
use crate::error::{Error, Result};
use crate::patch::stages::buffers::ROLES;
use crate::patch::stages::kernels::{Kernel, Kernels};
use crate::patch::stages::tuning::Tuning;
use crate::scene::ShapeData;
use crate::vulkan::Library;
use crate::vulkan::{Descriptor, Gpu, HostDevice, Image, Layout};
use foldhash::HashMap;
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

pub(crate) struct Layer {
    /// Made by the first frame that gets far enough to need it.
    pub image: Option<Arc<Image>>,
    size: [u32; 2],
    damage: crate::patch::plan::damage::Damage,
    gpu_stats: Option<GpuStats>,
}

impl Layer {
    /// Gives the slot the layer's image, which is made if need be.
    pub fn attach(&mut self, gpu: &Arc<Gpu>, slot: &mut Slot) -> Result<Arc<Image>> {
        let image = match &self.image {
            Some(image) => image,
            None => self.image.insert(Arc::new(Image::new(gpu, &format!("layer {}", slot.layer), self.size)?)),
        };
        slot.composite_set.write(0, Descriptor::SampledImage(image.view()));
        Ok(slot.image.insert(image.clone()).clone())
    }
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
    pool: memory::Pool<{ ROLES.len() }>,
    /// With a method other than patches: that, and what it has uploaded.
    pub(crate) backend: Option<Box<dyn backend::Backend>>,
    store: backend::Store,
    /// What the GPU found wrong with a completed frame, until it is reported.
    pub(crate) late_error: Option<Error>,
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
        let profile = Profile::new(
            class,
            library.subgroup_size(gpu.capabilities.subgroup_size),
            options.samples.count(),
            &gpu.capabilities.limits,
        );
        let backend: Option<Box<dyn backend::Backend>> = match &options.method {
            Method::Patch => None,
            #[cfg(feature = "tree")]
            Method::Tree(settings) => {
                Some(Box::new(crate::tree::Tree::new(&gpu, &options, settings, profile, library.clone())?))
            }
            #[cfg(feature = "stencil")]
            Method::Stencil(settings) => {
                Some(Box::new(crate::stencil::Stencil::new(&gpu, &options, settings, library.clone())?))
            }
        };
        let kernels = Kernels::new(&gpu, Tuning::new(profile), library, options.linear_light)?;
        if !options.lazy_pipelines && backend.is_none() {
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
            pool: memory::Pool::new(ROLES.map(|role| (role.name(), role.kind()))),
            backend,
            store: backend::Store::default(),
            late_error: None,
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
    /// enabled. The format must support blending. The stencil method needs a stencil attachment that may be written.
    pub unsafe fn compositor(&self, target: &CompositeTarget) -> Result<Compositor> {
        let (Shared { kernels, composite_layout, .. }, (encoding, white)) = (&*self.shared, target.encoding()?);
        // SAFETY: the caller vouches for the target.
        let pipelines = unsafe {
            match self.backend.as_ref().and_then(|backend| backend.pipelines(target, encoding)) {
                Some(pipelines) => pipelines?,
                None => vec![composite::pipeline(
                    composite_layout,
                    &kernels.library,
                    &target.raster_target(),
                    encoding,
                    kernels.linear,
                )?],
            }
        };
        Ok(Compositor { pipelines: pipelines.into(), white })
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
                if let Some(backend) = &mut self.backend {
                    self.store.confirm(slot);
                    backend.confirm(slot.layer, slot.serial);
                }
                self.atlas.confirm(slot);
                if let Some(layer) = self.layers.get_mut(&slot.layer) {
                    layer.damage.confirm(slot.serial);
                    let error = slot.report(layer.gpu_stats.get_or_insert_default()).err();
                    self.late_error = self
                        .late_error
                        .take()
                        .or(error.map(|error| error.within(format_args!("frame {}", slot.number))));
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
        self.backend.iter_mut().for_each(|backend| backend.remove_layer(layer));
    }

    /// A slot that no frame refers to, for the frame that is being prepared.
    fn take_slot(&mut self, info: FrameInfo) -> Result<Arc<Slot>> {
        let layout = self.backend.as_ref().map_or(&self.shared.kernels.layout, |backend| backend.layout());
        let mut shared_slot =
            self.idle.pop().map_or_else(|| Slot::new(layout, &self.shared.composite_layout).map(Arc::new), Ok)?;
        let slot = Arc::get_mut(&mut shared_slot).expect("no frame refers to an idle slot");
        (slot.serial, slot.number, slot.layer) = (self.serial, info.number, info.layer);
        Ok(shared_slot)
    }

    fn memory_stats(&self) -> FrameStats {
        let slots: u64 = self.in_flight.iter().chain(&self.idle).map(|slot| slot.bytes()).sum();
        let of_backend = self.backend.as_ref().map_or(0, |backend| backend.bytes() + self.store.bytes());
        FrameStats {
            buffer_bytes: self.pool.bytes() + self.atlas.bytes() + slots + of_backend,
            image_bytes: self
                .layers
                .values()
                .flat_map(|layer| &layer.image)
                .map(|image| Image::bytes(image.size))
                .sum(),
            ..FrameStats::default()
        }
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

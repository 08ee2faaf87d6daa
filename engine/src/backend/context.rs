//! What a method uses while it plans a frame: the shapes, the images, the layer and the memory budget.
//!
//! A method goes through these steps in order.
//!
//! 1. It fills [`Context::texels`], and asks for the address of each shape and image that it draws.
//! 2. It adds its own buffers to [`Context::fixed_bytes`], and returns `Error::OverBudget` if they cannot fit.
//! 3. It calls [`Context::make_room`] with that total, and takes the geometry buffer, the atlas and the layer's image.
//! 4. Unless the frame has nothing to record, it calls [`Context::upload`].

use super::atlas::{Atlas, TILE_BYTES};
use super::memory::exact;
use super::setup::{Request, Setup};
use super::slot::{Contents, Slot};
use super::stats::GpuStats;
use super::store::{Geometry, Store};
use crate::encode::Texel;
use crate::encode::paints::PaintEncoder;
use crate::error::Result;
use crate::scene::{self, hash_of};
use crate::vulkan::{Buffer, Descriptor, Image};
use std::ffi::CStr;
use std::sync::Arc;

pub(super) struct Layer {
    /// It is made by the first frame that gets far enough to need it.
    pub image: Option<Arc<Image>>,
    pub size: [u32; 2],
    pub gpu_stats: Option<GpuStats>,
}

/// `G` is the method's form of a shape.
pub(crate) struct Context<'a, G> {
    pub setup: &'a Setup,
    pub request: Request,
    /// The contents of the scene buffer. They start empty.
    pub texels: &'a mut Vec<Texel>,
    /// It knows which gradients' stops are in `texels` already.
    #[cfg_attr(not(any(feature = "tree", feature = "stencil")), expect(dead_code, reason = "only `flat` uses it"))]
    pub(super) paints: &'a mut PaintEncoder,
    pub(super) slot: &'a mut Slot,
    pub(super) store: &'a mut Store<G>,
    pub(super) atlas: &'a mut Atlas,
    pub(super) layer: &'a mut Layer,
    pub(super) other_layer_bytes: u64,
    /// The memory of the slots that no frame is using.
    pub(super) idle_bytes: u64,
    /// Whether the budget leaves no room for idle slots, or for buffers that are larger than they need be.
    pub(super) is_tight: bool,
    /// A hash of which shapes and images have been placed.
    pub(super) placed: u64,
}

/// What a frame needs of the memory that is not the method's own, beyond its texels, shapes and images.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    pub has_layer: bool,
    /// How many tiles at the end of the atlas the frame draws surfaces and masks into.
    pub transient_tiles: u64,
    /// The size of the method's part of the readback buffer.
    pub counter_bytes: u64,
    /// How many stages the frame records.
    pub stages: usize,
}

/// The sizes that [`Context::make_room`] has chosen.
pub(crate) struct Room {
    needs: Needs,
    geometry_bytes: u64,
    most_atlas_bytes: u64,
}

impl<G: Geometry> Context<'_, G> {
    /// The address of a shape in the geometry buffer. A frame with one beyond 32 bits is refused before it is used.
    #[inline]
    pub fn place(&mut self, shape: &Arc<G>) -> u32 {
        self.placed = hash_of((self.placed, shape.id()));
        self.store.shapes.place(shape, self.request.serial, self.request.number) as u32
    }

    /// The address in the atlas of an image's first tile.
    pub fn place_image(&mut self, image: &scene::Image) -> u32 {
        self.placed = hash_of((self.placed, image.data.id));
        self.atlas.images.place(&image.data, self.request.serial, self.request.number) as u32
    }

    /// A hash that is equal for frames that have the same texels and draw the same shapes and images.
    #[cfg(feature = "tree")]
    pub fn hash(&self) -> u64 {
        hash_of((self.placed, &self.texels))
    }

    /// The least memory that the frame needs beyond the method's own buffers. It fails if the atlas would be too large.
    pub fn fixed_bytes(&self, needs: &Needs) -> Result<u64> {
        let layers = self.other_layer_bytes + if needs.has_layer { Image::bytes(self.request.size) } else { 0 };
        Ok(layers + self.shared_bytes(needs)?)
    }

    /// The least size of the geometry buffer, the atlas and the slot's buffers, together.
    fn shared_bytes(&self, needs: &Needs) -> Result<u64> {
        let (geometry, images) = (self.store.needed_bytes(), self.atlas.images.end() * TILE_BYTES);
        // A new geometry buffer or atlas starts empty, so the upload may have to hold all that is resident.
        let upload = size_of_val(&self.texels[..]) as u64 + geometry + images;
        let slot = Slot::bytes_for(upload, needs.counter_bytes, needs.stages);
        Ok(exact(geometry) + self.atlas.needed_bytes(&self.setup.gpu, needs.transient_tiles)? + slot)
    }

    /// Chooses the sizes of the geometry buffer and the atlas. `total` is the fixed bytes and all the method's buffers.
    ///
    /// Call it for every frame, because it also counts how long each has been larger than it need be.
    pub fn make_room(&mut self, needs: Needs, total: u64) -> Result<Room> {
        let budget = self.setup.memory_budget;
        // There is room to spare only if what is held now, and growth to twice the need, both fit beside the total.
        let held = self.store.bytes() + self.atlas.bytes() + self.slot.bytes() + self.idle_bytes;
        self.is_tight = total + held + self.shared_bytes(&needs)? > budget;
        let geometry_budget = exact(self.store.needed_bytes()).saturating_add(budget.saturating_sub(total));
        let geometry_bytes = self.store.choose_size(geometry_budget)?;
        let atlas_bytes = self.atlas.needed_bytes(&self.setup.gpu, needs.transient_tiles)?;
        let most_atlas_bytes = if self.is_tight { atlas_bytes } else { u64::MAX };
        self.atlas.age(atlas_bytes, most_atlas_bytes);
        Ok(Room { needs, geometry_bytes, most_atlas_bytes })
    }

    /// The buffer that holds the shapes. The slot keeps it until the frame is complete.
    pub fn geometry(&mut self, room: &Room) -> Result<Arc<Buffer>> {
        let buffer = self.store.buffer(&self.setup.gpu, room.geometry_bytes, self.request.serial)?;
        Ok(self.slot.geometry.insert(buffer).clone())
    }

    /// After [`Self::make_room`]: whether the budget leaves no room for more than each frame needs.
    pub fn is_tight(&self) -> bool {
        self.is_tight
    }

    /// Before [`Self::atlas`]: a number that is the same for as long as the atlas keeps what frames have drawn into it.
    /// It is `None` if this frame's atlas will start empty.
    pub fn atlas_generation(&self, room: &Room) -> Option<u64> {
        self.atlas.generation(&self.request, room.needs.transient_tiles)
    }

    /// The atlas, which the slot keeps too. The frame must have placed an image, or have a transient tile.
    pub fn atlas(&mut self, room: &Room) -> Result<Arc<Image>> {
        let lease =
            self.atlas.lease(&self.setup.gpu, &self.request, room.needs.transient_tiles, room.most_atlas_bytes)?;
        Ok(self.slot.atlas.insert(lease).image.clone())
    }

    /// The layer's image, which the slot keeps too, and whether it has only now been made.
    pub fn layer_image(&mut self) -> Result<(Arc<Image>, bool)> {
        let is_new = self.layer.image.is_none();
        let make =
            || Image::new(&self.setup.gpu, &format!("layer {}", self.request.layer), self.layer.size).map(Arc::new);
        let image = self.layer.image.clone().map_or_else(make, Ok)?;
        self.slot.composite_set.write(0, Descriptor::SampledImage(image.view()));
        (self.layer.image, self.slot.image) = (Some(image.clone()), Some(image.clone()));
        Ok((image, is_new))
    }

    /// Frees the layer's image, for a frame that has no use for one.
    #[cfg(feature = "tree")]
    pub fn drop_layer_image(&mut self) {
        self.layer.image = None;
    }

    /// Whether the geometry buffer and the atlas that the frame has taken lack anything that it draws.
    #[cfg(feature = "tree")]
    pub fn needs_upload(&self) -> bool {
        let is_undefined = self.slot.atlas.as_ref().is_some_and(|lease| lease.is_undefined);
        is_undefined || !self.store.shapes.uploads.is_empty() || !self.atlas.images.uploads.is_empty()
    }

    /// Makes the frame record: the uploads, with the texels going to the start of `scene`, and then these stages.
    ///
    /// The frame must have taken the geometry buffer. This returns the frame's readback buffer, which is zeroed.
    pub fn upload(
        &mut self,
        room: &Room,
        scene: Arc<Buffer>,
        stages: impl IntoIterator<Item = &'static CStr>,
    ) -> Result<&Buffer> {
        let (Setup { gpu, linear, timing, .. }, slot) = (self.setup, &mut *self.slot);
        let contents =
            Contents { scene: self.texels, shapes: &self.store.shapes, images: &self.atlas.images, linear: *linear };
        slot.uploads.fill(gpu, &contents, self.is_tight)?;
        slot.scene = Some(scene);
        slot.stages.extend(stages);
        debug_assert_eq!(slot.stages.len(), room.needs.stages);
        slot.prepare_readback(gpu, room.needs.counter_bytes, *timing, self.is_tight)
    }
}

//! What a method uses of the node while it prepares a frame: geometry, paints, images, the layer and the budget.

use crate::backend::FrameStats;
use crate::backend::atlas::{self, Atlas, TILE_BYTES};
use crate::backend::memory::{Pool, exact};
use crate::backend::residency::{Geometry, Residency, Resident};
use crate::backend::slot::{Contents, Slot};
use crate::encode::constants::{DRAW_INDEX_MASK, DRAW_TEXELS};
use crate::encode::grid::Rect;
use crate::encode::paints::{self, PaintEncoder};
use crate::encode::placement::Texel;
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use crate::node::{FrameInfo, Layer, Options};
use crate::scene::hash_of;
use crate::scene::image::level_sizes;
use crate::scene::pattern::{Content, PatternData};
use crate::scene::{self, Paint, Sampling, Source};
use crate::vulkan::{Buffer, BufferKind, Gpu, Image};
use std::sync::Arc;

/// A shape in a method's own form.
pub(crate) struct Records {
    id: u64,
    texels: Vec<Texel>,
}

impl Records {
    pub fn new(mut texels: Vec<Texel>) -> Arc<Self> {
        // Vulkan has no empty copy.
        texels.resize(texels.len().max(1), [0; 4]);
        Arc::new(Self { id: scene::unique_id(), texels })
    }
}

impl Resident for Records {
    fn id(&self) -> u64 {
        self.id
    }

    fn units(&self) -> u64 {
        self.texels.len() as u64
    }
}

impl Geometry for Records {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.texels)
    }
}

/// The geometry that all of a node's layers share.
pub(crate) struct Store {
    residency: Residency<Records>,
    pool: Pool<1>,
    paints: PaintEncoder,
}

impl Default for Store {
    fn default() -> Self {
        let pool = Pool::new([("shapes", BufferKind::Device(&[]))]);
        Self { residency: Residency::default(), pool, paints: PaintEncoder::default() }
    }
}

impl Store {
    pub fn bytes(&self) -> u64 {
        self.pool.bytes()
    }

    pub fn confirm(&mut self, slot: &Slot) {
        self.residency.confirm(slot.serial, &slot.uploaded_shapes);
    }

    pub(crate) fn sweep(&mut self, serial: u64, completed: u64) {
        if self.residency.sweep(serial, completed) {
            *self = Self::default();
        }
    }

    pub(crate) fn end_frame(&mut self) {
        self.residency.uploads.clear();
        self.paints.clear();
    }
}

pub(crate) struct Context<'a> {
    pub gpu: &'a Arc<Gpu>,
    pub options: &'a Options,
    pub info: FrameInfo,
    pub slot: &'a mut Slot,
    /// The contents of the scene buffer.
    pub texels: &'a mut Vec<Texel>,
    pub(crate) store: &'a mut Store,
    pub(crate) atlas: &'a mut Atlas,
    pub(crate) layer: &'a mut Layer,
    pub(crate) other_layer_bytes: u64,
    /// What the slots that no frame uses hold, and whether the budget leaves no room for that or for growth.
    pub(crate) idle_bytes: u64,
    pub(crate) is_tight: bool,
    /// A hash of which shapes and images were placed.
    pub(crate) identity: u64,
}

/// Where the shapes and the images are.
pub(crate) struct Resources {
    pub geometry: Arc<Buffer>,
    pub atlas: Arc<Image>,
    /// Whether anything must be recorded to put them there.
    pub needs_upload: bool,
}

impl Context<'_> {
    /// The address of a shape in the geometry buffer. One beyond 32 bits is refused before it is used.
    pub fn place(&mut self, records: &Arc<Records>) -> u32 {
        self.identity = hash_of((self.identity, records.id));
        self.store.residency.place(records, self.slot.serial, self.info.number) as u32
    }

    /// The record of a level of a rectangle of an image.
    pub fn view(&mut self, image: &scene::Image, origin: [u32; 2], size: [u32; 2], level: usize) -> Texel {
        self.identity = hash_of((self.identity, image.data.id));
        let address = self.atlas.images.place(&image.data, self.slot.serial, self.info.number) as u32;
        let (first, columns, part) =
            atlas::level_of(image.size(), Rect { min: origin, end: [0, 1].map(|i| origin[i] + size[i]) }, level);
        paints::encode_view(address.wrapping_add(first), columns, part.min, part.size())
    }

    /// Appends a draw whose first texel is `placement`, and returns its draw word. An error names what cannot be drawn.
    pub fn draw(&mut self, method: &str, placement: Texel, paint: &Paint, pixel_from_shape: &Transform) -> Result<u32> {
        let sampler = match &paint.source {
            Some(Source::Pattern(pattern)) => Some(
                self.sampler(&pattern.data, pixel_from_shape)
                    .map_err(|feature| Error::not_drawable(method, feature))?,
            ),
            _ => None,
        };
        let ([rg, ba, source], flags) =
            self.store.paints.encode(paint, pixel_from_shape, sampler, self.options.linear_light, self.texels);
        let index = self.texels.len().div_ceil(DRAW_TEXELS as usize);
        if index > DRAW_INDEX_MASK as usize {
            return Err(Error::limit("the scene", "draws", DRAW_INDEX_MASK.into()));
        }
        self.texels.resize(index * DRAW_TEXELS as usize, [0; 4]);
        self.texels.extend([placement, [rg, ba, source, 0]]);
        Ok(index as u32 | flags)
    }

    fn sampler(&mut self, pattern: &PatternData, pixel_from_shape: &Transform) -> Result<u32, &'static str> {
        let (image, origin, size) = match pattern.content {
            Content::Image { ref image, origin, size } if image.data.view.is_none() => (image, origin, size),
            Content::Image { .. } => return Err("the host's image view"),
            Content::Scene { .. } => return Err("a pattern of a scene"),
            Content::Backdrop { .. } => return Err("a backdrop"),
        };
        let unit_from_pixel = (*pixel_from_shape * pattern.shape_from_unit).inverse().unwrap_or_default();
        let levels = if matches!(pattern.sampling, Sampling::Nearest | Sampling::Bilinear) {
            1
        } else {
            level_sizes(size).count()
        };
        let words = [paints::pattern_kind(pattern, &unit_from_pixel), self.texels.len() as u32 + 3, levels as u32];
        let address = paints::encode_matrix(&unit_from_pixel, words, self.texels);
        for level in 0..levels {
            let view = self.view(image, origin, size, level);
            self.texels.push(view);
        }
        Ok(address)
    }

    /// Equal for frames that draw the same from the same places.
    pub fn hash(&self) -> u64 {
        hash_of((self.identity, &self.texels))
    }

    /// The least memory that the frame needs beyond the method's own buffers.
    pub fn fixed_bytes(&self, has_layer: bool) -> Result<u64> {
        let (geometry, images) = (self.store.residency.end() * 16, self.atlas.images.end() * TILE_BYTES);
        let layers = self.other_layer_bytes + if has_layer { Image::bytes(self.info.size) } else { 0 };
        // The atlas has at least one tile, so that its binding is valid.
        Ok(layers
            + exact(geometry)
            + self.atlas.needed_bytes(self.gpu, 1)?
            + Slot::bytes_for(self.texels, geometry + images, 1))
    }

    /// The largest storage buffer.
    pub fn most_bytes(&self) -> u64 {
        u64::from(self.gpu.capabilities.limits.max_storage_buffer_range) / 16 * 16
    }

    /// Makes room for the shapes and images that were placed. `total` is the fixed bytes and all the method's buffers.
    pub fn resources(&mut self, total: u64) -> Result<Resources> {
        let held = self.store.bytes() + self.atlas.bytes() + self.slot.bytes() + self.idle_bytes;
        self.is_tight = total + held + self.fixed_bytes(false)? > self.options.memory_budget;
        let (needs, most, serial) = ([self.store.residency.end() * 16], [self.most_bytes()], self.slot.serial);
        let (atlas_bytes, spare) = (self.atlas.needed_bytes(self.gpu, 1)?, if self.is_tight { 0 } else { u64::MAX });
        let Store { residency, pool, .. } = &mut *self.store;
        pool.age(&needs);
        let sizes = pool.choose_sizes(&needs, &most, spare)?;
        if !pool.has(0, &sizes) {
            residency.restart(serial);
        }
        let [geometry] = pool.resize(self.gpu, &sizes)?;
        self.atlas.age(atlas_bytes, atlas_bytes.max(spare));
        let atlas = self.atlas.attach(self.gpu, self.slot, 1, atlas_bytes.max(spare))?;
        let is_undefined = matches!(self.slot.atlas, Some((_, true)));
        let needs_upload = is_undefined || !residency.uploads.is_empty() || !self.atlas.images.uploads.is_empty();
        Ok(Resources { geometry, atlas, needs_upload })
    }

    /// Gives the slot the layer's image, or frees that. Returns the image, and whether it is new.
    pub fn layer_image(&mut self, is_wanted: bool) -> Result<Option<(Arc<Image>, bool)>> {
        self.layer.image.take_if(|_| !is_wanted);
        let is_new = self.layer.image.is_none();
        is_wanted.then(|| Ok((self.layer.attach(self.gpu, self.slot)?, is_new))).transpose()
    }

    /// Fills the slot's upload buffer, if the method has given it targets.
    pub(crate) fn finish(&mut self, stats: FrameStats) -> Result<FrameStats> {
        if self.slot.targets.is_none() {
            return Ok(stats);
        }
        let (shapes, images, is_tight) = (&self.store.residency, &self.atlas.images, self.is_tight);
        self.slot.fill(
            self.gpu,
            &Contents { scene: self.texels, shapes, images, linear: self.options.linear_light },
            is_tight,
        )?;
        if self.options.timing && self.gpu.capabilities.timestamp_bits > 0 {
            self.slot.prepare_timestamps(self.gpu)?;
        }
        let (uploaded_geometry_bytes, uploaded_image_bytes) =
            (shapes.uploaded_units() * 16, images.uploaded_units() * TILE_BYTES);
        Ok(FrameStats { uploaded_geometry_bytes, uploaded_image_bytes, ..stats })
    }
}

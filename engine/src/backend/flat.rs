//! Shapes, draws and patterns for the methods that draw a flat list: those with no offscreen surfaces.

use super::atlas;
use super::context::{Context, Needs};
use super::residency::Resident;
use super::store::{Geometry, GeometryBuffer};
use crate::encode::constants::{DRAW_INDEX_MASK, DRAW_TEXELS};
use crate::encode::grid::Rect;
use crate::encode::paints;
use crate::encode::view::AtlasView;
use crate::encode::{Texel, append};
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use crate::scene::image::level_sizes;
use crate::scene::pattern::{Content, PatternData};
use crate::scene::{self, Paint, Sampling, Source};
use crate::vulkan::{BufferKind, Gpu};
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

    /// The geometry buffer for these, which shaders read through one storage binding.
    pub fn buffer(gpu: &Gpu) -> GeometryBuffer {
        GeometryBuffer { name: "shapes", kind: BufferKind::Device(&[]), most_bytes: gpu.most_storage_bytes() }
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

impl Needs {
    /// A flat method draws nothing into the atlas. It asks for one tile all the same, so that it has an image to bind.
    pub fn flat(has_layer: bool, counter_bytes: u64, stages: usize) -> Self {
        Self { has_layer, transient_tiles: 1, counter_bytes, stages }
    }
}

impl Context<'_, Records> {
    /// The record of a level of a rectangle of an image.
    pub fn view(&mut self, image: &scene::Image, origin: [u32; 2], size: [u32; 2], level: usize) -> AtlasView {
        let address = self.place_image(image);
        let (first, columns, part) =
            atlas::level_of(image.size(), Rect { min: origin, end: [0, 1].map(|i| origin[i] + size[i]) }, level);
        AtlasView::new(address.wrapping_add(first), columns, part.min, part.size())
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
        let (paint, flags) = self.paints.encode(paint, pixel_from_shape, sampler, self.setup.linear, self.texels);
        let index = self.texels.len().div_ceil(DRAW_TEXELS as usize);
        if index > DRAW_INDEX_MASK as usize {
            return Err(Error::limit("the scene", "draws", DRAW_INDEX_MASK.into()));
        }
        self.texels.resize(index * DRAW_TEXELS as usize, [0; 4]);
        self.texels.extend([placement, bytemuck::cast(paint)]);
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
            append(self.texels, &view);
        }
        Ok(address)
    }
}

//! One face of a font.

use super::glyphs::{Glyphs, Key, Picture, Variant};
use crate::error::{Error, Result};
use crate::{Color, Paint, Scene, Transform};
use parley::fontique::Blob;
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};
use std::fmt;
use std::sync::Arc;

/// Larger text gains nothing from hinting.
const MAX_HINTED_PX: f32 = 32.0;
/// Sizes are hinted in steps of this many pixels to the em, so that a zoom converts few.
const HINTED_STEP_PX: f32 = 0.25;

/// A glyph of a [`Font`], and where its origin on the baseline goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Glyph {
    pub(super) id: u32,
    pub(super) position: [f32; 2],
}

impl Glyph {
    /// `id` is the glyph's index in its font, as a shaper gives it.
    pub fn new(id: u32, position: impl Into<[f32; 2]>) -> Self {
        Self { id, position: position.into() }
    }
}

struct Face {
    family: String,
    bytes: Blob<u8>,
    index: u32,
    units_per_em: f32,
    has_color: bool,
    glyphs: Glyphs,
}

/// One face, for callers that shape text themselves. It is cheap to clone, and clones share their converted glyphs.
#[derive(Clone)]
pub struct Font {
    face: Arc<Face>,
    /// The normalised position on each axis.
    coordinates: Arc<[i16]>,
    /// How far right each unit of height leans.
    slant: f32,
}

impl Font {
    pub(super) fn new(family: &str, bytes: Blob<u8>, index: u32) -> Result<Self> {
        let broken = |cause: &dyn fmt::Display| Error::Decode(format!("font \"{family}\": {cause}"));
        let font = FontRef::from_index(bytes.as_ref(), index).map_err(|error| broken(&error))?;
        let units_per_em = font.head().map_err(|error| broken(&error))?.units_per_em().max(1).into();
        let (has_layers, has_bitmaps) = (font.colr().is_ok(), font.cbdt().is_ok() || font.sbix().is_ok());
        if font.outline_glyphs().format().is_none() && !has_bitmaps {
            return Err(broken(&"it has no glyphs, or is cut short"));
        }
        let face = Face {
            family: family.into(),
            bytes,
            index,
            units_per_em,
            has_color: has_layers || has_bitmaps,
            glyphs: Glyphs::default(),
        };
        Ok(Self { face: face.into(), coordinates: Arc::default(), slant: 0.0 })
    }

    pub(super) fn family(&self) -> &str {
        &self.face.family
    }

    pub(super) fn has_color(&self) -> bool {
        self.face.has_color
    }

    pub(super) fn is(&self, data: &parley::FontData) -> bool {
        (self.face.bytes.id(), self.face.index) == (data.data.id(), data.index)
    }

    pub(super) fn at(&self, coordinates: Vec<i16>, slant: f32) -> Self {
        let is_default = coordinates.iter().all(|&coordinate| coordinate == 0);
        Self {
            face: self.face.clone(),
            coordinates: if is_default { Arc::default() } else { coordinates.into() },
            slant,
        }
    }

    pub(super) fn error(&self, cause: impl fmt::Display) -> Error {
        Error::Decode(format!("font \"{}\": {cause}", self.family()))
    }

    fn tables(&self) -> Result<FontRef<'_>> {
        FontRef::from_index(self.face.bytes.as_ref(), self.face.index).map_err(|error| self.error(error))
    }

    /// The same face with axes of a variable font set, such as `(b"wght", 650.0)`. Others are at their defaults.
    #[must_use]
    pub fn with_variations(&self, axes: &[(&[u8; 4], f32)]) -> Self {
        let location =
            self.tables().map(|font| font.axes().location(axes.iter().map(|&(axis, value)| (Tag::new(axis), value))));
        self.at(
            location.unwrap_or_default().coords().iter().map(|coordinate| coordinate.to_bits()).collect(),
            self.slant,
        )
    }

    /// The glyph for a character, with no shaping.
    pub fn glyph_id(&self, character: char) -> Option<u32> {
        self.tables().ok()?.charmap().map(character).map(GlyphId::to_u32)
    }

    /// The variant for text with `size` units to the em, and the matrix from its picture to those units. `hinting` is the
    /// pixels in a unit of height, if the text is to be hinted.
    pub(super) fn variant(&self, size: f32, hinting: Option<f32>) -> (Variant, Transform) {
        let in_steps = |scale: f32| ((size * scale / HINTED_STEP_PX).round() * HINTED_STEP_PX, scale);
        let hinted = hinting.map(in_steps).filter(|(px, _)| (1.0..=MAX_HINTED_PX).contains(px));
        let (hinted_px, height) = hinted.map_or((0.0, size), |(px, scale)| (px, px / scale));
        let per_unit = Transform::scale(size / self.face.units_per_em, height / self.face.units_per_em);
        (Variant { hinted_px, border_ems: 0.0 }, per_unit)
    }

    /// `foreground` is the text's colour, which some colour glyphs show.
    pub(super) fn picture(&self, id: u32, variant: Variant, foreground: Color) -> Result<Picture> {
        // Text of no size has no border either.
        let border_ems = if variant.border_ems.is_finite() { variant.border_ems } else { 0.0 };
        let [slant, hinted_px, border_ems] = [self.slant, variant.hinted_px, border_ems].map(f32::to_bits);
        let key = Key { id, coordinates: self.coordinates.clone(), slant, hinted_px, border_ems };
        let (Face { glyphs, units_per_em, .. }, foreground) = (&*self.face, foreground.with_alpha(1.0));
        if let Some(picture) = glyphs.find(&key, foreground) {
            return Ok(picture);
        }
        Error::guard(Error::Decode, || glyphs.convert(&self.tables()?, *units_per_em, key, foreground))
            .map_err(|error| self.error(format_args!("glyph {id}: {error}")))
    }

    /// A glyph's contours, in the units of its picture.
    #[cfg(feature = "lottie")]
    pub(super) fn outline(&self, id: u32) -> Result<crate::Outline> {
        use skrifa::instance::{LocationRef, NormalizedCoord};
        let coordinates: Vec<_> = self.coordinates.iter().map(|&bits| NormalizedCoord::from_bits(bits)).collect();
        super::glyphs::outline(&self.tables()?, GlyphId::new(id), LocationRef::new(&coordinates), self.slant)
    }

    /// Draws positioned glyphs, with `size` units to the em. A colour glyph keeps its colours, and takes the paint's alpha.
    ///
    /// # Errors
    ///
    /// If a glyph is missing or broken. The error names the first such, and its font; the others are drawn.
    pub fn draw(
        &self,
        scene: &mut Scene,
        glyphs: impl IntoIterator<Item = Glyph>,
        size: f32,
        transform: Transform,
        paint: impl Into<Paint>,
    ) -> Result<()> {
        let ((variant, scale), paint, mut outcome) = (self.variant(size, None), paint.into(), Ok(()));
        for Glyph { id, position: [x, y] } in glyphs {
            let picture = self.picture(id, variant, paint.color);
            outcome =
                outcome.and(picture.map(|it| it.draw(scene, transform, Transform::translate(x, y) * scale, &paint)));
        }
        outcome
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Font")
            .field("family", &self.face.family)
            .field("index", &self.face.index)
            .finish_non_exhaustive()
    }
}

//! One face, and its converted glyphs.

use super::color;
use crate::error::{Error, Result};
use crate::{Color, FillRule, Outline, Paint, Scene, Shape, Transform};
use foldhash::HashMap;
use parley::fontique::Blob;
use skrifa::instance::{LocationRef, NormalizedCoord, Size};
use skrifa::outline::OutlinePen;
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// A face that has converted this many glyphs starts again, so that animating an axis does not fill memory.
const MAX_KEPT: usize = 16_384;

/// A glyph of a [`Font`], and where its origin on the baseline goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Glyph {
    id: u32,
    position: [f32; 2],
}

impl Glyph {
    /// `id` is the glyph's index in its font, as a shaper gives it.
    pub fn new(id: u32, position: impl Into<[f32; 2]>) -> Self {
        Self { id, position: position.into() }
    }
}

/// A converted glyph, in the font's units, with y pointing down.
#[derive(Clone)]
pub(super) enum Picture {
    Plain(Shape),
    Colored(Arc<Scene>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    id: u32,
    coordinates: Arc<[i16]>,
    slant: u32,
    /// The text's colour, for the faces whose glyphs can use it.
    foreground: u128,
}

struct Face {
    family: String,
    bytes: Blob<u8>,
    index: u32,
    units_per_em: f32,
    has_layers: bool,
    has_bitmaps: bool,
    glyphs: Mutex<HashMap<Key, Picture>>,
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

/// Collects a glyph's contours, upside down and slanted.
struct Pen(Outline, f32);

impl Pen {
    fn point(&self, x: f32, y: f32) -> [f32; 2] {
        [x + y * self.1, -y]
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(self.point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(self.point(x, y));
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        self.0.quad_to(self.point(control_x, control_y), self.point(x, y));
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        self.0.cubic_to(self.point(first_x, first_y), self.point(second_x, second_y), self.point(x, y));
    }

    fn close(&mut self) {
        self.0.close();
    }
}

/// A glyph with no outline, such as a space in a bitmap font, is empty.
pub(super) fn outline(font: &FontRef<'_>, id: GlyphId, location: LocationRef<'_>, slant: f32) -> Result<Shape> {
    let (mut pen, outlines) = (Pen(Outline::new(), slant), font.outline_glyphs());
    match outlines.get(id) {
        Some(glyph) => {
            _ = glyph.draw((Size::unscaled(), location), &mut pen).map_err(|error| Error::Decode(error.to_string()))?
        }
        None if outlines.format().is_none()
            && font.maxp().is_ok_and(|table| id.to_u32() < table.num_glyphs().into()) => {}
        None => return Err(Error::Decode("it is missing or broken".into())),
    }
    Shape::fill(pen.0, FillRule::NonZero)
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
            has_layers,
            has_bitmaps,
            glyphs: Mutex::default(),
        };
        Ok(Self { face: face.into(), coordinates: Arc::default(), slant: 0.0 })
    }

    pub(super) fn family(&self) -> &str {
        &self.face.family
    }

    pub(super) fn has_color(&self) -> bool {
        self.face.has_layers || self.face.has_bitmaps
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

    fn picture(&self, id: u32, foreground: Color) -> Result<Picture> {
        let foreground_bits = if self.face.has_layers { foreground.bits() } else { 0 };
        let key =
            Key { id, coordinates: self.coordinates.clone(), slant: self.slant.to_bits(), foreground: foreground_bits };
        let glyphs = || self.face.glyphs.lock().unwrap_or_else(PoisonError::into_inner);
        // A picture that does not use the text's colour is kept under none.
        let known =
            [key.clone(), Key { foreground: 0, ..key.clone() }].iter().find_map(|key| glyphs().get(key).cloned());
        if let Some(picture) = known {
            return Ok(picture);
        }
        let (font, id) = (self.tables()?, GlyphId::new(id));
        let coordinates: Vec<_> = self.coordinates.iter().map(|&bits| NormalizedCoord::from_bits(bits)).collect();
        let location = LocationRef::new(&coordinates);
        let (picture, uses_foreground) = match color::picture(&font, id, location, self.face.units_per_em, foreground)?
        {
            Some((scene, uses_foreground)) => (Picture::Colored(scene.into()), uses_foreground),
            None => (Picture::Plain(outline(&font, id, location, self.slant)?), false),
        };
        let mut glyphs = glyphs();
        if glyphs.len() >= MAX_KEPT {
            glyphs.clear();
        }
        glyphs.insert(Key { foreground: if uses_foreground { foreground_bits } else { 0 }, ..key }, picture.clone());
        Ok(picture)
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
        let (scale, paint, mut outcome) = (size / self.face.units_per_em, paint.into(), Ok(()));
        for Glyph { id, position: [x, y] } in glyphs {
            let place = Transform::translate(x, y) * Transform::scale(scale, scale);
            match Error::guard(Error::Decode, || self.picture(id, paint.color.with_alpha(1.0))) {
                Ok(Picture::Plain(shape)) if shape.bounds().is_none() => {}
                Ok(Picture::Plain(shape)) if paint.source.is_none() => {
                    _ = scene.draw(&shape, transform * place, &paint)
                }
                Ok(Picture::Plain(shape)) => {
                    _ = scene.draw(
                        &shape,
                        transform * place,
                        paint.clone().transformed(place.inverse().unwrap_or_default()),
                    )
                }
                Ok(Picture::Colored(picture)) => {
                    scene.layer(paint.color.a, crate::Blend::Normal, |scene| scene.append(&picture, transform * place))
                }
                Err(error) => outcome = outcome.and(Err(self.error(format_args!("glyph {id}: {error}")))),
            }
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

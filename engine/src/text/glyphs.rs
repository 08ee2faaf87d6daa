//! Converts the glyphs of a face, and keeps them.

use super::color;
use crate::error::{Error, Result};
use crate::{Blend, Color, FillRule, Join, Outline, Paint, Scene, Shape, Stroke, Transform};
use foldhash::HashMap;
use skrifa::instance::{LocationRef, NormalizedCoord, Size};
use skrifa::outline::{Engine, GlyphStyles, HintingInstance, HintingOptions, OutlinePen, SmoothMode, Target};
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A face that has converted this many glyphs starts again, so that animating an axis does not fill memory.
const MAX_KEPT: usize = 16_384;
/// The same for its hinters.
const MAX_HINTERS: usize = 64;

/// A converted glyph, in the font's units, with y pointing down.
#[derive(Clone)]
pub(super) enum Picture {
    Shape(Shape),
    /// It has colours of its own, and a tint fades it as one.
    Scene(Arc<Scene>),
}

impl Picture {
    /// `place` leads to the units that the paint is in, and `transform` on from those.
    pub fn draw(&self, scene: &mut Scene, transform: Transform, place: Transform, paint: &Paint) {
        match self {
            Self::Shape(shape) if shape.bounds().is_none() => {}
            Self::Shape(shape) if paint.source.is_none() => _ = scene.draw(shape, transform * place, paint),
            Self::Shape(shape) => {
                scene.draw(shape, transform * place, paint.clone().transformed(place.inverse().unwrap_or_default()));
            }
            Self::Scene(picture) => {
                scene.append_tinted(picture, transform * place, Color::WHITE.with_alpha(paint.color.a))
            }
        }
    }
}

/// Which of a glyph's shapes is meant. The default is the glyph as it was designed.
#[derive(Clone, Copy, Default)]
pub(super) struct Variant {
    /// The pixels to the em that it is hinted for, or 0.
    pub hinted_px: f32,
    /// If this is not 0, the shape is a stroke that reaches as far to each side of the glyph's edge.
    pub border_ems: f32,
}

/// All that decides a picture, with the numbers as their bits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub id: u32,
    /// The normalised position on each axis.
    pub coordinates: Arc<[i16]>,
    pub slant: u32,
    pub hinted_px: u32,
    pub border_ems: u32,
}

/// Collects a glyph's contours, upside down and slanted.
struct Pen {
    outline: Outline,
    slant: f32,
    /// The font's units in one of those that it is given.
    scale: f32,
}

impl Pen {
    fn point(&self, x: f32, y: f32) -> [f32; 2] {
        [(x + y * self.slant) * self.scale, -y * self.scale]
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.outline.move_to(self.point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.outline.line_to(self.point(x, y));
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        self.outline.quad_to(self.point(control_x, control_y), self.point(x, y));
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        self.outline.cubic_to(self.point(first_x, first_y), self.point(second_x, second_y), self.point(x, y));
    }

    fn close(&mut self) {
        self.outline.close();
    }
}

/// A glyph with no outline, such as a space in a bitmap font, is empty.
pub(super) fn outline(font: &FontRef<'_>, id: GlyphId, location: LocationRef<'_>, slant: f32) -> Result<Outline> {
    let (mut pen, outlines) = (Pen { outline: Outline::new(), slant, scale: 1.0 }, font.outline_glyphs());
    match outlines.get(id) {
        Some(glyph) => {
            _ = glyph.draw((Size::unscaled(), location), &mut pen).map_err(|error| Error::Decode(error.to_string()))?
        }
        None if outlines.format().is_none()
            && font.maxp().is_ok_and(|table| id.to_u32() < table.num_glyphs().into()) => {}
        None => return Err(Error::Decode("it is missing or broken".into())),
    }
    Ok(pen.outline)
}

/// A glyph as it was designed.
pub(super) fn shape(font: &FontRef<'_>, id: GlyphId, location: LocationRef<'_>) -> Result<Shape> {
    Shape::fill(outline(font, id, location, 0.0)?, FillRule::NonZero)
}

#[derive(Default)]
pub(super) struct Glyphs {
    /// By their keys and, for those that show it, the bits of the text's colour.
    pictures: Mutex<HashMap<(Key, Option<u128>), Picture>>,
    /// By the key of their first glyph. `None` if the face cannot be hinted.
    hinters: Mutex<HashMap<Key, Option<HintingInstance>>>,
    styles: OnceLock<GlyphStyles>,
}

impl Glyphs {
    pub fn find(&self, key: &Key, foreground: Color) -> Option<Picture> {
        let pictures = self.pictures.lock().unwrap_or_else(PoisonError::into_inner);
        [None, Some(foreground.bits())].into_iter().find_map(|color| pictures.get(&(key.clone(), color))).cloned()
    }

    pub fn convert(&self, font: &FontRef<'_>, units_per_em: f32, key: Key, foreground: Color) -> Result<Picture> {
        let coordinates: Vec<_> = key.coordinates.iter().map(|&bits| NormalizedCoord::from_bits(bits)).collect();
        let (id, location) = (GlyphId::new(key.id), LocationRef::new(&coordinates));
        let (picture, uses_foreground) = match color::picture(font, id, location, units_per_em, foreground)? {
            Some((content, uses_foreground)) => {
                let mut scene = Scene::new();
                scene.layer(1.0, Blend::Normal, |layer| *layer = content);
                (Picture::Scene(scene.into()), uses_foreground)
            }
            None => {
                let hinted = self.hinted(font, units_per_em, &key, location);
                let outline = hinted.map_or_else(|| outline(font, id, location, f32::from_bits(key.slant)), Ok)?;
                let stroke = Stroke::new(2.0 * f32::from_bits(key.border_ems) * units_per_em).join(Join::Round);
                let shape = match key.border_ems {
                    0 => Shape::fill(outline, FillRule::NonZero),
                    _ => Shape::stroke(outline, &stroke.tolerance(units_per_em / 2000.0)),
                };
                (Picture::Shape(shape?), false)
            }
        };
        let mut pictures = self.pictures.lock().unwrap_or_else(PoisonError::into_inner);
        if pictures.len() >= MAX_KEPT {
            pictures.clear();
        }
        pictures.insert((key, uses_foreground.then(|| foreground.bits())), picture.clone());
        Ok(picture)
    }

    /// The light mode of the automatic hinter moves points only up and down, whatever instructions the font has.
    fn hinted(&self, font: &FontRef<'_>, units_per_em: f32, key: &Key, location: LocationRef<'_>) -> Option<Outline> {
        let (px, outlines) = (Some(f32::from_bits(key.hinted_px)).filter(|&px| px > 0.0)?, font.outline_glyphs());
        let new_hinter = || {
            let engine = Engine::Auto(Some(self.styles.get_or_init(|| GlyphStyles::new(&outlines)).clone()));
            let target =
                Target::Smooth { mode: SmoothMode::Light, symmetric_rendering: true, preserve_linear_metrics: true };
            HintingInstance::new(&outlines, Size::new(px), location, HintingOptions { engine, target }).ok()
        };
        let mut hinters = self.hinters.lock().unwrap_or_else(PoisonError::into_inner);
        if hinters.len() >= MAX_HINTERS {
            hinters.clear();
        }
        let hinter = hinters.entry(Key { id: 0, slant: 0, border_ems: 0, ..key.clone() }).or_insert_with(new_hinter);
        let mut pen = Pen { outline: Outline::new(), slant: f32::from_bits(key.slant), scale: units_per_em / px };
        outlines.get(GlyphId::new(key.id))?.draw(hinter.as_ref()?, &mut pen).ok().map(|_| pen.outline)
    }
}

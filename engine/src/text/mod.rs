//! Text, shaped and wrapped by parley. Each glyph is converted once, and drawn as a shape under any matrix.
//!
//! ```
//! use cpatch::text::{Align, Fonts, TextStyle};
//! use cpatch::{Color, Scene, Transform};
//!
//! let (mut fonts, mut scene) = (Fonts::new(), Scene::new());
//! fonts.add("sans", dejavu::sans::regular())?;
//! let style = TextStyle::new(14.0).wrap(120.0).align(Align::Center);
//! let metrics = fonts.draw(&mut scene, "Shields are at full strength", &style, Transform::IDENTITY, Color::WHITE)?;
//! assert_eq!(metrics.lines, 2);
//! # Ok::<(), cpatch::Error>(())
//! ```

// `style` says how a string is to be set, and `layout` hands both to parley, with the help of `emoji`. `font` converts
// the glyphs of a face, and `color` makes scenes of those that have colours.
mod color;
mod emoji;
mod font;
mod layout;
mod style;

pub use font::{Font, Glyph};
pub use style::{Align, TextStyle};

use crate::error::{Error, Result};
use crate::{Paint, Scene, Transform};
use parley::fontique::{Blob, Collection, CollectionOptions, FontInfoOverride};
use parley::{FontContext, Layout, LayoutContext, PositionedLayoutItem};
use std::fmt;
use std::sync::Arc;

/// The size of laid-out text, whose top left corner is the origin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TextMetrics {
    /// The width of the longest line, and the height of all of them.
    pub size: [f32; 2],
    /// How far down the first line's baseline is.
    pub baseline: f32,
    /// The number of lines.
    pub lines: usize,
}

/// A game's fonts, and the glyphs converted from them so far. No font of the system's is used.
pub struct Fonts {
    /// In the order in which they were added.
    faces: Vec<Font>,
    collection: FontContext,
    scratch: LayoutContext<()>,
    /// Those of the last string, each with its top left corner.
    paragraphs: Vec<(Layout<()>, [f32; 2])>,
}

impl Fonts {
    /// No fonts.
    pub fn new() -> Self {
        let collection = Collection::new(CollectionOptions { shared: false, system_fonts: false });
        let collection = FontContext { collection, source_cache: Default::default() };
        Self { faces: Vec::new(), collection, scratch: LayoutContext::new(), paragraphs: Vec::new() }
    }

    /// Adds the faces of a TrueType or OpenType file to a family, and returns the first.
    ///
    /// A character that the style's family lacks comes from the first family added that has it.
    ///
    /// # Errors
    ///
    /// If the file is not a font. The error repeats `family`, and the other fonts stay usable.
    pub fn add(&mut self, family: &str, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Font> {
        let blob = Blob::new(Arc::new(bytes));
        let first = Font::new(family, blob.clone(), 0)?;
        let naming = FontInfoOverride { family_name: Some(family), ..FontInfoOverride::default() };
        let added = self.collection.collection.register_fonts(blob.clone(), Some(naming));
        if added.is_empty() {
            return Err(first.error("it has no character map"));
        }
        let others = added.iter().flat_map(|(_, faces)| faces).filter(|face| face.index() > 0);
        self.faces.extend(
            [first.clone()]
                .into_iter()
                .chain(others.filter_map(|face| Font::new(family, blob.clone(), face.index()).ok())),
        );
        Ok(first)
    }

    /// Lays out a string, and draws nothing.
    ///
    /// # Errors
    ///
    /// If there is no font, the style names a family that was not added, or a number in it is out of range.
    pub fn measure(&mut self, text: &str, style: &TextStyle) -> Result<TextMetrics> {
        Error::guard(|cause| Error::Decode(format!("a font is broken: {cause}")), || self.lay_out(text, style))
    }

    /// Shapes, wraps, aligns and draws a string. `transform` places its top left corner, and the paint is in its units.
    ///
    /// Each paragraph has the direction of its first letter. A tab is four spaces, and other control characters are left out.
    ///
    /// # Errors
    ///
    /// As for [`measure`](Self::measure), and as for [`Font::draw`], in which case the other glyphs are drawn.
    pub fn draw(
        &mut self,
        scene: &mut Scene,
        text: &str,
        style: &TextStyle,
        transform: Transform,
        paint: impl Into<Paint>,
    ) -> Result<TextMetrics> {
        let (mut outcome, paint) = (Ok(self.measure(text, style)?), paint.into());
        let items = self
            .paragraphs
            .iter()
            .flat_map(|(layout, corner)| layout.lines().flat_map(|line| line.items()).map(move |item| (item, corner)));
        for (item, [left, top]) in items {
            let PositionedLayoutItem::GlyphRun(glyphs) = item else { continue };
            let (run, data) = (glyphs.run(), glyphs.run().font());
            let face = self
                .faces
                .iter()
                .find(|face| face.is(data))
                .ok_or_else(|| Error::Decode("a face of a font collection is broken".into()));
            let coordinates: Vec<i16> = run.normalized_coords().iter().map(|coordinate| coordinate.to_bits()).collect();
            let placed = glyphs.positioned_glyphs().map(|glyph| Glyph::new(glyph.id, [left + glyph.x, top + glyph.y]));
            let slant = run.synthesis().skew().map_or(0.0, |degrees| degrees.to_radians().tan());
            let drawn = face
                .and_then(|face| face.at(coordinates, slant).draw(scene, placed, run.font_size(), transform, &paint));
            outcome = outcome.and_then(|metrics| drawn.map(|()| metrics));
        }
        outcome
    }
}

impl Default for Fonts {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Fonts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(&self.faces).finish()
    }
}

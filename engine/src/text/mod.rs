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

// | File | Job |
// | --- | --- |
// | `style`, `span` | How a text is to be set |
// | `paragraph`, `emoji` | Hands it to parley |
// | `setter`, `typeset` | Collects the lines, and adds hyphens and ellipses |
// | `ink` | From those lines to draws |
// | `layout`, `caret` | A text that is kept, and the positions within it |
// | `font`, `glyphs`, `color` | A face, its converted glyphs, and the scenes of those that have colours |
mod caret;
mod color;
mod emoji;
mod font;
mod glyphs;
mod ink;
mod layout;
mod paragraph;
mod setter;
mod span;
mod style;
mod typeset;

pub use caret::{Caret, Motion};
pub use font::{Font, Glyph};
pub use layout::TextLayout;
pub use span::Span;
pub use style::{Align, Anchor, TextStyle};
pub use typeset::{Cluster, Line};

use crate::error::Result;
use crate::{Color, Paint, Scene, Transform};
use ink::{Inker, Look};
use parley::fontique::{Blob, Collection, CollectionOptions, FontInfoOverride};
use parley::{FontContext, Layout, LayoutContext};
use std::fmt;
use std::sync::Arc;

/// The size of laid-out text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TextMetrics {
    /// The width of the longest line, and the height of all of them.
    pub size: [f32; 2],
    /// How far below its top the first line's baseline is.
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
    /// That of the last paragraph, which is kept for its memory.
    layout: Layout<()>,
}

impl Fonts {
    /// No fonts.
    pub fn new() -> Self {
        let collection = Collection::new(CollectionOptions { shared: false, system_fonts: false });
        let collection = FontContext { collection, source_cache: Default::default() };
        Self { faces: Vec::new(), collection, scratch: LayoutContext::new(), layout: Layout::new() }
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
        self.set(&[Span::new(text, Color::WHITE)], style).map(|set| set.metrics)
    }

    /// Shapes, wraps, aligns and draws a string. `transform` places its anchor, and the paint is in its units.
    ///
    /// A line that breaks at a soft hyphen shows a hyphen.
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
        let span = Span::new(text, paint);
        let (set, looks) = (self.set(std::slice::from_ref(&span), style)?, [Look::new(&span, style)]);
        let (hinting, snapped) = ink::snapped(&transform).filter(|_| style.is_hinted).unzip();
        let still = |_: &Cluster| Some((Transform::IDENTITY, Color::WHITE));
        Inker { set: &set, looks: &looks, hinting }
            .draw(scene, snapped.unwrap_or(transform), still)
            .map(|()| set.metrics)
    }

    /// As [`draw`](Self::draw), but returns the text to keep, for one that outlasts a frame.
    ///
    /// # Errors
    ///
    /// As for [`draw`](Self::draw).
    pub fn layout(&mut self, text: &str, style: &TextStyle, paint: impl Into<Paint>) -> Result<TextLayout> {
        self.layout_spans(&[Span::new(text, paint)], style)
    }

    /// As [`layout`](Self::layout), for a text whose parts differ.
    ///
    /// ```
    /// use cpatch::text::{Fonts, Span, TextStyle};
    /// use cpatch::{Color, Scene, Transform};
    ///
    /// # let (mut fonts, mut scene, button) = (Fonts::new(), Scene::new(), Scene::new());
    /// # fonts.add("sans", dejavu::sans::regular())?;
    /// let (style, strong) = (TextStyle::new(16.0).wrap(300.0), TextStyle::new(16.0).weight(700.0).underline());
    /// let spans = [
    ///     Span::new("Press ", Color::WHITE),
    ///     Span::inline_box([20.0, 20.0], &button),
    ///     Span::new(" to jump", Color::hex(0xffb347)).style(&strong),
    /// ];
    /// let prompt = fonts.layout_spans(&spans, &style)?;
    /// // In each frame:
    /// prompt.draw(&mut scene, Transform::translate(40.0, 600.0));
    /// # Ok::<(), cpatch::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`draw`](Self::draw), and if there are too many spans or a box has a size that is out of range.
    pub fn layout_spans(&mut self, spans: &[Span<'_>], style: &TextStyle) -> Result<TextLayout> {
        TextLayout::new(self.set(spans, style)?, spans.iter().map(|it| Look::new(it, style)).collect(), style.is_hinted)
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

//! How a string is laid out.

use crate::Color;
use crate::error::{Error, Result};

/// Where each line goes within the text's width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// On the side that each paragraph's direction starts from.
    #[default]
    Start,
    /// On the other side.
    End,
    /// On the left.
    Left,
    /// In the middle.
    Center,
    /// On the right.
    Right,
    /// Stretched to both sides, but for the last line.
    Justify,
}

impl Align {
    /// The share of a line's spare room that is on its left.
    pub(super) fn share_on_left(self, is_rtl: bool) -> f32 {
        match (self, is_rtl) {
            (Self::Center, _) => 0.5,
            (Self::Right, _) | (Self::End, false) | (Self::Start | Self::Justify, true) => 1.0,
            _ => 0.0,
        }
    }
}

/// The height within a text that is at its origin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Anchor {
    /// The top of the first line.
    #[default]
    Top,
    /// The baseline of the first line.
    Baseline,
    /// Halfway between the top and the bottom.
    Middle,
    /// The bottom of the last line.
    Bottom,
}

/// The font, size and layout of a string.
///
/// A [`Span`](super::Span) may have a style of its own. Wrapping, alignment, the line limit, the anchor and hinting
/// belong to the whole text, and play no part there.
#[derive(Clone, Debug, PartialEq)]
pub struct TextStyle {
    pub(super) size: f32,
    pub(super) family: Option<String>,
    pub(super) weight: f32,
    pub(super) is_italic: bool,
    pub(super) variations: Vec<([u8; 4], f32)>,
    pub(super) width: Option<f32>,
    pub(super) align: Align,
    pub(super) line_height: Option<f32>,
    pub(super) letter_spacing: f32,
    pub(super) features: Vec<([u8; 4], u16)>,
    pub(super) is_underlined: bool,
    pub(super) is_struck: bool,
    /// Its width and its colour.
    pub(super) outline: Option<(f32, Color)>,
    pub(super) max_lines: usize,
    pub(super) anchor: (f32, Anchor),
    pub(super) is_hinted: bool,
}

impl TextStyle {
    /// Regular text of the first family, with `size` units to the em, whose lines break only at line feeds.
    pub fn new(size: f32) -> Self {
        let (family, variations, width, align, line_height) = Default::default();
        Self {
            size,
            family,
            weight: 400.0,
            is_italic: false,
            variations,
            width,
            align,
            line_height,
            letter_spacing: 0.0,
            features: Vec::new(),
            is_underlined: false,
            is_struck: false,
            outline: None,
            max_lines: usize::MAX,
            anchor: (0.0, Anchor::Top),
            is_hinted: false,
        }
    }

    /// Chooses a family by the name that it was added under.
    #[must_use]
    pub fn family(self, name: &str) -> Self {
        Self { family: Some(name.into()), ..self }
    }

    /// Chooses the face nearest to a weight: 400 is regular and 700 bold.
    #[must_use]
    pub fn weight(self, weight: f32) -> Self {
        Self { weight, ..self }
    }

    /// Chooses an italic face, or slants an upright one.
    #[must_use]
    pub fn italic(self) -> Self {
        Self { is_italic: true, ..self }
    }

    /// Sets an axis of a variable font, such as `b"wdth"`.
    #[must_use]
    pub fn variation(mut self, axis: &[u8; 4], value: f32) -> Self {
        self.variations.push((*axis, value));
        self
    }

    /// Breaks lines to fit a width, and aligns them within it. An infinite width is as none.
    #[must_use]
    pub fn wrap(self, width: f32) -> Self {
        Self { width: Some(width).filter(|&width| width != f32::INFINITY), ..self }
    }

    /// Sets where each line goes.
    #[must_use]
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Sets the distance between baselines, as a multiple of the size. The default is the font's own.
    #[must_use]
    pub fn line_height(self, multiple: f32) -> Self {
        Self { line_height: Some(multiple), ..self }
    }

    /// Adds space after each letter.
    #[must_use]
    pub fn letter_spacing(self, letter_spacing: f32) -> Self {
        Self { letter_spacing, ..self }
    }

    /// Sets an OpenType feature, such as `b"smcp"`. 0 is off and 1 is on, and a higher value picks an alternative.
    #[must_use]
    pub fn feature(mut self, tag: &[u8; 4], value: u16) -> Self {
        self.features.retain(|(known, _)| known != tag);
        self.features.push((*tag, value));
        self
    }

    /// Gives all digits one width, if the font can, so that a counter does not jitter.
    #[must_use]
    pub fn tabular_figures(self) -> Self {
        self.feature(b"tnum", 1)
    }

    /// Draws a line below the letters.
    #[must_use]
    pub fn underline(self) -> Self {
        Self { is_underlined: true, ..self }
    }

    /// Draws a line through the letters.
    #[must_use]
    pub fn strike_through(self) -> Self {
        Self { is_struck: true, ..self }
    }

    /// Surrounds the letters with a border that reaches `width` beyond them, and is behind them all.
    ///
    /// Where letters or borders overlap, a translucent colour is no darker. The text's size stays as it is.
    #[must_use]
    pub fn outline(self, width: f32, color: Color) -> Self {
        Self { outline: Some((width, color)), ..self }
    }

    /// Leaves out the lines after these, and ends the last with an ellipsis if there were any.
    #[must_use]
    pub fn max_lines(self, max_lines: usize) -> Self {
        Self { max_lines, ..self }
    }

    /// Chooses the point of the text that is at the origin, in place of its top left corner.
    ///
    /// `across` goes from 0 at the left to 1 at the right of the width that it wraps in, or else of its longest line.
    #[must_use]
    pub fn anchor(self, across: f32, height: Anchor) -> Self {
        Self { anchor: (across, height), ..self }
    }

    /// Sharpens small text where it is drawn upright: baselines go to whole pixels, and up to 32 pixels to the em, so
    /// do the letters' level edges. Widths and line breaks stay as they are.
    ///
    /// The matrix that the text is drawn with must lead to pixels. Glyphs convert again for each size in pixels.
    #[must_use]
    pub fn hinted(self) -> Self {
        Self { is_hinted: true, ..self }
    }

    pub(super) fn validate(&self) -> Result<()> {
        let optional = [self.width, self.line_height, self.outline.map(|(width, _)| width)];
        let lengths = [self.size, self.weight].into_iter().chain(optional.into_iter().flatten());
        let others = [self.letter_spacing, self.anchor.0].into_iter().chain(self.variations.iter().map(|it| it.1));
        if !lengths.clone().chain(others).all(f32::is_finite) {
            Err(Error::NotFinite("a number in the text's style".into()))
        } else if lengths.into_iter().any(|length| length < 0.0) {
            Err(Error::Invalid("a length in the text's style is negative".into()))
        } else if self.max_lines == 0 {
            Err(Error::Invalid("the text's limit on lines is zero".into()))
        } else {
            Ok(())
        }
    }
}

//! How a string is laid out.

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

/// The font, size and layout of a string.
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
}

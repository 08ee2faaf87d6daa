//! The parts of a text that each have their own look.

use super::TextStyle;
use crate::{Color, Paint, Scene};

/// What stands for an inline box in the text that positions count in.
pub(super) const BOX_CHARACTER: &str = "\u{FFFC}";

/// A part of a text, for [`Fonts::layout_spans`](super::Fonts::layout_spans).
#[derive(Clone, Debug)]
pub struct Span<'a> {
    pub(super) text: &'a str,
    pub(super) paint: Paint,
    pub(super) style: Option<&'a TextStyle>,
    /// The size and the content of an inline box.
    pub(super) inline: Option<([f32; 2], &'a Scene)>,
}

impl<'a> Span<'a> {
    /// Some text in the style of the whole. The paint is in the units of the layout.
    pub fn new(text: &'a str, paint: impl Into<Paint>) -> Self {
        Self { text, paint: paint.into(), style: None, inline: None }
    }

    /// A box that flows with the text, such as an icon or a button prompt. Its middle is level with that of an "x".
    ///
    /// `content` is drawn with its origin at the box's top left corner, and may be empty. In positions within the text,
    /// the box counts as the character U+FFFC.
    pub fn inline_box(size: impl Into<[f32; 2]>, content: &'a Scene) -> Self {
        Self { inline: Some((size.into(), content)), ..Self::new(BOX_CHARACTER, Color::WHITE) }
    }

    /// Gives it a style of its own.
    #[must_use]
    pub fn style(self, style: &'a TextStyle) -> Self {
        Self { style: Some(style), ..self }
    }
}

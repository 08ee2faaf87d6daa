//! What a shape is filled with.

use super::{Color, Gradient};

/// A [`Color`] or a [`Gradient`]. Both convert into it.
#[derive(Clone, Debug)]
pub struct Paint {
    /// The colour, or what the gradient's colours are multiplied by.
    pub(crate) color: Color,
    pub(crate) gradient: Option<Gradient>,
}

impl Paint {
    /// Multiplies every component by that of `tint`. A translucent white fades the paint.
    #[must_use]
    pub fn tinted(mut self, tint: Color) -> Self {
        let Color { r, g, b, a } = self.color;
        self.color = Color::rgba(r * tint.r, g * tint.g, b * tint.b, a * tint.a);
        self
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.color.a >= 1.0 && self.gradient.as_ref().is_none_or(|gradient| gradient.data.is_opaque)
    }
}

impl From<Color> for Paint {
    fn from(color: Color) -> Self {
        Self { color, gradient: None }
    }
}

impl From<Gradient> for Paint {
    fn from(gradient: Gradient) -> Self {
        Self { color: Color::WHITE, gradient: Some(gradient) }
    }
}

impl From<&Gradient> for Paint {
    fn from(gradient: &Gradient) -> Self {
        gradient.clone().into()
    }
}

impl From<&Paint> for Paint {
    fn from(paint: &Paint) -> Self {
        paint.clone()
    }
}

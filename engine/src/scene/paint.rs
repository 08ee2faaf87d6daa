//! What a shape is filled with.

use super::{Color, Gradient, Pattern};
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;

/// A [`Color`], a [`Gradient`] or a [`Pattern`]. Each converts into it.
#[derive(Clone, Debug)]
pub struct Paint {
    /// The colour, or what the source's colours are multiplied by.
    pub(crate) color: Color,
    pub(crate) source: Option<Source>,
    pub(crate) is_additive: bool,
    pub(crate) is_crisp: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Gradient(Gradient),
    Pattern(Pattern),
}

impl Paint {
    /// Multiplies every component by that of `tint`, each at most 1. A translucent white fades the paint.
    #[must_use]
    pub fn tinted(self, tint: Color) -> Self {
        Self { color: self.color.times(tint), ..self }
    }

    /// Makes the paint add its light to all that is behind it, the host's frame included, and hide nothing.
    #[must_use]
    pub fn additive(self) -> Self {
        Self { is_additive: true, ..self }
    }

    /// Switches antialiasing off: a pixel is painted whole if the shape holds its centre.
    ///
    /// This is a hint, which only the patch method follows.
    #[must_use]
    pub fn crisp(self) -> Self {
        Self { is_crisp: true, ..self }
    }

    /// Passes its colour, and those of its gradient, through a function.
    #[cfg(feature = "svg")]
    pub(crate) fn recolored(self, map: impl Fn(Color) -> Color) -> Self {
        match self.source {
            Some(Source::Gradient(gradient)) => {
                Self { source: Some(Source::Gradient(gradient.recolored(map))), ..self }
            }
            _ => Self { color: map(self.color), ..self },
        }
    }

    /// What stands for this paint on a shape of a clip.
    pub(crate) fn for_clip(&self) -> Self {
        Self { is_crisp: self.is_crisp, ..Color::WHITE.into() }
    }

    pub(crate) fn transformed(self, transform: Transform) -> Self {
        let source = self.source.map(|source| match source {
            Source::Gradient(gradient) => Source::Gradient(gradient.transformed(transform)),
            Source::Pattern(pattern) => Source::Pattern(pattern.transformed(transform)),
        });
        Self { source, ..self }
    }

    /// The paint that looks the same under the matrix `now` as this one does under `before`.
    pub(super) fn kept_under(self, before: &Transform, now: &Transform) -> Self {
        if before == now { self } else { self.transformed(now.inverse().unwrap_or_default() * *before) }
    }

    pub(crate) fn is_opaque(&self) -> bool {
        let is_opaque = |source: &Source| match source {
            Source::Gradient(gradient) => gradient.data.is_opaque,
            Source::Pattern(pattern) => pattern.is_opaque(),
        };
        self.color.a >= 1.0 && !self.is_additive && self.source.as_ref().is_none_or(is_opaque)
    }

    /// Returns whether the paint draws anything.
    #[inline]
    pub(crate) fn validate(&self) -> Result<bool> {
        if !self.color.is_finite() {
            return Err(Error::NotFinite("a component of the colour".into()));
        }
        let has_colors = match &self.source {
            None => true,
            Some(Source::Gradient(gradient)) => gradient.validate()?,
            Some(Source::Pattern(pattern)) => pattern.validate()?,
        };
        Ok(has_colors && self.color.a > 0.0)
    }
}

impl From<Color> for Paint {
    fn from(color: Color) -> Self {
        Self { color, source: None, is_additive: false, is_crisp: false }
    }
}

impl From<Gradient> for Paint {
    fn from(gradient: Gradient) -> Self {
        Self { source: Some(Source::Gradient(gradient)), ..Color::WHITE.into() }
    }
}

impl From<Pattern> for Paint {
    fn from(pattern: Pattern) -> Self {
        Self { source: Some(Source::Pattern(pattern)), ..Color::WHITE.into() }
    }
}

impl From<&Gradient> for Paint {
    fn from(gradient: &Gradient) -> Self {
        gradient.clone().into()
    }
}

impl From<&Pattern> for Paint {
    fn from(pattern: &Pattern) -> Self {
        pattern.clone().into()
    }
}

impl From<&Paint> for Paint {
    fn from(paint: &Paint) -> Self {
        paint.clone()
    }
}

//! How a path is stroked.

use crate::error::{Error, Result};

/// The shape of a stroke's ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cap {
    /// The stroke stops at the end point.
    #[default]
    Butt,
    /// A half disc.
    Round,
    /// A half square.
    Square,
}

/// The shape of a stroke's outer corners.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Join {
    /// A point, or a bevel beyond the miter limit.
    #[default]
    Miter,
    /// A point, cut off at the miter limit.
    MiterClip,
    /// An arc.
    Round,
    /// A straight cut.
    Bevel,
}

/// The width, caps, joins and dashes of a stroke, in the path's units. The defaults are SVG's.
///
/// A cubic's control point that is within an 80th of the width and a 200th of the chord from its end counts as on it.
///
/// ```
/// use cpatch::{Cap, Stroke};
///
/// let dotted = Stroke::new(3.0).cap(Cap::Round).dashes(&[0.0, 6.0], 0.0);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    pub(crate) width: f32,
    pub(crate) cap: Cap,
    pub(crate) join: Join,
    pub(crate) miter_limit: f32,
    pub(crate) dashes: Vec<f32>,
    pub(crate) dash_offset: f32,
    pub(crate) tolerance: f32,
    pub(crate) is_even: bool,
}

impl Stroke {
    /// A solid stroke with butt caps and miter joins. A width of zero draws nothing.
    pub fn new(width: f32) -> Self {
        let (cap, join) = Default::default();
        Self {
            width,
            cap,
            join,
            miter_limit: 4.0,
            dashes: Vec::new(),
            dash_offset: 0.0,
            tolerance: width / 1000.0,
            is_even: false,
        }
    }

    /// Sets the shape of the ends, those of dashes included.
    #[must_use]
    pub fn cap(self, cap: Cap) -> Self {
        Self { cap, ..self }
    }

    /// Sets the shape of the corners.
    #[must_use]
    pub fn join(self, join: Join) -> Self {
        Self { join, ..self }
    }

    /// Sets the longest miter, as a multiple of the width. The default is 4.
    #[must_use]
    pub fn miter_limit(self, miter_limit: f32) -> Self {
        Self { miter_limit, ..self }
    }

    /// Sets the lengths of dashes and gaps in turn, and how far into that pattern each contour starts.
    ///
    /// An odd number of lengths is repeated once. Lengths that are all zero give a solid stroke.
    #[must_use]
    pub fn dashes(self, lengths: &[f32], offset: f32) -> Self {
        Self { dashes: lengths.repeat(1 + lengths.len() % 2), dash_offset: offset, ..self }
    }

    /// Sets how far the stroke's edge may be from the true one. The default is a thousandth of the width.
    ///
    /// The sides of lines and circular arcs are exact; those of other curves are cubics fitted to this distance. A
    /// thirtieth of a pixel at the largest scale drawn is invisible, and gives thin strokes fewer patches.
    #[must_use]
    pub fn tolerance(self, tolerance: f32) -> Self {
        Self { tolerance, ..self }
    }

    /// Keeps the weight even where the stroke is thinner than a pixel, so that it does not shimmer as it moves or turns.
    ///
    /// It is then drawn about a pixel wide, and fainter by as much. Each such width converts when it is first drawn. In a
    /// clip, the stroke has its own width.
    #[must_use]
    pub fn even(self) -> Self {
        Self { is_even: true, ..self }
    }

    pub(super) fn is_dashed(&self) -> bool {
        self.dashes.iter().any(|&length| length > 0.0)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let lengths = [("width", self.width), ("miter limit", self.miter_limit), ("tolerance", self.tolerance)];
        let dashes = self.dashes.iter().map(|&length| ("dash length", length));
        for (name, value) in lengths.into_iter().chain(dashes).chain([("dash offset", self.dash_offset.abs())]) {
            if !value.is_finite() {
                return Err(Error::NotFinite(format!("the stroke's {name}")));
            }
            if value < 0.0 {
                return Err(Error::Invalid(format!("the stroke's {name} is {value}, and must not be negative")));
            }
        }
        Ok(())
    }

    /// The tolerance, kept above what `f32` can resolve on a stroke of this width.
    pub(super) fn usable_tolerance(&self) -> f64 {
        f64::from(self.tolerance).max(f64::from(self.width) * 1e-6)
    }
}

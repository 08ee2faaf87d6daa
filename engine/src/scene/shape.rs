//! Converted shapes.

use super::even::EvenStroke;
use super::hairline::Hairline;
use crate::convert::patches::Patches;
use crate::convert::{self, FillRule};
use crate::error::{Error, Result};
use crate::geometry::outline::Outline;
use crate::geometry::stroke::{self, Stroke};
use crate::geometry::transform::Transform;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, LazyLock};

/// The square from the origin to `(1, 1)`.
pub(crate) static UNIT_SQUARE: LazyLock<Shape> =
    LazyLock::new(|| Shape::fill(Outline::rect([0.0, 0.0], [1.0, 1.0]), FillRule::NonZero).expect("a square converts"));

/// A fill or a stroke, converted to patches.
///
/// A shape is immutable and cheap to clone. Convert it once, keep it, and draw it any number of times, under any matrix
/// and with any paint, on any node. The default shape is empty.
#[derive(Clone, Default)]
pub struct Shape {
    pub(crate) data: Arc<ShapeData>,
}

#[derive(Default)]
pub(crate) struct ShapeData {
    pub id: u64,
    pub name: Option<Arc<str>>,
    pub patches: Patches,
    /// If this is set, the shape has no patches of its own.
    pub late: Option<Box<Late>>,
    /// What is filled, for the methods that use no patches.
    #[cfg(feature = "outlines")]
    pub fill: (Outline, FillRule),
}

/// A shape that is made or placed when it is drawn.
pub(crate) enum Late {
    Hairline(Hairline),
    /// Its `patches` have only their bounds.
    Even(EvenStroke),
    Shadow,
    /// Its `patches` have only their bounds.
    #[cfg(feature = "outlines")]
    Deferred(std::sync::OnceLock<Result<Shape>>),
}

impl ShapeData {
    pub(super) fn named(name: Option<Arc<str>>) -> Self {
        Self { id: super::unique_id(), name, ..Self::default() }
    }
}

/// What a shape costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShapeStats {
    /// The number of monotone pieces that the outline was split into, horizontal lines aside.
    pub curves: usize,
    /// The number of patches.
    pub patches: usize,
    /// The number of slanted or curved sides, over all the patches.
    pub sides: usize,
    /// The size of the geometry in GPU memory.
    pub bytes: usize,
}

impl Shape {
    /// Converts a fill, on this thread. A very large outline also uses the rayon pool that the thread belongs to.
    ///
    /// # Errors
    ///
    /// If a coordinate is NaN or infinite, or the outline is over a limit.
    pub fn fill(outline: impl Into<Outline>, rule: FillRule) -> Result<Self> {
        ShapeSource::fill(outline, rule).convert()
    }

    /// Converts a stroke, as [`fill`](Self::fill) does a fill. The width scales with the matrix of each draw.
    ///
    /// # Errors
    ///
    /// As for a fill, and if a length in the stroke is negative or not finite.
    pub fn stroke(outline: impl Into<Outline>, stroke: &Stroke) -> Result<Self> {
        ShapeSource::stroke(outline, stroke).convert()
    }

    /// A stroke whose width and dashes are in pixels, whatever the matrix.
    ///
    /// It is converted while a frame is prepared, and again for each new scale, shear or perspective. Moving or turning
    /// it is free. It has no extent of its own, so to the methods below it is empty.
    ///
    /// # Errors
    ///
    /// As for [`stroke`](Self::stroke).
    pub fn hairline(outline: impl Into<Outline>, stroke: &Stroke) -> Result<Self> {
        let outline = outline.into();
        let name = outline.name.clone();
        let hairline = Hairline::new(outline, stroke).map_err(|error| named(error, name.as_deref()))?;
        Ok(Self { data: Arc::new(ShapeData { late: Some(Late::Hairline(hairline).into()), ..ShapeData::named(name) }) })
    }

    /// The shape with patches that stands for this one under a matrix, and the matrix and the opacity to draw it with.
    pub(crate) fn under(&self, transform: &Transform) -> Result<(Self, Transform, f32)> {
        let ((shape, transform), opacity) = match self.data.late.as_deref() {
            Some(Late::Hairline(hairline)) => (hairline.under(transform)?, hairline.opacity),
            Some(Late::Even(stroke)) => {
                stroke.under(transform).map(|(shape, opacity)| ((shape, *transform), opacity))?
            }
            Some(Late::Shadow) => (super::shadow::square_under(transform), 1.0),
            _ => ((self.converted()?.clone(), *transform), 1.0),
        };
        Ok((shape, transform, opacity))
    }

    /// An even stroke at its own width, or else this shape.
    pub(super) fn exact(&self) -> &Self {
        if let Some(Late::Even(stroke)) = self.data.late.as_deref() { &stroke.exact } else { self }
    }

    /// Converts a deferred shape, once.
    pub(crate) fn converted(&self) -> Result<&Self> {
        #[cfg(feature = "outlines")]
        if let Some(Late::Deferred(converted)) = self.data.late.as_deref() {
            // Not `get_or_init`: a thread that waits for part of the conversion may be given another job that needs it.
            let _ = converted.get().is_none() && converted.set(self.data.convert_fill()).is_ok();
            return converted.wait().as_ref().map_err(Error::clone);
        }
        Ok(self.exact())
    }

    /// Whether the shape, drawn under a matrix, holds a point in pixels.
    pub(super) fn is_hit(&self, transform: Transform, point: [f64; 2]) -> bool {
        let takes_hits = !matches!(self.data.late.as_deref(), Some(Late::Shadow));
        let Some(Ok((shape, transform, _))) = takes_hits.then(|| self.exact().under(&transform)) else { return false };
        transform
            .inverse()
            .and_then(|inverse| inverse.project(point))
            .is_some_and(|point| shape.data.patches.contains(point))
    }

    /// The left, top, right and bottom of a box that holds the shape, or `None` if the shape is empty.
    pub fn bounds(&self) -> Option<[f32; 4]> {
        Some(self.data.patches.bounds).filter(|[left, top, right, bottom]| left < right && top < bottom)
    }

    /// Whether the shape holds a point, by the rules that decide its samples.
    pub fn contains(&self, point: impl Into<[f32; 2]>) -> bool {
        self.converted().is_ok_and(|shape| shape.data.patches.contains(point.into().map(f64::from)))
    }

    /// Counts the shape's patches.
    pub fn stats(&self) -> ShapeStats {
        let Patches { records, count, pieces, .. } = &self.converted().unwrap_or(self).data.patches;
        let patches = &records[..*count as usize];
        let sides = patches.iter().flat_map(|patch| patch.sides).filter(|side| side.top_x != side.bottom_x).count();
        ShapeStats { curves: *pieces as usize, patches: patches.len(), sides, bytes: size_of_val(&**records) }
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shape").field("name", &self.data.name).field("patches", &self.data.patches.count).finish()
    }
}

/// A fill or a stroke that is yet to be converted: a job for a [`Converter`](crate::Converter).
#[derive(Clone, Debug)]
pub struct ShapeSource {
    pub(super) outline: Outline,
    pub(super) style: Style,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Style {
    Fill(FillRule),
    Stroke(Stroke),
}

impl ShapeSource {
    /// The arguments of [`Shape::fill`].
    pub fn fill(outline: impl Into<Outline>, rule: FillRule) -> Self {
        Self { outline: outline.into(), style: Style::Fill(rule) }
    }

    /// The arguments of [`Shape::stroke`].
    pub fn stroke(outline: impl Into<Outline>, stroke: &Stroke) -> Self {
        Self { outline: outline.into(), style: Style::Stroke(stroke.clone()) }
    }

    /// Makes the shape without converting it to patches, for a path that changes in every frame.
    ///
    /// The other methods never need patches. If the patch method draws the shape, or it is hit tested, that converts it.
    ///
    /// # Errors
    ///
    /// Those of [`Shape::fill`] and [`Shape::stroke`], but for the limits on patches and crossings.
    #[cfg(feature = "outlines")]
    pub fn defer(self) -> Result<Shape> {
        self.into_shape(None, true)
    }

    pub(crate) fn convert(self) -> Result<Shape> {
        self.into_shape(None, false)
    }

    /// Applies an affine matrix to the fill, or to the stroke's outline, before converting it.
    pub(crate) fn into_shape(self, affine: Option<&Transform>, defers: bool) -> Result<Shape> {
        build(Cow::Owned(self.outline), &self.style, affine, defers)
    }

    pub(super) fn to_shape(&self, defers: bool) -> Result<Shape> {
        build(Cow::Borrowed(&self.outline), &self.style, None, defers)
    }
}

fn build(mut outline: Cow<'_, Outline>, style: &Style, affine: Option<&Transform>, defers: bool) -> Result<Shape> {
    let mut data = ShapeData::named(outline.name.clone());
    if let Style::Stroke(stroke @ Stroke { is_even: true, .. }) = style {
        let even = EvenStroke::new(outline.into_owned(), stroke, affine)?;
        (data.patches.bounds, data.late) = (even.exact.data.patches.bounds, Some(Late::Even(even).into()));
        return Ok(Shape { data: Arc::new(data) });
    }
    let rule = if let Style::Fill(rule) = style { *rule } else { FillRule::NonZero };
    let filled = outline.validate().and_then(|()| {
        if let Style::Stroke(style) = style {
            outline = Cow::Owned(stroke::expand(&outline, style)?);
        }
        if let Some(affine) = affine {
            outline.to_mut().transform(affine);
        }
        if affine.is_some() || matches!(style, Style::Stroke(_)) {
            outline.validate().map_err(|error| error.within("once stroked or transformed"))?;
        }
        if defers {
            Ok(Patches { bounds: outline.bounds(), ..Patches::default() })
        } else {
            convert::fill(&outline, rule)
        }
    });
    data.patches = filled.map_err(|error| named(error, data.name.as_deref()))?;
    #[cfg(feature = "outlines")]
    {
        (data.late, data.fill) =
            (defers.then(|| Late::Deferred(Default::default()).into()), (outline.into_owned(), rule));
    }
    Ok(Shape { data: Arc::new(data) })
}

#[cfg(feature = "outlines")]
impl ShapeData {
    fn convert_fill(&self) -> Result<Shape> {
        let patches = convert::fill(&self.fill.0, self.fill.1).map_err(|error| named(error, self.name.as_deref()))?;
        Ok(Shape { data: Arc::new(Self { patches, ..Self::named(self.name.clone()) }) })
    }
}

fn named(error: Error, name: Option<&str>) -> Error {
    name.into_iter().fold(error, |error, name| error.within(format_args!("shape \"{name}\"")))
}

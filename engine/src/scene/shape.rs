//! Converted shapes.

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
    /// A hairline has no patches of its own.
    pub hairline: Option<Box<Hairline>>,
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
    /// It is converted while a frame is prepared, and again for each new scale, turn or perspective; moving it is free.
    /// It has no extent of its own, so to the methods below it is empty.
    ///
    /// # Errors
    ///
    /// As for [`stroke`](Self::stroke).
    pub fn hairline(outline: impl Into<Outline>, stroke: &Stroke) -> Result<Self> {
        let outline = outline.into();
        let name = outline.name.clone();
        let hairline = Some(Box::new(Hairline::new(outline, stroke).map_err(|error| named(error, name.as_deref()))?));
        Ok(Self { data: Arc::new(ShapeData { id: super::unique_id(), name, patches: Patches::default(), hairline }) })
    }

    /// Whether the shape, drawn under a matrix, holds a point in pixels.
    pub(super) fn is_hit(&self, transform: Transform, point: [f64; 2]) -> bool {
        if let Some(hairline) = &self.data.hairline {
            return hairline.under(&transform).is_ok_and(|(shape, moved)| shape.is_hit(moved, point));
        }
        transform
            .inverse()
            .and_then(|inverse| inverse.project(point))
            .is_some_and(|point| self.data.patches.contains(point))
    }

    /// The left, top, right and bottom of a box that holds the shape, or `None` if the shape is empty.
    pub fn bounds(&self) -> Option<[f32; 4]> {
        (self.data.patches.count > 0).then_some(self.data.patches.bounds)
    }

    /// Whether the shape holds a point, by the rules that decide its samples.
    pub fn contains(&self, point: impl Into<[f32; 2]>) -> bool {
        self.data.patches.contains(point.into().map(f64::from))
    }

    /// Counts the shape's patches.
    pub fn stats(&self) -> ShapeStats {
        let Patches { records, count, pieces, .. } = &self.data.patches;
        let patches = &records[..*count as usize];
        let sides = patches.iter().flat_map(|patch| patch.ends).filter(|[top, bottom]| top != bottom).count();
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
    outline: Outline,
    style: Style,
}

#[derive(Clone, Debug)]
enum Style {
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

    pub(crate) fn convert(&self) -> Result<Shape> {
        self.convert_under(None)
    }

    /// Applies an affine matrix to the fill, or to the stroke's outline, before converting it.
    pub(crate) fn convert_under(&self, affine: Option<&Transform>) -> Result<Shape> {
        let patches = self.outline.validate().and_then(|()| {
            let (mut outline, rule) = match &self.style {
                Style::Fill(rule) => (Cow::Borrowed(&self.outline), *rule),
                Style::Stroke(style) => (Cow::Owned(stroke::expand(&self.outline, style)?), FillRule::NonZero),
            };
            if let Some(affine) = affine {
                outline.to_mut().transform(affine);
            }
            if let Cow::Owned(outline) = &outline {
                outline.validate().map_err(|error| error.within("once stroked or transformed"))?;
            }
            convert::fill(&outline, rule)
        });
        let name = self.outline.name.clone();
        let patches = patches.map_err(|error| named(error, name.as_deref()))?;
        Ok(Shape { data: Arc::new(ShapeData { id: super::unique_id(), name, patches, hairline: None }) })
    }
}

fn named(error: Error, name: Option<&str>) -> Error {
    name.into_iter().fold(error, |error, name| error.within(format_args!("shape \"{name}\"")))
}

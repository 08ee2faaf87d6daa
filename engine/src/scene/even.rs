//! Strokes that keep an even weight when they are thinner than a pixel.
//!
//! A line far thinner than a pixel meets few samples, and how many depends on its angle and position. So it is drawn a
//! pixel wide, and faded to the same amount of ink.

use super::{Shape, ShapeSource};
use crate::error::Result;
use crate::geometry::outline::Outline;
use crate::geometry::stroke::Stroke;
use crate::geometry::transform::Transform;
use foldhash::HashMap;
use std::sync::{Mutex, PoisonError};

/// The widened strokes are this many to a doubling of the width, so that a zoom converts few.
const STEPS_PER_DOUBLING: f32 = 4.0;
/// A stroke that needs more widening than this is too faint to show.
const MAX_STEPS: f32 = 10.0 * STEPS_PER_DOUBLING;

pub(crate) struct EvenStroke {
    /// At its own width.
    pub exact: Shape,
    outline: Outline,
    stroke: Stroke,
    /// What is applied to the stroke before it is converted.
    baked: Option<Transform>,
    /// By their number of steps.
    widened: Mutex<HashMap<u32, Shape>>,
}

impl EvenStroke {
    pub fn new(outline: Outline, stroke: &Stroke, baked: Option<&Transform>) -> Result<Self> {
        let stroke = Stroke { is_even: false, ..stroke.clone() };
        let exact = ShapeSource::stroke(&outline, &stroke).into_shape(baked, false)?;
        Ok(Self { exact, outline, stroke, baked: baked.copied(), widened: Mutex::default() })
    }

    /// The shape to draw under a matrix, and its opacity. In perspective, its middle decides.
    pub fn under(&self, transform: &Transform) -> Result<(Shape, f32)> {
        let area_growth = |matrix: &Transform, at: [f64; 2]| {
            let [[a, c], [b, d]] = matrix.steps_at(at);
            (a * d - b * c).abs()
        };
        let [left, top, right, bottom] = self.exact.bounds().unwrap_or_default().map(f64::from);
        let growth = area_growth(transform, [(left + right) / 2.0, (top + bottom) / 2.0])
            * area_growth(&self.baked.unwrap_or_default(), [0.0; 2]);
        let width_px = self.stroke.width * growth.sqrt() as f32;
        // The slack keeps a width of just a pixel as it is.
        let steps = (-width_px.log2() * STEPS_PER_DOUBLING - 1e-3).ceil();
        if !(1.0..=MAX_STEPS).contains(&steps) {
            return Ok((self.exact.clone(), 1.0));
        }
        let (times, widened) =
            ((steps / STEPS_PER_DOUBLING).exp2(), || self.widened.lock().unwrap_or_else(PoisonError::into_inner));
        let known = widened().get(&(steps as u32)).cloned();
        let shape = known.map_or_else(|| self.convert(times), Ok)?;
        Ok((widened().entry(steps as u32).or_insert(shape).clone(), times.recip()))
    }

    fn convert(&self, times: f32) -> Result<Shape> {
        let Stroke { width, tolerance, .. } = self.stroke;
        let stroke =
            Stroke { width: width * times, tolerance: tolerance.max(width * times / 30.0), ..self.stroke.clone() };
        ShapeSource::stroke(&self.outline, &stroke).into_shape(self.baked.as_ref(), false)
    }
}

//! Strokes whose width is in pixels. Each is converted again when it is drawn under a new scale, turn or perspective.

use super::{Shape, ShapeSource};
use crate::error::Result;
use crate::geometry::outline::Outline;
use crate::geometry::projection::Projector;
use crate::geometry::stroke::Stroke;
use crate::geometry::transform::Transform;
use crate::scene::hash_of;
use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

/// How many conversions a hairline keeps: at first, and at most.
const KEPT: [usize; 2] = [16, 1024];
/// How far a side may be from the true one, in pixels.
const TOLERANCE_PX: f32 = 1.0 / 30.0;
/// In pixels from the target's corner: beyond any target.
const HORIZON_PX: f64 = 65_536.0;
/// An outline that reaches further than this from its origin, in pixels, is too coarse in `f32` to be moved afterwards.
const MAX_MOVABLE_PX: f64 = 131_072.0;

pub(crate) struct Hairline {
    outline: Outline,
    stroke: Stroke,
    /// The largest magnitude of a coordinate.
    reach: f64,
    conversions: Mutex<Conversions>,
}

/// The most recently used are last. There is room for more only once matrices come back, as those of a dial's ticks do
/// and those of a turning needle do not.
#[derive(Default)]
struct Conversions {
    kept: VecDeque<(Transform, Shape)>,
    /// Hashes of the matrices that were let go, and how many have come back.
    forgotten: VecDeque<u64>,
    regrets: usize,
}

impl Conversions {
    fn take(&mut self, matrix: &Transform) -> Option<Shape> {
        if let Some(index) = self.kept.iter().position(|(known, _)| known == matrix) {
            return self.kept.remove(index).map(|(_, shape)| shape);
        }
        let hash = hash_of(matrix.bits());
        let index = self.forgotten.iter().position(|&known| known == hash)?;
        self.forgotten.remove(index);
        self.regrets = (self.regrets + 1).min(KEPT[1] - KEPT[0]);
        None
    }

    fn put(&mut self, matrix: Transform, shape: Shape) {
        self.kept.push_back((matrix, shape));
        if self.kept.len() > KEPT[0] + self.regrets {
            self.forgotten.drain(..self.forgotten.len().saturating_sub(KEPT[1] - 1));
            self.forgotten.extend(self.kept.pop_front().map(|(oldest, _)| hash_of(oldest.bits())));
        }
    }
}

impl Hairline {
    pub fn new(outline: Outline, stroke: &Stroke) -> Result<Self> {
        outline.validate()?;
        stroke.validate()?;
        let points = outline
            .contours()
            .flat_map(|contour| contour.segments(false))
            .flat_map(|segment| [segment.start(), segment.end()]);
        let reach = points.map(|point| point.x.abs().max(point.y.abs())).fold(0.0, f64::max);
        let stroke = stroke.clone().tolerance(TOLERANCE_PX.min(stroke.width / 8.0));
        Ok(Self { outline, stroke, reach, conversions: Mutex::default() })
    }

    /// A shape in pixels, and the translation to draw it under.
    pub fn under(&self, transform: &Transform) -> Result<(Shape, Transform)> {
        let [[a, b, x], [c, d, y], last_row] = transform.rows();
        if transform.inverse().is_none() {
            // Placing an empty shape reports a matrix that is not finite.
            return Ok((Shape::default(), *transform));
        }
        let is_movable =
            last_row == [0.0, 0.0, 1.0] && (a.abs() + b.abs()).max(c.abs() + d.abs()) * self.reach < MAX_MOVABLE_PX;
        let (baked, rest) = match is_movable {
            true => ([[a, b, 0.0], [c, d, 0.0], last_row], [[1.0, 0.0, x], [0.0, 1.0, y], last_row]),
            false => (transform.rows(), Transform::IDENTITY.rows()),
        };
        let (baked, rest) = (Transform::from_rows(baked), Transform::from_rows(rest));
        let conversions = || self.conversions.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = conversions().take(&baked);
        let shape = match kept {
            Some(shape) => shape,
            None if is_movable => {
                let mut outline = self.outline.clone();
                outline.transform(&baked);
                ShapeSource::stroke(outline, &self.stroke).convert()?
            }
            None => ShapeSource::stroke(
                Projector { matrix: &baked, horizon: HORIZON_PX, tolerance: TOLERANCE_PX.into() }.path(&self.outline),
                &self.stroke,
            )
            .convert()?,
        };
        conversions().put(baked, shape.clone());
        Ok((shape, rest))
    }
}

//! Strokes whose width is in pixels. Each is converted again when it is drawn under a new scale, shear or perspective.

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
/// A stretch is rounded to this many bits: far fewer than an `f32` has, and enough for a dash pattern to keep its place.
const STRETCH_BITS: f64 = 16.0;

pub(crate) struct Hairline {
    outline: Outline,
    stroke: Stroke,
    /// Below 1 if an even stroke has been widened to a pixel.
    pub opacity: f32,
    /// The largest magnitude of a coordinate.
    reach: f64,
    conversions: Mutex<Conversions>,
}

/// The most recently used are last. There is room for more only once matrices come back, as those of a radar's rings do
/// and those of a growing ripple do not.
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
        let (width, opacity) =
            if stroke.is_even { (stroke.width.max(1.0), stroke.width.min(1.0)) } else { (stroke.width, 1.0) };
        let stroke = Stroke { width, tolerance: TOLERANCE_PX.min(width / 8.0), is_even: false, ..stroke.clone() };
        Ok(Self { outline, stroke, opacity, reach, conversions: Mutex::default() })
    }

    /// A shape in pixels, and the matrix to draw it under.
    pub fn under(&self, transform: &Transform) -> Result<(Shape, Transform)> {
        if transform.inverse().is_none() {
            // Placing an empty shape reports a matrix that is not finite.
            return Ok((Shape::default(), *transform));
        }
        let split = split_off_motion(transform).filter(|(stretch, _)| {
            let [[width, shear, _], [_, height, _], _] = stretch.rows();
            (width + shear.abs()).max(height.abs()) * self.reach < MAX_MOVABLE_PX
        });
        let (is_movable, (baked, rest)) = (split.is_some(), split.unwrap_or((*transform, Transform::IDENTITY)));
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

/// Splits an invertible affine matrix into a stretch, which applies first, and a motion: a turn and a translation. A
/// stroke looks the same whether it is expanded before or after a motion.
///
/// The stretch keeps the x axis where it is, so turning or moving the matrix changes it only by rounding errors. It is
/// rounded to a coarser grid to hide those. The motion makes up for that, so only the stroke's width and dashes are off.
fn split_off_motion(transform: &Transform) -> Option<(Transform, Transform)> {
    let [[a, b, x], [c, d, y], last_row @ [0.0, 0.0, 1.0]] = transform.rows() else { return None };
    let grid = |length: f64| (length.abs().log2().round() - STRETCH_BITS).exp2();
    // Adding zero turns -0 into 0, whose hash differs.
    let snap = |value: f64, step: f64| (value / step).round() * step + 0.0;

    let exact_width = a.hypot(c);
    let (cos, sin) = (a / exact_width, c / exact_width);
    let (exact_shear, exact_height) = (cos * b + sin * d, cos * d - sin * b);
    let (width, height) = (snap(exact_width, grid(exact_width)), snap(exact_height, grid(exact_height)));
    let shear = snap(exact_shear / exact_width * width, grid(height));

    let stretch = Transform::from_rows([[width, shear, 0.0], [0.0, height, 0.0], last_row]);
    let unstretched =
        |first: f64, second: f64, offset: f64| [first / width, (second - first / width * shear) / height, offset];
    let motion = Transform::from_rows([unstretched(a, b, x), unstretched(c, d, y), last_row]);
    motion.is_finite().then_some((stretch, motion))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn needle() -> Hairline {
        let mut line = Outline::new();
        line.move_to([0.0, 0.0]).line_to([10.0, 0.0]);
        Hairline::new(line, &Stroke::new(2.0)).unwrap()
    }

    #[test]
    fn turning_and_moving_convert_nothing_and_keep_the_place_and_the_width() {
        let sheared = Transform::from_rows([[2.3, 1.7, 0.0], [0.4, -0.9, 0.0], [0.0, 0.0, 1.0]]);
        for stretch in [Transform::IDENTITY, Transform::scale(7.3, 7.3), Transform::scale(300.0, 0.2), sheared] {
            let hairline = needle();
            let first = hairline.under(&stretch).unwrap().0;
            for step in 0..500 {
                let motion = Transform::translate(step as f32 * 0.7, 40.0) * Transform::rotate(step as f32 * 0.0137);
                // A game's own matrices are in `f32`.
                let rows = (motion * stretch).rows().map(|row| row.map(|entry| f64::from(entry as f32)));
                let (shape, rest) = hairline.under(&Transform::from_rows(rows)).unwrap();
                assert_eq!(shape.data.id, first.data.id, "{stretch:?}, step {step}");

                let [[a, _, x], [c, _, y], _] = rows;
                let is_inside = |along: f64, aside_px: f64| {
                    let aside = aside_px / a.hypot(c);
                    let pixel = [x + a * along - c * aside, y + c * along + a * aside];
                    shape.data.patches.contains(rest.inverse().unwrap().project(pixel).unwrap())
                };
                assert!(is_inside(9.99, 0.99) && is_inside(0.01, -0.99));
                assert!(!is_inside(5.0, 1.01) && !is_inside(5.0, -1.01) && !is_inside(10.01, 0.0));
            }
        }
    }

    #[test]
    fn an_upright_hairline_stays_aligned_with_the_pixels() {
        let [[_, b, _], [c, _, _], _] = needle().under(&Transform::scale(-1.37, 0.61)).unwrap().1.rows();
        assert_eq!([b, c], [0.0; 2]);
    }
}

//! Antialiasing for the shadow of a rounded rectangle. It is a paint, and so is evaluated only at the centres of pixels.

use super::shape::Late;
use super::{Shape, ShapeData, UNIT_SQUARE};
use crate::geometry::transform::Transform;
use std::sync::{Arc, LazyLock};

/// The least standard deviation, which stands in for the pixel's box, and how far such a blur reaches.
const MIN_SIGMA_PX: f64 = 0.25;
const MARGIN_PX: f64 = 1.5;
/// The widest margin, in sides of the square.
const MAX_MARGIN: f64 = 8.0;

/// The unit square, with a margin in pixels.
pub(super) static SHADOW_SQUARE: LazyLock<Shape> =
    LazyLock::new(|| Shape { data: Arc::new(ShapeData { late: Some(Late::Shadow.into()), ..ShapeData::named(None) }) });

/// How much each coordinate changes across a pixel, at a point.
fn pixel_size(from_pixel: &Transform, at: [f64; 2]) -> [f64; 2] {
    let Some(pixel) = from_pixel.inverse().and_then(|to_pixel| to_pixel.project(at)) else { return [0.0; 2] };
    let [across, down] = from_pixel.steps_at(pixel);
    [0, 1].map(|i| across[i].hypot(down[i]))
}

/// What `SHADOW_SQUARE` is under a matrix, and the matrix to draw that under.
pub(super) fn square_under(transform: &Transform) -> (Shape, Transform) {
    let sizes = transform.inverse().map_or([0.0; 2], |inverse| pixel_size(&inverse, [0.5; 2]));
    let [x, y] = sizes.map(|size| (size * MARGIN_PX).min(MAX_MARGIN));
    let margin = Transform::from_rows([[1.0 + 2.0 * x, 0.0, -x], [0.0, 1.0 + 2.0 * y, -y], [0.0, 0.0, 1.0]]);
    (UNIT_SQUARE.clone(), *transform * margin)
}

/// What to multiply a shadow's lengths by, which are in standard deviations, so that it is blurred enough.
pub(crate) fn shrinking(unit_from_pixel: &Transform) -> f32 {
    let [x, y] = pixel_size(unit_from_pixel, [0.0; 2]);
    (x.min(y) * MIN_SIGMA_PX).max(1.0).recip() as f32
}

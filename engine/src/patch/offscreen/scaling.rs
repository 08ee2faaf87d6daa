//! Takes the lengths and positions in a filter's steps to pixels.

use super::extent::{self, EVERYTHING};
use crate::geometry::transform::Transform;
use crate::scene::filter::{Primitive, Step};
use crate::scene::{Filter, Light, Lighting};
use kurbo::Rect;

/// Lengths are limited to this many pixels, at which a blur has long since left nothing.
const MAX_LENGTH: f64 = 1e12;

fn length(px: f64) -> f32 {
    if px.is_nan() { 0.0 } else { px.clamp(-MAX_LENGTH, MAX_LENGTH) as f32 }
}

/// The whole pixels of a region.
fn bound(region: Option<[f32; 4]>, matrix: &Transform) -> Rect {
    let rect = region.and_then(|edges| matrix.bound_edges(edges));
    // An edge that rounding has put just over a pixel's border does not take in that pixel.
    rect.map_or(EVERYTHING, |rect| rect.inflate(-1e-3, -1e-3).expand().intersect(EVERYTHING))
}

/// For the content and then each step, the pixels that are kept. `visited` is that of [`extent::bounds`].
pub(super) fn kept_pixels(filter: &Filter, matrix: &Transform, visited: &mut u64) -> Vec<Rect> {
    let whole = bound(filter.region, matrix);
    let kept = |step: &Step| match (&step.primitive, step.region) {
        // This stands for what the next step finds beyond the edges of its input, the filter's own among them.
        (Primitive::Extend { .. }, None) => EVERYTHING,
        (Primitive::Picture(scene), region) => {
            let picture = extent::with_margin(extent::bounds(scene, matrix, visited));
            picture.intersect(bound(region, matrix)).intersect(whole)
        }
        (_, region) => bound(region, matrix).intersect(whole),
    };
    [whole].into_iter().chain(filter.steps.iter().map(kept)).collect()
}

/// The steps under a matrix. Lengths are scaled as they are at the point `at`.
pub(super) fn steps_in_pixels(filter: &Filter, matrix: &Transform, at: [f64; 2]) -> Vec<Step> {
    let [along_x, along_y] = matrix.steps_at(at);
    let parts = |[x, y]: [f32; 2], i: usize| (along_x[i] * f64::from(x), along_y[i] * f64::from(y));
    let combined = |pair: [f32; 2], join: fn((f64, f64)) -> f64| [0, 1].map(|i| length(join(parts(pair, i))));
    let vector = |pair: [f32; 2]| combined(pair, |(x, y)| x + y);
    // Heights grow as the lengths in the plane do on average.
    let growth = (along_x.into_iter().chain(along_y).map(|part| part * part).sum::<f64>() / 2.0).sqrt();
    let height = |z: f32| length(growth * f64::from(z));
    let point = |[x, y, z]: [f32; 3]| {
        let ([left, top], [right, down]) =
            (matrix.project(at).unwrap_or_default(), vector([x - at[0] as f32, y - at[1] as f32]));
        [length(left + f64::from(right)), length(top + f64::from(down)), height(z)]
    };
    let light = |light: Light| match light {
        Light::Distant { azimuth, elevation } => {
            let [x, y] = vector([azimuth.cos(), azimuth.sin()]);
            Light::Distant { azimuth: y.atan2(x), elevation }
        }
        Light::Point(position) => Light::Point(point(position)),
        Light::Spot { position, target, focus, cone } => {
            Light::Spot { position: point(position), target: point(target), focus, cone }
        }
    };
    let in_pixels = |step: &Step| {
        let primitive = match step.primitive {
            Primitive::Blur(sigma) => Primitive::Blur(combined(sigma, |(x, y)| x.hypot(y))),
            Primitive::Offset(offset) => Primitive::Offset(vector(offset)),
            Primitive::Morphology { radius, dilates } => {
                Primitive::Morphology { radius: combined(radius, |(x, y)| (x.abs() + y.abs()).round()), dilates }
            }
            Primitive::Extend { edges, wrap } => {
                let Rect { x0, y0, x1, y1 } = bound(Some(edges), matrix);
                Primitive::Extend { edges: [x0, y0, x1, y1].map(length), wrap }
            }
            Primitive::Displace { moves, channels } => Primitive::Displace { moves: moves.map(vector), channels },
            Primitive::Light(given) => {
                Primitive::Light(Lighting { light: light(given.light), height: height(given.height), ..given })
            }
            Primitive::Noise(ref noise, _) => Primitive::Noise(noise.clone(), matrix.inverse().unwrap_or_default()),
            ref other => other.clone(),
        };
        Step { primitive, region: None, ..*step }
    };
    filter.steps.iter().map(in_pixels).collect()
}

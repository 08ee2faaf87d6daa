//! Seeded outlines within the square from 0 to 64, rich in the cases that break converters.

use crate::Outline;
use fastrand::Rng;

pub fn uniform(rng: &mut Rng, low: f32, high: f32) -> f32 {
    low + rng.f32() * (high - low)
}

fn free(rng: &mut Rng) -> [f32; 2] {
    [uniform(rng, 0.0, 64.0), uniform(rng, 0.0, 64.0)]
}

/// Few places, so that edges coincide, touch and repeat their control points.
fn lattice(rng: &mut Rng) -> [f32; 2] {
    [rng.u8(0..5), rng.u8(0..5)].map(|step| 5.3 + 13.25 * f32::from(step))
}

fn contour(rng: &mut Rng, segments: usize, most_degree: u8, mut point: impl FnMut(&mut Rng) -> [f32; 2]) -> Outline {
    let mut outline = Outline::new();
    outline.move_to(point(rng));
    for _ in 0..segments {
        match rng.u8(1..=most_degree) {
            1 => outline.line_to(point(rng)),
            2 => outline.quad_to(point(rng), point(rng)),
            _ => outline.cubic_to(point(rng), point(rng), point(rng)),
        };
    }
    outline
}

/// A cubic that is nearly a quadratic, a line or a cusp.
fn nearly_degenerate(rng: &mut Rng) -> Outline {
    let [a, b, c] = [(); 3].map(|()| free(rng));
    let mix = |from: [f32; 2], to: [f32; 2], t: f32| [0, 1].map(|i| from[i] + (to[i] - from[i]) * t);
    let points = match rng.u8(0..3) {
        0 => [a, mix(a, b, 2.0 / 3.0), mix(c, b, 2.0 / 3.0), c],
        1 => [a, mix(a, c, rng.f32()), mix(a, c, rng.f32()), c],
        _ => [[8.0, 8.0], [56.0, 56.0], [8.0, 56.0], [56.0, 8.0]],
    };
    let noise = 10_f32.powi(rng.i32(-6..0));
    let [a, b, c, d] = points.map(|point| point.map(|coordinate| coordinate + uniform(rng, -noise, noise)));
    let mut outline = Outline::new();
    outline.move_to(a).cubic_to(b, c, d).line_to(free(rng));
    outline
}

pub const KINDS: u8 = 8;

pub fn random(rng: &mut Rng, kind: u8) -> Outline {
    let (segments, mut outline) = (rng.usize(2..8), Outline::new());
    for _ in 0..rng.usize(1..4) {
        match kind {
            0 => outline.append(&contour(rng, segments + 2, 1, lattice)),
            1 => outline.append(&contour(rng, segments, 3, lattice)),
            2 => outline.append(&contour(rng, segments, 3, free)),
            3 => outline.append(&nearly_degenerate(rng)),
            4 => {
                let (mut twin, nudge) = (rng.clone(), [0.0, 1e-5, 1e-3, 0.3][rng.usize(0..4)]);
                outline.append(&contour(&mut twin, segments, 3, |rng| free(rng).map(|coordinate| coordinate + nudge)));
                outline.append(&contour(rng, segments, 3, free))
            }
            5 => {
                outline.append(&Outline::circle(lattice(rng).map(|c| c / 2.0 + 16.0), 6.625 * f32::from(rng.u8(1..3))))
            }
            6 => {
                let radii = [uniform(rng, 1.0, 30.0), uniform(rng, 1.0, 30.0)];
                outline.arc_to([32.0, 32.0], radii, uniform(rng, -7.0, 7.0), uniform(rng, -7.0, 7.0))
            }
            // Enough pieces for the plane to be cut into cells.
            _ => {
                let mut at = free(rng);
                outline.append(&contour(rng, 30 * segments, 3, |rng| {
                    at = at.map(|coordinate| (coordinate + uniform(rng, -4.0, 4.0)).clamp(0.0, 64.0));
                    at
                }))
            }
        };
    }
    outline
}

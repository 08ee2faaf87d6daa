//! Random scenes of nested clips, and their colour at a point by plain recursion.

use super::outlines::{self, uniform};
use crate::{Color, FillRule, Outline, Scene, Shape, Transform};
use fastrand::Rng;

pub const SIZE: [u32; 2] = [96, 80];

pub enum Part {
    Draw(Shape, Transform, Color),
    Clip(Vec<Part>, Vec<Part>),
}

fn draw(rng: &mut Rng) -> Part {
    // Large, plain shapes cover whole cells, which is what pruning acts on.
    let (outline, scale) = match rng.u8(0..2 * (outlines::KINDS - 1)) {
        kind if kind < outlines::KINDS - 1 => (outlines::random(rng, kind), uniform(rng, 0.5, 2.0)),
        _ => (Outline::rounded_rect([0.0, 0.0], [64.0, 64.0], uniform(rng, 0.0, 32.0)), uniform(rng, 0.4, 1.6)),
    };
    let shape = Shape::fill(outline, [FillRule::NonZero, FillRule::EvenOdd][rng.usize(0..2)]).unwrap();
    let turn = [Transform::IDENTITY, Transform::rotate(rng.f32() * 7.0), Transform::scale(1.0, -1.0)][rng.usize(0..3)];
    let [x, y] = SIZE.map(|side| side as f32 * uniform(rng, 0.2, 0.8));
    let transform =
        Transform::translate(x, y) * turn * Transform::scale(scale, scale) * Transform::translate(-32.0, -32.0);
    Part::Draw(shape, transform, Color::hex(rng.u32(..)).with_alpha([1.0, 0.5][rng.usize(0..2)]))
}

/// Clips have clips among their shapes too.
pub fn random(rng: &mut Rng, depth: u32) -> Vec<Part> {
    let part = |rng: &mut Rng| match depth > 0 && rng.bool() {
        true => Part::Clip(random(rng, (depth - 1) / 2), random(rng, depth - 1)),
        false => draw(rng),
    };
    (0..rng.u32(1..4) + depth / 2).map(|_| part(rng)).collect()
}

pub fn scene(parts: &[Part]) -> Scene {
    let mut whole = Scene::new();
    for part in parts {
        match part {
            Part::Draw(shape, transform, color) => _ = whole.draw(shape, *transform, *color),
            Part::Clip(shapes, content) => whole.clip_union(&scene(shapes), |inner| *inner = scene(content)),
        }
    }
    whole
}

/// Blends the parts over `color`, and returns whether any holds the point.
fn blend(parts: &[Part], point: [f64; 2], color: &mut [f64; 4]) -> bool {
    parts.iter().fold(false, |any, part| {
        any | match part {
            Part::Draw(shape, transform, paint) => {
                let is_inside = shape.data.patches.contains(transform.inverse().unwrap().project(point).unwrap());
                let paint =
                    paint.premultiplied(false).map(|component| f64::from(component) * f64::from(u8::from(is_inside)));
                *color = [0, 1, 2, 3].map(|i| paint[i] + color[i] * (1.0 - paint[3]));
                is_inside
            }
            Part::Clip(shapes, content) => blend(shapes, point, &mut [0.0; 4]) && blend(content, point, color),
        }
    })
}

/// Premultiplied, from 0 to 1.
pub fn color_at(parts: &[Part], point: [f64; 2]) -> [f64; 4] {
    let mut color = [0.0; 4];
    blend(parts, point, &mut color);
    color
}

/// Checks that each pixel is the mean of its samples, which `place` takes to the scene. A sample within `doubt` of an
/// edge may be on either side.
#[track_caller]
pub fn assert_sampled(
    parts: &[Part],
    pixels: &[[u8; 4]],
    offsets: &[[f64; 2]],
    doubt: f64,
    place: impl Fn([f64; 2]) -> Option<[f64; 2]>,
) {
    let at = |point: [f64; 2]| place(point).map_or([0.0; 4], |point| color_at(parts, point));
    for (index, found) in (0..).zip(pixels) {
        let pixel = [index % SIZE[0], index / SIZE[0]];
        let samples = || offsets.iter().map(|offset| [0, 1].map(|i| f64::from(pixel[i]) + offset[i]));
        let step = 255.0 / offsets.len() as f64;
        let expected = samples().map(at).fold([0.0; 4], |sum, color| [0, 1, 2, 3].map(|i| sum[i] + color[i] * step));
        let error = (0..4).map(|i| (expected[i] - f64::from(found[i])).abs()).fold(0.0, f64::max);
        let is_doubtful = |&[x, y]: &[f64; 2]| {
            [[doubt, 0.0], [-doubt, 0.0], [0.0, doubt], [0.0, -doubt]]
                .iter()
                .any(|[dx, dy]| at([x + dx, y + dy]) != at([x, y]))
        };
        assert!(
            error < 2.0 || error < 2.0 + step * samples().filter(is_doubtful).count() as f64,
            "pixel {pixel:?} is {found:?}, not {expected:?}"
        );
    }
}

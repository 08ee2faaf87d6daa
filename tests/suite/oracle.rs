//! The GPU methods against the analytic one, which has neither samples nor patches.

use crate::support::*;
use cpatch::{
    Cap, Color, FillRule, Gradient, Join, Method, Outline, Paint, Samples, Scene, Shape, Stroke, Transform, analytic,
    tree,
};

const SIZE: [u32; 2] = [96, 72];

fn random_draw(rng: &mut fastrand::Rng, scene: &mut Scene) {
    let (mut outline, mut point) = (Outline::new(), || [rng.f32() * 80.0 - 40.0, rng.f32() * 80.0 - 40.0]);
    outline.move_to(point()).cubic_to(point(), point(), point()).quad_to(point(), point()).arc_to(
        point(),
        [19.0, 11.0],
        1.0,
        4.0,
    );
    let shape = match rng.u8(0..3) {
        0 => Shape::stroke(outline, &Stroke::new(1.0 + rng.f32() * 6.0).cap(Cap::Round).join(Join::Round)),
        kind => Shape::fill(outline, [FillRule::NonZero, FillRule::EvenOdd][usize::from(kind) - 1]),
    };
    let [first, second] = [1.0, 0.6].map(|alpha| Color::hex(rng.u32(..)).with_alpha(alpha));
    let paints: [Paint; 3] = [
        first.into(),
        second.into(),
        Gradient::linear([-40.0, 0.0], [40.0, 9.0], &[(0.0, first), (1.0, second.with_alpha(1.0))]).into(),
    ];
    let turn = if rng.bool() { Transform::rotate(rng.f32() * 7.0) } else { AT_ORIGIN };
    scene.draw(
        &shape.unwrap(),
        Transform::translate(rng.f32() * 96.0, rng.f32() * 72.0) * turn,
        &paints[rng.usize(0..3)],
    );
}

/// Fills, strokes and gradients, within clips that are unions and have clips of their own.
fn random_scene(rng: &mut fastrand::Rng, depth: u32) -> Scene {
    scene(|scene| {
        for _ in 0..3 {
            random_draw(rng, scene);
            if depth > 0 {
                scene.clip_union(&random_scene(rng, depth - 1), |inner| *inner = random_scene(rng, depth - 1));
            }
        }
    })
}

#[test]
fn each_gpu_method_converges_on_the_exact_picture() {
    let (mut mitchell, boxed) = (tree::Settings::default(), analytic::PixelFilter::Box);
    mitchell.filter = tree::PixelFilter::Mitchell;
    // With each, the most that the mean and the largest error may be, out of 255.
    let cases = [
        (Method::Patch, Samples::X32, boxed, [1.0, 40.0]),
        (tree(), Samples::X32, boxed, [1.0, 40.0]),
        (Method::Tree(mitchell), Samples::X32, analytic::PixelFilter::Mitchell, [1.0, 30.0]),
        (stencil(|_| {}), Samples::X4, boxed, [4.0, 130.0]),
    ];
    for (method, samples, filter, limits) in cases {
        let (mut renderer, mut settings) = (
            renderer_with(|options| (options.method, options.samples) = (method.clone(), samples)),
            analytic::Settings::default(),
        );
        settings.filter = filter;
        for seed in 0..6 {
            let scene = random_scene(&mut fastrand::Rng::with_seed(seed), seed as u32 % 3);
            let (found, exact) =
                (renderer.render(&scene, SIZE).unwrap(), analytic::bake(&scene, SIZE, &settings, |_| {}).unwrap());
            let pairs = found.pixels.as_flattened().iter().zip(exact.pixels.as_flattened());
            let errors = Vec::from_iter(pairs.map(|(&found, exact)| f32::from(found) - exact.clamp(0.0, 1.0) * 255.0));
            let mean = |of: fn(f32) -> f32| errors.iter().copied().map(of).sum::<f32>() / errors.len() as f32;
            let (bias, error, most) = (
                mean(|error| error),
                mean(f32::abs),
                errors.iter().fold(0.0, |most: f32, error| most.max(error.abs())),
            );
            assert!(
                bias.abs() < 0.25 && error < limits[0] && most < limits[1],
                "{method:?}, seed {seed}: {bias}, {error}, {most}"
            );
        }
    }
}

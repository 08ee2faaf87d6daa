//! The tree against exact point tests at its own sample positions.

use super::{PixelFilter, Settings, Warp, samples};
use crate::headless::{Device, Renderer};
use crate::testing::clipped::{self, SIZE};
use crate::testing::rigs;
use crate::{Error, Method, Options, Samples, Transform};
use fastrand::Rng;

fn renderer(settings: Settings, options: Options) -> Renderer {
    Renderer::new(
        Device::validating().unwrap(),
        Options { method: Method::Tree(settings), lazy_pipelines: true, ..options },
    )
    .unwrap()
}

fn offsets(samples: Samples) -> Vec<[f64; 2]> {
    let place =
        |(row, &column): (u8, &u8)| [column, row].map(|step| (f64::from(step) + 0.5) / f64::from(samples.count()));
    (0..).zip(samples::columns(samples.count())).map(place).collect()
}

fn four_samples() -> Options {
    Options { samples: Samples::X4, ..Options::default() }
}

#[test]
fn random_nested_clips_agree_with_a_recursive_evaluation() {
    for (rig, options) in (0..).zip(rigs()) {
        let (mut renderer, offsets) = (renderer(Settings::default(), options.clone()), offsets(options.samples));
        for seed in 0..(24 / offsets.len() as u64).max(1) {
            let parts = clipped::random(&mut Rng::with_seed(100 * rig + seed), 4);
            let picture = renderer.render(&clipped::scene(&parts), SIZE).unwrap();
            clipped::assert_sampled(&parts, &picture.pixels, &offsets, 1e-3, Some);
        }
    }
}

#[test]
fn pruning_never_changes_a_picture_and_leaves_far_fewer_entries() {
    let mut renderers =
        [false, true].map(|keeps_all| renderer(Settings { keeps_all, ..Settings::default() }, four_samples()));
    let mut entries = [0; 2];
    for seed in 0..60 {
        let scene = clipped::scene(&clipped::random(&mut Rng::with_seed(seed), seed as u32 % 6));
        let [pruned, whole] = [0, 1].map(|i| renderers[i].render(&scene, SIZE).unwrap());
        assert!(pruned == whole, "seed {seed}");
        entries = [0, 1].map(|i| entries[i] + renderers[i].gpu_stats().unwrap().visible_entries);
    }
    assert!(entries[0] * 2 < entries[1], "{entries:?}");
}

#[test]
fn a_memory_limit_ends_the_subdivision_and_changes_no_pixel() {
    let scene = clipped::scene(&clipped::random(&mut Rng::with_seed(5), 5));
    let draw = |memory_budget: u64| {
        let mut renderer = renderer(Settings::default(), Options { memory_budget, ..four_samples() });
        let stats = renderer.draw(&scene, SIZE, true)?.stats;
        assert!(stats.buffer_bytes + stats.image_bytes <= memory_budget);
        Ok((renderer.gpu_stats().unwrap().tiles, renderer.render(&scene, SIZE)?))
    };
    let (Err(Error::OverBudget { needed, .. }), Ok((all_leaves, expected))) = (draw(1), draw(u64::MAX)) else {
        panic!()
    };
    let leaves = [needed, needed + needed / 2, 2 * needed].map(|budget| {
        let (leaves, picture) = draw(budget).unwrap();
        assert!(picture == expected, "with {budget} bytes");
        leaves
    });
    assert!(
        leaves[0] == 1 && leaves[1] > 1 && leaves[1] < all_leaves && leaves.is_sorted(),
        "{leaves:?} of {all_leaves}"
    );
}

#[test]
fn a_warp_agrees_with_the_same_warp_applied_to_exact_point_tests() {
    let (centre, mut renderer) = ([50.0, 37.0], renderer(Settings::default(), four_samples()));
    let about_centre = |matrix: Transform| {
        Warp::Projective(Transform::translate(50.0, 37.0) * matrix * Transform::translate(-50.0, -37.0))
    };
    let warps = [
        about_centre(Transform::tilt(0.6, -0.5, 90.0)),
        // The horizon is in view.
        about_centre(Transform::tilt(1.3, 0.0, 30.0)),
        about_centre(Transform::rotate(2.0) * Transform::scale(0.3, 0.2)),
        about_centre(Transform::scale(9.0, 9.0)),
        Warp::Lens { center: centre, radius: 45.0, magnification: 3.0 },
        Warp::Lens { center: centre, radius: 70.0, magnification: 0.3 },
        Warp::Twist { center: centre, radius: 60.0, angle: 2.5 },
        Warp::Visor { center: centre, radius: 48.0, curvature: 0.5 },
    ];
    for (seed, warp) in (20..).zip(warps) {
        let parts = clipped::random(&mut Rng::with_seed(seed), 4);
        renderer.set_warp(warp);
        let picture = renderer.render(&clipped::scene(&parts), SIZE).unwrap();
        assert!(picture.pixels.iter().any(|pixel| pixel[3] > 0), "{warp:?}");
        let place = |pixel: [f64; 2]| Some(warp.scene_point(pixel.map(|c| c as f32))?.map(f64::from));
        clipped::assert_sampled(&parts, &picture.pixels, &offsets(Samples::X4), 5e-3, place);
    }
}

#[test]
fn the_warps_do_what_their_fields_say() {
    let near = |warp: Warp, pixel: [f32; 2], expected: [f32; 2]| {
        let found = warp.scene_point(pixel).unwrap();
        assert!((0..2).all(|i| (found[i] - expected[i]).abs() < 0.01), "{warp:?} shows {found:?} at {pixel:?}");
    };
    let (centre, radius) = ([10.0, 20.0], 100.0);
    near(Warp::Lens { center: centre, radius, magnification: 4.0 }, [11.0, 20.0], [10.25, 20.0]);
    near(Warp::Lens { center: centre, radius, magnification: 4.0 }, [110.0, 20.0], [110.0, 20.0]);
    // What was to the right of the centre is shown below it.
    near(Warp::Twist { center: centre, radius, angle: std::f32::consts::FRAC_PI_2 }, [10.0, 21.0], [11.0, 20.0]);
    near(Warp::Visor { center: centre, radius, curvature: 0.1 }, [110.0, 20.0], [120.0, 20.0]);
}

#[test]
fn a_wide_filter_agrees_with_its_integral_over_the_scene() {
    let cubic = |b: f64, c: f64, x: f64| match x.abs() {
        x @ ..1.0 => {
            ((12.0 - 9.0 * b - 6.0 * c) * x.powi(3) + (12.0 * b + 6.0 * c - 18.0) * x * x + 6.0 - 2.0 * b) / 6.0
        }
        x @ ..2.0 => {
            ((-b - 6.0 * c) * x.powi(3) + (6.0 * b + 30.0 * c) * x * x - (12.0 * b + 48.0 * c) * x + 8.0 * b + 24.0 * c)
                / 6.0
        }
        _ => 0.0,
    };
    let weight = |filter: PixelFilter, x: f64| match filter {
        PixelFilter::Tent => (1.0 - x.abs()).max(0.0),
        PixelFilter::Mitchell => cubic(1.0 / 3.0, 1.0 / 3.0, x),
        _ => (-8..=8_i32)
            .map(|k| 3_f64.sqrt() * (3_f64.sqrt() - 2.0).powi(k.abs()) * cubic(1.0, 0.0, x - f64::from(k)))
            .sum(),
    };
    // The scene at 8 x 8 points in each pixel, and the weights of those within 6 pixels of a centre.
    let parts = clipped::random(&mut Rng::with_seed(3), 3);
    let row = |y: u32| {
        Vec::from_iter((0..8 * SIZE[0]).map(|x| clipped::color_at(&parts, [x, y].map(|c| (f64::from(c) + 0.5) / 8.0))))
    };
    let colors = Vec::from_iter((0..8 * SIZE[1]).map(row));
    for (filter, warp) in [
        (PixelFilter::Tent, Warp::None),
        (PixelFilter::Mitchell, Warp::None),
        (PixelFilter::BSpline, Warp::None),
        (PixelFilter::Mitchell, Warp::Projective(Transform::IDENTITY)),
    ] {
        let weights = Vec::from_iter((0..96).map(|i| weight(filter, (f64::from(i) - 47.5) / 8.0) / 8.0));
        let mut renderer = renderer(
            Settings { filter, ..Settings::default() },
            Options { samples: Samples::X32, ..Options::default() },
        );
        renderer.set_warp(warp);
        let (picture, mut errors) = (renderer.render(&clipped::scene(&parts), SIZE).unwrap(), Vec::new());
        for (x, y) in (6..SIZE[0] - 6).flat_map(|x| (6..SIZE[1] - 6).map(move |y| (x, y))) {
            let across = |row: &[[f64; 4]]| {
                row[8 * x as usize - 44..].iter().zip(&weights).map(|(color, weight)| color[1] * weight).sum::<f64>()
            };
            let green: f64 =
                colors[8 * y as usize - 44..].iter().zip(&weights).map(|(row, weight)| across(row) * weight).sum();
            errors.push((green.clamp(0.0, 1.0) * 255.0 - f64::from(picture.pixel(x, y)[1])).abs());
        }
        let (mean, most) =
            (errors.iter().sum::<f64>() / errors.len() as f64, errors.iter().copied().fold(0.0, f64::max));
        assert!(mean < 0.6 && most < 16.0, "{filter:?}, {warp:?}: off by {mean} on average and {most} at most");
    }
}

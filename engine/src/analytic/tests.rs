//! Baked pictures against dense numerical integration, which shares nothing with the method but the shapes' outlines.

use super::{PixelFilter, Settings, bake};
use crate::testing::clipped;
use crate::testing::outlines::{self, uniform};
use crate::testing::winding::Polygon;
use crate::{Color, Error, FillRule, Gradient, Outline, Paint, Scene, Shape, Spread, Transform};
use fastrand::Rng;
use std::f64::consts::PI;

const FILTERS: [PixelFilter; 8] = {
    use PixelFilter::*;
    [Box, Tent, QuadraticBSpline, Mitchell, Lanczos2, Lanczos3, Radial2, Radial3]
};

fn baked(scene: &Scene, size: [u32; 2], filter: PixelFilter) -> Vec<[f32; 4]> {
    bake(scene, size, &Settings { filter, ..Settings::default() }, |_| {}).unwrap().pixels
}

/// The filter as textbooks give it, up to a factor, and its radius.
fn true_filter(filter: PixelFilter) -> (Box<dyn Fn(f64, f64) -> f64>, f64) {
    let separable = |along: fn(f64) -> f64| Box::new(move |x: f64, y: f64| along(x.abs()) * along(y.abs()));
    fn lanczos(x: f64, a: f64) -> f64 {
        if x < 1e-9 { 1.0 } else { a * (PI * x).sin() * (PI * x / a).sin() / (PI * x).powi(2) }
    }
    // Bessel's integral, tabulated over the square of the radius.
    let j1 =
        |x: f64| (0..40).map(|k| (f64::from(k) + 0.5) * PI / 40.0).map(|t| (t - x * t.sin()).cos()).sum::<f64>() / 40.0;
    let radial = |radius: f64| {
        let table = Vec::from_iter((0..20_000).map(|k| PI * (f64::from(k) / 1000.0 + 1e-12).sqrt()).map(|x| j1(x) / x));
        Box::new(move |x: f64, y: f64| {
            let (square, k) = (x * x + y * y, ((x * x + y * y) * 1000.0) as usize);
            (table[k] + (table[k + 1] - table[k]) * (square * 1000.0).fract())
                * (1.0 - square / (radius * radius)).max(0.0).powi(2)
        })
    };
    match filter {
        PixelFilter::Box => (separable(|_| 1.0), 0.5),
        PixelFilter::Tent => (separable(|x| 1.0 - x), 1.0),
        PixelFilter::QuadraticBSpline => (separable(|x| (1.5 - x).powi(2) - 3.0 * (0.5 - x).max(0.0).powi(2)), 1.5),
        PixelFilter::Mitchell => (
            separable(|x| {
                if x < 1.0 {
                    7.0 * x.powi(3) - 12.0 * x * x + 16.0 / 3.0
                } else {
                    (2.0 - x).powi(2) * (8.0 - 7.0 * x) / 3.0
                }
            }),
            2.0,
        ),
        PixelFilter::Lanczos2 => (separable(|x| lanczos(x, 2.0)), 2.0),
        PixelFilter::Lanczos3 => (separable(|x| lanczos(x, 3.0)), 3.0),
        PixelFilter::Radial2 => (radial(2.0), 2.0),
        PixelFilter::Radial3 => (radial(3.0), 3.0),
    }
}

const SIDE: usize = 6;
/// The scanlines in a pixel. Along each, the scene is cut at every edge.
const LINES: usize = 1024;

struct Layer {
    polygon: Polygon,
    rule: FillRule,
    /// Premultiplied.
    color: Box<dyn Fn(f64, f64) -> [f64; 4]>,
}

/// Overlapping shapes that run off a picture of `SIDE` pixels. Their paints are solid, or fade and repeat.
fn random_scene(seed: u64, gradients: bool) -> (Scene, Vec<Layer>) {
    let (mut rng, mut scene, mut layers) = (Rng::with_seed(seed), Scene::new(), Vec::new());
    for kind in [6, 2, 0, 5, 4] {
        let (outline, rule) =
            (outlines::random(&mut rng, kind), [FillRule::NonZero, FillRule::EvenOdd][rng.usize(0..2)]);
        let matrix = Transform::translate(3.0, 3.0)
            * Transform::rotate(uniform(&mut rng, 0.2, 0.6))
            * Transform::scale(0.17, 0.2)
            * Transform::translate(-32.0, -32.0);
        let [first, second] = [(); 2].map(|()| Color::hex(rng.u32(..)).with_alpha([1.0, 0.6, 0.2][rng.usize(0..3)]));
        let (stops, inverse) =
            ([(0.0, first), (0.4, if gradients { second } else { first }), (1.0, first)], matrix.inverse().unwrap());
        let spread = [Spread::Pad, Spread::Repeat, Spread::Reflect][rng.usize(0..3)];
        let paint = if gradients {
            Gradient::linear([20.0, 10.0], [44.0, 42.0], &stops).spread(spread).into()
        } else {
            Paint::from(first)
        };
        scene.draw(&Shape::fill(&outline, rule).unwrap(), matrix, paint);
        let color = move |x: f64, y: f64| {
            let [x, y] = inverse.project([x, y]).unwrap();
            let t = ((x - 20.0) * 24.0 + (y - 10.0) * 32.0) / 1600.0;
            let t = [t.clamp(0.0, 1.0), t.rem_euclid(1.0), 1.0 - (t.rem_euclid(2.0) - 1.0).abs()][spread as usize];
            let [ends, middle] = [stops[0].1, stops[1].1].map(|color| color.components().map(f64::from));
            let [r, g, b, a] = [0, 1, 2, 3].map(|i| ends[i] + (middle[i] - ends[i]) * (t / 0.4).min((1.0 - t) / 0.6));
            [r * a, g * a, b * a, a]
        };
        layers.push(Layer { polygon: Polygon::of(&outline.transformed(&matrix), true), rule, color: Box::new(color) });
    }
    (scene, layers)
}

/// Quadrature points with their weighted colours, over the picture and three pixels around it.
fn quadrature(layers: &[Layer]) -> Vec<(f64, f64, f64, [f64; 4])> {
    let (mut points, rows) = (Vec::new(), (SIDE + 6) * LINES);
    let mut crossings = vec![Vec::from_iter((0..=8 * (SIDE + 6)).map(|step| (step as f64 / 8.0 - 3.0, 0, 0))); rows];
    let line = |y: f64| (((y + 3.0) * LINES as f64 - 0.5).ceil().max(0.0) as usize).min(rows);
    let height = |row: usize| (row as f64 + 0.5) / LINES as f64 - 3.0;
    for (index, edge) in
        layers.iter().enumerate().flat_map(|(index, layer)| layer.polygon.0.iter().map(move |edge| (index, edge)))
    {
        let (from, to) = (edge.p0, edge.p1);
        for (row, crossings) in
            crossings.iter_mut().enumerate().take(line(from.y.max(to.y))).skip(line(from.y.min(to.y)))
        {
            let x = from.x + (height(row) - from.y) / (to.y - from.y) * (to.x - from.x);
            crossings.push((x.clamp(-3.0, SIDE as f64 + 3.0), index, if to.y > from.y { 1 } else { -1 }));
        }
    }
    for (row, mut crossings) in crossings.into_iter().enumerate() {
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut windings = vec![0; layers.len()];
        for pair in crossings.windows(2) {
            windings[pair[0].1] += pair[0].2;
            // Two-point Gauss-Legendre.
            for x in [-0.5, 0.5]
                .map(|side| (pair[0].0 + pair[1].0 + side * (pair[1].0 - pair[0].0) * 2.0 / 3_f64.sqrt()) / 2.0)
            {
                let over = layers
                    .iter()
                    .zip(&windings)
                    .filter(|(layer, winding)| layer.rule.fills(**winding))
                    .map(|(layer, _)| (layer.color)(x, height(row)));
                let color =
                    over.fold([0.0; 4], |below, paint| [0, 1, 2, 3].map(|i| paint[i] + below[i] * (1.0 - paint[3])));
                points.push((x, height(row), pair[1].0 - pair[0].0, color));
            }
        }
    }
    points
}

#[test]
fn every_filter_agrees_with_dense_numerical_integration() {
    for (seed, gradients) in [(1, false), (2, true), (3, true)] {
        let (scene, layers) = random_scene(seed, gradients);
        let points = quadrature(&layers);
        for filter in FILTERS {
            let ((weight, radius), found, mut worst) =
                (true_filter(filter), baked(&scene, [SIDE as u32; 2], filter), 0_f64);
            for (index, found) in found.iter().enumerate().filter(|(index, _)| index % 5 == 0) {
                let (centre, mut sum, mut total) =
                    ([index % SIDE, index / SIDE].map(|c| c as f64 + 0.5), [0.0; 4], 0.0);
                let [first, end] =
                    [-radius, radius].map(|reach| points.partition_point(|point| point.1 < centre[1] + reach));
                for &(x, y, length, color) in
                    points[first..end].iter().filter(|point| (point.0 - centre[0]).abs() < radius)
                {
                    let weight = weight(x - centre[0], y - centre[1]) * length;
                    (sum, total) = ([0, 1, 2, 3].map(|i| sum[i] + color[i] * weight), total + weight);
                }
                worst = (0..4).map(|i| (sum[i] / total - f64::from(found[i])).abs()).fold(worst, f64::max);
            }
            println!("{filter:?}, scene {seed}: {worst:.1e}");
            assert!(worst < 1e-4, "{filter:?} is off by {worst} in scene {seed}");
        }
    }
}

#[test]
fn a_discs_coverage_sums_to_its_area() {
    for (centre, radius) in [([3.5, 3.25], 0.25), ([8.25, 7.5], 1.5), ([40.3, 41.7], 33.3), ([150.0, 150.0], 146.0)] {
        let mut scene = Scene::new();
        scene.draw(
            &Shape::fill(Outline::circle(centre, radius), FillRule::NonZero).unwrap(),
            Transform::IDENTITY,
            Color::WHITE,
        );
        // These are the filters whose copies at all the pixels sum to 1.
        for filter in &FILTERS[..4] {
            let area: f64 =
                baked(&scene, [2 * centre[0] as u32 + 2; 2], *filter).iter().map(|pixel| f64::from(pixel[3])).sum();
            let error = area / (PI * f64::from(radius).powi(2)) - 1.0;
            println!("{filter:?}, radius {radius}: {error:.1e}");
            assert!(error.abs() < 1e-6, "{filter:?}, radius {radius}: {error}");
        }
    }
}

#[test]
fn abutting_shapes_leave_no_seam_and_a_covered_shape_no_fringe() {
    let (mut left, mut right, mut scene) = (Outline::new(), Outline::new(), Scene::new());
    left.move_to([-9.0, -9.0])
        .line_to([9.3, -9.0])
        .cubic_to([60.0, 20.0], [-20.0, 60.0], [22.0, 109.0])
        .line_to([-9.0, 109.0]);
    right
        .move_to([99.0, 109.0])
        .line_to([22.0, 109.0])
        .cubic_to([-20.0, 60.0], [60.0, 20.0], [9.3, -9.0])
        .line_to([99.0, -9.0]);
    for (outline, color) in [(&left, Color::hex(0xff0000)), (&left, Color::BLACK), (&right, Color::BLACK)] {
        scene.draw(&Shape::fill(outline, FillRule::NonZero).unwrap(), Transform::IDENTITY, color);
    }
    for filter in FILTERS {
        assert!(
            baked(&scene, [40, 100], filter).iter().all(|pixel| pixel[0].abs() < 1e-5 && (pixel[3] - 1.0).abs() < 1e-5),
            "{filter:?}"
        );
    }
}

#[test]
fn random_nested_clips_agree_with_a_recursive_evaluation() {
    for seed in 0..12 {
        let parts = clipped::random(&mut Rng::with_seed(seed), 4);
        let found = baked(&clipped::scene(&parts), clipped::SIZE, PixelFilter::Box);
        // A lattice with a sample in each of 233 rows and columns.
        for (index, found) in (0..).zip(found).step_by(23) {
            let [x, y] = [index % clipped::SIZE[0], index / clipped::SIZE[0]].map(f64::from);
            let colors = (0..233).map(|k| {
                clipped::color_at(
                    &parts,
                    [x + (f64::from(k * 89 % 233) + 0.5) / 233.0, y + (f64::from(k) + 0.5) / 233.0],
                )
            });
            let mean = colors.fold([0.0; 4], |sum, color| [0, 1, 2, 3].map(|i| sum[i] + color[i] / 233.0));
            assert!(
                (0..4).all(|i| (mean[i] - f64::from(found[i])).abs() < 0.04),
                "seed {seed}, ({x}, {y}): {found:?}, not {mean:?}"
            );
        }
    }
}

#[test]
fn what_it_cannot_draw_is_an_error_that_names_it() {
    let (shape, stops) = (
        Shape::fill(Outline::circle([8.0, 8.0], 6.0), FillRule::NonZero).unwrap(),
        [(0.0, Color::BLACK), (1.0, Color::TRANSPARENT)],
    );
    let fading = Gradient::linear([0.0, 0.0], [16.0, 0.0], &stops);
    let refusal = |count: usize, transform: Transform, paint: &Gradient, linear_light: bool| {
        let mut scene = Scene::new();
        (0..count).for_each(|_| _ = scene.draw(&shape, transform, paint));
        bake(&scene, [16, 16], &Settings { linear_light, ..Settings::default() }, |_| {})
            .err()
            .map_or(String::new(), |error| error.to_string())
    };
    let still = Transform::IDENTITY;
    assert_eq!(
        refusal(1, Transform::tilt(0.1, 0.0, 50.0), &fading, false),
        "draw 0: the analytic method cannot draw perspective"
    );
    assert!(refusal(1, still, &Gradient::radial([0.0, 0.0], 9.0, &stops), false).ends_with("a radial gradient"));
    assert!(refusal(1, still, &fading, true).ends_with("a gradient in linear light"));
    assert!(
        refusal(5, still, &fading, false).is_empty()
            && refusal(6, still, &fading, false).contains("five fading gradients")
    );
    assert!(
        refusal(1, still, &Gradient::linear([0.0, 0.0], [1e-4, 0.0], &stops).spread(Spread::Repeat), false)
            .ends_with("for bands")
    );
    assert!(
        refusal(2100, still, &Gradient::linear([0.0, 0.0], [16.0, 0.0], &[(0.5, Color::BLACK)]), false)
            .ends_with("over one point")
    );
    assert!(matches!(bake(&Scene::new(), [20_000, 1], &Settings::default(), |_| {}), Err(Error::Limit { .. })));
}

#[test]
fn very_many_tall_edges_are_refused_before_they_are_listed() {
    let (mut scene, post) =
        (Scene::new(), Shape::fill(Outline::rect([1.0, 0.0], [1.0, 16_000.0]), FillRule::NonZero).unwrap());
    (0..160_000).for_each(|_| _ = scene.draw(&post, Transform::IDENTITY, Color::WHITE));
    let result = bake(&scene, [4, 16_000], &Settings::default(), |_| {});
    assert!(matches!(result, Err(Error::Limit { name: "edges in bands", .. })), "{result:?}");
}

//! Large frames are whole, and what is over a limit or the budget is refused by name.

use crate::support::*;
use cpatch::{Blend, Color, Error, FillRule, Outline, Scene, Shape, Stroke, Transform};

/// Thousands of streets and blocks.
fn city() -> Scene {
    let (mut rng, block, mut line) = (fastrand::Rng::with_seed(1), rect(0.0, 0.0, 9.0, 6.0), Outline::new());
    line.move_to([0.0, 0.0]).cubic_to([40.0, 9.0], [60.0, 70.0], [120.0, 80.0]);
    let street = Shape::stroke(line, &Stroke::new(1.5)).unwrap();
    scene(|scene| {
        for index in 0..12_000 {
            let place = Transform::translate(rng.f32() * 600.0 - 50.0, rng.f32() * 600.0 - 50.0);
            scene.draw(if index % 4 == 0 { &street } else { &block }, place, Color::hex(rng.u32(..)).with_alpha(0.7));
        }
    })
}

#[test]
fn a_jump_from_nothing_to_a_city_is_whole_and_memory_shrinks_again() {
    let (mut renderer, city, dot) = (renderer(), city(), one(&disc(4.0, 4.0, 3.0), RED));
    let small = renderer.draw(&dot, [512, 512], true).unwrap().stats.buffer_bytes;
    assert_eq!(ink(&renderer.render(&Scene::new(), [512, 512]).unwrap()), 0.0);
    let faded = scene(|scene| scene.layer(0.5, Blend::Normal, |scene| scene.append(&city, AT_ORIGIN)));
    let first = renderer.render(&faded, [512, 512]).unwrap();
    let spike = renderer.draw(&faded, [512, 512], true).unwrap().stats.buffer_bytes;
    assert_alike(&first, &renderer.render(&faded, [512, 512]).unwrap(), 0);
    assert!(ink(&first) > 512.0 * 512.0 * 0.3);
    let later = (0..260).map(|_| renderer.draw(&dot, [512, 512], false).unwrap().stats.buffer_bytes).last().unwrap();
    assert!(spike > 20 * small && later < 2 * small, "{small}, {spike}, {later}");
}

#[test]
fn over_the_budget_a_frame_says_what_it_needs_and_that_is_enough() {
    let (city, size) = (city(), [512, 512]);
    let mut poor = renderer_with(|options| options.memory_budget = 1_500_000);
    let Err(Error::OverBudget { needed, .. }) = poor.render(&city, size) else { panic!("the frame fits") };
    assert_eq!(poor.render(&one(&rect(0.0, 0.0, 9.0, 9.0), RED), size).unwrap().pixel(4, 4), [255, 0, 0, 255]);

    let (mut tight, mut free) = (renderer_with(|options| options.memory_budget = needed), renderer());
    let [stats, unlimited] = [&mut tight, &mut free].map(|renderer| renderer.draw(&city, size, true).unwrap().stats);
    assert!(stats.buffer_bytes + stats.image_bytes <= needed && stats.passes > unlimited.passes, "{needed}: {stats:?}");
    assert_alike(&tight.render(&city, size).unwrap(), &free.render(&city, size).unwrap(), 0);
}

#[test]
fn eighty_thousand_translucent_layers_on_one_tile_all_count() {
    let (shape, alpha) = (disc(4.0, 4.0, 3.5), 1.0 / 65535.0);
    let picture = render([8, 8], |scene| {
        (0..80_000).for_each(|index| _ = scene.draw(&shape, AT_ORIGIN, [RED, BLUE][index / 40_000].with_alpha(alpha)))
    });
    let half = 1.0 - (1.0 - f64::from(alpha)).powi(40_000);
    assert_near(
        picture.pixel(4, 4),
        [half * (1.0 - half), 0.0, half, half * (2.0 - half)].map(|value| (value * 255.0).round() as u8),
        1,
    );
}

#[test]
fn the_largest_target_is_drawn_to_its_far_corner_and_a_larger_one_is_refused() {
    let mut renderer = renderer();
    let Err(Error::Limit { name: "target size", limit, .. }) = renderer.render(&Scene::new(), [1 << 20, 1]) else {
        panic!("not refused")
    };
    let (side, far) = (limit as u32, limit as f32);
    let scene = scene(|scene| {
        [disc(far - 20.0, 20.0, 10.0), disc(20.0, far - 20.0, 10.0), rect(0.0, 0.0, far, 1.0), rect(0.0, 1.0, 1.0, far)]
            .iter()
            .for_each(|shape| _ = scene.draw(shape, AT_ORIGIN, RED))
    });
    for size in [[side, 300], [300, side]] {
        assert!((ink(&renderer.render(&scene, size).unwrap()) - f64::from(side + 299) - 314.16).abs() < 1.0);
    }
    assert!(renderer.draw(&scene, [side; 2], true).unwrap().stats.passes >= 64);
}

#[test]
fn geometry_beyond_one_storage_binding_is_drawn() {
    // A comb of 100,000 teeth, half of whose area is filled.
    let mut comb = Outline::new();
    (0..100_000).for_each(|tooth| {
        _ = comb.append(&Outline::rect([(tooth % 250) as f32 / 16.0, (tooth / 250) as f32 / 16.0], [1.0 / 32.0, 0.06]))
    });
    let (mut renderer, shapes): (_, Vec<_>) = (renderer(), (0..30).map(|_| fill(&comb)).collect());
    let scene = scene(|scene| {
        (0..).zip(&shapes).for_each(|(x, shape)| {
            _ = scene.draw(shape, Transform::translate(x as f32 * 256.0, 0.0) * Transform::scale(16.0, 16.0), RED)
        })
    });
    assert!(renderer.draw(&scene, [30 * 256, 8], true).unwrap().stats.uploaded_geometry_bytes > 128 << 20);
    let picture = renderer.render(&scene, [30 * 256, 8]).unwrap();
    (0..30).for_each(|index| assert_near(picture.pixel(index * 256 + 100, 4), [124, 0, 0, 124], 13));
}

#[test]
fn paths_over_a_limit_are_refused_by_its_name() {
    let mut long = Outline::new();
    (0..9_000_000).for_each(|_| _ = long.line_to([1.0, 1.0]));
    let (mut rng, mut tangle) = (fastrand::Rng::with_seed(1), Outline::new());
    (0..30_000).for_each(|_| _ = tangle.line_to([rng.f32(), rng.f32()]));
    for (outline, limits) in [
        (long, ["segments"; 2]),
        (Outline::circle([0.0, 0.0], 1e16), ["coordinates"; 2]),
        (tangle, ["work on crossings", "patches"]),
    ] {
        let result = Shape::fill(outline, FillRule::EvenOdd);
        assert!(matches!(&result, Err(Error::Limit { name, .. }) if limits.contains(name)), "{result:?}");
    }
}

#[test]
fn groups_that_multiply_without_bound_are_refused() {
    let mut doubling = scene(|scene| scene.clip(&disc(0.0, 0.0, 9.0), AT_ORIGIN, |_| ()));
    for _ in 0..60 {
        doubling = scene(|scene| {
            scene.layer(1.0, Blend::Normal, |scene| (0..2).for_each(|_| scene.append(&doubling, AT_ORIGIN)))
        });
    }
    assert!(matches!(renderer().render(&doubling, [8, 8]), Err(Error::Limit { name: "draws within groups", .. })));
}

#[test]
fn an_edge_is_within_the_stated_precision_at_deep_zoom() {
    // docs/limits.md gives the error as 4e-7 of the coordinates, so here 0.4 pixels.
    let (mut renderer, shape, zoom) = (renderer(), disc(0.0, 0.0, 1.0), 1e6);
    for angle in [0.1_f64, 0.9, 2.0, 4.0] {
        let view = Transform::from_rows([
            [zoom, 0.0, 32.0 - zoom * angle.cos()],
            [0.0, zoom, 32.0 - zoom * angle.sin()],
            [0.0, 0.0, 1.0],
        ]);
        let picture = renderer.render(&scene(|scene| _ = scene.draw(&shape, view, RED)), [64, 64]).unwrap();
        assert!((ink(&picture) - 2048.0).abs() < 0.4 * 64.0, "{angle}: {}", ink(&picture));
    }
}

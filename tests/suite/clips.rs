//! Clips, against hit tests and against themselves.

use crate::support::*;
use cpatch::{Blend, Color, DeviceClass, Error, Filter, Mask, Outline, Samples, Scene, Transform};
use fastrand::Rng;

fn blob() -> cpatch::Shape {
    let mut outline = Outline::new();
    outline
        .move_to([-40.0, -30.0])
        .cubic_to([90.0, -60.0], [-20.0, 10.0], [45.0, 40.0])
        .quad_to([-10.0, 70.0], [-30.0, 9.0]);
    fill(outline)
}

#[test]
fn clipping_a_shape_by_its_own_outline_changes_nothing() {
    let rigs =
        [(Samples::X16, DeviceClass::Cpu), (Samples::X32, DeviceClass::Cpu), (Samples::X16, DeviceClass::Discrete)];
    for (samples, class) in rigs {
        let (mut renderer, shape) =
            (renderer_with(|options| (options.samples, options.device_class) = (samples, Some(class))), blob());
        for turn in [Transform::scale(1.3, 1.1), Transform::rotate(0.8), Transform::tilt(0.5, 0.2, 150.0)] {
            let (view, paint) = (Transform::translate(70.3, 60.6) * turn, BLUE.with_alpha(0.8));
            let plain = renderer.render(&scene(|scene| _ = scene.draw(&shape, view, paint)), [140, 130]).unwrap();
            let clipped = scene(|scene| {
                _ = scene.clip(&shape, view, |scene| scene.clip(&shape, view, |scene| scene.draw(&shape, view, paint)))
            });
            assert_alike(&renderer.render(&clipped, [140, 130]).unwrap(), &plain, 0);
            // A clip reaches into a layer, so it stays exact there.
            let layered = scene(|scene| {
                scene.clip(&shape, view, |scene| {
                    scene.layer(0.8, Blend::Normal, |scene| (0..2).for_each(|_| _ = scene.draw(&shape, view, BLUE)))
                })
            });
            assert_alike(&renderer.render(&layered, [140, 130]).unwrap(), &plain, 1);
        }
    }
}

/// Adds draws, each in a red that tells its number, among clips that have unions and clips of their own.
fn add_random(scene: &mut Scene, rng: &mut Rng, shapes: &[cpatch::Shape], depth: u32) {
    for _ in 0..rng.usize(2..5) {
        let (size, turn) = (0.2 + rng.f32() * 1.6, if rng.bool() { rng.f32() * 7.0 } else { 0.0 });
        let place = Transform::translate(rng.f32() * 200.0, rng.f32() * 150.0)
            * Transform::rotate(turn)
            * Transform::scale(size, size);
        if depth == 0 || rng.u8(0..3) == 0 {
            let next = scene.next_id().index();
            scene.draw(&shapes[rng.usize(0..shapes.len())], place, Color::rgb8(next as u8 + 1, 0, 0));
        } else {
            let union = crate::support::scene(|union| add_random(union, rng, shapes, depth / 3));
            scene.clip_union(&union, |scene| add_random(scene, rng, shapes, depth - 1));
        }
    }
}

#[test]
fn random_nested_clips_show_what_the_hit_test_finds() {
    let (mut renderer, shapes) = (
        renderer_with(|options| options.samples = Samples::X1),
        [blob(), disc(0.0, 0.0, 70.0), rect(-50.0, -40.0, 100.0, 80.0)],
    );
    let mut covered = 0.0;
    for seed in 0..12 {
        let scene = scene(|scene| add_random(scene, &mut Rng::with_seed(seed), &shapes, 3));
        let picture = renderer.render(&scene, [200, 150]).unwrap();
        let is_wrong = |&(x, y): &(u32, u32)| {
            scene.hit_test([x as f32 + 0.5, y as f32 + 0.5]).map_or(0, |id| id.index() as u8 + 1)
                != picture.pixel(x, y)[0]
        };
        assert_eq!(pixels(picture.size).find(is_wrong), None, "seed {seed}");
        covered += ink(&picture);
    }
    assert!(covered > 50_000.0);
}

fn nested(scene: &mut Scene, depth: u32, shape: &cpatch::Shape) {
    let place = Transform::translate(500.0, 500.0) * Transform::rotate(depth as f32 * std::f32::consts::TAU / 100.0);
    match depth {
        0 => _ = scene.draw(&rect(0.0, 0.0, 1000.0, 1000.0), AT_ORIGIN, GREEN),
        _ => scene.clip(shape, place, |scene| nested(scene, depth - 1, shape)),
    }
}

#[test]
fn a_hundred_nested_half_planes_leave_a_polygon_and_far_more_are_refused() {
    let (mut renderer, half_plane) = (renderer(), rect(-400.0, -2000.0, 3000.0, 4000.0));
    let picture = renderer.render(&scene(|scene| nested(scene, 100, &half_plane)), [1000, 1000]).unwrap();
    let area = 100.0 * 400.0 * 400.0 * (std::f64::consts::PI / 100.0).tan();
    assert!((ink(&picture) - area).abs() < 10.0, "{} is not {area}", ink(&picture));
    let refused = renderer.render(&scene(|scene| nested(scene, 600, &half_plane)), [8, 8]);
    assert!(matches!(refused, Err(Error::Limit { name: "nesting", .. })));
}

#[test]
fn only_the_tiles_on_a_clips_edge_get_masks_and_a_draw_well_within_it_is_not_clipped() {
    let (mut renderer, page) = (renderer(), rect(-9.0, -9.0, 999.0, 999.0));
    let mut work = |clip: cpatch::Shape, content: &cpatch::Shape| {
        let clipped = scene(|scene| _ = scene.clip(&clip, AT_ORIGIN, |scene| scene.draw(content, AT_ORIGIN, RED)));
        renderer.draw(&clipped, [512, 512], true).unwrap();
        renderer.gpu_stats().map(|stats| (stats.entries, stats.tiles)).unwrap()
    };
    // The circle's box has 2,601 tiles, each with an entry for the page. It crosses under 200 of them.
    let (entries, tiles) = work(disc(256.0, 256.0, 200.0), &page);
    assert!((160..320).contains(&(entries - 2601)) && (160..200).contains(&(tiles - 2601)), "{entries}, {tiles}");
    let panel = fill(Outline::rounded_rect([3.0, 3.0], [500.0, 500.0], 9.0));
    assert_eq!(work(panel, &rect(64.0, 64.0, 128.0, 128.0)), (0, 256));
}

/// Each way to nest a group within a clip, with content that hides all that is below it.
#[test]
fn a_group_within_a_clip_leaves_no_halo_of_what_it_hides() {
    type Nest<'a> = &'a dyn Fn(&mut Scene, &dyn Fn(&mut Scene));
    let (mut renderer, page, shape) = (renderer(), rect(-9.0, -9.0, 99.0, 99.0), disc(30.3, 30.6, 22.0));
    let white = one(&page, Color::WHITE);
    // Two draws that hide each other make a layer of any opacity need its surface.
    let nests: [(&str, Nest<'_>); 7] = [
        ("layer", &|scene, inner| scene.layer(0.9999, Blend::Normal, |scene| (0..2).for_each(|_| inner(scene)))),
        ("mask", &|scene, inner| scene.mask(&white, Mask::Alpha, inner)),
        ("luminance", &|scene, inner| scene.mask(&white, Mask::Luminance, inner)),
        ("darken", &|scene, inner| scene.layer(1.0, Blend::Darken, inner)),
        ("erasing", &|scene, inner| scene.layer(1.0, Blend::SourceIn, inner)),
        ("clip", &|scene, inner| scene.clip(&disc(30.0, 30.0, 40.0), AT_ORIGIN, inner)),
        ("filter", &|scene, inner| scene.filter(&Filter::glow(2.0, RED), inner)),
    ];
    for ground in [Color::TRANSPARENT, GREEN] {
        let mut picture = |content: &dyn Fn(&mut Scene)| {
            let mut whole = one(&page, ground);
            whole.clip(&shape, AT_ORIGIN, |scene| {
                scene.draw(&page, AT_ORIGIN, Color::WHITE);
                content(scene);
            });
            renderer.render(&whole, [60, 60]).unwrap()
        };
        let blue = |scene: &mut Scene| _ = scene.draw(&page, AT_ORIGIN, BLUE);
        let expected = picture(&blue);
        for ((outer_name, outer), (inner_name, inner)) in nests.iter().flat_map(|a| nests.iter().map(move |b| (a, b))) {
            // A blend needs something to blend with in its own group.
            let found = picture(&|scene| {
                outer(scene, &|scene| {
                    scene.draw(&page, AT_ORIGIN, Color::WHITE);
                    inner(scene, &blue);
                })
            });
            let is_off =
                |&(x, y): &(u32, u32)| (0..4).any(|i| found.pixel(x, y)[i].abs_diff(expected.pixel(x, y)[i]) > 1);
            assert_eq!(pixels(found.size).find(is_off), None, "{inner_name} in {outer_name} over {ground:?}");
        }
    }
}

#[test]
fn a_clip_with_thousands_of_shapes_in_one_tile_is_their_union() {
    let sliver = rect(0.0, 0.0, 1.0 / 1024.0, 4.0);
    let union = scene(|union| {
        (0..6144).for_each(|index| _ = union.draw(&sliver, Transform::translate(index as f32 / 1024.0, 0.0), RED))
    });
    let picture = render([8, 8], |scene| {
        _ = scene.clip_union(&union, |scene| scene.draw(&rect(0.0, 0.0, 8.0, 8.0), AT_ORIGIN, RED))
    });
    assert_eq!(ink(&picture), 24.0);
}

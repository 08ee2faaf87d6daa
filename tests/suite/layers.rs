//! Group opacity, blend modes, Porter-Duff operators, masks and additive paint.

use crate::support::*;
use cpatch::{Blend, Color, Filter, Mask, Paint, Scene, Transform};

#[test]
fn a_layer_fades_as_one_and_many_layers_share_a_pass() {
    let (mut renderer, square) = (renderer(), rect(0.0, 0.0, 4.0, 4.0));
    let scene = scene(|scene| {
        for (x, y) in pixels([20, 10]) {
            let place = Transform::translate(x as f32 * 10.0, y as f32 * 10.0);
            scene.layer(0.6, Blend::Normal, |scene| {
                [(0.0, RED), (2.0, BLUE)]
                    .map(|(x, color)| scene.draw(&square, place * Transform::translate(x, 0.0), color))
            });
        }
    });
    assert_eq!(renderer.draw(&scene, [200, 100], true).unwrap().stats.passes, 1);
    let picture = renderer.render(&scene, [200, 100]).unwrap();
    for (x, y) in pixels([20, 10]) {
        assert_eq!(
            [1, 3, 7].map(|dx| picture.pixel(x * 10 + dx, y * 10 + 1)),
            [[153, 0, 0, 153], [0, 0, 153, 153], [0; 4]]
        );
    }
}

#[test]
fn each_blend_mode_gives_the_colour_of_the_css_formula() {
    // The source is (0.2, 0.6, 1), and the destination (0.8, 0.4, 0.2).
    let modes = [
        (Blend::Normal, [51, 153, 255]),
        (Blend::Multiply, [41, 61, 51]),
        (Blend::Screen, [214, 194, 255]),
        (Blend::Overlay, [173, 122, 102]),
        (Blend::Darken, [51, 102, 51]),
        (Blend::Lighten, [204, 153, 255]),
        (Blend::ColorDodge, [255, 255, 255]),
        (Blend::ColorBurn, [0, 0, 51]),
        (Blend::HardLight, [82, 133, 255]),
        (Blend::SoftLight, [180, 114, 114]),
        (Blend::Difference, [153, 51, 204]),
        (Blend::Exclusion, [173, 133, 204]),
        (Blend::Hue, [65, 142, 218]),
        (Blend::Saturation, [230, 94, 26]),
        (Blend::Color, [44, 146, 248]),
        (Blend::Luminosity, [211, 109, 58]),
    ];
    let pixel = rect(0.0, 0.0, 1.0, 1.0);
    let picture = render([16, 1], |scene| {
        scene.draw(&rect(0.0, 0.0, 16.0, 1.0), AT_ORIGIN, Color::hex(0xcc6633));
        (0..).zip(modes).for_each(|(x, (mode, _))| {
            _ = scene
                .layer(1.0, mode, |scene| scene.draw(&pixel, Transform::translate(x as f32, 0.0), Color::hex(0x3399ff)))
        });
    });
    picture.pixels.iter().zip(modes).for_each(|(&found, (_, [r, g, b]))| assert_near(found, [r, g, b, 255], 1));
}

#[test]
fn each_operator_keeps_its_parts_within_the_clip_and_leaves_the_rest() {
    // The letters are what shows where there is only the destination, both, and only the source.
    let operators = [
        (Blend::Clear, "..."),
        (Blend::Source, ".ss"),
        (Blend::Destination, "dd."),
        (Blend::DestinationOver, "dds"),
        (Blend::SourceIn, ".s."),
        (Blend::DestinationIn, ".d."),
        (Blend::SourceOut, "..s"),
        (Blend::DestinationOut, "d.."),
        (Blend::SourceAtop, "ds."),
        (Blend::DestinationAtop, ".ds"),
        (Blend::Xor, "d.s"),
        (Blend::Plus, "d+s"),
    ];
    let picture = render([40, 12], |scene| {
        scene.draw(&rect(0.0, 0.0, 20.0, 12.0), AT_ORIGIN, BLUE);
        for (row, (operator, _)) in (0..).zip(operators) {
            let source = |scene: &mut Scene| {
                scene.layer(1.0, operator, |scene| scene.draw(&rect(15.0, 0.0, 25.0, 12.0), AT_ORIGIN, RED))
            };
            scene.clip(&rect(3.0, row as f32, 37.0, 1.0), AT_ORIGIN, source);
        }
    });
    for (row, (operator, expected)) in (0..).zip(operators) {
        let letter = |x: u32| match picture.pixel(x, row) {
            [0, 0, 0, 0] => '.',
            [255, 0, 0, 255] => 's',
            [0, 0, 255, 255] => 'd',
            [255, 0, 255, 255] => '+',
            _ => '?',
        };
        assert_eq!(String::from_iter([1, 5, 17, 30].map(letter)), format!("d{expected}"), "{operator:?}");
    }
}

#[test]
fn a_layer_isolates_the_blends_within_it() {
    let square = rect(0.0, 0.0, 1.0, 1.0);
    let picture = render([1, 1], |scene| {
        scene.draw(&square, AT_ORIGIN, RED);
        scene.layer(1.0, Blend::Normal, |scene| {
            scene.layer(1.0, Blend::Multiply, |scene| scene.draw(&square, AT_ORIGIN, GREEN))
        });
    });
    assert_eq!(picture.pixels, [[0, 255, 0, 255]]);
}

#[test]
fn masks_pass_alpha_or_luminance() {
    let mask = one(&rect(0.0, 0.0, 1.0, 1.0), GREEN.with_alpha(0.8));
    for (kind, alpha) in [(Mask::Alpha, 204), (Mask::Luminance, 146)] {
        let picture = render([2, 1], |scene| {
            _ = scene.mask(&mask, kind, |scene| scene.draw(&rect(0.0, 0.0, 2.0, 1.0), AT_ORIGIN, RED))
        });
        assert_eq!(picture.pixels, [[alpha, 0, 0, alpha], [0; 4]]);
    }
}

#[test]
fn additive_paint_adds_light_and_hides_nothing() {
    let picture = render([2, 1], |scene| {
        scene.draw(&rect(0.0, 0.0, 1.0, 1.0), AT_ORIGIN, BLUE);
        scene.draw(&rect(0.0, 0.0, 2.0, 1.0), AT_ORIGIN, Paint::from(RED.with_alpha(0.4)).additive());
    });
    assert_eq!(picture.pixels, [[102, 0, 255, 255], [102, 0, 0, 0]]);
}

#[test]
fn a_closure_that_clears_its_scene_empties_only_its_own_group() {
    let scene = scene(|scene| {
        scene.draw(&rect(0.0, 0.0, 1.0, 1.0), AT_ORIGIN, RED);
        scene.layer(0.5, Blend::Normal, Scene::clear);
    });
    assert_eq!(renderer().render(&scene, [1, 1]).unwrap().pixels, [[255, 0, 0, 255]]);
}

#[test]
fn a_layer_larger_than_one_pass_is_whole() {
    let (size, shape) = ([2600, 2100], disc(1300.0, 1050.0, 1040.0));
    let picture = render(size, |scene| {
        _ = scene.clip(&shape, AT_ORIGIN, |scene| {
            scene.layer(0.6, Blend::Normal, |scene| [RED, BLUE].map(|color| scene.draw(&shape, AT_ORIGIN, color)))
        })
    });
    assert_alike(&picture, &renderer().render(&one(&shape, BLUE.with_alpha(0.6)), size).unwrap(), 1);
}

#[test]
fn edits_within_groups_give_the_pixels_of_a_full_redraw() {
    let (mut rng, shape, mut partial, mut whole) =
        (fastrand::Rng::with_seed(6), disc(0.0, 0.0, 30.0), renderer(), renderer());
    let (mut numbers, mut redrawn): (Vec<f32>, u64) = ((0..40).map(|_| rng.f32()).collect(), 0);
    for _ in 0..60 {
        numbers[rng.usize(0..40)] = rng.f32();
        let scene = scene(|scene| {
            for (index, n) in numbers.chunks(5).enumerate() {
                let place = Transform::translate(n[0] * 380.0, n[1] * 250.0);
                let pair = |scene: &mut Scene| {
                    _ = [0.0, n[2] * 40.0].map(|x| {
                        scene.draw(&shape, place * Transform::translate(x, 5.0), Color::rgba(n[3], 0.5, x, 0.9))
                    })
                };
                match index % 5 {
                    0 => scene.clip(&shape, place * Transform::scale(1.0 + n[4], 0.7), pair),
                    1 => scene.layer(n[4], Blend::Normal, pair),
                    2 => scene.layer(n[4], Blend::Difference, pair),
                    3 => scene.filter(&Filter::drop_shadow([9.0, 4.0], n[4] * 12.0, BLUE), pair),
                    _ => scene.mask(&crate::support::scene(pair), Mask::Luminance, pair),
                }
            }
        });
        redrawn += partial.draw(&scene, [384, 256], false).unwrap().stats.redrawn_pixels;
        whole.draw(&scene, [384, 256], true).unwrap();
        assert_alike(&partial.render(&scene, [384, 256]).unwrap(), &whole.render(&scene, [384, 256]).unwrap(), 0);
    }
    assert!(redrawn < 60 * 384 * 256 / 3);
}

#[test]
fn a_colour_out_of_range_is_clamped_before_it_is_faded_or_tinted() {
    let picture = render([3, 1], |scene| {
        scene.layer(0.5, Blend::Normal, |scene| scene.draw_rect([0.0, 0.0], [1.0; 2], AT_ORIGIN, RED.with_alpha(2.0)));
        scene.append_tinted(
            &one(&rect(1.0, 0.0, 1.0, 1.0), Color::hex(0x666666)),
            AT_ORIGIN,
            Color::rgba(2.0, 2.0, -1.0, 9.0),
        );
    });
    assert_near(picture.pixel(0, 0), [128, 0, 0, 128], 1);
    assert_eq!(picture.pixel(1, 0), [102, 102, 0, 255]);
}

#[test]
fn ids_span_what_is_appended_and_a_copy_of_a_groups_content_counts_from_zero() {
    let (icon, mut scene) = (one(&rect(0.0, 0.0, 4.0, 4.0), RED), one(&rect(0.0, 0.0, 9.0, 9.0), BLUE));
    let (ids, copy) = scene.layer(0.5, Blend::Normal, |scene| {
        let first = scene.next_id();
        scene.append(&icon, AT_ORIGIN);
        (first..scene.next_id(), scene.clone())
    });
    assert_eq!([[2.0; 2], [6.0; 2]].map(|point| ids.contains(&scene.hit_test(point).unwrap())), [true, false]);
    assert_eq!(copy.hit_test([2.0; 2]).unwrap().index(), 0);
}

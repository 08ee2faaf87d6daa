//! Blurs, shadows and colour matrices, against closed forms.

use crate::support::*;
use ash::vk;
use cpatch::{Alpha, Color, Error, Filter, FrameInfo, Image, Outline, Paint, Pattern, Transform};

/// How much of a blurred span from `from` to `to` is at the centre of a pixel.
fn blurred_span(pixel: u32, [from, to]: [f64; 2], sigma: f64) -> f64 {
    gaussian_below((f64::from(pixel) + 0.5 - from) / sigma) - gaussian_below((f64::from(pixel) + 0.5 - to) / sigma)
}

#[test]
fn a_blur_of_any_width_is_a_gaussian_and_reaches_in_from_off_screen() {
    let mut renderer = renderer();
    for (sigma, scale) in [(1.5, 1.0), (4.0, 1.0), (3.0, 3.0), (37.0, 1.0), (900.0, 1.0)] {
        let content = scene(|scene| {
            _ = scene.filter(&Filter::blur(sigma), |scene| {
                scene.draw(&rect(-1500.0 / scale, 30.0 / scale, 1497.0 / scale, 2400.0 / scale), AT_ORIGIN, RED)
            })
        });
        let picture =
            renderer.render(&scene(|scene| scene.append(&content, Transform::scale(scale, scale))), [90, 70]).unwrap();
        for (x, y) in pixels(picture.size) {
            let sigma = f64::from(sigma * scale);
            let alpha = (255.0 * blurred_span(x, [-1500.0, -3.0], sigma) * blurred_span(y, [30.0, 2430.0], sigma))
                .round() as u8;
            assert_near(picture.pixel(x, y), [alpha, 0, 0, alpha], 3);
        }
    }
}

#[test]
fn a_shadow_is_moved_blurred_coloured_and_behind() {
    let square = rect(20.0, 20.0, 20.0, 20.0);
    for (filter, shift) in [
        (Filter::drop_shadow([15.0, 15.0], 2.0, BLUE.with_alpha(0.5)), 15.0),
        (Filter::glow(2.0, BLUE.with_alpha(0.5)), 0.0),
    ] {
        let picture = render([64, 64], |scene| _ = scene.filter(&filter, |scene| scene.draw(&square, AT_ORIGIN, RED)));
        for (x, y) in pixels(picture.size) {
            let alpha = [x, y]
                .iter()
                .fold(127.5, |alpha, &at| alpha * blurred_span(at, [20.0 + shift, 40.0 + shift], 2.0))
                .round() as u8;
            assert_near(
                picture.pixel(x, y),
                if square.contains([x as f32, y as f32]) { [255, 0, 0, 255] } else { [0, 0, alpha, alpha] },
                2,
            );
        }
    }
}

#[test]
fn the_fast_shadow_matches_a_blurred_rounded_rectangle() {
    let mut renderer = renderer();
    for (size, radius, sigma) in
        [([60.0, 40.0], 0.0, 3.0), ([60.0, 40.0], 14.0, 2.0), ([40.0, 40.0], 20.0, 4.0), ([70.0, 4.0], 2.0, 4.0)]
    {
        let shape = fill(Outline::rounded_rect([15.0, 20.0], size, radius));
        let slow = renderer
            .render(
                &scene(|scene| _ = scene.filter(&Filter::blur(sigma), |scene| scene.draw(&shape, AT_ORIGIN, BLUE))),
                [100, 80],
            )
            .unwrap();
        let fast = scene(|scene| _ = scene.draw_shadow([15.0, 20.0], size, radius, sigma, AT_ORIGIN, BLUE));
        assert_eq!(renderer.draw(&fast, [100, 80], true).unwrap().stats.passes, 1);
        assert_alike(&renderer.render(&fast, [100, 80]).unwrap(), &slow, 6);
    }
}

#[test]
fn a_sharp_or_a_very_long_shadow_is_antialiased_as_a_fill_is_and_takes_no_hits() {
    let (mut renderer, mut tree) = (renderer(), renderer_with(|options| options.method = tree()));
    for (top, width, scale) in [(8.0, 20.0, 1.0), (8.5, 20.0, 40.0), (8.75, 1e7, 1.0), (8.25, 20.0, 0.1)] {
        let [origin, size] = [[12.0 - width / 2.0, top], [width, 6.0]].map(|pair| pair.map(|px: f32| px / scale));
        let shadow = scene(|scene| _ = scene.draw_shadow(origin, size, 0.0, 0.0, AT_ORIGIN, BLUE));
        let shadow = scene(|scene| scene.append(&shadow, Transform::scale(scale, scale)));
        let filled = scene(|scene| _ = scene.draw_rect(origin, size, Transform::scale(scale, scale), BLUE));
        let expected = renderer.render(&filled, [24, 24]).unwrap();
        [&mut renderer, &mut tree]
            .into_iter()
            .for_each(|renderer| assert_alike(&renderer.render(&shadow, [24, 24]).unwrap(), &expected, 28));
        assert_eq!([&shadow, &filled].map(|scene| scene.hit_test([12.0, 11.0]).is_some()), [false, true]);
    }
}

#[test]
fn a_far_shadow_or_a_vast_glow_leaves_the_content_sharp() {
    let (mut renderer, content) = (renderer(), one(&disc(16.0, 16.0, 9.0), RED));
    let expected = renderer.render(&content, [32, 32]).unwrap();
    for length in [1e3, 1e5, 1e9, 1e30] {
        for filter in [Filter::drop_shadow([length, length], 1.0, BLUE), Filter::glow(length, BLUE)] {
            let scene = scene(|scene| scene.filter(&filter, |scene| scene.append(&content, AT_ORIGIN)));
            assert_alike(&renderer.render(&scene, [32, 32]).unwrap(), &expected, 1);
        }
    }
}

#[test]
fn in_perspective_what_is_off_screen_does_not_change_a_blur() {
    let (mut renderer, square) = (renderer(), rect(-8.0, -8.0, 16.0, 16.0));
    let mut list = |rows: &[f32]| {
        let flat = scene(|scene| {
            scene.filter(&Filter::blur(1.0), |scene| {
                rows.iter().for_each(|&y| _ = scene.draw(&square, Transform::translate(0.0, y), RED))
            })
        });
        let view = Transform::translate(32.0, 32.0) * Transform::tilt(0.5, 0.0, 400.0);
        renderer.render(&scene(|scene| scene.append(&flat, view)), [64, 64]).unwrap()
    };
    let alone = list(&[0.0]);
    assert_eq!([32, 39, 40].map(|x| alone.pixel(x, 32)[3] / 10), [25, 17, 7]);
    [-2000.0, 400.0, 800.0, 2000.0].into_iter().for_each(|y| assert_alike(&list(&[y, 0.0]), &alone, 0));
}

#[test]
fn added_light_goes_through_a_colour_matrix() {
    let red_to_blue = Filter::color_matrix([[0.0; 5], [0.0; 5], [1.0, 0.0, 0.0, 0.0, 0.0], [0.0, 0.0, 0.0, 0.5, 0.0]]);
    let light = Paint::from(Color::rgb8(200, 0, 0)).additive();
    let picture = render([1, 1], |scene| {
        _ = scene.filter(&red_to_blue, |scene| scene.draw_rect([0.0; 2], [1.0; 2], AT_ORIGIN, light))
    });
    assert_eq!(picture.pixels, [[0, 0, 100, 0]]);
}

#[test]
fn a_colour_matrix_acts_on_straight_colours() {
    let swap = Filter::color_matrix([
        [0.0, 0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 0.5],
        [1.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 2.0, 0.0],
    ]);
    let picture = render([2, 1], |scene| {
        _ = scene.filter(&swap, |scene| scene.draw(&rect(0.0, 0.0, 1.0, 1.0), AT_ORIGIN, RED.with_alpha(0.4)))
    });
    assert_eq!(picture.pixels, [[0, 102, 204, 204], [0; 4]]);
}

#[test]
fn a_filter_that_is_not_finite_is_an_error_that_says_where() {
    let square = rect(0.0, 0.0, 1.0, 1.0);
    let mut scene = one(&square, RED);
    scene.filter(&Filter::blur(f32::NAN), |scene| scene.draw(&square, AT_ORIGIN, RED));
    assert_eq!(
        renderer().render(&scene, [1, 1]).unwrap_err(),
        Error::NotFinite("the group at draw 1: a number in the filter".into())
    );
}

#[test]
fn a_panel_shows_the_hosts_frame_blurred_and_follows_it() {
    let host = Host::new();
    let (mut node, mut world) = (host.node(|_| {}), host.node(|_| {}));
    // Another layer, at half the resolution, stands in for the host's frame.
    for (number, edge) in [(1, 20.0), (2, 30.0)] {
        let behind = world
            .prepare(&one(&rect(0.0, 0.0, edge, 16.0), Color::WHITE), FrameInfo::new([50, 16], number, number - 1))
            .unwrap();
        let image = unsafe {
            Image::from_view(behind.image().unwrap().view, vk::Format::R8G8B8A8_UNORM, [50, 16], Alpha::Ignored)
        }
        .unwrap();
        let glass = scene(|scene| {
            _ = scene.draw(
                &rect(0.0, 0.0, 80.0, 32.0),
                Transform::translate(20.0, 0.0),
                Pattern::backdrop(&image, 10.0),
            )
        });
        let frame = node.prepare(&glass, FrameInfo::new([100, 32], number, number - 1)).unwrap();
        let result = host.run(|commands| {
            unsafe { behind.record(commands) };
            host.draw(commands, &frame)
        });
        for (x, found) in (0..100).zip(result.texels::<[u8; 4]>()) {
            let grey = (255.0 * blurred_span(x, [-999.0, 2.0 * f64::from(edge)], 10.0)).round() as u8;
            assert_near(found, if x < 20 { [0; 4] } else { [grey, grey, grey, 255] }, 3);
        }
    }
}

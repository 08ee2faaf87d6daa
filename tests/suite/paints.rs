//! Sweeps, cones, images and patterns.

use crate::support::*;
use ash::vk;
use cpatch::{Alpha, Color, Error, FrameInfo, Gradient, Image, Pattern, Sampling, Transform, Wrap};
use std::f32::consts::{FRAC_PI_2, PI};

const RAMP: [(f32, Color); 2] = [(0.0, Color::BLACK), (1.0, Color::WHITE)];

fn image(size: [u32; 2], pixel: impl Fn(u32, u32) -> [u8; 4]) -> Image {
    Image::from_rgba8(size, &pixels(size).flat_map(|(x, y)| pixel(x, y)).collect::<Vec<_>>(), Alpha::Straight).unwrap()
}

fn reds(paint: impl Into<cpatch::Paint>, width: u32) -> Vec<u8> {
    renderer()
        .render(&one(&rect(0.0, 0.0, 99.0, 1.0), paint), [width, 1])
        .unwrap()
        .pixels
        .iter()
        .map(|pixel| pixel[0])
        .collect()
}

#[test]
fn a_sweep_runs_from_its_start_in_its_direction() {
    for (sweep, expected) in [(1.5 * PI, [43, 128, 213, 255]), (-2.0 * PI, [223, 159, 96, 32])] {
        let picture = renderer()
            .render(&one(&rect(0.0, 0.0, 2.0, 2.0), Gradient::sweep([1.0, 1.0], FRAC_PI_2, sweep, &RAMP)), [2, 2])
            .unwrap();
        [(0, 1), (0, 0), (1, 0), (1, 1)]
            .into_iter()
            .zip(expected)
            .for_each(|((x, y), grey)| assert_near(picture.pixel(x, y), [grey, grey, grey, 255], 1));
    }
}

#[test]
fn a_cone_takes_the_later_circle_and_is_empty_outside() {
    let picture = renderer()
        .render(
            &one(&rect(0.0, 0.0, 64.0, 32.0), Gradient::two_point([20.5, 0.5], 5.0, [50.5, 0.5], 10.0, &RAMP)),
            [64, 32],
        )
        .unwrap();
    // The circle of t = 0.6 has its centre at 38.5 and a radius of 8.
    assert_eq!([picture.pixel(30, 0), picture.pixel(30, 20)], [[153, 153, 153, 255], [0; 4]]);
}

#[test]
fn patterns_sample_and_wrap_as_asked() {
    let pattern = Pattern::image_part(&image([5, 1], |x, _| [x as u8 * 40, 0, 0, 255]), [1, 0], [3, 1])
        .transformed(Transform::translate(3.0, 0.0));
    let wraps = [
        (Wrap::Clamp, [40, 40, 40, 40, 80, 120, 120, 120]),
        (Wrap::Repeat, [40, 80, 120, 40, 80, 120, 40, 80]),
        (Wrap::Reflect, [120, 80, 40, 40, 80, 120, 120, 80]),
        (Wrap::Transparent, [0, 0, 0, 40, 80, 120, 0, 0]),
    ];
    wraps.into_iter().for_each(|(wrap, expected)| {
        assert_eq!(reds(pattern.clone().wrap(wrap, Wrap::Clamp), 8), expected, "{wrap:?}")
    });
    let doubled =
        Pattern::image(&image([2, 1], |x, _| [x as u8 * 200, 0, 0, 255])).transformed(Transform::scale(2.0, 2.0));
    assert_eq!(reds(doubled.clone().sampling(Sampling::Nearest), 4), [0, 0, 200, 200]);
    assert_eq!(reds(doubled.clone().sampling(Sampling::Bilinear), 4), [0, 50, 150, 200]);
    assert_eq!(reds(doubled.sampling(Sampling::Bicubic), 4), [0, 48, 152, 205]);
}

#[test]
fn mipmaps_turn_a_far_chequerboard_grey_even_in_perspective() {
    let board = Pattern::image(&image([250, 250], |x, y| [if (x + y) % 2 == 0 { 255 } else { 0 }, 0, 0, 255]))
        .wrap(Wrap::Repeat, Wrap::Repeat);
    let (floor, mut renderer) = (rect(-1e4, -1e4, 2e4, 2e4), renderer());
    for view in [Transform::scale(0.13, 0.13), Transform::tilt(0.6, 0.0, 200.0) * Transform::scale(0.3, 0.3)] {
        let mut spread = |sampling: Sampling| {
            let picture = renderer
                .render(&scene(|scene| _ = scene.draw(&floor, view, board.clone().sampling(sampling))), [40, 40])
                .unwrap();
            picture.pixels.iter().map(|pixel| pixel[0].abs_diff(128)).max().unwrap()
        };
        assert!(spread(Sampling::Mipmap) <= 2 && spread(Sampling::Bilinear) > 60);
    }
}

#[test]
fn hundreds_of_images_come_and_go_and_each_is_uploaded_once() {
    let color = |index: u32, x: u32, y: u32| [index as u8, (index >> 8) as u8 * 60 + x as u8, y as u8, 255];
    let (mut renderer, mut images) = (renderer(), Vec::new());
    for round in 0..3 {
        images.drain(..images.len() / 2);
        images.extend(
            (round * 300..round * 300 + 300)
                .map(|index| (index, image([9 + index % 23, 10], |x, y| color(index, x, y)))),
        );
        let scene = scene(|scene| {
            images.iter().for_each(|(index, image)| {
                _ = scene.draw_image(image, Transform::translate((index % 30 * 32) as f32, (index / 30 * 10) as f32))
            })
        });
        let picture = renderer.render(&scene, [960, 300]).unwrap();
        for (index, image) in &images {
            pixels(image.size()).for_each(|(x, y)| {
                assert_eq!(picture.pixel(index % 30 * 32 + x, index / 30 * 10 + y), color(*index, x, y))
            });
        }
        // An atlas that has grown gets the images outside the damage only once they are drawn.
        renderer.draw(&scene, [960, 300], true).unwrap();
        assert_eq!(renderer.draw(&scene, [960, 300], true).unwrap().stats.uploaded_image_bytes, 0);
    }
}

#[test]
fn a_nine_slice_keeps_its_corners_and_has_no_seams() {
    let panel =
        image([5, 5], |x, y| [x as u8 * 50, y as u8 * 50, 0, 255]).nine_slice([2, 1, 2, 3], [20.0, 12.0]).unwrap();
    let picture = render([20, 12], |scene| scene.append(&panel, AT_ORIGIN));
    let source = |at: u32, first: u32, last_starts: u32| at.min(first) + (at + 1).saturating_sub(last_starts);
    pixels([20, 12]).for_each(|(x, y)| {
        assert_eq!(picture.pixel(x, y), [source(x, 2, 18) as u8 * 50, source(y, 1, 9) as u8 * 50, 0, 255])
    });
    let turned = render([8, 8], |scene| {
        scene.append(&panel, Transform::translate(-0.3, -4.0) * Transform::rotate(0.1) * Transform::scale(1.3, 1.3))
    });
    assert_eq!(ink(&turned), 64.0);
}

#[test]
fn a_repeated_scene_stays_sharp_at_any_scale() {
    let (dot, mut renderer) = (disc(5.0, 5.0, 4.0), renderer());
    for scale in [1.0, 7.0, 300.0] {
        let view =
            Transform::translate(50.0 - 7.0 * scale, 50.0 - (8.5 * scale).round()) * Transform::scale(scale, scale);
        let copies = scene(|scene| {
            pixels([20, 20]).for_each(|(x, y)| {
                _ = scene.draw(&dot, view * Transform::translate(x as f32 * 10.0 - 80.0, y as f32 * 10.0 - 80.0), RED)
            })
        });
        let filled = scene(|scene| {
            _ = scene.draw(&rect(-99.0, -99.0, 999.0, 999.0), view, Pattern::scene(&one(&dot, RED), [10.0, 10.0]))
        });
        let (found, expected) =
            (renderer.render(&filled, [100, 100]).unwrap(), renderer.render(&copies, [100, 100]).unwrap());
        assert!(ink(&expected) > 1000.0);
        assert_alike(&found, &expected, 16);
    }
}

#[test]
fn images_look_the_same_in_linear_light() {
    let scene = scene(|scene| _ = scene.draw_image(&image([1, 1], |_, _| [200, 100, 50, 153]), AT_ORIGIN));
    let mut renderer = renderer_with(|options| options.linear_light = true);
    let solid =
        renderer.render(&one(&rect(0.0, 0.0, 1.0, 1.0), Color::rgb8(200, 100, 50).with_alpha(0.6)), [1, 1]).unwrap();
    assert_alike(&renderer.render(&scene, [1, 1]).unwrap(), &solid, 1);
}

#[test]
fn the_hosts_views_are_paints_in_any_format() {
    let host = Host::new();
    let views = [
        (vk::Format::B8G8R8A8_UNORM, Alpha::Premultiplied, [0.4, 0.2, 0.0, 0.6], [102, 51, 0, 153]),
        (vk::Format::R8G8B8A8_SRGB, Alpha::Ignored, [0.216, 1.0, 0.0, 0.1], [128, 255, 0, 255]),
        (vk::Format::R16G16B16A16_SFLOAT, Alpha::Straight, [9.0, 0.216, 0.0, 0.5], [128, 64, 0, 128]),
    ]
    .map(|(format, alpha, value, expected)| {
        (host.texture(format, [37, 20], vk::SampleCountFlags::TYPE_1), format, alpha, value, expected)
    });
    let scene = scene(|scene| {
        for (x, (texture, format, alpha, ..)) in (0..).zip(views) {
            let image = unsafe { Image::from_view(texture.view, format, texture.size, alpha) }.unwrap();
            scene.draw_image(&image, Transform::translate(x as f32, 0.0) * Transform::scale(1.0 / 37.0, 0.05));
        }
    });
    let mut node = host.node(|_| {});
    let frame = node.prepare(&scene, FrameInfo::new([3, 1], 1, 0)).unwrap();
    assert_eq!(frame.stats().uploaded_image_bytes, 0);
    let result = host.run(|commands| {
        views.iter().for_each(|&(texture, _, _, value, _)| {
            host.clear(commands, texture, value, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL)
        });
        host.draw(commands, &frame)
    });
    result
        .texels::<[u8; 4]>()
        .into_iter()
        .zip(views)
        .for_each(|(found, (.., expected))| assert_near(found, expected, 1));
}

#[test]
fn a_bad_image_is_an_error_that_names_it() {
    assert!(
        Image::decode("logo.png", b"\x89PNG\r\n\x1a\n cut short")
            .unwrap_err()
            .to_string()
            .starts_with("image \"logo.png\": ")
    );
    assert!(matches!(Image::from_rgba8([2, 2], &[0; 15], Alpha::Straight), Err(Error::Invalid(_))));
    let beyond = Pattern::image_part(&image([2, 2], |_, _| [9; 4]), [1, 1], [2, 2]);
    assert!(
        renderer()
            .render(&one(&rect(0.0, 0.0, 1.0, 1.0), beyond), [1, 1])
            .unwrap_err()
            .to_string()
            .starts_with("draw 0: ")
    );
}

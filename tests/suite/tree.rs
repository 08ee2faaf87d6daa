//! What only the shortcut tree does. Its own tests, beside its code, compare it with exact point tests.

use crate::support::*;
use ash::vk;
use cpatch::headless::{Picture, Renderer};
use cpatch::tree::{PixelFilter, Settings, Warp};
use cpatch::{
    Alpha, Color, Error, FillRule, FrameInfo, Image, Method, Outline, Paint, Samples, Scene, Shape, Transform,
};

fn tree_renderer(samples: Samples, edit: impl FnOnce(&mut Settings)) -> Renderer {
    let mut settings = Settings::default();
    edit(&mut settings);
    renderer_with(|options| (options.method, options.samples) = (Method::Tree(settings), samples))
}

#[test]
fn the_b_spline_has_far_less_aliasing_than_the_box_on_a_zone_plate() {
    // Rings whose frequency grows with the radius: one cycle a pixel at 128.
    let mut rings = Outline::new();
    (1..300).for_each(|ring| _ = rings.append(&Outline::circle([0.0, 0.0], (128.0 * ring as f32).sqrt())));
    let plate = one(&Shape::fill(rings, FillRule::EvenOdd).unwrap(), Color::WHITE);
    // How far from flat grey the picture is between two radii.
    let contrast = |picture: &Picture, radii: std::ops::Range<f64>| {
        let ring = pixels([128, 128]).filter(|&(x, y)| radii.contains(&f64::from(x).hypot(y.into())));
        let squares = Vec::from_iter(ring.map(|(x, y)| (f64::from(picture.pixel(x, y)[3]) - 127.5).powi(2)));
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    };
    let [boxed, spline] = [PixelFilter::Box, PixelFilter::BSpline].map(|filter| {
        let picture =
            tree_renderer(Samples::X32, |settings| settings.filter = filter).render(&plate, [128, 128]).unwrap();
        [contrast(&picture, 16.0..40.0), contrast(&picture, 96.0..128.0)]
    });
    println!("contrast of the pattern and of its aliases: box {boxed:?}, B-spline {spline:?}");
    assert!(spline[0] > boxed[0] && spline[1] < boxed[1] / 3.0, "box {boxed:?}, B-spline {spline:?}");
}

#[test]
fn a_wide_filter_keeps_flat_colour_flat_across_its_bands_and_can_work_in_linear_light() {
    let scene = scene(|scene| {
        scene.draw(&rect(-9.0, -9.0, 3000.0, 300.0), AT_ORIGIN, Color::BLACK);
        scene.draw(&rect(20.5, -9.0, 3000.0, 300.0), AT_ORIGIN, Color::WHITE);
    });
    for (linear, edge) in [(false, 128), (true, 188)] {
        let mut settings = Settings::default();
        settings.filter = PixelFilter::BSpline;
        let mut renderer =
            renderer_with(|options| (options.method, options.linear_light) = (Method::Tree(settings), linear));
        let picture = renderer.render(&scene, [2100, 70]).unwrap();
        for y in 0..70 {
            [(3, 0), (20, edge), (40, 255), (2099, 255)]
                .into_iter()
                .for_each(|(x, grey)| assert_near(picture.pixel(x, y), [grey, grey, grey, 255], 2));
        }
    }
}

#[test]
fn the_hosts_own_warp_moves_the_samples() {
    let (wall, ripple) = (
        one(&rect(-50.0, -9.0, 80.0, 99.0), RED),
        Warp::Custom([[9.0, 0.0, 0.0, 0.0], [0.0; 4], [0.0, 0.0, 0.0, 0.2]]),
    );
    let mut renderer = tree_renderer(Samples::X16, |settings| unsafe {
        settings.set_warp_shader(include_bytes!("../spirv/ripple.comp.spv"))
    });
    renderer.set_warp(ripple);
    let picture = renderer.render(&wall, [64, 40]).unwrap();
    for y in 0..40 {
        let width: f64 = (0..64).map(|x| f64::from(picture.pixel(x, y)[3]) / 255.0).sum();
        assert!((width - (30.0 - 9.0 * ((f64::from(y) + 0.5) * 0.2).sin())).abs() < 0.15, "row {y} is {width} wide");
    }
    let mut plain = tree_renderer(Samples::X16, |_| {});
    plain.set_warp(ripple);
    assert!(plain.render(&wall, [64, 40]).unwrap_err().to_string().contains("warp_shader"));
}

#[test]
fn a_bad_warp_is_an_error_and_a_singular_one_shows_nothing() {
    let (scene, mut renderer) = (one(&disc(8.0, 8.0, 6.0), RED), tree_renderer(Samples::X1, |_| {}));
    let lens = |radius: f32, magnification: f32| Warp::Lens { center: [8.0, 8.0], radius, magnification };
    for warp in
        [lens(f32::NAN, 2.0), lens(0.0, 2.0), lens(5.0, 0.0), Warp::Projective(Transform::scale(f32::INFINITY, 1.0))]
    {
        renderer.set_warp(warp);
        assert!(matches!(renderer.render(&scene, [16, 16]), Err(Error::NotFinite(_))), "{warp:?}");
    }
    renderer.set_warp(Warp::Projective(Transform::scale(0.0, 1.0)));
    assert_eq!(ink(&renderer.render(&scene, [16, 16]).unwrap()), 0.0);
    let mut patches = crate::support::renderer();
    patches.set_warp(lens(5.0, 2.0));
    assert!(patches.render(&scene, [16, 16]).unwrap_err().to_string().contains("needs the tree method"));
}

#[test]
fn an_unchanged_scene_keeps_its_tree_and_an_unchanged_view_its_picture() {
    let (scene, mut renderer) = (one(&disc(8.0, 8.0, 6.0), RED), tree_renderer(Samples::X1, |_| {}));
    let work = [1.0, 1.0, 2.0].map(|angle| {
        renderer.set_warp(Warp::Twist { center: [8.0, 8.0], radius: 8.0, angle });
        let stats = renderer.draw(&scene, [16, 16], false).unwrap().stats;
        (stats.passes, stats.redrawn_pixels, stats.uploaded_geometry_bytes > 0)
    });
    assert_eq!(work, [(1, 256, true), (0, 0, false), (0, 256, false)]);
}

#[test]
fn a_pixel_with_too_much_in_it_is_an_error_and_the_node_goes_on() {
    let (mut renderer, square) = (tree_renderer(Samples::X1, |_| {}), rect(0.0, 0.0, 4.0, 4.0));
    let stack = |count: u32| {
        scene(|scene| (0..count).for_each(|_| _ = scene.draw(&square, AT_ORIGIN, RED.with_alpha(2.0 / 65535.0))))
    };
    assert!(matches!(renderer.render(&stack(40_000), [4, 4]), Err(Error::Limit { name: "entries visited", .. })));
    assert_near(renderer.render(&stack(4000), [4, 4]).unwrap().pixel(1, 1), [29, 0, 0, 29], 1);
}

#[test]
fn the_hosts_fragment_shader_samples_several_scenes_sharply_at_any_zoom() {
    let (host, size) = (Host::new(), [64, 64]);
    let mut node = host.node(|options| options.method = tree());
    let screen = Screen::new(&host, node.vector_texture_layout().unwrap(), size);
    let target = host.texture(vk::Format::R8G8B8A8_UNORM, size, vk::SampleCountFlags::TYPE_1);
    let image = Image::from_rgba8([1, 1], &[0, 0, 255, 255], Alpha::Straight).unwrap();
    let badge = scene(|scene| {
        scene.clip(&disc(128.0, 128.0, 100.0), AT_ORIGIN, |scene| {
            _ = scene.draw_image(&image, Transform::scale(256.0, 256.0))
        })
    });
    let (mut reference, mut results) = (tree_renderer(Samples::X16, |_| {}), Vec::new());
    // The whole texture, a speck on the disc's rim, and more than the whole.
    let views = [[0.0, 0.0, 1.0, 1.0], [0.7757, 0.7757, 0.7767, 0.7767], [-1.0, -1.0, 2.0, 2.0]];
    for (number, uvs) in (1_u64..).zip(views.repeat(2)) {
        host.finish(number.saturating_sub(2));
        let scenes: [&Scene; 2] = [&badge, &one(&disc(128.0, 128.0, 100.0), Color::hex(number as u32 * 40))];
        let frames = [0, 1].map(|layer| {
            let mut info = FrameInfo::new([256, 256], number, number.saturating_sub(2));
            (info.layer, info.as_texture) = (layer, true);
            node.prepare(scenes[layer as usize], info).unwrap()
        });
        assert_eq!(
            (frames[0].stats().passes == 0, frames[0].image(), frames[0].accesses().count()),
            (number > 2, None, 0)
        );
        host.submit(|commands| {
            frames.iter().for_each(|frame| unsafe { frame.record(commands) });
            for (frame, scene) in frames.iter().zip(scenes) {
                host.clear(commands, target, [0.5; 4], vk::ImageLayout::GENERAL);
                host.render(commands, target, None, || {
                    screen.draw(&host, commands, frame.vector_texture().unwrap(), uvs)
                });
                let scale = 0.25 / (uvs[2] - uvs[0]);
                reference.set_warp(Warp::Projective(
                    Transform::scale(scale, scale) * Transform::translate(-256.0 * uvs[0], -256.0 * uvs[1]),
                ));
                results.push((
                    host.read(commands, target, vk::ImageLayout::GENERAL, 4),
                    reference.render(scene, size).unwrap(),
                ));
            }
        });
    }
    host.finish(6);
    for (found, mut expected) in results {
        let partial = expected.pixels.iter().filter(|pixel| !matches!(pixel[3], 0 | 255)).count();
        assert!((30..250).contains(&partial), "the edge is one antialiased pixel wide, and has {partial}");
        let wanted = expected.clone();
        expected.pixels = found.texels();
        assert_alike(&expected, &wanted, 33);
    }
}

#[test]
fn additive_paint_saturates_under_every_filter() {
    let glow = scene(|scene| {
        scene.draw(&rect(-9.0, -9.0, 50.0, 50.0), AT_ORIGIN, Color::BLACK);
        (0..3).for_each(|_| {
            _ = scene.draw(&disc(16.0, 16.0, 12.0), AT_ORIGIN, Paint::from(Color::hex(0x900000)).additive())
        });
    });
    for filter in [PixelFilter::Box, PixelFilter::Tent, PixelFilter::Mitchell, PixelFilter::BSpline] {
        let picture = tree_renderer(Samples::X16, |settings| settings.filter = filter).render(&glow, [32, 32]).unwrap();
        for (x, y) in pixels([32, 32]).filter(|&(x, y)| (x as f32 - 15.5).hypot(y as f32 - 15.5) < 9.0) {
            assert_near(picture.pixel(x, y), [255, 0, 0, 255], 6);
        }
    }
}

#[test]
fn a_vector_texture_that_a_fragment_might_not_finish_is_an_error() {
    let (host, square) = (Host::new(), rect(0.0, 0.0, 4.0, 4.0));
    let mut node = host.node(|options| (options.method, options.samples) = (tree(), Samples::X16));
    let outcomes = [(1, 2000), (2, 2100), (3, 1), (4, 1)].map(|(number, count)| {
        let mut info = FrameInfo::new([4, 4], number, number - 1);
        info.as_texture = true;
        let stack = scene(|scene| {
            (0..count).for_each(|_| {
                _ = scene.draw(
                    &square,
                    Transform::translate(-1.0, -1.0) * Transform::scale(9.0, 9.0),
                    RED.with_alpha(0.001),
                )
            })
        });
        node.prepare(&stack, info).map(|frame| host.run(|commands| unsafe { frame.record(commands) }))
    });
    assert!(
        matches!(outcomes, [Ok(()), Ok(()), Err(Error::Limit { name: "entries in a leaf", .. }), Ok(())]),
        "{outcomes:?}"
    );
}

#[test]
fn layers_share_a_budget_that_one_alone_could_fill() {
    let (host, size, ring) = (Host::new(), [96, 96], disc(48.0, 48.0, 44.0));
    let rings = scene(|scene| {
        (0..60)
            .for_each(|step| _ = scene.draw(&ring, Transform::translate(step as f32 / 9.0, 0.0), RED.with_alpha(0.02)))
    });
    let expected = tree_renderer(Samples::X1, |_| {}).render(&rings, size).unwrap();
    let mut least = u64::MAX;
    // Once two layers fit, they fit every larger budget too.
    for budget in (400_000..1_600_000).step_by(40_000) {
        let mut node = host
            .node(|options| (options.method, options.samples, options.memory_budget) = (tree(), Samples::X1, budget));
        for (number, layer) in (1..).zip([0, 1, 0, 1]) {
            let mut info = FrameInfo::new(size, number, number - 1);
            info.layer = layer;
            match node.prepare(&rings, info) {
                Ok(frame) => {
                    assert!(
                        frame.stats().buffer_bytes + frame.stats().image_bytes <= budget,
                        "{budget}: {:?}",
                        frame.stats()
                    );
                    least = if layer == 1 { least.min(budget) } else { least };
                    if budget == 1_000_000 {
                        assert!(
                            host.run(|commands| host.draw(commands, &frame)).texels::<[u8; 4]>() == expected.pixels
                        );
                    }
                }
                Err(error) => assert!(matches!(error, Error::OverBudget { .. }) && budget < least, "{budget}: {error}"),
            }
        }
    }
    assert!(least < 600_000, "{least}");
}

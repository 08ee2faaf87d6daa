//! The stencil method inside a host's pass.

use crate::support::*;
use ash::vk::{self, Format, ImageLayout, SampleCountFlags};
use cpatch::stencil::{self, Curves};
use cpatch::{
    Alpha, Color, CompositeTarget, Compositor, Error, FillRule, Frame, FrameInfo, Image, Outline, Samples, Scene,
    Shape, Transform, VectorNode,
};

const SIZE: [u32; 2] = [64, 48];

fn compositor(node: &VectorNode, format: Format, edit: impl FnOnce(&mut CompositeTarget)) -> Compositor {
    let mut target = CompositeTarget::dynamic(format);
    (target.depth_format, target.stencil_format) = (DEPTH_STENCIL, DEPTH_STENCIL);
    edit(&mut target);
    unsafe { node.compositor(&target) }.unwrap()
}

/// Draws frames side by side over a depth of one half and these stencil bits. Reads back the colours and the stencil.
fn draw(
    host: &Host,
    commands: vk::CommandBuffer,
    frames: &[&Frame],
    compositor: &Compositor,
    format: Format,
    bits: u32,
) -> [Readback; 2] {
    let [color, depth] = [format, DEPTH_STENCIL].map(|format| host.texture(format, SIZE, SampleCountFlags::TYPE_1));
    frames.iter().for_each(|frame| unsafe { frame.record(commands) });
    host.clear(commands, color, [0.0; 4], ImageLayout::GENERAL);
    host.clear_stencil(commands, depth, 0.5, bits);
    host.render_with_stencil(commands, color, None, Some(depth), || {
        (0..)
            .zip(frames)
            .for_each(|(index, frame)| unsafe { frame.composite_at(commands, compositor, [32 * index, 0]) })
    });
    [host.read(commands, color, ImageLayout::GENERAL, 4), host.read(commands, depth, ImageLayout::GENERAL, 1)]
}

/// Overlapping, self-crossing and clipped shapes, some of them off the target.
fn tangle(seed: u64) -> Scene {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut knot = |rule: FillRule| {
        let (mut outline, mut point) = (Outline::new(), || [rng.f32() * 90.0 - 13.0, rng.f32() * 70.0 - 11.0]);
        outline.move_to(point()).cubic_to(point(), point(), point()).quad_to(point(), point()).line_to(point());
        Shape::fill(outline, rule).unwrap()
    };
    scene(|scene| {
        scene.draw(&knot(FillRule::EvenOdd), AT_ORIGIN, RED);
        scene.clip(&disc(30.0, 24.0, 25.0), AT_ORIGIN, |scene| {
            scene.clip(&knot(FillRule::NonZero), AT_ORIGIN, |scene| {
                scene.draw(&knot(FillRule::NonZero), AT_ORIGIN, GREEN)
            });
            scene.draw(&knot(FillRule::NonZero), Transform::tilt(1.0, 0.2, 20.0), BLUE.with_alpha(0.5));
        });
    })
}

#[test]
fn it_keeps_the_hosts_stencil_bits_and_obeys_its_depth_with_frames_in_flight() {
    let (host, format) = (Host::new(), Format::R8G8B8A8_UNORM);
    let method = stencil(|settings| settings.stencil_bits = 5);
    let mut reference = renderer_with(|options| (options.method, options.samples) = (method.clone(), Samples::X1));
    let mut node = host.node(|options| options.method = method);
    let (compositor, mut results) =
        (compositor(&node, format, |target| target.depth_compare = vk::CompareOp::LESS), Vec::new());
    for number in 1..=12_u64 {
        host.finish(number.saturating_sub(3));
        let mut info = FrameInfo::new(SIZE, number, number.saturating_sub(3));
        // In front of the near plane left of 10, behind the host's depth right of 30, and beyond the far plane from 50.
        info.depth_plane = [0.025, 0.0, -0.25];
        let frame = node.prepare(&tangle(number), info).unwrap();
        assert_eq!((frame.image(), frame.accesses().count()), (None, 0));
        host.submit(|commands| results.push(draw(&host, commands, &[&frame], &compositor, format, 0b1010_0000)));
    }
    host.finish(12);
    for (number, [colors, stencil]) in (1..).zip(results) {
        let (colors, expected) = (colors.texels::<[u8; 4]>(), reference.render(&tangle(number), SIZE).unwrap());
        assert!(stencil.texels::<u8>().iter().all(|&bits| bits == 0b1010_0000), "frame {number}");
        assert!(ink(&expected) > 50.0);
        for ((x, y), found) in pixels(SIZE).zip(colors) {
            assert_eq!(
                found,
                if (10..30).contains(&x) { expected.pixel(x, y) } else { [0; 4] },
                "frame {number}, ({x}, {y})"
            );
        }
    }
}

#[test]
fn views_share_a_pass_and_colours_suit_an_srgb_target() {
    let (host, format, shape) = (Host::new(), Format::R8G8B8A8_SRGB, disc(16.0, 16.0, 9.0));
    let mut node = host.node(|options| options.method = stencil(|_| {}));
    let frames = [(0, 0xff8020), (1, 0x103080)].map(|(layer, rgb)| {
        let mut info = FrameInfo::new([32, 48], 1, 0);
        info.layer = layer;
        node.prepare(&one(&shape, Color::hex(rgb)), info).unwrap()
    });
    let compositor = compositor(&node, format, |_| {});
    let colors = host.run(|commands| draw(&host, commands, &[&frames[0], &frames[1]], &compositor, format, 0))[0]
        .texels::<[u8; 4]>();
    for (x, expected) in [(24, [255, 128, 32, 255]), (25, [0; 4]), (56, [16, 48, 128, 255]), (57, [0; 4])] {
        assert_near(colors[16 * 64 + x], expected, 1);
    }
    assert!(matches!(unsafe { node.compositor(&CompositeTarget::dynamic(format)) }, Err(Error::Invalid(_))));
}

#[test]
fn curves_are_tested_at_each_of_the_hosts_samples() {
    // Vulkan's standard locations for four samples.
    let samples = [[0.375, 0.125], [0.875, 0.375], [0.125, 0.625], [0.625, 0.875]];
    for curves in [Curves::Implicit, Curves::LookUpTexture] {
        let mut renderer = renderer_with(|options| {
            (options.method, options.samples) = (stencil(|settings| settings.curves = curves), Samples::X4)
        });
        let picture = renderer.render(&one(&disc(31.3, 23.6, 21.0), Color::WHITE), SIZE).unwrap();
        for (x, y) in pixels(SIZE) {
            let within = |radius: f32| {
                samples.iter().filter(|[dx, dy]| (x as f32 + dx - 31.3).hypot(y as f32 + dy - 23.6) < radius).count()
            };
            let found = (f32::from(picture.pixel(x, y)[3]) / 63.75).round() as usize;
            assert!((within(20.96)..=within(21.04)).contains(&found), "{curves:?}: ({x}, {y}) has {found} samples");
        }
    }
}

#[test]
fn clips_nest_64_deep_and_what_the_bits_cannot_hold_is_an_error() {
    fn nest(scene: &mut Scene, depth: u32) {
        if depth < 64 {
            scene.clip(&rect(depth as f32, 0.0, 99.0, 2.0), AT_ORIGIN, |scene| nest(scene, depth + 1));
        }
        // After the inner clips, so that each outer one is needed again.
        scene.draw(&rect(0.0, 0.0, depth as f32, 9.0), AT_ORIGIN, Color::rgb8(depth as u8, 0, 0));
    }
    let with_bits = |bits: u32| {
        renderer_with(|options| {
            (options.method, options.samples) = (stencil(|settings| settings.stencil_bits = bits), Samples::X1)
        })
    };
    let (mut renderer, nested) = (with_bits(8), scene(|scene| nest(scene, 0)));
    let picture = renderer.render(&nested, [64, 4]).unwrap();
    assert!((0..64).all(|x| picture.pixel(x, 1) == [x as u8 + 1, 0, 0, 255] && picture.pixel(x, 3) == [0; 4]));
    assert!(matches!(with_bits(2).render(&nested, [64, 4]), Err(Error::Limit { name: "stencil bits", .. })));

    let squares = |count: u32, step: f32| {
        let mut outline = Outline::new();
        (0..count).for_each(|index| _ = outline.append(&Outline::rect([index as f32 * step, 0.0], [1.0, 4.0])));
        one(&fill(outline), RED)
    };
    for scene in [squares(255, 0.0), squares(900, 2.0)] {
        assert_eq!(renderer.render(&scene, [4, 4]).unwrap().pixel(0, 1), [255, 0, 0, 255]);
    }
    assert!(matches!(renderer.render(&squares(256, 0.0), [4, 4]), Err(Error::Limit { name: "winding numbers", .. })));
}

#[test]
fn curves_and_dividing_triangles_take_less_than_a_polygon_in_a_fan() {
    let count = |scene: &Scene, curves: Curves| {
        let mut settings = stencil::Settings::default();
        settings.curves = curves;
        stencil::count(scene, [256, 256], &settings).unwrap()
    };
    let round = one(&disc(128.0, 128.0, 120.0), RED);
    let [implicit, look_up, fan] =
        [Curves::Implicit, Curves::LookUpTexture, Curves::PolygonFan].map(|curves| count(&round, curves));
    // A square, four arcs and the cover.
    assert_eq!((implicit.triangles, implicit.curve_triangles, implicit.vertices), (8, 4, 20));
    assert!(
        implicit.triangles < look_up.triangles
            && look_up.triangles < fan.triangles
            && implicit.tile_list_commands * 4 < fan.tile_list_commands
    );

    let mut polygon = Outline::new();
    polygon.move_to([248.0, 128.0]);
    (1..64)
        .map(|step| step as f32 * std::f32::consts::TAU / 64.0)
        .for_each(|angle| _ = polygon.line_to([128.0 + 120.0 * angle.cos(), 128.0 + 120.0 * angle.sin()]));
    let [divided, fan] = [Curves::Implicit, Curves::PolygonFan].map(|curves| count(&one(&fill(&polygon), RED), curves));
    assert!(
        (divided.triangles, fan.triangles) == (64, 66) && divided.tile_list_commands < fan.tile_list_commands * 9 / 10,
        "{divided:?}, {fan:?}"
    );
}

#[test]
fn views_of_one_frame_never_discard_each_others_images_and_soon_upload_none() {
    let (host, format) = (Host::new(), Format::R8G8B8A8_UNORM);
    let (spy, colors) = (Spy::drawing_on(&host.handles()), [[200, 0, 0, 255], [0, 0, 90, 255]]);
    let mut options = options();
    options.method = stencil(|_| {});
    let mut node = unsafe { VectorNode::new(&spy.handles(host.handles()), options) }.unwrap();
    let (compositor, mut results) = (compositor(&node, format, |_| {}), Vec::new());
    let scenes = colors.map(|color| {
        let image = Image::from_rgba8([1, 1], &color, Alpha::Straight).unwrap();
        scene(|scene| _ = scene.draw_image(&image, Transform::scale(32.0, 48.0)))
    });
    for number in 1..=9_u64 {
        host.finish(number.saturating_sub(3));
        let frames = [0, 1].map(|layer| {
            let mut info = FrameInfo::new([32, 48], number, number.saturating_sub(3));
            info.layer = layer;
            node.prepare(&scenes[layer as usize], info).unwrap()
        });
        host.submit(|commands| results.push(draw(&host, commands, &[&frames[1], &frames[0]], &compositor, format, 0)));
        let discarded = LOG.with_borrow_mut(|log| std::mem::take(&mut log.discarded));
        assert!(if number < 4 { discarded.len() == 2 && discarded[0] != discarded[1] } else { discarded.is_empty() });
        assert_eq!(frames.iter().all(|frame| frame.stats().uploaded_image_bytes == 0), number > 6);
    }
    host.finish(9);
    for [found, _] in results {
        assert_eq!([40, 8].map(|x| found.texels::<[u8; 4]>()[x]), colors);
    }
}

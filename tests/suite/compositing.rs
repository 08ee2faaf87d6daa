//! The composite, into each kind of target. The samples test it in a classic render pass.

use crate::support::*;
use ash::vk::{self, ColorSpaceKHR as Space, Format, ImageLayout, SampleCountFlags};
use cpatch::{Color, CompositeTarget, Error, FrameInfo, Transform};

const COLORS: [Color; 5] = [
    Color::WHITE,
    Color::hex(0xff8020),
    Color::hex(0x103080),
    Color::hex(0x808080).with_alpha(0.5),
    Color::TRANSPARENT,
];

fn linear(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

/// A host whose node composites a pixel of each of `COLORS`, into targets that change from frame to frame.
struct Swatches {
    node: cpatch::VectorNode,
    host: Host,
    number: u64,
}

impl Swatches {
    fn new(linear_light: bool) -> Self {
        let host = Host::new();
        Self { node: host.node(|options| options.linear_light = linear_light), host, number: 0 }
    }

    /// The values that the target ends up with, over a grey that it was cleared to.
    fn composite(&mut self, target: CompositeTarget, grey: f32) -> Vec<[f32; 3]> {
        let (host, size, pixel) = (&self.host, [COLORS.len() as u32, 1], rect(0.0, 0.0, 1.0, 1.0));
        let scene = scene(|scene| {
            (0..).zip(COLORS).for_each(|(x, color)| _ = scene.draw(&pixel, Transform::translate(x as f32, 0.0), color))
        });
        self.number += 1;
        let frame = self.node.prepare(&scene, FrameInfo::new(size, self.number, self.number - 1)).unwrap();
        let (drawn, is_half) =
            (host.texture(target.format, size, target.samples), target.format == Format::R16G16B16A16_SFLOAT);
        let resolved = (target.samples != SampleCountFlags::TYPE_1)
            .then(|| host.texture(target.format, size, SampleCountFlags::TYPE_1));
        let result = host.run(|commands| unsafe {
            frame.record(commands);
            [drawn]
                .into_iter()
                .chain(resolved)
                .for_each(|texture| host.clear(commands, texture, [grey, grey, grey, 1.0], ImageLayout::GENERAL));
            // The compositor is gone before the frame runs, as after a change of swapchain.
            host.render(commands, drawn, resolved, || {
                frame.composite(commands, &self.node.compositor(&target).unwrap())
            });
            host.read(commands, resolved.unwrap_or(drawn), ImageLayout::GENERAL, if is_half { 8 } else { 4 })
        });
        let fields = |shifts: [u32; 3], most: u32| {
            result
                .texels::<u32>()
                .iter()
                .map(|word| shifts.map(|shift| (word >> shift & most) as f32 / most as f32))
                .collect()
        };
        match target.format {
            _ if is_half => result
                .texels::<[u16; 4]>()
                .iter()
                .map(|texel| [0, 1, 2].map(|i| half::f16::from_bits(texel[i]).to_f32()))
                .collect(),
            Format::A2B10G10R10_UNORM_PACK32 => fields([0, 10, 20], 1023),
            Format::B8G8R8A8_UNORM | Format::B8G8R8A8_SRGB => fields([16, 8, 0], 255),
            _ => fields([0, 8, 16], 255),
        }
    }
}

#[track_caller]
fn assert_close(found: [f32; 3], expected: [f32; 3], tolerance: f32, case: impl std::fmt::Debug) {
    assert!((0..3).all(|i| (found[i] - expected[i]).abs() <= tolerance), "{case:?}: {found:?} is not {expected:?}");
}

#[test]
fn every_format_and_sample_count_shows_the_same_colours() {
    let formats = [
        Format::R8G8B8A8_UNORM,
        Format::B8G8R8A8_UNORM,
        Format::B8G8R8A8_SRGB,
        Format::A2B10G10R10_UNORM_PACK32,
        Format::R16G16B16A16_SFLOAT,
    ];
    for linear_light in [false, true] {
        let mut swatches = Swatches::new(linear_light);
        for (format, samples) in formats
            .into_iter()
            .flat_map(|format| [SampleCountFlags::TYPE_1, SampleCountFlags::TYPE_4].map(|samples| (format, samples)))
        {
            for background in [0.0, 1.0] {
                let mut target = CompositeTarget::dynamic(format);
                target.samples = samples;
                for (found, color) in swatches.composite(target, background).into_iter().zip(COLORS) {
                    let light = if format == Format::R16G16B16A16_SFLOAT { found } else { found.map(linear) };
                    let over = |value: f32| value * color.a + background * (1.0 - color.a);
                    let expected = [color.r, color.g, color.b]
                        .map(|value| if linear_light { over(linear(value)) } else { linear(over(value)) });
                    assert_close(
                        light.map(f32::sqrt),
                        expected.map(f32::sqrt),
                        0.007,
                        (target, linear_light, background),
                    );
                }
            }
        }
    }
}

#[test]
fn hdr_targets_show_white_at_the_paper_white_level() {
    let (mut swatches, mut target) = (Swatches::new(false), CompositeTarget::dynamic(Format::R16G16B16A16_SFLOAT));
    (target.color_space, target.paper_white_nits) = (Space::EXTENDED_SRGB_LINEAR_EXT, 240.0);
    let found = swatches.composite(target, 7.0);
    assert_close(found[0], [3.0; 3], 0.01, "scRGB white");
    assert_close(found[1], [3.0, 0.648, 0.043], 0.01, "scRGB orange");
    assert_eq!(found[4], [7.0; 3]);

    // 100 and 1,000 nits are 0.508 and 0.752 in ST 2084.
    (target.format, target.color_space) = (Format::A2B10G10R10_UNORM_PACK32, Space::HDR10_ST2084_EXT);
    for (nits, code) in [(100.0, 0.508), (1000.0, 0.752)] {
        target.paper_white_nits = nits;
        assert_close(swatches.composite(target, 0.0)[0], [code; 3], 0.002, nits);
    }
    // In BT.2020, that orange is 699, 268 and 48 nits.
    assert_close(swatches.composite(target, 0.0)[1], [0.713, 0.610, 0.437], 0.003, "HDR10 orange");

    for (color_space, nits) in [(Space::DISPLAY_P3_NONLINEAR_EXT, 200.0), (Space::HDR10_ST2084_EXT, f32::NAN)] {
        (target.color_space, target.paper_white_nits) = (color_space, nits);
        assert!(matches!(unsafe { swatches.node.compositor(&target) }, Err(Error::Invalid(_))));
    }
}

#[test]
fn linear_light_resolves_and_blends_light_not_codes() {
    let scene = scene(|scene| {
        scene.draw(&rect(0.0, 0.0, 2.0, 1.0), Transform::IDENTITY, Color::BLACK);
        scene.draw(&rect(0.0, 0.0, 0.5, 1.0), Transform::IDENTITY, Color::WHITE);
        scene.draw(&rect(1.0, 0.0, 1.0, 1.0), Transform::IDENTITY, Color::WHITE.with_alpha(0.5));
    });
    for (linear_light, grey) in [(false, 128), (true, 188)] {
        let picture = renderer_with(|options| options.linear_light = linear_light).render(&scene, [2, 1]).unwrap();
        picture.pixels.iter().for_each(|&pixel| assert_near(pixel, [grey, grey, grey, 255], 1));
    }
}

#[test]
fn a_large_sparse_layer_is_composited_pixel_for_pixel() {
    let (host, mut rng, size) = (Host::new(), fastrand::Rng::with_seed(4), [2300, 1700]);
    let (mut node, shape) = (host.node(|_| {}), disc(0.0, 0.0, 30.0));
    let scene = scene(|scene| {
        (0..60).for_each(|_| {
            _ = scene.draw(&shape, Transform::translate(rng.f32() * 2330.0, rng.f32() * 1730.0), RED.with_alpha(0.7))
        })
    });
    let (frame, target) = (
        node.prepare(&scene, FrameInfo::new(size, 1, 0)).unwrap(),
        host.texture(vk::Format::R8G8B8A8_UNORM, size, SampleCountFlags::TYPE_1),
    );
    let [layer, screen] = host.run(|commands| unsafe {
        let layer = host.draw(commands, &frame);
        host.clear(commands, target, [0.0; 4], ImageLayout::GENERAL);
        host.render(commands, target, None, || {
            frame.composite(commands, &node.compositor(&CompositeTarget::dynamic(Format::R8G8B8A8_UNORM)).unwrap())
        });
        [layer, host.read(commands, target, ImageLayout::GENERAL, 4)]
    });
    assert!(layer.texels::<u32>() == screen.texels::<u32>() && layer.texels::<u32>().iter().any(|&texel| texel != 0));
}

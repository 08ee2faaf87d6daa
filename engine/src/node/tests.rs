//! Whole frames under conditions that a GPU may set and a software driver does not: memory that holds rubbish, NaN that
//! spreads, and subgroups that are narrower than the device reports.

use crate::encode::constants::TILE_SIZE;
use crate::headless::{Device, Picture, Renderer};
use crate::testing::reference::TestScene;
use crate::testing::{SIZE, rigs, spirv};
use crate::vulkan::{BarrierScope, Buffer, BufferKind, Commands, Image, Library};
use crate::{Alpha, Blend, Color, FillRule, Filter, Options, Outline, Paint, Pattern, Scene, Shape, Transform};
use ash::vk::{self, ImageLayout};

fn renderer(options: Options) -> Renderer {
    Renderer::new(Device::validating().unwrap(), options).unwrap()
}

fn disc(centre: [f32; 2], radius: f32) -> Shape {
    Shape::fill(Outline::circle(centre, radius), FillRule::NonZero).unwrap()
}

/// Draws of all sizes, partly under nested clips. It leaves some tiles empty, and every method can draw it.
fn clipped_scene() -> Scene {
    let (mut scene, draws) = (Scene::new(), TestScene::random(1, true).scene);
    scene.append(&TestScene::random(0, false).scene, Transform::scale(0.5, 0.5));
    scene.clip(&disc([120.0, 80.0], 65.0), Transform::IDENTITY, |scene| {
        scene.clip(&disc([150.0, 70.0], 60.0), Transform::IDENTITY, |scene| scene.append(&draws, Transform::IDENTITY));
    });
    scene
}

/// That scene, with surfaces, filters, and a list that lavapipe shades in several rounds. It uploads no image.
fn layered_scene() -> Scene {
    let (mut scene, dot) = (clipped_scene(), disc([0.0, 0.0], 3.5));
    scene.filter(&Filter::drop_shadow([3.0, 2.0], 5.0, Color::BLACK), |scene| {
        scene.draw(&disc([40.0, 110.0], 21.0), Transform::IDENTITY, Color::hex(0x30c060));
    });
    scene.layer(0.7, Blend::Multiply, |scene| {
        scene.draw(&disc([90.0, 70.0], 33.0), Transform::IDENTITY, Color::hex(0xf08020));
    });
    for _ in 0..3000 {
        scene.draw(&dot, Transform::translate(12.0, 140.0), Color::rgba(0.2, 0.4, 1.0, 0.0005));
    }
    scene
}

/// Records a copy of `source` over all of an image, which is then in `layout`.
fn overwrite(commands: &Commands<'_>, image: &Image, source: &Buffer, layout: ImageLayout) {
    let writable = (BarrierScope::FRAME, ImageLayout::TRANSFER_DST_OPTIMAL);
    let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    let extent = vk::Extent3D { width: image.size[0], height: image.size[1], depth: 1 };
    commands.transition(image, (BarrierScope::ANY_DRAW, ImageLayout::UNDEFINED), writable);
    commands.copy_to_image(
        source,
        image,
        &[vk::BufferImageCopy::default().image_subresource(layers).image_extent(extent)],
    );
    commands.transition(image, writable, (BarrierScope::ANY_DRAW, layout));
}

/// Redraws a scene that uploads no image, after filling the method's buffers, the atlas and the layer with `word`s.
fn render_over_rubbish(renderer: &mut Renderer, scene: &Scene, mut word: impl FnMut() -> u32) -> Picture {
    let frame = renderer.prepare(scene, SIZE, true).unwrap();
    let (slot, buffers) = (&frame.prepared.slot, frame.prepared.recording.scratch());
    assert!(!buffers.is_empty());
    let images = [
        (slot.image.as_deref().unwrap(), ImageLayout::SHADER_READ_ONLY_OPTIMAL),
        (slot.atlas_image().unwrap(), ImageLayout::GENERAL),
    ];
    let sizes = buffers.iter().map(|buffer| buffer.size()).chain(images.map(|(image, _)| Image::bytes(image.size)));
    let mut rubbish = Buffer::new(&frame.gpu, "rubbish", sizes.max().unwrap(), BufferKind::Upload).unwrap();
    rubbish.bytes_mut().as_chunks_mut().0.fill_with(|| word().to_ne_bytes());
    let record = |commands: &Commands<'_>| {
        commands.barrier();
        buffers.iter().for_each(|buffer| commands.copy_range(&rubbish, 0, buffer, 0, buffer.size()));
        images.into_iter().for_each(|(image, layout)| overwrite(commands, image, &rubbish, layout));
        frame.record_to(commands);
    };
    renderer.submit(record).unwrap();
    drop(frame);
    let redrawn = renderer.draw(scene, SIZE, false).unwrap().stats.redrawn_pixels;
    assert_eq!(redrawn, 0, "reading the picture back would draw it again");
    renderer.render(scene, SIZE).unwrap()
}

fn assert_rubbish_changes_nothing(options: Options, scene: &Scene) {
    let (mut renderer, mut rng) = (renderer(options.clone()), fastrand::Rng::with_seed(1));
    let clean = renderer.render(scene, SIZE).unwrap();
    assert!(clean.pixels.contains(&[0; 4]) && clean.pixels.iter().any(|pixel| pixel[3] == 255));
    // All ones are NaN and the largest index. Small numbers pass for real counts and addresses.
    for words in [u32::MAX..=u32::MAX, 0..=u32::MAX, 0..=40] {
        let picture = render_over_rubbish(&mut renderer, scene, || rng.u32(words.clone()));
        assert!(picture == clean, "words in {words:?} show with {options:?}");
    }
}

#[test]
fn rubbish_in_the_patch_methods_memory_changes_no_pixel() {
    let scene = layered_scene();
    rigs().take(3).for_each(|options| assert_rubbish_changes_nothing(options, &scene));
}

#[cfg(feature = "tree")]
#[test]
fn rubbish_in_the_tree_methods_memory_changes_no_pixel() {
    use crate::tree::{PixelFilter, Settings};
    let scene = clipped_scene();
    for (options, filter) in rigs().zip([PixelFilter::BSpline, PixelFilter::Tent, PixelFilter::Box]) {
        let mut settings = Settings::default();
        settings.filter = filter;
        assert_rubbish_changes_nothing(Options { method: crate::Method::Tree(settings), ..options }, &scene);
    }
}

/// The lanes that are beyond the end of a tile's list load draw 0, so its paint is at hand in every tile.
#[test]
fn a_first_draw_whose_paint_is_nan_reaches_no_other_tile() {
    const TEXEL: [u8; 4] = [40, 80, 120, 255];
    let image = crate::Image::from_rgba8([2, 2], [TEXEL; 4].as_flattened(), Alpha::Straight).unwrap();
    let with_first_paint = |paint: Paint| {
        let mut scene = Scene::new();
        scene.draw_rect([0.0, 0.0], [TILE_SIZE as f32; 2], Transform::IDENTITY, paint);
        // These give tiles with edges, solid tiles and empty tiles, with an occluder and without.
        scene.draw(&disc([60.0, 70.0], 45.0), Transform::IDENTITY, Color::rgba(1.0, 0.5, 0.0, 0.5));
        scene.draw(&disc([130.0, 80.0], 40.0), Transform::IDENTITY, Color::hex(0x2040ff));
        scene
    };
    // The matrix from pixels to so small a pattern overflows `f32`, and its infinities then cancel.
    let vanishing = Transform::rotate(1.0) * Transform::scale(1e-20, 1e-20) * Transform::scale(1e-20, 1e-20);
    let scenes = [Pattern::image(&image), Pattern::image(&image).transformed(vanishing)]
        .map(|pattern| with_first_paint(pattern.into()));
    for options in rigs().filter(|options| options.test_library.is_none()).take(3) {
        let test_library = Some(Library::Edited(spirv::with_clamps_that_keep_nan));
        let mut renderer = renderer(Options { test_library, ..options });
        let [finite, nan] = scenes.each_ref().map(|scene| {
            renderer.draw(scene, SIZE, true).unwrap();
            renderer.render(scene, SIZE).unwrap()
        });
        // Any finite place in the image has its one colour. NaN is stored as 0 or as 255, depending on the driver.
        assert_eq!(finite.pixel(4, 4), TEXEL);
        assert!(matches!(nan.pixel(4, 4), [0 | 255, 0 | 255, 0 | 255, _]), "the paint is not NaN");
        for (x, y) in (0..SIZE[1]).flat_map(|y| (0..SIZE[0]).map(move |x| (x, y))) {
            assert!(x.max(y) < TILE_SIZE || nan.pixel(x, y) == finite.pixel(x, y), "NaN reaches ({x}, {y})");
        }
    }
}

/// `testing::rigs` takes plain draws through such workgroups stage by stage. This adds masks, surfaces and long lists.
#[test]
fn workgroups_of_several_subgroups_draw_the_same_picture() {
    let (scene, rigs) = (layered_scene(), Vec::from_iter(rigs()));
    let expected = renderer(rigs[0].clone()).render(&scene, SIZE).unwrap();
    for (options, subgroups) in rigs.into_iter().zip([2, 4]) {
        let test_library = Some(Library::Widened(subgroups));
        let found = renderer(Options { test_library, ..options }).render(&scene, SIZE).unwrap();
        // Lanes step along a gradient from different first pixels, which rounds differently.
        let differs = |(a, b): (&u8, &u8)| a.abs_diff(*b) > 1;
        let wrong = found.pixels.as_flattened().iter().zip(expected.pixels.as_flattened()).position(differs);
        assert_eq!(wrong.map(|byte| byte / 4), None, "a pixel is wrong with {subgroups} subgroups");
    }
}

//! The other methods take the same scenes as patches do, and name what they cannot draw.

use crate::support::*;
use cpatch::headless::Renderer;
use cpatch::stencil::Curves;
use cpatch::text::{Fonts, TextStyle};
use cpatch::{
    Alpha, Blend, Cap, Color, Converter, Error, FillRule, Filter, Gradient, Image, Mask, Method, Outline, Paint,
    Pattern, Samples, Sampling, Scene, Shape, ShapeSource, Spread, Stroke, Transform, Wrap,
};

/// With one sample, all methods have it in the same place.
fn one_sample(method: Method) -> Renderer {
    renderer_with(|options| (options.method, options.samples) = (method, Samples::X1))
}

fn others() -> Vec<(&'static str, Renderer)> {
    let stencils = [Curves::Implicit, Curves::LookUpTexture, Curves::PolygonFan].map(|curves| {
        ("stencil", one_sample(stencil(|settings| (settings.curves, settings.max_error_px) = (curves, 0.005))))
    });
    [("tree", one_sample(tree()))].into_iter().chain(stencils).collect()
}

/// One of each thing that all the GPU methods draw.
fn gallery() -> Scene {
    let stops = [(0.0, RED), (0.5, GREEN.with_alpha(0.4)), (1.0, RED)];
    let texels = Vec::from_iter(
        (0..256_u32).flat_map(|index| [index % 16 * 17, index / 16 * 17, 90, 255].map(|value| value as u8)),
    );
    let image = Pattern::image(&Image::from_rgba8([16, 16], &texels, Alpha::Straight).unwrap())
        .wrap(Wrap::Reflect, Wrap::Reflect);
    let paints: [Paint; 8] = [
        BLUE.with_alpha(0.6).into(),
        Paint::from(GREEN).additive(),
        Gradient::linear([0.0, 0.0], [9.0, 5.0], &stops).spread(Spread::Reflect).into(),
        Gradient::two_point([-4.0, 2.0], 1.0, [0.0, 0.0], 15.0, &stops).into(),
        Gradient::sweep([0.3, 0.2], 0.0, std::f32::consts::TAU, &stops).into(),
        image.clone().transformed(Transform::scale(0.3, 0.3)).into(),
        image.clone().sampling(Sampling::Bilinear).into(),
        image.sampling(Sampling::Bicubic).transformed(Transform::scale(3.0, 3.0)).into(),
    ];
    let mut wave = Outline::new();
    wave.move_to([-14.0, 9.0]).cubic_to([30.0, -30.0], [-30.0, -30.0], [14.0, 9.0]).quad_to([0.0, 22.0], [-6.0, 3.0]);
    let pen = Stroke::new(4.0).cap(Cap::Round).dashes(&[17.0, 6.0], 0.0);
    let shapes = [
        disc(0.0, 0.0, 15.0),
        Shape::stroke(&wave, &pen).unwrap(),
        Shape::hairline(&wave, &Stroke::new(1.5)).unwrap(),
        fill(&wave),
    ];
    let turns = [AT_ORIGIN, Transform::rotate(0.7), Transform::tilt(0.7, 0.4, 40.0), Transform::scale(-1.0, 0.8)];
    let mut fonts = Fonts::new();
    fonts.add("sans", dejavu::sans::regular()).unwrap();
    scene(|scene| {
        scene.draw(
            &disc(0.0, 0.0, 400.0),
            Transform::translate(130.2, 120.3) * Transform::tilt(1.4, 0.0, 60.0),
            Color::hex(0x404040),
        );
        for (index, paint) in (0..32).zip(paints.iter().cycle()) {
            let place = Transform::translate((index % 8) as f32 * 32.0 + 16.3, (index / 8) as f32 * 32.0 + 16.2);
            scene.draw(&shapes[(index + index / 8) % 4], place * turns[index / 8], paint);
        }
        scene.draw_shadow([20.0, 134.0], [40.0, 16.0], 5.0, 2.0, AT_ORIGIN, Color::BLACK);
        scene.clip(&disc(150.2, 143.1, 50.0), AT_ORIGIN, |scene| {
            scene.layer(0.5, Blend::Normal, |scene| scene.draw(&rect(90.2, 130.2, 150.0, 9.0), AT_ORIGIN, RED));
            fonts
                .draw(scene, "Clipped words", &TextStyle::new(19.0), Transform::translate(85.1, 134.3), Color::WHITE)
                .unwrap();
        });
    })
}

#[test]
fn each_draws_the_gallery_as_patches_do() {
    let (scene, size) = (gallery(), [256, 160]);
    let expected = one_sample(Method::Patch).render(&scene, size).unwrap();
    for (name, mut renderer) in others() {
        let found = renderer.render(&scene, size).unwrap();
        let is_unlike =
            |&(x, y): &(u32, u32)| (0..4).any(|i| found.pixel(x, y)[i].abs_diff(expected.pixel(x, y)[i]) > 3);
        // Only a sample that is all but on an edge may differ.
        let unlike = Vec::from_iter(pixels(size).filter(is_unlike));
        assert!(unlike.len() < 40, "{name}: {} pixels differ, the first at {:?}", unlike.len(), &unlike[..9]);
        assert_eq!(ink(&renderer.render(&Scene::new(), size).unwrap()), 0.0);
    }
}

#[test]
fn what_a_method_cannot_draw_is_an_error_that_names_it() {
    let shape = disc(8.0, 8.0, 6.0);
    let two = |scene: &mut Scene| _ = [RED, BLUE].map(|color| scene.draw(&shape, AT_ORIGIN, color));
    let image = Image::from_rgba8([1, 1], &[9; 4], Alpha::Straight).unwrap();
    let cases = [
        ("group opacity", scene(|scene| scene.layer(0.5, Blend::Normal, two))),
        ("a blend mode", scene(|scene| scene.layer(1.0, Blend::Multiply, two))),
        ("a mask", scene(|scene| scene.mask(&one(&shape, RED), Mask::Alpha, two))),
        ("a filter", scene(|scene| scene.filter(&Filter::blur(1.0), two))),
        ("a pattern of a scene", one(&shape, Pattern::scene(&one(&shape, RED), [9.0, 9.0]))),
        ("a backdrop", one(&shape, Pattern::backdrop(&image, 1.0))),
    ];
    for (name, mut renderer) in others() {
        for (feature, scene) in &cases {
            let Err(Error::NotDrawable(message)) = renderer.render(scene, [16, 16]) else {
                panic!("{name} takes {feature}")
            };
            assert!(message.ends_with(&format!("draw 0: the {name} method cannot draw {feature}")), "{message}");
        }
        let mut bad = one(&shape, RED);
        bad.draw(&shape, Transform::translate(f32::NAN, 0.0), RED);
        assert_eq!(
            renderer.render(&bad, [16, 16]).unwrap_err().to_string(),
            "draw 1: an entry of the matrix is NaN or infinite"
        );
        assert_eq!(renderer.render(&one(&shape, RED), [16, 16]).unwrap().pixel(8, 8), [255, 0, 0, 255]);
    }
}

#[test]
fn a_deferred_shape_is_the_same_shape_to_every_method() {
    let source = ShapeSource::stroke(Outline::circle([16.0, 16.0], 9.0), &Stroke::new(5.0));
    let [converted, deferred] = [Converter::new(), Converter::new().deferring()]
        .map(|converter| converter.spawn(source.clone()).wait().unwrap());
    for (name, mut renderer) in others().into_iter().chain([("patch", renderer())]) {
        let [a, b] = [&converted, &deferred].map(|shape| renderer.render(&one(shape, RED), [32, 32]).unwrap());
        assert!(a == b && ink(&a) > 250.0, "{name}");
    }
    assert_eq!([[25.0, 16.0], [16.0, 16.0]].map(|point| one(&deferred, RED).hit_test(point).is_some()), [true, false]);
    assert_eq!(deferred.stats(), converted.stats());
    assert!(matches!(
        ShapeSource::fill(Outline::circle([f32::NAN, 0.0], 1.0), FillRule::NonZero).defer(),
        Err(Error::NotFinite(_))
    ));
}

#[test]
fn a_shape_far_larger_than_the_target_is_drawn_where_it_crosses_it() {
    for (name, mut renderer) in others() {
        for reach in [1e5, 1e7, 1e9, 1e12] {
            let wall = one(&rect(-reach, -reach, 2.0 * reach, 2.0 * reach), RED);
            let half = scene(|scene| {
                _ = scene.draw(&rect(0.0, -reach, reach, 2.0 * reach), Transform::translate(8.0, 0.0), RED)
            });
            assert_eq!(
                [wall, half].map(|scene| ink(&renderer.render(&scene, [32, 32]).unwrap())),
                [1024.0, 768.0],
                "{name}, {reach}"
            );
        }
    }
}

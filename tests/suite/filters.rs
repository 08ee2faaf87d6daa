//! The filters beyond blurs and shadows, each against its definition.

use crate::support::*;
use cpatch::headless::Picture;
use cpatch::{Blend, Color, Error, Filter, Light, Lighting, Noise, Scene, Transfer, Transform};

const SIZE: [u32; 2] = [96, 64];

fn filtered(filter: &Filter, content: &Scene) -> Scene {
    scene(|scene| scene.filter(filter, |inner| inner.append(content, AT_ORIGIN)))
}

fn picture(filter: &Filter, content: &Scene) -> Picture {
    renderer().render(&filtered(filter, content), SIZE).unwrap()
}

fn plain(content: &Scene) -> Picture {
    renderer().render(content, SIZE).unwrap()
}

fn square(x: f32, y: f32, side: f32, color: Color) -> Scene {
    one(&rect(x, y, side, side), color)
}

#[test]
fn dilating_and_eroding_move_the_edges_of_a_square_by_the_radius() {
    for (radius, side) in [(3.0, 4.0), (21.0, 1.0), (-4.0, 20.0), (-13.0, 30.0), (500.0, 1.0)] {
        let expected = square(40.0 - radius, 25.0 - radius, side + 2.0 * radius, RED);
        assert_alike(&picture(&Filter::dilate(radius), &square(40.0, 25.0, side, RED)), &plain(&expected), 0);
    }
}

#[test]
fn each_component_has_its_own_transfer_function() {
    let functions = [
        Transfer::Power { scale: 2.0, exponent: 2.0, offset: 0.1 },
        Transfer::Ramp(vec![1.0, 0.0, 0.5]),
        Transfer::Steps(vec![0.0, 0.2, 0.4, 0.6, 0.8]),
        Transfer::Identity,
    ];
    let found = picture(&Filter::transfer(functions), &square(0.0, 0.0, 9.0, Color::rgba(0.4, 0.8, 0.7, 1.0)));
    assert_near(found.pixel(4, 4), [107, 77, 153, 255], 1);
    assert_eq!(found.pixel(20, 20), [0; 4]);
}

#[test]
fn a_convolution_weighs_the_pixels_as_its_weights_lie() {
    let found =
        picture(&Filter::convolve(3, &[0.0, 0.0, 0.2, 0.0, 0.0, 0.0, 0.0, 0.8, 0.0]), &square(9.0, 9.0, 1.0, RED));
    assert_eq!((found.pixel(8, 10), found.pixel(9, 8), ink(&found)), ([51, 0, 0, 51], [204, 0, 0, 204], 1.0));
    let ragged = renderer().render(&filtered(&Filter::convolve(3, &[1.0; 4]), &square(0.0, 0.0, 9.0, RED)), SIZE);
    assert!(matches!(ragged, Err(Error::Invalid(text)) if text.contains("4 weights")));
}

#[test]
fn a_tile_repeats_and_a_crop_ends_it() {
    let found =
        picture(&Filter::tile([20.0, 20.0], [5.0, 7.0]).crop([3.0, 2.0], [60.0, 50.0]), &square(21.0, 22.0, 1.0, RED));
    for (x, y) in pixels(SIZE) {
        let is_lit = x % 5 == 1 && y % 7 == 1 && (3..63).contains(&x) && (2..52).contains(&y);
        assert_eq!(found.pixel(x, y)[3], 255 * u8::from(is_lit), "{x}, {y}");
    }
}

#[test]
fn a_picture_can_be_a_map_that_displaces_and_both_grow_with_the_matrix() {
    let map = Filter::picture(&square(-99.0, -99.0, 300.0, Color::rgb8(255, 0, 0)));
    let moved = filtered(&Filter::content().displace(&map, 8.0), &square(20.0, 10.0, 5.0, BLUE));
    let found = render(SIZE, |scene| scene.append(&moved, Transform::scale(2.0, 2.0)));
    assert_alike(&found, &plain(&square(32.0, 28.0, 10.0, BLUE)), 0);
}

#[test]
fn light_falls_on_a_slope_by_the_cosine() {
    // Alpha rises by 1/40 a unit, so at a height of 20 the slope is a half, and the filter takes it over two pixels.
    let ramp = cpatch::Gradient::linear([20.0, 0.0], [60.0, 0.0], &[(0.0, Color::TRANSPARENT), (1.0, Color::BLACK)]);
    let (relief, mut lighting) = (one(&rect(0.0, 0.0, 96.0, 64.0), ramp), Lighting::new(Light::Point([0.0; 3])));
    (lighting.height, lighting.light) = (20.0, Light::Distant { azimuth: std::f32::consts::PI, elevation: 0.0 });
    let found = picture(&Filter::lighting(lighting), &relief);
    let mean = (30..50).map(|x| f32::from(found.pixel(x, 30)[0])).sum::<f32>() / 20.0;
    assert!((mean - 255.0 * 0.5_f32.sqrt()).abs() < 2.0 && found.pixel(80, 30) == [0, 0, 0, 255], "{mean}");

    lighting.light = Light::Spot { position: [80.5, 30.5, 60.0], target: [80.5, 30.5, 0.0], focus: 1.0, cone: 0.2 };
    (lighting.shininess, lighting.color) = (Some(4.0), GREEN);
    let found = picture(&Filter::lighting(lighting), &relief);
    assert_eq!([found.pixel(80, 30), found.pixel(80, 40)], [[0, 255, 0, 255], [0; 4]]);
    assert!(found.pixel(80, 37)[1] > 200);
}

#[test]
fn noise_is_the_same_at_any_scale_and_can_be_seamless() {
    let mut noise = Noise::new(0.07);
    (noise.octaves, noise.seed) = (2, 5);
    let cloud = |noise: &Noise| filtered(&Filter::noise(noise.clone()), &Scene::new());
    let (small, large) =
        (plain(&cloud(&noise)), render(SIZE, |it| it.append(&cloud(&noise), Transform::scale(3.0, 3.0))));
    pixels([32, 21]).for_each(|(x, y)| assert_near(large.pixel(3 * x + 1, 3 * y + 1), small.pixel(x, y), 1));
    let alphas = || small.pixels.iter().map(|pixel| pixel[3]);
    assert!(alphas().min() < Some(90) && alphas().max() > Some(165) && (ink(&small) / 6144.0 - 0.5).abs() < 0.05);
    noise.seed = 6;
    assert!(plain(&cloud(&noise)) != small);
    noise.seamless_within = Some([0.5, 0.5, 80.5, 50.5]);
    let seamless = plain(&cloud(&noise));
    (0..50).for_each(|y| assert_near(seamless.pixel(80, y), seamless.pixel(0, y), 1));
}

#[test]
fn a_change_under_each_filter_gives_the_pixels_of_a_full_redraw() {
    let inside = |filter: Filter| filter.blend(Blend::SourceIn, &Filter::content());
    let filters = [
        Filter::dilate(11.0),
        Filter::convolve(25, &[0.04; 25]),
        Filter::tile([10.0, 10.0], [30.0, 30.0]),
        Filter::content().displace(&Filter::noise(Noise::new(0.1)), 30.0),
        inside(Filter::lighting(Lighting::new(Light::Point([0.0, 0.0, 30.0])))),
    ];
    let (mut partial, mut whole) = (renderer(), renderer());
    for filter in filters {
        for step in 0..5 {
            let mut content = square(12.0, 12.0, 4.0, BLUE);
            content.append(&square(20.0 + step as f32 * 3.0, 22.0, 6.0, RED), AT_ORIGIN);
            content.append(&square(80.0, 50.0, 4.0, BLUE), AT_ORIGIN);
            let scene = filtered(&filter, &content);
            whole.draw(&scene, SIZE, true).unwrap();
            assert_alike(&partial.render(&scene, SIZE).unwrap(), &whole.render(&scene, SIZE).unwrap(), 1);
        }
    }
}

#[test]
fn filters_that_are_joined_or_nested_without_end_are_refused() {
    let doubled = (0..40).fold(Filter::blur(1.0), |filter, _| filter.then(&filter));
    let nested = (0..2000).fold(Scene::new(), |inner, _| filtered(&Filter::picture(&inner), &Scene::new()));
    for (scene, limit) in [(filtered(&doubled, &square(0.0, 0.0, 9.0, RED)), "steps"), (nested, "nesting")] {
        let result = renderer().render(&scene, SIZE);
        assert!(matches!(&result, Err(Error::Limit { name, .. }) if *name == limit), "{:?}", result.err());
    }
}

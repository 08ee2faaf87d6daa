//! Random trees of clips, layers and masks, against a recursive evaluation of each pixel's centre.

use super::{run, wild};
use crate::headless::{Device, Renderer};
use crate::testing::outlines::uniform;
use crate::{
    Alpha, Blend, Color, Error, FillRule, Filter, Gradient, Image, Mask, Options, Outline, Pattern, Samples, Scene,
    Shape, Stroke, Transform,
};
use fastrand::Rng;

const SIZE: [u32; 2] = [90, 70];

type Rgba = [f32; 4];

enum Node {
    Draw(Shape, Transform, Color),
    Clip(Shape, Transform, Vec<Node>),
    Layer(f32, Blend, Vec<Node>),
    Mask(Vec<Node>, Vec<Node>),
}

fn renderer() -> Renderer {
    Renderer::new(
        Device::validating().unwrap(),
        Options { samples: Samples::X1, lazy_pipelines: true, ..Options::default() },
    )
    .unwrap()
}

fn shapes() -> [Shape; 2] {
    [Outline::circle([0.0, 0.0], 1.0), Outline::rect([-1.0, -0.5], [2.0, 1.0])]
        .map(|outline| Shape::fill(outline, FillRule::NonZero).unwrap())
}

fn tree(rng: &mut Rng, shapes: &[Shape; 2], depth: u32) -> Vec<Node> {
    let node = |_| {
        let (shape, size) = (shapes[rng.usize(0..2)].clone(), uniform(rng, 3.0, 70.0));
        let place = Transform::translate(rng.f32() * 90.0, rng.f32() * 70.0)
            * Transform::rotate(rng.f32() * f32::from(rng.bool()))
            * Transform::scale(size, size);
        let blends = [
            Blend::Normal,
            Blend::Normal,
            Blend::Plus,
            Blend::Xor,
            Blend::SourceIn,
            Blend::DestinationOut,
            Blend::DestinationAtop,
            Blend::Source,
        ];
        match rng.u8(0..if depth == 0 { 1 } else { 6 }) {
            0..=2 => Node::Draw(shape, place, Color::rgba(rng.f32(), rng.f32(), rng.f32(), (rng.f32() * 2.0).min(1.0))),
            3 => Node::Clip(shape, place, tree(rng, shapes, depth - 1)),
            4 => Node::Layer((rng.f32() * 2.0).min(1.0), blends[rng.usize(0..8)], tree(rng, shapes, depth - 1)),
            _ => Node::Mask(tree(rng, shapes, depth / 2), tree(rng, shapes, depth - 1)),
        }
    };
    (0..3).map(node).collect()
}

fn build(scene: &mut Scene, nodes: &[Node]) {
    for node in nodes {
        match node {
            Node::Draw(shape, place, color) => _ = scene.draw(shape, *place, *color),
            Node::Clip(shape, place, content) => scene.clip(shape, *place, |scene| build(scene, content)),
            Node::Layer(opacity, blend, content) => scene.layer(*opacity, *blend, |scene| build(scene, content)),
            Node::Mask(mask, content) => {
                let mut picture = Scene::new();
                build(&mut picture, mask);
                scene.mask(&picture, Mask::Alpha, |scene| build(scene, content));
            }
        }
    }
}

fn evaluate(nodes: &[Node], point: [f32; 2], below: Rgba) -> Rgba {
    let holds = |shape: &Shape, place: &Transform| shape.contains(place.inverse().unwrap().apply(point).unwrap());
    nodes.iter().fold(below, |below, node| {
        let (source, scale, blend) = match node {
            Node::Draw(shape, place, color) => {
                (color.premultiplied(false), f32::from(holds(shape, place)), Blend::Normal)
            }
            Node::Clip(shape, place, content) => {
                return if holds(shape, place) { evaluate(content, point, below) } else { below };
            }
            Node::Layer(opacity, blend, content) => (evaluate(content, point, [0.0; 4]), *opacity, *blend),
            Node::Mask(mask, content) => {
                (evaluate(content, point, [0.0; 4]), evaluate(mask, point, [0.0; 4])[3], Blend::Normal)
            }
        };
        let (source, factors) = (source.map(|component| component * scale), blend.factors());
        [0, 1, 2, 3].map(|i| {
            (source[i] * (factors[0] + factors[1] * below[3]) + below[i] * (factors[2] + factors[3] * source[3]))
                .min(1.0)
        })
    })
}

#[test]
fn nested_groups_match_a_recursive_evaluation() {
    let (mut renderer, shapes) = (renderer(), shapes());
    run(25, &[], |rng| {
        let (nodes, mut scene) = (tree(rng, &shapes, 5), Scene::new());
        build(&mut scene, &nodes);
        let picture = renderer.render(&scene, SIZE).unwrap();
        // Each surface rounds to 8 bits, and a centre within rounding of an edge may fall on either side.
        let is_wrong = |index: &u32| {
            let differs = |[dx, dy]: [f32; 2]| {
                let expected =
                    evaluate(&nodes, [(index % SIZE[0]) as f32 + dx, (index / SIZE[0]) as f32 + dy], [0.0; 4]);
                (0..4).any(|i| (f32::from(picture.pixels[*index as usize][i]) - expected[i] * 255.0).abs() > 5.0)
            };
            [[0.5, 0.5], [0.501, 0.5], [0.499, 0.5], [0.5, 0.501], [0.5, 0.499]].into_iter().all(differs)
        };
        assert_eq!((0..SIZE[0] * SIZE[1]).find(is_wrong), None);
    });
}

/// Without an image, it adds only what every method can draw.
fn add_wild(scene: &mut Scene, rng: &mut Rng, shapes: &[Shape], image: Option<&Image>, depth: u32) {
    for _ in 0..rng.usize(1..4) {
        let mut number = |usual: f32| if rng.u8(0..4) == 0 { wild(rng, usual) } else { usual * (0.2 + rng.f32()) };
        let [x, y, size, squash, tilt, a, b] = [70.0, 50.0, 30.0, 1.0, 1.2, 5.0, 9.0].map(&mut number);
        let turn = [Transform::IDENTITY, Transform::rotate(tilt), Transform::tilt(tilt, 0.3, b * 4.0)][rng.usize(0..3)];
        let (place, shape) = (
            Transform::translate(x, y) * turn * Transform::scale(size, size * squash),
            &shapes[rng.usize(0..shapes.len())],
        );
        let (kind, mut inner) = (rng.u8(0..if depth == 0 { 5 } else { 11 }), Scene::new());
        if kind >= 5 {
            add_wild(&mut inner, rng, shapes, image, depth - 1);
        }
        let content = |scene: &mut Scene| scene.append(&inner, Transform::IDENTITY);
        let Some(image) = image else {
            let stops = [(0.0, Color::BLACK), (a / 9.0, Color::WHITE.with_alpha(squash))];
            match kind {
                0..3 => _ = scene.draw(shape, place, Color::rgba(a, b, 0.5, squash)),
                3..5 => {
                    _ = scene.draw(
                        shape,
                        place,
                        Gradient::linear([0.0, 0.0], [tilt, b], &stops).spread(crate::Spread::Reflect),
                    )
                }
                5..9 => scene.clip(shape, place, content),
                _ => scene.append(&inner, place),
            }
            continue;
        };
        match kind {
            0 => _ = scene.draw(shape, place, Color::rgba(a, b, 0.5, squash)),
            1 => {
                _ = scene.draw(
                    shape,
                    place,
                    Gradient::sweep([a, b], tilt, squash, &[(0.0, Color::BLACK), (a, Color::WHITE)]),
                )
            }
            2 => _ = scene.draw(shape, place, Pattern::image(image).transformed(Transform::scale(a, 1.0 / b))),
            3 => _ = scene.draw(shape, place, Pattern::backdrop(image, a)),
            4 => _ = scene.draw_shadow([x, y], [size, a], b, squash, turn, Color::BLACK),
            5 => scene.clip(shape, place, content),
            6 => scene.layer(squash, Blend::Overlay, content),
            7 => scene.filter(&Filter::drop_shadow([a, -b], size / 9.0, Color::WHITE), content),
            8 => scene.mask(&inner, Mask::Luminance, content),
            9 => _ = scene.draw(shape, place, Pattern::scene(&inner, [a, b])),
            _ => scene.append(&inner, place),
        }
    }
}

#[test]
fn extreme_scenes_give_a_frame_or_an_error_and_never_overflow() {
    let (mut renderer, image) = (renderer(), Image::from_rgba8([5, 3], &[200; 60], Alpha::Straight).unwrap());
    let shapes =
        [&shapes()[..], &[Shape::hairline(Outline::circle([0.0, 0.0], 1.0), &Stroke::new(1.0)).unwrap()]].concat();
    run(60, &[1008308206780, 805536620509], |rng| {
        let mut scene = Scene::new();
        add_wild(&mut scene, rng, &shapes, Some(&image), 3);
        // Retiring a frame asserts that its buffers were large enough.
        let drawn = renderer.draw(&scene, SIZE, false);
        assert!(matches!(drawn, Ok(_) | Err(Error::NotFinite(_) | Error::Limit { .. })), "{drawn:?}");
    });
}

#[cfg(all(feature = "analytic", feature = "stencil", feature = "tree"))]
#[test]
fn extreme_scenes_give_the_other_methods_a_picture_or_an_error() {
    use crate::{Method, Samples, analytic};
    let mut renderers = [Method::Tree(Default::default()), Method::Stencil(Default::default())].map(|method| {
        let options = Options { method, samples: Samples::X1, lazy_pipelines: true, ..Options::default() };
        Renderer::new(Device::validating().unwrap(), options).unwrap()
    });
    let shapes = shapes();
    run(100, &[231239045649, 291494890358, 35756450944, 404815355855, 215203929079], |rng| {
        let mut scene = Scene::new();
        add_wild(&mut scene, rng, &shapes, None, 2);
        let settings = analytic::Settings { filter: analytic::PixelFilter::Tent, ..Default::default() };
        let baked = analytic::bake(&scene, SIZE, &settings, |_| {});
        assert_eq!(
            baked.iter().flat_map(|baked| baked.pixels.as_flattened()).find(|value| !(-0.001..1.001).contains(*value)),
            None
        );
        for result in
            renderers.iter_mut().map(|renderer| renderer.draw(&scene, SIZE, false).map(drop)).chain([baked.map(drop)])
        {
            assert!(
                matches!(result, Ok(()) | Err(Error::NotFinite(_) | Error::Limit { .. } | Error::NotDrawable(_))),
                "{result:?}"
            );
        }
    });
}

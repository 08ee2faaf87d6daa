//! A document's draws and groups, while their shapes are still to be converted.

use super::shapes::Converted;
use crate::{Blend, Color, Filter, Mask, Paint, Pattern, Scene, Transform};
use std::cell::OnceCell;
use std::rc::Rc;

pub(super) enum Item {
    /// `request` is the index of the request for its shape. A pattern's paint has only its tint.
    Path {
        request: usize,
        transform: Transform,
        paint: Paint,
        pattern: Option<Box<(Rc<Tile>, Transform)>>,
    },
    /// A rectangle as left, top, width and height.
    Rect([f32; 4], Transform, Paint),
    Group(Box<Effect>, Vec<Item>),
}

pub(super) enum Effect {
    Clip(Vec<Item>),
    Layer(f32, Blend),
    Mask(Vec<Item>, Mask),
    /// The content is in the filter's units, which the matrix places.
    Filter(Filter, Transform),
}

/// What a pattern repeats.
pub(super) struct Tile {
    pub items: Vec<Item>,
    pub size: [f32; 2],
    pub pattern: OnceCell<Pattern>,
}

pub(super) fn scene(items: &[Item], shapes: &Converted) -> Scene {
    let mut scene = Scene::new();
    scene.draws.reserve(items.len());
    add(&mut scene, items, shapes);
    scene
}

fn add(output: &mut Scene, items: &[Item], shapes: &Converted) {
    for item in items {
        match item {
            Item::Path { request, transform, paint, pattern: None } => {
                _ = output.draw(shapes.get(*request), *transform, paint)
            }
            Item::Path { request, transform, paint, pattern: Some(pattern) } => {
                let (tile, place) = &**pattern;
                let pattern = tile.pattern.get_or_init(|| Pattern::scene(&scene(&tile.items, shapes), tile.size));
                output.draw(
                    shapes.get(*request),
                    *transform,
                    Paint::from(pattern).transformed(*place).tinted(paint.color),
                );
            }
            &Item::Rect([x, y, width, height], transform, ref paint) => {
                _ = output.draw_rect([x, y], [width, height], transform, paint)
            }
            Item::Group(effect, content) => {
                let content = |output: &mut Scene| add(output, content, shapes);
                match &**effect {
                    Effect::Clip(clip) => output.clip_union(&scene(clip, shapes), content),
                    Effect::Layer(opacity, blend) => output.layer(*opacity, *blend, content),
                    Effect::Mask(mask, kind) => output.mask(&scene(mask, shapes), *kind, content),
                    Effect::Filter(filter, transform) => {
                        let mut filtered = Scene::new();
                        filtered.filter(filter, content);
                        output.append(&filtered, *transform);
                    }
                }
            }
        }
    }
}

/// Adds `content` as a layer, or more cheaply where that looks the same.
pub(super) fn push_layer(output: &mut Vec<Item>, opacity: f32, blend: Blend, mut content: Vec<Item>) {
    match (&mut content[..], blend) {
        ([Item::Path { paint, .. } | Item::Rect(.., paint)], Blend::Normal) => {
            paint.color = paint.color.times(Color::WHITE.with_alpha(opacity));
            output.append(&mut content);
        }
        _ => output.push(Item::Group(Effect::Layer(opacity, blend).into(), content)),
    }
}

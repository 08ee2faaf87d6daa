//! A document's draws and groups, while their shapes are still to be converted and their colours to be decoded.

use super::palette::{Colors, Palette};
use super::shapes::Converted;
use crate::scene::filter::Primitive;
use crate::{Blend, Color, Filter, Mask, Paint, Pattern, Scene, Transform};
use foldhash::HashMap;
use std::sync::Arc;

#[derive(Debug)]
pub(super) enum Item {
    /// `request` is the index of the request for its shape. A pattern's paint has only its tint.
    Path {
        request: usize,
        transform: Transform,
        paint: Paint,
        pattern: Option<Box<(Arc<Tile>, Transform)>>,
    },
    /// A rectangle as left, top, width and height.
    Rect([f32; 4], Transform, Paint),
    /// What a pattern repeats, once.
    Tile(Arc<Tile>, Transform),
    Group(Box<Effect>, Vec<Item>),
}

#[derive(Debug)]
pub(super) enum Effect {
    Clip(Vec<Item>),
    Layer(f32, Blend),
    Mask(Vec<Item>, Mask),
    /// The content is in the filter's units, which `place` puts in the enclosing ones. The filter's own pictures are
    /// empty, and `pictures` are what they are to be.
    Filter {
        filter: Filter,
        pictures: Vec<Vec<Item>>,
        place: Transform,
    },
}

/// What a pattern repeats.
#[derive(Debug)]
pub(super) struct Tile {
    pub items: Vec<Item>,
    pub size: [f32; 2],
}

/// All that a drawing's scene is made from.
#[derive(Debug)]
pub(super) struct Template {
    pub items: Vec<Item>,
    pub shapes: Converted,
    pub palette: Arc<Palette>,
}

impl Template {
    pub fn scene(&self, current_color: Option<Color>) -> Scene {
        let colors = self.palette.colors(current_color);
        let mut scene = Builder { shapes: &self.shapes, colors, tiles: HashMap::default() }.scene(&self.items);
        if scene.blends() {
            // A drawing blends with itself, not with what it is drawn over.
            let content = std::mem::take(&mut scene);
            scene.layer(1.0, Blend::Normal, |layer| *layer = content);
        }
        scene
    }
}

struct Builder<'a> {
    shapes: &'a Converted,
    colors: Colors,
    /// The scene of each tile, and the pattern that repeats it.
    tiles: HashMap<*const Tile, (Scene, Pattern)>,
}

impl Builder<'_> {
    fn scene(&mut self, items: &[Item]) -> Scene {
        let mut scene = Scene::new();
        scene.draws.reserve(items.len());
        self.add(&mut scene, items);
        scene
    }

    fn tile(&mut self, tile: &Arc<Tile>) -> &(Scene, Pattern) {
        if !self.tiles.contains_key(&Arc::as_ptr(tile)) {
            let scene = self.scene(&tile.items);
            self.tiles.insert(Arc::as_ptr(tile), (scene.clone(), Pattern::scene(&scene, tile.size)));
        }
        &self.tiles[&Arc::as_ptr(tile)]
    }

    fn paint(&self, paint: &Paint) -> Paint {
        if self.colors.is_empty() { paint.clone() } else { paint.clone().recolored(|color| self.colors.decode(color)) }
    }

    fn filter(&mut self, filter: &Filter, pictures: &[Vec<Item>]) -> Filter {
        let (mut filter, mut pictures) = (filter.clone(), pictures.iter());
        for step in Arc::make_mut(&mut filter.steps) {
            match &mut step.primitive {
                Primitive::Flood(color) => *color = self.colors.decode(*color),
                Primitive::Light(lighting) => lighting.color = self.colors.decode(lighting.color),
                Primitive::Picture(scene) => *scene = self.scene(pictures.next().map_or(&[], |items| items)).into(),
                _ => {}
            }
        }
        filter
    }

    fn add(&mut self, output: &mut Scene, items: &[Item]) {
        for item in items {
            match item {
                Item::Path { request, transform, paint, pattern: None } => {
                    output.draw(self.shapes.get(*request), *transform, self.paint(paint));
                }
                Item::Path { request, transform, paint, pattern: Some(pattern) } => {
                    let (tile, place) = &**pattern;
                    let source = Paint::from(&self.tile(tile).1).transformed(*place).source;
                    output.draw(self.shapes.get(*request), *transform, Paint { source, ..paint.clone() });
                }
                &Item::Rect([x, y, width, height], transform, ref paint) => {
                    output.draw_rect([x, y], [width, height], transform, paint);
                }
                Item::Tile(tile, place) => output.append(&self.tile(tile).0, *place),
                Item::Group(effect, content) => self.add_group(output, effect, content),
            }
        }
    }

    fn add_group(&mut self, output: &mut Scene, effect: &Effect, content: &[Item]) {
        match effect {
            Effect::Clip(clip) => output.clip_union(&self.scene(clip), |inner| self.add(inner, content)),
            Effect::Layer(opacity, blend) => output.layer(*opacity, *blend, |inner| self.add(inner, content)),
            Effect::Mask(mask, kind) => output.mask(&self.scene(mask), *kind, |inner| self.add(inner, content)),
            Effect::Filter { filter, pictures, place } => {
                let mut filtered = Scene::new();
                filtered.filter(&self.filter(filter, pictures), |inner| self.add(inner, content));
                output.append(&filtered, *place);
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

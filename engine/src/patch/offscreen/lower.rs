//! Turns placed groups into surfaces, and into the plain draws that put those on screen.

use super::operations::Pixels;
use super::textures::Textures;
use super::{Confines, Graph, Recipe, Region, SPACE, Sampler, Tile};
use crate::encode::grid::Rect;
use crate::geometry::transform::Transform;
use crate::patch::plan::collect::{self, List, PlacedEffect, PlacedGroup};
use crate::patch::plan::damage::Damage;
use crate::patch::plan::draws::{self, Draws, Visible};
use crate::patch::stages::constants::*;
use crate::scene::{Blend, Color, Draw, Mask, Scene, Source, UNIT_SQUARE};

/// With more draws than this copied for the backdrops of blends, the frame is over its limit on draws.
const MAX_COPIED: usize = DRAW_INDEX_MASK as usize + 1;

pub(super) struct Lowering<'a> {
    pub scene: &'a Scene,
    pub copies: &'a mut Vec<Draw>,
    pub tiles: &'a [Tile],
    pub graph: &'a mut Graph,
    pub textures: Textures,
    pub layer_size: [u32; 2],
    /// Whether the node works in linear light.
    pub linear: bool,
    copied: usize,
}

/// Builds the graph for the damaged part of the root, and leaves in the root only the draws that go to the layer.
pub(crate) fn build(scene: &Scene, draws: &mut Draws, damage: &Damage, layer_size: [u32; 2], linear: bool) {
    let Draws { root, copies, tiles, graph, .. } = draws;
    let is_damaged = |draw: &Visible| damage.touches(draw.pixels.coarser(BLOCK_SHIFT));
    if copies.is_empty() && root.groups.is_empty() {
        if !damage.keeps_nothing() {
            root.draws.retain(is_damaged);
        }
        return;
    }
    let lowering =
        Lowering { scene, copies, tiles, graph, textures: Textures::default(), layer_size, linear, copied: 0 };
    let mut state = (lowering, Vec::with_capacity(root.draws.len()));
    root.visit(
        &mut state,
        |(lowering, output), draw| output.extend(is_damaged(draw).then(|| lowering.draw(draw, 0))),
        |(lowering, output), group| {
            let blocks = damage.blocks(group.pixels.coarser(BLOCK_SHIFT)).fold(Rect::default(), Rect::hull);
            lowering.group(
                group,
                Confines { scissor: blocks.finer(BLOCK_SHIFT - TILE_SHIFT), clip: None },
                group.pixels,
                output,
            );
        },
    );
    root.draws = state.1;
    graph.schedule();
}

impl Lowering<'_> {
    fn add_scope(&mut self, scope: Confines) -> u32 {
        self.graph.scopes.push(scope);
        self.graph.scopes.len() as u32 - 1
    }

    fn draw(&mut self, visible: &Visible, scope: u32) -> Visible {
        let draw = draws::find(self.scene, self.copies, visible);
        let Some(Source::Pattern(pattern)) = draw.paint.source.clone() else { return Visible { scope, ..*visible } };
        let sampler = self.sampler(&pattern, draw.transform, visible);
        self.graph.samplers.push(sampler);
        Visible { scope, texture: self.graph.samplers.len() as u32 - 1, ..*visible }
    }

    /// `bounds` are the pixels that the enclosing clips leave, damaged or not.
    fn list(&mut self, list: &List, scope: Confines, bounds: Rect, output: &mut Vec<Visible>) {
        let index = self.add_scope(scope);
        let is_within = |draw: &Visible| !draw.pixels.coarser(TILE_SHIFT).intersection(scope.scissor).is_empty();
        list.visit(
            &mut (self, output),
            |(lowering, output), draw| output.extend(is_within(draw).then(|| lowering.draw(draw, index))),
            |(lowering, output), group| lowering.group(group, scope, bounds, output),
        );
    }

    fn add_region(&mut self, tiles: Rect, draws: Vec<Visible>, outer: Option<Confines>) -> Pixels {
        let (graph, index) = (&*self.graph, self.graph.regions.len());
        let clip_level =
            |scope: &Confines| scope.clip.map_or(0, |clip| graph.surfaces[graph.regions[clip].surface].level);
        let needs = |draw: &Visible| {
            let source = &draws::find(self.scene, self.copies, draw).paint.source;
            let is_sampled = draw.word & DRAW_SOLID != 0 || matches!(source, Some(Source::Pattern(_)));
            let views = if is_sampled { &graph.samplers[draw.texture as usize].levels[..] } else { &[] };
            views.iter().map(|view| graph.level_of(view)).fold(clip_level(&graph.scopes[draw.scope as usize]), u32::max)
        };
        let after = draws.iter().map(needs).fold(outer.as_ref().map_or(0, clip_level), u32::max);
        let (rect, recipe) =
            (tiles.finer(TILE_SHIFT), if outer.is_some() { Recipe::Clip(index) } else { Recipe::Colors(index) });
        let outer = outer.map_or(0, |outer| self.add_scope(outer));
        self.graph.regions.push(Region { surface: self.graph.surfaces.len(), tiles, draws, outer });
        Pixels { view: self.graph.add_surface(rect.size(), after, recipe), rect: rect.to_f64(), is_light: self.linear }
    }

    /// Draws a list to a surface of its own, which covers the scissor.
    pub fn surface(&mut self, list: &List, scope: Confines, bounds: Rect) -> Pixels {
        if scope.scissor.is_empty() {
            return Pixels::default();
        }
        let mut draws = Vec::new();
        self.list(list, scope, bounds, &mut draws);
        self.add_region(scope.scissor, draws, None)
    }

    fn group(&mut self, group: &PlacedGroup, outer: Confines, bounds: Rect, output: &mut Vec<Visible>) {
        let scope = Confines { scissor: outer.scissor.intersection(group.pixels.coarser(TILE_SHIFT)), ..outer };
        if scope.scissor.is_empty() {
            return;
        }
        // A clip reaches into a layer or a mask, which keeps it exact for each sample.
        let (bounds, unclipped) = (bounds.intersection(group.pixels), Confines { clip: None, ..scope });
        match &group.effect {
            PlacedEffect::Clip(clip) => {
                let mut shapes = Vec::new();
                self.list(clip, unclipped, bounds, &mut shapes);
                self.add_region(scope.scissor, shapes, Some(scope));
                self.list(
                    &group.content,
                    Confines { clip: Some(self.graph.regions.len() - 1), ..scope },
                    bounds,
                    output,
                );
            }
            &PlacedEffect::Layer { opacity, blend: Blend::Normal } => {
                let pixels = self.surface(&group.content, scope, bounds);
                output.extend(self.show(
                    pixels,
                    Transform::IDENTITY,
                    Some(Color::WHITE.with_alpha(opacity)),
                    unclipped,
                ));
            }
            &PlacedEffect::Layer { opacity, blend } => {
                let source = self.surface(
                    &group.content,
                    Confines {
                        scissor: scope.scissor.intersection(group.content.pixels().coarser(TILE_SHIFT)),
                        ..scope
                    },
                    bounds,
                );
                let pixels = self.blend(source, opacity, blend, scope, output);
                output.extend(self.show(pixels, Transform::IDENTITY, None, unclipped));
            }
            PlacedEffect::Mask { mask, kind, tint } => {
                let inputs = [self.surface(&group.content, scope, bounds), self.surface(mask, unclipped, bounds)];
                let pixels = self.graph.mask(inputs, *kind == Mask::Luminance);
                output.extend(self.show(pixels, Transform::IDENTITY, Some(*tint), unclipped));
            }
            PlacedEffect::Filter { plan, tint } => {
                // The result must not depend on which part of it is damaged, so all that the clips leave is made.
                let pixels = self.filter(plan, &group.content, bounds);
                output.extend(self.show(pixels, plan.own_from_outer, Some(*tint), scope));
            }
        }
    }

    /// Blends `source` with the draws so far, within the scope's scissor.
    fn blend(&mut self, source: Pixels, opacity: f32, blend: Blend, scope: Confines, below: &[Visible]) -> Pixels {
        let reach = |draw: &Visible| {
            self.graph.scopes[draw.scope as usize]
                .scissor
                .intersection(draw.pixels.coarser(TILE_SHIFT))
                .intersection(scope.scissor)
        };
        // An earlier blend that covers as much has all that is below it.
        let is_floor =
            |draw: &Visible| draw.word & (DRAW_SOLID | DRAW_TRANSLUCENT) == DRAW_SOLID && reach(draw) == scope.scissor;
        let needed =
            below[below.iter().rposition(is_floor).unwrap_or(0)..].iter().filter(|draw| !reach(draw).is_empty());
        let draws: Vec<_> = needed.take(MAX_COPIED - self.copied).copied().collect();
        self.copied += draws.len();
        let (destination, linear) = (self.add_region(scope.scissor, draws, None), [self.linear; 2]);
        let blended = self.graph.blend([source, destination], blend, opacity, destination.rect, linear);
        if !blend.erases() || scope.clip.is_none() {
            return blended;
        }
        // What was erased outside the clip is put back.
        let whole = self.cover(Color::WHITE, scope).into_iter().collect();
        let inside = self.add_region(scope.scissor, whole, None);
        let kept = self.graph.blend([inside, destination], Blend::DestinationOut, 1.0, destination.rect, linear);
        self.graph.blend([kept, blended], Blend::Plus, 1.0, destination.rect, linear)
    }

    /// A draw that covers all of a scope.
    fn cover(&mut self, color: Color, scope: Confines) -> Option<Visible> {
        let rect = scope.scissor.finer(TILE_SHIFT).to_f64().inflate(TILE_SIZE.into(), TILE_SIZE.into());
        let transform =
            Transform::from_rows([[rect.width(), 0.0, rect.x0], [0.0, rect.height(), rect.y0], [0.0, 0.0, 1.0]]);
        let draw = Draw { shape: UNIT_SQUARE.clone(), transform, paint: color.into() };
        let visible = collect::place(&draw, self.scene.draws.len() + self.copies.len(), SPACE).ok()??;
        self.copies.push(draw);
        Some(Visible { scope: self.add_scope(scope), ..visible })
    }

    /// A draw that shows pixels. With no tint it replaces what is below, as an occluder of each of its tiles.
    fn show(
        &mut self,
        pixels: Pixels,
        own_from_outer: Transform,
        tint: Option<Color>,
        scope: Confines,
    ) -> Option<Visible> {
        let visible = self.cover(tint.unwrap_or(Color::WHITE), scope).filter(|_| pixels.rect.area() > 0.0)?;

        let kind = PATTERN
            | (u32::from(own_from_outer.is_translation()) * PATTERN_NEAREST)
            | (5 * WRAP_TRANSPARENT) << PATTERN_WRAP_SHIFT;
        self.graph.samplers.push(Sampler {
            unit_from_pixel: pixels.unit_from_own() * own_from_outer,
            kind,
            levels: vec![pixels.view],
        });
        let word = DRAW_SOLID | tint.map_or(0, |_| DRAW_TRANSLUCENT);
        Some(Visible { word, texture: self.graph.samplers.len() as u32 - 1, ..visible })
    }
}

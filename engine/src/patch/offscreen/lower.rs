//! Turns placed groups into surfaces, and into the plain draws that put those on screen.
//!
//! The GPU stages know only flat lists of draws. So each group's content becomes a list that is drawn into a surface,
//! and the group's place in the enclosing list is taken by one rectangle whose paint reads that surface. A clip is the
//! exception: its shapes become a mask, and its content stays in the enclosing list with [`Confines`] that name the
//! mask.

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

/// A blend draws again what is below it, so many blends can copy very many draws. Copying stops at this number, which
/// is over the limit on draws, so that the frame is refused before it has used much memory.
const MAX_COPIED: usize = DRAW_INDEX_MASK as usize + 1;

/// The state of building one frame's graph.
pub(super) struct Lowering<'a> {
    pub scene: &'a Scene,
    pub copies: &'a mut Vec<Draw>,
    pub tiles: &'a [Tile],
    pub graph: &'a mut Graph,
    pub textures: Textures,
    pub layer_size: [u32; 2],
    /// Whether the node works in linear light.
    pub linear: bool,
    /// How many draws have been copied for blends.
    copied: usize,
}

/// Builds the graph for the damaged part of the root, and leaves in the root only the draws that go to the layer.
pub(crate) fn build(scene: &Scene, draws: &mut Draws, damage: &Damage, layer_size: [u32; 2], linear: bool) {
    let Draws { root, copies, tiles, graph, .. } = draws;
    let is_damaged = |draw: &Visible| damage.touches(draw.pixels.coarser(BLOCK_SHIFT));
    // Without groups or patterns there is nothing to do off screen, and the list can stay where it is.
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
    /// Returns the index by which draws refer to them.
    fn add_confines(&mut self, confines: Confines) -> u32 {
        self.graph.confines.push(confines);
        self.graph.confines.len() as u32 - 1
    }

    /// The draw within the given confines. If its paint is a pattern, this also adds the surfaces that the pattern
    /// reads.
    fn draw(&mut self, visible: &Visible, confines: u32) -> Visible {
        let draw = draws::find(self.scene, self.copies, visible);
        let Some(Source::Pattern(pattern)) = draw.paint.source.clone() else { return Visible { confines, ..*visible } };
        let sampler = self.sampler(&pattern, draw.transform, visible);
        self.graph.samplers.push(sampler);
        Visible { confines, texture: self.graph.samplers.len() as u32 - 1, ..*visible }
    }

    /// Appends the draws that stand for a list to `output`.
    ///
    /// `bounds` are the pixels that the enclosing groups leave. Unlike the scissor, they do not depend on the damage.
    fn list(&mut self, list: &List, confines: Confines, bounds: Rect, output: &mut Vec<Visible>) {
        let index = self.add_confines(confines);
        let is_within = |draw: &Visible| !draw.pixels.coarser(TILE_SHIFT).intersection(confines.scissor).is_empty();
        list.visit(
            &mut (self, output),
            |(lowering, output), draw| output.extend(is_within(draw).then(|| lowering.draw(draw, index))),
            |(lowering, output), group| lowering.group(group, confines, bounds, output),
        );
    }

    /// Adds a surface over `tiles` that `draws` are drawn into. If `outer` is given, it is the mask of a clip that is
    /// within those confines, and otherwise it has colours. Its level is above that of every surface that it reads.
    fn add_region(&mut self, tiles: Rect, draws: Vec<Visible>, outer: Option<Confines>) -> Pixels {
        let (graph, index) = (&*self.graph, self.graph.regions.len());
        let clip_level =
            |confines: &Confines| confines.clip.map_or(0, |clip| graph.surfaces[graph.regions[clip].surface].level);
        let needs = |draw: &Visible| {
            let source = &draws::find(self.scene, self.copies, draw).paint.source;
            let is_sampled = draw.word & DRAW_SOLID != 0 || matches!(source, Some(Source::Pattern(_)));
            let views = if is_sampled { &graph.samplers[draw.texture as usize].levels[..] } else { &[] };
            views
                .iter()
                .map(|view| graph.level_of(view))
                .fold(clip_level(&graph.confines[draw.confines as usize]), u32::max)
        };
        let after = draws.iter().map(needs).fold(outer.as_ref().map_or(0, clip_level), u32::max);
        let (rect, recipe) =
            (tiles.finer(TILE_SHIFT), if outer.is_some() { Recipe::Clip(index) } else { Recipe::Colors(index) });
        let outer = outer.map_or(0, |outer| self.add_confines(outer));
        self.graph.regions.push(Region { surface: self.graph.surfaces.len(), tiles, draws, outer });
        Pixels { view: self.graph.add_surface(rect.size(), after, recipe), rect: rect.to_f64(), is_light: self.linear }
    }

    /// Draws a list to a surface of its own, which covers the scissor.
    pub fn surface(&mut self, list: &List, confines: Confines, bounds: Rect) -> Pixels {
        if confines.scissor.is_empty() {
            return Pixels::default();
        }
        let mut draws = Vec::new();
        self.list(list, confines, bounds, &mut draws);
        self.add_region(confines.scissor, draws, None)
    }

    /// Adds the surfaces of a group, and appends the draws that stand for it to `output`.
    fn group(&mut self, group: &PlacedGroup, outer: Confines, bounds: Rect, output: &mut Vec<Visible>) {
        let confines = Confines { scissor: outer.scissor.intersection(group.pixels.coarser(TILE_SHIFT)), ..outer };
        if confines.scissor.is_empty() {
            return;
        }
        // An enclosing clip is applied to the draws within a layer or a mask, and the surface is then shown unclipped.
        // Clipping the surface would multiply two coverages that are already averaged, which is wrong where edges meet.
        let (bounds, unclipped) = (bounds.intersection(group.pixels), Confines { clip: None, ..confines });
        match &group.effect {
            PlacedEffect::Clip(clip) => {
                let mut shapes = Vec::new();
                self.list(clip, unclipped, bounds, &mut shapes);
                self.add_region(confines.scissor, shapes, Some(confines));
                self.list(
                    &group.content,
                    Confines { clip: Some(self.graph.regions.len() - 1), ..confines },
                    bounds,
                    output,
                );
            }
            &PlacedEffect::Layer { opacity, blend: Blend::Normal } => {
                let pixels = self.surface(&group.content, confines, bounds);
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
                        scissor: confines.scissor.intersection(group.content.pixels().coarser(TILE_SHIFT)),
                        ..confines
                    },
                    bounds,
                );
                let pixels = self.blend(source, opacity, blend, confines, output);
                output.extend(self.show(pixels, Transform::IDENTITY, None, unclipped));
            }
            PlacedEffect::Mask { mask, kind, tint } => {
                let inputs = [self.surface(&group.content, confines, bounds), self.surface(mask, unclipped, bounds)];
                let pixels = self.graph.mask(inputs, *kind == Mask::Luminance);
                output.extend(self.show(pixels, Transform::IDENTITY, Some(*tint), unclipped));
            }
            PlacedEffect::Filter { plan, tint } => {
                // A wide blur is reduced on a grid that depends on its rectangle. To get the same pixels whatever is
                // damaged, all of `bounds` is made. A filter spreads its content, so the clip applies to its result.
                let pixels = self.filter(plan, &group.content, bounds);
                output.extend(self.show(pixels, plan.own_from_outer, Some(*tint), confines));
            }
        }
    }

    /// Blends `source` with what the draws `below` make within the scissor, and returns pixels that replace those.
    ///
    /// A pass cannot read what it is drawing, so those draws are drawn a second time, into a surface.
    fn blend(&mut self, source: Pixels, opacity: f32, blend: Blend, confines: Confines, below: &[Visible]) -> Pixels {
        let reach = |draw: &Visible| {
            self.graph.confines[draw.confines as usize]
                .scissor
                .intersection(draw.pixels.coarser(TILE_SHIFT))
                .intersection(confines.scissor)
        };
        // The result of an earlier blend replaces what is below it. If one covers the whole scissor, copying starts
        // there.
        let is_floor = |draw: &Visible| {
            draw.word & (DRAW_SOLID | DRAW_TRANSLUCENT) == DRAW_SOLID && reach(draw) == confines.scissor
        };
        let needed =
            below[below.iter().rposition(is_floor).unwrap_or(0)..].iter().filter(|draw| !reach(draw).is_empty());
        let draws: Vec<_> = needed.take(MAX_COPIED - self.copied).copied().collect();
        self.copied += draws.len();
        let (destination, linear) = (self.add_region(confines.scissor, draws, None), [self.linear; 2]);
        let blended = self.graph.blend([source, destination], blend, opacity, destination.rect, linear);
        if !blend.erases() || confines.clip.is_none() {
            return blended;
        }
        // Such a mode also erases where the source is empty, which includes all outside the clip. That part is put
        // back.
        let whole = self.cover(Color::WHITE, confines).into_iter().collect();
        let inside = self.add_region(confines.scissor, whole, None);
        let kept = self.graph.blend([inside, destination], Blend::DestinationOut, 1.0, destination.rect, linear);
        self.graph.blend([kept, blended], Blend::Plus, 1.0, destination.rect, linear)
    }

    /// A rectangle that is a tile larger than the scissor on each side, so that it is solid in every tile of it.
    fn cover(&mut self, color: Color, confines: Confines) -> Option<Visible> {
        let rect = confines.scissor.finer(TILE_SHIFT).to_f64().inflate(TILE_SIZE.into(), TILE_SIZE.into());
        let transform =
            Transform::from_rows([[rect.width(), 0.0, rect.x0], [0.0, rect.height(), rect.y0], [0.0, 0.0, 1.0]]);
        let draw = Draw { shape: UNIT_SQUARE.clone(), transform, paint: color.into() };
        let visible = collect::place(&draw, self.scene.draws.len() + self.copies.len(), SPACE).ok()??;
        self.copies.push(draw);
        Some(Visible { confines: self.add_confines(confines), ..visible })
    }

    /// A draw whose paint reads `pixels`, or `None` if there are none.
    ///
    /// With a tint, it is blended over what is below. Without one it replaces that, even where it is transparent: it is
    /// marked as opaque, so it becomes the occluder of each of its tiles.
    fn show(
        &mut self,
        pixels: Pixels,
        own_from_outer: Transform,
        tint: Option<Color>,
        confines: Confines,
    ) -> Option<Visible> {
        let visible = self.cover(tint.unwrap_or(Color::WHITE), confines).filter(|_| pixels.rect.area() > 0.0)?;

        let kind = PATTERN
            | (u32::from(own_from_outer.is_translation()) * PATTERN_NEAREST)
            | (WRAP_TRANSPARENT | WRAP_TRANSPARENT << 2) << PATTERN_WRAP_SHIFT;
        self.graph.samplers.push(Sampler {
            unit_from_pixel: pixels.unit_from_own() * own_from_outer,
            kind,
            levels: vec![pixels.view],
        });
        let word = DRAW_SOLID | tint.map_or(0, |_| DRAW_TRANSLUCENT);
        Some(Visible { word, texture: self.graph.samplers.len() as u32 - 1, ..visible })
    }
}

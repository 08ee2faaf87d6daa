//! Turns placed groups into surfaces, and into the plain draws that put those on screen.
//!
//! The GPU stages know only flat lists of draws. So each group's content becomes a list that is drawn into a surface,
//! and the group's place in the enclosing list is taken by one rectangle whose paint reads that surface. A clip is the
//! exception: its shapes become a mask, and its content stays in the enclosing list with [`Confines`] that name the
//! mask.

use super::kept::Kept;
use super::operations::Pixels;
use super::shown::Shown;
use super::textures::Textures;
use super::{Confines, Graph, Recipe, Region, SPACE, Sampler, Storage, Tile, View};
use crate::encode::grid::Rect;
use crate::geometry::transform::Transform;
use crate::patch::plan::collect;
use crate::patch::plan::damage::Damage;
use crate::patch::plan::draws::{self, Draws, Visible};
use crate::patch::plan::list::{List, PlacedEffect, PlacedGroup};
use crate::patch::stages::constants::*;
use crate::scene::{Blend, Color, Draw, Mask, Scene, Source, UNIT_SQUARE, hash_of};
use foldhash::HashMap;
use kurbo::Vec2;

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
    /// `None` if the frame is to reuse nothing of earlier ones.
    kept: Option<&'a mut Kept>,
    /// What the frame has made of each key, and which part of it. Groups that are alike share one surface.
    made: HashMap<u64, (Pixels, kurbo::Rect)>,
    /// How many draws have been copied for blends.
    copied: usize,
}

/// Builds the graph for the damaged part of the root, and leaves in the root only the draws that go to the layer.
pub(crate) fn build(
    scene: &Scene,
    draws: &mut Draws,
    damage: &Damage,
    kept: Option<&mut Kept>,
    layer_size: [u32; 2],
    linear: bool,
) {
    let Draws { root, copies, tiles, graph, .. } = draws;
    let is_damaged = |draw: &Visible| damage.within(draw.pixels.coarser(TILE_SHIFT)).next().is_some();
    // Without groups or patterns there is nothing to do off screen, and the list can stay where it is.
    if copies.is_empty() && root.groups.is_empty() {
        if !damage.keeps_nothing() {
            root.draws.retain(is_damaged);
        }
        return;
    }
    let (textures, made) = Default::default();
    let lowering = Lowering { scene, copies, tiles, graph, textures, layer_size, linear, kept, made, copied: 0 };
    let mut state = (lowering, Vec::with_capacity(root.draws.len()));
    root.visit(
        &mut state,
        |(lowering, output), draw| output.extend(is_damaged(draw).then(|| lowering.draw(draw, 0))),
        |(lowering, output), group| {
            let tiles = damage.within(group.pixels.coarser(TILE_SHIFT)).fold(Rect::default(), Rect::hull);
            lowering.group(group, Confines::unclipped(tiles), output);
        },
    );
    root.draws = state.1;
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
        Visible { confines, sampler: Some(self.graph.samplers.len() as u32 - 1), ..*visible }
    }

    /// Appends the draws that stand for a list to `output`. Those that the clips leave whole need no confines.
    fn list(&mut self, list: &List, confines: Confines, output: &mut Vec<Visible>) {
        let index = self.add_confines(confines);
        let is_within = |draw: &Visible| !draw.pixels.coarser(TILE_SHIFT).intersection(confines.scissor).is_empty();
        let index_for = |draw: &Visible| if confines.core.contains(draw.pixels) { 0 } else { index };
        list.visit(
            &mut (self, output),
            |(lowering, output), draw| output.extend(is_within(draw).then(|| lowering.draw(draw, index_for(draw)))),
            |(lowering, output), group| lowering.group(group, confines, output),
        );
    }

    /// Adds a surface that covers the scissor, and is within the clip, of `confines`. `recipe` says of which kind it is.
    fn add_region(&mut self, confines: Confines, draws: Vec<Visible>, recipe: fn(usize) -> Recipe) -> Pixels {
        let graph = &*self.graph;
        let clip_level = |clip: Option<usize>| clip.map(|clip| graph.surfaces[graph.regions[clip].surface].level);
        let needs = |draw: &Visible| {
            let sampled = graph.views_of(draw).map(|view| graph.level_of(&view)).max();
            sampled.max(clip_level(graph.confines[draw.confines as usize].clip))
        };
        let after = draws.iter().map(needs).fold(clip_level(confines.clip), Option::max).unwrap_or_default();
        let (rect, recipe) = (confines.scissor.finer(TILE_SHIFT), recipe(graph.regions.len()));
        let region =
            Region { surface: graph.surfaces.len(), tiles: confines.scissor, draws, outer_clip: confines.clip };
        self.graph.regions.push(region);
        Pixels { view: self.graph.add_surface(rect.size(), after, recipe), rect: rect.to_f64(), is_light: self.linear }
    }

    /// Draws a list to a surface of its own, which covers the scissor.
    fn surface(&mut self, list: &List, confines: Confines) -> Pixels {
        if confines.scissor.is_empty() {
            return Pixels::default();
        }
        let mut draws = Vec::new();
        self.list(list, confines, &mut draws);
        self.add_region(confines, draws, Recipe::Colors)
    }

    /// Draws the pixels `rect` of a list that has a space of its own, which no enclosing clip reaches into.
    pub fn own_surface(&mut self, list: &List, rect: kurbo::Rect) -> Pixels {
        let tiles = if rect.area() > 0.0 { Rect::around(rect).coarser(TILE_SHIFT) } else { Rect::default() };
        self.surface(list, Confines::unclipped(tiles)).cropped(rect)
    }

    /// As `own_surface`, for the content of a group that fills `whole`. It may give more than is wanted.
    pub fn own_content(&mut self, group: &PlacedGroup, wanted: kurbo::Rect, whole: kurbo::Rect) -> Pixels {
        let key = hash_of((group.content_hash, [whole.x0, whole.y0, whole.x1, whole.y1].map(f64::to_bits)));
        self.reuse_or_make(key, wanted, whole, |lowering, rect| lowering.own_surface(&group.content, rect))
    }

    /// Gives at least the part `wanted` of the picture that `key` stands for, which fills `whole`.
    ///
    /// That may be one that this frame has made already, or one that was kept. Otherwise `make` makes a part of it.
    pub fn reuse_or_make(
        &mut self,
        key: u64,
        wanted: kurbo::Rect,
        whole: kurbo::Rect,
        make: impl FnOnce(&mut Self, kurbo::Rect) -> Pixels,
    ) -> Pixels {
        let wanted = wanted.intersect(whole);
        if wanted.area() <= 0.0 {
            return Pixels::default();
        }
        if let Some(&(pixels, _)) = self.made.get(&key).filter(|(_, made)| made.contains_rect(wanted)) {
            return pixels;
        }
        let made = if let Some((surface, address)) = self.kept.as_mut().and_then(|kept| kept.find(key)) {
            self.graph.reused += 1;
            (Pixels { view: View { storage: Storage::Kept(address), ..surface.pixels.view }, ..surface.pixels }, whole)
        } else if self.kept.as_ref().is_some_and(|kept| kept.is_worth_keeping(key, wanted, whole)) {
            let pixels = make(self, whole);
            if let (Storage::Surface(index), Some(kept)) = (pixels.view.storage, &mut self.kept) {
                let surface = &mut self.graph.surfaces[index];
                surface.kept_at = surface.kept_at.or_else(|| kept.add(key, surface.tiles, pixels));
            }
            (pixels, whole)
        } else {
            (make(self, wanted), wanted)
        };
        self.made.insert(key, made);
        made.0
    }

    /// Adds the surfaces of a group, and appends the draws that stand for it to `output`.
    fn group(&mut self, group: &PlacedGroup, outer: Confines, output: &mut Vec<Visible>) {
        let tiles = group.pixels.coarser(TILE_SHIFT);
        let scissor = outer.scissor.intersection(tiles);
        if scissor.is_empty() {
            return;
        }
        let is_clipped = !outer.core.contains(tiles.finer(TILE_SHIFT));
        let confines = if is_clipped { Confines { scissor, ..outer } } else { Confines::unclipped(scissor) };
        let (wanted, faded) = (scissor.finer(TILE_SHIFT), |opacity: f32| Some(Color::WHITE.with_alpha(opacity)));
        // A surface in the enclosing pixels is both drawn and shown within the clip: see `begin_within` in the shaders.
        let (shown, own_from_outer, tint) = match &group.effect {
            PlacedEffect::Clip { shapes, core } => return self.clip(shapes, *core, &group.content, confines, output),
            &PlacedEffect::Layer { opacity, blend: Blend::Normal } => {
                (self.surface(&group.content, confines).into(), Transform::IDENTITY, faded(opacity))
            }
            &PlacedEffect::Layer { opacity, blend } => {
                let scissor = scissor.intersection(group.content.pixels().coarser(TILE_SHIFT));
                let source = self.surface(&group.content, Confines { scissor, ..confines });
                (self.blend(source, opacity, blend, confines, output).into(), Transform::IDENTITY, None)
            }
            &PlacedEffect::OwnLayer { opacity, corner } => {
                let [x, y] = corner.map(|coordinate| -(coordinate as f32));
                let wanted = wanted.to_f64() + Vec2::new(x.into(), y.into());
                let content = self.own_content(group, wanted, group.content.pixels().to_f64());
                (content.into(), Transform::translate(x, y), faded(opacity))
            }
            PlacedEffect::Mask { mask, kind, tint } => {
                let inputs = [self.surface(&group.content, confines), self.surface(mask, confines)];
                (self.graph.mask(inputs, *kind == Mask::Luminance).into(), Transform::IDENTITY, Some(*tint))
            }
            PlacedEffect::Filter { filter, tint } => {
                (self.filter(filter, group, wanted), filter.plan.own_from_outer, Some(*tint))
            }
        };
        output.extend(self.show(shown, own_from_outer, tint, confines));
    }

    fn clip(&mut self, shapes: &List, core: Rect, content: &List, confines: Confines, output: &mut Vec<Visible>) {
        if core.contains(content.pixels()) {
            return self.list(content, confines, output);
        }
        let mut draws = Vec::new();
        self.list(shapes, Confines::unclipped(confines.scissor), &mut draws);
        self.add_region(confines, draws, Recipe::Clip);
        let clip = Some(self.graph.regions.len() - 1);
        self.list(content, Confines { clip, core: core.intersection(confines.core), ..confines }, output);
    }

    /// Blends `source` with what the draws `below` make within the confines, and returns pixels that replace those.
    ///
    /// A dispatch cannot read what it is drawing, so those draws are drawn a second time, into a surface.
    fn blend(&mut self, source: Pixels, opacity: f32, blend: Blend, confines: Confines, below: &[Visible]) -> Pixels {
        let own = |draw: &Visible| self.graph.confines[draw.confines as usize];
        let reach = |draw: &Visible| {
            own(draw).scissor.intersection(draw.pixels.coarser(TILE_SHIFT)).intersection(confines.scissor)
        };
        // The result of an earlier blend replaces what is below it. If one covers all the confines, copying starts there.
        let is_floor = |draw: &Visible| {
            let covers = reach(draw) == confines.scissor && own(draw).clip.is_none_or(|own| Some(own) == confines.clip);
            draw.word & (DRAW_SOLID | DRAW_TRANSLUCENT) == DRAW_SOLID && covers
        };
        let needed =
            below[below.iter().rposition(is_floor).unwrap_or(0)..].iter().filter(|draw| !reach(draw).is_empty());
        let draws: Vec<_> = needed.take(MAX_COPIED - self.copied).copied().collect();
        self.copied += draws.len();
        let destination = self.add_region(confines, draws, Recipe::Colors);
        self.graph.blend([source, destination], blend, opacity, destination.rect, [self.linear; 2])
    }

    /// A rectangle over the scissor whose paint reads `shown`, or `None` if that has no pixels.
    ///
    /// With a tint, it is blended over what is below. Without one it replaces that, even where it is transparent.
    fn show(
        &mut self,
        shown: Shown,
        own_from_outer: Transform,
        tint: Option<Color>,
        confines: Confines,
    ) -> Option<Visible> {
        shown.pixels().find(|pixels| pixels.rect.area() > 0.0)?;
        // It is a tile larger than the scissor on each side, so that it is solid in every tile of that.
        let rect = confines.scissor.finer(TILE_SHIFT).to_f64().inflate(TILE_SIZE.into(), TILE_SIZE.into());
        let transform =
            Transform::from_rows([[rect.width(), 0.0, rect.x0], [0.0, rect.height(), rect.y0], [0.0, 0.0, 1.0]]);
        let draw = Draw { shape: UNIT_SQUARE.clone(), transform, paint: tint.unwrap_or(Color::WHITE).into() };
        let visible = collect::place(&draw, self.scene.draws.len() + self.copies.len(), SPACE).ok()??;
        self.copies.push(draw);
        let [[.., x], [.., y], _] = own_from_outer.rows();
        self.graph.samplers.push(if own_from_outer.is_translation() {
            Sampler::Surfaces { shown, corner: Vec2::new(-x, -y) }
        } else {
            Sampler::Pattern {
                unit_from_pixel: shown.front.unit_from_own() * own_from_outer,
                kind: PATTERN | (WRAP_TRANSPARENT | WRAP_TRANSPARENT << 2) << PATTERN_WRAP_SHIFT,
                levels: vec![shown.front.view],
            }
        });
        let (word, sampler) =
            (DRAW_SOLID | tint.map_or(0, |_| DRAW_TRANSLUCENT), Some(self.graph.samplers.len() as u32 - 1));
        Some(Visible { word, sampler, confines: self.add_confines(confines), ..visible })
    }
}

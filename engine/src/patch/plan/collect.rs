//! Checks a scene, places its draws and groups in pixels, and culls those that cannot be seen.

use super::draws::{Draws, Visible};
use crate::encode::grid::Rect;
use crate::encode::placement::Placement;
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use crate::patch::offscreen::{FilterPlan, Tile};
use crate::patch::stages::constants::DRAW_INDEX_MASK;
use crate::scene::group::{Effect, Group, MAX_GROUPED, MAX_NESTING};
use crate::scene::hash_of;
use crate::scene::pattern::{Content, PatternData};
use crate::scene::{Blend, Color, Draw, Filter, Mask, Paint, Scene, Source};
use foldhash::HashMap;
use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;

/// What can be seen of a scene.
#[derive(Default)]
pub(crate) struct List {
    pub draws: Vec<Visible>,
    pub groups: Vec<PlacedGroup>,
}

pub(crate) struct PlacedGroup {
    /// The number of the list's draws before it.
    pub position: usize,
    pub effect: PlacedEffect,
    pub content: List,
    pub pixels: Rect,
    /// Of the effect alone.
    effect_hash: u64,
}

pub(crate) enum PlacedEffect {
    Clip(List),
    Layer { opacity: f32, blend: Blend },
    Mask { mask: List, kind: Mask, tint: Color },
    Filter { plan: Box<FilterPlan>, tint: Color },
}

impl List {
    /// Takes the draws and groups in order.
    pub fn visit<S>(&self, state: &mut S, draw: impl Fn(&mut S, &Visible), group: impl Fn(&mut S, &PlacedGroup)) {
        let mut done = 0;
        for placed in &self.groups {
            self.draws[std::mem::replace(&mut done, placed.position)..placed.position]
                .iter()
                .for_each(|one| draw(state, one));
            group(state, placed);
        }
        self.draws[done..].iter().for_each(|one| draw(state, one));
    }

    /// Gives a hash and the pixels of each thing that can change on its own. A clip's draws can, and a layer's cannot.
    pub fn for_each_part(&self, context: u64, within: Rect, visit: &mut dyn FnMut(u64, Rect)) {
        self.visit(
            &mut &mut *visit,
            |visit, draw| visit(draw.hash ^ context, draw.pixels.intersection(within)),
            |visit, group| match group.effect {
                PlacedEffect::Clip(_) => group.content.for_each_part(
                    hash_of((context, group.effect_hash)),
                    group.pixels.intersection(within),
                    *visit,
                ),
                _ => visit(
                    hash_of((context, group.effect_hash, group.content.hash())),
                    group.pixels.intersection(within),
                ),
            },
        );
    }

    pub fn hash(&self) -> u64 {
        let mut hash = 0;
        self.for_each_part(0, Rect::default(), &mut |part, _| hash = hash_of((hash, part)));
        hash
    }

    pub fn pixels(&self) -> Rect {
        self.draws
            .iter()
            .map(|draw| draw.pixels)
            .chain(self.groups.iter().map(|group| group.pixels))
            .fold(Rect::default(), Rect::hull)
    }
}

/// What a scene is drawn under, and into.
#[derive(Clone, Copy)]
pub(crate) struct Viewpoint {
    pub transform: Transform,
    pub tint: Color,
    /// The size of the space of pixels, and the way there from the square of side 1 that the layer fills.
    pub size: [u32; 2],
    pub pixel_from_layer: Transform,
    /// Whether the shapes make a clip, so that paints and effects other than clips count for nothing.
    pub is_clip: bool,
}

pub(crate) struct Collector<'a> {
    pub output: &'a mut Draws,
    /// The index of each scene that a pattern repeats, by its address and its size in pixels.
    pub tiles: HashMap<(*const Scene, [u32; 2]), u32>,
    /// The number of the root's draws, and the index in the whole scene of the next draw.
    root_draws: usize,
    next_draw: usize,
    visited: u64,
}

pub(crate) fn collect(scene: &Scene, size: [u32; 2], output: &mut Draws) -> Result<()> {
    if scene.len() > DRAW_INDEX_MASK as usize {
        return Err(Error::limit("the scene", "draws", DRAW_INDEX_MASK.into()));
    }
    let mut root = std::mem::take(&mut output.root);
    let pixel_from_layer = Transform::scale(size[0] as f32, size[1] as f32);
    let scope =
        Viewpoint { transform: Transform::IDENTITY, tint: Color::WHITE, size, pixel_from_layer, is_clip: false };
    let mut collector =
        Collector { output, tiles: HashMap::default(), root_draws: scene.draws.len(), next_draw: 0, visited: 0 };
    let result = collector.add_scene(scene, &scope, true, &mut root);
    output.root = root;
    result
}

impl Collector<'_> {
    pub fn add_scene(&mut self, scene: &Scene, scope: &Viewpoint, is_root: bool, list: &mut List) -> Result<()> {
        for (draws, instance) in scene.runs() {
            self.visited += if is_root { 0 } else { draws.len() as u64 + 1 };
            if self.visited > MAX_GROUPED {
                return Err(Error::limit("the scene", "draws within groups", MAX_GROUPED));
            }
            for (index, draw) in draws.clone().zip(&scene.draws[draws]) {
                let added = match &draw.paint.source {
                    Some(Source::Pattern(_)) => self.add_copy(draw, scope, list),
                    _ if is_root && draw.shape.data.late.is_none() => {
                        place(draw, index, scope.size).map(|visible| list.draws.extend(visible))
                    }
                    _ => self.add_copy(draw, scope, list),
                };
                added.map_err(|error| draw.locate(error, self.next_draw))?;
                self.next_draw += 1;
            }
            if let Some(instance) = instance {
                let scope = Viewpoint {
                    transform: scope.transform * instance.transform,
                    tint: scope.tint.times(instance.tint),
                    ..*scope
                };
                let after = self.next_draw.saturating_add(instance.group.content.len());
                self.add_group(&instance.group, &scope, list)?;
                self.next_draw = after;
            }
        }
        Ok(())
    }

    fn list(&mut self, scene: &Scene, scope: &Viewpoint) -> Result<List> {
        let mut list = List::default();
        self.add_scene(scene, scope, false, &mut list).map(|()| list)
    }

    /// As `list`, for a scene whose draws have numbers of their own.
    pub fn side_list(&mut self, role: &str, scene: &Scene, scope: &Viewpoint) -> Result<List> {
        let next_draw = std::mem::take(&mut self.next_draw);
        let list =
            self.list(scene, scope).map_err(|error| error.within(format_args!("the {role} at draw {next_draw}")));
        self.next_draw = next_draw;
        list
    }

    /// Adds a draw that differs from the scene's.
    fn add_copy(&mut self, draw: &Draw, scope: &Viewpoint, list: &mut List) -> Result<()> {
        let paint = if scope.is_clip { Color::WHITE.into() } else { draw.paint.clone().tinted(scope.tint) };
        let mut draw = Draw { shape: draw.shape.clone(), transform: scope.transform * draw.transform, paint };
        let (mut identity, given) = (None, draw.transform);
        if draw.shape.data.late.is_some() {
            // A conversion that is made again is no change.
            identity = Some(hash(&draw));
            (draw.shape, draw.transform) = draw.shape.under(&given)?;
            draw.paint = draw.paint.kept_under(&given, &draw.transform);
        }
        let Some(mut visible) = place(&draw, 0, scope.size)? else { return Ok(()) };
        visible.hash = identity.unwrap_or(visible.hash);
        if let Paint { source: Some(Source::Pattern(pattern)), .. } = &mut draw.paint {
            match &pattern.data.content {
                Content::Image { .. } => {}
                Content::Backdrop { .. } => {
                    let PatternData { shape_from_unit, .. } = Arc::make_mut(&mut pattern.data);
                    *shape_from_unit = draw.transform.inverse().unwrap_or_default() * scope.pixel_from_layer;
                }
                Content::Scene { .. } => {
                    if let Some(copies) = Tile::as_copies(&draw, visible.pixels) {
                        return self
                            .side_list(
                                "pattern",
                                &copies,
                                &Viewpoint { transform: Transform::IDENTITY, tint: Color::WHITE, ..*scope },
                            )
                            .map(|copies| {
                                list.groups.extend(
                                    copies
                                        .groups
                                        .into_iter()
                                        .map(|group| PlacedGroup { position: list.draws.len(), ..group }),
                                );
                            });
                    }
                    visible.texture = self.tile_of(&draw, visible.pixels, scope)?;
                    visible.hash = hash_of((visible.hash, self.output.tiles[visible.texture as usize].hash));
                }
            }
        }
        list.draws.push(Visible { index: (self.root_draws + self.output.copies.len()) as u32, ..visible });
        self.output.copies.push(draw);
        Ok(())
    }

    fn add_group(&mut self, group: &Group, scope: &Viewpoint, list: &mut List) -> Result<()> {
        let (content, at) = (&group.content, self.next_draw);
        let located = |error: Error| error.within(format_args!("the group at draw {at}"));
        let (untinted, tint) = (Viewpoint { tint: Color::WHITE, ..*scope }, scope.tint);
        if !scope.transform.is_finite() || !tint.is_finite() {
            return Err(located(Error::NotFinite("an entry of the matrix or the tint".into())));
        }
        let (effect, content, pixels, effect_hash) = match &group.effect {
            Effect::TooDeep => return Err(located(Error::limit("its depth", "nesting", MAX_NESTING.into()))),
            Effect::Clip(clip) => {
                let (clip, content) =
                    (self.side_list("clip", clip, &Viewpoint { is_clip: true, ..*scope })?, self.list(content, scope)?);
                let (pixels, hash) = (clip.pixels().intersection(content.pixels()), clip.hash());
                (PlacedEffect::Clip(clip), content, pixels, hash)
            }
            _ if scope.is_clip => return self.add_scene(content, scope, false, list),
            &Effect::Layer { opacity, .. } if !opacity.is_finite() => {
                return Err(located(Error::NotFinite("the opacity".into())));
            }
            &Effect::Layer { opacity, blend } => {
                let opacity = opacity.clamp(0.0, 1.0) * tint.a.clamp(0.0, 1.0);
                if content.fades_without_layer(opacity, blend) {
                    return self.add_scene(
                        content,
                        &Viewpoint { tint: tint.with_alpha(opacity), ..*scope },
                        false,
                        list,
                    );
                }
                let content = self.list(content, &Viewpoint { tint: tint.with_alpha(1.0), ..*scope })?;
                let pixels = if blend.erases() { Rect::of_size(scope.size) } else { content.pixels() };
                (PlacedEffect::Layer { opacity, blend }, content, pixels, hash_of((opacity.to_bits(), blend)))
            }
            &Effect::Mask(ref mask, kind) => {
                let (mask, content) = (self.side_list("mask", mask, &untinted)?, self.list(content, &untinted)?);
                let (pixels, hash) =
                    (mask.pixels().intersection(content.pixels()), hash_of((mask.hash(), kind, tint.bits())));
                (PlacedEffect::Mask { mask, kind, tint }, content, pixels, hash)
            }
            Effect::Filter(filter) => {
                filter.validate().map_err(located)?;
                let Some((plan, content)) = self.filtered(filter, content, &untinted)? else { return Ok(()) };
                let (pixels, hash) =
                    (plan.pixels().intersection(Rect::of_size(scope.size)), hash_of((plan.hash(), tint.bits())));
                match (plan.askew_region, PlacedEffect::Filter { plan, tint }) {
                    (None, effect) => (effect, content, pixels, hash),
                    (Some([left, top, right, bottom]), effect) => {
                        let mut region = Scene::new();
                        region.draw_rect([left, top], [right - left, bottom - top], Transform::IDENTITY, Color::WHITE);
                        let clip = self.side_list("region", &region, &Viewpoint { is_clip: true, ..*scope })?;
                        let groups = vec![PlacedGroup { position: 0, effect, content, pixels, effect_hash: hash }];
                        let (pixels, hash) = (pixels.intersection(clip.pixels()), clip.hash());
                        (PlacedEffect::Clip(clip), List { draws: Vec::new(), groups }, pixels, hash)
                    }
                }
            }
        };
        list.groups.extend((!pixels.is_empty()).then_some(PlacedGroup {
            position: list.draws.len(),
            effect,
            content,
            pixels,
            effect_hash,
        }));
        Ok(())
    }

    fn filtered(
        &mut self,
        filter: &Filter,
        content: &Scene,
        scope: &Viewpoint,
    ) -> Result<Option<(Box<FilterPlan>, List)>> {
        let Some(mut plan) = FilterPlan::new(filter, content, scope, &mut self.visited) else { return Ok(None) };
        let [transform, pixel_from_layer] =
            [scope.transform, scope.pixel_from_layer].map(|outer| plan.own_from_outer * outer);
        let content = self.list(content, &Viewpoint { transform, pixel_from_layer, size: plan.size, ..*scope })?;
        plan.limit_to(content.pixels());
        Ok(Some((plan.into(), content)))
    }
}

/// `index` is where `Draws::draw` finds the draw.
#[inline]
pub(crate) fn place(draw: &Draw, index: usize, target: [u32; 2]) -> Result<Option<Visible>> {
    let (patches, has_colors) = (&draw.shape.data.patches, draw.paint.validate()?);
    let placement = Placement::new(&draw.transform, patches.bounds)?.filter(|_| has_colors && patches.count > 0);
    Ok(placement.and_then(|placement| {
        let pixels = placement.pixels(patches.bounds, target)?;
        Some(Visible {
            index: index as u32,
            placement,
            pixels,
            hash: hash(draw),
            word: 0,
            address: 0,
            scope: 0,
            texture: 0,
        })
    }))
}

#[inline]
fn hash(draw: &Draw) -> u64 {
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    hasher.write_u64(draw.shape.data.id << 1 | u64::from(draw.paint.is_additive));
    hasher.write_u64(match &draw.paint.source {
        None => 0,
        Some(Source::Gradient(gradient)) => gradient.data.hash,
        Some(Source::Pattern(pattern)) => pattern.hash(),
    });
    hasher.write_u128(draw.paint.color.bits());
    draw.transform.bits().into_iter().for_each(|bits| hasher.write_u64(bits));
    hasher.finish()
}

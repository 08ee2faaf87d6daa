//! Checks a scene, places its draws and groups in pixels, and culls those that cannot be seen.
//!
//! The result is a tree of [`List`]s. Everything in it has a hash and a rectangle of pixels, which is all that finding
//! the damage needs. No offscreen work is planned here, because a group outside the damage will need none.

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

/// What can be seen of a scene. Draws and groups are kept apart, so that a scene without groups is one plain vector.
#[derive(Default)]
pub(crate) struct List {
    pub draws: Vec<Visible>,
    pub groups: Vec<PlacedGroup>,
}

pub(crate) struct PlacedGroup {
    /// How many of the enclosing list's draws are painted before this group.
    pub position: usize,
    pub effect: PlacedEffect,
    pub content: List,
    /// The pixels that the group can change. A filter, or a blend that erases, reaches beyond its content.
    pub pixels: Rect,
    /// A hash of the effect, without the content. A clip's is combined with that of each draw within it.
    effect_hash: u64,
}

pub(crate) enum PlacedEffect {
    Clip(List),
    Layer { opacity: f32, blend: Blend },
    Mask { mask: List, kind: Mask, tint: Color },
    Filter { plan: Box<FilterPlan>, tint: Color },
}

impl List {
    /// Visits the draws and groups in painting order. Both functions need `state`, so neither can capture it.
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

    /// Gives a hash and the pixels of each part of the list that is damaged as a whole when it changes.
    ///
    /// Each draw within a clip is a part, because a clip moves no pixels. Any other group is one part with all its
    /// content. `context` is mixed into every hash, so that a draw counts as changed when a clip around it has.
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

    /// A hash of all that is in the list, in order.
    pub fn hash(&self) -> u64 {
        let mut hash = 0;
        self.for_each_part(0, Rect::default(), &mut |part, _| hash = hash_of((hash, part)));
        hash
    }

    /// The smallest rectangle that holds every pixel that the list can change.
    pub fn pixels(&self) -> Rect {
        self.draws
            .iter()
            .map(|draw| draw.pixels)
            .chain(self.groups.iter().map(|group| group.pixels))
            .fold(Rect::default(), Rect::hull)
    }
}

/// The matrix and the tint that the enclosing groups put on a scene, and the space of pixels that it is drawn into.
#[derive(Clone, Copy)]
pub(crate) struct Viewpoint {
    pub transform: Transform,
    pub tint: Color,
    /// The size of the space of pixels. That is the layer's, except within a filter or a pattern, which has its own.
    pub size: [u32; 2],
    /// The matrix to those pixels from the square of side 1 that the layer fills. A backdrop is placed by it.
    pub pixel_from_layer: Transform,
    /// Whether the shapes make a clip, so that paints and effects other than clips count for nothing.
    pub is_clip: bool,
}

pub(crate) struct Collector<'a> {
    pub output: &'a mut Draws,
    /// For each scene that a pattern repeats, and each size in pixels that it is drawn at, its index in `Draws::tiles`.
    /// Draws that repeat the same scene at the same size share one surface.
    pub tiles: HashMap<(*const Scene, [u32; 2]), u32>,
    /// How many draws the outermost scene has. The indices of copied draws start there.
    root_draws: usize,
    /// The number that the user knows the next draw by, which errors quote.
    next_draw: usize,
    /// Counts the draws within groups. Groups may be shared, so a small scene can unfold into any number of them.
    visited: u64,
}

/// Fills `output.root` with what can be seen of `scene` in a layer of `size`.
pub(crate) fn collect(scene: &Scene, size: [u32; 2], output: &mut Draws) -> Result<()> {
    if scene.len() > DRAW_INDEX_MASK as usize {
        return Err(Error::limit("the scene", "draws", DRAW_INDEX_MASK.into()));
    }
    let mut root = std::mem::take(&mut output.root);
    let pixel_from_layer = Transform::scale(size[0] as f32, size[1] as f32);
    let viewpoint =
        Viewpoint { transform: Transform::IDENTITY, tint: Color::WHITE, size, pixel_from_layer, is_clip: false };
    let mut collector =
        Collector { output, tiles: HashMap::default(), root_draws: scene.draws.len(), next_draw: 0, visited: 0 };
    let result = collector.add_scene(scene, &viewpoint, true, &mut root);
    output.root = root;
    result
}

impl Collector<'_> {
    /// Appends a scene to `list`. The outermost scene has no matrix or tint on it, so most of its draws need no copy.
    pub fn add_scene(&mut self, scene: &Scene, viewpoint: &Viewpoint, is_root: bool, list: &mut List) -> Result<()> {
        for (draws, instance) in scene.runs() {
            self.visited += if is_root { 0 } else { draws.len() as u64 + 1 };
            if self.visited > MAX_GROUPED {
                return Err(Error::limit("the scene", "draws within groups", MAX_GROUPED));
            }
            for (index, draw) in draws.clone().zip(&scene.draws[draws]) {
                let added = match &draw.paint.source {
                    Some(Source::Pattern(_)) => self.add_copy(draw, viewpoint, list),
                    _ if is_root && draw.shape.data.late.is_none() => {
                        place(draw, index, viewpoint.size).map(|visible| list.draws.extend(visible))
                    }
                    _ => self.add_copy(draw, viewpoint, list),
                };
                added.map_err(|error| draw.locate(error, self.next_draw))?;
                self.next_draw += 1;
            }
            if let Some(instance) = instance {
                let viewpoint = Viewpoint {
                    transform: viewpoint.transform * instance.transform,
                    tint: viewpoint.tint.times(instance.tint),
                    ..*viewpoint
                };
                let after = self.next_draw.saturating_add(instance.group.content.len());
                self.add_group(&instance.group, &viewpoint, list)?;
                self.next_draw = after;
            }
        }
        Ok(())
    }

    fn list(&mut self, scene: &Scene, viewpoint: &Viewpoint) -> Result<List> {
        let mut list = List::default();
        self.add_scene(scene, viewpoint, false, &mut list).map(|()| list)
    }

    /// As `list`, for the scene of a clip, a mask or a pattern. Its draws are not among those that the user counts in
    /// the whole scene, so they are numbered from 0, and an error says which `role` the scene has.
    pub fn side_list(&mut self, role: &str, scene: &Scene, viewpoint: &Viewpoint) -> Result<List> {
        let next_draw = std::mem::take(&mut self.next_draw);
        let list =
            self.list(scene, viewpoint).map_err(|error| error.within(format_args!("the {role} at draw {next_draw}")));
        self.next_draw = next_draw;
        list
    }

    /// Adds a draw that cannot be used as it stands in the scene: it is within a group, its shape is converted only now
    /// that its matrix is known, or its paint is a pattern. The changed draw is kept in `Draws::copies`.
    fn add_copy(&mut self, draw: &Draw, viewpoint: &Viewpoint, list: &mut List) -> Result<()> {
        let paint = if viewpoint.is_clip { Color::WHITE.into() } else { draw.paint.clone().tinted(viewpoint.tint) };
        let mut draw = Draw { shape: draw.shape.clone(), transform: viewpoint.transform * draw.transform, paint };
        let (mut identity, given) = (None, draw.transform);
        if draw.shape.data.late.is_some() {
            // The hash is taken first. Converting again gives a shape with a new id, which would count as damage.
            identity = Some(hash(&draw));
            (draw.shape, draw.transform) = draw.shape.under(&given)?;
            draw.paint = draw.paint.kept_under(&given, &draw.transform);
        }
        let Some(mut visible) = place(&draw, 0, viewpoint.size)? else { return Ok(()) };
        visible.hash = identity.unwrap_or(visible.hash);
        if let Paint { source: Some(Source::Pattern(pattern)), .. } = &mut draw.paint {
            match &pattern.data.content {
                Content::Image { .. } => {}
                Content::Backdrop { .. } => {
                    let PatternData { shape_from_unit, .. } = Arc::make_mut(&mut pattern.data);
                    *shape_from_unit = draw.transform.inverse().unwrap_or_default() * viewpoint.pixel_from_layer;
                }
                Content::Scene { .. } => {
                    // The copies are one clip, so the list that they make has groups and no draws.
                    if let Some(copies) = Tile::as_copies(&draw, visible.pixels) {
                        return self
                            .side_list(
                                "pattern",
                                &copies,
                                &Viewpoint { transform: Transform::IDENTITY, tint: Color::WHITE, ..*viewpoint },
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
                    visible.texture = self.tile_of(&draw, visible.pixels, viewpoint)?;
                    visible.hash = hash_of((visible.hash, self.output.tiles[visible.texture as usize].hash));
                }
            }
        }
        list.draws.push(Visible { index: (self.root_draws + self.output.copies.len()) as u32, ..visible });
        self.output.copies.push(draw);
        Ok(())
    }

    /// Appends a group to `list`, unless nothing of it can be seen. One that needs no effect adds only its content.
    fn add_group(&mut self, group: &Group, viewpoint: &Viewpoint, list: &mut List) -> Result<()> {
        let (content, at) = (&group.content, self.next_draw);
        let located = |error: Error| error.within(format_args!("the group at draw {at}"));
        // Tinting each draw would change what a mask or a filter makes of it, so their result is tinted instead.
        let (untinted, tint) = (Viewpoint { tint: Color::WHITE, ..*viewpoint }, viewpoint.tint);
        if !viewpoint.transform.is_finite() || !tint.is_finite() {
            return Err(located(Error::NotFinite("an entry of the matrix or the tint".into())));
        }
        let (effect, content, pixels, effect_hash) = match &group.effect {
            Effect::TooDeep => return Err(located(Error::limit("its depth", "nesting", MAX_NESTING.into()))),
            Effect::Clip(clip) => {
                let (clip, content) = (
                    self.side_list("clip", clip, &Viewpoint { is_clip: true, ..*viewpoint })?,
                    self.list(content, viewpoint)?,
                );
                let (pixels, hash) = (clip.pixels().intersection(content.pixels()), clip.hash());
                (PlacedEffect::Clip(clip), content, pixels, hash)
            }
            _ if viewpoint.is_clip => return self.add_scene(content, viewpoint, false, list),
            &Effect::Layer { opacity, .. } if !opacity.is_finite() => {
                return Err(located(Error::NotFinite("the opacity".into())));
            }
            &Effect::Layer { opacity, blend } => {
                let opacity = opacity.clamp(0.0, 1.0) * tint.a.clamp(0.0, 1.0);
                if content.fades_without_layer(opacity, blend) {
                    return self.add_scene(
                        content,
                        &Viewpoint { tint: tint.with_alpha(opacity), ..*viewpoint },
                        false,
                        list,
                    );
                }
                let content = self.list(content, &Viewpoint { tint: tint.with_alpha(1.0), ..*viewpoint })?;
                let pixels = if blend.erases() { Rect::of_size(viewpoint.size) } else { content.pixels() };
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
                    (plan.pixels().intersection(Rect::of_size(viewpoint.size)), hash_of((plan.hash(), tint.bits())));
                match (plan.askew_region, PlacedEffect::Filter { plan, tint }) {
                    (None, effect) => (effect, content, pixels, hash),
                    // The plan keeps only the upright box around such a region, so a clip cuts off the corners.
                    (Some([left, top, right, bottom]), effect) => {
                        let mut region = Scene::new();
                        region.draw_rect([left, top], [right - left, bottom - top], Transform::IDENTITY, Color::WHITE);
                        let clip = self.side_list("region", &region, &Viewpoint { is_clip: true, ..*viewpoint })?;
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

    /// Plans a filter, and places its content in the filter's own pixels. `None` if nothing of the result can be seen.
    fn filtered(
        &mut self,
        filter: &Filter,
        content: &Scene,
        viewpoint: &Viewpoint,
    ) -> Result<Option<(Box<FilterPlan>, List)>> {
        let Some(mut plan) = FilterPlan::new(filter, content, viewpoint, &mut self.visited) else { return Ok(None) };
        let [transform, pixel_from_layer] =
            [viewpoint.transform, viewpoint.pixel_from_layer].map(|outer| plan.own_from_outer * outer);
        let content = self.list(content, &Viewpoint { transform, pixel_from_layer, size: plan.size, ..*viewpoint })?;
        plan.limit_to(content.pixels());
        Ok(Some((plan.into(), content)))
    }
}

/// Places a draw in a target of this size. `None` if it can change no pixel. `index` is where `Draws::draw` finds it.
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
            confines: 0,
            texture: 0,
        })
    }))
}

/// A hash of all that decides the pixels of a draw.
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

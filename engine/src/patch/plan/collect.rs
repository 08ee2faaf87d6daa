//! Checks a scene, places its draws and groups in pixels, and culls those that cannot be seen.
//!
//! The result is a tree of [`List`]s. Everything in it has a hash and a rectangle of pixels, which is all that finding
//! the damage needs. No offscreen work is planned here, because a group outside the damage will need none.

use super::draws::{Draws, Visible};
use super::list::{Backing, List, Placed, PlacedEffect, PlacedFilter, PlacedGroup, SAMPLE_SLACK_PX};
use crate::encode::grid::Rect;
use crate::encode::placement::Placement;
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use crate::patch::offscreen::{FilterPlan, Tile, extent};
use crate::patch::stages::constants::{DRAW_INDEX_MASK, TILE_SHIFT};
use crate::scene::group::{Effect, Group, MAX_GROUPED, MAX_NESTING};
use crate::scene::hash_of;
use crate::scene::pattern::{Content, PatternData};
use crate::scene::{Blend, Color, Draw, Filter, Paint, Scene, Source};
use foldhash::HashMap;
use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;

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
    /// Pixels that the enclosing clips leave whole.
    pub core: Rect,
    /// Whether the list that is being filled is the first thing in its surface.
    pub is_on_blank: bool,
}

impl Viewpoint {
    /// The viewpoint of content that has `size` pixels of its own.
    fn entering(&self, own_from_outer: Transform, size: [u32; 2]) -> Self {
        // Far below what shows, but far above the noise that would make moved content differ from itself.
        const STEPS_PER_PIXEL: f64 = 1_048_576.0;
        let (mut transform, pixel_from_layer) =
            (own_from_outer * self.transform, own_from_outer * self.pixel_from_layer);
        if let [[a, b, x], [c, d, y], last @ [0.0, 0.0, 1.0]] = transform.rows() {
            let [x, y] = [x, y].map(|px| (px * STEPS_PER_PIXEL).round() / STEPS_PER_PIXEL + 0.0);
            transform = Transform::from_rows([[a, b, x], [c, d, y], last]);
        }
        Self { transform, pixel_from_layer, size, core: Rect::EVERYTHING, is_on_blank: true, ..*self }
    }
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
    /// The same for the draws that are only measured.
    measured: u64,
}

/// Fills `output.root` with what can be seen of `scene` in a layer of `size`.
pub(crate) fn collect(scene: &Scene, size: [u32; 2], output: &mut Draws) -> Result<()> {
    if scene.len() > DRAW_INDEX_MASK as usize {
        return Err(Error::limit("the scene", "draws", DRAW_INDEX_MASK.into()));
    }
    let mut root = std::mem::take(&mut output.root);
    let pixel_from_layer = Transform::scale(size[0] as f32, size[1] as f32);
    let viewpoint = Viewpoint {
        transform: Transform::IDENTITY,
        tint: Color::WHITE,
        size,
        pixel_from_layer,
        is_clip: false,
        core: Rect::EVERYTHING,
        is_on_blank: true,
    };
    let mut collector = Collector {
        output,
        tiles: HashMap::default(),
        root_draws: scene.draws.len(),
        next_draw: 0,
        visited: 0,
        measured: 0,
    };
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
        let paint = if viewpoint.is_clip { draw.paint.for_clip() } else { draw.paint.clone().tinted(viewpoint.tint) };
        let mut draw = Draw { shape: draw.shape.clone(), transform: viewpoint.transform * draw.transform, paint };
        let mut identity = None;
        if draw.shape.data.late.is_some() {
            // The hash is taken first. Converting again gives a shape with a new id, which would count as damage.
            identity = Some(hash(&draw));
            draw = draw.resolved(viewpoint.is_clip)?;
        }
        let Some(mut visible) = place(&draw, 0, viewpoint.size)? else { return Ok(()) };
        visible.hash = identity.unwrap_or(visible.hash);
        if let Paint { source: Some(Source::Pattern(pattern)), .. } = &mut draw.paint {
            match &pattern.data.content {
                Content::Image { .. } => {}
                Content::Backdrop { .. } => {
                    let PatternData { shape_from_unit, .. } = Arc::make_mut(&mut pattern.data);
                    *shape_from_unit = draw.transform.inverse().unwrap_or_default() * viewpoint.pixel_from_layer;
                    // In a group's own pixels, the draw alone does not say what is behind it.
                    visible.hash = hash_of((visible.hash, viewpoint.pixel_from_layer.bits()));
                }
                Content::Scene { .. } => {
                    // The copies are one clip, so the list that they make has groups and no draws.
                    if let Some(copies) = Tile::as_copies(&draw, visible.pixels) {
                        return self
                            .side_list(
                                "pattern",
                                &copies,
                                &Viewpoint {
                                    transform: Transform::IDENTITY,
                                    tint: Color::WHITE,
                                    is_on_blank: false,
                                    ..*viewpoint
                                },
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
                    visible.tile = self.tile_of(&draw, visible.pixels, viewpoint)?;
                    visible.hash = hash_of((visible.hash, self.output.tiles[visible.tile as usize].hash));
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
        let (untinted, tint) = (Viewpoint { tint: Color::WHITE, is_on_blank: true, ..*viewpoint }, viewpoint.tint);
        let is_on_blank = viewpoint.is_on_blank && list.draws.is_empty() && list.groups.is_empty();
        if !viewpoint.transform.is_finite() || !tint.is_finite() {
            return Err(located(Error::NotFinite("an entry of the matrix or the tint".into())));
        }
        let placed = match &group.effect {
            Effect::TooDeep => return Err(located(Error::limit("its depth", "nesting", MAX_NESTING.into()))),
            Effect::Clip(shapes) => {
                let shapes = self.side_list("clip", shapes, &Viewpoint { is_clip: true, ..*viewpoint })?;
                let core = self.core_of_clip(&shapes);
                let content = self
                    .list(content, &Viewpoint { core: core.intersection(viewpoint.core), is_on_blank, ..*viewpoint })?;
                let (pixels, effect_hash) = (shapes.pixels().intersection(content.pixels()), shapes.hash());
                Placed { effect: PlacedEffect::Clip { shapes, core }, content, pixels, effect_hash }
            }
            _ if viewpoint.is_clip => return self.add_scene(content, viewpoint, false, list),
            &Effect::Layer { opacity, .. } if !opacity.is_finite() => {
                return Err(located(Error::NotFinite("the opacity".into())));
            }
            &Effect::Layer { opacity, blend } => {
                let opacity = opacity.clamp(0.0, 1.0) * tint.a.clamp(0.0, 1.0);
                // With nothing below it, the blends in a layer need no surface to keep them to themselves.
                if content.fades_without_layer(opacity, blend)
                    || is_on_blank && opacity == 1.0 && blend == Blend::Normal
                {
                    return self.add_scene(
                        content,
                        &Viewpoint { tint: tint.with_alpha(opacity), ..*viewpoint },
                        false,
                        list,
                    );
                }
                self.layer(
                    content,
                    opacity,
                    blend,
                    &Viewpoint { tint: tint.with_alpha(1.0), is_on_blank: true, ..*viewpoint },
                )?
            }
            &Effect::Mask(ref mask, kind) => {
                let (mask, content) = (self.side_list("mask", mask, &untinted)?, self.list(content, &untinted)?);
                let (pixels, effect_hash) =
                    (mask.pixels().intersection(content.pixels()), hash_of((mask.hash(), kind, tint.bits())));
                Placed { effect: PlacedEffect::Mask { mask, kind, tint }, content, pixels, effect_hash }
            }
            Effect::Filter(filter) => {
                filter.validate().map_err(located)?;
                let Some((filter, content)) = self.filtered(filter, content, &untinted)? else { return Ok(()) };
                let pixels = filter.plan.pixels().intersection(Rect::of_size(viewpoint.size));
                let effect_hash = hash_of((filter.plan.own_hash(), filter.plan.own_from_outer.bits(), tint.bits()));
                match (filter.plan.askew_region, PlacedEffect::Filter { filter, tint }) {
                    (None, effect) => Placed { effect, content, pixels, effect_hash },
                    // The plan keeps only the upright box around such a region, so a clip cuts off the corners.
                    (Some([left, top, right, bottom]), effect) => {
                        let mut region = Scene::new();
                        region.draw_rect([left, top], [right - left, bottom - top], Transform::IDENTITY, Color::WHITE);
                        let shapes = self.side_list("region", &region, &Viewpoint { is_clip: true, ..*viewpoint })?;
                        let mut within = List::default();
                        within.push_group(Placed { effect, content, pixels, effect_hash });
                        let (pixels, effect_hash) = (pixels.intersection(shapes.pixels()), shapes.hash());
                        let effect = PlacedEffect::Clip { shapes, core: Rect::default() };
                        Placed { effect, content: within, pixels, effect_hash }
                    }
                }
            }
        };
        list.push_group(placed);
        Ok(())
    }

    /// Places a layer's content, in pixels of its own if nothing ties it to the enclosing ones.
    fn layer(&mut self, content: &Scene, opacity: f32, blend: Blend, viewpoint: &Viewpoint) -> Result<Placed> {
        let whole = Rect::of_size(viewpoint.size);
        let bounds = (blend == Blend::Normal)
            .then(|| extent::with_margin(extent::bounds(content, &viewpoint.transform, &mut self.measured)))
            .map(|bounds| Rect::around(bounds).intersection(whole));
        if let Some(Rect { min: corner, .. }) = bounds.filter(|&it| !it.is_empty() && viewpoint.core.contains(it)) {
            let own_from_outer = Transform::translate(-(corner[0] as f32), -(corner[1] as f32));
            let content =
                self.list(content, &viewpoint.entering(own_from_outer, Rect { min: corner, ..whole }.size()))?;
            let pixels = content.pixels().moved(corner);
            let effect_hash = hash_of((opacity.to_bits(), corner));
            return Ok(Placed { effect: PlacedEffect::OwnLayer { opacity, corner }, content, pixels, effect_hash });
        }
        let content = self.list(content, viewpoint)?;
        let pixels = if blend.erases() { whole } else { content.pixels() };
        // A blend averages the samples of all that is below it, in every one of its tiles.
        let tiles = (blend != Blend::Normal).then(|| pixels.coarser(TILE_SHIFT));
        let effect_hash = hash_of((opacity.to_bits(), blend, tiles));
        Ok(Placed { effect: PlacedEffect::Layer { opacity, blend }, content, pixels, effect_hash })
    }

    /// The draw that `add_copy` kept.
    fn copy(&self, visible: &Visible) -> &Draw {
        &self.output.copies[visible.index as usize - self.root_draws]
    }

    fn backing_of(&self, visible: &Visible) -> Option<Backing<'_>> {
        let Draw { shape, transform, paint } = self.copy(visible);
        let shape_from_pixel = paint.is_opaque().then(|| transform.inverse())??;
        Some(Backing { patches: &shape.data.patches, shape_from_pixel, pixels: visible.pixels })
    }

    /// Pixels that a shape of a clip covers whole.
    fn core_of(&self, visible: &Visible) -> Rect {
        let Draw { shape, transform, .. } = self.copy(visible);
        let core =
            (!visible.placement.is_general()).then(|| transform.bound_edges(shape.data.patches.core()?)).flatten();
        core.map_or(Rect::default(), |core| {
            let [min, end] = [[core.x0, core.y0], [core.x1, core.y1]];
            Rect {
                min: min.map(|px| (px - SAMPLE_SLACK_PX).ceil() as u32),
                end: end.map(|px| (px + SAMPLE_SLACK_PX) as u32),
            }
        })
    }

    fn core_of_clip(&self, shapes: &List) -> Rect {
        shapes.draws.iter().map(|shape| self.core_of(shape)).max_by_key(|core| core.area()).unwrap_or_default()
    }

    /// Plans a filter, and places its content in the filter's own pixels. `None` if nothing of the result can be seen.
    fn filtered(
        &mut self,
        filter: &Filter,
        content: &Scene,
        viewpoint: &Viewpoint,
    ) -> Result<Option<(Box<PlacedFilter>, List)>> {
        let Some(mut plan) = FilterPlan::new(filter, content, viewpoint, &mut self.measured) else { return Ok(None) };
        let within = viewpoint.entering(plan.own_from_outer, plan.size);
        let pictures = filter.pictures().map(|picture| self.side_list("filter's picture", picture, &within));
        plan.pictures = pictures.collect::<Result<_>>()?;
        let list = self.list(content, &within)?;
        plan.limit_to(list.pixels());
        // A blend may erase what an earlier draw made opaque.
        let has_backing = plan.is_drop_shadow() && !list.blends();
        // Each filter lists all the parts within it, which deep nesting could multiply beyond any memory.
        let filter = if self.measured > MAX_GROUPED {
            PlacedFilter::in_one_part(plan, &list)
        } else {
            PlacedFilter::new(plan, &list, |draw| self.backing_of(draw).filter(|_| has_backing))
        };
        self.measured += filter.parts.len() as u64;
        Ok(Some((filter.into(), list)))
    }
}

/// Places a draw in a target of this size. `None` if it can change no pixel. `index` is where `Draws::draw` finds it.
#[inline]
pub(crate) fn place(draw: &Draw, index: usize, target: [u32; 2]) -> Result<Option<Visible>> {
    let (patches, has_colors) = (&draw.shape.data.patches, draw.paint.validate()?);
    let placement = Placement::new(&draw.transform, patches.bounds)?.filter(|_| has_colors && patches.count > 0);
    Ok(placement.and_then(|placement| {
        let placement = if draw.paint.is_crisp { placement.generalised(&draw.transform)? } else { placement };
        let pixels = placement.pixels(patches.bounds, target)?;
        Some(Visible {
            index: index as u32,
            placement,
            pixels,
            hash: hash(draw),
            word: 0,
            address: 0,
            confines: 0,
            tile: 0,
            sampler: None,
        })
    }))
}

/// A hash of all that decides the pixels of a draw.
#[inline]
fn hash(draw: &Draw) -> u64 {
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    hasher.write_u64(draw.shape.data.id << 2 | u64::from(draw.paint.is_crisp) << 1 | u64::from(draw.paint.is_additive));
    hasher.write_u64(match &draw.paint.source {
        None => 0,
        Some(Source::Gradient(gradient)) => gradient.data.hash,
        Some(Source::Pattern(pattern)) => pattern.hash(),
    });
    hasher.write_u128(draw.paint.color.bits());
    draw.transform.bits().into_iter().for_each(|bits| hasher.write_u64(bits));
    hasher.finish()
}

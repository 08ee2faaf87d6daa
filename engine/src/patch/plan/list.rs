//! What can be seen of a scene, as a tree of lists, and the parts of it that can change on their own.

use super::draws::Visible;
use crate::convert::Patches;
use crate::encode::grid::Rect;
use crate::geometry::transform::Transform;
use crate::patch::offscreen::FilterPlan;
use crate::scene::{Blend, Color, Mask, hash_of};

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
    /// A hash of the effect without the content, and one of the content.
    pub effect_hash: u64,
    pub content_hash: u64,
}

pub(crate) enum PlacedEffect {
    /// `core` are pixels that the shapes leave whole.
    Clip {
        shapes: List,
        core: Rect,
    },
    /// A layer whose content is in the enclosing pixels, because it meets a clip's edge or blends with what is there.
    Layer {
        opacity: f32,
        blend: Blend,
    },
    /// A layer whose content is in pixels of its own, which start at `corner`. So it stays the same when it moves.
    OwnLayer {
        opacity: f32,
        corner: [u32; 2],
    },
    Mask {
        mask: List,
        kind: Mask,
        tint: Color,
    },
    Filter {
        filter: Box<PlacedFilter>,
        tint: Color,
    },
}

pub(crate) struct PlacedFilter {
    pub plan: FilterPlan,
    /// A hash of all that decides the content's alpha.
    pub alpha_hash: u64,
    /// The parts of the content, each with the enclosing pixels that it can change through the filter.
    pub parts: Vec<(u64, Rect)>,
}

/// Every sample is further than this inside its pixel.
pub(super) const SAMPLE_SLACK_PX: f64 = 1.0 / 256.0;

/// An opaque draw, such as a panel, that others lie on.
pub(crate) struct Backing<'a> {
    pub patches: &'a Patches,
    pub shape_from_pixel: Transform,
    pub pixels: Rect,
}

impl Backing<'_> {
    fn covers(&self, pixels: Rect) -> bool {
        let samples = pixels.to_f64().inflate(-SAMPLE_SLACK_PX, -SAMPLE_SLACK_PX);
        self.pixels.contains(pixels)
            && self.shape_from_pixel.bound(samples).is_some_and(|rect| self.patches.covers(rect))
    }
}

/// A [`PlacedGroup`] that is not yet in a list.
pub(super) struct Placed {
    pub effect: PlacedEffect,
    pub content: List,
    pub pixels: Rect,
    pub effect_hash: u64,
}

impl List {
    /// Appends a group, unless it changes no pixel.
    pub(super) fn push_group(&mut self, Placed { effect, content, pixels, effect_hash }: Placed) {
        if !pixels.is_empty() {
            let (position, content_hash) = (self.draws.len(), content.hash());
            self.groups.push(PlacedGroup { position, effect, content, pixels, effect_hash, content_hash });
        }
    }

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
    /// Each draw is a part, however deep it is. `context` is mixed into every hash, so that a draw counts as changed
    /// when an effect around it has.
    pub fn for_each_part(&self, context: u64, within: Rect, visit: &mut dyn FnMut(u64, Rect)) {
        self.visit(
            &mut &mut *visit,
            |visit, draw| visit(draw.hash ^ context, draw.pixels.intersection(within)),
            |visit, group| group.for_each_part(context, within, *visit),
        );
    }

    /// A hash of all that is in the list, in order.
    pub fn hash(&self) -> u64 {
        let mut hash = 0;
        self.visit(
            &mut hash,
            |hash, draw| *hash = hash_of((*hash, draw.hash)),
            |hash, group| *hash = hash_of((*hash, group.effect_hash, group.content_hash)),
        );
        hash
    }

    /// Whether any of it blends with what is drawn before it.
    pub fn blends(&self) -> bool {
        self.groups.iter().any(|group| match group.effect {
            PlacedEffect::Clip { .. } => group.content.blends(),
            PlacedEffect::Layer { blend, .. } => blend != Blend::Normal,
            _ => false,
        })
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

impl PlacedGroup {
    /// As [`List::for_each_part`].
    pub fn for_each_part(&self, context: u64, within: Rect, visit: &mut dyn FnMut(u64, Rect)) {
        let (context, within) = (hash_of((context, self.effect_hash)), self.pixels.intersection(within));
        // A surface is a part of its own too, so that a draw which passes from one to the next counts as changed.
        if !matches!(self.effect, PlacedEffect::Clip { .. }) {
            visit(context, within);
        }
        match &self.effect {
            &PlacedEffect::OwnLayer { corner, .. } => {
                let mut moved = |hash: u64, pixels: Rect| visit(hash, pixels.moved(corner).intersection(within));
                self.content.for_each_part(context, Rect::EVERYTHING, &mut moved);
            }
            PlacedEffect::Filter { filter, .. } => {
                filter.parts.iter().for_each(|&(hash, pixels)| visit(hash ^ context, pixels.intersection(within)));
            }
            _ => self.content.for_each_part(context, within, visit),
        }
    }
}

impl PlacedFilter {
    /// A filter that is damaged as a whole by any change.
    pub fn in_one_part(plan: FilterPlan, content: &List) -> Self {
        let hash = content.hash();
        Self { alpha_hash: hash, parts: vec![(hash, plan.pixels())], plan }
    }

    /// `backing_of` gives what a draw of the content makes opaque, or nothing if the filter spreads colours too.
    ///
    /// What is drawn over an opaque part of the content leaves its alpha as it is. So when the text on a panel changes,
    /// the panel's shadow is neither damaged nor made again.
    pub fn new<'a>(plan: FilterPlan, content: &List, backing_of: impl Fn(&Visible) -> Option<Backing<'a>>) -> Self {
        let spread = plan.spread();
        let mut filter = Self { plan, alpha_hash: 0, parts: Vec::new() };
        let mut add = |backing: &Option<Backing<'_>>, hash: u64, pixels: Rect| {
            let is_covered = pixels.is_empty() || backing.as_ref().is_some_and(|backing| backing.covers(pixels));
            if !is_covered {
                filter.alpha_hash = hash_of((filter.alpha_hash, hash));
            }
            let changed = if is_covered { Default::default() } else { spread };
            filter.parts.push((hash, filter.plan.outer_pixels(pixels.to_f64() + changed)));
        };
        content.visit(
            &mut (None, &mut add),
            |(backing, add), draw| {
                add(backing, draw.hash, draw.pixels);
                if backing.as_ref().is_none_or(|backing| draw.pixels.area() > backing.pixels.area()) {
                    *backing = backing_of(draw).or(backing.take());
                }
            },
            |(backing, add), group| {
                group.for_each_part(0, Rect::EVERYTHING, &mut |hash, pixels| add(backing, hash, pixels));
            },
        );
        filter
    }
}

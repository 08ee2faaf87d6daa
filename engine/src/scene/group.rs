//! Clips, layers, masks and filters: each is a group of draws with one effect.

use super::{Blend, Color, Filter, Scene, Shape, Source};
use crate::geometry::transform::Transform;
use std::sync::Arc;

/// The deepest that groups and patterns may nest. Walks over a scene recurse, and this keeps them within any stack.
pub(crate) const MAX_NESTING: u32 = 256;
/// The most draws and groups that are visited within groups. Shared groups can multiply without bound.
pub(crate) const MAX_GROUPED: u64 = 4_000_000;

/// What of a mask's pixels lets the content through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mask {
    /// Their alpha.
    Alpha,
    /// Their luminance times their alpha, as in SVG.
    Luminance,
}

#[derive(Debug)]
pub(crate) enum Effect {
    Clip(Scene),
    Layer {
        opacity: f32,
        blend: Blend,
    },
    Mask(Scene, Mask),
    Filter(Filter),
    /// In place of a group over `MAX_NESTING`, which preparing reports.
    TooDeep,
}

impl Effect {
    pub fn of_filter(filter: &Filter) -> Self {
        if filter.steps.is_empty() {
            Self::Layer { opacity: 1.0, blend: Blend::Normal }
        } else {
            Self::Filter(filter.clone())
        }
    }
}

#[derive(Debug)]
pub(crate) struct Group {
    pub effect: Effect,
    pub content: Scene,
    depth: u32,
    /// Whether the group reads what is drawn before it.
    blends: bool,
    /// Whether it reaches each sample at most once, so that fading it needs no layer.
    is_single: bool,
}

/// A group in a scene.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// The number of the scene's plain draws before it.
    pub position: usize,
    pub group: Arc<Group>,
    pub transform: Transform,
    pub tint: Color,
}

impl Scene {
    /// Draws `content` only inside a shape. Clips nest, and are exact for each sample.
    ///
    /// ```
    /// # use cpatch::{Color, FillRule, Outline, Scene, Shape, Transform};
    /// # let (mut scene, shape) = (Scene::new(), Shape::fill(Outline::circle([0.0, 0.0], 9.0), FillRule::NonZero)?);
    /// let id = scene.clip(&shape, Transform::IDENTITY, |scene| scene.draw(&shape, Transform::translate(9.0, 0.0), Color::WHITE));
    /// assert_eq!([scene.hit_test([5.0, 0.0]), scene.hit_test([12.0, 0.0])], [Some(id), None]);
    /// # Ok::<(), cpatch::Error>(())
    /// ```
    pub fn clip<T>(&mut self, shape: &Shape, transform: Transform, content: impl FnOnce(&mut Self) -> T) -> T {
        let mut clip = Self::new();
        clip.draw(shape, transform, Color::WHITE);
        self.group(Effect::Clip(clip), content)
    }

    /// Draws `content` only inside the union of the shapes of another scene. Its clips count, and its paints do not.
    pub fn clip_union<T>(&mut self, shapes: &Self, content: impl FnOnce(&mut Self) -> T) -> T {
        self.group(Effect::Clip(shapes.clone()), content)
    }

    /// Draws `content` on its own, then fades it as one and blends it with what is below.
    ///
    /// What is below is the rest of the enclosing layer, mask or filter, or else of the scene: never the host's frame.
    pub fn layer<T>(&mut self, opacity: f32, blend: Blend, content: impl FnOnce(&mut Self) -> T) -> T {
        self.group(Effect::Layer { opacity, blend }, content)
    }

    /// Draws `content` on its own, and lets it through as far as the picture of another scene says.
    pub fn mask<T>(&mut self, mask: &Self, kind: Mask, content: impl FnOnce(&mut Self) -> T) -> T {
        self.group(Effect::Mask(mask.clone(), kind), content)
    }

    /// Draws `content` on its own, and filters it.
    pub fn filter<T>(&mut self, filter: &Filter, content: impl FnOnce(&mut Self) -> T) -> T {
        self.group(Effect::of_filter(filter), content)
    }

    pub(crate) fn group<T>(&mut self, effect: Effect, fill: impl FnOnce(&mut Self) -> T) -> T {
        let mut content = self.next_content();
        let result = fill(&mut content);
        self.push_group(effect, content, Transform::IDENTITY);
        result
    }

    /// An empty scene for the content of the next group, whose draws count on from this one's.
    pub(super) fn next_content(&self) -> Self {
        Self { earlier: self.earlier.saturating_add(self.len()), ..Self::default() }
    }

    pub(crate) fn push_group(&mut self, effect: Effect, content: Self, transform: Transform) {
        let (inner, blends, is_single) = match &effect {
            Effect::Clip(clip) => (clip.depth(), content.blends(), content.is_single()),
            Effect::Mask(mask, _) => (mask.depth(), false, true),
            Effect::Layer { blend, .. } if *blend != Blend::Normal => (0, true, false),
            Effect::Layer { opacity, .. } => (0, false, *opacity < 1.0 || content.is_single()),
            Effect::Filter(filter) => (filter.pictures().map(Self::depth).max().unwrap_or(0), false, true),
            Effect::TooDeep => (0, false, true),
        };
        let group = match 1 + content.depth().max(inner) {
            depth @ ..=MAX_NESTING => Group { effect, content, depth, blends, is_single },
            _ => Group { effect: Effect::TooDeep, content: Self::new(), depth: MAX_NESTING, blends, is_single },
        };
        self.grouped = self.grouped.saturating_add(group.content.len());
        self.groups.push(Instance {
            position: self.draws.len(),
            group: Arc::new(group),
            transform,
            tint: Color::WHITE,
        });
    }

    pub(super) fn depth(&self) -> u32 {
        let of_pattern = |source: &Source| if let Source::Pattern(pattern) = source { pattern.depth() } else { 0 };
        let patterns = self.draws.iter().filter_map(|draw| draw.paint.source.as_ref()).map(of_pattern);
        self.groups.iter().map(|instance| instance.group.depth).chain(patterns).max().unwrap_or(0)
    }

    /// Whether any of it reads what is drawn before it.
    pub(crate) fn blends(&self) -> bool {
        self.groups.iter().any(|instance| instance.group.blends)
    }

    /// Whether a layer of this content looks the same as the content with each paint faded.
    pub(crate) fn fades_without_layer(&self, opacity: f32, blend: Blend) -> bool {
        blend == Blend::Normal && !self.blends() && (opacity == 1.0 || self.is_single())
    }

    fn is_single(&self) -> bool {
        self.draws.len() + self.groups.len() <= 1 && self.groups.iter().all(|instance| instance.group.is_single)
    }
}

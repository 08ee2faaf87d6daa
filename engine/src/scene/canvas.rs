//! Immediate mode: a scene that is built by pushes and pops, with paths that are filled or stroked in one call.

use super::group::Effect;
use super::path_cache::PathCache;
use super::shape::Style;
use super::{Blend, Color, DrawId, Filter, Mask, Paint, Scene, Shape};
use crate::convert::FillRule;
use crate::error::{Error, Result};
use crate::geometry::outline::Outline;
use crate::geometry::stroke::Stroke;
use crate::geometry::transform::Transform;
use std::fmt;

const DEFAULT_CACHE_BYTES: usize = 16 << 20;

/// What a push has put aside.
struct Saved {
    transform: Transform,
    /// For a group: its effect, and the scene that it is in.
    group: Option<(Effect, Scene)>,
}

/// Builds a [`Scene`] as code that is written for a canvas expects. Keep it from frame to frame: it has the cache of paths.
///
/// ```
/// use cpatch::{Blend, Canvas, Color, FillRule, Outline, Transform};
///
/// let mut canvas = Canvas::new();
/// // In each frame:
/// canvas.clear();
/// canvas.push_transform(Transform::translate(40.0, 40.0));
/// canvas.push_layer(0.5, Blend::Normal);
/// let dial = canvas.fill(&Outline::circle([0.0, 0.0], 30.0), FillRule::NonZero, Color::WHITE)?;
/// canvas.pop()?;
/// canvas.pop()?;
/// assert_eq!(canvas.scene()?.hit_test([60.0, 40.0]), Some(dial));
/// # Ok::<(), cpatch::Error>(())
/// ```
pub struct Canvas {
    /// The content of the innermost open group.
    scene: Scene,
    transform: Transform,
    saved: Vec<Saved>,
    paths: PathCache,
}

impl Canvas {
    /// An empty canvas, whose cache may take 16 MiB.
    pub fn new() -> Self {
        let (scene, transform, saved) = Default::default();
        Self { scene, transform, saved, paths: PathCache::new(DEFAULT_CACHE_BYTES) }
    }

    /// Removes all draws and undoes all pushes. The cache stays.
    pub fn clear(&mut self) {
        if let Some((_, outermost)) = self.saved.drain(..).find_map(|saved| saved.group) {
            self.scene = outermost;
        }
        self.scene.clear();
        self.transform = Transform::IDENTITY;
    }

    /// What has been drawn.
    ///
    /// # Errors
    ///
    /// If a push has not been popped.
    pub fn scene(&self) -> Result<&Scene> {
        match self.saved.len() {
            0 => Ok(&self.scene),
            open => Err(Error::Invalid(format!("{open} pushes have not been popped"))),
        }
    }

    /// The scene that draws go to now, and the matrix to draw with: for text, drawings, images and rectangles.
    pub fn target(&mut self) -> (&mut Scene, Transform) {
        (&mut self.scene, self.transform)
    }

    /// Applies a matrix to all that follows, before those that were pushed earlier.
    pub fn push_transform(&mut self, transform: Transform) {
        self.saved.push(Saved { transform: self.transform, group: None });
        self.transform = self.transform * transform;
    }

    /// As [`Scene::clip`].
    pub fn push_clip(&mut self, shape: &Shape) {
        let mut clip = Scene::new();
        clip.draw(shape, self.transform, Color::WHITE);
        self.push_group(Effect::Clip(clip));
    }

    /// As [`Scene::clip_union`].
    pub fn push_clip_union(&mut self, shapes: &Scene) {
        self.push_group(Effect::Clip(self.placed(shapes)));
    }

    /// As [`Scene::layer`].
    pub fn push_layer(&mut self, opacity: f32, blend: Blend) {
        self.push_group(Effect::Layer { opacity, blend });
    }

    /// As [`Scene::mask`].
    pub fn push_mask(&mut self, mask: &Scene, kind: Mask) {
        self.push_group(Effect::Mask(self.placed(mask), kind));
    }

    /// As [`Scene::filter`]. The filter's lengths grow with the matrices that have been pushed.
    pub fn push_filter(&mut self, filter: &Filter) {
        self.push_group(Effect::of_filter(filter));
    }

    fn placed(&self, scene: &Scene) -> Scene {
        let mut placed = Scene::new();
        placed.append(scene, self.transform);
        placed
    }

    fn push_group(&mut self, effect: Effect) {
        // A filter's content stays in the filter's units, and the group is placed as a whole.
        let within = if matches!(effect, Effect::Filter(_)) { Transform::IDENTITY } else { self.transform };
        let (transform, content) = (std::mem::replace(&mut self.transform, within), self.scene.next_content());
        self.saved.push(Saved { transform, group: Some((effect, std::mem::replace(&mut self.scene, content))) });
    }

    /// Ends what the last push began.
    ///
    /// # Errors
    ///
    /// If there is none. The canvas stays as it is.
    pub fn pop(&mut self) -> Result<()> {
        let Saved { transform, group } =
            self.saved.pop().ok_or_else(|| Error::Invalid("there is no push to pop".into()))?;
        if let Some((effect, outer)) = group {
            let place = if matches!(effect, Effect::Filter(_)) { transform } else { Transform::IDENTITY };
            let content = std::mem::replace(&mut self.scene, outer);
            self.scene.push_group(effect, content, place);
        }
        self.transform = transform;
        Ok(())
    }

    /// Draws a shape that the game keeps.
    pub fn draw(&mut self, shape: &Shape, paint: impl Into<Paint>) -> DrawId {
        self.scene.draw(shape, self.transform, paint)
    }

    /// Fills a path. It is converted only if an equal one is not in the cache.
    ///
    /// # Errors
    ///
    /// As for [`Shape::fill`]. Nothing is drawn then.
    pub fn fill(&mut self, outline: &Outline, rule: FillRule, paint: impl Into<Paint>) -> Result<DrawId> {
        self.cached_fill(outline, rule).map(|shape| self.draw(&shape, paint))
    }

    /// Strokes a path, as [`fill`](Self::fill) fills one.
    ///
    /// # Errors
    ///
    /// As for [`Shape::stroke`]. Nothing is drawn then.
    pub fn stroke(&mut self, outline: &Outline, stroke: &Stroke, paint: impl Into<Paint>) -> Result<DrawId> {
        self.paths.shape(outline, Style::Stroke(stroke.clone())).map(|shape| self.draw(&shape, paint))
    }

    /// The shape that [`fill`](Self::fill) would draw, for a clip.
    ///
    /// # Errors
    ///
    /// As for [`Shape::fill`].
    pub fn cached_fill(&mut self, outline: &Outline, rule: FillRule) -> Result<Shape> {
        self.paths.shape(outline, Style::Fill(rule))
    }

    /// Sets how much memory the cache may take. Beyond that, the paths that were drawn longest ago go first.
    pub fn set_cache_limit(&mut self, bytes: usize) {
        self.paths.set_limit(bytes);
    }
}

impl Default for Canvas {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Canvas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Canvas").field("pushes", &self.saved.len()).field("cached_bytes", &self.paths.bytes).finish()
    }
}

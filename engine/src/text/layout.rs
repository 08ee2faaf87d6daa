//! A text that is shaped once, and drawn in any number of frames.

use super::TextMetrics;
use super::ink::{Inker, Look, snapped};
use super::typeset::{Cluster, Line, Typeset};
use crate::error::Result;
use crate::{Blend, Color, Scene, Transform};
use std::sync::{Arc, Mutex, PoisonError};

/// A text that has been shaped, broken into lines and converted, by [`Fonts::layout`](super::Fonts::layout).
///
/// It is cheap to clone, and needs its `Fonts` no more. Its units are those of its style, with its anchor at the origin.
#[derive(Clone, Debug)]
pub struct TextLayout {
    pub(super) data: Arc<LayoutData>,
}

#[derive(Debug)]
pub(super) struct LayoutData {
    pub set: Typeset,
    looks: Vec<Look>,
    scene: Scene,
    /// If the text is hinted: its scene for the last scale that it was drawn upright at.
    hinted: Option<Mutex<Option<(f32, Scene)>>>,
}

fn scene_of(inker: &Inker<'_>) -> Result<Scene> {
    let (mut scene, still) = (Scene::new(), |_: &Cluster| Some((Transform::IDENTITY, Color::WHITE)));
    let draw = |scene: &mut Scene| inker.draw(scene, Transform::IDENTITY, still);
    // The layer costs nothing until a tint fades it, and then keeps the outline from showing through the letters.
    let is_outlined = inker.looks.iter().any(|look| look.outline.is_some());
    if is_outlined { scene.layer(1.0, Blend::Normal, draw) } else { draw(&mut scene) }.map(|()| scene)
}

impl TextLayout {
    pub(super) fn new(set: Typeset, looks: Vec<Look>, is_hinted: bool) -> Result<Self> {
        let scene = scene_of(&Inker { set: &set, looks: &looks, hinting: None })?;
        Ok(Self { data: LayoutData { set, looks, scene, hinted: is_hinted.then(Mutex::default) }.into() })
    }

    /// The text of all its spans. Positions count its bytes.
    pub fn text(&self) -> &str {
        &self.data.set.text
    }

    /// Its size, whatever its anchor.
    pub fn metrics(&self) -> TextMetrics {
        self.data.set.metrics
    }

    /// Its lines, from the top. There is at least one.
    pub fn lines(&self) -> &[Line] {
        &self.data.set.lines
    }

    /// The contours of a cluster's plain glyphs, and the draws of those that have colours, both from its origin.
    #[cfg(feature = "lottie")]
    pub(crate) fn trace(&self, cluster: &Cluster) -> Result<(crate::Outline, Scene)> {
        use super::{glyphs::Picture, typeset::Content};
        let (mut contours, mut colored, set) = (crate::Outline::new(), Scene::new(), &self.data.set);
        if let Content::Glyphs { run, glyphs } = &cluster.content {
            let font = &set.runs[*run].font;
            let (variant, scale) = font.variant(set.runs[*run].size, None);
            for glyph in &set.glyphs[glyphs.clone()] {
                let place = Transform::translate(glyph.position[0], glyph.position[1]) * scale;
                if let Picture::Scene(picture) = font.picture(glyph.id, variant, Color::BLACK)? {
                    colored.append(&picture, place);
                } else {
                    let mut outline = font.outline(glyph.id)?;
                    outline.transform(&place);
                    contours.append(&outline);
                }
            }
        }
        Ok((contours, colored))
    }

    /// Its clusters, line by line and from left to right.
    pub fn clusters(&self) -> &[Cluster] {
        &self.data.set.clusters
    }

    /// Draws the text. This shapes and converts nothing, and allocates nothing once `scene` has grown to its size.
    ///
    /// The exception is [hinted](super::TextStyle::hinted) text at another scale than the last time.
    pub fn draw(&self, scene: &mut Scene, transform: Transform) {
        self.draw_tinted(scene, transform, Color::WHITE);
    }

    /// As [`draw`](Self::draw), with every paint [tinted](crate::Paint::tinted). Outlined text fades as one.
    pub fn draw_tinted(&self, scene: &mut Scene, transform: Transform, tint: Color) {
        let LayoutData { set, looks, scene: unhinted, hinted } = &*self.data;
        let Some((kept, (scale, snapped))) = hinted.as_ref().zip(snapped(&transform)) else {
            return scene.append_tinted(unhinted, transform, tint);
        };
        let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
        let (_, hinted) = match &mut *kept {
            Some(kept) if kept.0 == scale => kept,
            // Its glyphs have all converted before, so only hinting can fail.
            kept => {
                kept.insert((scale, scene_of(&Inker { set, looks, hinting: Some(scale) }).unwrap_or(unhinted.clone())))
            }
        };
        scene.append_tinted(hinted, snapped, tint);
    }

    /// Draws each cluster as `effect` says, for a typewriter or a wave. This shapes nothing.
    ///
    /// `effect` gives a matrix that acts about the cluster's origin, and a tint; or `None`, to leave the cluster out.
    ///
    /// # Errors
    ///
    /// If a glyph cannot be hinted. The others are drawn.
    pub fn draw_clusters(
        &self,
        scene: &mut Scene,
        transform: Transform,
        effect: impl FnMut(&Cluster) -> Option<(Transform, Color)>,
    ) -> Result<()> {
        let LayoutData { set, looks, hinted, .. } = &*self.data;
        let (hinting, snapped) = hinted.as_ref().and(snapped(&transform)).unzip();
        Inker { set, looks, hinting }.draw(scene, snapped.unwrap_or(transform), effect)
    }
}

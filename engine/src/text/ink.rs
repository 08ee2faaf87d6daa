//! From a text that has been set to the draws of a scene.

use super::glyphs::{Picture, Variant};
use super::typeset::{Cluster, Content, Run, Typeset};
use super::{Span, TextStyle};
use crate::error::Result;
use crate::scene::UNIT_SQUARE;
use crate::{Blend, Color, Paint, Scene, Transform};
use std::sync::Arc;

/// What of a span and its style shows only when it is drawn.
#[derive(Clone, Debug)]
pub(super) struct Look {
    paint: Paint,
    pub outline: Option<(f32, Color)>,
    /// Whether it has an underline, and whether it is struck through.
    rules: [bool; 2],
    inline: Option<Arc<Scene>>,
}

impl Look {
    pub fn new(span: &Span<'_>, style: &TextStyle) -> Self {
        let TextStyle { outline, is_underlined, is_struck, .. } = *span.style.unwrap_or(style);
        let inline = span.inline.map(|(_, content)| content.clone().into());
        Self { paint: span.paint.clone(), outline, rules: [is_underlined, is_struck], inline }
    }
}

/// A glyph, a rule or a box.
struct Mark {
    picture: Picture,
    /// To the layout's units.
    place: Transform,
    span: usize,
    tint: Color,
}

#[derive(Default)]
struct Marks {
    /// These have their outline's colour in their tint.
    outlines: Vec<Mark>,
    fills: Vec<Mark>,
}

/// If hinting can work under a matrix: the pixels in a unit of height, and the matrix with its origin on a pixel's edge.
pub(super) fn snapped(transform: &Transform) -> Option<(f32, Transform)> {
    let [across, [0.0, scale, top], last @ [0.0, 0.0, 1.0]] = transform.rows() else { return None };
    (scale > 0.0).then(|| (scale as f32, Transform::from_rows([across, [0.0, scale, top.round()], last])))
}

pub(super) struct Inker<'a> {
    pub set: &'a Typeset,
    pub looks: &'a [Look],
    /// If the text is hinted, the pixels in a unit of height.
    pub hinting: Option<f32>,
}

impl Inker<'_> {
    /// Draws each cluster for which `effect` gives a matrix, which acts about its origin, and a tint.
    ///
    /// The error is that of the first broken glyph. The others are drawn.
    pub fn draw(
        &self,
        scene: &mut Scene,
        transform: Transform,
        mut effect: impl FnMut(&Cluster) -> Option<(Transform, Color)>,
    ) -> Result<()> {
        let (mut marks, mut fading, mut outcome) = (Marks::default(), Vec::new(), Ok(()));
        // A span's rules are those of its first font, so that they stay straight through the others.
        let mut first_runs = vec![None; self.looks.len()];
        for cluster in &self.set.clusters {
            if let Content::Glyphs { run, .. } = cluster.content {
                first_runs[cluster.span].get_or_insert(run);
            }
            let Some((motion, tint)) = effect(cluster) else { continue };
            let place = Transform::translate(cluster.origin[0], self.snap(cluster.origin[1])) * motion;
            // Its outline would show through a cluster that was faded mark by mark.
            let (marks, tint) = if tint.a < 1.0 && self.looks[cluster.span].outline.is_some() {
                fading.push((tint.a, Marks::default()));
                (fading.last_mut().map_or(&mut marks, |(_, own)| own), tint.with_alpha(1.0))
            } else {
                (&mut marks, tint)
            };
            outcome = outcome.and(self.add_content(cluster, place, tint, marks));
            first_runs[cluster.span]
                .into_iter()
                .for_each(|run| self.add_rules(cluster, &self.set.runs[run], place, tint, marks));
        }
        self.draw_marks(scene, transform, &marks);
        for (opacity, marks) in &fading {
            scene.layer(*opacity, Blend::Normal, |scene| self.draw_marks(scene, transform, marks));
        }
        outcome
    }

    fn snap(&self, height: f32) -> f32 {
        self.hinting.map_or(height, |scale| (height * scale).round() / scale)
    }

    fn add_content(&self, cluster: &Cluster, place: Transform, tint: Color, marks: &mut Marks) -> Result<()> {
        let (span, look, mut outcome) = (cluster.span, &self.looks[cluster.span], Ok(()));
        let (Run { font, size, .. }, glyphs) = match cluster.content {
            Content::Glyphs { run, ref glyphs } => (&self.set.runs[run], &self.set.glyphs[glyphs.clone()]),
            Content::Box { top } => {
                let place = place * Transform::translate(0.0, self.snap(top));
                marks.fills.extend(look.inline.clone().map(|it| Mark {
                    picture: Picture::Scene(it),
                    place,
                    span,
                    tint,
                }));
                return outcome;
            }
        };
        let (variant, scale) = font.variant(*size, self.hinting);
        for glyph in glyphs {
            let place = place * Transform::translate(glyph.position[0], glyph.position[1]) * scale;
            let added = font.picture(glyph.id, variant, look.paint.color).and_then(|picture| {
                let is_plain = matches!(picture, Picture::Shape(_));
                marks.fills.push(Mark { picture: picture.clone(), place, span, tint });
                let Some((width, color)) = look.outline.filter(|_| is_plain) else { return Ok(()) };
                let stroke = font.picture(glyph.id, Variant { border_ems: width / size, ..variant }, color)?;
                // The stroke covers only the glyph's edges, and a fill that is not opaque shows the rest.
                let pictures = [stroke].into_iter().chain((!look.paint.is_opaque()).then_some(picture));
                marks.outlines.extend(pictures.map(|picture| Mark { picture, place, span, tint: color.times(tint) }));
                Ok(())
            });
            outcome = outcome.and(added);
        }
        outcome
    }

    fn add_rules(&self, cluster: &Cluster, run: &Run, place: Transform, tint: Color, marks: &mut Marks) {
        let (span, look, [left, _, right, _]) =
            (cluster.span, &self.looks[cluster.span], self.set.lines[cluster.line].bounds);
        // The spaces at the end of a line have none.
        let is_within = (left..right).contains(&(cluster.origin[0] + cluster.width / 2.0));
        for ([top, thickness], _) in run.rules.into_iter().zip(look.rules).filter(|&(_, has_it)| has_it && is_within) {
            let (top, thickness) = (self.snap(top), self.snap(thickness).max(self.hinting.map_or(0.0, f32::recip)));
            let mark = |margin: f32, tint: Color| {
                let size = Transform::scale(cluster.width + 2.0 * margin, thickness + 2.0 * margin);
                let place = place * Transform::translate(-margin, top - margin) * size;
                Mark { picture: Picture::Shape(UNIT_SQUARE.clone()), place, span, tint }
            };
            marks.fills.push(mark(0.0, tint));
            marks.outlines.extend(look.outline.map(|(width, color)| mark(width, color.times(tint))));
        }
    }

    fn draw_marks(&self, scene: &mut Scene, transform: Transform, marks: &Marks) {
        for alike in marks.outlines.chunk_by(|a, b| a.tint == b.tint) {
            draw_as_one(scene, transform, alike, &alike[0].tint.into());
        }
        for alike in marks.fills.chunk_by(|a, b| (a.span, a.tint) == (b.span, b.tint)) {
            let (look, tint) = (&self.looks[alike[0].span], alike[0].tint);
            let paint = look.paint.clone().tinted(tint);
            if look.outline.is_some() || look.rules.contains(&true) {
                draw_as_one(scene, transform, alike, &paint);
            } else {
                alike
                    .iter()
                    .filter(|it| it.is_shape())
                    .for_each(|it| it.picture.draw(scene, transform, it.place, &paint));
            }
            for Mark { picture, place, .. } in alike {
                if let Picture::Scene(picture) = picture {
                    scene.append_tinted(picture, transform * *place, tint.with_alpha(paint.color.a));
                }
            }
        }
    }
}

impl Mark {
    fn is_shape(&self) -> bool {
        matches!(self.picture, Picture::Shape(_))
    }
}

/// Paints the union of the marks that are shapes. A paint that is not opaque would show where they overlap, so they then
/// clip one rectangle.
fn draw_as_one(scene: &mut Scene, transform: Transform, marks: &[Mark], paint: &Paint) {
    let shapes = marks.iter().filter(|mark| mark.is_shape());
    if paint.is_opaque() || marks.len() == 1 {
        return shapes.for_each(|mark| mark.picture.draw(scene, transform, mark.place, paint));
    }
    let (mut union, mut bounds) = (Scene::new(), None);
    for Mark { picture, place, .. } in shapes {
        picture.draw(&mut union, transform, *place, &Color::WHITE.into());
        let own = if let Picture::Shape(shape) = picture {
            shape.bounds().and_then(|it| place.bound_edges(it))
        } else {
            None
        };
        bounds = bounds.into_iter().chain(own).reduce(|all: kurbo::Rect, own| all.union(own));
    }
    if let Some(bounds) = bounds.map(|bounds| bounds.inflate(bounds.width() / 256.0, bounds.height() / 256.0)) {
        let [origin, size] =
            [[bounds.x0, bounds.y0], [bounds.width(), bounds.height()]].map(|it| it.map(|at| at as f32));
        scene.clip_union(&union, |scene| scene.draw_rect(origin, size, transform, paint));
    }
}

//! Composites the samples of one area, from back to front.

use super::color::{LEVEL, Value};
use super::coverage::{Area, Cover, Region, project};
use super::surface::Surface;
use super::{View, paint};
use crate::self_test::art::{Ink, Item, Shadow};
use cpatch::{Blend, Mask, Transform};

pub const MAX_SAMPLES: usize = 32;

/// An item, ready to be sampled.
pub enum Placed<'a> {
    Draw { region: Region, figure_from_scene: Transform, ink: &'a Ink },
    Shadow(&'a Shadow),
    Clip { shapes: Vec<Self>, content: Vec<Self> },
    Layer { opacity: f32, blend: Blend, content: Vec<Self> },
    Mask { mask: Vec<Self>, kind: Mask, content: Vec<Self> },
    Filtered(Surface),
}

pub fn place<'a>(art: &'a [Item], view: &View) -> Vec<Placed<'a>> {
    let one = |item: &'a Item| match item {
        Item::Draw { figure, transform, ink } => Placed::Draw {
            region: Region::new(figure, transform),
            figure_from_scene: transform.inverse().expect("no case has a singular matrix"),
            ink,
        },
        Item::Shadow(shadow) => Placed::Shadow(shadow),
        Item::Clip { shapes, content } => Placed::Clip { shapes: place(shapes, view), content: place(content, view) },
        &Item::Layer { opacity, blend, ref content } => Placed::Layer { opacity, blend, content: place(content, view) },
        Item::Mask { mask, kind, content } => {
            Placed::Mask { mask: place(mask, view), kind: *kind, content: place(content, view) }
        }
        Item::Filter { effect, content } => {
            Placed::Filtered(super::render(content, view).filtered(*effect, view.linear_light))
        }
    };
    art.iter().map(one).collect()
}

impl Placed<'_> {
    /// Whether it may reach between two heights.
    pub fn spans(&self, top: f64, bottom: f64) -> bool {
        if let Self::Draw { region, .. } = self { region.spans(top, bottom) } else { true }
    }
}

pub fn mean(samples: &[Value]) -> Value {
    samples.iter().copied().sum::<Value>() * (1.0 / samples.len() as f32)
}

pub struct Shader<'a> {
    pub view: &'a View,
    pub area: Area<'a>,
}

impl Shader<'_> {
    /// Draws an item over the samples that `clip` lets through.
    pub fn draw(&self, item: &Placed<'_>, clip: Cover, samples: &mut [Value]) {
        let (centre, linear_light) = (self.area.centre, self.view.linear_light);
        match item {
            Placed::Draw { region, figure_from_scene, ink } => {
                let cover = region.cover(&self.area, self.view.margin_px).and(clip);
                if cover.possible != 0 {
                    fill(samples, cover, self.ink(ink, figure_from_scene));
                }
            }
            Placed::Shadow(shadow) => fill(samples, clip, paint::shadow_at(shadow, centre, linear_light)),
            Placed::Clip { shapes, content } => {
                let clip = self.union(shapes).and(clip);
                content.iter().filter(|_| clip.possible != 0).for_each(|item| self.draw(item, clip, samples));
            }
            Placed::Layer { opacity, blend: Blend::Normal, content } => {
                fill(samples, Cover::ALL, self.resolve(content, clip) * *opacity);
            }
            Placed::Layer { opacity, blend, content } => {
                let source = self.resolve(content, clip) * *opacity;
                samples.fill(source.blended(*blend, stored(mean(samples))));
            }
            Placed::Mask { mask, kind, content } => {
                let mask = self.resolve(mask, Cover::ALL);
                let [r, g, b, alpha] = mask.rgba;
                let share = if *kind == Mask::Luminance { 0.2125 * r + 0.7154 * g + 0.0721 * b } else { alpha };
                fill(samples, Cover::ALL, (self.resolve(content, clip) * share).loosened(mask.slack));
            }
            Placed::Filtered(surface) => fill(samples, clip, surface.at(centre.map(|at| at.floor() as i64))),
        }
    }

    /// The mean of a group's samples.
    fn resolve(&self, content: &[Placed<'_>], clip: Cover) -> Value {
        let samples = &mut [Value::default(); MAX_SAMPLES][..self.area.samples.len()];
        content.iter().for_each(|item| self.draw(item, clip, samples));
        stored(mean(samples))
    }

    fn union(&self, shapes: &[Placed<'_>]) -> Cover {
        let cover = |shape: &Placed<'_>| match shape {
            Placed::Draw { region, .. } => region.cover(&self.area, self.view.margin_px),
            Placed::Clip { shapes, content } => self.union(shapes).and(self.union(content)),
            _ => unreachable!("the clips of the cases have only draws and clips"),
        };
        shapes.iter().map(cover).fold(Cover::NONE, Cover::or)
    }

    /// The slack covers what the paint is nearby, because rounding decides the side of a texel's edge.
    fn ink(&self, ink: &Ink, figure_from_scene: &Transform) -> Value {
        let at = |[dx, dy]: [f64; 2]| {
            let ([x, y], step) = (self.area.centre, self.view.margin_px);
            paint::ink_at(ink, project(figure_from_scene, [x + dx * step, y + dy * step]), self.view.linear_light)
        };
        let value = at([0.0; 2]);
        if let Ink::Solid(_) = ink {
            return value;
        }
        let around = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        value.loosened(around.map(|direction| at(direction).distance(value)).into_iter().fold(0.0, f32::max))
    }
}

/// What a value is after a trip through an 8-bit surface, which holds nothing exactly but zero.
fn stored(value: Value) -> Value {
    if value.alpha() > 0.0 { value.loosened(LEVEL / 2.0) } else { value }
}

fn fill(samples: &mut [Value], cover: Cover, paint: Value) {
    for (index, sample) in samples.iter_mut().enumerate().filter(|(index, _)| cover.possible >> index & 1 != 0) {
        let painted = paint.over(*sample);
        *sample = if cover.certain >> index & 1 != 0 {
            painted
        } else {
            let likely = if cover.inside >> index & 1 != 0 { painted } else { *sample };
            Value { slack: painted.slack.max(sample.slack) + painted.distance(*sample), ..likely }
        };
    }
}

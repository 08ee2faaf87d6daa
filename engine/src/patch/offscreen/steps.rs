//! Adds the steps of a placed filter to the graph.

use super::filters::FilterPlan;
use super::lower::Lowering;
use super::operations::{Pixels, reduction};
use super::reach::{needed, rect_of};
use super::shown::{Blurred, Shown};
use crate::encode::grid;
use crate::patch::plan::list::{PlacedFilter, PlacedGroup};
use crate::patch::stages::constants::FILTER_ALPHA;
use crate::scene::filter::{DropShadow, Primitive, Step};
use crate::scene::hash_of;
use kurbo::{Rect, Vec2};

impl Lowering<'_> {
    /// Makes the part of a filter's result that is within `wanted`, which are the enclosing pixels.
    pub fn filter(&mut self, filter: &PlacedFilter, group: &PlacedGroup, wanted: grid::Rect) -> Shown {
        let plan @ FilterPlan { steps, filled, .. } = &filter.plan;
        let (wanted, last) = (plan.own_pixels(wanted), steps.len() - 1);
        let key = hash_of((plan.own_hash(), group.content_hash));
        // The last step can be left to the draw that shows it, if that neither resamples nor converts colours.
        let can_defer = plan.own_from_outer.is_translation() && self.works_in_light(&steps[last]) == self.linear;
        match (DropShadow::of(steps), &steps[last].primitive) {
            (Some(shadow), _) if can_defer => self.drop_shadow(filter, shadow, group, wanted),
            (_, Primitive::Blur(sigma)) if can_defer => {
                let sigma = sigma.map(f64::from);
                let reduced = self.reuse_or_make(key, wanted, filled[last + 1], |lowering, rect| {
                    let rects = needed(steps, filled, rect);
                    let input = lowering.run_steps(plan, group, &rects[..=last])[steps[last].inputs[0]];
                    lowering.graph.reduced_blur(input, sigma, 0, rect, lowering.linear)
                });
                let (reduction, within) = (reduction(sigma), filled[last + 1]);
                let behind = Blurred { reduced, reduction, offset: Vec2::ZERO, within, color: None };
                Shown { front: Pixels::default(), behind: Some(behind) }
            }
            _ => Shown::from(self.reuse_or_make(key, wanted, filled[last + 1], |lowering, rect| {
                lowering.run_steps(plan, group, &needed(steps, filled, rect))[last + 1]
            })),
        }
    }

    fn works_in_light(&self, step: &Step) -> bool {
        step.linear.unwrap_or(self.linear)
    }

    /// The content and its shadow are kept apart, because either can stay as it is while the other changes.
    fn drop_shadow(&mut self, filter: &PlacedFilter, shadow: DropShadow, group: &PlacedGroup, wanted: Rect) -> Shown {
        let plan @ FilterPlan { steps, filled, .. } = &filter.plan;
        let (sigma, result) = (shadow.sigma.map(f64::from), filled[steps.len()]);
        let within = filled[DropShadow::TINTED].intersect(result);
        let key = hash_of((plan.own_hash(), filter.alpha_hash, "shadow"));
        let reduced = self.reuse_or_make(key, wanted, within, |lowering, rect| {
            let rects = needed(&steps[..DropShadow::TINTED], &filled[..=DropShadow::TINTED], rect);
            let alpha = Pixels { is_light: false, ..lowering.own_content(group, rects[0], filled[0]) };
            lowering.graph.reduced_blur(alpha, sigma, FILTER_ALPHA, rects[DropShadow::BLURRED], false)
        });
        let (offset, color) = (shadow.offset.map(f64::from), shadow.color.premultiplied(self.linear));
        let offset = Vec2::new(offset[0], offset[1]);
        Shown {
            front: self.own_content(group, wanted, filled[0]).cropped(result),
            behind: Some(Blurred { reduced, reduction: reduction(sigma), offset, within, color: Some(color) }),
        }
    }

    /// Makes `rects` of the content and of as many steps as there are more of them.
    fn run_steps(&mut self, plan: &FilterPlan, group: &PlacedGroup, rects: &[Rect]) -> Vec<Pixels> {
        let mut results = vec![self.own_surface(&group.content, rects[0])];
        let mut pictures = plan.pictures.iter();
        for (step, &rect) in plan.steps.iter().zip(&rects[1..]) {
            let (inputs, works_in_light) = (step.inputs.map(|input| results[input]), self.works_in_light(step));
            let light = [works_in_light, if results.len() == plan.steps.len() { self.linear } else { works_in_light }];
            results.push(match step.primitive {
                Primitive::Picture(_) => pictures.next().map(|list| self.own_surface(list, rect)).unwrap_or_default(),
                _ if rect.area() <= 0.0 => Pixels::default(),
                Primitive::Blur(sigma) => self.graph.blur(inputs[0], sigma.map(f64::from), 0, rect, light),
                Primitive::Offset(offset) => {
                    self.graph.resample(inputs[0], [[1.0; 2], offset.map(|px| -f64::from(px))], 0, rect, light)
                }
                Primitive::Matrix(rows) => self.graph.matrix(inputs[0], rows, rect, light),
                Primitive::Flood(color) => {
                    let [r, g, b, _] = color.with_alpha(1.0).premultiplied(light[0]);
                    let rows = [r, g, b, color.a].map(|value| [0.0, 0.0, 0.0, 0.0, value]);
                    self.graph.matrix(Pixels::default(), rows, rect, light)
                }
                Primitive::Blend(blend) => self.graph.blend(inputs, blend, 1.0, rect, light),
                Primitive::Arithmetic(weights) => self.graph.arithmetic(inputs, weights, rect, light),
                Primitive::Morphology { radius, dilates } => {
                    self.graph.morph(inputs[0], radius.map(f64::from), dilates, rect, light)
                }
                Primitive::Transfer(ref functions) => self.graph.transfer(inputs[0], functions, rect, light),
                Primitive::Convolve(ref kernel) => self.graph.convolve(inputs[0], kernel, rect, light),
                Primitive::Extend { edges, wrap } => self.graph.extend(inputs[0], rect_of(edges), wrap, rect, light),
                Primitive::Displace { moves, channels } => self.graph.displace(inputs, moves, channels, rect, light),
                Primitive::Light(ref lighting) => self.graph.light(inputs[0], lighting, rect, light),
                Primitive::Noise(ref noise, ref from_pixel) => self.graph.noise(noise, from_pixel, rect, light),
            });
        }
        results
    }
}

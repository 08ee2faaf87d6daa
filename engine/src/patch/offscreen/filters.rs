//! Places a filter in pixels, finds which of them each step must make, and adds the steps to the graph.
//!
//! A filter has a space of its own, because it reads beyond the target: a shape just off screen casts a shadow onto it.
//! Its axes are the target's, so that the content is not resampled, unless the steps only work along the filter's own.

use super::extent::{self, EVERYTHING};
use super::lower::Lowering;
use super::operations::{Pixels, REACH};
use super::{Confines, SPACE};
use crate::encode::grid;
use crate::geometry::transform::Transform;
use crate::patch::plan::collect::{self, List};
use crate::patch::stages::constants::TILE_SHIFT;
use crate::scene::filter::{Primitive, Step};
use crate::scene::hash_of;
use crate::scene::{Blend, Filter, Scene, linear_from_srgb};
use kurbo::{Rect, Vec2};

/// A filter that would read more pixels than this, and more than four targets, works at a lower resolution.
const MAX_AREA: f64 = 16e6;
/// Lengths are limited to this many pixels, at which a blur has long since left nothing.
const MAX_LENGTH: f64 = 1e12;
/// A blur whose axes are less correlated than this passes for an upright one.
const MAX_CORRELATION: f64 = 0.1;

pub(crate) struct FilterPlan {
    pub own_from_outer: Transform,
    /// The filter's region, if it lies askew in these pixels, and so only its box is kept.
    pub askew_region: Option<[f32; 4]>,
    pub size: [u32; 2],
    /// With their lengths in pixels.
    steps: Vec<Step>,
    /// For the content and then each step, the pixels that are kept, and those that can hold anything.
    kept: Vec<Rect>,
    filled: Vec<Rect>,
}

fn hull(a: Rect, b: Rect) -> Rect {
    if a.area() <= 0.0 {
        b
    } else if b.area() <= 0.0 {
        a
    } else {
        a.union(b)
    }
}

/// What a step reads to make `rect` if `sign` is -1, and what it makes from `rect` if `sign` is 1.
fn reach(primitive: Primitive, rect: Rect, sign: f64) -> Rect {
    match primitive {
        _ if rect.area() <= 0.0 => Rect::ZERO,
        Primitive::Blur([x, y]) => rect.inflate(REACH * f64::from(x), REACH * f64::from(y)).expand(),
        Primitive::Offset([x, y]) => (rect + Vec2::new(x.into(), y.into()) * sign).expand(),
        Primitive::Flood(_) => Rect::ZERO,
        _ => rect,
    }
}

/// For the content and then each step, the part of `kept` that the part `wanted` of the result depends on.
fn needed(steps: &[Step], kept: &[Rect], wanted: Rect) -> Vec<Rect> {
    let mut needed = vec![Rect::ZERO; kept.len()];
    needed[steps.len()] = wanted;
    for index in (0..kept.len()).rev() {
        needed[index] = needed[index].intersect(kept[index]);
        if let Some(step) = index.checked_sub(1).map(|before| &steps[before]) {
            let read = reach(step.primitive, needed[index], -1.0);
            step.inputs.into_iter().for_each(|input| needed[input] = hull(needed[input], read));
        }
    }
    needed
}

/// For the content and then each step, the part of `kept` that can hold anything.
fn filled(steps: &[Step], kept: &[Rect], content: Rect) -> Vec<Rect> {
    let mut filled = vec![content.intersect(kept[0])];
    for (step, &kept) in steps.iter().zip(&kept[1..]) {
        let [first, second] = step.inputs.map(|input| filled[input]);
        let rect = match step.primitive {
            Primitive::Flood(_) => kept,
            Primitive::Matrix([.., [.., added]]) | Primitive::Arithmetic([.., added]) if added > 0.0 => kept,
            Primitive::Blend(Blend::SourceIn) => first.intersect(second),
            primitive => reach(primitive, hull(first, second), 1.0),
        };
        filled.push(rect.intersect(kept));
    }
    filled
}

/// If a blur or a step's region would lie askew in pixels, the way to pixels in which the filter is upright.
fn upright_from_outer(filter: &Filter, outer: &Transform) -> Option<Transform> {
    let [along_x, along_y] = outer.steps_at([0.0; 2]);
    let is_askew = |step: &Step| {
        let is_cropped = step
            .region
            .zip(filter.region)
            .is_some_and(|(own, whole)| (0..2).any(|i| own[i] > whole[i] || own[i + 2] < whole[i + 2]));
        let Primitive::Blur([x, y]) = step.primitive else { return is_cropped };
        let covariance = |i: usize, j: usize| {
            along_x[i] * along_x[j] * f64::from(x).powi(2) + along_y[i] * along_y[j] * f64::from(y).powi(2)
        };
        is_cropped || covariance(0, 1).powi(2) > MAX_CORRELATION.powi(2) * covariance(0, 0) * covariance(1, 1)
    };
    let inverse =
        outer.inverse().filter(|_| outer.is_affine() && !outer.keeps_axes() && filter.steps.iter().any(is_askew))?;
    let [x, y] = [along_x, along_y].map(|[x, y]| x.hypot(y));
    let upright = Transform::from_rows([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, 1.0]]) * inverse;
    // The target's corner stays at the origin.
    let [first, second, [.., w]] = upright.rows();
    Some(Transform::from_rows([
        [first[0] / w, first[1] / w, 0.0],
        [second[0] / w, second[1] / w, 0.0],
        [0.0, 0.0, 1.0],
    ]))
}

/// The steps, and what they keep, under a matrix. Lengths are scaled as they are at the point `at`.
fn place(filter: &Filter, matrix: &Transform, at: [f64; 2]) -> (Vec<Step>, Vec<Rect>) {
    let [along_x, along_y] = matrix.steps_at(at);
    let length = |px: f64| if px.is_nan() { 0.0 } else { px.clamp(-MAX_LENGTH, MAX_LENGTH) as f32 };
    let in_pixels = |step: &Step| {
        let primitive = match step.primitive {
            Primitive::Blur([x, y]) => {
                Primitive::Blur([0, 1].map(|i| length((along_x[i] * f64::from(x)).hypot(along_y[i] * f64::from(y)))))
            }
            Primitive::Offset([x, y]) => {
                Primitive::Offset([0, 1].map(|i| length(along_x[i] * f64::from(x) + along_y[i] * f64::from(y))))
            }
            other => other,
        };
        Step { primitive, ..*step }
    };
    let bound = |region: Option<[f32; 4]>| {
        let rect = region.and_then(|[left, top, right, bottom]| {
            matrix.bound(Rect::new(left.into(), top.into(), right.into(), bottom.into()))
        });
        // An edge that rounding has put just over a pixel's border does not take in that pixel.
        rect.map_or(EVERYTHING, |rect| rect.inflate(-1e-3, -1e-3).expand().intersect(EVERYTHING))
    };
    let whole = bound(filter.region);
    (
        filter.steps.iter().map(in_pixels).collect(),
        [whole].into_iter().chain(filter.steps.iter().map(|step| bound(step.region).intersect(whole))).collect(),
    )
}

impl FilterPlan {
    /// `None` if nothing of the result can be seen.
    pub fn new(filter: &Filter, content: &Scene, viewpoint: &collect::Viewpoint, visited: &mut u64) -> Option<Self> {
        let (upright, target) =
            (upright_from_outer(filter, &viewpoint.transform), grid::Rect::of_size(viewpoint.size).to_f64());
        let askew_region = filter.region.filter(|_| upright.is_none() && !viewpoint.transform.keeps_axes());
        let turn = upright.unwrap_or_default();
        let (outer, seen) = (&(turn * viewpoint.transform), turn.bound(target).filter(Rect::is_finite)?);
        // In perspective, one scale serves all of the content. With none of it in view, no length counts.
        let at = if outer.is_affine() { Some([0.0; 2]) } else { extent::middle(content, outer, target, visited) };
        let (at, mut scale, mut bounds) = (at.unwrap_or([f64::NAN; 2]), 1.0_f64, None::<Rect>);
        loop {
            let shrink = Transform::from_rows([[scale, 0.0, 0.0], [0.0, scale, 0.0], [0.0, 0.0, 1.0]]);
            let (steps, mut kept) = place(filter, &(shrink * *outer), at);
            if let Some(bounds) = bounds {
                kept = filled(&steps, &kept, bounds.scale_from_origin(scale).inflate(1.0, 1.0).expand());
            }
            // Resampling the result reads a pixel beyond the target.
            let margin = if scale < 1.0 || upright.is_some() { 1.0 } else { 0.0 };
            let kept = needed(&steps, &kept, seen.scale_from_origin(scale).inflate(margin, margin).expand());
            let all = kept.iter().copied().reduce(hull).filter(|_| kept[steps.len()].area() > 0.0)?;
            if all.area() <= MAX_AREA.max(4.0 * target.area()) && all.size().max_side() <= SPACE[0].into() {
                let own_from_outer =
                    Transform::from_rows([[scale, 0.0, -all.x0], [0.0, scale, -all.y0], [0.0, 0.0, 1.0]]) * turn;
                let kept = kept.into_iter().map(|rect| rect - all.origin().to_vec2()).collect();
                return Some(Self {
                    own_from_outer,
                    askew_region,
                    size: [all.width() as u32, all.height() as u32],
                    steps,
                    kept,
                    filled: Vec::new(),
                });
            }
            // Most of what a long shadow or a wide blur would read is empty, which is worth finding out only now.
            match bounds {
                None => bounds = Some(extent::bounds(content, outer, visited)),
                Some(_) => scale /= 2.0,
            }
        }
    }

    /// Finds what each step can fill, given the content's pixels.
    pub fn limit_to(&mut self, content: grid::Rect) {
        self.filled = filled(&self.steps, &self.kept, content.to_f64());
    }

    /// The outer pixels that the result can reach.
    pub fn pixels(&self) -> grid::Rect {
        let (filled, margin) =
            (self.filled[self.steps.len()], if self.own_from_outer.is_translation() { 0.0 } else { 1.0 });
        let outer = self.own_from_outer.inverse().and_then(|inverse| inverse.bound(filled.inflate(margin, margin)));
        outer.filter(|_| filled.area() > 0.0).map_or(grid::Rect::default(), grid::Rect::around)
    }

    pub fn hash(&self) -> u64 {
        let step = |step: &Step| {
            (
                std::mem::discriminant(&step.primitive),
                step.numbers().map(f32::to_bits).collect::<Vec<_>>(),
                step.inputs,
                step.linear,
            )
        };
        let rects = self.filled.iter().map(|rect| [rect.x0, rect.y0, rect.x1, rect.y1].map(f64::to_bits));
        hash_of((
            self.own_from_outer.bits(),
            self.steps.iter().map(step).collect::<Vec<_>>(),
            rects.collect::<Vec<_>>(),
        ))
    }
}

impl Lowering<'_> {
    /// Makes the part of the result that is within `bounds`, which are outer pixels.
    pub fn filter(&mut self, plan: &FilterPlan, content: &List, bounds: grid::Rect) -> Pixels {
        let wanted = plan.own_from_outer.bound(bounds.to_f64()).unwrap_or_default().inflate(1.0, 1.0).expand();
        let rects = needed(&plan.steps, &plan.filled, wanted);
        let source = if rects[0].area() > 0.0 { grid::Rect::around(rects[0]) } else { grid::Rect::default() };
        let mut results = vec![
            self.surface(content, Confines { scissor: source.coarser(TILE_SHIFT), clip: None }, source)
                .cropped(rects[0]),
        ];
        for (step, &rect) in plan.steps.iter().zip(&rects[1..]) {
            let (inputs, works_in_light) =
                (step.inputs.map(|input| results[input]), step.linear.unwrap_or(self.linear));
            let light = [works_in_light, if results.len() == plan.steps.len() { self.linear } else { works_in_light }];
            results.push(match step.primitive {
                _ if rect.area() <= 0.0 => Pixels::default(),
                Primitive::Blur(sigma) => self.graph.blur(inputs[0], sigma.map(f64::from), 0, rect, light),
                Primitive::Offset(offset) => {
                    self.graph.resample(inputs[0], [[1.0; 2], offset.map(|px| -f64::from(px))], 0, rect, light)
                }
                Primitive::Matrix(rows) => self.graph.matrix(inputs[0], rows, rect, light),
                Primitive::Flood(color) => {
                    let [r, g, b] =
                        [color.r, color.g, color.b].map(|value| if light[0] { linear_from_srgb(value) } else { value });
                    self.graph.matrix(
                        Pixels::default(),
                        [r, g, b, color.a].map(|value| [0.0, 0.0, 0.0, 0.0, value]),
                        rect,
                        light,
                    )
                }
                Primitive::Blend(blend) => self.graph.blend(inputs, blend, 1.0, rect, light),
                Primitive::Arithmetic(weights) => self.graph.arithmetic(inputs, weights, rect, light),
            });
        }
        results[plan.steps.len()]
    }
}

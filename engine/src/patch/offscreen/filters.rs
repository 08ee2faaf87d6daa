//! Places a filter in pixels, and finds which of them each step must make.
//!
//! A filter has a space of its own, because it reads beyond the target: a shape just off screen casts a shadow onto it.
//! Its axes are the target's, so that the content is not resampled, unless the steps only work along the filter's own.

use super::SPACE;
use super::extent::{self, EVERYTHING, hull};
use super::reach::{self, filled, needed};
use super::scaling::{kept_pixels, steps_in_pixels};
use crate::encode::grid;
use crate::geometry::transform::Transform;
use crate::patch::plan::collect;
use crate::patch::plan::list::List;
use crate::scene::filter::{DropShadow, Primitive, Step};
use crate::scene::{Filter, Scene, hash_of};
use kurbo::{Insets, Rect};

/// A filter that would read more pixels than this, and more than four targets, works at a lower resolution.
const MAX_AREA: f64 = 16e6;
/// A blur whose axes are less correlated than this passes for an upright one.
const MAX_CORRELATION: f64 = 0.1;

pub(crate) struct FilterPlan {
    pub own_from_outer: Transform,
    /// The filter's region, if it lies askew in these pixels, and so only its box is kept.
    pub askew_region: Option<[f32; 4]>,
    pub size: [u32; 2],
    /// With their lengths in pixels.
    pub(super) steps: Vec<Step>,
    /// For the content and then each step, the pixels that are kept, and those that can hold anything.
    kept: Vec<Rect>,
    pub(super) filled: Vec<Rect>,
    /// The scenes of the steps that are pictures, in these pixels.
    pub pictures: Vec<List>,
}

/// If a step's kernel or region would lie askew in pixels, the way to pixels in which the filter is upright.
fn upright_from_outer(filter: &Filter, outer: &Transform) -> Option<Transform> {
    let [along_x, along_y] = outer.steps_at([0.0; 2]);
    let is_askew = |step: &Step| {
        let crops = |own: [f32; 4], whole: [f32; 4]| (0..2).any(|i| own[i] > whole[i] || own[i + 2] < whole[i + 2]);
        let is_cropped = step.region.is_some_and(|own| filter.region.is_none_or(|whole| crops(own, whole)));
        let [x, y] = match step.primitive {
            Primitive::Blur(sigma) => sigma,
            Primitive::Morphology { .. } | Primitive::Convolve(_) | Primitive::Extend { .. } => return true,
            _ => return is_cropped,
        };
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

/// Holds what a filter makes of content that is within `content`, under an affine matrix.
pub(super) fn bound_result(filter: &Filter, matrix: &Transform, content: Rect, visited: &mut u64) -> Rect {
    let (steps, kept) = (steps_in_pixels(filter, matrix, [0.0; 2]), kept_pixels(filter, matrix, visited));
    filled(&steps, &kept, content.expand())[steps.len()]
}

/// Whether a filter's result would be within `region` even if nothing cut it there.
fn stays_within(region: [f32; 4], filter: &Filter, content: &Scene, matrix: &Transform, visited: &mut u64) -> bool {
    let [x, y] = matrix.steps_at([0.0; 2]).map(|[x, y]| x.hypot(y));
    let upright = Transform::from_rows([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, 1.0]]);
    let steps = steps_in_pixels(filter, &upright, [0.0; 2]);
    let content = extent::with_margin(extent::bounds(content, &upright, visited));
    let result = extent::with_margin(filled(&steps, &vec![EVERYTHING; steps.len() + 1], content)[steps.len()]);
    matrix.is_affine() && upright.bound_edges(region).is_some_and(|region| region.contains_rect(result))
}

impl FilterPlan {
    /// `None` if nothing of the result can be seen.
    pub fn new(filter: &Filter, content: &Scene, viewpoint: &collect::Viewpoint, visited: &mut u64) -> Option<Self> {
        let (upright, target) =
            (upright_from_outer(filter, &viewpoint.transform), grid::Rect::of_size(viewpoint.size).to_f64());
        let is_askew = upright.is_none() && !viewpoint.transform.keeps_axes();
        let askew_region = filter
            .region
            .filter(|&region| is_askew && !stays_within(region, filter, content, &viewpoint.transform, visited));
        let turn = upright.unwrap_or_default();
        let (outer, seen) = (&(turn * viewpoint.transform), turn.bound(target).filter(Rect::is_finite)?);
        // In perspective, one scale serves all of the content. With none of it in view, no length counts.
        let at = if outer.is_affine() { Some([0.0; 2]) } else { extent::middle(content, outer, target, visited) };
        let (at, mut scale) = (at.unwrap_or([f64::NAN; 2]), 1.0_f64);
        // The own pixels start where the content does, so they move with it.
        let bounds = extent::bounds(content, outer, visited);
        loop {
            let shrink = Transform::from_rows([[scale, 0.0, 0.0], [0.0, scale, 0.0], [0.0, 0.0, 1.0]]);
            let steps = steps_in_pixels(filter, &(shrink * *outer), at);
            let kept = kept_pixels(filter, &(shrink * *outer), visited);
            let kept = filled(&steps, &kept, extent::with_margin(bounds.scale_from_origin(scale)));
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
                    steps: steps_in_pixels(filter, &(own_from_outer * viewpoint.transform), at),
                    kept,
                    filled: Vec::new(),
                    pictures: Vec::new(),
                });
            }
            scale /= 2.0;
        }
    }

    /// Finds what each step can fill, given the content's pixels.
    pub fn limit_to(&mut self, content: grid::Rect) {
        self.filled = filled(&self.steps, &self.kept, content.to_f64());
    }

    /// The outer pixels that the result can reach.
    pub fn pixels(&self) -> grid::Rect {
        self.outer_pixels(self.filled[self.steps.len()])
    }

    /// Resampling reads a pixel further.
    fn margin(&self) -> f64 {
        f64::from(!self.own_from_outer.is_translation())
    }

    /// The outer pixels that show these own ones.
    pub fn outer_pixels(&self, own: Rect) -> grid::Rect {
        let (margin, outer_from_own) = (self.margin(), self.own_from_outer.inverse().filter(|_| own.area() > 0.0));
        let outer = outer_from_own.and_then(|matrix| matrix.bound(own.inflate(margin, margin)));
        outer.map_or(grid::Rect::default(), grid::Rect::around)
    }

    /// The own pixels that these outer ones show.
    pub(super) fn own_pixels(&self, outer: grid::Rect) -> Rect {
        self.own_from_outer.bound(outer.to_f64()).unwrap_or_default().inflate(self.margin(), self.margin()).expand()
    }

    pub fn is_drop_shadow(&self) -> bool {
        DropShadow::of(&self.steps).is_some()
    }

    /// How far beyond a change of the content the result can change.
    pub fn spread(&self) -> Insets {
        reach::spread(&self.steps)
    }

    /// A hash of what the filter does in its own pixels.
    pub fn own_hash(&self) -> u64 {
        let step = |hash: u64, step: &Step| {
            let kind = hash_of((hash, std::mem::discriminant(&step.primitive), step.inputs, step.linear));
            step.numbers().fold(kind, |hash, number| hash_of((hash, number.to_bits())))
        };
        let rect = |hash: u64, rect: &Rect| hash_of((hash, [rect.x0, rect.y0, rect.x1, rect.y1].map(f64::to_bits)));
        let pictures = self.pictures.iter().fold(0, |hash, picture| hash_of((hash, picture.hash())));
        self.filled.iter().fold(self.steps.iter().fold(pictures, step), rect)
    }
}

//! Effects on the pixels of a group.

use super::{Blend, Color};
use crate::error::{Error, Result};
use std::sync::Arc;

/// The most steps in one filter.
const MAX_STEPS: usize = 1024;

/// An effect for [`Scene::filter`](crate::Scene::filter). It is cheap to clone.
///
/// Lengths are in the scene's units, so they grow with a matrix that the scene is appended under. In perspective, they
/// have everywhere the size that they have in the middle of the visible content.
#[derive(Clone, Debug)]
pub struct Filter {
    /// The last step gives the result.
    pub(crate) steps: Arc<Vec<Step>>,
    /// Left, top, right and bottom of the part of the content that the steps see.
    pub(crate) region: Option<[f32; 4]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Primitive {
    /// The standard deviations along x and y.
    Blur([f32; 2]),
    Offset([f32; 2]),
    /// A row for each of red, green, blue and alpha, which acts on straight components and 1.
    Matrix([[f32; 5]; 4]),
    Flood(Color),
    /// The first input is the source.
    Blend(Blend),
    /// `k[0] a b + k[1] a + k[2] b + k[3]`.
    #[cfg_attr(not(feature = "svg"), expect(dead_code, reason = "only SVG has it"))]
    Arithmetic([f32; 4]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub primitive: Primitive,
    /// 0 is the content, and `n` the result of the `n`th step. A primitive with one input has it twice.
    pub inputs: [usize; 2],
    /// Whether it works in linear light. With `None`, the node's option decides.
    pub linear: Option<bool>,
    /// Left, top, right and bottom of the part of the result that is kept.
    pub region: Option<[f32; 4]>,
}

impl Step {
    pub fn new(primitive: Primitive, inputs: [usize; 2]) -> Self {
        Self { primitive, inputs, linear: None, region: None }
    }

    /// All the numbers in the step.
    pub fn numbers(&self) -> impl Iterator<Item = f32> {
        let own = match self.primitive {
            Primitive::Blur(pair) | Primitive::Offset(pair) => pair.to_vec(),
            Primitive::Matrix(rows) => rows.concat(),
            Primitive::Flood(color) => color.components().to_vec(),
            Primitive::Blend(blend) => vec![blend as u32 as f32],
            Primitive::Arithmetic(weights) => weights.to_vec(),
        };
        own.into_iter().chain(self.region.into_iter().flatten())
    }
}

/// Steps that put the shadow of `input` behind it. They follow `before` others.
pub(crate) fn shadow_steps(input: usize, before: usize, offset: [f32; 2], sigma: [f32; 2], color: Color) -> [Step; 5] {
    [
        Step::new(Primitive::Blur(sigma), [input; 2]),
        Step::new(Primitive::Offset(offset), [before + 1; 2]),
        Step::new(Primitive::Flood(color), [input; 2]),
        Step::new(Primitive::Blend(Blend::SourceIn), [before + 3, before + 2]),
        Step::new(Primitive::Blend(Blend::Normal), [input, before + 4]),
    ]
}

/// A filter that is just [`shadow_steps`] of its content.
#[derive(Clone, Copy)]
pub(crate) struct DropShadow {
    pub sigma: [f32; 2],
    pub offset: [f32; 2],
    pub color: Color,
}

impl DropShadow {
    /// The inputs that are the blurred content, and the finished shadow.
    pub const BLURRED: usize = 1;
    pub const TINTED: usize = 4;

    pub fn of(steps: &[Step]) -> Option<Self> {
        use Primitive::*;
        let steps: &[Step; 5] = steps.try_into().ok()?;
        let [Blur(sigma), Offset(offset), Flood(color), Blend(super::Blend::SourceIn), Blend(super::Blend::Normal)] =
            steps.map(|step| step.primitive)
        else {
            return None;
        };
        let is_alike = |(step, model): (&Step, Step)| step.inputs == model.inputs && step.linear == steps[0].linear;
        steps.iter().zip(shadow_steps(0, 0, offset, sigma, color)).all(is_alike).then_some(Self {
            sigma,
            offset,
            color,
        })
    }
}

impl Filter {
    fn of(steps: &[Step]) -> Self {
        Self { steps: Arc::new(steps.to_vec()), region: None }
    }

    /// A Gaussian blur with the standard deviation `sigma`.
    pub fn blur(sigma: f32) -> Self {
        Self::of(&[Step::new(Primitive::Blur([sigma; 2]), [0; 2])])
    }

    /// Puts a moved, blurred copy of the content's alpha behind it, in one colour.
    pub fn drop_shadow(offset: impl Into<[f32; 2]>, sigma: f32, color: Color) -> Self {
        Self::of(&shadow_steps(0, 0, offset.into(), [sigma; 2], color))
    }

    /// A shadow that is not moved.
    pub fn glow(sigma: f32, color: Color) -> Self {
        Self::drop_shadow([0.0, 0.0], sigma, color)
    }

    /// Makes each of red, green, blue and alpha a row times the column `(r, g, b, a, 1)`, with straight alpha.
    pub fn color_matrix(rows: [[f32; 5]; 4]) -> Self {
        Self::of(&[Step::new(Primitive::Matrix(rows), [0; 2])])
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.steps.len() > MAX_STEPS {
            return Err(Error::limit("the filter", "steps", MAX_STEPS as u64));
        }
        match self.steps.iter().flat_map(Step::numbers).chain(self.region.into_iter().flatten()).all(f32::is_finite) {
            true => Ok(()),
            false => Err(Error::NotFinite("a number in the filter".into())),
        }
    }
}

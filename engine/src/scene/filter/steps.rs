//! What a filter is made of: a list of steps, each of which reads the content or the results of earlier ones.

use super::{Lighting, Noise, Transfer};
use crate::geometry::transform::Transform;
use crate::scene::{Blend, Color, Scene, Wrap};
use std::sync::Arc;

#[derive(Clone, Debug)]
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
    /// The greatest or the least of each component within a box.
    Morphology {
        radius: [f32; 2],
        dilates: bool,
    },
    Transfer(Arc<[Transfer; 4]>),
    Convolve(Arc<Convolution>),
    /// What is within the left, top, right and bottom `edges` goes on beyond them.
    Extend {
        edges: [f32; 4],
        wrap: Wrap,
    },
    /// Reads the first input further along each of `moves`, by one of the second's `channels` less a half.
    Displace {
        moves: [[f32; 2]; 2],
        channels: [u32; 2],
    },
    Light(Lighting),
    /// The matrix leads from the step's space to the one that the noise's frequency is for.
    Noise(Arc<Noise>, Transform),
    Picture(Arc<Scene>),
}

/// A weighted sum of neighbouring pixels.
#[derive(Debug)]
pub(crate) struct Convolution {
    pub size: [u32; 2],
    /// The column and the row whose weight is that of the pixel itself.
    pub centre: [u32; 2],
    /// In rows, as they lie on the picture.
    pub weights: Vec<f32>,
    pub bias: f32,
    /// Whether only the straight colours are summed, and alpha stays.
    pub keeps_alpha: bool,
}

#[derive(Clone, Debug)]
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

    /// Numbers that tell the step from any other of its kind. Those in a picture are left out.
    pub fn numbers(&self) -> impl Iterator<Item = f32> {
        let own = match &self.primitive {
            Primitive::Blur(pair) | Primitive::Offset(pair) => pair.to_vec(),
            Primitive::Matrix(rows) => rows.concat(),
            Primitive::Flood(color) => color.components().to_vec(),
            &Primitive::Blend(blend) => vec![blend as u32 as f32],
            Primitive::Arithmetic(weights) => weights.to_vec(),
            &Primitive::Morphology { radius: [x, y], dilates } => vec![x, y, dilates.into()],
            Primitive::Transfer(functions) => functions.iter().flat_map(Transfer::numbers).collect(),
            Primitive::Convolve(kernel) => {
                let Convolution { size, centre, ref weights, bias, keeps_alpha } = **kernel;
                let counts = size.into_iter().chain(centre).map(|count| count as f32);
                counts.chain([bias, keeps_alpha.into()]).chain(weights.iter().copied()).collect()
            }
            &Primitive::Extend { edges, wrap } => [&edges[..], &[wrap as u32 as f32]].concat(),
            &Primitive::Displace { moves: [x, y], channels } => [x, y, channels.map(|index| index as f32)].concat(),
            Primitive::Light(lighting) => lighting.numbers(),
            Primitive::Noise(noise, matrix) => {
                noise.numbers().chain(matrix.rows().into_iter().flatten().map(|entry| entry as f32)).collect()
            }
            Primitive::Picture(_) => Vec::new(),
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
        let [&Blur(sigma), &Offset(offset), &Flood(color), Blend(crate::Blend::SourceIn), Blend(crate::Blend::Normal)] =
            steps.each_ref().map(|step| &step.primitive)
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

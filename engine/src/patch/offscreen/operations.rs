//! Operations on rectangles of pixels, in the form that `shaders/patch/filter.comp` reads.

use super::{Graph, Recipe, Surface, View};
use crate::encode::pack_position;
use crate::geometry::transform::Transform;
use crate::patch::stages::constants::*;
use crate::patch::stages::filter::{
    Blur, ColorMatrix, Combination, OperationRecord, Parameters, Repertoire, Resampling,
};
use crate::scene::Blend;
use kurbo::Rect;

/// A blur is reduced as far as leaves it this wide, in pixels, so that enlarging it is exact to about 1 in 255. Its
/// kernel then has at most 25 taps.
const REDUCED_SIGMA: f64 = 2.0;
/// One operation averages at most this many pixels each way.
const MAX_SHRINK: f64 = 8.0;
/// A narrower blur changes nothing.
const MIN_SIGMA: f64 = 0.2;
/// A blur is cut off at this many standard deviations.
pub(super) const REACH: f64 = 3.0;

/// A view of the atlas, and the rectangle that it stands for in the space of pixels that it was made in. The default
/// is empty.
#[derive(Clone, Copy, Default)]
pub(super) struct Pixels {
    pub view: View,
    /// In whole pixels.
    pub rect: Rect,
    /// Whether they are linear light.
    pub is_light: bool,
}

impl Pixels {
    /// The matrix from their space to the one in which they fill a square of side 1.
    pub fn unit_from_own(&self) -> Transform {
        let (width, height) = self.rect.size().into();
        Transform::from_rows([
            [1.0 / width, 0.0, -self.rect.x0 / width],
            [0.0, 1.0 / height, -self.rect.y0 / height],
            [0.0, 0.0, 1.0],
        ])
    }

    /// The part within a rectangle of whole pixels.
    pub fn cropped(self, within: Rect) -> Self {
        let rect = self.rect.intersect(within);
        let origin = [
            self.view.origin[0] + (rect.x0 - self.rect.x0) as u32,
            self.view.origin[1] + (rect.y0 - self.rect.y0) as u32,
        ];
        let view = View { origin, size: [rect.width() as u32, rect.height() as u32], ..self.view };
        if rect.area() > 0.0 { Self { view, rect, ..self } } else { Self::default() }
    }
}

pub(crate) struct Operation {
    pub parameters: Parameters,
    flags: u32,
    pub(super) inputs: [View; 2],
    /// Where the output's corner is in each input.
    corners: [[f64; 2]; 2],
}

impl Operation {
    /// The least that a pipeline must have to run this.
    pub fn repertoire(&self) -> Repertoire {
        match self.parameters {
            Parameters::Shrink(_) | Parameters::Blur(_) if self.flags == FILTER_ALPHA => Repertoire::Shadows,
            Parameters::Effect { .. } => Repertoire::Effects,
            _ => Repertoire::Colors,
        }
    }
}

/// How many times a blur is reduced along each axis: a power of two.
pub(super) fn reduction(sigma: [f64; 2]) -> [f64; 2] {
    sigma.map(|sigma| (sigma / REDUCED_SIGMA).log2().floor().max(0.0).exp2())
}

/// How far from a pixel of a blur the pixels can be that it reads, through its reduction and enlargement.
pub(super) fn support(sigma: [f64; 2]) -> [f64; 2] {
    let reduction = reduction(sigma);
    [0, 1].map(|i| (REACH * sigma[i]).ceil() + if reduction[i] > 1.0 { 3.0 * reduction[i] } else { 0.0 })
}

/// The kernel along one axis, for a standard deviation in pixels.
fn kernel(axis: usize, sigma: f64) -> Blur {
    let (reach, falloff) = ((REACH * sigma).ceil(), 0.5 / (sigma * sigma));
    let weight = |offset: f64| (-falloff * offset * offset).exp();
    let total: f64 = (-reach as i32..=reach as i32).map(|offset| weight(offset.into())).sum();
    Blur {
        direction: [(1 - axis) as f32, axis as f32],
        reach_px: reach as f32,
        first_weight: (weight(reach) / total) as f32,
        first_ratio: (weight(reach - 1.0) / weight(reach)) as f32,
        ratio_change: (-2.0 * falloff).exp() as f32,
        padding: [0; 2],
    }
}

/// Whether an operation works in linear light, and whether its output is that.
pub(super) type Light = [bool; 2];

impl Graph {
    /// `first_group` is how many workgroups of its batch are for other operations before it, and `table` is where the
    /// operation's own table is, if it has one.
    pub(crate) fn encode_operation(
        &self,
        output: &Surface,
        operation: &Operation,
        first_group: u32,
        table: u32,
    ) -> OperationRecord {
        OperationRecord {
            first_group,
            address: output.address,
            tiles: pack_position(output.tiles),
            kind: operation.parameters.kind() as u16,
            flags: operation.flags as u16,
            inputs: operation.inputs.map(|view| self.encode_view(&view)),
            corners: operation.corners.map(|corner| corner.map(|coordinate| coordinate as f32)),
            parameters: operation.parameters.encode(table),
        }
    }

    /// Adds an operation that makes the pixels `rect`. `corner` is where the corner of those is in the inputs' space.
    fn operate(
        &mut self,
        parameters: Parameters,
        flags: u32,
        inputs: [Pixels; 2],
        (rect, corner): (Rect, [f64; 2]),
        light: Light,
    ) -> Pixels {
        if rect.width() <= 0.0 || rect.height() <= 0.0 {
            return Pixels::default();
        }
        let lights = [inputs[0].is_light, inputs[1].is_light, light[0], light[1]].into_iter().zip([
            LIGHT_FIRST,
            LIGHT_SECOND,
            LIGHT_WORK,
            LIGHT_OUTPUT,
        ]);
        let operation = Operation {
            parameters,
            flags: lights.fold(flags, |flags, (is_light, flag)| flags | (u32::from(is_light) * flag)),
            inputs: inputs.map(|input| input.view),
            corners: inputs.map(|input| [corner[0] - input.rect.x0, corner[1] - input.rect.y0]),
        };
        let after = self.level_of(&inputs[0].view).max(self.level_of(&inputs[1].view));
        let view =
            self.add_surface([rect.width() as u32, rect.height() as u32], after, Recipe::Filter(operation.into()));
        Pixels { view, rect, is_light: light[1] }
    }

    /// As `operate`, for an output that is in the same space as its inputs.
    pub(super) fn in_place(
        &mut self,
        parameters: Parameters,
        flags: u32,
        inputs: [Pixels; 2],
        rect: Rect,
        light: Light,
    ) -> Pixels {
        self.operate(parameters, flags, inputs, (rect, [rect.x0, rect.y0]), light)
    }

    /// The output at `p` is the input at `p * scale + shift`. `flags` may be `FILTER_CLAMPS`.
    pub(super) fn resample(
        &mut self,
        input: Pixels,
        [scale, shift]: [[f64; 2]; 2],
        flags: u32,
        rect: Rect,
        light: Light,
    ) -> Pixels {
        let corner = [rect.x0 * scale[0] + shift[0], rect.y0 * scale[1] + shift[1]];
        let resampling = Resampling { step: scale.map(|step| step as f32), padding: [0; 2] };
        self.operate(Parameters::Resample(resampling), flags, [input; 2], (rect, corner), light)
    }

    /// Makes the pixels `rect` of a Gaussian blur.
    pub(super) fn blur(&mut self, input: Pixels, sigma: [f64; 2], flags: u32, rect: Rect, light: Light) -> Pixels {
        let (reduced, reduction) = (self.reduced_blur(input, sigma, flags, rect, light[0]), reduction(sigma));
        if reduced.rect.area() <= 0.0 || reduction == [1.0; 2] && reduced.rect == rect && light[0] == light[1] {
            return reduced;
        }
        self.resample(reduced, [reduction.map(f64::recip), [0.0; 2]], flags, rect, light)
    }

    /// Makes a blur at its [`reduction`], large enough to be enlarged to the pixels `rect`.
    ///
    /// The reduced grid starts at the origin of the input's space, so a pixel is the same whatever `rect` is.
    pub(super) fn reduced_blur(
        &mut self,
        input: Pixels,
        sigma: [f64; 2],
        flags: u32,
        rect: Rect,
        is_light: bool,
    ) -> Pixels {
        let shrunk =
            |rect: Rect, [x, y]: [f64; 2]| Rect::new(rect.x0 / x, rect.y0 / y, rect.x1 / x, rect.y1 / y).expand();
        let (reduction, [x, y], light) = (reduction(sigma), support(sigma), [is_light; 2]);
        let (mut pixels, mut remaining) = (input.cropped(rect.inflate(x, y)), reduction);
        while pixels.rect.area() > 0.0 && (remaining != [1.0; 2] || pixels.is_light != is_light) {
            let step = remaining.map(|times| times.min(MAX_SHRINK));
            let rect = shrunk(pixels.rect, step);
            let shrink = Parameters::Shrink(Resampling { step: step.map(|step| step as f32), padding: [0; 2] });
            pixels = self.operate(shrink, flags, [pixels; 2], (rect, [rect.x0 * step[0], rect.y0 * step[1]]), light);
            remaining = [remaining[0] / step[0], remaining[1] / step[1]];
        }
        if pixels.rect.area() <= 0.0 || rect.area() <= 0.0 {
            return Pixels::default();
        }
        let [x, y] = reduction.map(|times| f64::from(times > 1.0));
        let small = shrunk(rect, reduction).inflate(x, y);
        for axis in (0..2).filter(|&axis| sigma[axis] >= MIN_SIGMA) {
            // Shrinking and enlarging add a variance of about a quarter of a reduced pixel, so the kernel has that less.
            let variance = (sigma[axis] / reduction[axis]).powi(2) - if reduction[axis] > 1.0 { 0.25 } else { 0.0 };
            let rect = if axis == 0 { Rect { y0: pixels.rect.y0, y1: pixels.rect.y1, ..small } } else { small };
            pixels = self.in_place(Parameters::Blur(kernel(axis, variance.sqrt())), flags, [pixels; 2], rect, light);
        }
        pixels
    }

    pub(super) fn matrix(&mut self, input: Pixels, rows: [[f32; 5]; 4], rect: Rect, light: Light) -> Pixels {
        let [columns @ .., offset] = [0, 1, 2, 3, 4].map(|column| rows.map(|row| row[column]));
        self.in_place(Parameters::Matrix(ColorMatrix { columns, offset }), 0, [input; 2], rect, light)
    }

    /// The inputs are the source and the destination.
    pub(super) fn blend(
        &mut self,
        inputs: [Pixels; 2],
        blend: Blend,
        opacity: f32,
        rect: Rect,
        light: Light,
    ) -> Pixels {
        let [source, source_by_alpha, destination, destination_by_alpha] = blend.factors();
        let weights = Combination {
            source,
            source_by_alpha,
            destination,
            destination_by_alpha,
            source_opacity: opacity,
            ..Combination::default()
        };
        self.in_place(Parameters::Combine(weights), blend.mixing() << FILTER_MIXING_SHIFT, inputs, rect, light)
    }

    /// `k` are the four weights of SVG's arithmetic compositing.
    pub(super) fn arithmetic(&mut self, inputs: [Pixels; 2], k: [f32; 4], rect: Rect, light: Light) -> Pixels {
        let [product, source, destination, constant] = k;
        let weights = Combination { product, source, destination, constant, source_opacity: 1.0, ..Default::default() };
        self.in_place(Parameters::Combine(weights), FILTER_LIMITS, inputs, rect, light)
    }

    /// The inputs are the content and the mask.
    pub(super) fn mask(&mut self, inputs: [Pixels; 2], by_luminance: bool) -> Pixels {
        let weights = Combination {
            source_by_alpha: f32::from(!by_luminance),
            source_by_luminance: f32::from(by_luminance),
            source_opacity: 1.0,
            ..Combination::default()
        };
        self.in_place(Parameters::Combine(weights), 0, inputs, inputs[0].rect, [inputs[0].is_light; 2])
    }
}

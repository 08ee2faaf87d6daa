//! The rarer operations on pixels. `shaders/patch/effects.glsl` and `lighting.glsl` describe the fields of these records.

use super::Graph;
use super::extent::hull;
use super::operations::{Light, Pixels};
use crate::encode::paints::wrap_mode;
use crate::encode::{Texel, append, texels_of};
use crate::patch::stages::constants::*;
use crate::patch::stages::filter::Parameters;
use crate::scene::filter::Convolution;
use crate::scene::{self, Lighting, Transfer, Wrap};
use bytemuck::{Pod, Zeroable};
use kurbo::Rect;

/// One operation of a morphology reads this many pixels on each side.
const MORPHOLOGY_TAPS: f64 = 8.0;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MorphologyRecord {
    direction: [f32; 2],
    stride_px: f32,
    reach_px: f32,
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct TransferRecord {
    kind: u32,
    /// A power's scale, exponent and offset; or where the first value is among the operation's, and how many there are.
    numbers: [f32; 3],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ConvolutionRecord {
    first_offset: [f32; 2],
    columns: f32,
    bias: f32,
    count: u32,
    keeps_alpha: u32,
    padding: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ExtensionRecord {
    origin: [f32; 2],
    size: [f32; 2],
    mode: u32,
    padding: [u32; 3],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct DisplacementRecord {
    moves: [[f32; 2]; 2],
    channels: [u32; 2],
    padding: [u32; 2],
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct LightingRecord {
    color: [f32; 3],
    height: f32,
    source: [f32; 4],
    axis: [f32; 3],
    focus: f32,
    cone_cosine: f32,
    shininess: f32,
    padding: [u32; 2],
}

/// Appends numbers, four to a texel.
fn append_numbers(table: &mut Vec<Texel>, numbers: &[f32]) {
    table.extend(numbers.chunks(4).map(|four| std::array::from_fn(|i| four.get(i).map_or(0, |it| it.to_bits()))));
}

impl Graph {
    pub(super) fn effect(
        &mut self,
        kind: u32,
        table: Vec<Texel>,
        inputs: [Pixels; 2],
        rect: Rect,
        light: Light,
    ) -> Pixels {
        self.in_place(Parameters::Effect { kind, table }, 0, inputs, rect, light)
    }

    /// Each operation reads pixels as far apart as those before it have reached, so few are needed for any radius.
    pub(super) fn morph(&mut self, input: Pixels, radius: [f64; 2], dilates: bool, rect: Rect, light: Light) -> Pixels {
        let (span, kind) = (hull(input.rect, rect), if dilates { FILTER_DILATE } else { FILTER_ERODE });
        let radius = [radius[0].min(span.width()), radius[1].min(span.height())];
        let (mut pixels, mut remaining) = (input, radius);
        loop {
            let axis = usize::from(remaining[0] == 0.0);
            let stride = radius[axis] - remaining[axis] + 1.0;
            let reach = remaining[axis].min(MORPHOLOGY_TAPS * stride);
            remaining[axis] -= reach;
            let direction = [(1 - axis) as f32, axis as f32];
            let record = MorphologyRecord { direction, stride_px: stride as f32, reach_px: reach as f32 };
            let (is_last, rect) = (remaining == [0.0; 2], rect.inflate(remaining[0], remaining[1]).intersect(span));
            let light = [light[0], light[usize::from(is_last)]];
            pixels = self.effect(kind, texels_of(&record).into(), [pixels; 2], rect, light);
            if is_last {
                return pixels;
            }
        }
    }

    pub(super) fn transfer(&mut self, input: Pixels, functions: &[Transfer; 4], rect: Rect, light: Light) -> Pixels {
        let (mut table, mut values) = (Vec::new(), Vec::new());
        for function in functions {
            let listed = [values.len() as f32, function.values().len() as f32, 0.0];
            let (kind, numbers) = match *function {
                Transfer::Power { scale, exponent, offset } => (TRANSFER_POWER, [scale, exponent, offset]),
                _ if function.values().is_empty() => (TRANSFER_POWER, [1.0, 1.0, 0.0]),
                Transfer::Steps(_) => (TRANSFER_STEPS, listed),
                _ => (TRANSFER_RAMP, listed),
            };
            append(&mut table, &TransferRecord { kind, numbers });
            values.extend_from_slice(function.values());
        }
        append_numbers(&mut table, &values);
        self.effect(FILTER_TRANSFER, table, [input; 2], rect, light)
    }

    pub(super) fn convolve(&mut self, input: Pixels, kernel: &Convolution, rect: Rect, light: Light) -> Pixels {
        let record = ConvolutionRecord {
            first_offset: kernel.centre.map(|index| -(index as f32)),
            columns: kernel.size[0] as f32,
            bias: kernel.bias,
            count: kernel.weights.len() as u32,
            keeps_alpha: kernel.keeps_alpha.into(),
            padding: [0; 2],
        };
        let mut table = texels_of(&record).to_vec();
        append_numbers(&mut table, &kernel.weights);
        self.effect(FILTER_CONVOLVE, table, [input; 2], rect, light)
    }

    /// Makes the pixels `source` of the input go on beyond their edges.
    pub(super) fn extend(&mut self, input: Pixels, source: Rect, wrap: Wrap, rect: Rect, light: Light) -> Pixels {
        let input = input.cropped(source);
        if input.rect.area() <= 0.0 {
            return input;
        }
        let record = ExtensionRecord {
            origin: [source.x0 - input.rect.x0, source.y0 - input.rect.y0].map(|px| px as f32),
            size: [source.width(), source.height()].map(|px| px as f32),
            mode: wrap_mode(wrap),
            padding: [0; 3],
        };
        self.effect(FILTER_EXTEND, texels_of(&record).into(), [input; 2], rect, light)
    }

    pub(super) fn displace(
        &mut self,
        inputs: [Pixels; 2],
        moves: [[f32; 2]; 2],
        channels: [u32; 2],
        rect: Rect,
        light: Light,
    ) -> Pixels {
        let record = DisplacementRecord { moves, channels, padding: [0; 2] };
        self.effect(FILTER_DISPLACE, texels_of(&record).into(), inputs, rect, light)
    }

    pub(super) fn light(&mut self, input: Pixels, lighting: &Lighting, rect: Rect, light: Light) -> Pixels {
        let [r, g, b, _] = lighting.color.with_alpha(1.0).premultiplied(light[0]);
        let unfocused = LightingRecord {
            color: [r, g, b].map(|component| component * lighting.strength),
            height: lighting.height,
            cone_cosine: -1.0,
            shininess: lighting.shininess.unwrap_or(0.0),
            ..LightingRecord::default()
        };
        let point = |[x, y, z]: [f32; 3]| [x - input.rect.x0 as f32, y - input.rect.y0 as f32, z, 1.0];
        let record = match lighting.light {
            scene::Light::Distant { azimuth, elevation } => {
                let source = [azimuth.cos() * elevation.cos(), azimuth.sin() * elevation.cos(), elevation.sin(), 0.0];
                LightingRecord { source, ..unfocused }
            }
            scene::Light::Point(position) => LightingRecord { source: point(position), ..unfocused },
            scene::Light::Spot { position, target, focus, cone } => {
                let axis = [0, 1, 2].map(|i| target[i] - position[i]);
                let length = axis[0].hypot(axis[1]).hypot(axis[2]).max(f32::MIN_POSITIVE);
                let cone_cosine = cone.abs().min(std::f32::consts::FRAC_PI_2).cos().max(1e-9);
                let axis = axis.map(|part| part / length);
                LightingRecord { source: point(position), axis, focus, cone_cosine, ..unfocused }
            }
        };
        let kind = lighting.shininess.map_or(FILTER_DIFFUSE, |_| FILTER_SPECULAR);
        self.effect(kind, texels_of(&record).into(), [input; 2], rect, light)
    }
}

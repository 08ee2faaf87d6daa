//! Paints, in the form that `shaders/encode/paint.glsl` reads.

use super::Texel;
use crate::encode::constants::*;
use crate::geometry::transform::Transform;
use crate::scene::pattern::{Content, PatternData};
use crate::scene::{Color, Gradient, GradientGeometry, Paint, Sampling, Source, Spread, Wrap, shadow};
use bytemuck::{Pod, Zeroable};
use foldhash::HashMap;

/// Beyond any gradient parameter that the shader lets through.
const UNBOUNDED: f32 = 1e30;

/// The second texel of a draw: `Paint` in `shaders/encode/scene.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PaintRecord {
    /// Premultiplied, with 16 bits to a channel.
    pub color: [u32; 2],
    /// The address of a gradient or a pattern, or 0.
    pub source: u32,
    /// In the patch method, the address of the draw's context, or 0.
    pub context: u32,
}

/// Two neighbouring stops of a gradient: `StopPair` in `shaders/encode/paint.glsl`, and then their colours.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct StopPair {
    start: f32,
    slope: f32,
    low: f32,
    high: f32,
    colors: [[u32; 2]; 2],
}

#[derive(Default)]
pub(crate) struct PaintEncoder {
    /// For each gradient of the frame, the address and number of its pairs of stops.
    stops: HashMap<u64, (u32, u32)>,
    /// The most pairs in one gradient.
    pub most_pairs: u32,
}

fn pack(components: [f32; 4]) -> [u32; 2] {
    let [r, g, b, a] = components.map(|component| u32::from((component * 65535.0 + 0.5) as u16));
    [r | g << 16, b | a << 16]
}

/// Appends a matrix from pixels, with a word in each of its rows, and returns its address.
pub(crate) fn encode_matrix(from_pixel: &Transform, words: [u32; 3], scene: &mut Vec<Texel>) -> u32 {
    let (rows, address) = (from_pixel.rows(), scene.len() as u32);
    let scale = rows[2].into_iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
    for (row, word) in rows.into_iter().zip(words) {
        let [a, b, c] = row.map(|entry| ((entry / scale) as f32).to_bits());
        scene.push([a, b, c, word]);
    }
    address
}

/// The mip level that suits a pattern of `size` pixels under an affine matrix.
pub(crate) fn detail(unit_from_pixel: &Transform, size: [u32; 2]) -> f64 {
    let steps = unit_from_pixel.steps_at([0.0; 2]).map(|[u, v]| (u * f64::from(size[0])).hypot(v * f64::from(size[1])));
    steps[0].max(steps[1]).log2()
}

pub(crate) fn wrap_mode(wrap: Wrap) -> u32 {
    match wrap {
        Wrap::Clamp => WRAP_CLAMP,
        Wrap::Repeat => WRAP_REPEAT,
        Wrap::Reflect => WRAP_REFLECT,
        Wrap::Transparent => WRAP_TRANSPARENT,
    }
}

/// A pattern's kind word.
pub(crate) fn pattern_kind(pattern: &PatternData, unit_from_pixel: &Transform) -> u32 {
    let [wrap_x, wrap_y] = pattern.wrap.map(wrap_mode);
    let is_enlarged = |size: [u32; 2]| unit_from_pixel.is_affine() && detail(unit_from_pixel, size) < -0.01;
    let sampling = match (pattern.sampling, &pattern.content) {
        (Sampling::Nearest, _) => PATTERN_NEAREST,
        (Sampling::Bicubic, &Content::Image { size, .. }) if is_enlarged(size) => PATTERN_BICUBIC,
        _ => 0,
    };
    PATTERN | sampling | (wrap_x | wrap_y << 2) << PATTERN_WRAP_SHIFT
}

impl PaintEncoder {
    pub fn clear(&mut self) {
        self.stops.clear();
        self.most_pairs = 0;
    }

    /// The paint's record, with no context, and its flags of the draw word. A gradient appends its records to
    /// `scene`; those of a pattern are at `sampler`.
    #[inline]
    pub fn encode(
        &mut self,
        paint: &Paint,
        pixel_from_shape: &Transform,
        sampler: Option<u32>,
        linear: bool,
        scene: &mut Vec<Texel>,
    ) -> (PaintRecord, u32) {
        let [r, g, b, a] = paint.color.premultiplied(linear);
        let color = pack([r, g, b, if paint.is_additive { 0.0 } else { a }]);
        let (source, is_rich) = match &paint.source {
            Some(Source::Gradient(gradient)) => {
                let is_rich =
                    matches!(gradient.data.geometry, GradientGeometry::Sweep { .. } | GradientGeometry::Shadow { .. });
                (self.encode_gradient(gradient, pixel_from_shape, scene), is_rich)
            }
            _ => (sampler.unwrap_or(0), sampler.is_some()),
        };
        let level = (u32::from(!paint.is_opaque()) * PAINT_TRANSLUCENT) | (u32::from(source != 0) * PAINT_GRADIENT);
        (PaintRecord { color, source, context: 0 }, level << DRAW_PAINT_SHIFT | (u32::from(is_rich) * DRAW_RICH_PAINT))
    }

    fn encode_gradient(&mut self, gradient: &Gradient, pixel_from_shape: &Transform, scene: &mut Vec<Texel>) -> u32 {
        let data = &gradient.data;
        let (pairs, pair_count) = *self.stops.entry(data.hash).or_insert_with(|| encode_stops(&data.stops, scene));
        self.most_pairs = self.most_pairs.max(pair_count);
        let spread = match data.spread {
            Spread::Pad => 0,
            Spread::Repeat => GRADIENT_REPEAT,
            Spread::Reflect => GRADIENT_REFLECT,
        };
        let kind = match data.geometry {
            GradientGeometry::Linear => 0,
            GradientGeometry::Radial { .. } => GRADIENT_RADIAL,
            GradientGeometry::Sweep { .. } => GRADIENT_SWEEP,
            GradientGeometry::Shadow { .. } => GRADIENT_SHADOW,
        };
        // Only draws whose two matrices are regular get here.
        let unit_from_pixel = data.unit_from_shape.unwrap_or_default() * pixel_from_shape.inverse().unwrap_or_default();
        let (unit_from_pixel, numbers) = match kind {
            GRADIENT_SHADOW => {
                let factor = shadow::shrinking(&unit_from_pixel);
                (
                    Transform::scale(factor, factor) * unit_from_pixel,
                    data.geometry.numbers().map(|length| length * factor),
                )
            }
            _ => (unit_from_pixel, data.geometry.numbers()),
        };
        let address = encode_matrix(&unit_from_pixel, [kind | spread, pairs, pair_count], scene);
        scene.push(numbers.map(f32::to_bits));
        address
    }
}

/// Appends a record for each pair of neighbouring stops. The first and last pair also serve all beyond them.
fn encode_stops(stops: &[(f32, Color)], scene: &mut Vec<Texel>) -> (u32, u32) {
    let address = scene.len();
    let last = stops.len().saturating_sub(2);
    for index in 0..=last {
        let ((start, first), (end, second)) = (stops[index], stops[(index + 1).min(stops.len() - 1)]);
        if start < end || index == 0 || index == last {
            let low = if index == 0 { -UNBOUNDED } else { start };
            let high = if index == last { UNBOUNDED } else { end };
            // A pair of no length is a step, taken just before its offset so that the offset has the later colour.
            let (start, slope) =
                if start < end { (start, (1.0 / (end - start)).min(UNBOUNDED)) } else { (start - 1e-7, 1e8) };
            let colors = [first, second].map(|color| pack(color.components()));
            scene.extend(bytemuck::cast::<StopPair, [Texel; 2]>(StopPair { start, slope, low, high, colors }));
        }
    }
    (address as u32, (scene.len() - address) as u32 / 2)
}

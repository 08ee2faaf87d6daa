//! Paints, in the form that `shaders/include/paint.glsl` reads.

use super::placement::Texel;
use crate::geometry::transform::Transform;
use crate::raster::constants::*;
use crate::scene::{Color, Gradient, GradientGeometry, Paint, Spread};
use foldhash::HashMap;

/// Beyond any gradient parameter that the shader lets through.
const UNBOUNDED: f32 = 1e30;

#[derive(Default)]
pub(super) struct PaintEncoder {
    /// For each gradient of the frame, the address and number of its pairs of stops.
    stops: HashMap<u64, (u32, u32)>,
    /// The most pairs in one gradient.
    pub most_pairs: u32,
}

fn pack(components: [f32; 4]) -> [u32; 2] {
    let [r, g, b, a] = components.map(|component| u32::from((component * 65535.0 + 0.5) as u16));
    [r | g << 16, b | a << 16]
}

pub(super) fn level(paint: &Paint) -> u32 {
    (u32::from(!paint.is_opaque()) * PAINT_TRANSLUCENT) | (u32::from(paint.gradient.is_some()) * PAINT_GRADIENT)
}

impl PaintEncoder {
    pub fn clear(&mut self) {
        self.stops.clear();
        self.most_pairs = 0;
    }

    /// The draw's second texel. A gradient appends its records to `scene`.
    #[inline]
    pub fn encode(
        &mut self,
        paint: &Paint,
        pixel_from_shape: &Transform,
        linear: bool,
        scene: &mut Vec<Texel>,
    ) -> Texel {
        let [rg, ba] = pack(paint.color.premultiplied(linear));
        [
            rg,
            ba,
            paint.gradient.as_ref().map_or(0, |gradient| self.encode_gradient(gradient, pixel_from_shape, scene)),
            0,
        ]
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
        let (kind, shape) = match data.geometry {
            GradientGeometry::Linear => (spread, [0.0; 4]),
            GradientGeometry::Radial { shift, radius, growth } => {
                (spread | GRADIENT_RADIAL, [shift, radius, growth, shift * shift - growth * growth])
            }
        };
        // Only draws whose two matrices are regular get here.
        let rows = (data.unit_from_shape.unwrap_or_default() * pixel_from_shape.inverse().unwrap_or_default()).rows();
        let scale = rows[2].into_iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        let address = scene.len() as u32;
        for (row, word) in rows.into_iter().zip([kind, pairs, pair_count]) {
            let [a, b, c] = row.map(|entry| ((entry / scale) as f32).to_bits());
            scene.push([a, b, c, word]);
        }
        scene.push(shape.map(f32::to_bits));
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
            let [[a, b], [c, d]] = [first, second].map(|color| pack(color.components()));
            scene.extend([[start, slope, low, high].map(f32::to_bits), [a, b, c, d]]);
        }
    }
    (address as u32, (scene.len() - address) as u32 / 2)
}

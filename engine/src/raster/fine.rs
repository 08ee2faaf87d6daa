//! The fine rasterizer: one specialised pipeline for each class of tile.
//!
//! One pipeline decides all of a tile's samples, so shapes that share an edge always meet the same arithmetic.

use super::constants::*;
use super::kernels::Kernel;
use super::pass::{Features, Recorder};
use super::tuning::Tuning;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Class {
    pub geometry: u32,
    pub paint: u32,
    pub is_long: bool,
}

impl Class {
    /// The class that draws a pass's long lists, whatever is in them.
    pub(super) fn long(features: Features) -> Self {
        Self {
            geometry: if features.general { GEOMETRY_GENERAL } else { GEOMETRY_CURVES },
            paint: PAINT_TRANSLUCENT | PAINT_GRADIENT,
            is_long: true,
        }
    }

    pub(super) fn specialise(self, tuning: &Tuning, mut set: impl FnMut(u32, u32)) {
        let is_solid = self.geometry == GEOMETRY_SOLID;
        let pixels = match self.paint {
            0 if self.geometry <= GEOMETRY_LINES => tuning.plain_pixels,
            paint if paint & PAINT_TRANSLUCENT == 0 || is_solid => tuning.opaque_pixels,
            _ => tuning.blended_pixels,
        };
        // With no edges in a tile, all the samples of a pixel are alike.
        set(SPEC_SAMPLES, if is_solid { 1 } else { tuning.samples });
        set(SPEC_PIXELS, pixels);
        set(SPEC_FINE_GROUP_SIZE, tuning.fine_group_size(pixels));
        let is_crowded = self.paint & PAINT_TRANSLUCENT != 0 && self.geometry == GEOMETRY_GENERAL;
        let shared_quads = (pixels * tuning.samples).div_ceil(4) * tuning.fine_group_size(pixels);
        set(SPEC_SHARED_QUADS, if tuning.few_registers && is_crowded { shared_quads } else { 1 });
        set(SPEC_GEOMETRY, self.geometry);
        set(SPEC_PAINT, self.paint);
        set(SPEC_LONG, self.is_long.into());
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let geometry = ["solid", "lines", "curves", "general"][self.geometry as usize];
        let paint = ["opaque", "translucent", "gradient", "translucent gradient"][self.paint as usize];
        write!(f, "{geometry}, {}", if self.is_long { "long" } else { paint })
    }
}

/// The classes that a tile of a pass can have, long lists aside.
pub(super) fn classes(features: Features) -> impl Iterator<Item = Class> {
    let geometries = [
        (GEOMETRY_SOLID, true),
        (GEOMETRY_LINES, true),
        (GEOMETRY_CURVES, features.curves),
        (GEOMETRY_GENERAL, features.general),
    ];
    geometries.into_iter().filter(|&(_, is_used)| is_used).flat_map(move |(geometry, _)| {
        let is_used = move |&paint: &u32| paint & !features.paints == 0;
        (0..PAINT_LEVELS).filter(is_used).map(move |paint| Class { geometry, paint, is_long: false })
    })
}

/// The size of the state that one long tile carries from round to round: see `exchange_state` in the shader.
pub(super) fn resume_bytes(tuning: &Tuning) -> u64 {
    let pixels = tuning.blended_pixels;
    u64::from(TILE_SIZE * TILE_SIZE / pixels * ((pixels * tuning.samples).div_ceil(4) + pixels + 3) * 16)
}

/// The most entries of one tile that one dispatch may shade, given the most pairs of stops in a gradient.
///
/// lavapipe silently ends an invocation's loops after 65,535 iterations in all, and a GPU resets if a dispatch runs for
/// long. This keeps the worst list below the first, which is also far below the second.
pub(crate) fn round_length(tuning: &Tuning, features: Features, stop_pairs: u32) -> u32 {
    const ITERATIONS: u32 = 60_000;
    // For each of two sides: a loop over sample rows, or over groups of them with a binary search in each.
    let row_loops = if features.general {
        tuning.samples * 3 / 2 + 1
    } else {
        tuning.samples.div_ceil(if tuning.few_registers { 1 } else { 4 }) * (2 + tuning.opaque_pixels.ilog2())
    };
    let gradient_loops = stop_pairs.clamp(1, tuning.opaque_pixels) * (2 + stop_pairs.max(1).ilog2());
    let pixels = tuning.blended_pixels;
    let strips_in_turn = tuning.tiles_per_group * TILE_SIZE * TILE_SIZE / pixels / tuning.fine_group_size(pixels);
    (ITERATIONS / strips_in_turn / (3 + 2 * (1 + row_loops) + gradient_loops)).min(4096)
}

pub(super) fn record(recorder: &Recorder<'_>) {
    // The classes write different texels, but Vulkan tracks whole images, so each is followed by a barrier.
    for class in classes(recorder.pass.features) {
        recorder.run_indirect(Kernel::Fine(class), WORK_CLASSES + class.geometry * PAINT_LEVELS + class.paint);
    }
    for round in 0..recorder.pass.rounds {
        recorder.set_step(round);
        recorder.run_indirect(Kernel::Fine(Class::long(recorder.pass.features)), WORK_CLASSES + CLASS_LONG);
    }
}

#[cfg(test)]
mod tests {
    use crate::headless::{Device, Renderer};
    use crate::testing::{self, CASES, Case, SIZE};
    use crate::{Color, FillRule, Outline, Scene, Shape, Transform};

    #[test]
    fn pixels_are_the_average_of_samples_composited_one_by_one() {
        for Case { name, scene, trace, exact } in CASES.iter() {
            let mut excused = 0;
            for (index, (found, expected)) in (0..).zip(trace.picture.pixels.iter().zip(&exact.pixels)) {
                let error = (0..4).map(|i| (f64::from(found[i]) - expected[i]).abs()).fold(0.0, f64::max);
                if error > 1.0 {
                    let pixel = [index % SIZE[0], index / SIZE[0]];
                    let allowed =
                        1.0 + scene.doubtful_samples(pixel, exact.samples) as f64 * 255.0 / f64::from(exact.samples);
                    assert!(error <= allowed, "{name}: pixel {pixel:?} is {found:?}, not {expected:.0?}");
                    excused += 1;
                }
            }
            assert!(excused < 30, "{name}: {excused} pixels have a sample on the wrong side of a near edge");
        }
    }

    #[test]
    fn a_list_of_several_rounds_blends_every_entry_once_and_in_order() {
        let shape = Shape::fill(Outline::circle([5.0, 5.0], 4.5), FillRule::NonZero).unwrap();
        let (mut scene, mut expected) = (Scene::new(), [0.0_f64; 4]);
        for layer in 0..5000 {
            let [r, g, b] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]][layer / 1700];
            // An alpha that 16 bits hold exactly.
            let alpha = 26.0 / 65535.0;
            scene.draw(&shape, Transform::IDENTITY, Color::rgba(r, g, b, alpha));
            expected = [0, 1, 2, 3]
                .map(|i| f64::from([r, g, b, 1.0][i] * alpha * 255.0) + expected[i] * f64::from(1.0 - alpha));
        }
        for options in testing::rigs().take(3) {
            let picture =
                Renderer::new(Device::validating().unwrap(), options).unwrap().render(&scene, [12, 12]).unwrap();
            // The shape's patches meet between these rows.
            for found in [picture.pixel(4, 4), picture.pixel(5, 5), picture.pixel(8, 5)] {
                assert!(
                    (0..4).all(|i| (f64::from(found[i]) - expected[i]).abs() <= 1.0),
                    "{found:?}, not {expected:?}"
                );
            }
            assert_eq!(picture.pixel(0, 0), [0; 4]);
        }
    }
}

//! The fine rasterizer: one specialised pipeline for each class of tile.
//!
//! One pipeline decides all of a tile's samples, so shapes that share an edge always meet the same arithmetic.

use super::constants::*;
use super::kernels::Kernel;
use super::pass::{Features, Pass, Recorder};
use super::tuning::Tuning;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Class {
    pub geometry: u32,
    pub paint: u32,
    pub is_long: bool,
    /// Whether it handles clips, patterns, sweeps and shadows.
    pub is_rich: bool,
    /// Whether it makes a clip's mask.
    pub is_mask: bool,
}

const ANY_PAINT: u32 = PAINT_TRANSLUCENT | PAINT_GRADIENT;

impl Class {
    /// The class that draws a pass's long lists, whatever is in them, or all of its masks.
    pub(super) fn long(pass: &Pass) -> Self {
        let geometry = if pass.features.general { GEOMETRY_GENERAL } else { GEOMETRY_CURVES };
        let is_mask = pass.constants.destination == INTO_MASKS;
        Self {
            geometry,
            paint: if is_mask { 0 } else { ANY_PAINT },
            is_long: true,
            is_rich: pass.features.layered,
            is_mask,
        }
    }

    /// The counter of the class's queue.
    fn work(self) -> u32 {
        let by_content =
            if self.is_rich { CLASS_RICH + self.geometry } else { self.geometry * PAINT_LEVELS + self.paint };
        WORK_CLASSES + if self.is_long { CLASS_LONG } else { by_content }
    }

    pub(super) fn specialise(self, tuning: &Tuning, mut set: impl FnMut(u32, u32)) {
        let (is_solid, is_translucent) = (self.geometry == GEOMETRY_SOLID, self.paint & PAINT_TRANSLUCENT != 0);
        let pixels = match self.paint {
            // A mask is written and read by strips of one length.
            _ if self.is_rich => tuning.blended_pixels,
            0 if self.geometry <= GEOMETRY_LINES => tuning.plain_pixels,
            _ if is_translucent && !is_solid => tuning.blended_pixels,
            _ => tuning.opaque_pixels,
        };
        // With no edges in a tile, all the samples of a pixel are alike.
        set(SPEC_SAMPLES, if is_solid { 1 } else { tuning.samples });
        set(SPEC_PIXELS, pixels);
        set(SPEC_FINE_GROUP_SIZE, tuning.fine_group_size(pixels));
        let is_crowded = is_translucent && !is_solid && (self.geometry == GEOMETRY_GENERAL || self.is_rich);
        let shared_quads = (pixels * tuning.samples).div_ceil(4) * tuning.fine_group_size(pixels);
        set(SPEC_SHARED_QUADS, if tuning.few_registers && is_crowded { shared_quads } else { 1 });
        set(SPEC_GEOMETRY, self.geometry);
        set(SPEC_ANY_GENERAL, (self.geometry == GEOMETRY_GENERAL).into());
        set(SPEC_PAINT, self.paint);
        set(SPEC_LONG, self.is_long.into());
        set(SPEC_LAYERED, self.is_rich.into());
        set(SPEC_MASK, self.is_mask.into());
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let geometry = ["solid", "lines", "curves", "general"][self.geometry as usize];
        let paint = match (self.is_rich, self.is_long) {
            _ if self.is_mask => "clip mask",
            (true, true) => "rich, long",
            (true, false) => "rich",
            (false, true) => "long",
            (false, false) => ["opaque", "translucent", "gradient", "translucent gradient"][self.paint as usize],
        };
        write!(f, "{geometry}, {paint}")
    }
}

/// The classes that a tile of a pass can have, long lists aside.
pub(super) fn classes(pass: &Pass) -> impl Iterator<Item = Class> + use<> {
    let (features, has_colors) = (pass.features, pass.constants.destination != INTO_MASKS);
    let plain = (0..CLASS_RICH).map(|class| (class / PAINT_LEVELS, class % PAINT_LEVELS, false));
    let rich = [GEOMETRY_SOLID, GEOMETRY_CURVES, GEOMETRY_GENERAL].map(|geometry| (geometry, ANY_PAINT, true));
    let is_used = move |&(geometry, paint, is_rich): &(u32, u32, bool)| {
        let has_geometry = [true, true, features.curves || is_rich, features.general][geometry as usize];
        has_colors && has_geometry && if is_rich { features.layered } else { paint & !features.paints == 0 }
    };
    plain.chain(rich).filter(is_used).map(|(geometry, paint, is_rich)| Class {
        geometry,
        paint,
        is_long: false,
        is_rich,
        is_mask: false,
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
    // The taps of a pattern, and the bands of a shadow.
    let rich_loops = if features.layered { 17 + 13 * 2 } else { 0 };
    let pixels = tuning.blended_pixels;
    let strips_in_turn = tuning.tiles_per_group * TILE_SIZE * TILE_SIZE / pixels / tuning.fine_group_size(pixels);
    (ITERATIONS / strips_in_turn / (3 + 2 * (1 + row_loops) + gradient_loops + rich_loops)).min(4096)
}

pub(super) fn record(recorder: &Recorder<'_>) {
    // The classes write different texels, but Vulkan tracks whole images, so each is followed by a barrier.
    for class in classes(recorder.pass) {
        recorder.run_indirect(Kernel::Fine(class), class.work());
    }
    let long = Class::long(recorder.pass);
    for round in 0..recorder.pass.rounds {
        recorder.set_step(round);
        recorder.run_indirect(Kernel::Fine(long), long.work());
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

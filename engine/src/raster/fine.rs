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
        let pixels = if self.paint & PAINT_TRANSLUCENT == 0 || is_solid { tuning.opaque_pixels } else { tuning.blended_pixels };
        // With no edges in a tile, all the samples of a pixel are alike.
        set(SPEC_SAMPLES, if is_solid { 1 } else { tuning.samples });
        set(SPEC_PIXELS, pixels);
        set(SPEC_FINE_GROUP_SIZE, tuning.fine_group_size(pixels));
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
    let row_loops = if features.general { tuning.samples * 3 / 2 + 1 } else { tuning.samples.div_ceil(4) * (2 + tuning.blended_pixels.ilog2()) };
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

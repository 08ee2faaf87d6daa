//! The fine rasterizer: a wave shades each tile that has anything in it.
//!
//! One pipeline decides all of a tile's samples, so shapes that share an edge always meet the same arithmetic.

use super::constants::*;
use super::kernels::Kernel;
use super::pass::{Features, PassConstants, Recorder};
use super::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Layer,
    Surfaces,
    Clips,
}

/// Tiles of a pass that are shaded together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shading {
    pub target: Target,
    /// The indices of the first and of the one after the last.
    pub indices: [u32; 2],
    /// How many dispatches their longest list can take, or 0 if none is long.
    pub rounds: u32,
}

impl Shading {
    /// The kernel for the tiles that take one dispatch, and the one for those that take rounds, as all masks do.
    pub fn kernels(&self, features: Features) -> [Option<Kernel>; 2] {
        match self.target {
            Target::Clips => [None, Some(Kernel::FineMask { general: features.placing().is_general() })],
            _ => [Some(Kernel::Fine(features.placing())), (self.rounds > 0).then_some(Kernel::FineLong)],
        }
    }

    /// This adds no barrier at its end.
    pub fn record(&self, recorder: &Recorder<'_>) {
        let (Recorder { commands, kernels, pass, .. }, [first_index, end_index]) = (recorder, self.indices);
        let set_round = |step: u32| {
            commands.push(&kernels.layout, &PassConstants { step, first_index, end_index, ..pass.constants })
        };
        let [short, long] = self.kernels(pass.features);
        recorder.bind();
        set_round(0);
        match short {
            Some(kernel) if self.target == Target::Layer => recorder.dispatch_indirect(kernel, WORK_TILES),
            // Every tile of a surface is written, so those need no queue.
            Some(kernel) => {
                commands.dispatch_grid(kernels.get(kernel), [end_index - first_index, kernels.tuning.waves_per_tile()]);
            }
            None => {}
        }
        let Some(long) = long else { return };
        for round in 0..self.rounds.max(1) {
            // Long tiles are other tiles, but validation layers track whole images.
            if round > 0 || short.is_some() {
                commands.barrier();
            }
            set_round(round);
            recorder.dispatch_indirect(long, if short.is_some() { WORK_LONG_TILES } else { WORK_CLIP_TILES });
        }
    }
}

/// The bits of the samples of one lane: `LANE_BITS` in `shaders/patch/samples.glsl`.
pub(super) fn lane_bits(tuning: &Tuning) -> u32 {
    let lanes = tuning.wave_size * tuning.waves_per_tile();
    TILE_SIZE * TILE_SIZE / lanes * tuning.samples.max(tuning.wave_size.min(TILE_SIZE))
}

/// The size of the state that one long tile carries from round to round: see `shaders/patch/resume.glsl`.
pub(super) fn resume_bytes(tuning: &Tuning) -> usize {
    let (lanes, bits) = (tuning.wave_size * tuning.waves_per_tile(), lane_bits(tuning));
    4 * (lanes * (bits + 2 * bits.div_ceil(32) + 2) + 5 * TILE_SIZE * TILE_SIZE) as usize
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

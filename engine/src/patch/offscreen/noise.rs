//! The lattice of the noise that Filter Effects Level 1 defines, in the form that `shaders/patch/noise.glsl` reads.

use super::Graph;
use super::operations::{Light, Pixels};
use crate::encode::paints::encode_matrix;
use crate::encode::{Texel, append};
use crate::geometry::transform::Transform;
use crate::patch::stages::constants::{FILTER_NOISE, NOISE_PERIOD};
use crate::scene::Noise;
use bytemuck::{Pod, Zeroable};
use kurbo::Rect;

/// All later octaves together are far below one step of 8 bits.
const MAX_OCTAVES: u32 = 12;
const PERIOD: usize = NOISE_PERIOD as usize;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Stitching {
    cells: [f32; 2],
    end: [f32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct LatticePoint {
    shuffled: u32,
    padding: [u32; 3],
    /// The x and the y of the gradient of each of the four components.
    gradients: [[f32; 4]; 2],
}

/// The generator of Park and Miller, seeded as the specification says, so that a seed gives the picture that it does
/// in a browser.
fn random_numbers(seed: i32) -> impl FnMut() -> usize {
    const MODULUS: u64 = i32::MAX as u64;
    let magnitude = u64::from(seed.unsigned_abs());
    let mut state = if seed <= 0 { magnitude % (MODULUS - 1) + 1 } else { magnitude.min(MODULUS - 1) };
    move || {
        state = state * 16_807 % MODULUS;
        state as usize
    }
}

fn append_lattice(table: &mut Vec<Texel>, seed: i32) {
    let mut random = random_numbers(seed);
    let mut direction = |_| {
        let [x, y] = [(); 2].map(|()| (random() % (2 * PERIOD)) as f32 - PERIOD as f32);
        [x, y].map(|part| part / x.hypot(y).max(1.0))
    };
    let directions: [[[f32; 2]; PERIOD]; 4] = std::array::from_fn(|_| std::array::from_fn(&mut direction));
    let mut shuffled: [usize; PERIOD] = std::array::from_fn(|index| index);
    (1..PERIOD).rev().for_each(|index| shuffled.swap(index, random() % PERIOD));
    for index in shuffled {
        let gradients = [0, 1].map(|axis| directions.each_ref().map(|component| component[index][axis]));
        append(table, &LatticePoint { shuffled: index as u32, padding: [0; 3], gradients });
    }
}

/// The frequency nearest in ratio that has a whole number of cells in `length`.
fn fitted(frequency: f32, length: f32) -> f32 {
    let [low, high] = [(length * frequency).floor() / length, (length * frequency).ceil() / length];
    match frequency / low < high / frequency {
        _ if !(length > 0.0 && frequency > 0.0) => frequency,
        true => low,
        false => high,
    }
}

impl Graph {
    /// `from_pixel` leads to the space that the noise's frequency is for.
    pub(super) fn noise(&mut self, noise: &Noise, from_pixel: &Transform, rect: Rect, light: Light) -> Pixels {
        let (mut frequency, mut stitching) = (noise.frequency, Stitching { cells: [0.0; 2], end: [0.0; 2] });
        if let Some(edges) = noise.seamless_within {
            for (axis, frequency) in frequency.iter_mut().enumerate() {
                let length = edges[axis + 2] - edges[axis];
                *frequency = fitted(*frequency, length);
                stitching.cells[axis] = (length * *frequency).round();
                stitching.end[axis] = (edges[axis] * *frequency).floor() + stitching.cells[axis];
            }
        }
        let (mut table, cells_from_pixel) = (Vec::new(), Transform::scale(frequency[0], frequency[1]) * *from_pixel);
        encode_matrix(&cells_from_pixel, [noise.octaves.min(MAX_OCTAVES), noise.is_turbulent.into(), 0], &mut table);
        append(&mut table, &stitching);
        append_lattice(&mut table, noise.seed);
        self.effect(FILTER_NOISE, table, Default::default(), rect, light)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_ten_thousandth_number_is_the_one_that_park_and_miller_give() {
        assert_eq!(std::iter::repeat_with(super::random_numbers(1)).nth(9999), Some(1_043_618_065));
    }
}

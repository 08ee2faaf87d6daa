//! Blue-noise sample patterns, which repeat in every unit area.
//!
//! Each sample has a row and a column to itself, which suits level and upright edges. Among such patterns, these come
//! from simulated annealing on the power of the low frequencies.

/// The column of the sample in each row.
pub(super) fn columns(count: u32) -> &'static [u8] {
    match count {
        1 => &[0],
        4 => &[2, 0, 3, 1],
        8 => &[4, 1, 6, 3, 0, 5, 2, 7],
        16 => &[2, 14, 10, 5, 1, 13, 8, 4, 0, 12, 6, 9, 3, 15, 11, 7],
        _ => &[
            0, 22, 11, 6, 17, 28, 1, 23, 12, 5, 18, 30, 25, 9, 14, 3, 21, 29, 10, 16, 4, 24, 31, 19, 8, 13, 26, 2, 20,
            7, 15, 27,
        ],
    }
}

/// The same, with zeroes up to the largest count.
pub(super) fn padded_columns(count: u32) -> [u8; 32] {
    let mut bytes = [0; 32];
    bytes[..count as usize].copy_from_slice(columns(count));
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn the_patterns_have_little_power_at_low_frequencies() {
        for count in [8, 16, 32] {
            let mut sorted = columns(count).to_vec();
            sorted.sort_unstable();
            assert_eq!(sorted, Vec::from_iter(0..count as u8));
            let frequencies = (-5..=5).flat_map(|u| (1..=5).map(move |v| (u, v)));
            for (u, v) in frequencies.filter(|(u, v)| 3 * (u * u + v * v) <= count as i32) {
                let phases = (0..)
                    .zip(columns(count))
                    .map(|(row, &column)| f64::from(u * i32::from(column) + v * row) * TAU / f64::from(count));
                let (re, im) = phases.fold((0.0, 0.0), |(re, im), phase| (re + phase.cos(), im + phase.sin()));
                // White noise has a power of 1 everywhere.
                let power = (re * re + im * im) / f64::from(count);
                assert!(power < 0.25, "{count} samples have the power {power} at ({u}, {v})");
            }
        }
    }
}

//! Tells whether a rival drew the same picture as cpatch.

use anyhow::{Result, ensure};

/// Renderers that blend by coverage let up to 1/e of the background through where shapes abut. No antialiasing
/// explains a difference of half the range, but for a few pixels where a path overlaps itself.
const GROSS_DIFFERENCE: u8 = 128;
const MOST_GROSS_SHARE: f64 = 0.002;
/// Those seams can be in most pixels of a fine mesh.
const MOST_MEAN_DIFFERENCE: f64 = 0.2;

/// Returns the mean difference of the pixels, as a share of our alpha. Both pictures are premultiplied.
pub fn compare(ours: &[[u8; 4]], theirs: &[[u8; 4]]) -> Result<f64> {
    ensure!(ours.len() == theirs.len(), "it has {} pixels, and ours has {}", theirs.len(), ours.len());
    let differences = || ours.iter().zip(theirs).map(|(a, b)| (0..4).map(|i| a[i].abs_diff(b[i])).fold(0, u8::max));
    let drawn = ours.iter().filter(|pixel| **pixel != [0; 4]).count();
    ensure!(drawn > 0, "our own picture is empty");
    ensure!(theirs.iter().any(|pixel| *pixel != [0; 4]), "it drew nothing");

    let gross = differences().filter(|&difference| difference >= GROSS_DIFFERENCE).count() as f64 / drawn as f64;
    let mean = differences().map(f64::from).sum::<f64>() / ours.iter().map(|pixel| f64::from(pixel[3])).sum::<f64>();
    ensure!(
        gross <= MOST_GROSS_SHARE && mean <= MOST_MEAN_DIFFERENCE,
        "its picture differs from ours by {:.1}% on average, and grossly in {:.2}% of the pixels",
        mean * 100.0,
        gross * 100.0
    );
    Ok(mean)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// White, with black in one pixel of a hundred.
    fn page() -> Vec<[u8; 4]> {
        (0..10_000).map(|index| if index % 100 == 0 { [0, 0, 0, 255] } else { [255; 4] }).collect()
    }

    #[test]
    fn seams_pass() {
        let mut seamed = page();
        seamed.iter_mut().step_by(2).for_each(|pixel| *pixel = pixel.map(|channel| channel - channel / 4));
        assert!((0.1..0.15).contains(&compare(&page(), &seamed).unwrap()));
    }

    #[test]
    fn nothing_missing_details_and_a_faded_picture_fail() {
        let faded = page().iter().map(|pixel| pixel.map(|channel| channel / 3 * 2)).collect();
        for wrong in [vec![[0; 4]; 10_000], vec![[255; 4]; 10_000], faded] {
            assert!(compare(&page(), &wrong).is_err());
        }
    }
}

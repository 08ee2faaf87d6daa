//! Random tests. Each tries a few fixed seeds, or with `CPATCH_FUZZ_SECONDS` set, fresh ones for that long.
//!
//! | File | Job |
//! | --- | --- |
//! | `geometry` | Conversion and stroking with extreme numbers |
//! | `nesting` | Trees of clips, layers and masks |
//! | `files` | Damaged drawings, images and fonts |
//! | `animations` | Damaged Lottie files |

#[cfg(all(feature = "svg", feature = "lottie"))]
mod animations;
#[cfg(all(feature = "svg", feature = "text"))]
mod files;
mod geometry;
mod nesting;

use fastrand::Rng;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

/// No case may take longer.
const HANG: Duration = Duration::from_secs(60);

/// `found` are the seeds that once failed.
fn run(count: u64, found: &[u64], mut case: impl FnMut(&mut Rng)) {
    let (start, mut failed, mut tried) = (Instant::now(), Vec::new(), 0);
    let seconds = std::env::var("CPATCH_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let fresh = std::iter::repeat_with(|| fastrand::u64(..1 << 40)).take_while(|_| start.elapsed().as_secs() < seconds);
    for seed in found.iter().copied().chain(0..count).chain(fresh) {
        let began = Instant::now();
        if catch_unwind(AssertUnwindSafe(|| case(&mut Rng::with_seed(seed)))).is_err()
            || (seconds > 0 && began.elapsed() > HANG)
        {
            failed.push(seed);
        }
        tried += 1;
        assert!(failed.len() < 5, "these seeds fail: {failed:?}");
    }
    println!("{tried} cases in {} s", start.elapsed().as_secs());
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
}

/// Mostly `usual`, and otherwise a number that code is apt to forget.
fn wild(rng: &mut Rng, usual: f32) -> f32 {
    let awkward = [
        0.0,
        -0.0,
        1.0,
        -1.0,
        1e-30,
        1e-7,
        1e7,
        1e14,
        -1e14,
        1e30,
        f32::MAX,
        f32::MIN_POSITIVE,
        f32::NAN,
        f32::INFINITY,
    ];
    if rng.u8(0..6) == 0 { awkward[rng.usize(0..awkward.len())] } else { usual }
}

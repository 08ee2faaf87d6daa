//! Medians of wall time.

use anyhow::Result;
use std::time::Instant;

/// The first frames are not timed: they compile pipelines, upload shapes and size buffers.
pub const WARM_UP: u32 = 2;

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Something to time. It gets the number of the frame.
pub type Contender<'a> = &'a mut dyn FnMut(u32) -> Result<()>;

/// The median milliseconds of each contender. They take turns, so that a change in the machine's load hits all alike.
pub fn race_all(frames: u32, contenders: &mut [Contender<'_>]) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); contenders.len()];
    for frame in 0..WARM_UP + frames {
        for (contender, times) in contenders.iter_mut().zip(&mut times) {
            let start = Instant::now();
            contender(frame)?;
            times.extend((frame >= WARM_UP).then(|| start.elapsed().as_secs_f64() * 1e3));
        }
    }
    Ok(times.into_iter().map(median).collect())
}

/// As `race_all`, for a fixed number of contenders.
pub fn race<const N: usize>(frames: u32, mut contenders: [Contender<'_>; N]) -> Result<[f64; N]> {
    let times = race_all(frames, &mut contenders)?;
    Ok(std::array::from_fn(|index| times[index]))
}

/// A fraction of a pixel by which a frame moves the view, so that no renderer can reuse the last.
pub fn shift(frame: u32) -> [f64; 2] {
    let x = (f64::from(frame) * 0.37).fract();
    [x, x / 2.0]
}

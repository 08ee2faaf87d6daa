//! Medians of wall time.

use anyhow::Result;
use std::time::Instant;

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Something to time. It gets the number of the frame.
pub type Contender<'a> = &'a mut dyn FnMut(u32) -> Result<()>;

/// The median milliseconds of each contender. They take turns, so that a change in the machine's load hits all alike.
///
/// The first frames are not timed: they compile pipelines, upload shapes and size buffers.
pub fn race<const N: usize>(frames: u32, mut contenders: [Contender<'_>; N]) -> Result<[f64; N]> {
    const WARM_UP: u32 = 2;
    let mut times = [const { Vec::new() }; N];
    for frame in 0..WARM_UP + frames {
        for (contender, times) in contenders.iter_mut().zip(&mut times) {
            let start = Instant::now();
            contender(frame)?;
            times.extend((frame >= WARM_UP).then(|| start.elapsed().as_secs_f64() * 1e3));
        }
    }
    Ok(times.map(median))
}

/// A fraction of a pixel by which a frame moves the view, so that no renderer can reuse the last.
pub fn shift(frame: u32) -> [f64; 2] {
    let x = (f64::from(frame) * 0.37).fract();
    [x, x / 2.0]
}

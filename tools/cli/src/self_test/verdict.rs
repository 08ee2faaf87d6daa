//! Judges the frames of a case.

use super::cases::{Case, Suite};
use super::reference::Expected;
use super::rig::Shot;
use std::time::Duration;

pub struct Verdict {
    pub name: String,
    /// Why the case failed, if it did.
    pub fault: Option<String>,
    /// The most that a channel is outside of what the reference allows, out of 255.
    pub error: f32,
    pub tolerance: f32,
    /// Those of the last full redraw.
    pub time: Duration,
    pub stages: Vec<(&'static str, Duration)>,
    /// Whether the scene is large enough for its stage times to mean something.
    pub is_timed: bool,
    pub size: [u32; 2],
    /// If the case failed: premultiplied pictures that show how, each with its name.
    pub evidence: Vec<(&'static str, Vec<[u8; 4]>)>,
}

impl Verdict {
    /// That of a case which has yet to be judged.
    pub fn new(suite: &Suite, case: &Case) -> Self {
        Self {
            name: case.full_name(&suite.name),
            fault: None,
            error: 0.0,
            tolerance: suite.tolerance,
            time: Duration::ZERO,
            stages: Vec::new(),
            is_timed: case.is_timed,
            size: case.size,
            evidence: Vec::new(),
        }
    }

    /// Compares the first shot with the reference, and the others with the first.
    pub fn judge(&mut self, shots: &[Shot], expected: &[Expected]) {
        let (first, last) = (&shots[0].pixels, &shots[shots.len() - 1]);
        (self.time, self.stages) = (last.time, last.stages.clone());
        let errors: Vec<f32> = first.iter().zip(expected).map(|(&found, expected)| error(found, expected)).collect();
        self.error = errors.iter().copied().fold(0.0, f32::max);

        let rounded = |expected: &Expected| expected.exact.map(|channel| channel.round() as u8);
        let mut faults = Vec::new();
        if let Some(worst) = errors.iter().position(|&error| error == self.error && error > self.tolerance) {
            let count = errors.iter().filter(|&&error| error > self.tolerance).count();
            let (x, y) = (worst as u32 % self.size[0], worst as u32 / self.size[0]);
            let (found, wanted) = (first[worst], rounded(&expected[worst]));
            faults.push(format!("{count} pixels are wrong; ({x}, {y}) is {found:?} and should be {wanted:?}"));
            let mark = |&error: &f32| if error > self.tolerance { [255, 0, 0, 255] } else { [0, 0, 0, 255] };
            self.evidence.push(("wrong", errors.iter().map(mark).collect()));
        }
        if let Some(index) = shots.iter().position(|shot| shot.pixels != *first) {
            let count = shots[index].pixels.iter().zip(first).filter(|(again, first)| again != first).count();
            faults.push(format!("frame {} differs from the first in {count} pixels", index + 1));
            self.evidence.push(("repeated", shots[index].pixels.clone()));
        }
        if !faults.is_empty() {
            self.evidence.extend([("found", first.clone()), ("expected", expected.iter().map(rounded).collect())]);
            self.fault = Some(faults.join("; "));
        }
    }
}

fn error(found: [u8; 4], Expected { least, most, .. }: &Expected) -> f32 {
    let outside = |i: usize| (least[i] - f32::from(found[i])).max(f32::from(found[i]) - most[i]);
    // A reference that is NaN must not pass everything.
    (0..4).map(outside).map(|error| if error.is_nan() { 255.0 } else { error }).fold(0.0, f32::max)
}

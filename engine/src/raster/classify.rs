//! Finds each tile's list, and the cheapest fine rasterizer that can draw it.

use super::constants::GROUP_SIZE;
use super::kernels::Kernel;
use super::pass::Recorder;

pub(super) fn record(recorder: &Recorder<'_>) {
    recorder.run(Kernel::Classify, recorder.pass.tiles().div_ceil(GROUP_SIZE));
}

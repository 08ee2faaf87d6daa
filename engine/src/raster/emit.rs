//! Writes the tile entries in painting order, and marks those that an occluder hides.
//!
//! Order costs a scan here, and saves the sort from looking at depth.

use super::constants::{GROUP_SIZE, WORK_STAGED};
use super::kernels::Kernel;
use super::pass::Recorder;

pub(super) fn record(recorder: &Recorder<'_>) {
    let pass = recorder.pass;
    // These two share no buffer, so one barrier serves both.
    recorder.commands.dispatch(recorder.kernels.get(Kernel::Prune), pass.tiles().div_ceil(GROUP_SIZE));
    recorder.run(Kernel::EmitScan, 1);
    recorder.run(Kernel::EmitSmall { general: pass.features.general }, recorder.chunks());
    if pass.constants.window_capacity > 0 {
        recorder.run_indirect(Kernel::EmitStaged, WORK_STAGED);
    }
}

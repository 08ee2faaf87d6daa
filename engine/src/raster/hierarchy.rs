//! The hierarchical tile rasterizer.
//!
//! A patch enters at the level that fits its bounds. A small one goes straight to its tiles, a larger one is tested
//! against a window of tiles, and a huge one against blocks first. Solid, opaque blocks and tiles leave the hierarchy as
//! one occluder each, and never become entries.

use super::buffers::Role;
use super::constants::{WORK_COUNT, WORK_HUGE, WORK_WINDOWS};
use super::kernels::Kernel;
use super::pass::{Recorder, Work};

pub(super) fn record(recorder: &Recorder<'_>) {
    let (commands, pass, occluders) = (recorder.commands, recorder.pass, recorder.buffer(Role::Occluders));
    let tile_bytes = 4 * u64::from(pass.constants.first_block_occluder);
    commands.update(recorder.buffer(Role::Work), &[Work { groups: [0, 1, 1], count: 0 }; WORK_COUNT as usize]);
    commands.fill(occluders, 0, tile_bytes, 0);
    commands.copy_range(
        recorder.buffer(Role::Scene),
        pass.block_occluders,
        occluders,
        tile_bytes,
        4 * u64::from(pass.block_count),
    );
    commands.barrier();

    let general = pass.features.general;
    recorder.set_step(0);
    recorder.run(Kernel::PatchSetup { general }, recorder.chunks());
    if pass.constants.huge_capacity > 0 {
        recorder.run_indirect(Kernel::BlockRaster { general }, WORK_HUGE);
    }
    if pass.constants.window_capacity > 0 {
        recorder.run_indirect(Kernel::TileRaster { general }, WORK_WINDOWS);
    }
}

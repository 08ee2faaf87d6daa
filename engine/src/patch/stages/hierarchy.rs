//! The hierarchical tile rasterizer.
//!
//! A patch enters at the level that fits its bounds. A small one goes straight to its tiles, a larger one is tested
//! against a window of tiles, and a huge one against blocks first. Solid, opaque blocks and tiles leave the hierarchy as
//! one occluder each, and never become entries.

use super::buffers::Role;
use super::constants::{WORK_CLIP_TILES, WORK_COUNT, WORK_HUGE, WORK_LONG_TILES, WORK_TILES, WORK_WINDOWS};
use super::kernels::Kernel;
use super::pass::Recorder;
use super::records::Work;

/// Records the transfers that give the counters and the occluders their first values. It adds no barrier.
pub(crate) fn reset(recorder: &Recorder<'_>) {
    let (commands, pass, occluders) = (recorder.commands, recorder.pass, recorder.buffer(Role::Occluders));
    let mut work = [Work { groups: [0, 1, 1], count: 0 }; WORK_COUNT as usize];
    for queue in [WORK_TILES, WORK_LONG_TILES, WORK_CLIP_TILES] {
        work[queue as usize].groups[1] = recorder.kernels.tuning.waves_per_tile();
    }
    commands.update(recorder.buffer(Role::Work), 0, &work);
    let tile_bytes = 4 * u64::from(pass.tiles());
    commands.fill(occluders, 0, tile_bytes, 0);
    if pass.block_count > 0 {
        let blocks = &recorder.block_occluders[pass.first_block..][..pass.block_count as usize];
        commands.update_slice(occluders, tile_bytes, blocks);
    }
}

pub(super) fn record(recorder: &Recorder<'_>) {
    let (pass, placing) = (recorder.pass, recorder.pass.features.placing());
    recorder.bind();
    recorder.set_step(0);
    if pass.constants.instance_count > 0 {
        recorder.run(Kernel::PatchSetup(placing), pass.chunks());
    }
    if pass.constants.huge_capacity > 0 {
        recorder.run_indirect(Kernel::BlockRaster(placing), WORK_HUGE);
    }
    if pass.constants.window_capacity > 0 {
        recorder.run_indirect(Kernel::TileRaster(placing), WORK_WINDOWS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::stages::constants::*;
    use crate::patch::stages::records::{Instance, Window};
    use crate::testing::reference::Touch;
    use crate::testing::{CASES, Case};
    use std::collections::HashSet;

    #[test]
    fn a_large_patch_is_listed_in_each_tile_that_it_touches_unless_an_occluder_stands_for_it() {
        for Case { name, trace, exact, .. } in CASES.iter() {
            let (after, constants) = (trace.after("tile raster"), trace.pass.constants);
            let mut listed = HashSet::new();
            for window in &after.records::<Window>(Role::Windows)[..after.count(WORK_WINDOWS)] {
                let first = (window.first_tile >> 16) * constants.tile_count[0] + (window.first_tile & 0xFFFF);
                for bit in (0..64).filter(|bit| window.listed[*bit as usize / 32] >> (bit % 32) & 1 != 0) {
                    let touch = trace.touch(window.instance, first + bit / 8 * constants.tile_count[0] + bit % 8);
                    assert!(listed.insert(touch), "{name}: {touch:?} is listed twice");
                }
            }
            assert!(after.count(WORK_HUGE) > 0 && !listed.is_empty(), "{name} misses a level");
            let instances = (0..constants.instance_count).zip(after.records::<Instance>(Role::Instances));
            let small: HashSet<_> = instances
                .filter(|(_, instance)| instance.footprint != 0)
                .map(|(index, _)| trace.touch(index, 0))
                .collect();
            let occluders = trace.occluders();
            for touch in exact.touches.keys().filter(|&&touch| !small.contains(&Touch { tile: 0, ..touch })) {
                assert!(
                    listed.contains(touch) || occluders[touch.tile as usize] > touch.draw,
                    "{name}: {touch:?} is lost"
                );
            }
            if exact.samples >= 16 && !trace.pass.features.general {
                let useful = listed.iter().filter(|touch| exact.touches.contains_key(touch)).count();
                assert!(useful * 10 > listed.len() * 8, "{name}: only {useful} of {} tiles are touched", listed.len());
            }
        }
    }

    #[test]
    fn an_occluder_is_opaque_and_covers_its_tile() {
        let mut seen = 0;
        for Case { name, scene, trace, exact } in CASES.iter() {
            for (tile, occluder) in
                (0..).zip(trace.occluders()).filter(|(_, occluder)| ![0, UNDAMAGED].contains(occluder))
            {
                let draw = &scene.scene.draws[occluder as usize - 1];
                let covers = |patch: u32| exact.is_solid(Touch { draw: occluder - 1, patch, tile });
                assert!(
                    draw.paint.is_opaque() && (0..draw.shape.data.patches.count).any(covers),
                    "{name}: tile {tile}"
                );
                seen += 1;
            }
        }
        assert!(seen > 1000, "only {seen} tiles left the hierarchy as occluders");
    }
}

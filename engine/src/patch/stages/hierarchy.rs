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
    let tile_bytes = 4 * u64::from(pass.tiles());
    commands.update(recorder.buffer(Role::Work), 0, &[Work { groups: [0, 1, 1], count: 0 }; WORK_COUNT as usize]);
    commands.fill(occluders, 0, tile_bytes, 0);
    if pass.block_count > 0 {
        commands.copy_range(
            recorder.buffer(Role::Scene),
            pass.block_occluders,
            occluders,
            tile_bytes,
            4 * u64::from(pass.block_count),
        );
    }
    commands.barrier();

    let placing = pass.features.placing();
    recorder.bind();
    recorder.set_step(0);
    recorder.run(Kernel::PatchSetup(placing), recorder.chunks());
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
    use crate::testing::reference::Touch;
    use crate::testing::{CASES, Case};
    use std::collections::HashSet;

    #[test]
    fn a_large_patch_is_staged_in_each_tile_that_it_touches_unless_an_occluder_stands_for_it() {
        for Case { name, trace, exact, .. } in CASES.iter() {
            let (after, constants) = (trace.after("tile raster"), trace.pass.constants);
            let (items, half) = (after.records::<4>(Role::Items), constants.entry_capacity as usize);
            let mut staged = HashSet::new();
            for index in half..half + after.count(WORK_STAGED) {
                let [item, flags] = after.records::<2>(Role::Values)[index];
                let [_, patch, word, _] = items[item as usize];
                let touch = trace.touch(after.words(Role::Keys)[index], [patch, word]);
                assert!(staged.insert(touch), "{name}: {touch:?} is staged twice");
                assert!(flags & DRAW_SOLID == 0 || exact.is_solid(touch), "{name}: {touch:?} is not solid");
            }
            let huge = &items[constants.window_capacity as usize..][..after.count(WORK_HUGE)];
            assert!(!huge.is_empty() && !staged.is_empty(), "{name} misses a level");
            let large: HashSet<_> = items[..after.count(WORK_WINDOWS)]
                .iter()
                .chain(huge)
                .map(|item| trace.touch(0, [item[1], item[2]]))
                .collect();
            let occluders = trace.after("prune and emit").words(Role::Occluders);
            for touch in exact.touches.keys().filter(|&&touch| large.contains(&Touch { tile: 0, ..touch })) {
                assert!(
                    staged.contains(touch) || occluders[touch.tile as usize] > touch.draw,
                    "{name}: {touch:?} is lost"
                );
            }
            if exact.samples >= 16 && !trace.pass.features.general {
                let useful = staged.iter().filter(|touch| exact.touches.contains_key(touch)).count();
                assert!(useful * 10 > staged.len() * 8, "{name}: only {useful} of {} tiles are touched", staged.len());
            }
        }
    }

    #[test]
    fn an_occluder_is_opaque_and_covers_its_tile() {
        let mut seen = 0;
        for Case { name, scene, trace, exact } in CASES.iter() {
            let occluders = &trace.after("prune and emit").words(Role::Occluders)[..trace.pass.tiles() as usize];
            for (tile, &occluder) in
                (0..).zip(occluders).filter(|&(_, &occluder)| occluder != 0 && occluder != UNDAMAGED)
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

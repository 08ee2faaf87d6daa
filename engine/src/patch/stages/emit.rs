//! Writes the tile entries in painting order, and marks those that an occluder hides.
//!
//! Order costs a scan here, and saves the sort from looking at depth.

use super::constants::{GROUP_SIZE, WORK_STAGED};
use super::kernels::Kernel;
use super::pass::Recorder;

pub(super) fn record(recorder: &Recorder<'_>) {
    let pass = recorder.pass;
    // These two share no buffer, so one barrier serves both.
    if pass.block_count > 0 {
        recorder.commands.dispatch(recorder.kernels.get(Kernel::Prune), pass.tiles().div_ceil(GROUP_SIZE));
    }
    recorder.run(Kernel::EmitScan, 1);
    recorder.run(Kernel::EmitSmall(pass.features.placing()), recorder.chunks());
    if pass.constants.window_capacity > 0 {
        recorder.run_indirect(Kernel::EmitStaged, WORK_STAGED);
    }
}

#[cfg(test)]
mod tests {
    use crate::patch::stages::buffers::Role;
    use crate::patch::stages::constants::*;
    use crate::testing::{CASES, Case};
    use std::collections::HashMap;

    #[test]
    fn entries_are_in_painting_order_and_are_all_that_can_be_seen() {
        for Case { name, trace, exact, .. } in CASES.iter() {
            let after = trace.after("prune and emit");
            let (entries, occluders) = (after.entries(WORK_SORT), after.words(Role::Occluders));
            assert_eq!(after.count(WORK_OVERFLOW), 0, "{name}");
            assert!(entries.is_sorted_by_key(|(_, [_, word])| word & DRAW_INDEX_MASK), "{name}");
            let mut keys = HashMap::new();
            for &(key, value) in entries.iter().filter(|(key, _)| key & KEY_TILE_MASK != NO_TILE) {
                let touch = trace.touch(key, value);
                assert!(keys.insert(touch, key).is_none(), "{name}: {touch:?} is listed twice");
                assert!(touch.draw >= occluders[touch.tile as usize], "{name}: {touch:?} is not pruned");
            }
            for (touch, &(pixels, _)) in
                exact.touches.iter().filter(|(touch, _)| touch.draw >= occluders[touch.tile as usize])
            {
                let key = keys.get(touch).unwrap_or_else(|| panic!("{name}: {touch:?} is lost"));
                for pixel in (0..64).filter(|pixel| pixels >> pixel & 1 != 0) {
                    let needed =
                        1 << (KEY_ROWS_SHIFT + pixel / TILE_SIZE) | 1 << (KEY_COLUMNS_SHIFT + pixel % TILE_SIZE / 2);
                    assert_eq!(key & needed, needed, "{name}: the key of {touch:?} leaves out pixel {pixel}");
                }
            }
        }
    }
}

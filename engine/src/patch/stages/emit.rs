//! Writes the tile entries in painting order, and marks those that an occluder hides.
//!
//! Order costs a scan here, and saves the sort from looking at depth.

use super::constants::WORK_WINDOWS;
use super::kernels::Kernel;
use super::pass::Recorder;

pub(super) fn record(recorder: &Recorder<'_>) {
    let (constants, layered) = (&recorder.pass.constants, recorder.pass.features.layered);
    if constants.instance_count > 0 {
        recorder.run(Kernel::EmitSmall { layered }, recorder.pass.chunks());
    }
    if constants.window_capacity > 0 {
        recorder.run_indirect(Kernel::EmitWindows { layered }, WORK_WINDOWS);
    }
}

#[cfg(test)]
mod tests {
    use crate::patch::stages::constants::*;
    use crate::testing::{CASES, Case};
    use std::collections::HashSet;

    #[test]
    fn entries_are_in_painting_order_and_are_all_that_can_be_seen() {
        for Case { name, trace, exact, .. } in CASES.iter() {
            let (entries, occluders) = (trace.emitted_entries(), trace.occluders());
            assert_eq!(trace.after("prune and emit").count(WORK_OVERFLOW), 0, "{name}");
            assert!(entries.is_sorted_by_key(|entry| entry.instance), "{name}");
            let mut listed = HashSet::new();
            for entry in entries.iter().filter(|entry| entry.tile() != NO_TILE) {
                let touch = trace.touch(entry.instance, entry.tile());
                assert!(listed.insert(touch), "{name}: {touch:?} is listed twice");
                assert!(touch.draw >= occluders[touch.tile as usize], "{name}: {touch:?} is not pruned");
                assert!(entry.key & DRAW_SOLID == 0 || exact.is_solid(touch), "{name}: {touch:?} is not solid");
            }
            for touch in exact.touches.keys().filter(|touch| touch.draw >= occluders[touch.tile as usize]) {
                assert!(listed.contains(touch), "{name}: {touch:?} is lost");
            }
        }
    }
}

//! Finds each tile's list among the sorted entries, and queues the tiles that have anything to shade.

use super::kernels::Kernel;
use super::pass::Recorder;

pub(super) fn record(recorder: &Recorder<'_>) {
    let (pass, wave_size) = (recorder.pass, recorder.kernels.tuning.wave_size);
    recorder.run(Kernel::TileLists { layered: pass.features.layered }, pass.tiles().div_ceil(wave_size));
}

#[cfg(test)]
mod tests {
    use crate::patch::stages::buffers::Role;
    use crate::patch::stages::constants::*;
    use crate::patch::stages::records::Tile;
    use crate::testing::{CASES, Case};

    #[test]
    fn each_tile_with_something_in_it_is_queued_once_with_its_list() {
        for Case { name, trace, .. } in CASES.iter() {
            let (after, columns) = (trace.after("tile lists"), trace.pass.constants.tile_count[0]);
            let mut queued = Vec::from_iter(
                after.records::<Tile>(Role::Tiles)[..after.count(WORK_TILES)]
                    .iter()
                    .map(|tile| [tile.position, tile.start, tile.end, tile.occluder]),
            );
            queued.sort_unstable();
            let entries = trace.sorted_entries();
            let expected = (0..).zip(trace.occluders()).filter_map(|(tile, occluder): (u32, u32)| {
                let [start, end] = [tile, tile + 1].map(|tile| entries.partition_point(|entry| entry.tile() < tile));
                (occluder != UNDAMAGED && (start != end || occluder != 0)).then_some([
                    (tile % columns) | (tile / columns) << 16,
                    start as u32,
                    end as u32,
                    occluder,
                ])
            });
            assert!(queued.len() > 100 && queued == Vec::from_iter(expected), "{name}");
            assert_eq!(after.count(WORK_LONG_TILES), 0, "{name}");
        }
    }
}

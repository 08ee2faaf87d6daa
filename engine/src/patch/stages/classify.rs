//! Finds each tile's list, and the cheapest fine rasterizer that can draw it.

use super::constants::GROUP_SIZE;
use super::kernels::Kernel;
use super::pass::Recorder;

pub(super) fn record(recorder: &Recorder<'_>) {
    recorder
        .run(Kernel::Classify { layered: recorder.pass.features.layered }, recorder.pass.tiles().div_ceil(GROUP_SIZE));
}

#[cfg(test)]
mod tests {
    use crate::patch::stages::buffers::Role;
    use crate::patch::stages::constants::*;
    use crate::testing::{CASES, Case};
    use std::collections::{HashMap, HashSet};

    #[test]
    fn each_tile_with_something_in_it_is_queued_once_with_its_list_in_the_cheapest_class() {
        let mut classes_seen = HashSet::new();
        for Case { name, scene, trace, .. } in CASES.iter() {
            let (after, tiles) = (trace.after("classify"), trace.pass.tiles());
            let mut queued = HashMap::new();
            for class in 0..CLASS_COUNT {
                for &tile in &after.words(Role::Queues)[(class * tiles) as usize..][..after.count(WORK_CLASSES + class)]
                {
                    assert!(queued.insert(tile, class).is_none(), "{name}: tile {tile} is queued twice");
                }
            }
            let entries = after.entries(WORK_SORT + 1);
            for (tile, &occluder) in (0..tiles).zip(after.words(Role::Occluders)) {
                let [start, end] =
                    [tile, tile + 1].map(|tile| entries.partition_point(|(key, _)| key & KEY_TILE_MASK < tile));
                if occluder == UNDAMAGED || (start == end && occluder == 0) {
                    assert!(!queued.contains_key(&tile), "{name}: the empty tile {tile} is queued");
                    continue;
                }
                let keys = || entries[start..end].iter().map(|&(key, _)| key);
                let geometry = keys().map(|key| key >> KEY_GEOMETRY_SHIFT & 3).max().unwrap_or(GEOMETRY_SOLID);
                let mut paint = keys().fold(0, |all, key| all | key >> KEY_PAINT_SHIFT);
                paint |= PAINT_TRANSLUCENT * u32::from(geometry == GEOMETRY_SOLID && start != end);
                paint |= PAINT_GRADIENT
                    * u32::from(occluder > 0 && scene.scene.draws[occluder as usize - 1].paint.source.is_some());
                let is_long = (end - start) as u32 > trace.pass.constants.round_length;
                assert_eq!(
                    queued[&tile],
                    if is_long { CLASS_LONG } else { geometry * PAINT_LEVELS + paint },
                    "{name}: tile {tile}"
                );
                let [x, y] = [tile % trace.pass.constants.tile_count[0], tile / trace.pass.constants.tile_count[0]];
                let record = [(x | y << 16) * TILE_SIZE, start as u32, end as u32, occluder];
                assert_eq!(after.records::<4>(Role::Tiles)[tile as usize], record, "{name}");
                classes_seen.insert(queued[&tile]);
            }
        }
        assert!((0..CLASS_RICH).all(|class| classes_seen.contains(&class)), "only {classes_seen:?} are tested");
    }
}

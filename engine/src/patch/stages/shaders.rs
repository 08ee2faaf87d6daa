//! The shaders of the stages.

use crate::vulkan::shaders;

shaders! {
    PATCH_SETUP = "patch/patch_setup.comp",
    BLOCK_RASTER = "patch/block_raster.comp",
    TILE_RASTER = "patch/tile_raster.comp",
    PRUNE = "patch/prune.comp",
    EMIT_SCAN = "patch/emit_scan.comp",
    EMIT_SMALL = "patch/emit_small.comp",
    EMIT_STAGED = "patch/emit_staged.comp",
    SORT_COUNT = "patch/sort_count.comp",
    SORT_SCAN = "patch/sort_scan.comp",
    SORT_SCATTER = "patch/sort_scatter.comp",
    CLASSIFY = "patch/classify.comp",
    FINE_RASTER = "patch/fine_raster.comp",
    FILTER = "patch/filter.comp",
    IMPORT = "patch/import.comp",
    DEBUG_VIEW = "patch/debug_view.comp",
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::stages::pass::{PassConstants, Work};
    use crate::testing::spirv::{layout, members};

    #[test]
    fn shared_structs_have_the_layout_of_the_spirv() {
        let pass = layout!(PassConstants: first_tile, tile_count, target_px, block_columns, tiles,
            instance_count, run_table, entry_capacity, window_capacity, huge_capacity, partition_capacity, round_length,
            sample_inset, empty_class, step, destination, first_address, regions, region_count, first_mask);
        assert_eq!(
            members(IMPORT, "Import"),
            layout!(crate::patch::stages::filter::ImportConstants: origin, address, flags)
        );
        assert_eq!(members(CLASSIFY, "Pass"), pass);
        let work = members(CLASSIFY, "Work");
        assert_eq!([work[0].clone(), work[3].clone()], layout!(Work: groups, count));
    }
}

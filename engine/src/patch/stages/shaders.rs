//! The shaders of the stages.

use crate::vulkan::shaders;

shaders! {
    PATCH_SETUP = "patch/patch_setup.comp",
    BLOCK_RASTER = "patch/block_raster.comp",
    TILE_RASTER = "patch/tile_raster.comp",
    EMIT_SMALL = "patch/emit_small.comp",
    EMIT_WINDOWS = "patch/emit_windows.comp",
    SORT_COUNT = "patch/sort_count.comp",
    SORT_SCAN = "patch/sort_scan.comp",
    SORT_SCATTER = "patch/sort_scatter.comp",
    TILE_LISTS = "patch/tile_lists.comp",
    FINE_RASTER = "patch/fine_raster.comp",
    FILTER = "patch/filter.comp",
    IMPORT = "patch/import.comp",
    DEBUG_VIEW = "patch/debug_view.comp",
}

//! The records that the stages hand to one another. The shader file that each names describes its fields.

use super::constants::WORK_COUNT;
use crate::encode::view::AtlasView;
use bytemuck::{Pod, Zeroable};

/// The arguments of an indirect dispatch, and the number of things that it is for: `shaders/patch/pass.glsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Work {
    pub groups: [u32; 3],
    pub count: u32,
}

pub(crate) type WorkTable = [Work; WORK_COUNT as usize];

/// Consecutive patches of one draw: `shaders/patch/patch_setup.comp`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Run {
    pub patch_base: u32,
    pub draw_word: u32,
    pub padding: [u32; 2],
}

/// What finds the runs of `RUN_TABLE_SPAN` instances: `shaders/patch/patch_setup.comp`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct RunSpan {
    pub earlier_run: u32,
    pub run_starts: u32,
    pub padding: [u32; 2],
}

/// Numbers the tiles of a surface: the tile `(x, y)` is at `bias + x + y * columns`. The default is no surface.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Grid {
    pub bias: u32,
    pub columns: u32,
}

/// Where a draw goes, and what clips it: `shaders/patch/context.glsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ContextRecord {
    pub first_tile: [u32; 2],
    pub last_tile: [u32; 2],
    pub surface_grid: Grid,
    pub clip_grid: Grid,
}

/// The paint that shows a group: `shaders/patch/surface.glsl`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ShownRecord {
    pub front: AtlasView,
    pub corner_px: [f32; 2],
    pub behind_kind: u32,
    pub padding: u32,
    pub behind: AtlasView,
    pub scale: [f32; 2],
    pub shift: [f32; 2],
    pub edges_px: [f32; 4],
    pub color: [f32; 4],
}

/// A surface or a clip that a pass draws: `shaders/patch/tile_lists.comp`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct RegionRecord {
    pub first_number: u32,
    pub first_tile: u32,
    pub columns: u32,
    pub address: u32,
    pub outer_clip: Grid,
    pub is_clip: u32,
    pub padding: u32,
}

/// One patch of one draw: `shaders/patch/instance.glsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Instance {
    pub patch_address: u32,
    pub draw_word: u32,
    pub footprint: u32,
    pub entry_count: u32,
}

/// An instance for the block rasterizer: `shaders/patch/window.glsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Huge {
    pub instance: u32,
    pub first_tile: u32,
    pub last_tile: u32,
}

/// Tiles to test an instance against, and the result: `shaders/patch/window.glsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Window {
    pub instance: u32,
    pub patch_address: u32,
    pub draw_word: u32,
    pub first_tile: u32,
    pub last_tile: u32,
    pub entries_before: u32,
    pub listed: [u32; 2],
    pub solid: [u32; 2],
    pub crosses_left: [u32; 2],
    pub crosses_right: [u32; 2],
}

/// One instance in one tile: `shaders/patch/entries.glsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    pub key: u32,
    pub instance: u32,
}

#[cfg(test)]
impl Entry {
    pub fn tile(&self) -> u32 {
        self.key & super::constants::KEY_TILE_MASK
    }
}

/// A tile that is queued for the fine rasterizer: `shaders/patch/tile.glsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Tile {
    pub position: u32,
    pub start: u32,
    pub end: u32,
    pub occluder: u32,
    pub index: u32,
    pub address: u32,
    pub outer_clip: u32,
    pub padding: u32,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::stages::filter::ImportConstants;
    use crate::patch::stages::pass::PassConstants;
    use crate::patch::stages::shaders::*;
    use crate::testing::spirv::{layout, members};

    #[test]
    fn shared_structs_have_the_layout_of_the_spirv() {
        let pass = layout!(PassConstants: first_tile, tile_count, target_px, block_columns, tiles, instance_count, chunk,
            run_table, entry_capacity, window_capacity, huge_capacity, partition_size, partition_capacity, digit_count,
            digit_bits, round_length, sample_inset, damage_table, step, band, index_bias, regions,
            region_count, first_mask, first_index, end_index);
        assert_eq!(members(TILE_LISTS, "Pass"), pass);
        assert_eq!(members(IMPORT, "Import"), layout!(ImportConstants: origin, address, flags));
        let work = members(TILE_LISTS, "Work");
        assert_eq!([work[0].clone(), work[3].clone()], layout!(Work: groups, count));
        assert_eq!(
            members(PATCH_SETUP, "Instance"),
            layout!(Instance: patch_address, draw_word, footprint, entry_count)
        );
        assert_eq!(members(PATCH_SETUP, "Huge"), layout!(Huge: instance, first_tile, last_tile));
        let window = layout!(Window: instance, patch_address, draw_word, first_tile, last_tile, entries_before, listed,
            solid, crosses_left, crosses_right);
        assert_eq!(members(TILE_RASTER, "Window"), window);
        assert_eq!(members(EMIT_SMALL, "Entry"), layout!(Entry: key, instance));
        let tile = layout!(Tile: position, start, end, occluder, index, address, outer_clip, padding);
        assert_eq!(members(TILE_LISTS, "Tile"), tile);
    }
}

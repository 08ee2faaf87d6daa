//! The records that the tree's shaders read. The shader file that each names describes its fields.

use super::constants::*;
use crate::encode::Texel;
use bytemuck::{Pod, Zeroable};
use std::mem::offset_of;

/// The push constants: `shaders/tree/tree.glsl`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct TreeConstants {
    pub warp_parameters: [[f32; 4]; 3],
    pub region: [f32; 4],
    pub target_px: [u32; 2],
    pub warp_kind: u32,
    pub runs: u32,
    pub run_count: u32,
    pub entry_capacity: u32,
    pub cell_capacity: u32,
    pub node_capacity: u32,
    pub longest_leaf: u32,
    pub prunes: u32,
    pub share_rows: u32,
    pub step: u32,
    pub end_row: u32,
}

/// The arguments of an indirect dispatch, and the number of things that it is for: `shaders/tree/tree.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Dispatch {
    pub groups: [u32; 3],
    pub count: u32,
}

/// One level's work: `shaders/tree/tree.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Level {
    pub entries: Dispatch,
    pub cells: Dispatch,
    pub first_node: u32,
    pub child_nodes: u32,
    pub child_entries: u32,
    pub child_cells: u32,
}

/// The buffer through which each stage sizes the next: `shaders/tree/tree.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Levels {
    pub leaf_count: u32,
    pub leaf_entries: u32,
    pub split_entries: u32,
    pub overflow: u32,
    pub queue: Dispatch,
    pub levels: [Level; MAX_LEVELS as usize + 1],
}

/// The start of the scene buffer: `shaders/tree/finished.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub root: Root,
    pub texture: TextureSettings,
    /// The column of the sample in each row, which `sample_offsets` in `shaders/tree/walk.glsl` reads.
    pub sample_columns: [u8; 32],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Root {
    pub corner: [i32; 2],
    pub levels: u32,
    pub padding: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct TextureSettings {
    pub size: [f32; 2],
    pub samples: u32,
    pub is_linear: u32,
}

/// A path or a clip's bracket, from which the root's entries are made: `shaders/tree/root.comp`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Run {
    pub word: u32,
    pub last_entry: u32,
    pub link: u32,
    pub bar: u32,
    pub shape: u32,
    pub segment_count: u32,
    pub first_segment: u32,
    pub padding: u32,
}

// The shaders find these records by their addresses in texels.
const _: () = {
    let texel = size_of::<Texel>();
    assert!(offset_of!(Header, root) == HEADER_ROOT as usize * texel);
    assert!(offset_of!(Header, texture) == HEADER_TEXTURE as usize * texel);
    assert!(offset_of!(Header, sample_columns) == HEADER_COLUMNS as usize * texel);
    assert!(size_of::<Header>() == HEADER_TEXELS as usize * texel);
    assert!(size_of::<Run>() == RUN_TEXELS as usize * texel);
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::spirv::{layout, members};
    use crate::tree::buffers::CELL_BYTES;
    use crate::tree::kernels::LINK;

    #[test]
    fn shared_structs_have_the_layout_of_the_spirv() {
        let constants = layout!(TreeConstants: warp_parameters, region, target_px, warp_kind, runs, run_count,
            entry_capacity, cell_capacity, node_capacity, longest_leaf, prunes, share_rows, step, end_row);
        assert_eq!(members(LINK, "TreeConstants"), constants);
        let dispatch = members(LINK, "Dispatch");
        assert_eq!([dispatch[0].clone(), dispatch[3].clone()], layout!(Dispatch: groups, count));
        let level = layout!(Level: entries, cells, first_node, child_nodes, child_entries, child_cells);
        assert_eq!(members(LINK, "Level"), level);
        let levels = layout!(Levels: leaf_count, leaf_entries, split_entries, overflow, queue, levels);
        assert_eq!(members(LINK, "Levels"), levels);
        let cell_end = members(LINK, "Cell").last().unwrap().1 as u64 + 4;
        assert_eq!(cell_end.next_multiple_of(16), CELL_BYTES);
    }
}

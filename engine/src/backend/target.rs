//! The host's pass, and the part of a layer that is composited into it.

use super::constants::{COVER_COLUMNS, COVER_ROWS};
use crate::vulkan::RasterTarget;
use ash::vk;

/// What a graphics pipeline must know of the pass that it draws in.
pub(crate) struct HostPass {
    pub raster: RasterTarget,
    /// What the colour attachment's values mean: one of the `ENCODING_` constants.
    pub encoding: u32,
    #[cfg(feature = "stencil")]
    pub depth_compare: vk::CompareOp,
}

/// Where and how one frame is drawn in the host's pass.
#[derive(Clone, Copy)]
pub(crate) struct Compositing {
    /// Where the whole layer lies in the attachment, and the part of that which is drawn.
    pub area: vk::Rect2D,
    pub scissor: vk::Rect2D,
    /// What the layer's white is in the target's linear units.
    pub white: f32,
    pub opacity: f32,
}

/// A coarse grid over a layer, which says where it may hold something. The composite skips the other cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cover {
    pub cell_px: [u32; 2],
    /// For each row of the grid, a bit for each cell.
    pub rows: [u32; COVER_ROWS as usize],
}

impl Cover {
    /// For a layer that may hold something in the listed squares of a grid whose squares are `block_px` wide.
    pub fn of_blocks(size: [u32; 2], block_px: u32, blocks: impl Iterator<Item = [u32; 2]>) -> Self {
        let cell_blocks = [size[0].div_ceil(block_px * COVER_COLUMNS), size[1].div_ceil(block_px * COVER_ROWS)];
        let mut rows = [0; COVER_ROWS as usize];
        for [x, y] in blocks {
            rows[(y / cell_blocks[1]) as usize] |= 1 << (x / cell_blocks[0]);
        }
        Self { cell_px: cell_blocks.map(|blocks| blocks * block_px), rows }
    }

    /// For a layer that may hold something anywhere.
    #[cfg(any(feature = "tree", feature = "stencil"))]
    pub fn whole(size: [u32; 2]) -> Self {
        Self::of_blocks(size, size[0].max(size[1]), [[0, 0]].into_iter())
    }
}

//! The GPU stages of a frame. Each has a file here that dispatches and tests it, and its shaders in `shaders/patch/`.
//!
//! | Stage | File | Shaders |
//! | --- | --- | --- |
//! | Filters, on what earlier passes drew | [`filter`] | `filter`, `import` |
//! | Hierarchical tile rasterizer | [`hierarchy`] | `patch_setup`, `block_raster`, `tile_raster` |
//! | Pruning, and entries in painting order | [`emit`] | `prune`, `emit_scan`, `emit_small`, `emit_staged` |
//! | Radix sort by tile | [`sort`] | `sort_count`, `sort_scan`, `sort_scatter` |
//! | Tile classes | [`classify`] | `classify` |
//! | Fine rasterizer | [`fine`] | `fine_raster` |
//! | Debug views | [`debug_view`] | `debug_view` |

pub(crate) mod buffers;
mod classify;
pub(crate) mod constants;
pub(crate) mod debug_view;
mod emit;
pub(crate) mod filter;
pub(crate) mod fine;
mod hierarchy;
pub(crate) mod kernels;
pub(crate) mod pass;
mod shaders;
mod sort;
pub(crate) mod tuning;

use pass::Recorder;
use std::ffi::CStr;

pub(crate) struct Stage {
    pub name: &'static CStr,
    pub record: fn(&Recorder<'_>),
}

/// The stages of a pass, in order. Each ends with a barrier.
pub(crate) const STAGES: [Stage; 6] = [
    Stage { name: c"filters", record: filter::record },
    Stage { name: c"tile raster", record: hierarchy::record },
    Stage { name: c"prune and emit", record: emit::record },
    Stage { name: c"radix sort", record: sort::record },
    Stage { name: c"classify", record: classify::record },
    Stage { name: c"fine raster", record: fine::record },
];

//! The GPU stages of a frame. Each has a file here that dispatches and tests it, and its shaders in `shaders/patch/`.
//!
//! | Stage | File | Shaders |
//! | --- | --- | --- |
//! | Hierarchical tile rasterizer | [`hierarchy`] | `patch_setup`, `block_raster`, `tile_raster` |
//! | Pruning, and entries in painting order | [`emit`] | `emit_small`, `emit_windows` |
//! | Radix sort by tile | [`sort`] | `sort_count`, `sort_scan`, `sort_scatter` |
//! | The tiles' lists | [`lists`] | `tile_lists` |
//! | Fine rasterizer | [`fine`], with [`rounds`] for very long lists | `fine_raster` |
//! | Filters, between the levels of surfaces | [`filter`] | `filter`, `import` |
//! | Debug views | [`debug_view`] | `debug_view` |
//!
//! They share [`buffers`] and the [`records`] in them, a [`pass`], their pipelines ([`kernels`]) and a [`tuning`].
//! [`shaders`] has their SPIR-V, and [`constants`] the numbers that they share with it.

pub(crate) mod buffers;
pub(crate) mod constants;
pub(crate) mod debug_view;
mod emit;
pub(crate) mod filter;
pub(crate) mod fine;
pub(crate) mod hierarchy;
pub(crate) mod kernels;
mod lists;
pub(crate) mod pass;
pub(crate) mod records;
pub(crate) mod rounds;
mod shaders;
pub(crate) mod sort;
pub(crate) mod tuning;

use pass::Recorder;
use std::ffi::CStr;

pub(crate) struct Stage {
    pub name: &'static CStr,
    pub record: fn(&Recorder<'_>),
}

/// The stages that list a pass's patches by tile, in order. Each ends with a barrier.
pub(crate) const STAGES: [Stage; 4] = [
    Stage { name: c"tile raster", record: hierarchy::record },
    Stage { name: c"prune and emit", record: emit::record },
    Stage { name: c"radix sort", record: sort::record },
    Stage { name: c"tile lists", record: lists::record },
];

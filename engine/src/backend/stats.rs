//! Counts and times.

use std::time::Duration;

/// What preparing a frame found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameStats {
    /// The draws that touch the area to be redrawn.
    pub draws: u64,
    /// Their patches, less those culled on the CPU.
    pub patches: u64,
    /// How many times the stages run. Zero if nothing changed. With the tree method, whether the tree is built.
    pub passes: u32,
    /// The area to be redrawn, in pixels.
    pub redrawn_pixels: u64,
    /// How many layers, shadows and other surfaces the frame reads as an earlier frame drew them.
    pub reused_surfaces: u32,
    /// The size of the geometry that the frame uploads.
    pub uploaded_geometry_bytes: u64,
    /// The size of the images that it uploads.
    pub uploaded_image_bytes: u64,
    /// The number of tile entries that the buffers are sized for, over all passes.
    pub entry_bound: u64,
    /// The GPU memory that the node holds beyond its layer images, upload buffers and the atlas included.
    pub buffer_bytes: u64,
    /// The GPU memory of the node's layer images.
    pub image_bytes: u64,
}

/// What the GPU reported of a completed frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GpuStats {
    /// The frame's number.
    pub number: u64,
    /// The entries that the tile rasterizer made: pairs of a patch and a tile of 8 x 8 pixels. With the tree method,
    /// those of all the cells that were split.
    pub entries: u64,
    /// The entries left after pruning, or those of the tree's leaves.
    pub visible_entries: u64,
    /// The tiles that were shaded, or the tree's leaves.
    pub tiles: u64,
    /// The name and time of each stage, in order. Empty without [`Options::timing`](crate::Options::timing).
    pub stages: Vec<(&'static str, Duration)>,
}

//! A rectangle of pixels in the atlas.

use super::pack_position;
use bytemuck::{Pod, Zeroable};

/// A rectangle of a surface, as `load_view` in `shaders/encode/atlas.glsl` reads it. The default has no pixels.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct AtlasView {
    /// The address of the surface's first tile, and how many tiles wide the surface is.
    address: u32,
    columns: u32,
    /// These two are packed positions, in pixels.
    origin: u32,
    size: u32,
}

impl AtlasView {
    pub fn new(address: u32, columns: u32, origin: [u32; 2], size: [u32; 2]) -> Self {
        Self { address, columns, origin: pack_position(origin), size: pack_position(size) }
    }
}

//! The records that the stencil method's shaders read. The shader file that each names describes its fields.

use bytemuck::{Pod, Zeroable};

/// The first texel of a draw: `shaders/stencil/stencil.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct MeshPlacement {
    pub anchor: [f32; 2],
    pub matrices: u32,
    pub curve_from_vertex: u32,
}

/// What a cover or a change of stencil bits draws: `shaders/stencil/cover.vert`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Rectangle {
    pub min_px: u32,
    pub end_px: u32,
    pub draw_word: u32,
    pub has_depth: u32,
}

/// A curve as an affine map to the look-up texture: `shaders/stencil/curve.frag`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct MappedCurve {
    pub start: [f32; 2],
    pub s_row: [f32; 2],
    pub t_row: [f32; 2],
    pub start_in_texture: [f32; 2],
    pub channel_weights: [f32; 4],
}

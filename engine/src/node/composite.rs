//! Blends the layer into the host's render pass.

use crate::backend::constants::*;
use crate::error::Result;
use crate::patch::stages::constants::BLOCK_SIZE;
use crate::vulkan::{Commands, DescriptorSet, Gpu, Layout, Library, Pipeline, RasterState, RasterTarget, shaders};
use ash::vk;
use bytemuck::{Pod, Zeroable};
use std::sync::Arc;

shaders! {
    VERTEX = "node/composite.vert",
    FRAGMENT = "node/composite.frag",
}

/// The push constants. `shaders/node/composite.glsl` describes them.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct CompositeConstants {
    pub layer_px: [f32; 2],
    pub cell_px: [f32; 2],
    pub white: f32,
    pub cover: [u32; COVER_ROWS as usize],
}

impl CompositeConstants {
    /// `used_blocks` are the blocks of the layer that may hold something.
    pub fn new(size: [u32; 2], used_blocks: impl Iterator<Item = [u32; 2]>) -> Self {
        let cell_blocks = [size[0].div_ceil(BLOCK_SIZE * COVER_COLUMNS), size[1].div_ceil(BLOCK_SIZE * COVER_ROWS)];
        let mut cover = [0; COVER_ROWS as usize];
        for [x, y] in used_blocks {
            cover[(y / cell_blocks[1]) as usize] |= 1 << (x / cell_blocks[0]);
        }
        Self {
            layer_px: size.map(|px| px as f32),
            cell_px: cell_blocks.map(|blocks| (blocks * BLOCK_SIZE) as f32),
            white: 1.0,
            cover,
        }
    }

    /// For a layer that may hold something anywhere.
    pub fn whole(size: [u32; 2]) -> Self {
        Self { cover: [!0; COVER_ROWS as usize], ..Self::new(size, std::iter::empty()) }
    }
}

pub(crate) fn layout(gpu: &Arc<Gpu>) -> Result<Layout> {
    let stages = vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT;
    Layout::new(gpu, "composite", &[vk::DescriptorType::SAMPLED_IMAGE], stages, size_of::<CompositeConstants>())
}

/// # Safety
///
/// As for `Pipeline::graphics`.
pub(crate) unsafe fn pipeline(
    layout: &Layout,
    library: &Library,
    target: &RasterTarget,
    encoding: u32,
    linear: bool,
) -> Result<Pipeline> {
    let mut constants = [0; SHARED_SPECS as usize];
    constants[SPEC_ENCODING as usize] = encoding;
    constants[SPEC_LINEAR as usize] = linear.into();
    let stages = [library.load(VERTEX)?, library.load(FRAGMENT)?];
    // SAFETY: the caller vouches for the target.
    unsafe { Pipeline::graphics(layout, "composite", &stages, &constants, target, RasterState::BLENDED_STRIPS) }
}

pub(crate) fn record(
    commands: &Commands<'_>,
    layout: &Layout,
    pipeline: &Pipeline,
    set: &DescriptorSet,
    constants: &CompositeConstants,
    area: vk::Rect2D,
) {
    commands.region(c"cpatch composite", || {
        commands.bind_set(vk::PipelineBindPoint::GRAPHICS, layout, set);
        commands.push(layout, constants);
        commands.bind_graphics(pipeline);
        commands.set_area(area);
        commands.draw(0..4, 0..COVER_COLUMNS * COVER_ROWS);
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::spirv::{layout, members};

    #[test]
    fn the_push_constants_have_the_layout_of_the_spirv() {
        assert_eq!(members(VERTEX, "Composite"), layout!(CompositeConstants: layer_px, cell_px, white, cover));
    }
}

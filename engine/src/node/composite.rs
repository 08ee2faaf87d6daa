//! Blends the layer into the host's render pass.

use crate::backend::constants::*;
use crate::backend::{Compositing, Cover, HostPass, Setup};
use crate::error::Result;
use crate::vulkan::{Commands, DescriptorSet, Gpu, Layout, Pipeline, RasterState, shaders};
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
pub(super) struct CompositeConstants {
    pub layer_px: [f32; 2],
    pub cell_px: [f32; 2],
    pub white: f32,
    pub opacity: f32,
    pub cover: [u32; COVER_ROWS as usize],
}

impl CompositeConstants {
    pub fn new(size: [u32; 2], cover: &Cover) -> Self {
        Self {
            layer_px: size.map(|px| px as f32),
            cell_px: cover.cell_px.map(|px| px as f32),
            white: 1.0,
            opacity: 1.0,
            cover: cover.rows,
        }
    }
}

pub(super) fn layout(gpu: &Arc<Gpu>) -> Result<Layout> {
    let stages = vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT;
    Layout::new(gpu, "composite", &[vk::DescriptorType::SAMPLED_IMAGE], stages, size_of::<CompositeConstants>())
}

/// # Safety
///
/// As for `Pipeline::graphics`.
pub(super) unsafe fn pipeline(layout: &Layout, setup: &Setup, pass: &HostPass) -> Result<Pipeline> {
    let mut constants = [0; SHARED_SPECS as usize];
    constants[SPEC_ENCODING as usize] = pass.encoding;
    constants[SPEC_LINEAR as usize] = setup.linear.into();
    let stages = [setup.library.load(VERTEX)?, setup.library.load(FRAGMENT)?];
    // SAFETY: the caller vouches for the target.
    unsafe { Pipeline::graphics(layout, "composite", &stages, &constants, &pass.raster, RasterState::BLENDED_STRIPS) }
}

pub(super) fn record(
    commands: &Commands<'_>,
    layout: &Layout,
    pipeline: &Pipeline,
    set: &DescriptorSet,
    constants: &CompositeConstants,
    compositing: &Compositing,
) {
    let Compositing { area, scissor, white, opacity } = *compositing;
    commands.region(c"cpatch composite", || {
        commands.bind_set(vk::PipelineBindPoint::GRAPHICS, layout, set);
        commands.push(layout, &CompositeConstants { white, opacity, ..*constants });
        commands.bind_graphics(pipeline);
        commands.set_area(area, scissor);
        commands.draw(0..4, 0..COVER_COLUMNS * COVER_ROWS);
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::spirv::{layout, members};

    #[test]
    fn the_push_constants_have_the_layout_of_the_spirv() {
        assert_eq!(members(VERTEX, "Composite"), layout!(CompositeConstants: layer_px, cell_px, white, opacity, cover));
    }
}

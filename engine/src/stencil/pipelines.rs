//! The graphics pipelines for one target.

use super::constants::*;
use super::{Curves, Settings};
use crate::backend::{HostPass, Setup};
use crate::error::{Error, Result};
use crate::vulkan::{Layout, Pipeline, RasterState};
use crate::vulkan::{Shader, shaders};
use ash::vk::{self, CompareOp, StencilOp};
use bytemuck::{Pod, Zeroable};
use std::sync::Arc;

shaders! {
    WIND_VERTEX = "stencil/wind.vert",
    CURVE_FRAGMENT = "stencil/curve.frag",
    COVER_VERTEX = "stencil/cover.vert",
    COVER_FRAGMENT = "stencil/cover.frag",
}

/// The push constants. `shaders/stencil/stencil.glsl` describes them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct View {
    pub depth_plane: [f32; 3],
    pub white: f32,
    pub origin_px: [f32; 2],
    pub size_px: [f32; 2],
    pub opacity: f32,
}

/// In the order of a compositor's pipelines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// These two count up or down where the compared bits equal the reference.
    Interior,
    Curve,
    /// Writes the reference where the compared bits differ from it.
    Mark,
    /// These paint there, if the depth test lets them, and zero the written bits.
    Solid,
    Gradient,
    Rich,
}

/// # Safety
///
/// As for `Pipeline::graphics`.
pub(super) unsafe fn create(
    layout: &Arc<Layout>,
    setup: &Setup,
    settings: &Settings,
    pass: &HostPass,
) -> Result<Vec<Pipeline>> {
    let target = pass.raster;
    if target.render_pass == vk::RenderPass::null() && target.stencil_format == vk::Format::UNDEFINED {
        return Err(Error::Invalid("the stencil method needs a target with a stencil format".into()));
    } else if target.samples.as_raw()
        > if setup.gpu.capabilities.limits.standard_sample_locations != 0 { 16 } else { 1 }
    {
        return Err(Error::Invalid(
            "the stencil method needs standard sample locations, which this device lacks at this sample count".into(),
        ));
    }
    let state = |compare_op: CompareOp, pass_op: StencilOp, fail_op: StencilOp| vk::StencilOpState {
        compare_op,
        pass_op,
        fail_op,
        depth_fail_op: pass_op,
        ..Default::default()
    };
    let counting = [StencilOp::INCREMENT_AND_WRAP, StencilOp::DECREMENT_AND_WRAP]
        .map(|op| state(CompareOp::EQUAL, op, StencilOp::KEEP));
    let strips = RasterState::BLENDED_STRIPS;
    let wind = RasterState {
        topology: vk::PrimitiveTopology::TRIANGLE_LIST,
        stencil: Some(counting),
        blends: false,
        ..strips
    };
    let mark = RasterState {
        stencil: Some([state(CompareOp::NOT_EQUAL, StencilOp::REPLACE, StencilOp::KEEP); 2]),
        blends: false,
        ..strips
    };
    let cover = RasterState {
        stencil: Some([state(CompareOp::NOT_EQUAL, StencilOp::ZERO, StencilOp::KEEP); 2]),
        depth_compare: pass.depth_compare,
        ..strips
    };
    let kinds: [(Kind, &str, &[Shader], RasterState); 6] = [
        (Kind::Interior, "stencil interior", &[WIND_VERTEX], wind),
        (Kind::Curve, "stencil curves", &[WIND_VERTEX, CURVE_FRAGMENT], wind),
        (Kind::Mark, "stencil clip", &[COVER_VERTEX], mark),
        (Kind::Solid, "cover (solid)", &[COVER_VERTEX, COVER_FRAGMENT], cover),
        (Kind::Gradient, "cover (gradient)", &[COVER_VERTEX, COVER_FRAGMENT], cover),
        (Kind::Rich, "cover (rich)", &[COVER_VERTEX, COVER_FRAGMENT], cover),
    ];
    let (layout, library, linear) = (layout.clone(), setup.library.clone(), setup.linear);
    let (curves, encoding) = (settings.curves, pass.encoding);
    setup.job_pool.map(kinds.to_vec(), move |&(kind, name, shaders, state)| {
        let mut constants = [0; SPEC_COUNT as usize];
        constants[SPEC_SAMPLES as usize] = target.samples.as_raw();
        constants[SPEC_LOOK_UP as usize] = (curves == Curves::LookUpTexture).into();
        constants[SPEC_LINEAR as usize] = linear.into();
        constants[SPEC_ENCODING as usize] = encoding;
        constants[SPEC_GRADIENTS as usize] = (kind != Kind::Solid).into();
        constants[SPEC_RICH_PAINTS as usize] = (kind == Kind::Rich).into();
        let shaders = shaders.iter().map(|&shader| library.load(shader)).collect::<Result<Vec<_>>>()?;
        // SAFETY: the caller vouches for the target, and `map` returns only once every job is over.
        unsafe { Pipeline::graphics(&layout, name, &shaders, &constants, &target, state) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::spirv::{layout, members};

    #[test]
    fn the_push_constants_have_the_layout_of_the_spirv() {
        assert_eq!(members(COVER_VERTEX, "View"), layout!(View: depth_plane, white, origin_px, size_px, opacity));
    }
}

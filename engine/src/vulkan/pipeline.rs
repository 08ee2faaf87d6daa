//! Compute and graphics pipelines.

use super::attachments::move_output;
use super::gpu::Owned;
use super::specialise::specialise;
use super::{ColorAttachments, Gpu, Layout};
use crate::error::{Error, Result};
use ash::vk;
use std::borrow::Cow;
use std::io::Cursor;
use std::sync::Arc;

/// A compiled shader.
pub(crate) struct Spirv {
    pub name: &'static str,
    pub bytes: Cow<'static, [u8]>,
}

/// What a graphics pipeline draws into.
#[derive(Clone, Copy)]
pub(crate) struct RasterTarget {
    /// A null handle means dynamic rendering with the formats below.
    pub render_pass: vk::RenderPass,
    pub subpass: u32,
    pub colors: ColorAttachments,
    pub depth_format: vk::Format,
    pub stencil_format: vk::Format,
    pub samples: vk::SampleCountFlags,
}

/// How a graphics pipeline draws. None has vertex buffers, culls or writes depth.
#[derive(Clone, Copy)]
pub(crate) struct RasterState {
    pub topology: vk::PrimitiveTopology,
    /// For front and back faces. The masks and the reference are dynamic.
    pub stencil: Option<[vk::StencilOpState; 2]>,
    pub depth_compare: vk::CompareOp,
    /// Whether it blends a premultiplied colour. If not, it writes none.
    pub blends: bool,
}

impl RasterState {
    pub const BLENDED_STRIPS: Self = Self {
        topology: vk::PrimitiveTopology::TRIANGLE_STRIP,
        stencil: None,
        depth_compare: vk::CompareOp::ALWAYS,
        blends: true,
    };
}

pub(crate) struct Pipeline(pub(super) Owned<vk::Pipeline>);

fn specialised(spirv: &Spirv, constants: &[u32]) -> Result<Vec<u32>> {
    let code = ash::util::read_spv(&mut Cursor::new(&spirv.bytes))
        .map_err(|error| Error::Decode(format!("{}: {error}", spirv.name)))?;
    Ok(specialise(&code, constants).unwrap_or(code))
}

fn module(gpu: &Arc<Gpu>, name: &str, code: &[u32]) -> Result<Owned<vk::ShaderModule>> {
    // SAFETY: the code is the shader tool's output.
    let module =
        unsafe { gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code), gpu.callbacks()) };
    Ok(gpu.own(module.map_err(Error::vulkan("vkCreateShaderModule"))?, name))
}

/// Constant `i` of a shader takes the value `constants[i]`.
fn map_entries(constants: &[u32]) -> Vec<vk::SpecializationMapEntry> {
    (0..constants.len() as u32)
        .map(|id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 })
        .collect()
}

fn stage<'a>(
    stage: vk::ShaderStageFlags,
    module: &Owned<vk::ShaderModule>,
    constants: &'a vk::SpecializationInfo<'a>,
) -> vk::PipelineShaderStageCreateInfo<'a> {
    vk::PipelineShaderStageCreateInfo::default()
        .stage(stage)
        .module(module.handle)
        .name(c"main")
        .specialization_info(constants)
}

impl Pipeline {
    pub fn compute(layout: &Layout, name: &str, spirv: &Spirv, constants: &[u32]) -> Result<Self> {
        let gpu = &layout.pipeline_layout.gpu;
        let (module, entries) = (module(gpu, spirv.name, &specialised(spirv, constants)?)?, map_entries(constants));
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let info = vk::ComputePipelineCreateInfo::default()
            .stage(stage(vk::ShaderStageFlags::COMPUTE, &module, &constants))
            .layout(layout.pipeline_layout.handle);
        // SAFETY: the description is complete, and the layout is the one that the shaders are written for.
        let created = unsafe { gpu.device.create_compute_pipelines(gpu.pipeline_cache, &[info], gpu.callbacks()) };
        let pipelines = created.map_err(|(_, result)| Error::vulkan("vkCreateComputePipelines")(result))?;
        Ok(Self(gpu.own(pipelines[0], name)))
    }

    /// `shaders` are the vertex shader, and the fragment shader if there is one.
    ///
    /// # Safety
    ///
    /// `target` must describe a valid render pass, or dynamic rendering on a device that has it enabled.
    pub unsafe fn graphics(
        layout: &Layout,
        name: &str,
        shaders: &[Spirv],
        constants: &[u32],
        target: &RasterTarget,
        state: RasterState,
    ) -> Result<Self> {
        let gpu = &layout.pipeline_layout.gpu;
        let kinds = [vk::ShaderStageFlags::VERTEX, vk::ShaderStageFlags::FRAGMENT];
        let load = |(kind, spirv): (vk::ShaderStageFlags, &Spirv)| {
            let mut code = specialised(spirv, constants)?;
            if kind == vk::ShaderStageFlags::FRAGMENT {
                move_output(&mut code, target.colors.drawn() as u32);
            }
            module(gpu, spirv.name, &code)
        };
        let modules = kinds.into_iter().zip(shaders).map(load).collect::<Result<Vec<_>>>()?;
        let entries = map_entries(constants);
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let stages: Vec<_> =
            kinds.into_iter().zip(&modules).map(|(kind, module)| stage(kind, module, &constants)).collect();
        let vertex_input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(state.topology);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let rasterization = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(target.samples);
        let [front, back] = state.stencil.unwrap_or_default();
        let depth_stencil = vk::PipelineDepthStencilStateCreateInfo { front, back, ..Default::default() }
            .stencil_test_enable(state.stencil.is_some())
            .depth_test_enable(state.depth_compare != vk::CompareOp::ALWAYS)
            .depth_compare_op(state.depth_compare);
        // By default an attachment has an empty write mask.
        let mut attachments = vec![vk::PipelineColorBlendAttachmentState::default(); target.colors.formats().len()];
        attachments[target.colors.drawn()] = vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(state.blends)
            .src_color_blend_factor(vk::BlendFactor::ONE)
            .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
            .src_alpha_blend_factor(vk::BlendFactor::ONE)
            .dst_alpha_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
            .color_write_mask(if state.blends {
                vk::ColorComponentFlags::RGBA
            } else {
                vk::ColorComponentFlags::empty()
            });
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments);
        let states = {
            use vk::DynamicState as State;
            [
                State::VIEWPORT,
                State::SCISSOR,
                State::STENCIL_COMPARE_MASK,
                State::STENCIL_WRITE_MASK,
                State::STENCIL_REFERENCE,
            ]
        };
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(if state.stencil.is_some() {
            &states
        } else {
            &states[..2]
        });
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(target.colors.formats())
            .depth_attachment_format(target.depth_format)
            .stencil_attachment_format(target.stencil_format);
        let mut info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&vertex_input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&rasterization)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth_stencil)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout.pipeline_layout.handle)
            .render_pass(target.render_pass)
            .subpass(target.subpass);
        if target.render_pass == vk::RenderPass::null() {
            info = info.push_next(&mut rendering);
        }
        // SAFETY: the description is complete, and the caller vouches for the target.
        let created = unsafe { gpu.device.create_graphics_pipelines(gpu.pipeline_cache, &[info], gpu.callbacks()) };
        let pipelines = created.map_err(|(_, result)| Error::vulkan("vkCreateGraphicsPipelines")(result))?;
        Ok(Self(gpu.own(pipelines[0], name)))
    }
}

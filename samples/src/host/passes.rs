//! The host's two render passes and their pipelines.

use super::device::{Device, Objects};
use anyhow::Result;
use ash::vk::{self, AccessFlags as Access, ImageLayout, PipelineStageFlags as Stage};
use std::io::Cursor;
use std::sync::Arc;

pub const WORLD_FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;
pub const DEPTH_FORMAT: vk::Format = vk::Format::D16_UNORM;

#[derive(Clone, Copy)]
pub struct Pass {
    pub render_pass: vk::RenderPass,
    pub pipeline: vk::Pipeline,
}

pub struct Passes {
    pub world: Pass,
    pub last: Pass,
    pub layout: vk::PipelineLayout,
    pub set_layout: vk::DescriptorSetLayout,
    _objects: Objects,
}

fn attachment(format: vk::Format, load: vk::AttachmentLoadOp, final_layout: ImageLayout) -> vk::AttachmentDescription {
    vk::AttachmentDescription::default()
        .format(format)
        .samples(vk::SampleCountFlags::TYPE_1)
        .load_op(load)
        .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE)
        .final_layout(final_layout)
}

/// A pass over a colour attachment and, if there is a second, a depth attachment.
fn render_pass(objects: &mut Objects, attachments: &[vk::AttachmentDescription]) -> Result<vk::RenderPass> {
    let color = [vk::AttachmentReference { attachment: 0, layout: ImageLayout::COLOR_ATTACHMENT_OPTIMAL }];
    let depth = vk::AttachmentReference { attachment: 1, layout: ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL };
    let subpass = vk::SubpassDescription::default().color_attachments(&color);
    let subpasses = [if attachments.len() > 1 { subpass.depth_stencil_attachment(&depth) } else { subpass }];
    let writes = Access::COLOR_ATTACHMENT_WRITE | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    let dependency = |src_subpass: u32, dst_subpass: u32| vk::SubpassDependency {
        src_subpass,
        dst_subpass,
        src_access_mask: writes,
        ..Default::default()
    };
    let dependencies = [
        dependency(vk::SUBPASS_EXTERNAL, 0)
            .src_stage_mask(Stage::ALL_COMMANDS)
            .dst_stage_mask(Stage::ALL_GRAPHICS)
            .dst_access_mask(writes | Access::COLOR_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_READ),
        dependency(0, vk::SUBPASS_EXTERNAL)
            .src_stage_mask(Stage::ALL_GRAPHICS)
            .dst_stage_mask(Stage::ALL_COMMANDS)
            .dst_access_mask(Access::SHADER_READ),
    ];
    let info =
        vk::RenderPassCreateInfo::default().attachments(attachments).subpasses(&subpasses).dependencies(&dependencies);
    // SAFETY: the description is complete.
    let pass = unsafe { objects.device.handle.create_render_pass(&info, None) }?;
    Ok(objects.keep(pass, ash::Device::destroy_render_pass))
}

fn pass(
    objects: &mut Objects,
    layout: vk::PipelineLayout,
    attachments: &[vk::AttachmentDescription],
    shaders: [&[u8]; 2],
) -> Result<Pass> {
    let render_pass = render_pass(objects, attachments)?;
    Ok(Pass { render_pass, pipeline: pipeline(objects, layout, render_pass, shaders, false)? })
}

/// A layout with one set, and the time and the aspect ratio for the vertex shader.
pub fn layout(objects: &mut Objects, set_layout: vk::DescriptorSetLayout) -> Result<vk::PipelineLayout> {
    let (sets, ranges) =
        ([set_layout], [vk::PushConstantRange { stage_flags: vk::ShaderStageFlags::VERTEX, offset: 0, size: 8 }]);
    let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&ranges);
    // SAFETY: the description is complete.
    let layout = unsafe { objects.device.handle.create_pipeline_layout(&info, None) }?;
    Ok(objects.keep(layout, ash::Device::destroy_pipeline_layout))
}

/// It draws opaque triangles, or if `is_decal` is set, blends the front of a premultiplied strip.
pub fn pipeline(
    objects: &mut Objects,
    layout: vk::PipelineLayout,
    render_pass: vk::RenderPass,
    shaders: [&[u8]; 2],
    is_decal: bool,
) -> Result<vk::Pipeline> {
    let device = objects.device.handle.clone();
    let mut stages = Vec::new();
    for (bytes, stage) in shaders.into_iter().zip([vk::ShaderStageFlags::VERTEX, vk::ShaderStageFlags::FRAGMENT]) {
        let code = ash::util::read_spv(&mut Cursor::new(bytes))?;
        // SAFETY: the code is the shader tool's output.
        let module = unsafe { device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None) }?;
        let module = objects.keep(module, ash::Device::destroy_shader_module);
        stages.push(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"));
    }
    let no_vertices = vk::PipelineVertexInputStateCreateInfo::default();
    let topology = if is_decal { vk::PrimitiveTopology::TRIANGLE_STRIP } else { vk::PrimitiveTopology::TRIANGLE_LIST };
    let triangles = vk::PipelineInputAssemblyStateCreateInfo::default().topology(topology);
    let one_viewport = vk::PipelineViewportStateCreateInfo::default().scissor_count(1).viewport_count(1);
    let culled = if is_decal { vk::CullModeFlags::BACK } else { vk::CullModeFlags::NONE };
    let filled = vk::PipelineRasterizationStateCreateInfo::default().cull_mode(culled).line_width(1.0);
    let one_sample =
        vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
    let nearest_wins = vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(true)
        .depth_write_enable(true)
        .depth_compare_op(vk::CompareOp::LESS);
    let over = [vk::PipelineColorBlendAttachmentState {
        blend_enable: is_decal.into(),
        src_color_blend_factor: vk::BlendFactor::ONE,
        dst_color_blend_factor: vk::BlendFactor::ONE_MINUS_SRC_ALPHA,
        dst_alpha_blend_factor: vk::BlendFactor::ONE,
        color_write_mask: vk::ColorComponentFlags::RGBA,
        ..Default::default()
    }];
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&over);
    let any_size = vk::PipelineDynamicStateCreateInfo::default()
        .dynamic_states(&[vk::DynamicState::SCISSOR, vk::DynamicState::VIEWPORT]);
    let info = vk::GraphicsPipelineCreateInfo::default()
        .layout(layout)
        .render_pass(render_pass)
        .stages(&stages)
        .vertex_input_state(&no_vertices)
        .input_assembly_state(&triangles)
        .viewport_state(&one_viewport)
        .rasterization_state(&filled)
        .multisample_state(&one_sample)
        .depth_stencil_state(&nearest_wins)
        .color_blend_state(&blend)
        .dynamic_state(&any_size);
    // SAFETY: the description is complete.
    let pipelines = unsafe { device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) }
        .map_err(|(_, error)| error)?;
    Ok(objects.keep(pipelines[0], ash::Device::destroy_pipeline))
}

impl Passes {
    pub fn new(device: &Arc<Device>, screen_format: vk::Format) -> Result<Self> {
        use vk::AttachmentLoadOp as Load;
        let mut objects = Objects::new(device);
        let bindings = [vk::DescriptorSetLayoutBinding::default()
            .descriptor_type(vk::DescriptorType::SAMPLED_IMAGE)
            .descriptor_count(1)
            .stage_flags(vk::ShaderStageFlags::FRAGMENT)];
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        // SAFETY: the description is complete.
        let set_layout = objects.keep(
            unsafe { device.handle.create_descriptor_set_layout(&info, None) }?,
            ash::Device::destroy_descriptor_set_layout,
        );
        let layout = layout(&mut objects, set_layout)?;
        let attachments = [
            attachment(WORLD_FORMAT, Load::CLEAR, ImageLayout::SHADER_READ_ONLY_OPTIMAL),
            attachment(DEPTH_FORMAT, Load::CLEAR, ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL),
        ];
        let world = pass(
            &mut objects,
            layout,
            &attachments,
            [include_bytes!("../../spirv/world.vert.spv"), include_bytes!("../../spirv/world.frag.spv")],
        )?;
        let attachments = [attachment(screen_format, Load::DONT_CARE, ImageLayout::COLOR_ATTACHMENT_OPTIMAL)];
        let last = pass(
            &mut objects,
            layout,
            &attachments,
            [include_bytes!("../../spirv/post.vert.spv"), include_bytes!("../../spirv/post.frag.spv")],
        )?;
        Ok(Self { world, last, layout, set_layout, _objects: objects })
    }
}

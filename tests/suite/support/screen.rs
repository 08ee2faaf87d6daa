//! A host's own pipeline, which covers a target with a vector texture.

use super::Host;
use ash::vk;

pub struct Screen {
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
}

impl Screen {
    pub fn new(host: &Host, set_layout: vk::DescriptorSetLayout, size: [u32; 2]) -> Self {
        let (device, sets) = (&host.device, [set_layout]);
        let ranges = [vk::PushConstantRange { stage_flags: vk::ShaderStageFlags::VERTEX, offset: 0, size: 16 }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&ranges);
        let layout = host
            .keep(unsafe { device.create_pipeline_layout(&info, None) }.unwrap(), ash::Device::destroy_pipeline_layout);
        let shaders = [
            (&include_bytes!("../../spirv/screen.vert.spv")[..], vk::ShaderStageFlags::VERTEX),
            (include_bytes!("../../spirv/texture.frag.spv"), vk::ShaderStageFlags::FRAGMENT),
        ];
        let stages = shaders.map(|(bytes, stage)| {
            let code = ash::util::read_spv(&mut std::io::Cursor::new(bytes)).unwrap();
            let module =
                unsafe { device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None) }
                    .unwrap();
            vk::PipelineShaderStageCreateInfo {
                stage,
                module: host.keep(module, ash::Device::destroy_shader_module),
                ..Default::default()
            }
            .name(c"main")
        });
        let viewport =
            vk::Viewport { width: size[0] as f32, height: size[1] as f32, max_depth: 1.0, ..Default::default() };
        let (viewports, scissors) = ([viewport], [vk::Extent2D { width: size[0], height: size[1] }.into()]);
        let (formats, blends) = (
            [vk::Format::R8G8B8A8_UNORM],
            [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)],
        );
        let created = unsafe {
            device.create_graphics_pipelines(
                vk::PipelineCache::null(),
                &[vk::GraphicsPipelineCreateInfo { layout, ..Default::default() }
                    .stages(&stages)
                    .vertex_input_state(&Default::default())
                    .input_assembly_state(
                        &vk::PipelineInputAssemblyStateCreateInfo::default()
                            .topology(vk::PrimitiveTopology::TRIANGLE_LIST),
                    )
                    .viewport_state(
                        &vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors),
                    )
                    .rasterization_state(&vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0))
                    .multisample_state(
                        &vk::PipelineMultisampleStateCreateInfo::default()
                            .rasterization_samples(vk::SampleCountFlags::TYPE_1),
                    )
                    .color_blend_state(&vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends))
                    .push_next(&mut vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&formats))],
                None,
            )
        };
        Self { layout, pipeline: host.keep(created.unwrap()[0], ash::Device::destroy_pipeline) }
    }

    /// `uvs` are those of the top left and the bottom right corner.
    pub fn draw(&self, host: &Host, commands: vk::CommandBuffer, set: vk::DescriptorSet, uvs: [f32; 4]) {
        unsafe {
            host.device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, self.pipeline);
            host.device.cmd_bind_descriptor_sets(
                commands,
                vk::PipelineBindPoint::GRAPHICS,
                self.layout,
                0,
                &[set],
                &[],
            );
            host.device.cmd_push_constants(
                commands,
                self.layout,
                vk::ShaderStageFlags::VERTEX,
                0,
                bytemuck::bytes_of(&uvs),
            );
            host.device.cmd_draw(commands, 3, 1, 0, 0);
        }
    }
}

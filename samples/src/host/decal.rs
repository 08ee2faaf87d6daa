//! A strip of triangles that a sample blends over the world, with shaders and a descriptor set of its own.

use super::device::Objects;
use super::{Frame, Renderer, passes};
use anyhow::Result;
use ash::vk;

pub struct Decal {
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
    _objects: Objects,
}

impl Decal {
    /// The vertex shader gets the time and the aspect ratio as push constants.
    pub fn new(renderer: &Renderer, set_layout: vk::DescriptorSetLayout, shaders: [&[u8]; 2]) -> Result<Self> {
        let mut objects = Objects::new(&renderer.device);
        let layout = passes::layout(&mut objects, set_layout)?;
        let pipeline = passes::pipeline(&mut objects, layout, renderer.final_pass(), shaders, true)?;
        Ok(Self { layout, pipeline, _objects: objects })
    }

    /// # Safety
    ///
    /// The frame must be in its final pass, and `set` must be ready and of the decal's layout.
    pub unsafe fn draw(&self, frame: &Frame<'_>, set: vk::DescriptorSet, vertices: u32) {
        let (device, point) = (&frame.renderer.device.handle, vk::PipelineBindPoint::GRAPHICS);
        let view = [frame.seconds, frame.size[0] as f32 / frame.size[1] as f32];
        // SAFETY: the caller vouches for the pass and the set.
        unsafe {
            device.cmd_bind_pipeline(frame.commands, point, self.pipeline);
            device.cmd_bind_descriptor_sets(frame.commands, point, self.layout, 0, &[set], &[]);
            device.cmd_push_constants(
                frame.commands,
                self.layout,
                vk::ShaderStageFlags::VERTEX,
                0,
                bytemuck::bytes_of(&view),
            );
            device.cmd_draw(frame.commands, vertices, 1, 0, 0);
        }
    }
}

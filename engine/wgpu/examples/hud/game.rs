//! A game that draws its world with wgpu, and its HUD with cpatch.

use anyhow::Result;
use cpatch::text::{Fonts, TextLayout, TextStyle};
use cpatch::{Canvas, Cap, Color, FillRule, Filter, Outline, Scene, Stroke, Transform};

pub struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

impl Gpu {
    pub fn new(flags: wgpu::InstanceFlags) -> Result<Self> {
        let defaults = wgpu::InstanceDescriptor::new_without_display_handle();
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor { backends: wgpu::Backends::VULKAN, flags, ..defaults });
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        Ok(Self { instance, adapter, device, queue })
    }

    pub fn texture(
        &self,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// Waits for the pixels of a texture that has four bytes in each.
    pub fn read(&self, texture: &wgpu::Texture) -> Result<Vec<u8>> {
        let row = 4 * texture.width();
        let pitch = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(pitch * texture.height()),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(pitch), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., |_| {});
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(buffer
            .get_mapped_range(..)?
            .chunks(pitch as usize)
            .flat_map(|line| &line[..row as usize])
            .copied()
            .collect())
    }
}

pub struct World(wgpu::RenderPipeline);

impl World {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let module = &device.create_shader_module(wgpu::include_wgsl!("world.wgsl"));
        let targets = &[Some(format.into())];
        Self(device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("world"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets,
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        }))
    }

    pub fn draw(&self, device: &wgpu::Device, target: &wgpu::Texture) -> wgpu::CommandBuffer {
        let (view, mut encoder) =
            (&target.create_view(&Default::default()), device.create_command_encoder(&Default::default()));
        let color =
            wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: Default::default() };
        let mut pass = encoder
            .begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() });
        pass.set_pipeline(&self.0);
        pass.draw(0..3, 0..1);
        drop(pass);
        encoder.finish()
    }
}

pub struct Hud {
    canvas: Canvas,
    title: TextLayout,
}

impl Hud {
    pub fn new() -> Result<Self> {
        let mut fonts = Fonts::new();
        fonts.add("ui", dejavu::sans::regular())?;
        Ok(Self {
            canvas: Canvas::new(),
            title: fonts.layout("cpatch over wgpu", &TextStyle::new(22.0), Color::WHITE)?,
        })
    }

    pub fn scene(&mut self, [width, height]: [u32; 2], seconds: f32) -> Result<&Scene> {
        let canvas = &mut self.canvas;
        canvas.clear();
        canvas.push_filter(&Filter::drop_shadow([0.0, 4.0], 6.0, Color::BLACK.with_alpha(0.6)));
        canvas.fill(
            &Outline::rounded_rect([20.0, 20.0], [230.0, 52.0], 12.0),
            FillRule::NonZero,
            Color::hex(0x34507C),
        )?;
        let (scene, place) = canvas.target();
        self.title.draw(scene, place * Transform::translate(38.0, 33.0));
        canvas.pop()?;

        let stroke = Stroke::new(5.0).cap(Cap::Round);
        canvas
            .push_transform(Transform::translate(width as f32 / 2.0, height as f32 / 2.0) * Transform::rotate(seconds));
        canvas.fill(&Outline::circle([0.0, 0.0], 30.0), FillRule::NonZero, Color::WHITE.with_alpha(0.25))?;
        canvas.stroke(&Outline::arc([0.0, 0.0], 40.0, 0.0, 4.5), &stroke, Color::hex(0xFFCC4D))?;
        canvas.pop()?;
        Ok(canvas.scene()?)
    }
}

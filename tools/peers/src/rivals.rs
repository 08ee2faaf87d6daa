//! Vello's three renderers. Each frame is waited for.

use crate::art::Mark;
use anyhow::{Context, Result, anyhow};
use vello::kurbo::Affine;
use vello::peniko::{Brush, Color, Style};
use vello::wgpu;

pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Gpu {
    /// Opens the device that cpatch chose.
    pub fn named(name: &str) -> Result<Self> {
        let adapters = pollster::block_on(wgpu::Instance::default().enumerate_adapters(wgpu::Backends::VULKAN));
        let adapter =
            adapters.iter().find(|adapter| adapter.get_info().name == name).context("wgpu cannot use the device")?;
        let (device, queue) = pollster::block_on(
            adapter.request_device(&wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() }),
        )?;
        Ok(Self { device, queue })
    }

    fn target(&self, [width, height]: [u16; 2]) -> wgpu::TextureView {
        let description = wgpu::TextureDescriptor {
            size: wgpu::Extent3d { width: width.into(), height: height.into(), ..Default::default() },
            usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::RENDER_ATTACHMENT,
            format: FORMAT,
            dimension: wgpu::TextureDimension::D2,
            sample_count: 1,
            mip_level_count: 1,
            view_formats: &[],
            label: Some("target"),
        };
        self.device.create_texture(&description).create_view(&Default::default())
    }

    fn finish(&self) -> Result<()> {
        Ok(self.device.poll(wgpu::PollType::wait_indefinitely()).map(drop)?)
    }
}

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// The two sparse-strip renderers have methods of the same names, but no trait.
macro_rules! paint_marks {
    ($canvas:ident, $marks:ident, $view:ident) => {
        $canvas.reset();
        for Mark { path, style, transform, brush, brush_transform } in $marks {
            $canvas.set_transform($view * *transform);
            if let Brush::Gradient(gradient) = brush {
                $canvas.set_paint_transform(*brush_transform);
                $canvas.set_paint(gradient.clone());
            } else if let Brush::Solid(color) = brush {
                $canvas.set_paint(*color);
            }
            match style {
                Style::Stroke(pen) => {
                    $canvas.set_stroke(pen.clone());
                    $canvas.stroke_path(path);
                }
                Style::Fill(rule) => {
                    $canvas.set_fill_rule(*rule);
                    $canvas.fill_path(path);
                }
            }
        }
    };
}

/// vello_cpu, on all cores.
pub fn cpu([width, height]: [u16; 2]) -> impl FnMut(&[Mark], Affine) -> Result<()> {
    let (mut canvas, mut pixels) =
        (vello_cpu::RenderContext::new(width, height), vello_cpu::Pixmap::new(width, height));
    let mut resources = vello_cpu::Resources::new();
    move |marks, view| {
        paint_marks!(canvas, marks, view);
        canvas.flush();
        canvas.render(&mut pixels, &mut resources);
        Ok(())
    }
}

/// vello_gpu: strips from the CPU, drawn by the raster pipeline with a depth buffer.
pub fn strips(gpu: &Gpu, [width, height]: [u16; 2]) -> impl FnMut(&[Mark], Affine) -> Result<()> {
    let (mut renderer, mut resources) =
        vello_gpu::Renderer::new(&gpu.device, &vello_gpu::RenderTargetConfig { format: FORMAT, width, height });
    let (size, mut canvas) = (vello_gpu::RenderSize { width, height }, vello_gpu::Scene::new(width, height));
    let (color, depth) =
        (gpu.target([width, height]), vello_gpu::Renderer::create_depth_texture_view(&gpu.device, &size));
    move |marks, view| {
        paint_marks!(canvas, marks, view);
        let Gpu { device, queue } = gpu;
        let (mut commands, start) =
            (device.create_command_encoder(&Default::default()), vello_gpu::TargetInit::Clear(Default::default()));
        let no_images = vello_gpu::TextureBindings::new();
        let drawn = renderer.render(
            &canvas,
            &mut resources,
            device,
            queue,
            &mut commands,
            &size,
            &color,
            Some(&depth),
            &no_images,
            start,
        );
        drawn.map_err(|error| anyhow!("vello_gpu: {error:?}"))?;
        queue.submit([commands.finish()]);
        gpu.finish()
    }
}

/// Vello's compute pipeline with 16 samples. The marks are encoded once.
pub fn compute<'a>(gpu: &'a Gpu, size: [u16; 2], marks: &[Mark]) -> Result<impl FnMut(Affine) -> Result<()> + use<'a>> {
    let antialiasing_method = vello::AaConfig::Msaa16;
    let options = vello::RendererOptions {
        antialiasing_support: std::iter::once(antialiasing_method).collect(),
        ..Default::default()
    };
    let mut renderer = vello::Renderer::new(&gpu.device, options).map_err(|error| anyhow!("vello: {error}"))?;
    let (mut encoded, mut placed, target) = (vello::Scene::new(), vello::Scene::new(), gpu.target(size));
    for Mark { path, style, transform, brush, brush_transform } in marks {
        match style {
            Style::Stroke(pen) => encoded.stroke(pen, *transform, brush, Some(*brush_transform), path),
            Style::Fill(rule) => encoded.fill(*rule, *transform, brush, Some(*brush_transform), path),
        }
    }
    let frame = vello::RenderParams {
        width: size[0].into(),
        height: size[1].into(),
        base_color: Color::TRANSPARENT,
        antialiasing_method,
    };
    Ok(move |view| {
        placed.reset();
        placed.append(&encoded, Some(view));
        renderer
            .render_to_texture(&gpu.device, &gpu.queue, &placed, &target, &frame)
            .map_err(|error| anyhow!("vello: {error}"))?;
        gpu.finish()
    })
}

//! Vello's renderers. Each frame is waited for.

use crate::art::Mark;
use crate::gpu::{FORMAT, Gpu};
use anyhow::{Result, anyhow};
use vello::kurbo::Affine;
use vello::peniko::{Brush, Color, Style};
use vello::{AaConfig, wgpu};

pub trait Rival {
    fn draw(&mut self, marks: &[Mark], view: Affine) -> Result<()>;

    /// Draws into a new target, so that no earlier frame can show, and returns its premultiplied pixels.
    fn picture(&mut self, marks: &[Mark], view: Affine) -> Result<Vec<[u8; 4]>>;
}

/// In the order of `all`.
pub const NAMES: [&str; 4] = ["vello_gpu", "Vello area", "Vello MSAA16", "vello_cpu"];

/// They must always be given these marks.
pub fn all<'a>(gpu: &'a Gpu, size: [u16; 2], marks: &[Mark]) -> Result<[Box<dyn Rival + 'a>; 4]> {
    Ok([
        Box::new(Strips::new(gpu, size)),
        Box::new(Compute::new(gpu, size, marks, AaConfig::Area)?),
        Box::new(Compute::new(gpu, size, marks, AaConfig::Msaa16)?),
        Box::new(Cpu::new(size)),
    ])
}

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
struct Cpu {
    canvas: vello_cpu::RenderContext,
    resources: vello_cpu::Resources,
    pixels: vello_cpu::Pixmap,
}

impl Cpu {
    fn new([width, height]: [u16; 2]) -> Self {
        Self {
            canvas: vello_cpu::RenderContext::new(width, height),
            resources: vello_cpu::Resources::new(),
            pixels: vello_cpu::Pixmap::new(width, height),
        }
    }
}

impl Rival for Cpu {
    fn draw(&mut self, marks: &[Mark], view: Affine) -> Result<()> {
        let canvas = &mut self.canvas;
        paint_marks!(canvas, marks, view);
        canvas.flush();
        canvas.render(&mut self.pixels, &mut self.resources);
        Ok(())
    }

    fn picture(&mut self, marks: &[Mark], view: Affine) -> Result<Vec<[u8; 4]>> {
        self.pixels.data_as_u8_slice_mut().fill(0);
        self.draw(marks, view)?;
        Ok(self.pixels.data_as_u8_slice().as_chunks().0.to_vec())
    }
}

/// vello_gpu: strips from the CPU, drawn by the raster pipeline with a depth buffer.
pub struct Strips<'a> {
    gpu: &'a Gpu,
    renderer: vello_gpu::Renderer,
    resources: vello_gpu::Resources,
    canvas: vello_gpu::Scene,
    size: vello_gpu::RenderSize,
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
}

impl<'a> Strips<'a> {
    pub fn new(gpu: &'a Gpu, [width, height]: [u16; 2]) -> Self {
        let (renderer, resources) =
            vello_gpu::Renderer::new(&gpu.device, &vello_gpu::RenderTargetConfig { format: FORMAT, width, height });
        let (size, canvas) = (vello_gpu::RenderSize { width, height }, vello_gpu::Scene::new(width, height));
        let depth = vello_gpu::Renderer::create_depth_texture_view(&gpu.device, &size);
        Self { gpu, renderer, resources, canvas, size, color: gpu.target([width, height]), depth }
    }
}

impl Rival for Strips<'_> {
    fn draw(&mut self, marks: &[Mark], view: Affine) -> Result<()> {
        let (canvas, Gpu { device, queue }) = (&mut self.canvas, self.gpu);
        paint_marks!(canvas, marks, view);
        let mut commands = device.create_command_encoder(&Default::default());
        let drawn = self.renderer.render(
            canvas,
            &mut self.resources,
            device,
            queue,
            &mut commands,
            &self.size,
            &self.color,
            Some(&self.depth),
            &vello_gpu::TextureBindings::new(),
            vello_gpu::TargetInit::Clear(Default::default()),
        );
        drawn.map_err(|error| anyhow!("vello_gpu: {error:?}"))?;
        queue.submit([commands.finish()]);
        self.gpu.finish()
    }

    fn picture(&mut self, marks: &[Mark], view: Affine) -> Result<Vec<[u8; 4]>> {
        self.color = self.gpu.target([self.size.width, self.size.height]);
        self.draw(marks, view)?;
        self.gpu.read(&self.color)
    }
}

/// Vello's compute pipeline. The marks are encoded once, outside the time of a frame.
struct Compute<'a> {
    gpu: &'a Gpu,
    renderer: vello::Renderer,
    encoded: vello::Scene,
    placed: vello::Scene,
    size: [u16; 2],
    target: wgpu::TextureView,
    antialiasing: AaConfig,
}

impl<'a> Compute<'a> {
    fn new(gpu: &'a Gpu, size: [u16; 2], marks: &[Mark], antialiasing: AaConfig) -> Result<Self> {
        let options =
            vello::RendererOptions { antialiasing_support: [antialiasing].into_iter().collect(), ..Default::default() };
        let renderer = vello::Renderer::new(&gpu.device, options).map_err(|error| anyhow!("vello: {error}"))?;
        let mut encoded = vello::Scene::new();
        for Mark { path, style, transform, brush, brush_transform } in marks {
            match style {
                Style::Stroke(pen) => encoded.stroke(pen, *transform, brush, Some(*brush_transform), path),
                Style::Fill(rule) => encoded.fill(*rule, *transform, brush, Some(*brush_transform), path),
            }
        }
        Ok(Self { gpu, renderer, encoded, placed: vello::Scene::new(), size, target: gpu.target(size), antialiasing })
    }
}

impl Rival for Compute<'_> {
    fn draw(&mut self, _: &[Mark], view: Affine) -> Result<()> {
        let frame = vello::RenderParams {
            width: self.size[0].into(),
            height: self.size[1].into(),
            base_color: Color::TRANSPARENT,
            antialiasing_method: self.antialiasing,
        };
        self.placed.reset();
        self.placed.append(&self.encoded, Some(view));
        self.renderer
            .render_to_texture(&self.gpu.device, &self.gpu.queue, &self.placed, &self.target, &frame)
            .map_err(|error| anyhow!("vello: {error}"))?;
        self.gpu.finish()
    }

    fn picture(&mut self, marks: &[Mark], view: Affine) -> Result<Vec<[u8; 4]>> {
        self.target = self.gpu.target(self.size);
        self.draw(marks, view)?;
        // This pipeline writes straight alpha.
        let premultiplied = |[r, g, b, a]: [u8; 4]| {
            [r, g, b, 255].map(|channel| ((u32::from(channel) * u32::from(a) + 127) / 255) as u8)
        };
        Ok(self.gpu.read(&self.target)?.into_iter().map(premultiplied).collect())
    }
}

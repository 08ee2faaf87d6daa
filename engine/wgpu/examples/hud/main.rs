//! A HUD over a wgpu scene, in a window. Given the name of a PNG file, it writes one frame there and needs no display.

mod game;

use anyhow::{Context, Result};
use cpatch_wgpu::Renderer;
use game::{Gpu, Hud, World};
use std::sync::Arc;
use std::time::Instant;
use wgpu::{CurrentSurfaceTexture, TextureFormat, TextureUsages};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

struct Game {
    gpu: Gpu,
    world: World,
    hud: Hud,
    renderer: Renderer,
    start: Instant,
}

impl Game {
    fn new(format: TextureFormat) -> Result<Self> {
        let (gpu, mut options) = (Gpu::new(wgpu::InstanceFlags::empty().with_env())?, cpatch::Options::default());
        options.lazy_pipelines = true;
        let (world, renderer) = (World::new(&gpu.device, format), Renderer::new(&gpu.device, options)?);
        Ok(Self { gpu, world, hud: Hud::new()?, renderer, start: Instant::now() })
    }

    fn draw(&mut self, target: &wgpu::Texture) -> Result<()> {
        let world = self.world.draw(&self.gpu.device, target);
        let scene = self.hud.scene([target.width(), target.height()], self.start.elapsed().as_secs_f32())?;
        let hud = self.renderer.draw(scene, target)?;
        self.gpu.queue.submit([world].into_iter().chain(hud));
        Ok(())
    }
}

const WINDOW_FORMAT: TextureFormat = TextureFormat::Bgra8Unorm;

struct Application {
    shown: Option<(wgpu::Surface<'static>, Arc<Window>)>,
    game: Game,
    outcome: Result<()>,
}

impl Application {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let window = Arc::new(events.create_window(Window::default_attributes().with_title("cpatch over wgpu"))?);
        self.shown = Some((self.game.gpu.instance.create_surface(window.clone())?, window));
        self.fit_surface()
    }

    fn fit_surface(&self) -> Result<()> {
        let ((surface, window), gpu) = (self.shown.as_ref().context("there is no window")?, &self.game.gpu);
        let size = window.inner_size();
        let defaults = surface.get_default_config(&gpu.adapter, size.width.max(1), size.height.max(1));
        let defaults = defaults.context("the device cannot show this window")?;
        surface.configure(&gpu.device, &wgpu::SurfaceConfiguration { format: WINDOW_FORMAT, ..defaults });
        window.request_redraw();
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        let (surface, window) = self.shown.as_ref().context("there is no window")?;
        let (CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame)) =
            surface.get_current_texture()
        else {
            return self.fit_surface();
        };
        self.game.draw(&frame.texture)?;
        self.game.gpu.queue.present(frame);
        window.request_redraw();
        Ok(())
    }

    fn exit_on_error(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler for Application {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.open(events);
        self.exit_on_error(events, outcome);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let outcome = match event {
            WindowEvent::Resized(_) => self.fit_surface(),
            WindowEvent::RedrawRequested => self.redraw(),
            WindowEvent::CloseRequested => return events.exit(),
            _ => return,
        };
        self.exit_on_error(events, outcome);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.shown = None;
    }
}

fn main() -> Result<()> {
    let Some(path) = std::env::args_os().nth(1) else {
        let events = EventLoop::new().context("there is no display: name a PNG file to write")?;
        let mut application = Application { shown: None, game: Game::new(WINDOW_FORMAT)?, outcome: Ok(()) };
        events.run_app(&mut application)?;
        return application.outcome;
    };
    let (format, usage) = (TextureFormat::Rgba8Unorm, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC);
    let mut game = Game::new(format)?;
    let target = game.gpu.texture([640, 360], format, usage);
    game.draw(&target)?;
    let mut file = png::Encoder::new(std::fs::File::create(path)?, target.width(), target.height());
    file.set_color(png::ColorType::Rgba);
    Ok(file.write_header()?.write_image_data(&game.gpu.read(&target)?)?)
}

//! A small Vulkan renderer that stands in for a game. It knows nothing of cpatch but the handles that it lends out.
//!
//! Each frame draws a 3D world to a texture, then copies that to the screen in a final pass, where a [`Sample`] adds its UI.
//!
//! | File | Job |
//! | --- | --- |
//! | `window` | The window and its events |
//! | `device`, `swapchain`, `targets` | The device, and the images that are presented and drawn into |
//! | `passes`, `decal` | The two render passes, and a sample's own strip of triangles |
//! | `renderer` | Records and submits frames, two in flight |
//! | `capture` | Captures under RenderDoc |

mod capture;
mod decal;
mod device;
mod passes;
mod renderer;
mod swapchain;
mod targets;
mod window;

pub use decal::Decal;
pub use device::Device;
pub use passes::WORLD_FORMAT;
pub use renderer::{Frame, Renderer};

use anyhow::Result;
use std::path::PathBuf;
use winit::event::WindowEvent;

/// The time that a picture without a window shows, unless it is told another.
pub const STILL_SECONDS: f32 = 2.0;

/// The game's side of a frame. The renderer outlives it, and is idle when it is dropped.
pub trait Sample {
    /// Records the UI. It must call [`Frame::begin_final_pass`] once.
    fn frame(&mut self, frame: &Frame<'_>) -> Result<()>;

    /// Takes the window's input.
    fn event(&mut self, _event: &WindowEvent) {}

    /// Whether keys are being typed into it, and so are no shortcuts.
    fn takes_keys(&self) -> bool {
        false
    }
}

/// Makes a sample once there is a device.
pub type Start = Box<dyn FnOnce(&Renderer) -> Result<Box<dyn Sample>>>;

#[derive(clap::Args, Clone, Debug)]
pub struct Settings {
    /// Saves one frame as a PNG, and opens no window
    #[arg(long, global = true, value_name = "FILE.png")]
    pub screenshot: Option<PathBuf>,
    /// The time that the screenshot shows
    #[arg(long, global = true, default_value_t = STILL_SECONDS)]
    pub seconds: f32,
    /// The width of the window or the screenshot
    #[arg(long, global = true, default_value_t = 1280, value_parser = clap::value_parser!(u32).range(1..=16384))]
    pub width: u32,
    /// The height of the window or the screenshot
    #[arg(long, global = true, default_value_t = 720, value_parser = clap::value_parser!(u32).range(1..=16384))]
    pub height: u32,
    /// Runs under the validation layer, and fails if it reports anything
    #[arg(long, global = true)]
    pub validate: bool,
}

/// Runs a sample in a window, or saves a picture of it if there is no display or a screenshot is asked for.
pub fn run(name: &str, settings: &Settings, start: Start) -> Result<()> {
    match (&settings.screenshot, settings.screenshot.is_none().then(winit::event_loop::EventLoop::new)) {
        (_, Some(Ok(events))) => window::run(events, name, settings, start)?,
        (path, _) => {
            if path.is_none() {
                println!("There is no display, so one frame is saved instead.");
            }
            let mut renderer = Renderer::new(Device::new(None, settings.validate)?)?;
            let mut sample = start(&renderer)?;
            let path = path.clone().unwrap_or_else(|| format!("{name}.png").into());
            // Under RenderDoc, a run without a window captures its one frame.
            let _capture = capture::Capture::begin();
            renderer.screenshot(&mut *sample, [settings.width, settings.height], settings.seconds, &path)?;
        }
    }
    device::check_validation()
}

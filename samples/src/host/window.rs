//! The window and its events. Escape quits, P saves a screenshot, and C captures a frame under RenderDoc.

use super::capture::Capture;
use super::{Device, Renderer, Sample, Settings, Start};
use anyhow::Result;
use std::time::Instant;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{ElementState, KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

struct Running {
    // Fields drop in this order: the sample before its device, and that before its window.
    sample: Box<dyn Sample>,
    renderer: Renderer,
    window: Window,
    began: Instant,
    is_hidden: bool,
    wants_capture: bool,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.renderer.device.wait_idle();
    }
}

struct Application<'a> {
    name: &'a str,
    settings: &'a Settings,
    start: Option<Start>,
    running: Option<Running>,
    outcome: Result<()>,
}

pub fn run(events: EventLoop<()>, name: &str, settings: &Settings, start: Start) -> Result<()> {
    let mut application = Application { name, settings, start: Some(start), running: None, outcome: Ok(()) };
    events.run_app(&mut application)?;
    application.outcome
}

impl Application<'_> {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let Some(start) = self.start.take() else { return Ok(()) };
        let size = PhysicalSize::new(self.settings.width, self.settings.height);
        let window = events.create_window(
            Window::default_attributes().with_title(format!("cpatch {}", self.name)).with_inner_size(size),
        )?;
        let renderer = Renderer::new(Device::new(Some(&window), self.settings.validate)?)?;
        let sample = start(&renderer)?;
        self.running =
            Some(Running { sample, renderer, window, began: Instant::now(), is_hidden: false, wants_capture: false });
        Ok(())
    }

    fn handle(&mut self, events: &ActiveEventLoop, event: &WindowEvent) -> Result<()> {
        let Some(Running { sample, renderer, window, began, is_hidden, wants_capture }) = &mut self.running else {
            return Ok(());
        };
        let (size, seconds): ([u32; 2], f32) = (window.inner_size().into(), began.elapsed().as_secs_f32());
        let is_typing = sample.takes_keys();
        sample.event(event);
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Occluded(is_occluded) => *is_hidden = *is_occluded,
            WindowEvent::KeyboardInput {
                event: KeyEvent { logical_key, state: ElementState::Pressed, .. }, ..
            } if !is_typing => match logical_key.as_ref() {
                Key::Named(NamedKey::Escape) => events.exit(),
                Key::Character("c") => *wants_capture = true,
                Key::Character("p") => {
                    renderer.screenshot(&mut **sample, size, seconds, format!("{}.png", self.name).as_ref())?
                }
                _ => {}
            },
            WindowEvent::RedrawRequested => {
                let capture = std::mem::take(wants_capture).then(Capture::begin);
                if matches!(capture, Some(None)) {
                    println!("To capture, start the sample from RenderDoc.");
                }
                renderer.present(&mut **sample, size, seconds)?;
            }
            _ => {}
        }
        // A window that cannot be seen sleeps until its next event.
        if !*is_hidden && !size.contains(&0) && window.is_minimized() != Some(true) {
            window.request_redraw();
        }
        Ok(())
    }

    fn stop_on(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            (self.outcome, self.running) = (result, None);
            events.exit();
        }
    }
}

impl ApplicationHandler for Application<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let result = self.open(events);
        self.stop_on(events, result);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let result = self.handle(events, &event);
        self.stop_on(events, result);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.running = None;
    }
}

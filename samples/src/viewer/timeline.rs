//! Plays and pauses an animation, and scrubs through it with a bar along the bottom of the window.

use cpatch::lottie::{Animation, Player};
use cpatch::{Color, Scene, Transform};
use winit::event::{ElementState, MouseButton, WindowEvent};
use winit::keyboard::{Key, NamedKey};

const BAR_HEIGHT: f32 = 20.0;

pub struct Timeline {
    pub player: Player,
    is_paused: bool,
    is_scrubbing: bool,
    /// The viewer's clock, and the window's size, in the last frame.
    seconds: f32,
    window: [f32; 2],
    mouse: [f32; 2],
}

impl Timeline {
    pub fn new(animation: &Animation) -> Self {
        let player = Player::new(animation);
        Self { player, is_paused: false, is_scrubbing: false, seconds: 0.0, window: [1.0; 2], mouse: [0.0; 2] }
    }

    pub fn run_to(&mut self, seconds: f32) {
        let passed = seconds - std::mem::replace(&mut self.seconds, seconds);
        if !self.is_paused && !self.is_scrubbing {
            self.player.advance(passed.into());
        }
    }

    /// The bar has a tick at the start of each marker.
    pub fn draw(&mut self, scene: &mut Scene, window: [u32; 2]) {
        self.window = window.map(|side| side as f32);
        let ([width, height], animation) = (self.window, self.player.animation());
        let x_of = |frame: f64| width * (frame / animation.frames().max(1.0)) as f32;
        let mut band = |left: f32, width: f32, color: Color| {
            scene.draw_rect([left, height - BAR_HEIGHT], [width, BAR_HEIGHT], Transform::IDENTITY, color);
        };
        band(0.0, width, Color::BLACK.with_alpha(0.8));
        band(0.0, x_of(self.player.frame()), Color::hex(if self.is_paused { 0xffb347 } else { 0x4fd8ff }));
        animation.markers().iter().for_each(|marker| band(x_of(marker.frames.start), 2.0, Color::WHITE));
    }

    /// Returns whether the event is a click on the bar, which nothing else should take.
    pub fn event(&mut self, event: &WindowEvent) -> bool {
        match event {
            WindowEvent::CursorMoved { position, .. } => self.mouse = (*position).into(),
            WindowEvent::MouseInput { state, button: MouseButton::Left, .. } => {
                self.is_scrubbing = state.is_pressed() && self.mouse[1] >= self.window[1] - BAR_HEIGHT;
            }
            WindowEvent::KeyboardInput { event, .. } if event.state == ElementState::Pressed => match event.logical_key
            {
                Key::Named(NamedKey::Space) => self.is_paused = !self.is_paused,
                Key::Named(NamedKey::ArrowLeft) => self.step(-1.0),
                Key::Named(NamedKey::ArrowRight) => self.step(1.0),
                _ => {}
            },
            _ => {}
        }
        if self.is_scrubbing {
            self.player.seek(f64::from(self.mouse[0] / self.window[0]) * self.player.animation().frames());
        }
        self.is_scrubbing && matches!(event, WindowEvent::MouseInput { .. })
    }

    fn step(&mut self, frames: f64) {
        self.is_paused = true;
        self.player.seek(self.player.frame().round() + frames);
        println!("Frame: {}", self.player.frame());
    }
}

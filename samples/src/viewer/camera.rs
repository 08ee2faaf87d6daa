//! Pan, zoom, rotation and tilt, from the mouse and the keys.

use cpatch::Transform;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};

const MAX_TILT: f32 = 1.4;

#[derive(Default)]
pub struct Camera {
    /// Within the drawing's plane, in pixels from the middle of the window.
    moved: Transform,
    /// The pitch and the yaw.
    tilt: [f32; 2],
    /// From that plane to the window, as of the last frame.
    projection: Transform,
    mouse: [f32; 2],
    held: Option<MouseButton>,
}

impl Camera {
    /// At rest, the drawing fits the window.
    pub fn matrix(&mut self, [width, height]: [f32; 2], window: [u32; 2]) -> Transform {
        let [across, down] = window.map(|side| side as f32);
        self.projection = Transform::translate(across / 2.0, down / 2.0)
            * Transform::tilt(self.tilt[0], self.tilt[1], across.max(down));
        let fit = 0.9 * (across / width).min(down / height);
        self.projection * self.moved * Transform::scale(fit, fit) * Transform::translate(-width / 2.0, -height / 2.0)
    }

    /// The point of the plane under a pixel, if that is on this side of the horizon.
    fn under(&self, pixel: [f32; 2]) -> Option<[f32; 2]> {
        self.projection.inverse()?.apply(pixel)
    }

    fn move_mouse(&mut self, to: [f32; 2]) {
        let from = std::mem::replace(&mut self.mouse, to);
        match (self.held, self.under(from).zip(self.under(to))) {
            (Some(MouseButton::Left), Some((from, to))) => {
                self.moved = Transform::translate(to[0] - from[0], to[1] - from[1]) * self.moved
            }
            (Some(MouseButton::Right), _) => {
                let turned = [self.tilt[0] + (from[1] - to[1]) / 250.0, self.tilt[1] + (to[0] - from[0]) / 250.0];
                self.tilt = turned.map(|angle| angle.clamp(-MAX_TILT, MAX_TILT));
            }
            _ => {}
        }
    }

    fn zoom(&mut self, steps: f32) {
        let ([x, y], factor) = (self.under(self.mouse).unwrap_or_default(), 1.2_f32.powf(steps));
        let zoomed =
            Transform::translate(x, y) * Transform::scale(factor, factor) * Transform::translate(-x, -y) * self.moved;
        let [a, b, _] = zoomed.rows()[0];
        if (1e-3..1e6).contains(&a.hypot(b)) {
            self.moved = zoomed;
        }
    }

    pub fn event(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::CursorMoved { position, .. } => self.move_mouse((*position).into()),
            WindowEvent::MouseInput { state, button, .. } => self.held = state.is_pressed().then_some(*button),
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, lines), .. } => self.zoom(*lines),
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(pixels), .. } => {
                self.zoom(pixels.y as f32 / 40.0)
            }
            WindowEvent::KeyboardInput { event, .. } if event.state == ElementState::Pressed => {
                match event.text.as_deref() {
                    Some("q") => self.moved = Transform::rotate(-0.1) * self.moved,
                    Some("e") => self.moved = Transform::rotate(0.1) * self.moved,
                    Some("r") => (self.moved, self.tilt) = Default::default(),
                    _ => {}
                }
            }
            _ => {}
        }
    }
}

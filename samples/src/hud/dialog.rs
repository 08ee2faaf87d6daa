//! A shadowed dialog that slides in, scrolls and fades out, over and over.
//!
//! It is listed anew in each frame, like any widget. The node finds by itself which of its surfaces it can reuse.

use super::kit::{Kit, TOOLS};
use super::theme::*;
use cpatch::text::Align;
use cpatch::{Blend, Color, Filter, Outline, Result, Scene, Shape, Transform};
use std::ops::Range;

const SIZE: [f32; 2] = [320.0, 236.0];
const LIST_SIZE: [f32; 2] = [288.0, 172.0];
const ROW_HEIGHT: f32 = 40.0;
const TRACK_WIDTH: f32 = 120.0;
/// How far it slides, which is from beyond the screen's left edge.
const SLIDE: f32 = 440.0;

/// When each motion happens, in seconds from the start of a cycle.
const SLIDING: Range<f32> = 0.0..1.2;
const SCROLLING: Range<f32> = 1.4..5.0;
const FADING: Range<f32> = 6.5..8.5;
const CYCLE_SECONDS: f32 = 9.0;

pub struct Dialog {
    plate: Shape,
    window: Shape,
    row: Shape,
    knob: Shape,
}

/// Eases from 0 at the start of `span` to 1 at its end.
fn progress(span: Range<f32>, seconds: f32) -> f32 {
    let linear = ((seconds - span.start) / (span.end - span.start)).clamp(0.0, 1.0);
    linear * linear * (3.0 - 2.0 * linear)
}

impl Dialog {
    pub fn new() -> Result<Self> {
        Ok(Self {
            plate: fill(Outline::rounded_rect([0.0, 0.0], SIZE, 14.0))?,
            window: fill(Outline::rounded_rect([0.0, 0.0], LIST_SIZE, 8.0))?,
            row: fill(Outline::rounded_rect([0.0, 0.0], [LIST_SIZE[0], ROW_HEIGHT - 4.0], 8.0))?,
            knob: fill(Outline::circle([0.0, 0.0], 7.0))?,
        })
    }

    /// `place` puts its top left corner where it rests, and `scale` is the pixels in a unit.
    pub fn draw(&self, scene: &mut Scene, kit: &mut Kit, place: Transform, scale: f32, seconds: f32) -> Result<()> {
        let seconds = seconds.rem_euclid(CYCLE_SECONDS);
        // A surface can be reused only if it moves by whole pixels.
        let whole_px = |units: f32| (units * scale).round();
        let place = Transform::translate(whole_px(SLIDE * (progress(SLIDING, seconds) - 1.0)), 0.0) * place;
        let scroll_px = whole_px((TOOLS.len() as f32 * ROW_HEIGHT - LIST_SIZE[1]) * progress(SCROLLING, seconds));
        let shadow = Filter::drop_shadow([0.0, 8.0 * scale], 12.0 * scale, Color::BLACK.with_alpha(0.8));
        scene.layer(0.95 * (1.0 - progress(FADING, seconds)), Blend::Normal, |scene| {
            scene.filter(&shadow, |scene| {
                scene.draw(&self.plate, place, Color::hex(0x1b2f4a));
                kit.label(scene, "POWER", (16.0, Align::Left), place * Transform::translate(20.0, 26.0), INK)?;
                let list = place * Transform::translate(16.0, 48.0);
                scene.clip(&self.window, list, |scene| {
                    self.draw_rows(scene, kit, Transform::translate(0.0, -scroll_px) * list, scale)
                })
            })
        })
    }

    fn draw_rows(&self, scene: &mut Scene, kit: &mut Kit, list: Transform, scale: f32) -> Result<()> {
        let shadow = Filter::drop_shadow([0.0, 2.0 * scale], 2.0 * scale, Color::BLACK);
        for (tool, level) in [0.8, 0.55, 0.3, 0.7, 0.15, 0.9].into_iter().enumerate() {
            let top = tool as f32 * ROW_HEIGHT;
            let at = |x: f32| list * Transform::translate(x, top + ROW_HEIGHT / 2.0 - 2.0);
            scene.draw(&self.row, list * Transform::translate(0.0, top), INK.with_alpha(0.09));
            kit.icon(scene, tool, 20.0, at(22.0), CYAN);
            kit.label(scene, TOOLS[tool].0, (13.0, Align::Left), at(44.0), INK)?;
            scene.draw_rect([0.0, -2.0], [TRACK_WIDTH, 4.0], at(150.0), INK.with_alpha(0.2));
            scene.draw_rect([0.0, -2.0], [TRACK_WIDTH * level, 4.0], at(150.0), CYAN);
            scene.filter(&shadow, |scene| scene.draw(&self.knob, at(150.0 + TRACK_WIDTH * level), INK));
        }
        Ok(())
    }
}

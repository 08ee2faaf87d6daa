//! A list that scrolls within a clip.

use super::kit::Kit;
use super::theme::*;
use cpatch::text::TextStyle;
use cpatch::{Color, Outline, Result, Scene, Shape, Transform};

const SIZE: [f32; 2] = [264.0, 200.0];
const ROW_HEIGHT: f32 = 48.0;
/// Each entry's icon, colour and text.
const ENTRIES: [(usize, Color, &str); 7] = [
    (4, AMBER, "Reach the relay tower before the storm closes in"),
    (5, CYAN, "Scan complete: seven contacts within 400 m"),
    (1, GREEN, "Shield generator is back at full strength"),
    (3, CYAN, "Signal from the east gate: مرحبا بالعالم"),
    (2, RED, "Energy is low. Find a charging station"),
    (0, GREEN, "Two medkits recovered from the supply drop"),
    (4, AMBER, "Optional: mark the crater for the survey team"),
];

pub struct Log {
    window: Shape,
    row: Shape,
    /// How far the wheel has scrolled it, in rows.
    pub scrolled: f32,
}

impl Log {
    pub fn new() -> Result<Self> {
        let row = fill(Outline::rounded_rect([0.0, 0.0], [SIZE[0], ROW_HEIGHT - 5.0], 8.0))?;
        Ok(Self { window: fill(Outline::rounded_rect([0.0, 0.0], SIZE, 8.0))?, row, scrolled: 0.0 })
    }

    pub fn draw(&self, scene: &mut Scene, kit: &mut Kit, place: Transform, seconds: f32) -> Result<()> {
        let (top, style) = (
            (seconds * 0.2 + self.scrolled).rem_euclid(ENTRIES.len() as f32),
            TextStyle::new(13.0).wrap(SIZE[0] - 56.0),
        );
        scene.clip(&self.window, place, |scene| {
            for (row, &(icon, color, text)) in ENTRIES.iter().cycle().enumerate().skip(top as usize).take(6) {
                let place = place * Transform::translate(0.0, (row as f32 - top) * ROW_HEIGHT);
                scene.draw(&self.row, place, INK.with_alpha(0.09));
                kit.icon(scene, icon, 22.0, place * Transform::translate(23.0, 21.5), color);
                kit.fonts.draw(scene, text, &style, place * Transform::translate(46.0, 6.5), INK)?;
            }
            Ok(())
        })
    }
}

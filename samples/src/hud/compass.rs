//! A strip of headings that turns with the camera.

use super::kit::Kit;
use super::theme::*;
use cpatch::text::Align;
use cpatch::{Outline, Result, Scene, Shape, Transform};

const HALF_WIDTH: f32 = 230.0;
const TICK_SPACING: f32 = 14.0;

pub struct Compass {
    tick: Shape,
    needle: Shape,
}

impl Compass {
    pub fn new() -> Result<Self> {
        let needle = fill(polygon([[0.0, 14.0], [7.0, 25.0], [0.0, 22.0], [-7.0, 25.0]]))?;
        Ok(Self { tick: fill(Outline::rounded_rect([-0.8, -8.0], [1.6, 16.0], 0.8))?, needle })
    }

    pub fn draw(&self, scene: &mut Scene, kit: &mut Kit, place: Transform, seconds: f32) -> Result<()> {
        let heading = seconds * 1.4;
        for tick in heading as i32 - 17..heading as i32 + 18 {
            let x = (tick as f32 - heading) * TICK_SPACING;
            let (height, fade) = (if tick % 3 == 0 { 1.0 } else { 0.45 }, 1.0 - (x / HALF_WIDTH).powi(2));
            scene.draw(
                &self.tick,
                place * Transform::translate(x, 0.0) * Transform::scale(1.0, height),
                INK.with_alpha(fade),
            );
            if tick % 9 == 0 {
                let name = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"][(tick / 9).rem_euclid(8) as usize];
                kit.label(
                    scene,
                    name,
                    (14.0, Align::Center),
                    place * Transform::translate(x, -22.0),
                    INK.with_alpha(fade),
                )?;
            }
        }
        scene.draw(&self.needle, place, AMBER);
        Ok(())
    }
}

//! Health, shield and energy.

use super::kit::Kit;
use super::theme::*;
use cpatch::text::Align;
use cpatch::{Color, Gradient, Outline, Result, Scene, Shape, Transform};

const SIZE: [f32; 2] = [320.0, 20.0];

pub struct Bars {
    well: Shape,
    rim: Shape,
    notches: Shape,
}

fn slanted(width: f32, inset: f32) -> Outline {
    let (top, bottom) = (inset, SIZE[1] - inset);
    let corner = |x: f32, y: f32| [x + (SIZE[1] - y) / 2.0, y];
    polygon([corner(inset, top), corner(width - inset, top), corner(width - inset, bottom), corner(inset, bottom)])
}

impl Bars {
    pub fn new() -> Result<Self> {
        let mut notches = Outline::new();
        for x in (1..10).map(|tenth| tenth as f32 * SIZE[0] / 10.0) {
            notches.move_to([x + 8.0, 4.0]).line_to([x + 2.0, SIZE[1] - 4.0]);
        }
        Ok(Self {
            well: fill(slanted(SIZE[0], 0.0))?,
            rim: line(slanted(SIZE[0], 0.0), 1.2)?,
            notches: line(notches, 2.0)?,
        })
    }

    pub fn draw(&self, scene: &mut Scene, kit: &mut Kit, place: Transform, seconds: f32) -> Result<()> {
        for (row, color) in [RED, CYAN, AMBER].into_iter().enumerate() {
            let place = place * Transform::translate(0.0, row as f32 * 34.0);
            let width = SIZE[0] * (0.62 + 0.3 * (seconds * 0.5 + row as f32 * 1.7).sin());
            let stops = [(0.0, color.with_alpha(0.55)), (0.9, color), (1.0, Color::WHITE)];
            scene.draw(&self.well, place, GLASS);
            // A shape this small converts in a microsecond or two, so it can change in every frame.
            scene.draw(&fill(slanted(width, 3.0))?, place, Gradient::linear([0.0, 0.0], [width + 20.0, 0.0], &stops));
            scene.draw(&self.notches, place, GLASS);
            scene.draw(&self.rim, place, color.with_alpha(0.8));
            kit.icon(scene, row, 24.0, place * Transform::translate(-20.0, SIZE[1] / 2.0), color);
            let percent = format!("{:.0}", width / SIZE[0] * 100.0);
            kit.label(
                scene,
                &percent,
                (18.0, Align::Left),
                place * Transform::translate(SIZE[0] + 18.0, SIZE[1] / 2.0),
                INK,
            )?;
        }
        Ok(())
    }
}

//! A frosted panel of instruments, in perspective.

use super::kit::Kit;
use super::log::Log;
use super::theme::*;
use cpatch::text::Align;
use cpatch::{Color, Gradient, Outline, Pattern, Result, Scene, Shape, Transform};

pub struct Panel {
    plate: Shape,
    rim: Shape,
    dial: Shape,
    pub log: Log,
}

impl Panel {
    pub fn new() -> Result<Self> {
        let plate = Outline::rounded_rect([-150.0, -230.0], [300.0, 460.0], 18.0);
        Ok(Self {
            log: Log::new()?,
            plate: fill(&plate)?,
            rim: line(&plate, 1.5)?,
            dial: line(Outline::arc([0.0, 0.0], 30.0, 2.3, 4.8), 7.0)?,
        })
    }

    pub fn draw(&self, scene: &mut Scene, kit: &mut Kit, frost: Pattern, place: Transform, seconds: f32) -> Result<()> {
        let place = place * Transform::tilt(0.04, -0.42 + 0.05 * (seconds * 0.7).sin(), 900.0);
        scene.draw_shadow([-150.0, -220.0], [300.0, 460.0], 18.0, 12.0, place, Color::BLACK.with_alpha(0.5));
        scene.draw(&self.plate, place, frost);
        scene.draw(&self.plate, place, Color::hex(0x16304a).with_alpha(0.45));
        kit.label(scene, "SYSTEMS", (16.0, Align::Left), place * Transform::translate(-130.0, -203.0), INK)?;
        scene.draw(&self.rim, place, CYAN.with_alpha(0.7));
        for (index, color) in [CYAN, GREEN, AMBER].into_iter().enumerate() {
            let place = place * Transform::translate((index as f32 - 1.0) * 90.0, -140.0);
            let level = 0.55 + 0.4 * (seconds * 0.8 + index as f32 * 2.0).sin();
            scene.draw(&self.dial, place, INK.with_alpha(0.15));
            scene.draw(&line(Outline::arc([0.0, 0.0], 30.0, 2.3, 4.8 * level), 7.0)?, place, color);
            kit.label(scene, &format!("{:.0}", level * 100.0), (18.0, Align::Center), place, INK)?;
        }
        let signal = |x: f32| [x, -48.0 + 16.0 * (x * 0.04 + seconds * 2.0).sin() + 8.0 * (x * 0.11 - seconds).cos()];
        let trace = polyline((-42..=42).map(|step| signal(step as f32 * 3.0)));
        let mut area = trace.clone();
        area.line_to([126.0, -10.0]).line_to([-126.0, -10.0]);
        let fading =
            Gradient::linear([0.0, -72.0], [0.0, -10.0], &[(0.0, CYAN.with_alpha(0.6)), (1.0, CYAN.with_alpha(0.0))]);
        scene.draw(&fill(area)?, place, fading);
        scene.draw(&line(trace, 2.0)?, place, CYAN);
        self.log.draw(scene, kit, place * Transform::translate(-132.0, 12.0), seconds)
    }
}

//! A settings dialog and a hand of cards, listed through the public API as a game would list them in each frame.

use anyhow::Result;
use cpatch::text::{Fonts, TextStyle};
use cpatch::{Blend, Color, FillRule, Filter, Outline, Scene, Shape, Transform};

const DIALOG_PX: [f32; 2] = [800.0, 780.0];
const ROW_PITCH_PX: f32 = 44.0;
const ROWS: [&str; 16] = [
    "Master volume",
    "Music volume",
    "Effects volume",
    "Dialogue volume",
    "Mouse sensitivity",
    "Controller dead zone",
    "Field of view",
    "Brightness",
    "Contrast",
    "Motion blur",
    "Camera shake",
    "Subtitle size",
    "Interface scale",
    "Draw distance",
    "Shadow quality",
    "Frame rate limit",
];
/// The clip is this much shorter than the rows, so they can scroll this far.
pub const MOST_SCROLL_PX: u32 = 40;

const CARD_PX: [f32; 2] = [240.0, 340.0];
const CARDS: [&str; 9] = ["Ember", "Bulwark", "Gale", "Mend", "Volley", "Hex", "Rally", "Frost", "Eclipse"];

const INK: Color = Color::hex(0xe8eef8);
const ACCENT: Color = Color::hex(0x4f9dff);

/// All that can change about the dialog.
#[derive(Clone, Copy)]
pub struct Dialog {
    pub opacity: f32,
    /// How far right of the screen's middle it is.
    pub slide_px: f32,
    pub scroll_px: f32,
    /// The number beside its title.
    pub credits: u32,
}

/// The shapes and fonts, which are made once.
pub struct Screens {
    fonts: Fonts,
    panel: Shape,
    window: Shape,
    row: Shape,
    track: Shape,
    knob: Shape,
    card: Shape,
    portrait: Shape,
    gem: Shape,
}

impl Screens {
    pub fn new() -> Result<Self> {
        let mut fonts = Fonts::new();
        fonts.add("sans", dejavu::sans::regular())?;
        let rounded = |size: [f32; 2], radius: f32| {
            Shape::fill(Outline::rounded_rect([0.0, 0.0], size, radius), FillRule::NonZero)
        };
        let disc = |radius: f32| Shape::fill(Outline::circle([0.0, 0.0], radius), FillRule::NonZero);
        Ok(Self {
            fonts,
            panel: rounded(DIALOG_PX, 24.0)?,
            window: rounded([752.0, ROWS.len() as f32 * ROW_PITCH_PX - MOST_SCROLL_PX as f32], 12.0)?,
            row: rounded([752.0, ROW_PITCH_PX - 4.0], 8.0)?,
            track: rounded([240.0, 6.0], 3.0)?,
            knob: disc(11.0)?,
            card: rounded(CARD_PX, 16.0)?,
            portrait: rounded([208.0, 150.0], 10.0)?,
            gem: disc(40.0)?,
        })
    }

    /// Draws the dialog about the point `middle`.
    pub fn dialog(&mut self, scene: &mut Scene, middle: [f32; 2], dialog: Dialog) -> Result<()> {
        let place =
            Transform::translate(middle[0] - DIALOG_PX[0] / 2.0 + dialog.slide_px, middle[1] - DIALOG_PX[1] / 2.0);
        let (shadow, heading) =
            (Filter::drop_shadow([0.0, 16.0], 24.0, Color::BLACK.with_alpha(0.6)), TextStyle::new(32.0));
        scene.layer(dialog.opacity, Blend::Normal, |scene| {
            scene.filter(&shadow, |scene| {
                scene.draw(&self.panel, place, Color::hex(0x1c2433));
                self.fonts.draw(scene, "Settings", &heading, place * Transform::translate(32.0, 28.0), INK)?;
                let credits = dialog.credits.to_string();
                self.fonts.draw(scene, &credits, &heading, place * Transform::translate(680.0, 28.0), ACCENT)?;
                let list = place * Transform::translate(24.0, 92.0);
                scene.clip(&self.window.clone(), list, |scene| {
                    self.rows(scene, list * Transform::translate(0.0, -dialog.scroll_px))
                })
            })
        })
    }

    fn rows(&mut self, scene: &mut Scene, list: Transform) -> Result<()> {
        let (shadow, style) =
            (Filter::drop_shadow([0.0, 2.0], 2.0, Color::BLACK.with_alpha(0.6)), TextStyle::new(20.0));
        for (index, label) in ROWS.into_iter().enumerate() {
            let at = |x: f32, y: f32| list * Transform::translate(x, y + index as f32 * ROW_PITCH_PX);
            let percent = (index * 37 + 20) % 100;
            scene.draw(&self.row, at(0.0, 0.0), Color::hex(0x2a3549));
            self.fonts.draw(scene, label, &style, at(16.0, 8.0), INK)?;
            self.fonts.draw(scene, &format!("{percent}%"), &style, at(684.0, 8.0), INK)?;
            scene.draw(&self.track, at(410.0, 17.0), ACCENT);
            scene.filter(&shadow, |scene| scene.draw(&self.knob, at(410.0 + 2.4 * percent as f32, 20.0), INK));
        }
        Ok(())
    }

    /// Draws a fan of cards below the point `middle`. The fourth is drawn out of it by `lift_px`, along its own axis.
    pub fn cards(&mut self, scene: &mut Scene, middle: [f32; 2], lift_px: f32) -> Result<()> {
        const FAN_RADIUS_PX: f32 = 1500.0;
        let shadow = Filter::drop_shadow([0.0, 8.0], 10.0, Color::BLACK.with_alpha(0.6));
        let (heading, body) = (TextStyle::new(24.0), TextStyle::new(16.0).wrap(200.0));
        for (index, name) in CARDS.into_iter().enumerate() {
            let radius = FAN_RADIUS_PX + if index == 3 { lift_px } else { 0.0 };
            let place = Transform::translate(middle[0], middle[1] + FAN_RADIUS_PX)
                * Transform::rotate((index as f32 - 4.5) * 0.11)
                * Transform::translate(-CARD_PX[0] / 2.0, -radius);
            let at = |x: f32, y: f32| place * Transform::translate(x, y);
            scene.filter(&shadow, |scene| {
                scene.draw(&self.card, place, Color::hex(0xf2ead8));
                scene.draw(&self.portrait, at(16.0, 56.0), Color::hex(0x30486e + 0x140800 * index as u32));
                scene.draw(&self.gem, at(120.0, 131.0), ACCENT);
                self.fonts.draw(scene, name, &heading, at(18.0, 16.0), Color::BLACK)?;
                let rules = format!("Deal {} damage to an enemy, then draw a card from your deck.", index + 2);
                self.fonts.draw(scene, &rules, &body, at(18.0, 224.0), Color::BLACK)
            })?;
        }
        Ok(())
    }
}

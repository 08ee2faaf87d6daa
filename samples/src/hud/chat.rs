//! A chat box. Enter or a click gives its field the keys, and Enter sends. Each message is laid out once.

use super::field::{self, Field};
use super::kit::Kit;
use super::theme::*;
use cpatch::text::{Anchor, Span, TextLayout, TextStyle};
use cpatch::{Color, Outline, Result, Scene, Shape, Transform};
use winit::event::{ElementState, KeyEvent, WindowEvent};
use winit::keyboard::{Key, NamedKey};

const SIZE: [f32; 2] = [420.0, 112.0];
const FIELD_CORNER: [f32; 2] = [8.0, SIZE[1] - 8.0 - field::SIZE[1]];
/// No more than these can be seen.
const KEPT_MESSAGES: usize = 5;

pub struct Chat {
    plate: Shape,
    /// The newest is first.
    messages: Vec<TextLayout>,
    hint: TextLayout,
    field: Field,
    pub has_focus: bool,
    has_shift: bool,
    is_dragging: bool,
    /// From pixels to the field's units, as it was last drawn.
    field_from_pixel: Transform,
    mouse: [f32; 2],
}

fn style() -> TextStyle {
    TextStyle::new(13.0).wrap(field::SIZE[0] - 8.0).max_lines(2).anchor(0.0, Anchor::Bottom).hinted()
}

impl Chat {
    pub fn new(kit: &mut Kit) -> Result<Self> {
        let mut chat = Self {
            plate: fill(Outline::rounded_rect([0.0, 0.0], SIZE, 10.0))?,
            messages: Vec::new(),
            hint: kit.fonts.layout("Press Enter to chat", &style().italic(), INK.with_alpha(0.5))?,
            field: Field::new(&mut kit.fonts)?,
            has_focus: false,
            has_shift: false,
            is_dragging: false,
            field_from_pixel: Transform::IDENTITY,
            mouse: [0.0; 2],
        };
        let (mut icon, link, alarm) = (Scene::new(), style().underline(), style().family("label").outline(1.5, RED));
        kit.icon(&mut icon, 1, 15.0, Transform::translate(8.0, 8.0), GREEN);
        chat.post(
            kit,
            ("SCOUT", CYAN),
            &[Span::new("Meet at the ", INK), Span::new("relay tower", CYAN).style(&link)],
        )?;
        let offer =
            [Span::new("Spare ", INK), Span::inline_box([16.0; 2], &icon), Span::new(" for whoever needs it", INK)];
        chat.post(kit, ("MEDIC", GREEN), &offer)?;
        let warning = [Span::new("Storm in ", INK), Span::new("90 SECONDS", Color::WHITE).style(&alarm)];
        chat.post(kit, ("BASE", RED), &warning)?;
        Ok(chat)
    }

    fn post(&mut self, kit: &mut Kit, (sender, color): (&str, Color), message: &[Span<'_>]) -> Result<()> {
        let bold = style().family("label");
        let spans = [&[Span::new(sender, color).style(&bold), Span::new("  ", color)], message].concat();
        self.messages.insert(0, kit.fonts.layout_spans(&spans, &style())?);
        self.messages.truncate(KEPT_MESSAGES);
        Ok(())
    }

    fn enter(&mut self, kit: &mut Kit) -> Result<()> {
        self.has_focus = !self.has_focus;
        let text = self.field.text().to_owned();
        if self.has_focus || text.trim().is_empty() {
            return Ok(());
        }
        self.field.select_all();
        self.field.replace(&mut kit.fonts, "")?;
        self.post(kit, ("YOU", AMBER), &[Span::new(&text, INK)])
    }

    pub fn event(&mut self, kit: &mut Kit, event: &WindowEvent) -> Result<()> {
        match event {
            WindowEvent::ModifiersChanged(modifiers) => self.has_shift = modifiers.state().shift_key(),
            WindowEvent::CursorMoved { position, .. } => {
                self.mouse = self.field_from_pixel.apply(*position).unwrap_or_default();
                if self.is_dragging {
                    self.field.click(self.mouse, true);
                }
            }
            WindowEvent::MouseInput { state: ElementState::Pressed, .. } => {
                self.has_focus = (0..2).all(|axis| (0.0..field::SIZE[axis]).contains(&self.mouse[axis]));
                self.is_dragging = self.has_focus;
                if self.has_focus {
                    self.field.click(self.mouse, self.has_shift);
                }
            }
            WindowEvent::MouseInput { .. } => self.is_dragging = false,
            WindowEvent::KeyboardInput {
                event: KeyEvent { logical_key, text, state: ElementState::Pressed, .. },
                ..
            } => match logical_key {
                Key::Named(NamedKey::Enter) => self.enter(kit)?,
                Key::Named(NamedKey::Escape) => self.has_focus = false,
                key if self.has_focus => self.field.press(&mut kit.fonts, key, text.as_deref(), self.has_shift)?,
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    pub fn draw(&mut self, scene: &mut Scene, place: Transform, seconds: f32) {
        scene.draw(&self.plate, place, GLASS);
        let field = place * Transform::translate(FIELD_CORNER[0], FIELD_CORNER[1]);
        scene.clip(&self.plate, place, |scene| {
            let mut bottom = -5.0;
            for message in &self.messages {
                message.draw(scene, field * Transform::translate(4.0, bottom));
                bottom -= message.metrics().size[1] + 5.0;
            }
        });
        self.field.draw(scene, field, self.has_focus, seconds);
        if !self.has_focus && self.field.text().is_empty() {
            self.hint.draw(scene, field * Transform::translate(8.0, 19.5));
        }
        self.field_from_pixel = field.inverse().unwrap_or_default();
    }
}

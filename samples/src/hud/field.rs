//! A text field of one line: typing, a caret, a selection, and scrolling to keep the caret in view.

use super::theme::*;
use cpatch::text::{Anchor, Caret, Fonts, Motion, TextLayout, TextStyle};
use cpatch::{Outline, Result, Scene, Shape, Transform};
use std::ops::Range;
use winit::keyboard::{Key, NamedKey};

pub const SIZE: [f32; 2] = [404.0, 24.0];
const PADDING: f32 = 8.0;

pub struct Field {
    plate: Shape,
    layout: TextLayout,
    caret: Caret,
    /// The other end of the selection.
    anchor: Caret,
    /// How much of the text is hidden on the left.
    scroll: f32,
}

fn lay_out(fonts: &mut Fonts, text: &str) -> Result<TextLayout> {
    fonts.layout(text, &TextStyle::new(13.0).anchor(0.0, Anchor::Middle).hinted(), INK)
}

impl Field {
    pub fn new(fonts: &mut Fonts) -> Result<Self> {
        let (plate, caret) = (fill(Outline::rounded_rect([0.0, 0.0], SIZE, 6.0))?, Caret::default());
        Ok(Self { plate, layout: lay_out(fonts, "")?, caret, anchor: caret, scroll: 0.0 })
    }

    pub fn text(&self) -> &str {
        self.layout.text()
    }

    fn selected(&self) -> Range<usize> {
        let [caret, anchor] = [self.caret, self.anchor].map(Caret::position);
        caret.min(anchor)..caret.max(anchor)
    }

    fn go_to(&mut self, caret: Caret, selects: bool) {
        (self.caret, self.anchor) = (caret, if selects { self.anchor } else { caret });
        let (x, room) = (self.layout.caret_bounds(caret)[0], SIZE[0] - 2.0 * PADDING);
        self.scroll = self.scroll.clamp(x - room, x).max(0.0);
    }

    /// Puts `text` in place of the selection.
    pub fn replace(&mut self, fonts: &mut Fonts, text: &str) -> Result<()> {
        let (mut whole, selected) = (self.text().to_owned(), self.selected());
        whole.replace_range(selected.clone(), text);
        self.layout = lay_out(fonts, &whole)?;
        self.go_to(Caret::after(selected.start + text.len()), false);
        Ok(())
    }

    pub fn select_all(&mut self) {
        (self.anchor, self.caret) = (Caret::before(0), Caret::after(self.text().len()));
    }

    /// `point` is in the field's units.
    pub fn click(&mut self, [x, _]: [f32; 2], selects: bool) {
        self.go_to(self.layout.caret_at([x - PADDING + self.scroll, 0.0]), selects);
    }

    /// `typed` is the text that the key stands for, if any.
    pub fn press(&mut self, fonts: &mut Fonts, key: &Key, typed: Option<&str>, has_shift: bool) -> Result<()> {
        let (motion, deletes) = match key {
            Key::Named(NamedKey::ArrowLeft) => (Motion::Left, false),
            Key::Named(NamedKey::ArrowRight) => (Motion::Right, false),
            Key::Named(NamedKey::Home) => (Motion::LineStart, false),
            Key::Named(NamedKey::End) => (Motion::LineEnd, false),
            Key::Named(NamedKey::Backspace) => (Motion::Previous, true),
            Key::Named(NamedKey::Delete) => (Motion::Next, true),
            _ => return typed.filter(|it| !it.contains(char::is_control)).map_or(Ok(()), |it| self.replace(fonts, it)),
        };
        if !deletes || self.selected().is_empty() {
            self.go_to(self.layout.moved(self.caret, motion), has_shift || deletes);
        }
        if deletes { self.replace(fonts, "") } else { Ok(()) }
    }

    pub fn draw(&self, scene: &mut Scene, place: Transform, has_focus: bool, seconds: f32) {
        scene.draw(&self.plate, place, INK.with_alpha(if has_focus { 0.2 } else { 0.08 }));
        scene.clip(&self.plate, place, |scene| {
            let place = place * Transform::translate(PADDING - self.scroll, SIZE[1] / 2.0);
            for [left, top, right, bottom] in self.layout.selection(self.selected()) {
                scene.draw_rect([left, top], [right - left, bottom - top], place, SELECTION);
            }
            self.layout.draw(scene, place);
            if has_focus && seconds.fract() < 0.6 {
                let [x, top, _, bottom] = self.layout.caret_bounds(self.caret);
                scene.draw_rect([x, top], [1.5, bottom - top], place, AMBER);
            }
        });
    }
}

//! Paints that usvg cannot carry. Each passes through it as a colour that stands for it, its *code*.
//!
//! They are the colours that depend on the game's `currentColor`, and conic gradients. A real colour that is among the
//! codes gets a code too, so none is mistaken.

use super::css::Theme;
use crate::error::{Error, Result};
use crate::{Color, Gradient};
use foldhash::HashMap;

/// As `0xRRGGBB`. Drawings seldom have these colours.
const FIRST_CODE: u32 = 0x01_FE02;
const CODES: u32 = 1 << 16;

#[derive(Clone, Debug)]
enum Entry {
    Expression { text: String, is_dark: bool },
    Gradient(Gradient),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Palette {
    entries: Vec<Entry>,
    known: HashMap<(String, bool), u32>,
    /// The default for the game's colour, if the drawing can show that.
    pub current_color: Option<Color>,
}

fn byte(component: f32) -> u8 {
    (component * 255.0).round() as u8
}

fn rgb(color: Color) -> u32 {
    u32::from_be_bytes([0, byte(color.r), byte(color.g), byte(color.b)])
}

fn index_of(color: Color) -> usize {
    rgb(color).wrapping_sub(FIRST_CODE) as usize
}

impl Palette {
    fn add(&mut self, entry: Entry) -> u32 {
        self.entries.push(entry);
        FIRST_CODE + self.entries.len() as u32 - 1
    }

    pub fn check(&self) -> Result<()> {
        let is_within = self.entries.len() < CODES as usize;
        if is_within { Ok(()) } else { Err(Error::limit("the drawing", "computed colours", CODES.into())) }
    }

    /// These three give the text that usvg is to read.
    pub fn write_expression(&mut self, text: String, is_dark: bool) -> String {
        let known = self.known.get(&(text.clone(), is_dark)).copied();
        let code = known.unwrap_or_else(|| self.add(Entry::Expression { text: text.clone(), is_dark }));
        format!("#{:06x}", self.known.entry((text, is_dark)).or_insert(code))
    }

    pub fn write_color(&mut self, color: Color) -> String {
        let opaque = format!("#{:06x}", rgb(color));
        let opaque = if index_of(color) < CODES as usize { self.write_expression(opaque, false) } else { opaque };
        if color.a < 1.0 { format!("{opaque}{:02x}", byte(color.a)) } else { opaque }
    }

    pub fn write_gradient(&mut self, gradient: Gradient) -> String {
        format!("#{:06x}", self.add(Entry::Gradient(gradient)))
    }

    pub fn gradient(&self, code: Color) -> Option<&Gradient> {
        if let Entry::Gradient(gradient) = self.entries.get(index_of(code))? { Some(gradient) } else { None }
    }

    /// What the codes stand for with this `currentColor`, or else with the default one.
    pub fn colors(&self, current_color: Option<Color>) -> Colors {
        let current_color = current_color.or(self.current_color).unwrap_or(Color::BLACK);
        let color = |entry: &Entry| match *entry {
            // A colour that is not finite stays so, to be reported when it is drawn.
            Entry::Expression { ref text, is_dark } => {
                Theme { current_color, is_dark }.color(text).unwrap_or(current_color)
            }
            Entry::Gradient(_) => Color::TRANSPARENT,
        };
        Colors(self.entries.iter().map(color).collect())
    }
}

/// The colour of each code.
pub(super) struct Colors(Vec<Color>);

impl Colors {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A colour from usvg, as it is to be drawn.
    pub fn decode(&self, color: Color) -> Color {
        self.0.get(index_of(color)).map_or(color, |meant| meant.with_alpha(meant.a * color.a))
    }
}

//! Sets a text as a list of letters.

use super::face::{EMBEDDED_SIZE, Face};
use crate::Color;
use crate::error::{Error, Result};
use crate::geometry::outline::Verb;
use crate::lottie::item::Item;
use crate::lottie::path::{Tracing, contours_of};
use crate::text::{Align, Anchor, Fonts, TextStyle};
use foldhash::HashMap;
use kurbo::{PathEl, Point, Rect};
use std::sync::Arc;

const MAX_TEXT_BYTES: usize = 1 << 16;

/// How a text is to be set.
pub(super) struct Paragraph {
    pub face: Arc<Face>,
    pub size: f64,
    /// 0 is left, 1 right and 2 centred. From 3 on, lines are stretched to the frame.
    pub justification: i64,
    /// What is added to the width of each letter.
    pub tracking: f64,
    pub line_height: f64,
    pub baseline_shift: f64,
    pub is_capitals: bool,
    /// The box that it wraps in. Without one, the first baseline passes through the origin.
    pub frame: Option<Rect>,
}

impl Paragraph {
    /// The share of the room that a line leaves which is on its left.
    pub fn alignment(&self) -> f64 {
        match self.justification {
            1 => 1.0,
            2 => 0.5,
            _ => 0.0,
        }
    }

    /// `ascent` counts if the file gives none.
    fn baseline(&self, line: usize, ascent: f64) -> f64 {
        let ascent = self.face.ascent.map_or(ascent, |ascent| ascent * self.size / EMBEDDED_SIZE);
        self.frame.map_or(0.0, |frame| frame.y0 + ascent) + line as f64 * self.line_height - self.baseline_shift
    }
}

pub(super) struct Letter {
    pub tracing: Arc<Tracing>,
    /// From the tracing's units to the layer's.
    pub scale: f64,
    /// Its glyphs that have colours of their own.
    pub picture: Option<Item>,
    /// The left end of its part of the baseline.
    pub origin: Point,
    pub advance: f64,
    pub line: usize,
    pub is_space: bool,
}

/// A text that has been set.
#[derive(Default)]
pub(in crate::lottie) struct Setting {
    /// Line by line, in the order in which they are read.
    pub(super) letters: Vec<Letter>,
}

#[derive(Default)]
pub(in crate::lottie) struct Typesetter {
    pub(super) fonts: Fonts,
    pub(super) faces: HashMap<String, Arc<Face>>,
}

impl Typesetter {
    /// Returns as much as can be set, and what kept the rest from it.
    pub(super) fn set(&mut self, paragraph: &Paragraph, text: &str) -> (Setting, Option<Error>) {
        if text.len() > MAX_TEXT_BYTES {
            return (Setting::default(), Some(Error::limit("the text", "bytes", MAX_TEXT_BYTES as u64)));
        }
        let text = text.replace("\r\n", "\n").replace(['\r', '\u{3}'], "\n");
        let text = if paragraph.is_capitals { text.to_uppercase() } else { text };
        let Face { name, embedded, has_font, .. } = &*paragraph.face;
        // The file's own outlines are what the designer saw, so they come first.
        let lacking = text.chars().find(|it| !embedded.contains_key(it) && !it.is_whitespace());
        let problem = match lacking {
            None => None,
            Some(_) if *has_font => match self.set_in_font(paragraph, &text) {
                Ok(letters) => return (Setting { letters }, None),
                Err(error) => Some(error),
            },
            Some(_) if embedded.is_empty() => Some(Error::Invalid(format!("the font \"{name}\" is missing"))),
            Some(it) => {
                Some(Error::Invalid(format!("the font \"{name}\" is missing, and the file has no outline of \"{it}\"")))
            }
        };
        (Setting { letters: set_embedded(paragraph, &text) }, problem)
    }

    fn set_in_font(&mut self, paragraph: &Paragraph, text: &str) -> Result<Vec<Letter>> {
        let align = match paragraph.justification {
            1 => Align::Right,
            2 => Align::Center,
            3.. => Align::Justify,
            _ => Align::Left,
        };
        let style = TextStyle::new(paragraph.size as f32).family(&paragraph.face.name);
        let style = style.align(align).letter_spacing(paragraph.tracking as f32);
        let (style, left) = match paragraph.frame {
            Some(frame) => (style.wrap(frame.width() as f32), frame.x0),
            None => (style.anchor(paragraph.alignment() as f32, Anchor::Baseline), 0.0),
        };
        let layout = self.fonts.layout(text, &style, Color::WHITE)?;
        let mut clusters: Vec<_> = layout.clusters().iter().collect();
        clusters.sort_by_key(|cluster| (cluster.line, cluster.range.start));
        let mut letters = Vec::new();
        for cluster in clusters {
            let (outline, picture) = layout.trace(cluster)?;
            let element = |verb: &Verb| match *verb {
                Verb::Move(to) => PathEl::MoveTo(to),
                Verb::Line(to) => PathEl::LineTo(to),
                Verb::Conic(control, to, _) => PathEl::QuadTo(control, to),
                Verb::Cubic(first, second, to) => PathEl::CurveTo(first, second, to),
                Verb::Close => PathEl::ClosePath,
            };
            let (advance, reach) = (f64::from(cluster.width), 2.0 * paragraph.size);
            let bounds = Rect::new(-reach, -reach, advance + reach, reach);
            let baseline = paragraph.baseline(cluster.line, layout.metrics().baseline.into());
            letters.push(Letter {
                tracing: Tracing::new(contours_of(outline.verbs.iter().map(element))).into(),
                scale: 1.0,
                picture: (!picture.is_empty()).then(|| Item::Picture { scene: picture.into(), bounds }),
                origin: Point::new(left + f64::from(cluster.origin[0]), baseline),
                advance,
                line: cluster.line,
                is_space: layout.text()[cluster.range.clone()].starts_with(char::is_whitespace),
            });
        }
        Ok(letters)
    }
}

/// Sets a text in the file's own outlines, which have no kerning and no ligatures.
fn set_embedded(paragraph: &Paragraph, text: &str) -> Vec<Letter> {
    let (scale, room) = (paragraph.size / EMBEDDED_SIZE, paragraph.frame.map_or(f64::INFINITY, |frame| frame.width()));
    let letter = |character: char| {
        let embedded = paragraph.face.embedded.get(&character);
        Letter {
            tracing: embedded.map(|it| it.tracing.clone()).unwrap_or_default(),
            scale,
            picture: None,
            origin: Point::ZERO,
            advance: embedded.map_or(EMBEDDED_SIZE / 4.0, |it| it.advance) * scale + paragraph.tracking,
            line: 0,
            is_space: character.is_whitespace(),
        }
    };
    let width = |letters: &[Letter]| letters.iter().map(|letter| letter.advance).sum::<f64>();
    let inked =
        |letters: &[Letter]| width(&letters[..letters.iter().rposition(|it| !it.is_space).map_or(0, |last| last + 1)]);
    let mut lines: Vec<Vec<Letter>> = Vec::new();
    for part in text.split('\n') {
        let (mut line, mut used) = (Vec::new(), 0.0);
        for word in part.split_inclusive(' ').map(|word| word.chars().map(letter).collect::<Vec<Letter>>()) {
            if !line.is_empty() && used + inked(&word) > room {
                lines.push(std::mem::take(&mut line));
                used = 0.0;
            }
            used += width(&word);
            line.extend(word);
        }
        lines.push(line);
    }
    for (number, line) in lines.iter_mut().enumerate() {
        let (left, room) = paragraph.frame.map_or((0.0, 0.0), |frame| (frame.x0, frame.width()));
        let mut pen = Point::new(
            left + (room - inked(line)) * paragraph.alignment(),
            paragraph.baseline(number, 0.75 * paragraph.size),
        );
        for letter in line {
            (letter.origin, letter.line) = (pen, number);
            pen.x += letter.advance;
        }
    }
    lines.into_iter().flatten().collect()
}

//! Hands a paragraph to parley.

use super::{Align, Font, Fonts, Span, TextStyle, emoji};
use parley::setting::Tag;
use parley::{
    Alignment, FontFamily, FontFamilyName, FontFeature, FontFeatures, FontStyle, FontVariation, FontVariations,
    FontWeight, InlineBox, InlineBoxKind, Layout, LineHeight, OverflowWrap, StyleProperty, VerticalAlign,
};
use std::ops::Range;

/// The paragraphs of a text, without what ends them. parley gives one direction to all that it lays out at once.
pub(super) fn ranges(text: &str) -> impl Iterator<Item = Range<usize>> {
    let paragraphs = text.split("\r\n").flat_map(|part| part.split(['\n', '\r', '\u{85}', '\u{2029}']));
    paragraphs.map(|paragraph| {
        let start = paragraph.as_ptr().addr() - text.as_ptr().addr();
        start..start + paragraph.len()
    })
}

/// A paragraph as parley gets it. That draws control characters as missing glyphs, so they are replaced or left out.
#[derive(Default)]
pub(super) struct Paragraph<'a> {
    pub text: String,
    /// For each of its bytes, the byte of the whole text that it comes from.
    sources: Vec<usize>,
    styles: Vec<(Range<usize>, &'a TextStyle)>,
    /// The id of each is its place in the whole text.
    boxes: Vec<InlineBox>,
}

impl<'a> Paragraph<'a> {
    /// Appends `text`, which is a part of `span` and starts at `source` in the whole text.
    pub fn push(&mut self, text: &str, source: usize, span: &Span<'a>, style: &'a TextStyle) {
        let (start, id) = (self.text.len(), source as u64);
        if let Some(([width, height], _)) = span.inline {
            let (kind, vertical_align) = (InlineBoxKind::InFlow, VerticalAlign::MIDDLE);
            return self.boxes.push(InlineBox {
                id,
                kind,
                index: start,
                width,
                height,
                baseline: None,
                vertical_align,
            });
        }
        for (at, character) in text.char_indices() {
            if character == '\t' {
                self.text.push_str("    ");
                self.sources.extend([source + at; 4]);
            } else if !character.is_control() {
                self.text.push(character);
                self.sources.extend(source + at..source + at + character.len_utf8());
            }
        }
        self.styles.push((start..self.text.len(), span.style.unwrap_or(style)));
    }

    /// The bytes of the whole text that these come from. `None` for the space that parley makes of an empty paragraph.
    pub fn source_of(&self, bytes: Range<usize>) -> Option<Range<usize>> {
        Some(*self.sources.get(bytes.start)?..self.sources.get(bytes.end.checked_sub(1)?)? + 1)
    }
}

fn families<'a>(faces: impl Iterator<Item = &'a Font>) -> StyleProperty<'a, ()> {
    StyleProperty::FontFamily(FontFamily::List(faces.map(|face| FontFamilyName::Named(face.family().into())).collect()))
}

/// The faces in the order in which they are tried.
fn in_order<'a>(faces: &'a [Font], style: &'a TextStyle) -> impl Iterator<Item = &'a Font> {
    faces.iter().filter(|face| Some(face.family()) == style.family.as_deref()).chain(faces)
}

fn properties<'a>(faces: &'a [Font], style: &'a TextStyle) -> [StyleProperty<'a, ()>; 8] {
    let variations = style.variations.iter().map(|(axis, value)| FontVariation { tag: Tag::new(axis), value: *value });
    let features = style.features.iter().map(|(tag, value)| FontFeature { tag: Tag::new(tag), value: *value });
    [
        families(in_order(faces, style)),
        StyleProperty::FontSize(style.size),
        StyleProperty::FontWeight(FontWeight::new(style.weight)),
        StyleProperty::FontStyle(if style.is_italic { FontStyle::Italic } else { FontStyle::Normal }),
        StyleProperty::FontVariations(FontVariations::List(variations.collect())),
        StyleProperty::FontFeatures(FontFeatures::List(features.collect())),
        StyleProperty::LineHeight(
            style.line_height.map_or(LineHeight::MetricsRelative(1.0), LineHeight::FontSizeRelative),
        ),
        StyleProperty::LetterSpacing(style.letter_spacing),
    ]
}

impl Fonts {
    /// Shapes a paragraph whose whole text has `style`. Its lines are still to be broken.
    pub(super) fn shape(&mut self, paragraph: &Paragraph<'_>, style: &TextStyle, layout: &mut Layout<()>) {
        // Positions are not rounded: any matrix may follow.
        let mut builder = self.scratch.ranged_builder(&mut self.collection, &paragraph.text, 1.0, false);
        properties(&self.faces, style).into_iter().for_each(|property| builder.push_default(property));
        builder.push_default(StyleProperty::OverflowWrap(OverflowWrap::BreakWord));
        for &(ref range, own) in paragraph.styles.iter().filter(|(range, _)| !range.is_empty()) {
            if !std::ptr::eq(own, style) {
                properties(&self.faces, own).into_iter().for_each(|property| builder.push(property, range.clone()));
            }
            // Many text fonts have emoji in black and white, which would otherwise win.
            for Range { start, end } in emoji::stretches(&paragraph.text[range.clone()]) {
                let colored = in_order(&self.faces, own).filter(|face| face.has_color());
                builder
                    .push(families(colored.chain(in_order(&self.faces, own))), range.start + start..range.start + end);
            }
        }
        paragraph.boxes.iter().for_each(|inline| builder.push_inline_box(inline.clone()));
        builder.build_into(layout, &paragraph.text);
    }
}

/// Breaks and aligns the lines. `reserved` gives, for the number of a line, how much of the width it may not use.
pub(super) fn break_lines(layout: &mut Layout<()>, style: &TextStyle, reserved: impl Fn(usize) -> f32) {
    if let Some(width) = style.width {
        let mut breaker = layout.break_lines();
        breaker.state_mut().set_layout_max_advance(width);
        for line in 0.. {
            breaker.state_mut().set_line_max_advance(width - reserved(line).min(width));
            if breaker.break_next().is_none() {
                break;
            }
        }
        breaker.finish();
    } else {
        layout.break_all_lines(None);
    }
    let alignment = match style.align {
        Align::Start => Alignment::Start,
        Align::End => Alignment::End,
        Align::Left => Alignment::Left,
        Align::Center => Alignment::Center,
        Align::Right => Alignment::Right,
        Align::Justify => Alignment::Justify,
    };
    layout.align(alignment, Default::default());
}

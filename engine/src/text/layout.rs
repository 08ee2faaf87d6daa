//! Hands a string and its style to parley.

use super::{Align, Font, Fonts, TextMetrics, TextStyle, emoji};
use crate::error::{Error, Result};
use parley::setting::Tag;
use parley::{
    Alignment, FontFamily, FontFamilyName, FontStyle, FontVariation, FontVariations, FontWeight, LineHeight,
    OverflowWrap, StyleProperty,
};
use std::borrow::Cow;

/// parley gives one direction to all that it lays out at once, and draws control characters as missing glyphs.
fn paragraphs(text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    text.split("\r\n").flat_map(|part| part.split(['\n', '\r', '\u{85}', '\u{2029}'])).map(|paragraph| match paragraph
        .contains(char::is_control)
    {
        true => paragraph.replace('\t', "    ").replace(char::is_control, "").into(),
        false => paragraph.into(),
    })
}

fn families<'a>(faces: impl Iterator<Item = &'a Font>) -> StyleProperty<'a, ()> {
    StyleProperty::FontFamily(FontFamily::List(faces.map(|face| FontFamilyName::Named(face.family().into())).collect()))
}

impl Fonts {
    fn check(&self, style: &TextStyle) -> Result<()> {
        let lengths = [style.size, style.weight].into_iter().chain(style.width).chain(style.line_height);
        if !lengths
            .clone()
            .chain([style.letter_spacing])
            .chain(style.variations.iter().map(|&(_, value)| value))
            .all(f32::is_finite)
        {
            return Err(Error::NotFinite("a number in the text's style".into()));
        }
        match &style.family {
            _ if lengths.into_iter().any(|length| length < 0.0) => {
                Err(Error::Invalid("a length in the text's style is negative".into()))
            }
            Some(name) if self.faces.iter().all(|face| face.family() != name) => {
                Err(Error::Invalid(format!("no font was added as \"{name}\"")))
            }
            _ if self.faces.is_empty() => Err(Error::Invalid("no font was added".into())),
            _ => Ok(()),
        }
    }

    pub(super) fn lay_out(&mut self, text: &str, style: &TextStyle) -> Result<TextMetrics> {
        self.check(style)?;
        let (mut metrics, mut count) = (TextMetrics::default(), 0);
        for paragraph in paragraphs(text) {
            self.paragraphs.resize_with(self.paragraphs.len().max(count + 1), Default::default);
            self.lay_out_paragraph(count, &paragraph, style);
            let (layout, corner) = &mut self.paragraphs[count];
            // parley measures an empty string as a space.
            let ([widest, top], width) = (metrics.size, if paragraph.is_empty() { 0.0 } else { layout.width() });
            (*corner, metrics.size) = ([0.0, top], [widest.max(width), top + layout.height()]);
            (metrics.lines, count) = (metrics.lines + layout.len(), count + 1);
        }
        self.paragraphs.truncate(count);
        // With no width of its own, the text is aligned within its longest line.
        for (layout, [left, _]) in self.paragraphs.iter_mut().filter(|_| style.width.is_none()) {
            *left = (metrics.size[0] - layout.width())
                * match (style.align, layout.is_rtl()) {
                    (Align::Center, _) => 0.5,
                    (Align::Right, _) | (Align::End, false) | (Align::Start | Align::Justify, true) => 1.0,
                    _ => 0.0,
                };
        }
        Ok(TextMetrics { baseline: self.paragraphs[0].0.get(0).map_or(0.0, |line| line.metrics().baseline), ..metrics })
    }

    fn lay_out_paragraph(&mut self, index: usize, text: &str, style: &TextStyle) {
        let layout = &mut self.paragraphs[index].0;
        let in_order =
            || self.faces.iter().filter(|face| Some(face.family()) == style.family.as_deref()).chain(&self.faces);
        let variations =
            style.variations.iter().map(|(axis, value)| FontVariation { tag: Tag::new(axis), value: *value }).collect();
        // Positions are not rounded: any matrix may follow.
        let mut builder = self.scratch.ranged_builder(&mut self.collection, text, 1.0, false);
        for property in [
            families(in_order()),
            StyleProperty::FontSize(style.size),
            StyleProperty::FontWeight(FontWeight::new(style.weight)),
            StyleProperty::FontStyle(if style.is_italic { FontStyle::Italic } else { FontStyle::Normal }),
            StyleProperty::FontVariations(FontVariations::List(variations)),
            StyleProperty::LineHeight(
                style.line_height.map_or(LineHeight::MetricsRelative(1.0), LineHeight::FontSizeRelative),
            ),
            StyleProperty::LetterSpacing(style.letter_spacing),
            StyleProperty::OverflowWrap(OverflowWrap::BreakWord),
        ] {
            builder.push_default(property);
        }
        // Many text fonts have emoji in black and white, which would otherwise win.
        for range in emoji::stretches(text) {
            builder.push(families(in_order().filter(|face| face.has_color()).chain(in_order())), range);
        }
        builder.build_into(layout, text);
        layout.break_all_lines(style.width);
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
}

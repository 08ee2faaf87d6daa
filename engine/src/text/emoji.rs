//! Finds what is to be shown as emoji, by the rules of Unicode Technical Standard 51.

use icu_properties::CodePointSetData;
use icu_properties::props::{
    BinaryProperty, Emoji, EmojiModifier, EmojiModifierBase, EmojiPresentation, ExtendedPictographic,
};
use std::ops::{Range, RangeInclusive};

const TEXT_SELECTOR: char = '\u{FE0E}';
const EMOJI_SELECTOR: char = '\u{FE0F}';
const JOINER: char = '\u{200D}';
const KEYCAP: char = '\u{20E3}';
/// These spell the region of a flag such as Scotland's. The last one ends the spelling.
const TAGS: RangeInclusive<char> = '\u{E0020}'..='\u{E007F}';

fn has<Property: BinaryProperty>(character: char) -> bool {
    CodePointSetData::new::<Property>().contains(character)
}

/// One emoji character with the selector, skin tone, keycap and tags that follow it.
struct Element<'a> {
    is_emoji: bool,
    /// Whether a selector asks for text, which holds even next to a joiner.
    is_text: bool,
    rest: &'a str,
}

/// The element that `text` starts with, if any. Each half of a country's flag is an emoji by its own property.
fn element(text: &str) -> Option<Element<'_>> {
    let base = text.chars().next().filter(|&base| has::<Emoji>(base))?;
    let after_base = &text[base.len_utf8()..];
    if let Some(rest) = after_base.strip_prefix(TEXT_SELECTOR) {
        return Some(Element { is_emoji: false, is_text: true, rest });
    }
    let mut rest = after_base.strip_prefix(EMOJI_SELECTOR).unwrap_or(after_base);
    if base.is_ascii() {
        // The emoji characters of ASCII are the digits, `#` and `*`, which are the bases of keycaps.
        rest = rest.strip_prefix(KEYCAP).unwrap_or(rest);
    } else if has::<EmojiModifierBase>(base) {
        rest = rest.strip_prefix(has::<EmojiModifier>).unwrap_or(rest);
    }
    rest = rest.trim_start_matches(|character| TAGS.contains(&character));
    Some(Element { is_emoji: has::<EmojiPresentation>(base) || rest.len() < after_base.len(), is_text: false, rest })
}

/// The length in bytes of the emoji that `text` starts with, if it does.
fn sequence_length(text: &str) -> Option<usize> {
    let is_pictograph = |text: &&str| text.starts_with(has::<ExtendedPictographic>);
    let Element { mut is_emoji, mut rest, .. } = element(text).filter(|first| !first.is_text)?;
    // Joined pictographs are an emoji even if their selectors were left out.
    while is_pictograph(&text)
        && let Some(next) = rest.strip_prefix(JOINER).filter(is_pictograph).and_then(element)
        && !next.is_text
    {
        (is_emoji, rest) = (true, next.rest);
    }
    is_emoji.then_some(text.len() - rest.len())
}

/// The byte ranges of the runs of emoji.
pub(super) fn stretches(text: &str) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for (start, _) in text.char_indices() {
        let is_taken = ranges.last().is_some_and(|last| start < last.end);
        if !is_taken && let Some(length) = sequence_length(&text[start..]) {
            match ranges.last_mut() {
                Some(last) if last.end == start => last.end += length,
                _ => ranges.push(start..start + length),
            }
        }
    }
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks what is found of `text` when it stands between two letters.
    fn check(text: &str, expected: &[&str]) {
        let text = format!("a{text}b");
        assert_eq!(Vec::from_iter(stretches(&text).into_iter().map(|range| &text[range])), expected, "{text:?}");
    }

    #[test]
    fn the_property_of_a_lone_character_decides_and_not_its_block() {
        // A watch, a lightning bolt, a star and a face.
        for emoji in ["\u{231A}", "\u{26A1}", "\u{2B50}", "\u{1F600}"] {
            check(emoji, &[emoji]);
        }
        // A playing card, an arrow, a chess piece, a thermometer, a heart, a copyright sign, and keycap bases.
        for text in ["\u{1F0A1}", "\u{1F850}", "\u{1FA00}", "\u{1F321}", "\u{2764}", "\u{A9}", "#1*"] {
            check(text, &[]);
        }
    }

    #[test]
    fn selectors_choose_the_style_of_emoji_characters_only() {
        check("\u{2764}\u{FE0F}", &["\u{2764}\u{FE0F}"]);
        check("\u{1F44D}\u{FE0E}", &[]);
        check("x\u{FE0F}", &[]);
    }

    #[test]
    fn sequences_stay_whole() {
        let sequences = [
            ("a keycap", "1\u{FE0F}\u{20E3}"),
            ("a keycap with no selector", "#\u{20E3}"),
            ("two flags", "\u{1F1EE}\u{1F1F9}\u{1F1EF}\u{1F1F5}"),
            ("a skin tone on a base that is text by default", "\u{261D}\u{1F3FD}"),
            ("Scotland", "\u{1F3F4}\u{E0067}\u{E0062}\u{E0073}\u{E0063}\u{E0074}\u{E007F}"),
            ("a doctor", "\u{1F469}\u{1F3FD}\u{200D}\u{2695}\u{FE0F}"),
            ("a burning heart with no selector", "\u{2764}\u{200D}\u{1F525}"),
        ];
        for (name, sequence) in sequences {
            assert_eq!(
                Vec::from_iter(stretches(sequence).into_iter().map(|range| range.len())),
                [sequence.len()],
                "{name}"
            );
            check(sequence, &[sequence]);
        }
    }

    #[test]
    fn a_joiner_takes_in_no_letter_digit_or_text_style() {
        for after in ["\u{628}", "7", "\u{2764}\u{FE0E}"] {
            check(&format!("\u{1F600}\u{200D}{after}"), &["\u{1F600}"]);
        }
        check("7\u{200D}\u{1F600}", &["\u{1F600}"]);
    }
}

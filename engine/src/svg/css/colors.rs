//! CSS colours. The `color` crate reads the plain ones, and this file those that are made of others.

use super::syntax::{MAX_NESTING, only_call, words};
use crate::Color;
use color::{AlphaColor, ColorSpaceTag, DynamicColor, HueDirection, Srgb};

/// What a colour may depend on.
#[derive(Clone, Copy)]
pub(in crate::svg) struct Theme {
    pub current_color: Color,
    pub is_dark: bool,
}

/// What is beyond sRGB is clipped to it, as browsers do.
pub(super) fn narrowed(color: DynamicColor) -> Option<Color> {
    let [r, g, b, a] = color.to_alpha_color::<Srgb>().components.map(|component| component.clamp(0.0, 1.0));
    Some(Color::rgba(r, g, b, a)).filter(|color| color.is_finite())
}

fn widened(color: Color) -> DynamicColor {
    DynamicColor::from_alpha_color(AlphaColor::<Srgb>::new(color.components()))
}

/// How to interpolate, from the words after `in`.
pub(super) fn interpolation(words: &[&str]) -> Option<(ColorSpaceTag, HueDirection)> {
    let (space, direction) = words.split_first()?;
    let space = match *space {
        "hsl" => ColorSpaceTag::Hsl,
        "hwb" => ColorSpaceTag::Hwb,
        "rec2020" => ColorSpaceTag::Rec2020,
        other => other.parse().ok()?,
    };
    let direction = match direction {
        [] | ["shorter", "hue"] => HueDirection::Shorter,
        ["longer", "hue"] => HueDirection::Longer,
        ["increasing", "hue"] => HueDirection::Increasing,
        ["decreasing", "hue"] => HueDirection::Decreasing,
        _ => return None,
    };
    Some((space, direction))
}

pub(super) fn percentage(text: &str) -> Option<f32> {
    text.strip_suffix('%')?.parse::<f32>().ok().filter(|percent| percent.is_finite()).map(|percent| percent / 100.0)
}

impl Theme {
    /// `None` if the text is no colour.
    pub fn color(&self, text: &str) -> Option<Color> {
        self.read(&text.trim().to_ascii_lowercase(), 0).and_then(narrowed)
    }

    /// `text` is in lower case, and is within `depth` other colours.
    pub(super) fn read(&self, text: &str, depth: u32) -> Option<DynamicColor> {
        if depth > MAX_NESTING {
            None
        } else if text == "currentcolor" {
            Some(widened(self.current_color))
        } else if let Some(&[light, dark]) = only_call(text, "light-dark").as_deref() {
            let [light, dark] = [light, dark].map(|text| self.read(text, depth + 1));
            if self.is_dark { light.and(dark) } else { dark.and(light) }
        } else if let Some(arguments) = only_call(text, "color-mix") {
            self.mix(&arguments, depth)
        } else {
            // SVG 1.1's own forms come first. Its rules for numbers out of range differ a little, and the `color` crate
            // lacks the names that end in "grey".
            let old = text.parse::<svgtypes::Color>().ok().filter(|_| text.contains(',') || !text.contains('('));
            let old = old.map(|it| Color::rgb8(it.red, it.green, it.blue).with_alpha(f32::from(it.alpha) / 255.0));
            old.map(widened).or_else(|| color::parse_color(text).ok())
        }
    }

    fn mix(&self, arguments: &[&str], depth: u32) -> Option<DynamicColor> {
        let ((space, direction), first, second) = match *arguments {
            [method, first, second] => (interpolation(words(method).strip_prefix(&["in"])?)?, first, second),
            [first, second] => ((ColorSpaceTag::Oklab, HueDirection::Shorter), first, second),
            _ => return None,
        };
        let part = |text: &str| {
            let (color, share) = match words(text)[..] {
                [color] => (color, None),
                [share, color] | [color, share] if share.ends_with('%') => {
                    (color, Some(percentage(share).filter(|share| (0.0..=1.0).contains(share))?))
                }
                _ => return None,
            };
            Some((self.read(color, depth + 1)?, share))
        };
        let ((first, first_share), (second, second_share)) = (part(first)?, part(second)?);
        let first_share = first_share.unwrap_or(1.0 - second_share.unwrap_or(0.5));
        let total = Some(first_share + second_share.unwrap_or(1.0 - first_share)).filter(|&total| total > 0.0)?;
        Some(first.interpolate(second, space, direction).eval(1.0 - first_share / total).multiply_alpha(total.min(1.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(text: &str) -> Option<[u8; 4]> {
        let theme = Theme { current_color: Color::hex(0x00ff00), is_dark: true };
        theme.color(text).map(|color| color.components().map(|component| (component * 255.0).round() as u8))
    }

    #[test]
    fn each_form_gives_its_colour() {
        let cases = [
            ("RGB(0 0 255 / 50%)", [0, 0, 255, 128]),
            ("grey", [128, 128, 128, 255]),
            ("DarkSlateGrey", [47, 79, 79, 255]),
            ("rebeccapurple", [102, 51, 153, 255]),
            ("oklab(0.62796 0.22486 0.12585)", [255, 0, 0, 255]),
            ("oklch(45.201% 0.31321 264.052)", [0, 0, 255, 255]),
            ("lab(54.29 80.81 69.89)", [255, 0, 0, 255]),
            ("color(display-p3 0 1 0)", [0, 255, 0, 255]),
            ("light-dark(red, rgb(0, 0, 255))", [0, 0, 255, 255]),
            ("color-mix(in srgb, red 20%, blue)", [51, 0, 204, 255]),
            ("color-mix(in srgb, 10% red, blue 30%)", [64, 0, 191, 102]),
            ("color-mix(in oklab, currentColor 40%, transparent)", [0, 255, 0, 102]),
            ("color-mix(in hsl longer hue, red, lime)", [0, 0, 255, 255]),
        ];
        for (text, expected) in cases {
            assert_eq!(bytes(text), Some(expected), "{text}");
        }
    }

    #[test]
    fn what_is_no_colour_is_refused() {
        let deep = format!("{}red{}", "light-dark(red,".repeat(9999), ")".repeat(9999));
        let mixes = ["color-mix(in srgb, red 0%, blue 0%)", "color-mix(in cmyk, red, blue)", "color-mix(red)"];
        for text in ["", "reddish", "rgb(1 2)", "light-dark(nothing, red)", &deep].into_iter().chain(mixes) {
            assert_eq!(bytes(text), None, "{text:.40}");
        }
    }
}

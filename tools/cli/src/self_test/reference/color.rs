//! Colours that know how far a right renderer may be from them, and the blend modes of CSS.

use cpatch::{Blend, Color};
use std::array::from_fn;
use std::ops::{Add, Mul};

/// One step of an 8-bit channel.
pub const LEVEL: f32 = 1.0 / 255.0;

#[derive(Clone, Copy, Default)]
pub struct Value {
    /// Premultiplied, in the space that the renderer blends in.
    pub rgba: [f32; 4],
    /// How far each channel may be off, for reasons that are known here: above all, samples very near an edge.
    pub slack: f32,
}

impl Add for Value {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { rgba: from_fn(|i| self.rgba[i] + other.rgba[i]), slack: self.slack + other.slack }
    }
}

impl Mul<f32> for Value {
    type Output = Self;

    fn mul(self, weight: f32) -> Self {
        Self { rgba: self.rgba.map(|channel| channel * weight), slack: self.slack * weight.abs() }
    }
}

impl std::iter::Sum for Value {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::default(), Add::add)
    }
}

fn light_from_srgb(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

pub fn srgb_from_light(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

impl Value {
    pub fn of(Color { r, g, b, a, .. }: Color, linear_light: bool) -> Self {
        Self::premultiplied([r, g, b].map(|srgb| if linear_light { light_from_srgb(srgb) } else { srgb }), a)
    }

    pub fn premultiplied([r, g, b]: [f32; 3], alpha: f32) -> Self {
        Self { rgba: [r * alpha, g * alpha, b * alpha, alpha], slack: 0.0 }
    }

    pub fn alpha(self) -> f32 {
        self.rgba[3]
    }

    pub fn straight(self) -> [f32; 3] {
        from_fn(|i| if self.alpha() > 0.0 { (self.rgba[i] / self.alpha()).min(1.0) } else { 0.0 })
    }

    pub fn loosened(self, slack: f32) -> Self {
        Self { slack: self.slack + slack, ..self }
    }

    /// The largest difference of a channel.
    pub fn distance(self, other: Self) -> f32 {
        (0..4).map(|i| (self.rgba[i] - other.rgba[i]).abs()).fold(0.0, f32::max)
    }

    pub fn over(self, below: Self) -> Self {
        self + below * (1.0 - self.alpha())
    }

    pub fn blended(self, blend: Blend, below: Self) -> Self {
        let (alpha, alpha_below) = (self.alpha(), below.alpha());
        let (own, mixed) = (self.straight(), mix(blend, below.straight(), self.straight()));
        let source = Self::premultiplied(from_fn(|i| own[i] + (mixed[i] - own[i]) * alpha_below), alpha);
        let (of_source, of_below) = match blend {
            Blend::Clear => (0.0, 0.0),
            Blend::Source => (1.0, 0.0),
            Blend::Destination => (0.0, 1.0),
            Blend::DestinationOver => (1.0 - alpha_below, 1.0),
            Blend::SourceIn => (alpha_below, 0.0),
            Blend::DestinationIn => (0.0, alpha),
            Blend::SourceOut => (1.0 - alpha_below, 0.0),
            Blend::DestinationOut => (0.0, 1.0 - alpha),
            Blend::SourceAtop => (alpha_below, 1.0 - alpha),
            Blend::DestinationAtop => (1.0 - alpha_below, alpha),
            Blend::Xor => (1.0 - alpha_below, 1.0 - alpha),
            Blend::Plus => (1.0, 1.0),
            _ => (1.0, 1.0 - alpha),
        };
        let rgba = (source * of_source + below * of_below).rgba.map(|channel| channel.min(1.0));
        Self { rgba, slack: 2.0 * (self.slack + below.slack) }
    }
}

/// The function B of Compositing and Blending Level 1, on straight colours.
fn mix(blend: Blend, below: [f32; 3], source: [f32; 3]) -> [f32; 3] {
    let screen = |a: f32, b: f32| a + b - a * b;
    let hard_light = |b: f32, s: f32| if s <= 0.5 { 2.0 * b * s } else { screen(b, 2.0 * s - 1.0) };
    let separable = |b: f32, s: f32| match blend {
        Blend::Multiply => b * s,
        Blend::Screen => screen(b, s),
        Blend::Overlay => hard_light(s, b),
        Blend::Darken => b.min(s),
        Blend::Lighten => b.max(s),
        Blend::ColorDodge => (b / (1.0 - s).max(f32::MIN_POSITIVE)).min(1.0),
        Blend::ColorBurn => 1.0 - ((1.0 - b) / s.max(f32::MIN_POSITIVE)).min(1.0),
        Blend::HardLight => hard_light(b, s),
        Blend::SoftLight if s <= 0.5 => b - (1.0 - 2.0 * s) * b * (1.0 - b),
        Blend::SoftLight if b <= 0.25 => b + (2.0 * s - 1.0) * (((16.0 * b - 12.0) * b + 4.0) * b - b),
        Blend::SoftLight => b + (2.0 * s - 1.0) * (b.sqrt() - b),
        Blend::Difference => (b - s).abs(),
        Blend::Exclusion => b + s - 2.0 * b * s,
        _ => s,
    };
    match blend {
        Blend::Hue => with_luminosity(with_saturation(source, below), below),
        Blend::Saturation => with_luminosity(with_saturation(below, source), below),
        Blend::Color => with_luminosity(source, below),
        Blend::Luminosity => with_luminosity(below, source),
        _ => from_fn(|i| separable(below[i], source[i])),
    }
}

fn extremes([r, g, b]: [f32; 3]) -> (f32, f32) {
    (r.min(g).min(b), r.max(g).max(b))
}

fn with_saturation(color: [f32; 3], model: [f32; 3]) -> [f32; 3] {
    let ((low, high), (model_low, model_high)) = (extremes(color), extremes(model));
    color.map(|channel| if high > low { (channel - low) / (high - low) * (model_high - model_low) } else { 0.0 })
}

fn with_luminosity(color: [f32; 3], model: [f32; 3]) -> [f32; 3] {
    let luminosity = |[r, g, b]: [f32; 3]| 0.3 * r + 0.59 * g + 0.11 * b;
    let wanted = luminosity(model);
    let offsets = color.map(|channel| channel - luminosity(color));
    let (low, high) = extremes(offsets);
    // The offsets shrink until every channel is within 0 to 1.
    let room = |offset: f32, space: f32| if offset > space.max(0.0) { space / offset } else { 1.0 };
    let scale = room(-low, wanted).min(room(high, 1.0 - wanted));
    offsets.map(|offset| wanted + offset * scale)
}

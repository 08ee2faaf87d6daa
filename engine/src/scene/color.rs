//! Colours.

use ash::vk;

/// An sRGB colour with straight alpha. Components are clamped to `0..=1` when drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Color {
    /// Red, sRGB-encoded.
    pub r: f32,
    /// Green, sRGB-encoded.
    pub g: f32,
    /// Blue, sRGB-encoded.
    pub b: f32,
    /// Opacity.
    pub a: f32,
}

impl Color {
    /// Opaque black.
    pub const BLACK: Self = Self::rgba(0.0, 0.0, 0.0, 1.0);
    /// Opaque white.
    pub const WHITE: Self = Self::rgba(1.0, 1.0, 1.0, 1.0);
    /// Nothing.
    pub const TRANSPARENT: Self = Self::rgba(0.0, 0.0, 0.0, 0.0);

    /// A colour from its components.
    pub const fn rgba(r: f32, g: f32, b: f32, a: f32) -> Self {
        Self { r, g, b, a }
    }

    /// An opaque colour from 8-bit components.
    pub const fn rgb8(r: u8, g: u8, b: u8) -> Self {
        Self::rgba(r as f32 / 255.0, g as f32 / 255.0, b as f32 / 255.0, 1.0)
    }

    /// An opaque colour from `0xRRGGBB`.
    pub const fn hex(rgb: u32) -> Self {
        Self::rgb8((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
    }

    /// The same colour with another opacity.
    #[must_use]
    pub const fn with_alpha(self, a: f32) -> Self {
        Self { a, ..self }
    }

    /// Clamps both first, so that it makes no difference where a tint is applied. What is not finite stays so.
    pub(crate) fn times(self, other: Self) -> Self {
        let times = |a: f32, b: f32| a.clamp(0.0, 1.0) * b.clamp(0.0, 1.0) + (a * 0.0 + b * 0.0);
        Self::rgba(times(self.r, other.r), times(self.g, other.g), times(self.b, other.b), times(self.a, other.a))
    }

    pub(crate) fn components(self) -> [f32; 4] {
        [self.r, self.g, self.b, self.a]
    }

    pub(crate) fn bits(self) -> u128 {
        bytemuck::cast(self.components())
    }

    pub(crate) fn is_finite(self) -> bool {
        self.components().iter().all(|component| component.is_finite())
    }

    /// Clamped and premultiplied, in linear light if `linear` is set.
    pub(crate) fn premultiplied(self, linear: bool) -> [f32; 4] {
        let [r, g, b, a] = self.components().map(|component| component.clamp(0.0, 1.0));
        let [r, g, b] = if linear { [r, g, b].map(linear_from_srgb) } else { [r, g, b] };
        [r * a, g * a, b * a, a]
    }
}

pub(crate) fn linear_from_srgb(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// Whether shaders and the blend unit see a format's values as linear light: it is an SRGB or a float format.
pub(crate) fn is_linear_format(format: vk::Format) -> bool {
    let name = format!("{format:?}");
    name.contains("SRGB") || name.contains("FLOAT")
}

pub(crate) fn srgb_from_linear(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

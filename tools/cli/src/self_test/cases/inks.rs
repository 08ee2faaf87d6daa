//! Generated paints.

use crate::self_test::art::{Ink, Ramp, Texture};
use cpatch::{Color, Sampling, Spread, Wrap};
use fastrand::Rng;
use std::sync::Arc;

/// A family of paints. The renderers have pipelines for each.
#[derive(Clone, Copy, PartialEq)]
pub enum Inks {
    Opaque,
    Translucent,
    Gradients,
    TranslucentGradients,
    /// Sweeps and images.
    Rich,
}

/// Bright enough that an error of a few percent shows.
pub fn color(rng: &mut Rng, is_opaque: bool) -> Color {
    let [r, g, b] = [(); 3].map(|()| rng.u8(40..));
    Color::rgb8(r, g, b).with_alpha(if is_opaque { 1.0 } else { 0.35 + 0.5 * rng.f32() })
}

pub fn gradient(rng: &mut Rng, ramp: Ramp, is_opaque: bool) -> Ink {
    let stops = [0.0, 0.3, 0.55, 1.0].map(|offset| (offset, color(rng, is_opaque)));
    Ink::Gradient { ramp, spread: [Spread::Pad, Spread::Repeat, Spread::Reflect][rng.usize(0..3)], stops: stops.into() }
}

/// Noise that is mild enough for a bicubic filter not to overshoot.
pub fn texture(rng: &mut Rng, size: [u32; 2], is_opaque: bool, is_view: bool) -> Arc<Texture> {
    let texel = |_| [rng.u8(60..200), rng.u8(60..200), rng.u8(60..200), if is_opaque { 255 } else { rng.u8(130..230) }];
    Arc::new(Texture { size, texels: (0..size[0] * size[1]).map(texel).collect(), is_view })
}

impl Inks {
    pub const PLAIN: [Self; 4] = [Self::Opaque, Self::Translucent, Self::Gradients, Self::TranslucentGradients];

    pub fn name(self) -> &'static str {
        match self {
            Self::Opaque => "opaque",
            Self::Translucent => "translucent",
            Self::Gradients => "gradients",
            Self::TranslucentGradients => "translucent gradients",
            Self::Rich => "sweeps and images",
        }
    }

    /// A paint for a figure of this radius.
    pub fn pick(self, rng: &mut Rng, radius: f32) -> Ink {
        let (is_first_kind, length) = (rng.bool(), radius.max(12.0));
        match self {
            Self::Opaque | Self::Translucent => Ink::Solid(color(rng, self == Self::Opaque)),
            Self::Gradients | Self::TranslucentGradients => {
                let ramp = match is_first_kind {
                    true => Ramp::Linear { end: [0.7 * length, 0.3 * length] },
                    false => Ramp::Radial { focus: [0.2 * length, -0.1 * length], radius: 0.8 * length },
                };
                gradient(rng, ramp, self == Self::Gradients)
            }
            Self::Rich => {
                let is_opaque = rng.bool();
                if is_first_kind {
                    return gradient(rng, Ramp::Sweep, is_opaque);
                }
                let texture = texture(rng, [5, 4], is_opaque, false);
                Ink::Texture { texture, scale: 6.0, sampling: Sampling::Bilinear, wrap: Wrap::Repeat }
            }
        }
    }
}

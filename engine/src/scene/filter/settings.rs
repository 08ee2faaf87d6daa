//! The settings of the filters that have many.

use crate::scene::Color;

/// What [`Filter::transfer`](super::Filter::transfer) makes of one straight component, from 0 to 1.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Transfer {
    /// It stays as it is.
    #[default]
    Identity,
    /// `scale * component.powf(exponent) + offset`.
    Power {
        /// Multiplies the power.
        scale: f32,
        /// 1 gives a straight line.
        exponent: f32,
        /// Is added last.
        offset: f32,
    },
    /// Straight lines through values that are spread evenly from 0 to 1.
    Ramp(Vec<f32>),
    /// Each value holds for an equal share of the range.
    Steps(Vec<f32>),
}

impl Transfer {
    pub(crate) fn values(&self) -> &[f32] {
        if let Self::Ramp(values) | Self::Steps(values) = self { values } else { &[] }
    }

    pub(crate) fn at_zero(&self) -> f32 {
        match *self {
            Self::Power { scale, exponent, offset } => scale * 0_f32.powf(exponent).min(f32::MAX) + offset,
            _ => self.values().first().copied().unwrap_or(0.0),
        }
    }

    pub(super) fn numbers(&self) -> Vec<f32> {
        match *self {
            Self::Power { scale, exponent, offset } => vec![-1.0, scale, exponent, offset],
            _ => [&[self.values().len() as f32, matches!(self, Self::Steps(_)).into()], self.values()].concat(),
        }
    }
}

/// Perlin noise as SVG's `feTurbulence` defines it, for [`Filter::noise`](super::Filter::noise).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Noise {
    /// Cells of the first octave in a unit, along x and along y.
    pub frequency: [f32; 2],
    /// Each has twice the frequency and half the weight of the one before. Those after the twelfth change nothing.
    pub octaves: u32,
    /// Chooses the pattern.
    pub seed: i32,
    /// Sums the octaves' magnitudes, which gives veins. Otherwise the noise is like clouds, around a half.
    pub is_turbulent: bool,
    /// The left, top, right and bottom of a box whose opposite edges are to match. The frequency is adjusted to that.
    pub seamless_within: Option<[f32; 4]>,
}

impl Noise {
    /// One octave of cloudy noise.
    pub fn new(frequency: f32) -> Self {
        Self { frequency: [frequency; 2], octaves: 1, seed: 0, is_turbulent: false, seamless_within: None }
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = f32> {
        // An `f32` cannot hold every seed, but it can hold each half of one.
        let counts = [self.octaves as f32, (self.seed >> 16) as f32, (self.seed & 0xFFFF) as f32];
        let others = self.frequency.into_iter().chain([self.is_turbulent.into()]);
        counts.into_iter().chain(others).chain(self.seamless_within.into_iter().flatten())
    }
}

/// Where the light of a [`Lighting`] comes from. z points towards the viewer, and angles are in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Light {
    /// From one direction.
    Distant {
        /// From the x axis towards the y axis.
        azimuth: f32,
        /// Above the plane.
        elevation: f32,
    },
    /// From a point.
    Point([f32; 3]),
    /// From a point, and strongest towards another.
    Spot {
        /// Where it comes from.
        position: [f32; 3],
        /// What it is aimed at.
        target: [f32; 3],
        /// The power of the cosine by which it fades away from its axis.
        focus: f32,
        /// The angle from its axis at which it ends.
        cone: f32,
    },
}

/// Light on a surface whose height is the content's alpha, for [`Filter::lighting`](super::Filter::lighting).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lighting {
    /// Where the light comes from.
    pub light: Light,
    /// The light's colour. Its alpha plays no part.
    pub color: Color,
    /// The height of the surface where the content is opaque.
    pub height: f32,
    /// Multiplies the result.
    pub strength: f32,
    /// With an exponent the result is only the highlights, and transparent elsewhere. Without, it is matt and opaque.
    pub shininess: Option<f32>,
}

impl Lighting {
    /// White light on a matt surface that is one unit high.
    pub fn new(light: Light) -> Self {
        Self { light, color: Color::WHITE, height: 1.0, strength: 1.0, shininess: None }
    }

    pub(super) fn numbers(&self) -> Vec<f32> {
        let light = match self.light {
            Light::Distant { azimuth, elevation } => vec![0.0, azimuth, elevation],
            Light::Point([x, y, z]) => vec![1.0, x, y, z],
            Light::Spot { position, target, focus, cone } => [[2.0, focus, cone], position, target].concat(),
        };
        [&light[..], &self.color.components(), &[self.height, self.strength], self.shininess.as_slice()].concat()
    }
}

//! Reconstruction filters, for pixels and for textures.

#[derive(Clone, Copy, PartialEq)]
pub enum Kernel {
    Box,
    Tent,
    Mitchell,
    /// The cubic B-spline. As a pixel filter, it is followed by the pass that makes it cardinal.
    BSpline,
}

impl Kernel {
    pub fn width(self) -> usize {
        match self {
            Self::Box => 1,
            Self::Tent => 2,
            Self::Mitchell | Self::BSpline => 4,
        }
    }

    pub fn weight(self, offset: f64) -> f32 {
        let d = offset.abs() as f32;
        // The family of Mitchell and Netravali.
        let cubic = |b: f32, c: f32| match d {
            ..1.0 => ((12.0 - 9.0 * b - 6.0 * c) * d + 12.0 * b + 6.0 * c - 18.0) * d * d / 6.0 + 1.0 - b / 3.0,
            ..2.0 => (2.0 - d).powi(2) * (b * (2.0 - d) / 6.0 + c * (1.0 - d)),
            _ => 0.0,
        };
        match self {
            Self::Box => f32::from((-0.5..0.5).contains(&offset)),
            Self::Tent => (1.0 - d).max(0.0),
            Self::Mitchell => cubic(1.0 / 3.0, 1.0 / 3.0),
            Self::BSpline => cubic(1.0, 0.0),
        }
    }
}

//! Ways to combine a layer with what is below it.

/// How a layer, the source, combines with what is below it, the destination.
///
/// The first sixteen are the blend modes of CSS, and the rest the operators of Porter and Duff. Those that erase where
/// the source is empty do so everywhere within the enclosing clip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// Source over destination.
    #[default]
    Normal,
    /// Their product.
    Multiply,
    /// The product of their complements, complemented.
    Screen,
    /// Multiplies or screens, as the destination says.
    Overlay,
    /// The darker.
    Darken,
    /// The lighter.
    Lighten,
    /// Brightens the destination towards the source.
    ColorDodge,
    /// Darkens the destination towards the source.
    ColorBurn,
    /// Multiplies or screens, as the source says.
    HardLight,
    /// Darkens or lightens gently, as the source says.
    SoftLight,
    /// The larger less the smaller.
    Difference,
    /// A difference of lower contrast.
    Exclusion,
    /// The source's hue.
    Hue,
    /// The source's saturation.
    Saturation,
    /// The source's hue and saturation.
    Color,
    /// The source's luminosity.
    Luminosity,
    /// Neither.
    Clear,
    /// The source alone.
    Source,
    /// The destination alone.
    Destination,
    /// Destination over source.
    DestinationOver,
    /// The source, where the destination is.
    SourceIn,
    /// The destination, where the source is.
    DestinationIn,
    /// The source, where the destination is not.
    SourceOut,
    /// The destination, where the source is not.
    DestinationOut,
    /// Source over destination, where the destination is.
    SourceAtop,
    /// Destination over source, where the source is.
    DestinationAtop,
    /// Each where the other is not.
    Xor,
    /// Their sum. To add light to the host's frame, use [`Paint::additive`](crate::Paint::additive).
    Plus,
}

impl Blend {
    /// The number of the function in `shaders/patch/blend_modes.glsl` that mixes the two colours.
    pub(crate) fn mixing(self) -> u32 {
        if self as u32 <= Self::Luminosity as u32 { self as u32 } else { Self::Normal as u32 }
    }

    /// The source counts `f[0] + f[1] * destination alpha`, and the destination `f[2] + f[3] * source alpha`.
    pub(crate) fn factors(self) -> [f32; 4] {
        let [zero, one, other, not_other] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, -1.0]];
        let ([a, b], [c, d]) = match self {
            Self::Clear => (zero, zero),
            Self::Source => (one, zero),
            Self::Destination => (zero, one),
            Self::DestinationOver => (not_other, one),
            Self::SourceIn => (other, zero),
            Self::DestinationIn => (zero, other),
            Self::SourceOut => (not_other, zero),
            Self::DestinationOut => (zero, not_other),
            Self::SourceAtop => (other, not_other),
            Self::DestinationAtop => (not_other, other),
            Self::Xor => (not_other, not_other),
            Self::Plus => (one, one),
            _ => (one, not_other),
        };
        [a, b, c, d]
    }

    /// Whether it erases the destination where the source is empty.
    pub(crate) fn erases(self) -> bool {
        self.factors()[2] == 0.0
    }
}

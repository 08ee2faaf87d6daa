//! The filters, and their polynomial pieces.

use std::array::from_fn;
use std::f64::consts::PI;

/// What each pixel is the integral of the scene against. Each is scaled to have an integral of 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelFilter {
    /// The mean over the pixel. With it, arcs are exact too; with the others they are cubics, to within 1e-9 of a pixel.
    #[default]
    Box,
    /// Two pixels wide.
    Tent,
    /// Three pixels wide: soft, with no ringing.
    QuadraticBSpline,
    /// The cubic of Mitchell and Netravali, with B = C = 1/3.
    Mitchell,
    /// `sinc(x) sinc(x / 2)` along each axis, within a radius of 2.
    Lanczos2,
    /// `sinc(x) sinc(x / 3)` along each axis, within a radius of 3.
    Lanczos3,
    /// The same in all directions: `jinc(r) (1 - r^2 / 4)^2`, which passes up to half a cycle a pixel.
    Radial2,
    /// `jinc(r) (1 - r^2 / 9)^2`.
    Radial3,
}

/// `2 J1(pi r) / (pi r)`, by its power series.
fn jinc(r: f64) -> f64 {
    let terms = (1..24).scan(1.0, |term, k: u32| {
        *term *= -(PI * r / 2.0).powi(2) / f64::from(k * (k + 1));
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}

impl PixelFilter {
    /// Its value within its support, up to a factor.
    fn weight(self, x: f64, y: f64) -> f64 {
        let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
        let radial = |radius: f64| jinc(x.hypot(y)) * (1.0 - (x * x + y * y) / (radius * radius)).max(0.0).powi(2);
        let along = |d: f64| match self {
            Self::Tent => 1.0 - d,
            Self::QuadraticBSpline if d < 0.5 => 0.75 - d * d,
            Self::QuadraticBSpline => (1.5 - d).powi(2) / 2.0,
            Self::Mitchell if d < 1.0 => (21.0 * d - 36.0) * d * d + 16.0,
            Self::Mitchell => ((36.0 - 7.0 * d) * d - 60.0) * d + 32.0,
            Self::Lanczos2 => sinc(d) * sinc(d / 2.0),
            Self::Lanczos3 => sinc(d) * sinc(d / 3.0),
            Self::Box | Self::Radial2 | Self::Radial3 => 1.0,
        };
        match self {
            Self::Radial2 => radial(2.0),
            Self::Radial3 => radial(3.0),
            _ => along(x.abs()) * along(y.abs()),
        }
    }
}

/// The integral of `x^power` over a cell, whose coordinates run from -1/2 to 1/2.
#[inline]
pub(super) fn cell_integral(power: usize) -> f64 {
    if power.is_multiple_of(2) { 1.0 / ((power + 1) << power) as f64 } else { 0.0 }
}

/// `pieces[j][i][a][b]` multiplies `x^a y^b` in the cell that is `i` and `j` from the last that the filter reaches.
pub(super) type Pieces<const SUPPORT: usize, const TERMS: usize> = [[[[f32; TERMS]; TERMS]; SUPPORT]; SUPPORT];

/// Interpolates at Chebyshev points. That is exact for the polynomial filters, and near the best fit for the others.
pub(super) fn pieces<const SUPPORT: usize, const TERMS: usize>(filter: PixelFilter) -> Pieces<SUPPORT, TERMS> {
    let nodes: [f64; TERMS] = from_fn(|k| ((k as f64 + 0.5) * PI / TERMS as f64).cos() / 2.0);
    let lagrange: [[f64; TERMS]; TERMS] = from_fn(|k| {
        let times_factor = |product: [f64; TERMS], other: usize| {
            from_fn(|power| {
                (power.checked_sub(1).map_or(0.0, |lower| product[lower]) - product[power] * nodes[other])
                    / (nodes[k] - nodes[other])
            })
        };
        (0..TERMS).filter(|&other| other != k).fold(from_fn(|power| f64::from(u8::from(power == 0))), times_factor)
    });
    let pairs = || (0..TERMS).flat_map(|first| (0..TERMS).map(move |second| (first, second)));
    let centre = |index: usize| (SUPPORT - 1) as f64 / 2.0 - index as f64;
    let piece = |i: usize, j: usize| -> [[f64; TERMS]; TERMS] {
        let values = nodes.map(|x| nodes.map(|y| filter.weight(centre(i) + x, centre(j) + y)));
        from_fn(|a| from_fn(|b| pairs().map(|(k, l)| values[k][l] * lagrange[k][a] * lagrange[l][b]).sum()))
    };
    let pieces: [[_; SUPPORT]; SUPPORT] = from_fn(|j| from_fn(|i| piece(i, j)));
    let total: f64 = pieces
        .as_flattened()
        .iter()
        .flat_map(|piece| pairs().map(|(a, b)| piece[a][b] * cell_integral(a) * cell_integral(b)))
        .sum();
    pieces.map(|row| row.map(|piece| piece.map(|terms| terms.map(|coefficient| (coefficient / total) as f32))))
}

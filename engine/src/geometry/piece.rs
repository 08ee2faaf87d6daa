//! A convex piece of a curve that is monotone in x and in y.

/// How a piece bends, in its unit box: the top end is `(0, 0)` and the bottom end is `(1, 1)`.
///
/// `corner` is where the end tangents meet. Keeping it relative lets the ends be rounded to `f32` without the piece
/// losing its monotony or its convexity.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Bend {
    Line,
    Conic {
        corner: [f64; 2],
        weight: f64,
    },
    /// The inner control points lie the fractions `a` and `b` of the way from the top and bottom ends to the corner.
    Cubic {
        corner: [f64; 2],
        a: f64,
        b: f64,
    },
}

/// A piece, stored top down: `top[1] < bottom[1]`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Piece {
    pub top: [f32; 2],
    pub bottom: [f32; 2],
    pub bend: Bend,
}

/// Where a piece is at some height, and a vector along it that points down.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    pub x: f64,
    pub direction: [f64; 2],
}

impl Piece {
    /// From the top end to the bottom end.
    pub fn chord(&self) -> [f64; 2] {
        [0, 1].map(|axis| f64::from(self.bottom[axis]) - f64::from(self.top[axis]))
    }

    pub fn is_line(&self) -> bool {
        matches!(self.bend, Bend::Line)
    }

    pub fn x_extent(&self) -> [f32; 2] {
        if self.top[0] < self.bottom[0] { [self.top[0], self.bottom[0]] } else { [self.bottom[0], self.top[0]] }
    }

    /// The piece at height `y`, or at the nearer end if `y` is beyond it.
    #[inline]
    pub fn probe(&self, y: f64) -> Probe {
        let [dx, dy] = self.chord();
        let (across, [along_y, along_x]) = self.bend.solve(1, (y - f64::from(self.top[1])) / dy);
        Probe { x: f64::from(self.top[0]) + across * dx, direction: [along_x * dx, along_y * dy] }
    }

    #[inline]
    pub fn x_at(&self, y: f64) -> f64 {
        self.probe(y).x
    }

    /// The height at which the piece reaches `x`, or that of the nearer end. The piece must not be vertical.
    pub fn y_at(&self, x: f64) -> f64 {
        let [dx, dy] = self.chord();
        f64::from(self.top[1]) + self.bend.solve(0, (x - f64::from(self.top[0])) / dx).0 * dy
    }

    /// Where a curved piece's end tangents meet.
    #[cfg(feature = "stencil")]
    pub fn corner(&self) -> Option<[f32; 2]> {
        let (Bend::Conic { corner, .. } | Bend::Cubic { corner, .. }) = self.bend else { return None };
        Some([0, 1].map(|axis| (f64::from(self.top[axis]) + corner[axis] * self.chord()[axis]) as f32))
    }

    /// The same curve, from its top to its bottom.
    #[cfg(any(feature = "analytic", feature = "stencil"))]
    pub fn segment(&self) -> super::segment::Segment {
        use super::segment::{Conic, Segment};
        let ([top, bottom], [dx, dy]) =
            ([self.top, self.bottom].map(|[x, y]| kurbo::Point::new(x.into(), y.into())), self.chord());
        let at = |[x, y]: [f64; 2]| top + kurbo::Vec2::new(x * dx, y * dy);
        match self.bend {
            Bend::Line => Segment::Line([top, bottom]),
            Bend::Conic { corner, weight } => Segment::Conic(Conic { points: [top, at(corner), bottom], weight }),
            Bend::Cubic { corner, a, b } => {
                Segment::Cubic(kurbo::CubicBez::new(top, top.lerp(at(corner), a), bottom.lerp(at(corner), b), bottom))
            }
        }
    }

    /// A distance well above the error with which a shader places the piece.
    ///
    /// A piece is only left out of a box that it misses by this much, so that two shapes which share it agree on
    /// every sample, wherever each was cut.
    pub fn clearance(&self) -> f64 {
        let [dx, dy] = self.chord();
        let magnitude = f64::from(self.top[0].abs() + self.top[1].abs());
        (dx.abs() + dy) / 8192.0 + magnitude * 4.0 * f64::from(f32::EPSILON)
    }

    /// An x range that holds the piece between two heights, with its clearance.
    pub fn x_range(&self, y0: f32, y1: f32) -> [f32; 2] {
        let [least, most] = self.x_extent();
        if (y0 == self.top[1] && y1 == self.bottom[1]) || least == most {
            return [least, most];
        }
        let clearance = self.clearance();
        let (above, below) = (self.x_at(f64::from(y0) - clearance), self.x_at(f64::from(y1) + clearance));
        let (low, high) = if above < below { (above, below) } else { (below, above) };
        [((low - clearance) as f32).max(least), ((high + clearance) as f32).min(most)]
    }
}

impl Bend {
    /// The parameter at which the coordinate on `axis` is `value` in the unit box, or that of the nearer end.
    #[cfg(feature = "analytic")]
    #[inline]
    pub fn parameter(&self, axis: usize, value: f64) -> f64 {
        match *self {
            Self::Conic { corner, weight } if 0.0 < value && value < 1.0 => {
                conic_parameter(corner[axis], weight, value)
            }
            Self::Cubic { corner, a, b } if 0.0 < value && value < 1.0 => cubic_parameter(corner[axis], a, b, value).0,
            _ => value.clamp(0.0, 1.0),
        }
    }

    /// Finds the point whose coordinate on `axis` is `value`, in the unit box.
    ///
    /// Returns its other coordinate, and the tangent as its parts along `axis` and along the other.
    #[inline]
    fn solve(&self, axis: usize, value: f64) -> (f64, [f64; 2]) {
        let (Self::Conic { corner, .. } | Self::Cubic { corner, .. }) = *self else {
            return (value.clamp(0.0, 1.0), [1.0, 1.0]);
        };
        let (known, other) = (corner[axis], corner[1 - axis]);
        match *self {
            _ if value <= 0.0 => (0.0, [known, other]),
            _ if value >= 1.0 => (1.0, [1.0 - known, 1.0 - other]),
            Self::Cubic { a, b, .. } => solve_cubic(known, other, a, b, value),
            Self::Conic { weight, .. } => solve_conic(known, other, weight, value),
            Self::Line => unreachable!("lines have no corner"),
        }
    }
}

/// The parameter at which a unit conic whose corner coordinate is `corner` has the coordinate `value`.
fn conic_parameter(corner: f64, weight: f64, value: f64) -> f64 {
    // With r = t / (1 - t):  (1 - value) r^2 + 2 half r - value = 0.  Each branch avoids the cancellation.
    let half = weight * (corner - value);
    let root = (half * half + value * (1.0 - value)).sqrt();
    if half > 0.0 { value / (value + half + root) } else { (root - half) / (root - half + 1.0 - value) }
}

fn solve_conic(known: f64, other: f64, weight: f64, value: f64) -> (f64, [f64; 2]) {
    let t = conic_parameter(known, weight, value);
    let s = 1.0 - t;
    let middle = 2.0 * weight * s * t;
    let tangent = |corner: f64| weight * (s * s * corner + t * t * (1.0 - corner)) + s * t;
    ((middle * other + t * t) / (s * s + middle + t * t), [tangent(known), tangent(other)])
}

/// A coordinate of a unit cubic whose corner has the coordinate `corner`, and its derivative.
#[inline]
fn cubic_coordinate(corner: f64, a: f64, b: f64) -> impl Fn(f64) -> (f64, f64) {
    let (first, second) = (a * corner, 1.0 + b * (corner - 1.0));
    let [c1, c2, c3] = [3.0 * first, 3.0 * (second - 2.0 * first), 1.0 + 3.0 * (first - second)];
    move |t: f64| (t * (c1 + t * (c2 + t * c3)), c1 + t * (2.0 * c2 + 3.0 * t * c3))
}

/// The parameter at which that coordinate is `value`, and its derivative there.
#[inline]
fn cubic_parameter(corner: f64, a: f64, b: f64, value: f64) -> (f64, f64) {
    /// Far below the resolution of `f32`, as a fraction of the piece's extent.
    const RESIDUAL: f64 = 1e-10;
    /// Bisection alone would reach the residual in this many steps.
    const MAX_STEPS: u32 = 40;
    let at = cubic_coordinate(corner, a, b);
    let (mut low, mut high, mut t) = (0.0, 1.0, conic_parameter(corner, 1.0, value));
    let mut slope = 0.0;
    for _ in 0..MAX_STEPS {
        let (reached, derivative) = at(t);
        let error = reached - value;
        slope = derivative;
        if error.abs() < RESIDUAL {
            break;
        }
        (low, high) = if error < 0.0 { (t, high) } else { (low, t) };
        let newton = t - error / derivative;
        t = if newton > low && newton < high { newton } else { (low + high) / 2.0 };
    }
    (t, slope)
}

fn solve_cubic(known: f64, other: f64, a: f64, b: f64, value: f64) -> (f64, [f64; 2]) {
    let (t, slope) = cubic_parameter(known, a, b, value);
    let (across, across_slope) = cubic_coordinate(other, a, b)(t);
    (across, [slope, across_slope])
}

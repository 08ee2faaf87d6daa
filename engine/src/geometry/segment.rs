//! One segment of a contour, with its start point.

use kurbo::{CubicBez, ParamCurve, Point, Vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Segment {
    Line([Point; 2]),
    Conic(Conic),
    Cubic(CubicBez),
}

/// A rational quadratic whose end points have weight 1. A `weight` of 1 makes it a plain quadratic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conic {
    pub points: [Point; 3],
    pub weight: f64,
}

/// The accuracy to ask for a length along a cubic. To reach one that is finer than its coordinates, kurbo would divide
/// the curve a million times.
pub(crate) fn reachable_accuracy(cubic: &CubicBez, wanted: f64) -> f64 {
    let points = [cubic.p0, cubic.p1, cubic.p2, cubic.p3];
    points
        .iter()
        .flat_map(|point| [point.x, point.y])
        .fold(wanted, |accuracy, number| accuracy.max(1e-13 * number.abs()))
}

impl Segment {
    pub fn start(&self) -> Point {
        match self {
            Self::Line([start, _]) | Self::Conic(Conic { points: [start, ..], .. }) => *start,
            Self::Cubic(cubic) => cubic.p0,
        }
    }

    pub fn end(&self) -> Point {
        match self {
            Self::Line([_, end]) | Self::Conic(Conic { points: [.., end], .. }) => *end,
            Self::Cubic(cubic) => cubic.p3,
        }
    }

    pub fn halves(&self) -> [Self; 2] {
        match *self {
            Self::Line([a, b]) => [[a, a.midpoint(b)], [a.midpoint(b), b]].map(Self::Line),
            Self::Conic(conic) => [conic.part(0.0, 0.5), conic.part(0.5, 1.0)].map(Self::Conic),
            Self::Cubic(cubic) => <[_; 2]>::from(cubic.subdivide()).map(Self::Cubic),
        }
    }

    /// Four points whose convex hull holds it, from its start to its end.
    pub fn hull(&self) -> [Point; 4] {
        match *self {
            Self::Line([a, b]) => [a, a, b, b],
            Self::Conic(Conic { points: [a, b, c], .. }) => [a, b, b, c],
            Self::Cubic(cubic) => [cubic.p0, cubic.p1, cubic.p2, cubic.p3],
        }
    }

    pub fn reversed(&self) -> Self {
        match *self {
            Self::Line([a, b]) => Self::Line([b, a]),
            Self::Conic(Conic { points: [a, b, c], weight }) => Self::Conic(Conic { points: [c, b, a], weight }),
            Self::Cubic(c) => Self::Cubic(CubicBez::new(c.p3, c.p2, c.p1, c.p0)),
        }
    }
}

impl Conic {
    /// The blossom at `(s, t)`, as a weighted point and its weight.
    fn blossom(&self, s: f64, t: f64) -> (Vec2, f64) {
        let [start, control, end] = self.points;
        let middle = ((1.0 - s) * t + s * (1.0 - t)) * self.weight;
        (middle * (control - start) + s * t * (end - start), (1.0 - s) * (1.0 - t) + middle + s * t)
    }

    /// The part between two parameters.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let blossoms = [self.blossom(from, from), self.blossom(from, to), self.blossom(to, to)];
        let mut points = blossoms.map(|(offset, weight)| self.points[0] + offset / weight);
        if to == 1.0 {
            points[2] = self.points[2];
        }
        Self { points, weight: blossoms[1].1 / (blossoms[0].1 * blossoms[2].1).sqrt() }
    }

    /// Cubics that stay within `tolerance` of a quadratic, or of an elliptical arc of at most a quarter turn.
    pub fn to_cubics(self, tolerance: f64, emit: &mut impl FnMut(CubicBez)) {
        /// Each halving divides the error by 64, so this many exhaust the precision of the output.
        const MAX_HALVINGS: u32 = 4;
        let [start, control, end] = self.points;
        // One cubic misses a quarter ellipse by 2.8e-4 of its longer half axis.
        let error = if self.weight == 1.0 { 0.0 } else { 3e-4 * (start.distance(control) + control.distance(end)) };
        let mut stack = vec![(self, 0)];
        while let Some((conic, halvings)) = stack.pop() {
            if halvings < MAX_HALVINGS && error > tolerance * 64_f64.powi(halvings as i32) {
                stack.extend([(conic.part(0.5, 1.0), halvings + 1), (conic.part(0.0, 0.5), halvings + 1)]);
            } else {
                let [start, control, end] = conic.points;
                let reach = 4.0 * conic.weight / (3.0 + 3.0 * conic.weight);
                emit(CubicBez::new(start, start.lerp(control, reach), end.lerp(control, reach), end));
            }
        }
    }
}

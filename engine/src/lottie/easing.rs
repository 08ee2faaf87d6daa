//! How a value goes from one keyframe to the next: its pace, and for a position its route.

use crate::geometry::segment::reachable_accuracy;
use kurbo::{CubicBez, ParamCurve, ParamCurveArclen, Point, Vec2};

/// A cubic from (0, 0) to (1, 1), which gives the share of the change for each share of the time.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Easing {
    controls: [Point; 2],
}

/// One coordinate of such a cubic, and its derivative.
fn coordinate(first: f64, second: f64, t: f64) -> (f64, f64) {
    let [linear, square, cube] = [3.0 * first, 3.0 * (second - 2.0 * first), 1.0 + 3.0 * (first - second)];
    (((cube * t + square) * t + linear) * t, (3.0 * cube * t + 2.0 * square) * t + linear)
}

impl Easing {
    /// Time cannot run backwards, so the controls are kept between the ends. The value may overshoot.
    pub fn new(controls: [Point; 2]) -> Self {
        Self { controls: controls.map(|control| Point::new(control.x.clamp(0.0, 1.0), control.y)) }
    }

    pub fn at(&self, share: f64) -> f64 {
        /// In shares of the time. It is far below what a frame of any length can show.
        const ACCURACY: f64 = 1e-9;
        let [first, second] = self.controls;
        if first.x == first.y && second.x == second.y {
            return share;
        }
        // Newton's method, with bisection where a step would leave the bracket.
        let (mut t, mut low, mut high) = (share, 0.0, 1.0);
        for _ in 0..64 {
            let (x, slope) = coordinate(first.x, second.x, t);
            if (x - share).abs() < ACCURACY {
                break;
            }
            *(if x < share { &mut low } else { &mut high }) = t;
            let next = t - (x - share) / slope;
            t = if low < next && next < high { next } else { f64::midpoint(low, high) };
        }
        coordinate(first.y, second.y, t).0
    }
}

/// The parts of a route within which the curve's parameter is taken to grow evenly with distance.
const ROUTE_PARTS: usize = 48;

/// A curve that a position follows at an even speed.
pub(super) struct Route {
    curve: CubicBez,
    /// From the start to the start of each part, and then to the end.
    distances: [f32; ROUTE_PARTS + 1],
}

impl Route {
    /// `None` if the curve has no length.
    pub fn new(curve: CubicBez) -> Option<Self> {
        let mut distances = [0.0; ROUTE_PARTS + 1];
        for part in 0..ROUTE_PARTS {
            let [from, to] = [part, part + 1].map(|edge| edge as f64 / ROUTE_PARTS as f64);
            let piece = curve.subsegment(from..to);
            let accuracy = reachable_accuracy(&piece, 1e-3 * piece.p0.distance(piece.p3) + 1e-6);
            distances[part + 1] = distances[part] + piece.arclen(accuracy) as f32;
        }
        (distances[ROUTE_PARTS] > 0.0).then_some(Self { curve, distances })
    }

    /// The point after a share of the length. Beyond either end, the route goes straight on.
    pub fn point(&self, share: f64) -> Point {
        let (length, within) = (f64::from(self.distances[ROUTE_PARTS]), share.clamp(0.0, 1.0));
        let point = self.curve.eval(self.parameter(within));
        if share == within { point } else { point + self.heading(within) * (share - within) * length }
    }

    /// The direction of travel after a share of the length, as a unit vector.
    pub fn heading(&self, share: f64) -> Vec2 {
        // A short chord serves where the derivative vanishes too.
        let t = self.parameter(share.clamp(0.0, 1.0));
        Vec2::from_angle((self.curve.eval((t + 1e-4).min(1.0)) - self.curve.eval((t - 1e-4).max(0.0))).atan2())
    }

    fn parameter(&self, share: f64) -> f64 {
        let distance = share * f64::from(self.distances[ROUTE_PARTS]);
        let part = self.distances[1..ROUTE_PARTS].partition_point(|&end| f64::from(end) < distance);
        let [start, end] = [part, part + 1].map(|edge| f64::from(self.distances[edge]));
        (part as f64 + (distance - start) / (end - start).max(f64::MIN_POSITIVE)) / ROUTE_PARTS as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_easing_passes_through_the_points_of_its_cubic() {
        for [first, second] in [[(0.33, 0.0), (0.67, 1.0)], [(0.9, 0.0), (0.1, 1.0)], [(0.0, 2.0), (0.0, -1.0)]] {
            let curve = CubicBez::new((0.0, 0.0), first, second, (1.0, 1.0));
            for point in (1..20).map(|step| curve.eval(f64::from(step) / 20.0)) {
                assert!((Easing::new([first.into(), second.into()]).at(point.x) - point.y).abs() < 1e-5, "{point}");
            }
        }
    }

    #[test]
    fn a_route_is_followed_at_an_even_speed_and_goes_straight_on() {
        let route = Route::new(CubicBez::new((0.0, 0.0), (90.0, 0.0), (95.0, 0.0), (100.0, 0.0))).unwrap();
        for share in [-0.5, 0.0, 0.3, 0.9, 1.0, 1.25] {
            assert!(route.point(share).distance(Point::new(100.0 * share, 0.0)) < 0.05, "{share}");
        }
    }
}

//! Splits segments into parts whose offsets are regular curves.
//!
//! Where a curve turns tighter than the stroke's radius, its inner offset runs backwards and would cancel other parts
//! of the stroke. Those stretches, cusps included, become short lines with round joins.

use crate::geometry::segment::{Conic, Segment};
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

/// Halving a cubic this often leaves stretches that `f32` cannot tell from points.
const MAX_HALVINGS: u32 = 24;
/// Offsets are fitted only where the radius of curvature exceeds the stroke's by this factor.
const CURVATURE_HEADROOM: f64 = 1.125;

#[derive(Clone, Copy)]
pub(super) struct Part {
    /// A conic here is a circular arc. A line may have no length, to carry a curve's end tangent into a join or cap.
    pub segment: Segment,
    /// The unit tangents at the start and the end.
    pub tangents: [Vec2; 2],
    /// Whether the part continues the segment of the part before it, so that the join between them is round.
    pub continues: bool,
}

impl Part {
    pub fn point(at: Point, direction: Vec2, continues: bool) -> Self {
        Self { segment: Segment::Line([at; 2]), tangents: [direction; 2], continues }
    }
}

fn unit(v: Vec2) -> Option<Vec2> {
    let length = v.hypot2().sqrt();
    (length > 0.0).then(|| v / length)
}

/// The unit tangents at the ends of a segment, or `None` if it is a point.
pub(super) fn tangents(segment: &Segment) -> Option<[Vec2; 2]> {
    let [a, b, c, d] = match *segment {
        Segment::Line([a, b]) => return unit(b - a).map(|direction| [direction; 2]),
        Segment::Conic(Conic { points: [a, b, c], .. }) => [a, b, b, c],
        Segment::Cubic(cubic) => [cubic.p0, cubic.p1, cubic.p2, cubic.p3],
    };
    // An arm that is only the rounding error of a split has no direction.
    let noise = 1e-26 * a.to_vec2().hypot2();
    let first = |arms: [Vec2; 3]| arms.into_iter().find(|arm| arm.hypot2() > noise).and_then(unit);
    Some([first([b - a, c - a, d - a])?, first([d - c, d - b, d - a])?])
}

/// The radius of a conic that is a circular arc.
pub(super) fn circle_radius(conic: &Conic) -> Option<f64> {
    let [start, control, end] = conic.points;
    let (arm, half_chord) = (start.distance(control), start.distance(end) / 2.0);
    let close = |a: f64, b: f64| (a - b).abs() <= 1e-7 * arm;
    (conic.weight < 1.0 && arm > 0.0 && close(arm, control.distance(end)) && close(half_chord, arm * conic.weight))
        .then(|| half_chord / (1.0 - conic.weight * conic.weight).sqrt())
}

pub(super) struct Splitter {
    pub radius: f64,
    pub tolerance: f64,
    pub parts: Vec<Part>,
}

impl Splitter {
    pub fn add(&mut self, segment: Segment) {
        let Some(ends) = tangents(&segment) else { return };
        let first = self.parts.len();
        match segment {
            Segment::Cubic(cubic) => self.add_cubic(&cubic),
            Segment::Conic(conic) if circle_radius(&conic).is_none_or(|radius| radius < self.radius) => {
                conic.to_cubics(self.tolerance / 4.0, &mut |cubic| self.add_cubic(&cubic));
            }
            _ => return self.parts.push(Part { segment, tangents: ends, continues: false }),
        }
        let strays = |part: Option<&Part>, end: usize| {
            part.is_none_or(|part| {
                (part.tangents[end] - ends[end]).hypot2() * self.radius.powi(2) > self.tolerance.powi(2)
            })
        };
        let (start_strays, end_strays) = (strays(self.parts.get(first), 0), strays(self.parts[first..].last(), 1));
        if start_strays {
            self.parts.insert(first, Part::point(segment.start(), ends[0], true));
        }
        if end_strays {
            self.parts.push(Part::point(segment.end(), ends[1], true));
        }
        self.parts[first].continues = false;
    }

    fn add_cubic(&mut self, cubic: &CubicBez) {
        let mut regular_from = 0.0;
        self.find_tight_stretches(cubic, 0.0, 1.0, 0, &mut regular_from);
        self.add_regular(cubic, regular_from, 1.0);
    }

    /// Adds the parts of `whole` up to the end of the last tight stretch within `from..to`.
    fn find_tight_stretches(&mut self, whole: &CubicBez, from: f64, to: f64, halvings: u32, regular_from: &mut f64) {
        let stretch = if halvings == 0 { *whole } else { whole.subsegment(from..to) };
        if self.is_regular(&stretch) {
            return;
        }
        if halvings < MAX_HALVINGS && !self.is_straight(&stretch) {
            let middle = (from + to) / 2.0;
            self.find_tight_stretches(whole, from, middle, halvings + 1, regular_from);
            return self.find_tight_stretches(whole, middle, to, halvings + 1, regular_from);
        }
        self.add_regular(whole, *regular_from, from);
        self.push(Segment::Line([stretch.p0, stretch.p3]));
        *regular_from = to;
    }

    fn add_regular(&mut self, cubic: &CubicBez, from: f64, to: f64) {
        if from < to {
            self.push(Segment::Cubic(if to - from == 1.0 { *cubic } else { cubic.subsegment(from..to) }));
        }
    }

    fn push(&mut self, segment: Segment) {
        if let Some(tangents) = tangents(&segment) {
            self.parts.push(Part { segment, tangents, continues: true });
        }
    }

    /// Bounds the curvature from the control points of the derivative and of its cross product with the second.
    fn is_regular(&self, cubic: &CubicBez) -> bool {
        let (d0, d1, d2) = (cubic.p1 - cubic.p0, cubic.p2 - cubic.p1, cubic.p3 - cubic.p2);
        let Some(along) = unit(cubic.p3 - cubic.p0) else { return false };
        let least_speed = 3.0 * d0.dot(along).min(d1.dot(along)).min(d2.dot(along));
        let most_cross = 18.0 * d0.cross(d1).abs().max(d0.cross(d2).abs() / 2.0).max(d1.cross(d2).abs());
        least_speed > 0.0 && most_cross * self.radius * CURVATURE_HEADROOM < least_speed.powi(3)
    }

    /// Whether the control points are within the tolerance of the chord, ends included.
    fn is_straight(&self, cubic: &CubicBez) -> bool {
        let chord = cubic.p3 - cubic.p0;
        [cubic.p1, cubic.p2].into_iter().all(|p| {
            let arm = p - cubic.p0;
            let fraction = if chord == Vec2::ZERO { 0.0 } else { (arm.dot(chord) / chord.hypot2()).clamp(0.0, 1.0) };
            (arm - chord * fraction).hypot2() <= self.tolerance * self.tolerance
        })
    }
}

//! Builds the two sides of a contour's stroke, with their joins and caps.

use super::parts::{Part, Splitter};
use super::{Cap, Join, Stroke};
use crate::geometry::outline::{Contour, Outline, Verb};
use crate::geometry::segment::{Conic, Segment};
use kurbo::{BezPath, PathEl, Point, Vec2};
use std::f64::consts::FRAC_1_SQRT_2;

/// Side 0 is offset along the tangent turned by +90 degrees, and side 1 against it.
const SIGNS: [f64; 2] = [1.0, -1.0];

pub(super) struct Stroker<'a> {
    stroke: &'a Stroke,
    radius: f64,
    tolerance: f64,
    splitter: Splitter,
    /// Both run in the path's direction. Lines add nothing themselves: the joins and caps at their ends do.
    sides: [Outline; 2],
    offsets: [BezPath; 2],
    output: Outline,
}

/// Two parts that meet.
struct Corner {
    at: Point,
    /// The unit tangents before and after.
    tangents: [Vec2; 2],
    /// The lengths of the parts before and after, for those that are lines.
    straight: [Option<f64>; 2],
    join: Join,
    is_within_curve: bool,
}

impl<'a> Stroker<'a> {
    pub fn new(stroke: &'a Stroke) -> Self {
        let (radius, tolerance) = (f64::from(stroke.width) / 2.0, stroke.usable_tolerance());
        let splitter = Splitter { radius, tolerance, parts: Vec::new() };
        let (sides, offsets, output) = Default::default();
        Self { stroke, radius, tolerance, splitter, sides, offsets, output }
    }

    pub fn finish(self) -> Outline {
        self.output
    }

    pub fn with_contour(mut self, contour: &Contour<'_>) -> Self {
        let point = contour.verbs.is_empty().then_some(Segment::Line([contour.start; 2]));
        self.add(contour.segments(contour.closed).chain(point), contour.closed, Vec2::new(1.0, 0.0));
        self
    }

    /// Strokes a chain of segments. If they have no length, only caps are drawn, facing along `direction`.
    pub fn add(&mut self, segments: impl Iterator<Item = Segment>, closed: bool, direction: Vec2) {
        let mut end = None;
        for segment in segments {
            end = Some(segment.end());
            self.splitter.add(self.without_hooks(segment));
        }
        let Some(end) = end else { return };
        let mut parts = std::mem::take(&mut self.splitter.parts);
        let closed = closed && !parts.is_empty();
        if parts.is_empty() {
            parts.push(Part::point(end, direction, false));
        }
        let (first, last) = (parts[0], parts[parts.len() - 1]);
        if closed {
            self.add_join(&last, &first);
        } else {
            self.add_offset_points(first.segment.start(), first.tangents[0]);
        }
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                self.add_join(&parts[index - 1], part);
            }
            self.add_offsets(part);
        }
        if !closed && matches!(last.segment, Segment::Line(_)) {
            self.add_offset_points(end, last.tangents[1]);
        }

        self.output.verbs.append(&mut self.sides[0].verbs);
        if closed {
            self.output.close();
        } else {
            self.add_cap(end, last.tangents[1]);
        }
        self.add_second_side_backwards();
        if !closed {
            self.add_cap(first.segment.start(), -first.tangents[0]);
        }
        self.output.close();
        parts.clear();
        self.splitter.parts = parts;
    }

    /// A control point a hair from its end is rounding in the artwork, yet it would turn a cap or a join by any angle.
    fn without_hooks(&self, segment: Segment) -> Segment {
        let (Segment::Cubic(mut cubic), false) = (segment, self.is_all_round()) else { return segment };
        let hair = (self.radius / 40.0).min(cubic.p0.distance(cubic.p3) / 200.0);
        for (control, end) in [(&mut cubic.p1, cubic.p0), (&mut cubic.p2, cubic.p3)] {
            *control = if control.distance_squared(end) < hair * hair { end } else { *control };
        }
        Segment::Cubic(cubic)
    }

    fn is_all_round(&self) -> bool {
        (self.stroke.cap, self.stroke.join) == (Cap::Round, Join::Round)
    }

    fn add_second_side_backwards(&mut self) {
        let verbs = &mut self.sides[1].verbs;
        if let Some(end) = verbs.last().and_then(Verb::end) {
            self.output.continue_at(end);
        }
        let segments = verbs.windows(2).rev().filter_map(|pair| pair[1].segment(pair[0].end()?));
        self.output.verbs.extend(segments.map(|segment| Verb::from(segment.reversed())));
        verbs.clear();
    }

    fn add_offset_points(&mut self, at: Point, tangent: Vec2) {
        for (side, sign) in self.sides.iter_mut().zip(SIGNS) {
            side.continue_at(at + tangent.turn_90() * (sign * self.radius));
        }
    }

    fn add_offsets(&mut self, part: &Part) {
        match part.segment {
            Segment::Line(_) => {}
            Segment::Conic(Conic { points: [_, control, end], weight }) => {
                for (side, sign) in self.sides.iter_mut().zip(SIGNS) {
                    let normals = part.tangents.map(|tangent| tangent.turn_90() * (sign * self.radius));
                    let miter = (normals[0] + normals[1]) / (1.0 + part.tangents[0].dot(part.tangents[1]));
                    side.verbs.push(Verb::Conic(control + miter, end + normals[1], weight));
                }
            }
            Segment::Cubic(cubic) => {
                let [along, against] = &mut self.offsets;
                // kurbo wants each path started, though it does not read the point.
                along.move_to(cubic.p0);
                against.move_to(cubic.p0);
                kurbo::offset::offset_cubic_pair(cubic, self.radius, self.tolerance, along, against);
                for (side, offset) in self.sides.iter_mut().zip(&mut self.offsets) {
                    side.verbs.extend(offset.iter().filter_map(|element| match element {
                        PathEl::CurveTo(first, second, end) => Some(Verb::Cubic(first, second, end)),
                        PathEl::LineTo(end) => Some(Verb::Line(end)),
                        _ => None,
                    }));
                    offset.truncate(0);
                }
            }
        }
    }

    fn add_join(&mut self, before: &Part, after: &Part) {
        let length = |part: &Part| match part.segment {
            Segment::Line([a, b]) => Some((b - a).hypot2().sqrt()),
            _ => None,
        };
        let corner = Corner {
            at: after.segment.start(),
            tangents: [before.tangents[1], after.tangents[0]],
            straight: [length(before), length(after)],
            join: if after.continues { Join::Round } else { self.stroke.join },
            is_within_curve: after.continues,
        };
        let [incoming, outgoing] = corner.tangents;
        // A kink that moves the sides by less than half the tolerance needs no join, only a point after a line.
        if (outgoing - incoming).hypot2() * 4.0 * self.radius.powi(2) <= self.tolerance.powi(2) {
            if corner.straight[0].is_some() || self.sides[0].verbs.is_empty() {
                self.add_offset_points(corner.at, (incoming + outgoing).normalize());
            }
            return;
        }
        let inner = usize::from(incoming.cross(outgoing) < 0.0);
        self.add_inner_join(inner, &corner);
        self.add_outer_join(1 - inner, &corner);
    }

    /// The offsets at a corner on one side, and the offset of the point where their lines meet.
    fn normals(&self, side: usize, corner: &Corner) -> ([Vec2; 2], Vec2) {
        let normals = corner.tangents.map(|tangent| tangent.turn_90() * (SIGNS[side] * self.radius));
        (normals, (normals[0] + normals[1]) / (1.0 + corner.tangents[0].dot(corner.tangents[1])))
    }

    /// Goes to the offset point before a corner, where a curve's offset has already arrived.
    fn arrive(&mut self, side: usize, corner: &Corner, normal: Vec2) {
        if corner.straight[0].is_some() || self.sides[side].verbs.is_empty() {
            self.sides[side].continue_at(corner.at + normal);
        }
    }

    fn add_inner_join(&mut self, side: usize, corner: &Corner) {
        let (normals, miter) = self.normals(side, corner);
        let [incoming, outgoing] = corner.tangents;
        // Cutting the corner at the miter takes one winding off a kite that both lines cover. That is safe while the
        // kite stays in its own half of each line, clear of the kite at the line's other end.
        let sine = incoming.cross(outgoing).abs();
        let reach = self.radius * sine.max(sine / (1.0 + incoming.dot(outgoing)));
        if sine > 1e-6 && corner.straight.iter().all(|length| length.is_some_and(|length| length >= 2.0 * reach)) {
            return self.sides[side].continue_at(corner.at + miter);
        }
        self.arrive(side, corner, normals[0]);
        self.sides[side].continue_at(corner.at);
        self.sides[side].continue_at(corner.at + normals[1]);
        // Within a curve the normal turns about this point, so it sweeps a sector on the inner side too. With round ends
        // and corners, other parts cover that.
        if corner.is_within_curve && !self.is_all_round() {
            self.add_arc(side, corner.at, [normals[1], normals[0]], (outgoing - incoming).normalize());
            self.sides[side].continue_at(corner.at);
            self.sides[side].continue_at(corner.at + normals[1]);
        }
    }

    /// Goes round `centre` from one offset to the other, by way of the direction `middle`.
    fn add_arc(&mut self, side: usize, centre: Point, [from, to]: [Vec2; 2], middle: Vec2) {
        let half_cosine = (from.dot(middle) / self.radius).clamp(0.0, 1.0);
        let mut push = |from: Vec2, to: Vec2, weight: f64| {
            self.sides[side].verbs.push(Verb::Conic(
                centre + (from + to) / (2.0 * weight * weight),
                centre + to,
                weight,
            ));
        };
        if half_cosine >= FRAC_1_SQRT_2 {
            return push(from, to, half_cosine);
        }
        let (tip, weight) = (middle * self.radius, ((1.0 + half_cosine) / 2.0).sqrt());
        push(from, tip, weight);
        push(tip, to, weight);
    }

    fn add_outer_join(&mut self, side: usize, corner: &Corner) {
        let (normals, miter) = self.normals(side, corner);
        let [incoming, outgoing] = corner.tangents;
        let half_cosine = ((1.0 + incoming.dot(outgoing)) / 2.0).max(0.0).sqrt();
        let limit = f64::from(self.stroke.miter_limit).max(1.0);
        // A miter also stands in for any join that it matches within the tolerance.
        let is_pointed = half_cosine > 1e-6
            && match corner.join {
                Join::Miter | Join::MiterClip if half_cosine * limit >= 1.0 => true,
                Join::Round => self.radius * (1.0 / half_cosine - 1.0) <= self.tolerance,
                _ => self.radius * (1.0 / half_cosine - half_cosine) <= self.tolerance,
            };
        if !(is_pointed && corner.straight[0].is_some()) {
            self.arrive(side, corner, normals[0]);
        }
        let (at, outline) = (corner.at, &mut self.sides[side]);
        if is_pointed {
            outline.continue_at(at + miter);
            if corner.straight[1].is_some() {
                return;
            }
        } else if corner.join == Join::Round {
            return self.add_arc(side, at, normals, (incoming - outgoing).normalize());
        } else if corner.join == Join::MiterClip {
            let reach = self.radius * (limit - half_cosine) / (1.0 - half_cosine * half_cosine).sqrt();
            outline.continue_at(at + normals[0] + incoming * reach);
            outline.continue_at(at + normals[1] - outgoing * reach);
        }
        outline.continue_at(at + normals[1]);
    }

    /// Goes round the end at `at`, which faces along `direction`, up to the line that the next side starts with.
    fn add_cap(&mut self, at: Point, direction: Vec2) {
        let (ahead, across) = (direction * self.radius, direction.turn_90() * self.radius);
        match self.stroke.cap {
            Cap::Butt => {}
            Cap::Square => {
                self.output.continue_at(at + across + ahead);
                self.output.continue_at(at - across + ahead);
            }
            Cap::Round => self.output.verbs.extend([
                Verb::Conic(at + across + ahead, at + ahead, FRAC_1_SQRT_2),
                Verb::Conic(at - across + ahead, at - across, FRAC_1_SQRT_2),
            ]),
        }
    }
}

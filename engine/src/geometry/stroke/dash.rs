//! Cuts contours into dashes.
//!
//! kurbo's dasher takes no conics and forgets the direction of a dash of no length, which square caps need.

use super::Stroke;
use super::parts::{circle_radius, tangents};
use crate::error::{Error, Result};
use crate::geometry::outline::{Contour, Outline};
use crate::geometry::segment::{Conic, Segment, reachable_accuracy};
use kurbo::{CubicBez, ParamCurve, ParamCurveArclen, Vec2};

/// The most dashes in one stroke.
const MAX_DASHES: u64 = 500_000;

/// A segment that can be measured: any conic is a circular arc.
struct Measured {
    segment: Segment,
    length: f64,
}

impl Measured {
    fn parameter_at(&self, distance: f64, accuracy: f64) -> f64 {
        let fraction = distance / self.length;
        match self.segment {
            _ if distance <= 0.0 => 0.0,
            _ if distance >= self.length => 1.0,
            Segment::Line(_) => fraction,
            Segment::Cubic(cubic) => cubic.inv_arclen(distance, reachable_accuracy(&cubic, accuracy)),
            // On a circular conic, the tangent of half the angle from its middle is linear in the parameter.
            Segment::Conic(Conic { weight, .. }) => {
                let half = weight.acos();
                0.5 + 0.5 * ((fraction - 0.5) * half).tan() / (half / 2.0).tan()
            }
        }
    }

    fn part(&self, from: f64, to: f64) -> Segment {
        match self.segment {
            Segment::Line([a, b]) => Segment::Line([from, to].map(|t| if t == 1.0 { b } else { a.lerp(b, t) })),
            Segment::Conic(conic) => Segment::Conic(conic.part(from, to)),
            Segment::Cubic(cubic) => Segment::Cubic(cubic.subsegment(from..to)),
        }
    }

    fn direction_at(&self, t: f64) -> Option<Vec2> {
        if t < 1.0 {
            tangents(&self.part(t, 1.0)).map(|ends| ends[0])
        } else {
            tangents(&self.segment).map(|ends| ends[1])
        }
    }
}

fn measure(contour: Contour<'_>, tolerance: f64) -> Vec<Measured> {
    let mut measured = Vec::new();
    let length_of = |cubic: &CubicBez| cubic.arclen(reachable_accuracy(cubic, tolerance / 64.0));
    let mut push = |segment: Segment, length: f64| measured.push(Measured { segment, length });
    for segment in contour.segments(contour.closed) {
        match segment {
            Segment::Line([a, b]) => push(segment, a.distance(b)),
            Segment::Cubic(cubic) => push(segment, length_of(&cubic)),
            Segment::Conic(conic) => match circle_radius(&conic) {
                Some(radius) => push(segment, radius * 2.0 * conic.weight.acos()),
                None => conic.to_cubics(tolerance / 4.0, &mut |c| push(Segment::Cubic(c), length_of(&c))),
            },
        }
    }
    if measured.is_empty() {
        measured.push(Measured { segment: Segment::Line([contour.start; 2]), length: 0.0 });
    }
    measured
}

/// Calls `emit` with each dash's segments, whether it is a closed loop, and its direction in case it has no length.
pub(super) fn for_each_dash(
    outline: &Outline,
    stroke: &Stroke,
    mut emit: impl FnMut(&[Segment], bool, Vec2),
) -> Result<()> {
    let (pattern, tolerance) = (&stroke.dashes, stroke.usable_tolerance());
    let period: f64 = pattern.iter().map(|&length| f64::from(length)).sum();
    let contours: Vec<_> = outline.contours().map(|contour| (measure(contour, tolerance), contour.closed)).collect();
    let length: f64 = contours.iter().flat_map(|(segments, _)| segments).map(|segment| segment.length).sum();
    if length / period * (pattern.len() / 2) as f64 > MAX_DASHES as f64 {
        return Err(Error::limit("the stroke", "dashes", MAX_DASHES));
    }

    // Find the entry of the pattern in which each contour starts, and how much of it is left.
    let (mut first_entry, mut first_left) =
        (0, f64::from(pattern[0]) - f64::from(stroke.dash_offset).rem_euclid(period));
    while first_left < 0.0 || (first_left == 0.0 && pattern[first_entry] > 0.0) {
        first_entry = (first_entry + 1) % pattern.len();
        first_left += f64::from(pattern[first_entry]);
    }

    let mut dash = Vec::new();
    for (segments, closed) in &contours {
        let (mut entry, mut left) = (first_entry, first_left);
        // On a closed contour the first dash waits, because the last may run into it.
        let mut opening: Option<(Vec<Segment>, Vec2)> = None;
        let mut holds_opening = *closed && entry % 2 == 0;
        let mut direction = Vec2::new(1.0, 0.0);
        for (index, measured) in segments.iter().enumerate() {
            let (mut distance, mut from) = (0.0, 0.0);
            // An entry that ends with a segment is finished on the next, so a dash of no length is never added at the end.
            while distance + left < measured.length {
                distance += left;
                let to = measured.parameter_at(distance, tolerance / 64.0);
                if entry % 2 == 0 {
                    dash.push(measured.part(from, to));
                    direction = measured.direction_at(to).unwrap_or(direction);
                    if std::mem::take(&mut holds_opening) {
                        opening = Some((dash.clone(), direction));
                    } else {
                        emit(&dash, false, direction);
                    }
                    dash.clear();
                }
                entry = (entry + 1) % pattern.len();
                (left, from) = (pattern[entry].into(), to);
            }
            left -= measured.length - distance;
            if entry % 2 == 0 && (measured.length > 0.0 || index == 0) {
                dash.push(measured.part(from, 1.0));
            }
        }
        if let Some((first, first_direction)) = opening {
            dash.extend(first);
            direction = first_direction;
        }
        if !dash.is_empty() {
            emit(&dash, holds_opening, direction);
            dash.clear();
        }
    }
    Ok(())
}

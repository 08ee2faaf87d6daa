//! A part of a path, by length.

use super::contour::Contour;
use crate::geometry::segment::reachable_accuracy;
use kurbo::{ParamCurve, ParamCurveArclen, PathSeg};
use std::ops::Range;

/// The error of a segment's length, as a share of the length of its control polygon.
const ACCURACY: f64 = 1e-5;

struct Measured {
    /// The index of its contour.
    contour: usize,
    segment: PathSeg,
    /// The distances of its ends along the whole path.
    reach: Range<f64>,
}

fn polygon_length(segment: &PathSeg) -> f64 {
    let curve = segment.to_cubic();
    curve.p0.distance(curve.p1) + curve.p1.distance(curve.p2) + curve.p2.distance(curve.p3)
}

fn accuracy(segment: &PathSeg) -> f64 {
    reachable_accuracy(&segment.to_cubic(), ACCURACY * polygon_length(segment))
}

fn measure(contours: &[Contour]) -> Vec<Measured> {
    let (mut measured, mut start) = (Vec::new(), 0.0);
    for (index, contour) in contours.iter().enumerate() {
        for segment in contour.segments().filter(|segment| polygon_length(segment).is_normal()) {
            let end = start + segment.arclen(accuracy(&segment));
            measured.push(Measured { contour: index, segment, reach: start..end });
            start = end;
        }
    }
    measured
}

/// Keeps `length` of the whole from `start` on, and goes on from the path's start if that passes its end. Both are
/// shares from 0 to 1.
pub(super) fn trim(contours: &[Contour], start: f64, length: f64) -> Vec<Contour> {
    let measured = measure(contours);
    let total = measured.last().map_or(0.0, |last| last.reach.end);
    let mut kept: Vec<Contour> = Vec::new();
    // The contour that the last of those is a part of.
    let mut source = None;
    for from in [start, start - 1.0] {
        let (from, to) = (from * total, (from + length) * total);
        for Measured { contour, segment, reach } in &measured {
            if reach.end <= from || reach.start >= to {
                continue;
            }
            if source.replace(*contour) != Some(*contour) {
                kept.push(Contour::default());
            }
            let parameter = |distance: f64| segment.inv_arclen(distance - reach.start, accuracy(segment));
            let first = if from > reach.start { parameter(from) } else { 0.0 };
            let last = if to < reach.end { parameter(to) } else { 1.0 };
            let part = if (first, last) == (0.0, 1.0) { *segment } else { segment.subsegment(first..last) };
            kept.last_mut().into_iter().for_each(|open| open.push(part));
        }
        // Only a closed contour runs on across its own start.
        source = source.filter(|&index| contours[index].is_closed);
    }
    kept
}

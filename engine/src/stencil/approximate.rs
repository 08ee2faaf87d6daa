//! Replaces a piece of a curve by pieces that can be drawn, within a tolerance.
//!
//! Pieces come top down, so two shapes that share one get the same answer.

use super::{Curves, look_up};
use crate::geometry::piece::{Bend, Piece};
use crate::geometry::segment::{Conic, Segment};
use crate::geometry::split;
use kurbo::CubicBez;

/// How far `f32` may misplace the implicit form, as a fraction of the chord.
const IMPLICIT_ERROR: f64 = 3e-6;
/// Halving more often than this gains nothing in `f32`.
const MAX_HALVINGS: u32 = 12;

/// How far a segment may be from its chord.
fn flatness(segment: &Segment) -> f64 {
    let [start, first, second, end] = segment.hull();
    let height = [first, second].map(|point| (point - start).cross(end - start).abs()).into_iter().fold(0.0, f64::max)
        / start.distance(end);
    height * if let Segment::Conic(conic) = segment { conic.weight / (1.0 + conic.weight) } else { 0.75 }
}

/// The quadratic with the same ends, and how far it may be from the segment.
fn as_quadratic(segment: &Segment) -> (Segment, f64) {
    let (control, error) = match *segment {
        Segment::Cubic(CubicBez { p0, p1, p2, p3 }) => {
            (p0.midpoint(p3).lerp(p1.midpoint(p2), 1.5), ((p3 - p0) - 3.0 * (p2 - p1)).hypot() * 3_f64.sqrt() / 36.0)
        }
        Segment::Conic(Conic { points: [start, control, end], weight }) => {
            (control, ((end - control) - (control - start)).hypot() * (1.0 - weight).abs() / (4.0 + 4.0 * weight))
        }
        Segment::Line([start, end]) => (start.midpoint(end), 0.0),
    };
    (Segment::Conic(Conic { points: [segment.start(), control, segment.end()], weight: 1.0 }), error)
}

/// Appends pieces in order from the top of `piece`, each with its winding relative to that.
pub(super) fn approximate(piece: &Piece, curves: Curves, tolerance: f64, output: &mut Vec<(Piece, i32)>) {
    add(piece, curves, tolerance, 0, output);
}

fn add(piece: &Piece, curves: Curves, tolerance: f64, halvings: u32, output: &mut Vec<(Piece, i32)>) {
    let segment = piece.segment();
    if piece.is_line() || flatness(&segment) <= tolerance {
        return output.push((Piece { bend: Bend::Line, ..*piece }, 1));
    }
    // How far the shader may misplace a piece, if it can draw it at all.
    let error_of = |piece: &Piece| match curves {
        _ if piece.is_line() => 0.0,
        Curves::Implicit => IMPLICIT_ERROR * piece.chord()[0].hypot(piece.chord()[1]),
        Curves::LookUpTexture => look_up::Mapping::of(piece).map_or(f64::INFINITY, |mapping| mapping.error),
        Curves::PolygonFan => f64::INFINITY,
    };
    let (is_drawable, is_cubic) = (error_of(piece) <= tolerance, matches!(piece.bend, Bend::Cubic { .. }));
    let ((quadratic, error), first) = (as_quadratic(&segment), output.len());
    if (is_cubic || !is_drawable) && error < tolerance {
        split::pieces(&quadratic, &mut |part, winding| output.push((part, winding)));
        // One cubic is better than a quadratic that is not monotone, and so needs several triangles.
        let is_better = !is_drawable || output.len() == first + 1;
        if is_better && output[first..].iter().all(|(part, _)| error + error_of(part) <= tolerance) {
            return;
        }
        output.truncate(first);
    }
    if is_drawable || halvings == MAX_HALVINGS {
        let bend = if is_drawable || curves == Curves::Implicit { piece.bend } else { Bend::Line };
        return output.push((Piece { bend, ..*piece }, 1));
    }
    for half in segment.halves() {
        // Rounding can leave a sliver that runs upwards. It is far below any tolerance, so the polygon takes it.
        split::pieces(&half, &mut |part, winding| {
            if winding > 0 {
                add(&part, curves, tolerance, halvings + 1, output);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::outlines;
    use crate::testing::winding::point_on;
    use kurbo::{Line, ParamCurveNearest};

    #[test]
    fn what_is_drawn_is_within_the_tolerance_and_a_larger_one_demotes_more() {
        let mut pieces = Vec::new();
        for outline in (0..14).map(|seed| outlines::random(&mut fastrand::Rng::with_seed(seed), seed as u8 % 7)) {
            outline
                .contours()
                .flat_map(|contour| contour.segments(true))
                .for_each(|segment| split::pieces(&segment, &mut |piece, _| pieces.push(piece)));
        }
        for curves in [Curves::Implicit, Curves::LookUpTexture, Curves::PolygonFan] {
            // The numbers of lines, conics and cubics.
            let [fine, coarse] = [0.01, 0.5].map(|tolerance| {
                let mut kinds = [0; 3];
                for piece in &pieces {
                    let mut parts = Vec::new();
                    approximate(piece, curves, tolerance, &mut parts);
                    let chords = |(part, _): &(Piece, i32)| {
                        let at = |step: u32| point_on(&part.segment(), f64::from(step) / 128.0);
                        Vec::from_iter(
                            (0..if part.is_line() { 1 } else { 128 })
                                .map(|step| Line::new(at(step), at(if part.is_line() { 128 } else { step + 1 }))),
                        )
                    };
                    let drawn = Vec::from_iter(parts.iter().flat_map(chords));
                    for point in (0..=10).map(|step| point_on(&piece.segment(), f64::from(step) / 10.0)) {
                        let distance = drawn
                            .iter()
                            .map(|line| line.nearest(point, 0.0).distance_sq)
                            .fold(f64::MAX, f64::min)
                            .sqrt();
                        assert!(distance < tolerance + 2e-3, "{curves:?}: {piece:?} is off by {distance}");
                    }
                    parts.iter().for_each(|(part, _)| {
                        kinds[[part.is_line(), matches!(part.bend, Bend::Conic { .. }), true]
                            .iter()
                            .position(|&is| is)
                            .unwrap()] += 1
                    });
                }
                kinds
            });
            match curves {
                Curves::Implicit => assert!(
                    coarse[2] < fine[2] / 2 && coarse[0] > fine[0] && fine.iter().sum::<usize>() == pieces.len(),
                    "{fine:?}, {coarse:?}"
                ),
                Curves::LookUpTexture => assert!(fine[2] == 0 && coarse[1] < fine[1] / 2),
                _ => assert!(fine[1..] == [0, 0] && coarse[0] < fine[0] / 3),
            }
        }
    }
}

//! The modifiers that move and add vertices.

use super::contour::{Contour, Vertex};
use super::primitive::QUARTER_HANDLE;
use kurbo::{ParamCurve, ParamCurveDeriv, Point, Vec2};

fn unit(vector: Vec2) -> Vec2 {
    if vector.hypot2() > 0.0 { vector.normalize() } else { Vec2::ZERO }
}

/// Rounds the vertices that have no handles. A corner takes at most half of each side.
pub(super) fn round_corners(contour: &Contour, radius: f64) -> Contour {
    let mut vertices = Vec::with_capacity(2 * contour.vertices.len());
    for (index, &vertex) in contour.vertices.iter().enumerate() {
        let sides = contour.neighbours(index).map(|neighbour| neighbour - vertex.point);
        if vertex != Vertex::sharp(vertex.point) || sides.contains(&Vec2::ZERO) {
            vertices.push(vertex);
            continue;
        }
        let [back, on] = sides.map(|side| side * (radius / side.hypot()).min(0.5));
        vertices.push(Vertex { after: -back * QUARTER_HANDLE, ..Vertex::sharp(vertex.point + back) });
        vertices.push(Vertex { before: -on * QUARTER_HANDLE, ..Vertex::sharp(vertex.point + on) });
    }
    Contour { vertices, is_closed: contour.is_closed }
}

/// Pulls the vertices a share of the way to their centre, and pushes the control points as far from it.
pub(super) fn pucker(contour: &Contour, share: f64) -> Contour {
    let sum: Vec2 = contour.vertices.iter().map(|vertex| vertex.point.to_vec2()).sum();
    let centre = (sum / contour.vertices.len() as f64).to_point();
    let moved = |vertex: &Vertex| {
        let point = vertex.point.lerp(centre, share);
        let [before, after] = [vertex.before, vertex.after].map(|it| (vertex.point + it).lerp(centre, -share) - point);
        Vertex { point, before, after }
    };
    Contour { vertices: contour.vertices.iter().map(moved).collect(), is_closed: contour.is_closed }
}

/// Adds `ridges` points to each segment, and moves all the points to the two sides in turn.
pub(super) fn zig_zag(contour: &Contour, amplitude: f64, ridges: usize, is_smooth: bool) -> Contour {
    let (mut vertices, mut reach) = (Vec::new(), amplitude);
    let handle_share = if is_smooth { 0.5 / (ridges + 1) as f64 } else { 0.0 };
    let mut add = |point: Point, heading: Vec2, [behind, ahead]: [f64; 2]| {
        let (heading, side) = (unit(heading) * handle_share, unit(heading).turn_90());
        vertices.push(Vertex { point: point + side * reach, before: -heading * behind, after: heading * ahead });
        reach = -reach;
    };
    let corner = |index: usize| {
        let ([previous, next], point) = (contour.neighbours(index), contour.vertices[index].point);
        (point, next - previous, [point.distance(previous), point.distance(next)])
    };
    let mut segments = contour.segments();
    // A closed contour ends with its first vertex again, which may by then be on the other side.
    for index in (0..contour.vertices.len()).chain((contour.is_closed && !contour.vertices.is_empty()).then_some(0)) {
        let (point, heading, chords) = corner(index);
        add(point, heading, chords);
        let Some(segment) = segments.next() else { break };
        for t in (1..=ridges).map(|ridge| ridge as f64 / (ridges + 1) as f64) {
            add(segment.eval(t), segment.to_cubic().deriv().eval(t).to_vec2(), [chords[1]; 2]);
        }
    }
    Contour { vertices, is_closed: contour.is_closed }
}

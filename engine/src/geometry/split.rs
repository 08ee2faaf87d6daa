//! Splits segments into monotone, convex pieces: at extrema, inflections and double points.

use super::piece::{Bend, Piece};
use super::segment::{Conic, Segment};
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

/// Parameters closer than this to an end, or to each other, would only split off a piece that `f32` cannot see.
const MIN_PARAMETER_GAP: f64 = 1e-8;
/// A piece this close to its chord, as a fraction of the chord's length, is a line.
const FLATNESS: f64 = 1e-7;
/// A cubic whose control points are this close to those of a quadratic is one: its own implicit form vanishes there.
const QUADRATIC_SLACK: f64 = 1e-6;

/// Calls `emit` with each piece of `segment`, in the segment's order, and the piece's winding: 1 down, -1 up.
///
/// Horizontal pieces are left out. A reversed segment gives the same pieces, bit for bit.
#[inline]
pub(crate) fn pieces(segment: &Segment, emit: &mut impl FnMut(Piece, i32)) {
    if let Segment::Line([from, to]) = *segment {
        if let Some((piece, winding)) = oriented(from, to, Bend::Line) {
            emit(piece, winding);
        }
        return;
    }
    let forwards = is_canonical(segment);
    let mut found = Found::default();
    match if forwards { *segment } else { segment.reversed() } {
        Segment::Conic(conic) => split_conic(&conic, &mut found),
        Segment::Cubic(cubic) => split_cubic(&cubic, &mut found),
        Segment::Line(_) => unreachable!("lines are handled above"),
    }
    let found = &found.pieces[..found.count];
    if forwards {
        found.iter().flatten().for_each(|&(piece, winding)| emit(piece, winding));
    } else {
        found.iter().rev().flatten().for_each(|&(piece, winding)| emit(piece, -winding));
    }
}

/// Six parameters make seven parts, and the two double-point parameters split two of them.
#[derive(Default)]
struct Found {
    pieces: [Option<(Piece, i32)>; 14],
    count: usize,
}

impl Found {
    fn push(&mut self, from: Point, to: Point, bend: Bend) {
        self.pieces[self.count] = oriented(from, to, bend);
        self.count += 1;
    }
}

fn is_canonical(segment: &Segment) -> bool {
    let key = |p: Point| (p.y, p.x);
    match segment {
        Segment::Cubic(cubic) if cubic.p0 == cubic.p3 => key(cubic.p1) <= key(cubic.p2),
        _ => key(segment.start()) <= key(segment.end()),
    }
}

/// Rounds the ends and turns the piece top down. `bend` is in the unit box from `from` to `to`.
#[inline]
fn oriented(from: Point, to: Point, bend: Bend) -> Option<(Piece, i32)> {
    // Adding zero turns -0 into 0, so that equal coordinates have equal bits.
    let [from, to] = [from, to].map(|p| [p.x as f32 + 0.0, p.y as f32 + 0.0]);
    let bend = if from[0] == to[0] { Bend::Line } else { bend };
    if from[1] < to[1] {
        return Some((Piece { top: from, bottom: to, bend }, 1));
    }
    let bend = match bend {
        Bend::Line => Bend::Line,
        Bend::Conic { corner, weight } => Bend::Conic { corner: corner.map(|c| 1.0 - c), weight },
        Bend::Cubic { corner, a, b } => Bend::Cubic { corner: corner.map(|c| 1.0 - c), a: b, b: a },
    };
    (from[1] > to[1]).then_some((Piece { top: to, bottom: from, bend }, -1))
}

/// The parameters at which a segment is split.
#[derive(Default)]
struct Cuts {
    values: [f64; 7],
    count: usize,
}

impl Cuts {
    /// Adds the roots of `c0 + c1 t + c2 t^2` that lie inside the segment.
    fn add_roots(&mut self, c0: f64, c1: f64, c2: f64) {
        let discriminant = c1 * c1 - 4.0 * c2 * c0;
        if discriminant < 0.0 {
            return;
        }
        let q = -0.5 * (c1 + discriminant.sqrt().copysign(c1));
        for t in [q / c2, c0 / q] {
            if t > MIN_PARAMETER_GAP && t < 1.0 - MIN_PARAMETER_GAP {
                self.values[self.count] = t;
                self.count += 1;
            }
        }
    }

    fn for_each_range(mut self, mut visit: impl FnMut(f64, f64)) {
        self.values[self.count] = 1.0;
        let values = &mut self.values[..=self.count];
        values.sort_unstable_by(f64::total_cmp);
        let mut from = 0.0;
        for &to in values.iter() {
            if to - from >= MIN_PARAMETER_GAP {
                visit(from, to);
                from = to;
            }
        }
    }
}

fn split_conic(conic: &Conic, found: &mut Found) {
    let [start, control, end] = conic.points;
    let (arm, chord) = ((control - start) * conic.weight, end - start);
    let mut cuts = Cuts::default();
    for (arm, chord) in [(arm.x, chord.x), (arm.y, chord.y)] {
        cuts.add_roots(arm, chord - 2.0 * arm, (conic.weight - 1.0) * chord);
    }
    cuts.for_each_range(|from, to| {
        let Conic { points: [start, control, end], weight } =
            if to - from == 1.0 { *conic } else { conic.part(from, to) };
        let corner = clamp_unit(in_unit_box(control, start, end));
        let flat = is_flat(corner.x - corner.y, start, end);
        found.push(start, end, if flat { Bend::Line } else { Bend::Conic { corner: [corner.x, corner.y], weight } });
    });
}

fn split_cubic(cubic: &CubicBez, found: &mut Found) {
    let (d0, d1, d2) = (cubic.p1 - cubic.p0, cubic.p2 - cubic.p1, cubic.p3 - cubic.p2);
    let (linear, square) = (d1 - d0, d2 - 2.0 * d1 + d0);
    let mut cuts = Cuts::default();
    cuts.add_roots(d0.x, 2.0 * linear.x, square.x);
    cuts.add_roots(d0.y, 2.0 * linear.y, square.y);
    cuts.add_roots(d0.cross(linear), d0.cross(square), linear.cross(square));
    let mut start = cubic.p0;
    cuts.for_each_range(|from, to| {
        let mut part = if to - from == 1.0 { *cubic } else { cubic.subsegment(from..to) };
        (part.p0, part.p3) = (start, if to == 1.0 { cubic.p3 } else { part.p3 });
        start = part.p3;
        push_convex_cubic(&part, found);
    });
}

fn in_unit_box(p: Point, start: Point, end: Point) -> Vec2 {
    Vec2::new((p.x - start.x) / (end.x - start.x), (p.y - start.y) / (end.y - start.y))
}

fn clamp_unit(v: Vec2) -> Vec2 {
    Vec2::new(v.x.clamp(0.0, 1.0), v.y.clamp(0.0, 1.0))
}

/// Whether a control point `height` off the unit box's diagonal is too close to the chord to count.
///
/// Besides `FLATNESS`, a bend smaller than the rounding of the ends carries no information, and one below 1e-15 would
/// overflow the implicit form.
fn is_flat(height: f64, start: Point, end: Point) -> bool {
    let chord = end - start;
    let length = chord.hypot2().sqrt();
    let rounding = start.x.abs().min(start.y.abs()) * f64::from(f32::EPSILON) / 4.0;
    let distance = (height * chord.x * chord.y).abs() / length;
    distance.is_nan() || distance <= (FLATNESS * length).max(rounding).max(1e-15)
}

fn push_convex_cubic(cubic: &CubicBez, found: &mut Found) {
    let (start, end) = (cubic.p0, cubic.p3);
    let (corner, a, b) = tangent_triangle(in_unit_box(cubic.p1, start, end), in_unit_box(cubic.p2, start, end));
    if is_flat((corner.x - corner.y) * a.max(b), start, end) {
        return found.push(start, end, Bend::Line);
    }
    let Some(t) = double_point(a, b) else { return found.push(start, end, cubic_bend(corner, a, b)) };
    // The halves come from the unit form, so that they meet at the double point of exactly that curve.
    let one = Point::new(1.0, 1.0);
    let unit = CubicBez::new(Point::ZERO, (corner * a).to_point(), one.lerp(corner.to_point(), b), one);
    let halves = [unit.subsegment(0.0..t), unit.subsegment(t..1.0)];
    let middle = start + Vec2::new(halves[0].p3.x * (end.x - start.x), halves[0].p3.y * (end.y - start.y));
    for (half, (from, to)) in halves.iter().zip([(start, middle), (middle, end)]) {
        let [first, second] = [half.p1, half.p2].map(|p| in_unit_box(p, half.p0, half.p3));
        let (corner, a, b) = tangent_triangle(first, second);
        let flat = is_flat((corner.x - corner.y) * a.max(b), from, to);
        found.push(from, to, if flat { Bend::Line } else { cubic_bend(corner, a, b) });
    }
}

/// The corner, `a` and `b` of a convex cubic from its inner control points in the unit box.
fn tangent_triangle(first: Vec2, second: Vec2) -> (Vec2, f64, f64) {
    let one = Vec2::new(1.0, 1.0);
    let height = |p: Vec2| p.x - p.y;
    if height(first).abs() > height(second).abs() {
        let (corner, b, a) = tangent_triangle_from_higher(one - second, one - first);
        (one - corner, a, b)
    } else {
        tangent_triangle_from_higher(first, second)
    }
}

/// As `tangent_triangle`, given that `second` is the farther from the chord, and so has the better-defined tangent.
fn tangent_triangle_from_higher(first: Vec2, second: Vec2) -> (Vec2, f64, f64) {
    let along = |p: Vec2| (p.x + p.y) / 2.0;
    let ratio = (first.x - first.y) / (second.x - second.y);
    let b = 1.0 - along(second) + along(first) / ratio;
    // A `first` on the chord is at the start, where it gives no tangent. Then, as at an inflection, `second` is the corner.
    if ratio > 1e-7 && b > 0.0 && b < 1.0 {
        let one = Vec2::new(1.0, 1.0);
        (clamp_unit(one + (second - one) / b), ratio * b, b)
    } else {
        (clamp_unit(second), if ratio > 0.0 { ratio.min(1.0) } else { 0.0 }, 1.0)
    }
}

fn is_quadratic(a: f64, b: f64) -> bool {
    (a - 2.0 / 3.0).abs() < QUADRATIC_SLACK && (b - 2.0 / 3.0).abs() < QUADRATIC_SLACK
}

fn cubic_bend(corner: Vec2, a: f64, b: f64) -> Bend {
    let corner = [corner.x, corner.y];
    if is_quadratic(a, b) { Bend::Conic { corner, weight: 1.0 } } else { Bend::Cubic { corner, a, b } }
}

/// The parameter at which the cubic's other branch crosses the piece, flipping the sign of the implicit form.
fn double_point(a: f64, b: f64) -> Option<f64> {
    let (p, q) = (a - 2.0 / 3.0, b - 2.0 / 3.0);
    if is_quadratic(a, b) || (p + q + 3.0 * q * q) * (p + q + 3.0 * p * p) >= 0.0 {
        return None;
    }
    // The power basis in the coordinates (v, w) of the tangent triangle, each term divided by 3.
    let (c1, c2, c3) = (Vec2::new(a, 0.0), Vec2::new(b - 2.0 * a, 1.0 - b), Vec2::new(p - q, q));
    // The two parameters have the sum `sum / scale` and the product `(sum^2 - square * scale) / scale^2`.
    let (scale, sum, square) = (c2.cross(c3), -c1.cross(c3), c1.cross(c2));
    let mut cuts = Cuts::default();
    cuts.add_roots(sum * sum - square * scale, -sum * scale, scale * scale);
    (cuts.count > 0).then_some(cuts.values[0])
}

//! Cuts an edge to the cells of the grid, and integrates along each part in closed form.
//!
//! Within a cell, x and y run from -1/2 to 1/2.

use crate::geometry::piece::{Bend, Piece};
use crate::geometry::segment::{Conic, Segment};
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

/// The most powers of each coordinate, and the longest polynomial that they make of a cubic.
pub(super) const MAX_TERMS: usize = 12;
const LENGTH: usize = 3 * MAX_TERMS + 1;
/// An arc whose weight is within this of 1 is a cubic to 1e-9 of its length.
const NEARLY_POLYNOMIAL: f64 = 2e-4;

/// What takes the integrals of a part of an edge, which runs downwards. Both sum over the parts in a cell.
pub(super) trait Sink {
    /// How many powers of each coordinate are wanted.
    fn terms(&self) -> usize;

    /// The cell that the calls after this one are about.
    fn start(&mut self, column: usize, row: usize);

    /// The integral of `y^b dy`. All that is right of the part, in this cell and the rest, gains that much.
    fn cover(&mut self, b: usize, integral: f64);

    /// The moment `x^a y^b` of what is left of the part in its cell, which `cover` has counted and must not.
    fn left(&mut self, a: usize, b: usize, moment: f64);
}

/// `product` times `factor`, in place. `length` is that of `product`.
#[inline(always)]
fn multiply<const K: usize>(product: &mut [f64; LENGTH], length: usize, factor: &[f64; K]) {
    for power in (0..length + K - 1).rev() {
        let lowest = (power + 1).saturating_sub(length);
        product[power] = (lowest..K.min(power + 1)).map(|k| factor[k] * product[power - k]).sum();
    }
}

/// For a part whose coordinates are these polynomials of a parameter from 0 to 1.
#[inline(always)]
fn integrate<const K: usize>(x: [f64; K], y: [f64; K], sink: &mut impl Sink) {
    const RECIPROCALS: [f64; 2 * LENGTH] = {
        let (mut table, mut index) = ([0.0; 2 * LENGTH], 0);
        while index < table.len() {
            (table[index], index) = (1.0 / (index + 1) as f64, index + 1);
        }
        table
    };
    let (terms, degree) = (sink.terms(), K - 1);
    // y^b dy/dt.
    let mut down = [0.0; LENGTH];
    (1..K).for_each(|power| down[power - 1] = y[power] * power as f64);
    for b in 0..terms {
        // Its integrals against each power of the parameter.
        let mut against = [0.0; LENGTH];
        for (power, integral) in against[..=degree * terms].iter_mut().enumerate() {
            *integral = (0..degree * (b + 1)).map(|k| down[k] * RECIPROCALS[power + k]).sum();
        }
        sink.cover(b, against[0]);
        let (mut across, mut at_side) = ([0.0; LENGTH], 1.0);
        across[0] = 1.0;
        for (a, reciprocal) in RECIPROCALS[..terms].iter().enumerate() {
            multiply(&mut across, degree * a + 1, &x);
            at_side *= -0.5;
            let integral: f64 = (0..=degree * (a + 1)).map(|power| across[power] * against[power]).sum();
            sink.left(a, b, (integral - at_side * against[0]) * reciprocal);
        }
        multiply(&mut down, degree * (b + 1), &y);
    }
}

/// As `integrate`, written out for the box and the tent, which spend most of their time here.
#[inline(always)]
fn integrate_line(from: Point, to: Point, sink: &mut impl Sink) {
    let (Point { x, y }, Vec2 { x: dx, y: dy }) = (from.midpoint(to), to - from);
    if sink.terms() > 2 {
        return integrate([from.x, dx], [from.y, dy], sink);
    }
    sink.cover(0, dy);
    sink.left(0, 0, (x + 0.5) * dy);
    if sink.terms() == 2 {
        let (skew, square) = (dx * dy * (1.0 / 12.0), (x * x + dx * dx * (1.0 / 12.0) - 0.25) * 0.5);
        sink.cover(1, y * dy);
        sink.left(0, 1, ((x + 0.5) * y + skew) * dy);
        sink.left(1, 0, square * dy);
        sink.left(1, 1, (square * y + x * skew) * dy);
    }
}

#[inline(always)]
fn integrate_cubic(CubicBez { p0, p1, p2, p3 }: CubicBez, centre: Vec2, sink: &mut impl Sink) {
    let powers = [p0.to_vec2() - centre, 3.0 * (p1 - p0), 3.0 * ((p2 - p1) - (p1 - p0)), (p3 - p0) - 3.0 * (p2 - p1)];
    integrate(powers.map(|power| power.x), powers.map(|power| power.y), sink);
}

/// The area between an elliptical arc and its chord, as a fraction of its control triangle.
fn bulge(weight: f64) -> f64 {
    let sine_squared = 1.0 - weight * weight;
    if sine_squared < 1e-3 {
        // The closed form cancels here, so this is its series.
        return weight * (2.0 / 3.0 + sine_squared * (1.0 / 5.0 + sine_squared * 3.0 / 28.0));
    }
    weight * (weight.acos() / sine_squared.sqrt() - weight) / sine_squared
}

fn integrate_arc(arc: Conic, centre: Vec2, sink: &mut impl Sink) {
    let [start, control, end] = arc.points;
    if sink.terms() == 1 {
        integrate_line(start - centre, end - centre, sink);
        sink.left(0, 0, (control - start).cross(end - start) / 2.0 * bulge(arc.weight));
    } else if 1.0 - arc.weight > NEARLY_POLYNOMIAL {
        [arc.part(0.0, 0.5), arc.part(0.5, 1.0)].into_iter().for_each(|half| integrate_arc(half, centre, sink));
    } else {
        arc.to_cubics(f64::INFINITY, &mut |cubic| integrate_cubic(cubic, centre, sink));
    }
}

/// Calls `part` with the range of the parameter in each cell, and that cell's centre.
///
/// What is left of the grid counts as running down its side, and what is right of it not at all.
#[inline(always)]
fn cut<S: Sink>(
    piece: &Piece,
    bend: &Bend,
    heights: [f64; 2],
    columns: usize,
    sink: &mut S,
    part: impl Fn(f64, f64, Vec2, &mut S),
) {
    let (top, chord, columns) = (piece.top.map(f64::from), piece.chord(), columns as i64);
    let inverse = chord.map(|extent| 1.0 / extent);
    let parameter = |axis: usize, value: f64| bend.parameter(axis, (value - top[axis]) * inverse[axis]);
    let step = if chord[0] > 0.0 { 1 } else { -1 };
    // Where the piece leaves a column. Beyond any parameter if it does not.
    let exit = |column: i64| {
        let side = column + i64::from(step > 0);
        let is_reached =
            (0..=columns).contains(&side) && (f64::from(piece.bottom[0]) - side as f64) * step as f64 > 0.0;
        if is_reached { parameter(0, side as f64) } else { 2.0 }
    };
    let (mut t, mut row) = (parameter(1, heights[0]), heights[0] as i64);
    let mut column = (piece.x_at(heights[0]).clamp(-1.0, columns as f64) + 1.0) as i64 - 1;
    let mut column_ends = exit(column);
    while (row as f64) < heights[1] {
        let [above, below] = [heights[0].max(row as f64), heights[1].min((row + 1) as f64)];
        let (row_starts, row_ends) = (t, parameter(1, below));
        loop {
            let (end, centre) = (column_ends.min(row_ends).max(t), Vec2::new(column as f64 + 0.5, row as f64 + 0.5));
            if column < 0 {
                sink.start(0, row as usize);
                let from = if t == row_starts { above } else { piece.y_at(0.0) };
                let to = if end >= row_ends { below } else { piece.y_at(0.0).max(from) };
                integrate_line(Point::new(-0.5, from - centre.y), Point::new(-0.5, to - centre.y), sink);
            } else if column < columns {
                sink.start(column as usize, row as usize);
                part(t, end, centre, sink);
            }
            t = end;
            if column_ends >= row_ends {
                break;
            }
            column += step;
            column_ends = exit(column);
        }
        row += 1;
    }
}

/// Integrates a piece between two heights, which are within the grid.
#[inline]
pub(super) fn along<S: Sink>(piece: &Piece, heights: [f64; 2], columns: usize, sink: &mut S) {
    match piece.segment() {
        Segment::Line([top, bottom]) => cut(piece, &Bend::Line, heights, columns, sink, |from, to, centre, sink| {
            integrate_line(top.lerp(bottom, from) - centre, top.lerp(bottom, to) - centre, sink);
        }),
        Segment::Conic(Conic { points: [top, control, bottom], weight: 1.0 }) => {
            let (linear, square) = (2.0 * (control - top), (bottom - control) - (control - top));
            cut(piece, &piece.bend, heights, columns, sink, |from, to, centre, sink| {
                let (start, length) = (top + (linear + square * from) * from, to - from);
                let powers =
                    [start.to_vec2() - centre, (linear + square * (2.0 * from)) * length, square * (length * length)];
                integrate(powers.map(|power| power.x), powers.map(|power| power.y), sink);
            });
        }
        Segment::Conic(arc) => {
            cut(piece, &piece.bend, heights, columns, sink, |from, to, centre, sink| {
                integrate_arc(arc.part(from, to), centre, sink)
            });
        }
        Segment::Cubic(cubic) => cut(piece, &piece.bend, heights, columns, sink, |from, to, centre, sink| {
            integrate_cubic(cubic.subsegment(from..to), centre, sink);
        }),
    }
}

//! Orders two pieces from left to right, and finds where the order changes.

use super::piece::{Piece, Probe};

/// The order of two pieces from some height on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Order {
    pub first_is_left: bool,
    /// The order holds above this height, which is below the height asked about.
    pub until: f32,
}

/// Both pieces at one height.
#[derive(Clone, Copy)]
struct Rung {
    y: f32,
    probes: [Probe; 2],
}

impl Rung {
    fn at(pair: [&Piece; 2], y: f32) -> Self {
        Self { y, probes: [pair[0].probe(y.into()), pair[1].probe(y.into())] }
    }

    fn gap(&self) -> f64 {
        self.probes[1].x - self.probes[0].x
    }
}

/// The order of `pair` just below `y0`, and how far towards `y1` it holds. `work` counts the curve evaluations.
///
/// Pieces closer than the rounding of their coordinates are taken to be in either order, which ends the search on
/// coincident and tangent curves. A wrong order there misplaces a sliver of that width.
pub(crate) fn order(pair: [&Piece; 2], y0: f32, y1: f32, work: &mut u64) -> Order {
    let magnitude = |piece: &Piece| piece.top[0].abs().max(piece.bottom[0].abs());
    let tolerance = f64::from(magnitude(pair[0]).max(magnitude(pair[1])) * f32::EPSILON);
    let (top, bottom) = (Rung::at(pair, y0), Rung::at(pair, y1));
    if pair[0].is_line() && pair[1].is_line() {
        return order_of_lines(&top, &bottom, tolerance);
    }
    let mut search = Search { pair, tolerance, first_is_left: None, work };
    let until = search.first_change(&top, &bottom).unwrap_or(y1);
    Order { first_is_left: search.first_is_left.unwrap_or(true), until }
}

fn order_of_lines(top: &Rung, bottom: &Rung, tolerance: f64) -> Order {
    let (above, below) = (top.gap(), bottom.gap());
    if above.min(below) >= -tolerance || above.max(below) <= tolerance {
        return Order { first_is_left: above + below >= 0.0, until: bottom.y };
    }
    let crossing = height_between(top, bottom, above / (above - below));
    if crossing > top.y {
        Order { first_is_left: above > 0.0, until: crossing }
    } else {
        Order { first_is_left: below > 0.0, until: bottom.y }
    }
}

fn height_between(top: &Rung, bottom: &Rung, fraction: f64) -> f32 {
    (f64::from(top.y) + (f64::from(bottom.y) - f64::from(top.y)) * fraction) as f32
}

struct Search<'a> {
    pair: [&'a Piece; 2],
    tolerance: f64,
    /// The first order that the pieces were seen to have by more than the tolerance.
    first_is_left: Option<bool>,
    work: &'a mut u64,
}

impl Search<'_> {
    /// Walks down from `top` to `bottom`, halving until each stretch has one order.
    fn first_change(&mut self, top: &Rung, bottom: &Rung) -> Option<f32> {
        let [least, most] = gap_range(top, bottom);
        let first_is_left = match (least >= -self.tolerance, most <= self.tolerance) {
            (true, true) => return None,
            (true, false) => true,
            (false, true) => false,
            (false, false) => match self.middle(top, bottom) {
                Some(y) => {
                    *self.work += 2;
                    let middle = Rung::at(self.pair, y);
                    return self.first_change(top, &middle).or_else(|| self.first_change(&middle, bottom));
                }
                None => top.gap() + bottom.gap() >= 0.0,
            },
        };
        (*self.first_is_left.get_or_insert(first_is_left) != first_is_left).then_some(top.y)
    }

    /// Where to split a stretch: near the crossing if its ends disagree. `None` if it is too short to split.
    fn middle(&self, top: &Rung, bottom: &Rung) -> Option<f32> {
        let (above, below) = (top.gap(), bottom.gap());
        let disagree = above.min(below) < -self.tolerance && above.max(below) > self.tolerance;
        let fraction = if disagree { (above / (above - below)).clamp(1.0 / 64.0, 63.0 / 64.0) } else { 0.5 };
        // Around y = 0 floats are far denser than the pieces are precise.
        let shortest = self.pair[0].chord()[1].min(self.pair[1].chord()[1]) * 1e-9;
        let (first, last) = (top.y.next_up(), bottom.y.next_down());
        (first <= last && f64::from(bottom.y) - f64::from(top.y) > shortest)
            .then(|| height_between(top, bottom, fraction).clamp(first, last))
    }
}

/// How far a convex stretch can be from its chord in x: nothing at the ends, and `offset` where its tangents meet.
#[derive(Clone, Copy)]
struct Tent {
    /// The apex's height, as a fraction of the stretch.
    apex: f64,
    offset: f64,
}

impl Tent {
    fn over(top: &Probe, bottom: &Probe, height: f64) -> Self {
        let ([ax, ay], [bx, by], width) = (top.direction, bottom.direction, bottom.x - top.x);
        let reach = (width * by - height * bx) / (ax * by - ay * bx);
        if !reach.is_finite() || width == 0.0 {
            return Self { apex: 0.5, offset: 0.0 };
        }
        let apex = (reach * ay / height).clamp(0.0, 1.0);
        Self { apex, offset: ((reach * ax / width).clamp(0.0, 1.0) - apex) * width }
    }

    fn at(&self, fraction: f64) -> f64 {
        if fraction < self.apex {
            self.offset * fraction / self.apex
        } else if fraction > self.apex {
            self.offset * (1.0 - fraction) / (1.0 - self.apex)
        } else {
            self.offset
        }
    }
}

/// Bounds the second piece's x less the first's between two rungs. The bounds are linear between the ends and apexes.
fn gap_range(top: &Rung, bottom: &Rung) -> [f64; 2] {
    let height = f64::from(bottom.y) - f64::from(top.y);
    let tents = [0, 1].map(|i| Tent::over(&top.probes[i], &bottom.probes[i], height));
    let (above, below) = (top.gap(), bottom.gap());
    let mut range = [above.min(below), above.max(below)];
    for Tent { apex, .. } in tents {
        let (chords, first, second) = (above + (below - above) * apex, tents[0].at(apex), tents[1].at(apex));
        range[0] = range[0].min(chords + second.min(0.0) - first.max(0.0));
        range[1] = range[1].max(chords + second.max(0.0) - first.min(0.0));
    }
    range
}

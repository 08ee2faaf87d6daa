//! Which samples are inside a figure, by their winding numbers in `f64`.

use crate::self_test::figure::{Figure, Point};
use cpatch::{FillRule, Transform};

/// Distances to edges are known up to this many pixels.
const SIGHT_PX: f64 = 1.0;

/// The samples of a pixel, or of a part of one, in the scene's space.
pub struct Area<'a> {
    /// Where paints are evaluated.
    pub centre: Point,
    pub samples: &'a [Point],
    /// How far the furthest sample is from the centre.
    pub radius: f64,
}

/// A bit for each sample of an area. One that is in `possible` and not in `certain` is too near an edge to call.
#[derive(Clone, Copy)]
pub struct Cover {
    pub inside: u32,
    pub certain: u32,
    pub possible: u32,
}

impl Cover {
    pub const NONE: Self = Self { inside: 0, certain: 0, possible: 0 };
    pub const ALL: Self = Self { inside: !0, certain: !0, possible: !0 };

    pub fn and(self, other: Self) -> Self {
        self.combined(other, |a, b| a & b)
    }

    pub fn or(self, other: Self) -> Self {
        self.combined(other, |a, b| a | b)
    }

    fn combined(self, other: Self, combine: fn(u32, u32) -> u32) -> Self {
        Self {
            inside: combine(self.inside, other.inside),
            certain: combine(self.certain, other.certain),
            possible: combine(self.possible, other.possible),
        }
    }
}

pub fn project(matrix: &Transform, [x, y]: Point) -> Point {
    let [u, v, w] = matrix.rows().map(|row| row[0] * x + row[1] * y + row[2]);
    [u / w, v / w]
}

/// A figure in the scene's space.
pub struct Region {
    low: Point,
    high: Point,
    rule: FillRule,
    /// For each row of pixels from `low`, the edges that come within `SIGHT_PX` of it.
    rows: Vec<Vec<[Point; 2]>>,
}

impl Region {
    /// All of the figure must be in front of the eye.
    pub fn new(figure: &Figure, transform: &Transform) -> Self {
        let edges = figure.contours.iter().flat_map(|contour| {
            let next = contour.iter().cycle().skip(1);
            contour.iter().zip(next).map(|(&from, &to)| [from, to].map(|point| project(transform, point)))
        });
        let edges: Vec<[Point; 2]> = edges.collect();
        let along = |axis: usize| edges.iter().map(move |[from, _]| from[axis]);
        let low = [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min) - SIGHT_PX);
        let high = [0, 1].map(|axis| along(axis).fold(f64::NEG_INFINITY, f64::max) + SIGHT_PX);
        let row_of = |y: f64| (y - low[1]) as usize;
        let mut rows = vec![Vec::new(); row_of(high[1]) + 1];
        for edge @ [[_, from], [_, to]] in edges {
            let reached = row_of(from.min(to) - SIGHT_PX)..=row_of(from.max(to) + SIGHT_PX);
            rows[reached].iter_mut().for_each(|row| row.push(edge));
        }
        Self { low, high, rule: figure.rule, rows }
    }

    pub fn spans(&self, top: f64, bottom: f64) -> bool {
        self.low[1] <= bottom && top <= self.high[1]
    }

    /// Whether a point is inside, and its distance to the nearest edge.
    fn test(&self, [x, y]: Point) -> (bool, f64) {
        if !(self.low[0] <= x && x <= self.high[0] && self.spans(y, y)) {
            return (false, SIGHT_PX);
        }
        let (mut winding, mut nearest_squared) = (0, SIGHT_PX * SIGHT_PX);
        for &[from, to] in &self.rows[(y - self.low[1]) as usize] {
            let ([dx, dy], [px, py]) = ([to[0] - from[0], to[1] - from[1]], [x - from[0], y - from[1]]);
            if (from[1] <= y) != (to[1] <= y) && px > py * dx / dy {
                winding += if dy > 0.0 { 1 } else { -1 };
            }
            if from[0].min(to[0]) - SIGHT_PX < x && x < from[0].max(to[0]) + SIGHT_PX {
                let t = ((px * dx + py * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
                nearest_squared = nearest_squared.min((px - t * dx).powi(2) + (py - t * dy).powi(2));
            }
        }
        (if self.rule == FillRule::EvenOdd { winding % 2 != 0 } else { winding != 0 }, nearest_squared.sqrt())
    }

    /// A right renderer may put a sample that is within `margin_px` of an edge on either side.
    pub fn cover(&self, area: &Area<'_>, margin_px: f64) -> Cover {
        let (is_inside, distance) = self.test(area.centre);
        if distance > area.radius + margin_px {
            return if is_inside { Cover::ALL } else { Cover::NONE };
        }
        area.samples.iter().enumerate().fold(Cover::NONE, |cover, (index, &sample)| {
            let (is_inside, distance) = self.test(sample);
            let [inside, near] = [is_inside, distance < margin_px].map(|bit| u32::from(bit) << index);
            cover.or(Cover { inside, certain: inside & !near, possible: inside | near })
        })
    }
}

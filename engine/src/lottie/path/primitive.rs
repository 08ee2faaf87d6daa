//! Rectangles, ellipses and stars about the origin. Each starts where the format says, as trims and dashes show that.

use super::contour::{Contour, Vertex};
use kurbo::{Point, Vec2};
use std::f64::consts::{FRAC_PI_2, TAU};

/// The length of the handles that make a cubic nearest to a quarter of a unit circle.
pub(super) const QUARTER_HANDLE: f64 = 0.551_915;

fn closed(vertices: impl IntoIterator<Item = Vertex>) -> Contour {
    Contour { vertices: vertices.into_iter().collect(), is_closed: true }
}

/// Clockwise from the top of the right side.
pub(super) fn rectangle(size: Vec2, radius: f64) -> Contour {
    let [x, y] = [size.x.abs() / 2.0, size.y.abs() / 2.0];
    let corners = [(x, -y), (x, y), (-x, y), (-x, -y)].map(Point::from);
    let radius = radius.min(x).min(y);
    if radius <= 0.0 {
        return closed(corners.map(Vertex::sharp));
    }
    let headings = [(0.0, 1.0), (-1.0, 0.0), (0.0, -1.0), (1.0, 0.0)].map(Vec2::from);
    closed((0..4).flat_map(|side| {
        let (inset, handle) = (headings[side] * radius, headings[side] * radius * QUARTER_HANDLE);
        let [start, end] = [corners[side] + inset, corners[(side + 1) % 4] - inset].map(Vertex::sharp);
        [Vertex { before: -handle, ..start }, Vertex { after: handle, ..end }]
    }))
}

/// Clockwise from the top.
pub(super) fn ellipse(size: Vec2) -> Contour {
    let [across, down] = [Vec2::new(size.x.abs() / 2.0, 0.0), Vec2::new(0.0, size.y.abs() / 2.0)];
    let quarters = [(-down, across), (across, down), (down, -across), (-across, -down)];
    closed(quarters.map(|(point, heading)| Vertex::smooth(point.to_point(), heading * QUARTER_HANDLE)))
}

/// The tips of a star, or the notches between them.
#[derive(Clone, Copy)]
pub(in crate::lottie) struct Corners {
    pub radius: f64,
    /// 0 is sharp.
    pub roundness: f64,
}

#[derive(Clone, Copy)]
pub(in crate::lottie) struct Star {
    pub points: usize,
    /// In radians, clockwise from a tip at the top.
    pub rotation: f64,
    pub outer: Corners,
    /// A polygon has none.
    pub inner: Option<Corners>,
}

impl Star {
    /// Clockwise from the first tip.
    pub fn contour(&self) -> Contour {
        let step = TAU / self.points as f64;
        let vertex = |steps: f64, Corners { radius, roundness }: Corners| {
            let spoke = Vec2::from_angle(self.rotation - FRAC_PI_2 + steps * step) * radius;
            Vertex::smooth(spoke.to_point(), spoke.turn_90() * roundness * step / 4.0)
        };
        let tips = (0..self.points).map(|tip| tip as f64);
        closed(
            tips.flat_map(|tip| [Some(vertex(tip, self.outer)), self.inner.map(|it| vertex(tip + 0.5, it))]).flatten(),
        )
    }
}

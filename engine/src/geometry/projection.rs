//! An outline as a projective matrix shows it, for strokes that are expanded in pixels.
//!
//! A cubic in perspective is no longer one, so curves become lines.

use super::outline::{Outline, Verb};
use super::segment::Segment;
use super::transform::Transform;
use kurbo::{Line, ParamCurve, ParamCurveNearest, Point};

/// Halving this often leaves stretches that `f64` cannot tell from points.
const MAX_HALVINGS: u32 = 48;

struct Projector<'a> {
    matrix: &'a Transform,
    horizon: f64,
    tolerance: f64,
    output: Outline,
    /// Whether the contour has left the square since it began, and whether it is outside it now.
    is_broken: bool,
    is_outside: bool,
}

/// The parts of an outline that land within `horizon` of the origin each way, as lines within `tolerance` of them.
pub(crate) fn project(outline: &Outline, matrix: &Transform, horizon: f64, tolerance: f64) -> Outline {
    let output = Outline { verbs: Vec::new(), name: outline.name.clone() };
    let mut projector = Projector { matrix, horizon, tolerance, output, is_broken: false, is_outside: true };
    for contour in outline.contours() {
        (projector.is_broken, projector.is_outside) = (false, true);
        contour.segments(contour.closed).for_each(|segment| projector.add(segment, 0));
        if contour.closed && !projector.is_broken && !projector.is_outside {
            projector.output.close();
        }
    }
    projector.output
}

impl Projector<'_> {
    fn add(&mut self, segment: Segment, halvings: u32) {
        let (hull, halves) = match segment {
            Segment::Line([a, b]) => ([a, a, b, b], [[a, a.midpoint(b)], [a.midpoint(b), b]].map(Segment::Line)),
            Segment::Conic(conic) => (
                [0, 1, 1, 2].map(|i| conic.points[i]),
                [conic.part(0.0, 0.5), conic.part(0.5, 1.0)].map(Segment::Conic),
            ),
            Segment::Cubic(cubic) => {
                ([cubic.p0, cubic.p1, cubic.p2, cubic.p3], <[_; 2]>::from(cubic.subdivide()).map(Segment::Cubic))
            }
        };
        let images = hull.map(|point| self.matrix.homogeneous([point.x, point.y]));
        let is_beyond =
            |reach: f64, side: usize, image: &[f64; 3]| image[side % 2] * [1.0, -1.0][side / 2] >= reach * image[2];
        if halvings == MAX_HALVINGS
            || (0..4).any(|side| images.iter().all(|image| is_beyond(self.horizon, side, image)))
        {
            return (self.is_broken, self.is_outside) = (true, true);
        }
        let is_near = (0..4).all(|side| !images.iter().any(|image| is_beyond(2.0 * self.horizon, side, image)));
        let [start, first, second, end] = images.map(|[x, y, w]| Point::new(x / w, y / w));
        if is_near
            && [first, second]
                .iter()
                .all(|&point| Line::new(start, end).nearest(point, 0.0).distance_sq <= self.tolerance.powi(2))
        {
            self.output.verbs.extend(std::mem::take(&mut self.is_outside).then_some(Verb::Move(start)));
            return self.output.verbs.push(Verb::Line(end));
        }
        halves.into_iter().for_each(|half| self.add(half, halvings + 1));
    }
}

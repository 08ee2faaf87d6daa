//! An outline as a projective matrix shows it. A cubic in perspective is no longer one, so curves become lines.

use super::outline::{Outline, Verb};
use super::segment::Segment;
use super::transform::Transform;
use kurbo::{Line, ParamCurveNearest, Point};

/// Halving this often leaves stretches that `f64` cannot tell from points.
const MAX_HALVINGS: u32 = 48;

/// Only what lands within `horizon` of the origin each way counts, and lines are within `tolerance` of it.
pub(crate) struct Projector<'a> {
    pub matrix: &'a Transform,
    pub horizon: f64,
    pub tolerance: f64,
}

fn point_of([x, y, w]: [f64; 3]) -> Point {
    Point::new(x / w, y / w)
}

/// Positive if a homogeneous point is beyond one of the four sides of the square that reaches this far.
fn beyond(reach: f64, side: usize, image: &[f64; 3]) -> f64 {
    image[side % 2] * [1.0, -1.0][side / 2] - reach * image[2]
}

impl Projector<'_> {
    /// The parts of an outline that are within the horizon, for a stroke.
    pub fn path(&self, outline: &Outline) -> Outline {
        let mut output = Outline { verbs: Vec::new(), name: outline.name.clone() };
        for contour in outline.contours() {
            // Whether the contour has left the square since it began, and whether it is outside it now.
            let (mut is_broken, mut is_outside) = (false, true);
            for segment in contour.segments(contour.closed) {
                self.chords(segment, 0, &mut |[start, end], is_within| {
                    output.verbs.extend((is_within && is_outside).then(|| Verb::Move(point_of(start))));
                    output.verbs.extend(is_within.then(|| Verb::Line(point_of(end))));
                    (is_broken, is_outside) = (is_broken || !is_within, !is_within);
                });
            }
            if contour.closed && !is_broken && !is_outside {
                output.close();
            }
        }
        output
    }

    /// Polygons that have the outline's winding numbers within the horizon.
    #[cfg(any(feature = "tree", feature = "stencil"))]
    pub fn fill(&self, outline: &Outline) -> Outline {
        let mut output = Outline::new();
        for contour in outline.contours() {
            let mut corners = Vec::new();
            contour.segments(true).for_each(|segment| self.chords(segment, 0, &mut |[_, end], _| corners.push(end)));
            for side in 0..4 {
                let (mut kept, distance) = (Vec::new(), |image: &[f64; 3]| beyond(self.horizon, side, image));
                for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    let (here, there) = (distance(from), distance(to));
                    kept.extend((here < 0.0).then_some(*from));
                    kept.extend(
                        ((here < 0.0) != (there < 0.0))
                            .then(|| [0, 1, 2].map(|i| (from[i] * there - to[i] * here) / (there - here))),
                    );
                }
                corners = kept;
            }
            corners
                .into_iter()
                .map(point_of)
                .filter(|corner| corner.is_finite())
                .for_each(|corner| output.continue_at(corner));
            output.close();
        }
        output
    }

    /// Gives the homogeneous ends of each chord in turn, and whether it may be within the horizon.
    fn chords(&self, segment: Segment, halvings: u32, emit: &mut impl FnMut([[f64; 3]; 2], bool)) {
        let images = segment.hull().map(|point| self.matrix.homogeneous([point.x, point.y]));
        if halvings == MAX_HALVINGS
            || (0..4).any(|side| images.iter().all(|image| beyond(self.horizon, side, image) >= 0.0))
        {
            return emit([images[0], images[3]], false);
        }
        let is_near = (0..4).all(|side| images.iter().all(|image| beyond(2.0 * self.horizon, side, image) < 0.0));
        let [start, first, second, end] = images.map(point_of);
        let is_close = |&point: &Point| Line::new(start, end).nearest(point, 0.0).distance_sq <= self.tolerance.powi(2);
        if is_near && [first, second].iter().all(is_close) {
            return emit([images[0], images[3]], true);
        }
        segment.halves().into_iter().for_each(|half| self.chords(half, halvings + 1, emit));
    }
}

//! Contours of lines, Béziers and exact arcs.

use super::segment::{Conic, Segment};
use super::transform::Transform;
use crate::error::{Error, Result};
use kurbo::{CubicBez, Point, Vec2};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, TAU};
use std::sync::Arc;

/// The largest magnitude of a coordinate. Products of two coordinates stay finite in `f32`.
pub(crate) const MAX_COORDINATE: f64 = 1e15;
/// The most segments in one outline, before or after stroking.
pub(crate) const MAX_SEGMENTS: usize = 1 << 23;

/// Contours to fill or stroke. Unlike a [`lyon_path::Path`], which converts into one, it holds exact arcs.
///
/// ```
/// use cpatch::Outline;
///
/// let mut arrow = Outline::new();
/// arrow.move_to([0.0, 0.0]).line_to([8.0, 4.0]).line_to([0.0, 8.0]).close();
/// let dial = Outline::circle([0.0, 0.0], 40.0).named("dial");
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline {
    pub(crate) verbs: Vec<Verb>,
    pub(crate) name: Option<Arc<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verb {
    Move(Point),
    Line(Point),
    Conic(Point, Point, f64),
    Cubic(Point, Point, Point),
    Close,
}

fn point(p: impl Into<[f32; 2]>) -> Point {
    let [x, y] = p.into();
    Point::new(x.into(), y.into())
}

impl Outline {
    /// An outline with no contours.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the outline a name, which errors about it and about draws of its shape repeat.
    #[must_use]
    pub fn named(mut self, name: &str) -> Self {
        self.name = Some(name.into());
        self
    }

    /// A rectangle from one corner and a size.
    pub fn rect(origin: impl Into<[f32; 2]>, size: impl Into<[f32; 2]>) -> Self {
        Self::rounded_rect(origin, size, 0.0)
    }

    /// A rectangle whose corners are quarter circles. The radius is limited to half the shorter side.
    pub fn rounded_rect(origin: impl Into<[f32; 2]>, size: impl Into<[f32; 2]>, radius: f32) -> Self {
        let (origin, size) = (point(origin), point(size).to_vec2());
        let most = size.x.abs().min(size.y.abs()) / 2.0;
        // A radius that is not finite stays so, to be reported with the outline.
        let radius = if radius.is_finite() { f64::from(radius).clamp(0.0, most.max(0.0)) } else { f64::NAN };
        Self::rounded(origin, size, Vec2::new(radius.copysign(size.x), radius.copysign(size.y)))
    }

    /// An exact circle.
    pub fn circle(centre: impl Into<[f32; 2]>, radius: f32) -> Self {
        Self::ellipse(centre, [radius, radius])
    }

    /// An exact ellipse with its axes along x and y.
    pub fn ellipse(centre: impl Into<[f32; 2]>, radii: impl Into<[f32; 2]>) -> Self {
        let radii = point(radii).to_vec2();
        Self::rounded(point(centre) - radii, 2.0 * radii, radii)
    }

    /// An open, exact circular arc. See [`arc_to`](Self::arc_to).
    pub fn arc(centre: impl Into<[f32; 2]>, radius: f32, start: f32, sweep: f32) -> Self {
        let mut outline = Self::new();
        outline.arc_to(centre, [radius, radius], start, sweep);
        outline
    }

    /// Goes round from the right side, clockwise on screen, as SVG does for circles.
    fn rounded(origin: Point, size: Vec2, radii: Vec2) -> Self {
        let (x, y) = (Vec2::new(radii.x, 0.0), Vec2::new(0.0, radii.y));
        let corners = [
            (origin + size, -y, -x),
            (origin + Vec2::new(0.0, size.y), x, -y),
            (origin, y, x),
            (origin + Vec2::new(size.x, 0.0), -x, y),
        ];
        let mut outline = Self::new();
        for (corner, before, after) in corners {
            outline.continue_at(corner + before);
            if radii != Vec2::ZERO {
                outline.verbs.push(Verb::Conic(corner, corner + after, FRAC_1_SQRT_2));
            }
        }
        outline.verbs.push(Verb::Close);
        outline
    }

    /// Starts a contour.
    pub fn move_to(&mut self, to: impl Into<[f32; 2]>) -> &mut Self {
        self.push(Verb::Move(point(to)))
    }

    /// Adds a straight line. With no contour started, segments begin at the origin.
    pub fn line_to(&mut self, to: impl Into<[f32; 2]>) -> &mut Self {
        self.push(Verb::Line(point(to)))
    }

    /// Adds a quadratic Bézier curve.
    pub fn quad_to(&mut self, control: impl Into<[f32; 2]>, to: impl Into<[f32; 2]>) -> &mut Self {
        self.push(Verb::Conic(point(control), point(to), 1.0))
    }

    /// Adds a cubic Bézier curve.
    pub fn cubic_to(
        &mut self,
        first: impl Into<[f32; 2]>,
        second: impl Into<[f32; 2]>,
        to: impl Into<[f32; 2]>,
    ) -> &mut Self {
        self.push(Verb::Cubic(point(first), point(second), point(to)))
    }

    /// Adds an exact elliptical arc, joined to the open contour by a line, or as a new contour if none is open.
    ///
    /// Angles are in radians from the x axis towards the y axis. The sweep is limited to one turn either way.
    pub fn arc_to(
        &mut self,
        centre: impl Into<[f32; 2]>,
        radii: impl Into<[f32; 2]>,
        start: f32,
        sweep: f32,
    ) -> &mut Self {
        let (centre, radii, start) = (point(centre), point(radii), f64::from(start));
        let sweep = if sweep.is_finite() { f64::from(sweep).clamp(-TAU, TAU) } else { f64::NAN };
        let place = |on_circle: Vec2| centre + Vec2::new(radii.x * on_circle.x, radii.y * on_circle.y);
        self.continue_at(place(Vec2::from_angle(start)));
        self.push_arc(place, start, sweep)
    }

    /// Adds an arc of the unit circle under an affine map, from the point where the outline is.
    pub(super) fn push_arc(&mut self, place: impl Fn(Vec2) -> Point, start: f64, sweep: f64) -> &mut Self {
        let at = |angle: f64, scale: f64| place(Vec2::from_angle(angle) * scale);
        // The slack keeps a quarter turn that was rounded up to f32 in one part.
        let parts = (sweep.abs() / FRAC_PI_2 - 1e-6).ceil().max(1.0);
        let step = sweep / parts;
        let weight = (step / 2.0).cos();
        for part in 1..=parts as u32 {
            let end = start + step * f64::from(part);
            self.verbs.push(Verb::Conic(at(end - step / 2.0, 1.0 / weight), at(end, 1.0), weight));
        }
        self
    }

    /// Closes the contour with a line to its start. Filling closes every contour; strokes tell the two apart.
    pub fn close(&mut self) -> &mut Self {
        self.push(Verb::Close)
    }

    /// Adds the contours of another outline.
    pub fn append(&mut self, other: &Self) -> &mut Self {
        if !matches!(other.verbs.first(), None | Some(Verb::Move(_))) {
            self.verbs.push(Verb::Move(Point::ZERO));
        }
        self.verbs.extend_from_slice(&other.verbs);
        self
    }

    fn push(&mut self, verb: Verb) -> &mut Self {
        self.verbs.push(verb);
        self
    }

    /// Draws a line to `to` if a contour is open and ends elsewhere; starts one there if none is open.
    pub(crate) fn continue_at(&mut self, to: Point) {
        match self.verbs.last().and_then(Verb::end) {
            None => self.verbs.push(Verb::Move(to)),
            Some(end) if end != to => self.verbs.push(Verb::Line(to)),
            Some(_) => {}
        }
    }

    #[cfg(any(feature = "tree", feature = "analytic"))]
    pub(crate) fn transformed(&self, affine: &Transform) -> Self {
        let mut outline = self.clone();
        outline.transform(affine);
        outline
    }

    /// Applies an affine matrix, under which conics keep their weights.
    pub(crate) fn transform(&mut self, affine: &Transform) {
        let map = |p: Point| {
            let [x, y, _] = affine.homogeneous([p.x, p.y]);
            Point::new(x, y)
        };
        if !matches!(self.verbs.first(), None | Some(Verb::Move(_))) {
            self.verbs.insert(0, Verb::Move(Point::ZERO));
        }
        for verb in &mut self.verbs {
            *verb = match *verb {
                Verb::Move(to) => Verb::Move(map(to)),
                Verb::Line(to) => Verb::Line(map(to)),
                Verb::Conic(control, to, weight) => Verb::Conic(map(control), map(to), weight),
                Verb::Cubic(first, second, to) => Verb::Cubic(map(first), map(second), map(to)),
                Verb::Close => Verb::Close,
            };
        }
    }

    /// The left, top, right and bottom of a box around the control points.
    pub(crate) fn bounds(&self) -> [f32; 4] {
        let points = self
            .contours()
            .flat_map(|contour| contour.verbs.iter().filter_map(Verb::points).flatten().chain([contour.start]));
        let all = points
            .map(|point| kurbo::Rect::from_points(point, point))
            .reduce(|all, one| all.union(one))
            .unwrap_or_default();
        [all.x0, all.y0, all.x1, all.y1].map(|edge| edge as f32)
    }

    /// Checks the outline against the limits on coordinates and segments.
    pub(crate) fn validate(&self) -> Result<()> {
        if self.verbs.len() > MAX_SEGMENTS {
            return Err(Error::limit("the path", "segments", MAX_SEGMENTS as u64));
        }
        let in_range = |p: &Point| p.x.abs() <= MAX_COORDINATE && p.y.abs() <= MAX_COORDINATE;
        for (index, verb) in self.verbs.iter().enumerate() {
            let Some(points) = verb.points() else { continue };
            if !points.iter().all(in_range) {
                let subject = format!("a coordinate of path command {index}");
                return Err(match points.iter().all(|p| p.is_finite()) {
                    true => Error::limit(subject, "coordinates", MAX_COORDINATE as u64),
                    false => Error::NotFinite(subject),
                });
            }
        }
        Ok(())
    }
}

impl Verb {
    /// Its points, with repeats if it has fewer than three.
    pub fn points(&self) -> Option<[Point; 3]> {
        match *self {
            Self::Move(a) | Self::Line(a) => Some([a; 3]),
            Self::Conic(a, b, _) => Some([a, b, b]),
            Self::Cubic(a, b, c) => Some([a, b, c]),
            Self::Close => None,
        }
    }

    pub fn end(&self) -> Option<Point> {
        match *self {
            Self::Move(end) | Self::Line(end) | Self::Conic(_, end, _) | Self::Cubic(_, _, end) => Some(end),
            Self::Close => None,
        }
    }

    /// The segment that this verb draws from `start`.
    pub fn segment(&self, start: Point) -> Option<Segment> {
        match *self {
            Self::Line(end) => Some(Segment::Line([start, end])),
            Self::Conic(control, end, weight) => Some(Segment::Conic(Conic { points: [start, control, end], weight })),
            Self::Cubic(first, second, end) => Some(Segment::Cubic(CubicBez::new(start, first, second, end))),
            Self::Move(_) | Self::Close => None,
        }
    }
}

impl From<Segment> for Verb {
    fn from(segment: Segment) -> Self {
        match segment {
            Segment::Line([_, end]) => Self::Line(end),
            Segment::Conic(Conic { points: [_, control, end], weight }) => Self::Conic(control, end, weight),
            Segment::Cubic(cubic) => Self::Cubic(cubic.p1, cubic.p2, cubic.p3),
        }
    }
}

/// A run of drawing verbs from one start point.
#[derive(Clone, Copy)]
pub(crate) struct Contour<'a> {
    pub start: Point,
    pub verbs: &'a [Verb],
    pub closed: bool,
}

impl Contour<'_> {
    pub fn end(&self) -> Point {
        self.verbs.last().and_then(Verb::end).unwrap_or(self.start)
    }

    /// The segments in order, with a line back to the start if `close` is set and one is needed.
    pub fn segments(self, close: bool) -> impl Iterator<Item = Segment> {
        let closing = (close && self.end() != self.start).then(|| Segment::Line([self.end(), self.start]));
        let mut at = self.start;
        let drawn = self.verbs.iter().filter_map(move |verb| verb.segment(at).inspect(|segment| at = segment.end()));
        drawn.chain(closing)
    }
}

impl Outline {
    /// The contours. A move that nothing follows makes none.
    pub(crate) fn contours(&self) -> impl Iterator<Item = Contour<'_>> {
        let mut start = Point::ZERO;
        self.verbs.split_inclusive(|verb| matches!(verb, Verb::Move(_) | Verb::Close)).filter_map(move |run| {
            let last = run[run.len() - 1];
            let verbs = if matches!(last, Verb::Move(_) | Verb::Close) { &run[..run.len() - 1] } else { run };
            let contour = Contour { start, verbs, closed: matches!(last, Verb::Close) };
            if let Verb::Move(next) = last {
                start = next;
            }
            (contour.closed || !verbs.is_empty()).then_some(contour)
        })
    }
}

impl From<lyon_path::PathSlice<'_>> for Outline {
    fn from(path: lyon_path::PathSlice<'_>) -> Self {
        use lyon_path::Event;
        let mut outline = Self::new();
        for event in path.iter() {
            match event {
                Event::Begin { at } => outline.move_to(at),
                Event::Line { to, .. } => outline.line_to(to),
                Event::Quadratic { ctrl, to, .. } => outline.quad_to(ctrl, to),
                Event::Cubic { ctrl1, ctrl2, to, .. } => outline.cubic_to(ctrl1, ctrl2, to),
                Event::End { close: true, .. } => outline.close(),
                Event::End { close: false, .. } => continue,
            };
        }
        outline
    }
}

impl From<&lyon_path::Path> for Outline {
    fn from(path: &lyon_path::Path) -> Self {
        path.as_slice().into()
    }
}

impl From<&Outline> for Outline {
    fn from(outline: &Outline) -> Self {
        outline.clone()
    }
}

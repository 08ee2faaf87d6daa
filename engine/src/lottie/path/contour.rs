//! A list of vertices with their control points.

use crate::Outline;
use kurbo::{Affine, CubicBez, Line, ParamCurve, PathEl, PathSeg, Point, QuadBez, Vec2};

/// In a track, a contour is a 1 if it is closed or else a 0, and then this many numbers for each vertex: its point, and
/// the offsets of the control points before and after it.
pub(in crate::lottie) const NUMBERS_OF_VERTEX: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::lottie) struct Vertex {
    pub point: Point,
    /// From the point to the control point of the curve that arrives, and to that of the curve that leaves.
    pub before: Vec2,
    pub after: Vec2,
}

impl Vertex {
    pub fn sharp(point: Point) -> Self {
        Self { point, before: Vec2::ZERO, after: Vec2::ZERO }
    }

    pub fn smooth(point: Point, after: Vec2) -> Self {
        Self { point, before: -after, after }
    }

    fn segment_to(&self, next: &Self) -> PathSeg {
        if self.after == Vec2::ZERO && next.before == Vec2::ZERO {
            Line::new(self.point, next.point).into()
        } else {
            CubicBez::new(self.point, self.point + self.after, next.point + next.before, next.point).into()
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::lottie) struct Contour {
    pub vertices: Vec<Vertex>,
    pub is_closed: bool,
}

impl Contour {
    pub fn of_numbers(numbers: &[f64]) -> Self {
        let Some((closed, numbers)) = numbers.split_first() else { return Self::default() };
        let vertex = |&[x, y, before_x, before_y, after_x, after_y]: &[f64; NUMBERS_OF_VERTEX]| Vertex {
            point: Point::new(x, y),
            before: Vec2::new(before_x, before_y),
            after: Vec2::new(after_x, after_y),
        };
        Self { vertices: numbers.as_chunks().0.iter().map(vertex).collect(), is_closed: *closed > 0.5 }
    }

    pub fn segments(&self) -> impl Iterator<Item = PathSeg> {
        let ends = self.vertices.iter().skip(1).chain(self.vertices.first().filter(|_| self.is_closed));
        self.vertices.iter().zip(ends).map(|(start, end)| start.segment_to(end))
    }

    /// The vertices before and after one. At an end of an open contour, the vertex stands in for the missing one.
    pub fn neighbours(&self, index: usize) -> [Point; 2] {
        let count = self.vertices.len();
        let indices = match self.is_closed {
            true => [(index + count - 1) % count, (index + 1) % count],
            false => [index.saturating_sub(1), (index + 1).min(count - 1)],
        };
        indices.map(|index| self.vertices[index].point)
    }

    /// Adds a segment that starts where the contour ends.
    pub fn push(&mut self, segment: PathSeg) {
        if self.vertices.is_empty() {
            self.vertices.push(Vertex::sharp(segment.start()));
        }
        let mut end = Vertex::sharp(segment.end());
        if let (PathSeg::Quad(_) | PathSeg::Cubic(_), Some(start)) = (segment, self.vertices.last_mut()) {
            let cubic = segment.to_cubic();
            (start.after, end.before) = (cubic.p1 - cubic.p0, cubic.p2 - cubic.p3);
        }
        self.vertices.push(end);
    }

    /// A closed contour the other way round, from the same start.
    pub fn reversed(&self) -> Self {
        let order = self.vertices.iter().take(1).chain(self.vertices.iter().skip(1).rev());
        let vertices = order.map(|vertex| Vertex { before: vertex.after, after: vertex.before, ..*vertex });
        Self { vertices: vertices.collect(), is_closed: self.is_closed }
    }

    pub fn transformed(&self, matrix: Affine) -> Self {
        let turned = |offset: Vec2| (matrix.with_translation(Vec2::ZERO) * offset.to_point()).to_vec2();
        let moved =
            |it: &Vertex| Vertex { point: matrix * it.point, before: turned(it.before), after: turned(it.after) };
        Self { vertices: self.vertices.iter().map(moved).collect(), is_closed: self.is_closed }
    }

    pub fn elements(&self) -> impl Iterator<Item = PathEl> {
        let start = self.vertices.first().map(|first| PathEl::MoveTo(first.point));
        let close = (self.is_closed && start.is_some()).then_some(PathEl::ClosePath);
        start.into_iter().chain(self.segments().map(|segment| segment.as_path_el())).chain(close)
    }
}

pub(in crate::lottie) fn contours_of(elements: impl IntoIterator<Item = PathEl>) -> Vec<Contour> {
    let (mut contours, mut open, mut pen) = (Vec::new(), Contour::default(), Point::ZERO);
    for element in elements {
        match element {
            PathEl::MoveTo(_) => contours.push(std::mem::take(&mut open)),
            PathEl::LineTo(to) => open.push(Line::new(pen, to).into()),
            PathEl::QuadTo(control, to) => open.push(QuadBez::new(pen, control, to).into()),
            PathEl::CurveTo(first, second, to) => open.push(CubicBez::new(pen, first, second, to).into()),
            PathEl::ClosePath => {
                if let [first, .., last] = &mut *open.vertices
                    && first.point == last.point
                {
                    first.before = last.before;
                    open.vertices.pop();
                }
                contours.push(Contour { is_closed: true, ..std::mem::take(&mut open) });
            }
        }
        pen = element.end_point().unwrap_or(pen);
    }
    contours.push(open);
    contours.retain(|contour| !contour.vertices.is_empty());
    contours
}

pub(in crate::lottie) fn outline_of(contours: &[Contour]) -> Outline {
    contours.iter().flat_map(Contour::elements).collect()
}

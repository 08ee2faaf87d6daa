//! Projective maps of the plane.

use std::ops::Mul;

/// A 3 x 3 projective matrix that acts on columns `(x, y, 1)`.
///
/// In `a * b`, `b` applies first. Points that a matrix sends to a negative third coordinate are behind the eye and are
/// not drawn, so a shape may cross the eye plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    rows: [[f64; 3]; 3],
}

impl Transform {
    /// Leaves every point where it is.
    pub const IDENTITY: Self = Self::from_rows([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    /// A matrix from its rows. They are `f64` so that deep zooms keep their position.
    pub const fn from_rows(rows: [[f64; 3]; 3]) -> Self {
        Self { rows }
    }

    /// The matrix's rows.
    pub const fn rows(&self) -> [[f64; 3]; 3] {
        self.rows
    }

    /// The affine matrix that takes `(x, y)` to `(a x + c y + e, b x + d y + f)`, as SVG's `matrix(a b c d e f)` does.
    pub const fn affine([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self::from_rows([[a, c, e], [b, d, f], [0.0, 0.0, 1.0]])
    }

    /// Moves by `x` and `y`.
    pub fn translate(x: f32, y: f32) -> Self {
        Self::translate_f64(x.into(), y.into())
    }

    /// Scales about the origin.
    pub fn scale(x: f32, y: f32) -> Self {
        Self::scale_f64(x.into(), y.into())
    }

    /// Turns about the origin, from the x axis towards the y axis: clockwise on screen.
    pub fn rotate(radians: f32) -> Self {
        Self::rotate_f64(radians.into())
    }

    /// As [`translate`](Self::translate), for positions that `f32` cannot hold.
    pub const fn translate_f64(x: f64, y: f64) -> Self {
        Self::affine([1.0, 0.0, 0.0, 1.0, x, y])
    }

    /// As [`scale`](Self::scale).
    pub const fn scale_f64(x: f64, y: f64) -> Self {
        Self::affine([x, 0.0, 0.0, y, 0.0, 0.0])
    }

    /// As [`rotate`](Self::rotate).
    pub fn rotate_f64(radians: f64) -> Self {
        let (sin, cos) = radians.sin_cos();
        Self::affine([cos, sin, -sin, cos, 0.0, 0.0])
    }

    /// Turns the plane in space and views it from `eye_distance` in front of the origin.
    ///
    /// A positive `pitch` moves the plane's top away from the eye, and a positive `yaw` its right side. Both are in
    /// radians, and the pitch applies first.
    pub fn tilt(pitch: f32, yaw: f32, eye_distance: f32) -> Self {
        let ((sin_p, cos_p), (sin_y, cos_y)) = (f64::from(pitch).sin_cos(), f64::from(yaw).sin_cos());
        let near = 1.0 / f64::from(eye_distance);
        Self::from_rows([[cos_y, sin_p * sin_y, 0.0], [0.0, cos_p, 0.0], [sin_y * near, -sin_p * cos_y * near, 1.0]])
    }

    /// The matrix that undoes this one, or `None` if this one is singular.
    pub fn inverse(&self) -> Option<Self> {
        let m = &self.rows;
        let cofactor = |row: usize, column: usize| {
            let [r1, r2, c1, c2] = [(row + 1) % 3, (row + 2) % 3, (column + 1) % 3, (column + 2) % 3];
            m[r1][c1] * m[r2][c2] - m[r1][c2] * m[r2][c1]
        };
        let scale = 1.0 / (m[0][0] * cofactor(0, 0) + m[0][1] * cofactor(0, 1) + m[0][2] * cofactor(0, 2));
        let inverse = Self::from_rows([0, 1, 2].map(|row| [0, 1, 2].map(|column| cofactor(column, row) * scale)));
        (scale != 0.0 && inverse.is_finite()).then_some(inverse)
    }

    /// Where a point goes, or `None` if it is on or behind the eye plane.
    pub fn apply(&self, point: impl Into<[f32; 2]>) -> Option<[f32; 2]> {
        self.project(point.into().map(f64::from)).map(|p| p.map(|c| c as f32))
    }

    pub(crate) fn project(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let [x, y, w] = self.homogeneous(point);
        (w > 0.0).then(|| [x / w, y / w])
    }

    pub(crate) fn homogeneous(&self, [x, y]: [f64; 2]) -> [f64; 3] {
        self.rows.map(|row| row[0] * x + row[1] * y + row[2])
    }

    /// How far a step along x, and one along y, moves the image of a point.
    pub(crate) fn steps_at(&self, point: [f64; 2]) -> [[f64; 2]; 2] {
        let ([x, y, w], m) = (self.homogeneous(point), &self.rows);
        [0, 1].map(|axis| [(m[0][axis] - m[2][axis] * x / w) / w, (m[1][axis] - m[2][axis] * y / w) / w])
    }

    /// The most that the matrix lengthens a short step at a point: its larger singular value there.
    #[cfg(any(feature = "svg", feature = "stencil"))]
    pub(crate) fn stretch_at(&self, point: [f64; 2]) -> f64 {
        let [[a, c], [b, d]] = self.steps_at(point);
        ((a + d).hypot(c - b) + (a - d).hypot(c + b)) / 2.0
    }

    /// Bounds the image of a rectangle. `None` if some of it is behind the eye.
    pub(crate) fn bound(&self, rect: kurbo::Rect) -> Option<kurbo::Rect> {
        let corners = [[rect.x0, rect.y0], [rect.x1, rect.y0], [rect.x0, rect.y1], [rect.x1, rect.y1]];
        let images = corners.map(|corner| self.project(corner).map(|[x, y]| kurbo::Rect::new(x, y, x, y)));
        images.into_iter().reduce(|all, image| Some(all?.union(image?)))?
    }

    /// As `bound`, for a shape's left, top, right and bottom.
    pub(crate) fn bound_edges(&self, edges: [f32; 4]) -> Option<kurbo::Rect> {
        let [left, top, right, bottom] = edges.map(f64::from);
        self.bound(kurbo::Rect::new(left, top, right, bottom))
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.rows.as_flattened().iter().all(|entry| entry.is_finite())
    }

    pub(crate) fn bits(&self) -> [u64; 9] {
        bytemuck::cast(self.rows)
    }

    pub(crate) fn is_translation(&self) -> bool {
        matches!(self.rows, [[1.0, 0.0, _], [0.0, 1.0, _], [0.0, 0.0, 1.0]])
    }

    /// Whether upright rectangles stay upright, to within what `f32` leaves of a quarter turn.
    pub(crate) fn keeps_axes(&self) -> bool {
        let [across, down] = [0, 1].map(|column| [0, 1].map(|row| self.rows[row][column].abs()));
        self.is_affine() && [across, down].iter().all(|&[x, y]| x.min(y) <= 1e-6 * x.max(y))
    }

    pub(crate) fn is_affine(&self) -> bool {
        self.rows[2][0] == 0.0 && self.rows[2][1] == 0.0
    }
}

impl Default for Transform {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Mul for Transform {
    type Output = Self;

    fn mul(self, first: Self) -> Self {
        let [a, b, c] = first.rows;
        Self::from_rows(self.rows.map(|row| [0, 1, 2].map(|i| row[0] * a[i] + row[1] * b[i] + row[2] * c[i])))
    }
}

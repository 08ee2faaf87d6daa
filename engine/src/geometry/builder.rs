//! Outlines from OpenVG's segment commands.

use super::outline::{Outline, Verb};
use kurbo::{Affine, Arc, Point, SvgArc, Vec2};

/// Which of the four arcs of an ellipse between two points. Counter-clockwise is from the x axis towards the y axis, as in
/// OpenVG, whose y points up. With y pointing down, that looks clockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum ArcKind {
    SmallCounterClockwise,
    SmallClockwise,
    LargeCounterClockwise,
    LargeClockwise,
}

/// One of OpenVG's segment commands. Points come in the order of their use, the end last.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PathCommand {
    /// Closes the contour. The next one starts where it did.
    Close,
    /// Starts a contour.
    MoveTo([f32; 2]),
    /// A straight line.
    LineTo([f32; 2]),
    /// A level line, to this x.
    HorizontalTo(f32),
    /// An upright line, to this y.
    VerticalTo(f32),
    /// A quadratic.
    QuadTo([f32; 2], [f32; 2]),
    /// A cubic.
    CubicTo([f32; 2], [f32; 2], [f32; 2]),
    /// A quadratic whose control point mirrors the last one of the curve before it, of either degree.
    SmoothQuadTo([f32; 2]),
    /// A cubic whose first control point does the same.
    SmoothCubicTo([f32; 2], [f32; 2]),
    /// An exact elliptical arc. Radii that are too small grow until they fit, and a radius of zero makes a line.
    ArcTo {
        /// Which arc.
        kind: ArcKind,
        /// The ellipse's radii.
        radii: [f32; 2],
        /// Its turn, in radians; OpenVG's is in degrees.
        rotation: f32,
        /// The end.
        to: [f32; 2],
    },
}

/// Builds an [`Outline`] from absolute and relative commands.
///
/// ```
/// use cpatch::{ArcKind, FillRule, PathBuilder, PathCommand::*, Shape};
///
/// let mut tab = PathBuilder::new();
/// tab.absolute(MoveTo([0.0, 20.0])).relative(VerticalTo(-10.0));
/// tab.relative(ArcTo { kind: ArcKind::SmallCounterClockwise, radii: [10.0, 10.0], rotation: 0.0, to: [10.0, -10.0] });
/// tab.absolute(HorizontalTo(30.0)).relative(SmoothQuadTo([20.0, 20.0])).absolute(Close);
/// assert!(Shape::fill(tab, FillRule::NonZero)?.contains([4.0, 4.0]));
/// # Ok::<(), cpatch::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct PathBuilder {
    outline: Outline,
    /// The contour's start, the last end, and the last inner control point, or else that end.
    start: Point,
    end: Point,
    control: Point,
}

impl PathBuilder {
    /// An empty path, at the origin.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a command.
    pub fn absolute(&mut self, command: PathCommand) -> &mut Self {
        self.add(command, Point::ZERO)
    }

    /// Adds a command whose points count from the end of the one before.
    pub fn relative(&mut self, command: PathCommand) -> &mut Self {
        self.add(command, self.end)
    }

    fn add(&mut self, command: PathCommand, origin: Point) -> &mut Self {
        let (at, mirrored) =
            (|[x, y]: [f32; 2]| origin + Vec2::new(x.into(), y.into()), self.end + (self.end - self.control));
        let verb = match command {
            PathCommand::Close => Verb::Close,
            PathCommand::MoveTo(to) => Verb::Move(at(to)),
            PathCommand::LineTo(to) => Verb::Line(at(to)),
            PathCommand::HorizontalTo(x) => Verb::Line(Point::new(at([x, 0.0]).x, self.end.y)),
            PathCommand::VerticalTo(y) => Verb::Line(Point::new(self.end.x, at([0.0, y]).y)),
            PathCommand::QuadTo(control, to) => Verb::Conic(at(control), at(to), 1.0),
            PathCommand::CubicTo(first, second, to) => Verb::Cubic(at(first), at(second), at(to)),
            PathCommand::SmoothQuadTo(to) => Verb::Conic(mirrored, at(to), 1.0),
            PathCommand::SmoothCubicTo(second, to) => Verb::Cubic(mirrored, at(second), at(to)),
            PathCommand::ArcTo { kind, radii, rotation, to } => {
                self.add_arc(kind, Vec2::new(radii[0].into(), radii[1].into()), rotation.into(), at(to));
                (self.end, self.control) = (at(to), at(to));
                return self;
            }
        };
        self.end = verb.end().unwrap_or(self.start);
        self.start = if let Verb::Move(start) = verb { start } else { self.start };
        self.control =
            if let Verb::Conic(control, ..) | Verb::Cubic(_, control, _) = verb { control } else { self.end };
        self.outline.verbs.push(verb);
        self
    }

    fn add_arc(&mut self, kind: ArcKind, radii: Vec2, x_rotation: f64, to: Point) {
        let large_arc = matches!(kind, ArcKind::LargeCounterClockwise | ArcKind::LargeClockwise);
        let sweep = matches!(kind, ArcKind::SmallCounterClockwise | ArcKind::LargeCounterClockwise);
        // A number that is not finite stays so, to be reported with the outline.
        let to = to + radii * 0.0 * x_rotation;
        // kurbo takes small radii for zero, so it gets an arc whose chord is 1 long.
        let (from, chord) = (self.end, self.end.distance(to));
        let unit = SvgArc {
            from: Point::ZERO,
            to: ((to - from) / chord).to_point(),
            radii: radii / chord,
            x_rotation,
            large_arc,
            sweep,
        };
        let Some(arc) = Arc::from_svg_arc(&unit).filter(|arc| arc.sweep_angle.is_finite() && arc.sweep_angle != 0.0)
        else {
            return self.outline.verbs.push(Verb::Line(to));
        };
        let place = Affine::translate(from.to_vec2()) * Affine::scale(chord) * Affine::translate(arc.center.to_vec2());
        let place = place * Affine::rotate(x_rotation) * Affine::scale_non_uniform(arc.radii.x, arc.radii.y);
        self.outline.push_arc(|on_circle| place * on_circle.to_point(), arc.start_angle, arc.sweep_angle);
        if let Some(Verb::Conic(_, end, _)) = self.outline.verbs.last_mut() {
            *end = to;
        }
    }
}

impl From<PathBuilder> for Outline {
    fn from(builder: PathBuilder) -> Self {
        builder.outline
    }
}

#[cfg(test)]
mod tests {
    use super::{ArcKind::*, PathCommand::*, *};
    use crate::{Error, FillRule, Shape};

    #[test]
    fn relative_and_smooth_commands_mean_what_openvg_says() {
        let (mut built, mut expected) = (PathBuilder::new(), Outline::new());
        built
            .relative(MoveTo([1.0, 2.0]))
            .relative(HorizontalTo(3.0))
            .absolute(VerticalTo(7.0))
            .relative(SmoothQuadTo([1.0, 1.0]));
        expected.move_to([1.0, 2.0]).line_to([4.0, 2.0]).line_to([4.0, 7.0]).quad_to([4.0, 7.0], [5.0, 8.0]);
        built.relative(SmoothCubicTo([3.0, 0.0], [4.0, 2.0])).absolute(SmoothQuadTo([0.0, 0.0])).absolute(Close);
        expected.cubic_to([6.0, 9.0], [8.0, 8.0], [9.0, 10.0]).quad_to([10.0, 12.0], [0.0, 0.0]).close();
        built.relative(LineTo([1.0, 1.0])).relative(QuadTo([1.0, 0.0], [1.0, 1.0])).relative(CubicTo(
            [1.0, 0.0],
            [2.0, 0.0],
            [2.0, 2.0],
        ));
        expected.line_to([2.0, 3.0]).quad_to([3.0, 3.0], [3.0, 4.0]).cubic_to([4.0, 4.0], [5.0, 4.0], [5.0, 6.0]);
        assert_eq!(Outline::from(built), expected);
    }

    fn arc(kind: ArcKind, radii: [f32; 2], rotation: f32, to: [f32; 2]) -> crate::Result<Shape> {
        let mut builder = PathBuilder::new();
        builder.absolute(ArcTo { kind, radii, rotation, to });
        Shape::fill(builder, FillRule::NonZero)
    }

    #[test]
    fn the_four_arcs_lie_on_their_exact_ellipses() {
        // An ellipse 8 wide and 4 high, given turned. The two that fit have their centres at (0, 2) and (4, 0).
        let cases = [
            (SmallCounterClockwise, [0.0, 0.0, 4.0, 2.0], [0.0, 2.0], [0.8, -0.6]),
            (LargeClockwise, [-4.0, 0.0, 4.0, 4.0], [0.0, 2.0], [-0.6, 0.8]),
            (SmallClockwise, [0.0, 0.0, 4.0, 2.0], [4.0, 0.0], [-0.8, 0.6]),
            (LargeCounterClockwise, [0.0, -2.0, 8.0, 2.0], [4.0, 0.0], [0.6, -0.8]),
        ];
        for (kind, bounds, [x, y], [cos, sin]) in cases {
            let shape = arc(kind, [2.0, 4.0], std::f32::consts::FRAC_PI_2, [4.0, 2.0]).unwrap();
            assert!(
                shape
                    .bounds()
                    .unwrap()
                    .iter()
                    .zip(bounds)
                    .all(|(found, expected): (&f32, f32)| (found - expected).abs() < 1e-5),
                "{kind:?}"
            );
            assert_eq!(
                [0.99999, 1.00001].map(|r| shape.contains([x + 4.0 * r * cos, y + 2.0 * r * sin])),
                [true, false],
                "{kind:?}"
            );
        }
    }

    #[test]
    fn small_radii_grow_a_zero_one_makes_a_line_and_nan_is_an_error() {
        assert_eq!(
            arc(SmallClockwise, [1.0, 1.0], 0.0, [8.0, 0.0]).unwrap().bounds().map(|bounds| bounds.map(f32::round)),
            Some([0.0, 0.0, 8.0, 4.0])
        );
        assert_eq!(arc(LargeClockwise, [0.0, 9.0], 0.0, [8.0, 3.0]).unwrap().bounds(), None);
        assert!(matches!(arc(SmallClockwise, [f32::NAN, 1.0], 0.0, [8.0, 0.0]), Err(Error::NotFinite(_))));
    }
}

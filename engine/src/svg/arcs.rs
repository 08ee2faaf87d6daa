//! Refuses arcs so large that usvg, whose time grows with the square of the cubics that it makes of one, would hang.

use crate::error::{Error, Result};
use kurbo::{Arc, Point, SvgArc, Vec2};
use svgtypes::{PathParser, PathSegment as Segment};
use usvg::roxmltree::Document;

/// The longest arc, in the path's own units. It becomes about 500 cubics.
const MAX_LENGTH: f64 = 1e16;

fn check_path(data: &str) -> Result<()> {
    let (mut from, mut start) = (Point::ZERO, Point::ZERO);
    for segment in PathParser::from(data).map_while(Result::ok) {
        let origin = if segment.is_abs() { Point::ZERO } else { from };
        let to = match segment {
            Segment::MoveTo { x, y, .. }
            | Segment::LineTo { x, y, .. }
            | Segment::CurveTo { x, y, .. }
            | Segment::SmoothCurveTo { x, y, .. }
            | Segment::Quadratic { x, y, .. }
            | Segment::SmoothQuadratic { x, y, .. }
            | Segment::EllipticalArc { x, y, .. } => origin + Vec2::new(x, y),
            Segment::HorizontalLineTo { x, .. } => Point::new(origin.x + x, from.y),
            Segment::VerticalLineTo { y, .. } => Point::new(from.x, origin.y + y),
            Segment::ClosePath { .. } => start,
        };
        match segment {
            Segment::MoveTo { .. } => start = to,
            Segment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, .. } => {
                let (radii, x_rotation) = (Vec2::new(rx, ry), x_axis_rotation.to_radians());
                let arc = Arc::from_svg_arc(&SvgArc { from, to, radii, x_rotation, large_arc, sweep });
                if arc.is_some_and(|arc| arc.radii.x.max(arc.radii.y) * arc.sweep_angle.abs() > MAX_LENGTH) {
                    return Err(Error::limit("an arc", "length", MAX_LENGTH as u64));
                }
            }
            _ => {}
        }
        from = to;
    }
    Ok(())
}

pub(super) fn check(document: &Document<'_>) -> Result<()> {
    let paths = document.descendants().filter_map(|element| element.attribute("d"));
    paths.filter(|data| data.contains(['a', 'A'])).try_for_each(check_path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_arc_that_really_goes_far_is_refused() {
        for far in ["M0 0A3e20 3e20 0 1 0 4e9 0", "M0 0h3e38A1 1 0 0 0 0 0", "m9 9l1e14 0a0.001 9e9 0 0 0 -1e14 0"] {
            assert!(check_path(far).is_err(), "{far}");
        }
        for near in ["M0 0A1e20 1e20 0 0 0 4 0", "M0 0h3e38zA1 1 0 0 0 5 5", "M0 0A 3e38"] {
            assert_eq!(check_path(near), Ok(()), "{near}");
        }
    }
}

//! Conversion and stroking, far from the origin, at extreme scales and with extreme numbers.

use super::{run, wild};
use crate::geometry::segment::Segment;
use crate::testing::outlines::{self, uniform};
use crate::testing::winding::{Polygon, point_on};
use crate::{Cap, Error, FillRule, Join, Outline, Shape, Stroke, Transform};
use fastrand::Rng;
use kurbo::{Point, Vec2};

fn random_outline(rng: &mut Rng, kinds: u8) -> Outline {
    let kind = rng.u8(0..kinds);
    outlines::random(rng, kind)
}

fn random_pen(rng: &mut Rng, width: f32) -> Stroke {
    let joins = [Join::Miter, Join::MiterClip, Join::Round, Join::Bevel];
    Stroke::new(width).cap([Cap::Butt, Cap::Round, Cap::Square][rng.usize(0..3)]).join(joins[rng.usize(0..4)])
}

#[test]
fn fills_have_exact_winding_numbers_at_any_scale() {
    run(60, &[396124194444, 203315616236, 1042647679236, 419691569173, 283123215531], |rng| {
        let (mut outline, rule) =
            (random_outline(rng, outlines::KINDS), [FillRule::NonZero, FillRule::EvenOdd][rng.usize(0..2)]);
        let (polygon, scale) = (Polygon::of(&outline, true), 10_f32.powf(uniform(rng, -8.0, 8.0)));
        let (squash, shift) =
            (10_f32.powf(uniform(rng, -3.0, 3.0)), 10_f32.powf(uniform(rng, 0.0, 4.0)) * f32::from(rng.i8(-1..=1)));
        let turn = Transform::rotate([0.0, 1e-6, 1e-3, rng.f32()][rng.usize(0..4)]);
        let matrix = Transform::scale(scale, scale * squash) * Transform::translate(shift, shift) * turn;
        outline.transform(&matrix);
        let shape = Shape::fill(outline, rule).unwrap();
        // The polygon's own error, and that of rounding to f32.
        let margin = 1e-3 + f64::from(shift.abs()) * 1e-6;
        for _ in 0..200 {
            let edge = polygon.0[rng.usize(0..polygon.0.len())];
            let point = edge.p0.lerp(edge.p1, rng.f64())
                + Vec2::from_angle(rng.f64() * 7.0) * margin * 10_f64.powf(rng.f64() * 4.0);
            let found = shape.data.patches.holding(matrix.project([point.x, point.y]).unwrap()).count();
            assert!(
                found == usize::from(rule.fills(polygon.winding(point))) || polygon.distance(point) < margin,
                "{found} at {point}"
            );
        }
    });
}

#[test]
fn a_stroke_holds_its_normals_and_nothing_far_from_its_path() {
    run(60, &[], |rng| {
        let (outline, width) = (random_outline(rng, outlines::KINDS - 1), 10_f32.powf(uniform(rng, -1.0, 2.5)));
        let (pen, radius) = (random_pen(rng, width), f64::from(width) / 2.0);
        let shape = Shape::stroke(&outline, &pen).unwrap();
        let dashed = Shape::stroke(
            &outline,
            &pen.clone().dashes(&[rng.f32() * 9.0, 0.5 + rng.f32() * 9.0], uniform(rng, -99.0, 99.0)),
        );
        // Hundreds of dashes that are far wider than the path is long all cross each other.
        let dashed = dashed
            .inspect_err(|error| assert!(matches!(error, Error::Limit { .. }) && width > 50.0, "{error}"))
            .unwrap_or_default();
        let segments: Vec<Segment> = outline.contours().flat_map(|contour| contour.segments(contour.closed)).collect();
        let polygon = Polygon::of(&outline, false);
        for _ in 0..100 {
            let (segment, t) = (&segments[rng.usize(0..segments.len())], 0.05 + 0.9 * rng.f64());
            let (on, along) = (point_on(segment, t), point_on(segment, t + 1e-5) - point_on(segment, t - 1e-5));
            let inside = on + along.normalize().turn_90() * radius * (rng.f64() * 1.9 - 0.95);
            // Near an end, where the normal may swing, the stroke's edge can be close.
            let is_clear =
                |end: Point| (inside - end).hypot() > radius || (inside - on).hypot() * 2.0 < (on - end).hypot();
            if along.hypot() > 1e-5 && is_clear(segment.start()) && is_clear(segment.end()) {
                assert!(shape.data.patches.contains([inside.x, inside.y]), "{inside} is not in {pen:?}");
            }
            let point = on + Vec2::from_angle(rng.f64() * 7.0) * radius * rng.f64() * 6.0;
            let reach = if matches!(pen.join, Join::Miter | Join::MiterClip) {
                4.13
            } else if pen.cap == Cap::Square {
                1.42
            } else {
                1.0
            };
            if [&shape, &dashed].iter().any(|shape| shape.data.patches.contains([point.x, point.y])) {
                assert!(polygon.distance(point) < radius * reach * 1.02 + 1e-3, "{point} is in {pen:?}");
            }
        }
    });
}

#[test]
fn extreme_numbers_give_a_finite_shape_or_an_error() {
    run(300, &[], |rng| {
        let mut outline = Outline::new();
        for _ in 0..rng.usize(0..7) {
            let [a, b, c] = [(); 3].map(|()| {
                [(); 2].map(|()| {
                    let usual = f32::from(rng.i8(-3..4)) * 7.0;
                    wild(rng, usual)
                })
            });
            match rng.u8(0..6) {
                0 => outline.move_to(a),
                1 => outline.line_to(a),
                2 => outline.quad_to(a, b),
                3 => outline.cubic_to(a, b, c),
                4 => outline.arc_to(a, b, c[0], c[1]),
                _ => outline.close(),
            };
        }
        let [width, limit, dash, gap, offset, tolerance] =
            [3.0, 4.0, 5.0, 2.0, 1.0, 0.01].map(|usual| wild(rng, usual));
        let pen = random_pen(rng, width)
            .miter_limit(limit)
            .tolerance(tolerance)
            .dashes(&[dash, gap][..rng.usize(0..3)], offset);
        for shape in [Shape::fill(&outline, FillRule::NonZero), Shape::stroke(&outline, &pen)].into_iter().flatten() {
            let patches = &shape.data.patches;
            assert!(
                patches.records[..patches.count as usize].iter().flat_map(|patch| patch.bounds).all(f32::is_finite)
            );
            assert!(
                bytemuck::cast_slice::<_, f32>(&patches.records[patches.count as usize..])
                    .iter()
                    .all(|number| number.is_finite())
            );
        }
    });
}

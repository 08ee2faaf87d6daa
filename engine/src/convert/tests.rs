//! Conversion against exact winding numbers and distances.

use super::*;
use crate::testing::outlines::{self, uniform};
use crate::testing::winding::Polygon;
use crate::{Cap, Join, Shape, Stroke};
use fastrand::Rng;
use kurbo::{Point, Vec2};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Points this close to an edge are not judged: the polygon is no more exact.
const MARGIN: f64 = 1e-3;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Points about `distance` from the edges, at scales from a few margins up to the whole shape.
fn probes(rng: &mut Rng, polygon: &Polygon, distance: f64) -> Vec<Point> {
    let probe = |_| {
        let edge = polygon.0[rng.usize(0..polygon.0.len())];
        let reach = distance + f64::from(10_f32.powf(uniform(rng, -2.5, 1.3)) * uniform(rng, -1.0, 1.0));
        edge.p0.lerp(edge.p1, rng.f64()) + Vec2::from_angle(rng.f64() * 7.0) * reach
    };
    (0..150).map(probe).collect()
}

fn reversed(outline: &Outline) -> Outline {
    let mut result = Outline::new();
    for contour in outline.contours() {
        let segments: Vec<_> = contour.segments(true).collect();
        result.verbs.push(Verb::Move(contour.start));
        result.verbs.extend(segments.iter().rev().map(|segment| Verb::from(segment.reversed())));
    }
    result
}

proptest! {
    #![proptest_config(seeded(160))]

    #[test]
    fn one_patch_holds_each_filled_point_and_none_the_others(seed: u64, kind in 0..outlines::KINDS, even_odd: bool) {
        let (mut rng, rule) = (Rng::with_seed(seed), if even_odd { FillRule::EvenOdd } else { FillRule::NonZero });
        let outline = outlines::random(&mut rng, kind);
        let (patches, polygon) = (fill(&outline, rule).unwrap(), Polygon::of(&outline, true));
        for point in probes(&mut rng, &polygon, 0.0) {
            let winding = polygon.winding(point);
            let expected = usize::from(if even_odd { winding % 2 != 0 } else { winding != 0 });
            let found = patches.holding([point.x, point.y]).count();
            prop_assert!(found == expected || polygon.distance(point) < MARGIN, "{found} patches hold {point}");
        }
    }

    #[test]
    fn an_outline_cancels_its_reverse_exactly(seed: u64, kind in 0..outlines::KINDS - 1) {
        let mut outline = outlines::random(&mut Rng::with_seed(seed), kind);
        outline.append(&reversed(&outline));
        prop_assert_eq!(fill(&outline, FillRule::NonZero).unwrap().count, 0);
    }

    #[test]
    fn a_round_stroke_is_the_points_near_its_path(seed: u64, kind in 0..outlines::KINDS - 1, scale in -1.0..2.0_f32) {
        let (mut rng, width) = (Rng::with_seed(seed), 10_f32.powf(scale));
        let outline = outlines::random(&mut rng, kind);
        let shape = Shape::stroke(&outline, &Stroke::new(width).cap(Cap::Round).join(Join::Round)).unwrap();
        let (polygon, radius) = (Polygon::of(&outline, false), f64::from(width) / 2.0);
        for point in probes(&mut rng, &polygon, radius) {
            let beyond = polygon.distance(point) - radius;
            let is_right = shape.data.patches.contains([point.x, point.y]) == (beyond < 0.0);
            prop_assert!(is_right || beyond.abs() < MARGIN + radius / 200.0, "{point} is {beyond} beyond the edge");
        }
    }
}

#[test]
fn a_shape_converted_in_parallel_has_the_right_winding() {
    let (mut rng, mut outline) = (Rng::with_seed(5), Outline::new());
    for step in 0..3 * PARALLEL_VERBS {
        let (angle, radius) =
            (step as f32 / 600.0, 20.0 + uniform(&mut rng, 0.0, 1.5) + (step as f32 / 97.0).sin() * 9.0);
        outline.continue_at(Point::new((radius * angle.cos()).into(), (radius * angle.sin()).into()));
    }
    let (patches, polygon) = (fill(&outline, FillRule::EvenOdd).unwrap(), Polygon::of(&outline, true));
    for point in (0..10).flat_map(|_| probes(&mut rng, &polygon, 0.0)) {
        let is_right = patches.contains([point.x, point.y]) == (polygon.winding(point) % 2 != 0);
        assert!(is_right || polygon.distance(point) < MARGIN, "{point}");
    }
}

#[test]
fn a_circle_stays_four_exact_curves() {
    let patches = fill(&Outline::circle([0.0, 0.0], 1000.0), FillRule::NonZero).unwrap();
    assert_eq!(patches.pieces, 4);
    // Four cubics would be 0.27 out.
    for direction in (0..360).map(|degrees| Vec2::from_angle(f64::from(degrees).to_radians())) {
        let holds = |radius: f64| patches.contains([direction.x * radius, direction.y * radius]);
        assert!(holds(999.999) && !holds(1000.001));
    }
}

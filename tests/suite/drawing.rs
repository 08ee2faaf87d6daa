//! Shapes, strokes, gradients and matrices, against areas and colours that are known in closed form.

use crate::support::*;
use cpatch::lyon_path::{Path, Winding, math::point};
use cpatch::{Cap, Color, FillRule, Gradient, Join, Outline, Shape, Spread, Stroke, Transform};
use std::f64::consts::PI;

#[test]
fn shapes_and_strokes_have_their_areas() {
    let (centre, mut line, mut corner) = ([64.3, 63.8], Outline::new(), Outline::new());
    line.move_to([20.0, 20.0]).line_to([80.0, 100.0]);
    corner.move_to([20.0, 20.0]).line_to([100.0, 20.0]).line_to([100.0, 100.0]);
    let mut rings = Path::builder();
    for half in [50.0, 20.0] {
        rings.add_rectangle(
            &cpatch::lyon_path::math::Box2D::new(point(64.0 - half, 64.0 - half), point(64.0 + half, 64.0 + half)),
            Winding::Positive,
        );
    }
    let (rings, pen) = (rings.build(), Stroke::new(10.0));
    let stroke = |outline: &Outline, pen: Stroke| Shape::stroke(outline, &pen).unwrap();
    let cases = [
        (fill(Outline::circle(centre, 50.0)), PI * 2500.0),
        (fill(Outline::ellipse(centre, [60.0, 7.0])), PI * 420.0),
        (fill(Outline::rounded_rect([10.5, 10.5], [100.0, 60.0], 20.0)), 6000.0 - (4.0 - PI) * 400.0),
        (fill(&rings), 10_000.0),
        (Shape::fill(&rings, FillRule::EvenOdd).unwrap(), 8400.0),
        (stroke(&Outline::arc(centre, 40.0, 1.0, -4.0), pen.clone()), 1600.0),
        (stroke(&line, pen.clone()), 1000.0),
        (stroke(&line, pen.clone().cap(Cap::Square)), 1100.0),
        (stroke(&line, pen.clone().cap(Cap::Round)), 1000.0 + PI * 25.0),
        (stroke(&line, pen.clone().dashes(&[10.0, 30.0], 5.0)), 250.0),
        (stroke(&corner, pen.clone()), 1600.0),
        (stroke(&corner, pen.clone().miter_limit(1.4)), 1587.5),
        (stroke(&corner, pen.clone().join(Join::Bevel)), 1587.5),
        (stroke(&corner, pen.clone().join(Join::Round)), 1575.0 + PI * 6.25),
    ];
    let mut renderer = renderer();
    for (index, (shape, area)) in cases.into_iter().enumerate() {
        let picture =
            renderer.render(&scene(|scene| _ = scene.draw(&shape, Transform::IDENTITY, Color::WHITE)), [128, 128]);
        let found = ink(&picture.unwrap());
        assert!((found - area).abs() < 1.5, "case {index} covers {found}, not {area}");
    }
}

#[test]
fn gradients_pad_repeat_and_reflect() {
    let strip = rect(0.0, 0.0, 64.0, 1.0);
    let gradient = Gradient::linear([16.5, 0.0], [32.5, 0.0], &[(0.0, Color::BLACK), (1.0, Color::WHITE)]);
    let picture = render([64, 3], |scene| {
        for (row, spread) in [Spread::Pad, Spread::Repeat, Spread::Reflect].into_iter().enumerate() {
            scene.draw(&strip, Transform::translate(0.0, row as f32), gradient.clone().spread(spread));
        }
    });
    let greys = [0, 1, 2].map(|row| [12, 20, 36].map(|x| picture.pixel(x, row)[0]));
    assert_eq!(greys, [[0, 64, 255], [191, 64, 64], [64, 64, 191]]);
}

#[test]
fn a_floor_that_passes_behind_the_eye_ends_at_its_horizon() {
    let floor = rect(-1e6, -1e6, 2e6, 2e6);
    // The plane's far end is seen at y = 32 - 20 / tan(pitch).
    let view = Transform::translate(32.0, 32.0) * Transform::tilt(std::f32::consts::FRAC_PI_4, 0.0, 20.0);
    let picture = render([64, 64], |scene| _ = scene.draw(&floor, view, Color::WHITE));
    for (x, y) in (0..64).flat_map(|x| (0..64).map(move |y| (x, y))) {
        assert_eq!(picture.pixel(x, y)[3], if y < 12 { 0 } else { 255 }, "({x}, {y})");
    }
}

#[test]
fn abutting_shapes_leave_no_seam_under_any_matrix() {
    let half = |far: f32| {
        let mut outline = Outline::new();
        outline
            .move_to([0.0, -99.0])
            .cubic_to([90.0, -10.0], [-90.0, 10.0], [0.0, 99.0])
            .line_to([far, 99.0])
            .line_to([far, -99.0]);
        fill(outline)
    };
    let (halves, mut renderer) = ([half(-99.0), half(99.0)], renderer());
    for turn in
        [Transform::IDENTITY, Transform::rotate(0.7), Transform::tilt(0.4, 0.3, 200.0), Transform::scale(900.0, -900.0)]
    {
        let view = Transform::translate(32.3, 32.0) * turn;
        let scene = scene(|scene| halves.iter().for_each(|half| _ = scene.draw(half, view, BLUE.with_alpha(0.6))));
        assert!(
            renderer.render(&scene, [64, 64]).unwrap().pixels.iter().all(|&pixel| pixel == [0, 0, 153, 153]),
            "{turn:?}"
        );
    }
}

#[test]
fn a_frame_is_the_same_on_every_run() {
    let (mut rng, shape) = (fastrand::Rng::with_seed(3), disc(0.0, 0.0, 1.0));
    let scene = scene(|scene| {
        for _ in 0..2000 {
            let (place, size) = (Transform::translate(rng.f32() * 300.0, rng.f32() * 200.0), rng.f32().powi(4) * 90.0);
            scene.draw(
                &shape,
                place * Transform::scale(size, size),
                Color::hex(rng.u32(..)).with_alpha(rng.f32() * 2.0),
            );
        }
    });
    let first = renderer().render(&scene, [300, 200]).unwrap();
    (0..3).for_each(|_| assert_alike(&renderer().render(&scene, [300, 200]).unwrap(), &first, 0));
}

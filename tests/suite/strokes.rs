//! Strokes in their awkward cases, and hairlines.

use crate::support::*;
use cpatch::{Cap, Color, Join, Outline, Shape, Stroke, Transform};
use std::f64::consts::PI;

fn path(build: impl FnOnce(&mut Outline) -> &mut Outline) -> Outline {
    build(&mut Outline::new()).clone()
}

#[test]
fn awkward_strokes_have_their_areas_and_never_darken() {
    let (point, pen) = (path(|path| path.move_to([64.0, 64.0]).line_to([64.0, 64.0])), Stroke::new(20.0));
    let line = path(|path| path.move_to([14.0, 64.0]).line_to([114.0, 64.0]));
    let cases = [
        ("a point with butt caps", point.clone(), pen.clone(), 0.0),
        ("a point with round caps", point.clone(), pen.clone().cap(Cap::Round), PI * 100.0),
        (
            "a closed point with square caps",
            path(|path| path.move_to([64.0, 64.0]).close()),
            pen.clone().cap(Cap::Square),
            400.0,
        ),
        (
            "repeated control points",
            path(|path| path.move_to([14.0, 64.0]).cubic_to([14.0, 64.0], [114.0, 64.0], [114.0, 64.0])),
            pen.clone(),
            2000.0,
        ),
        (
            "control points a hair off their ends",
            path(|path| path.move_to([14.0, 64.0]).cubic_to([14.0, 64.1], [114.0, 63.9], [114.0, 64.0])),
            pen.clone(),
            2000.0,
        ),
        // It turns back at x = 94, where a curve is round whatever the join.
        (
            "a collinear curve that turns back",
            path(|path| path.move_to([14.0, 64.0]).quad_to([174.0, 64.0], [14.0, 64.0])),
            pen.clone(),
            1600.0 + PI * 50.0,
        ),
        (
            "a line that turns back",
            path(|path| path.move_to([14.0, 64.0]).line_to([94.0, 64.0]).line_to([54.0, 64.0])),
            pen.clone(),
            1600.0,
        ),
        (
            "a clipped miter that turns back",
            path(|path| path.move_to([14.0, 64.0]).line_to([94.0, 64.0]).line_to([54.0, 64.0])),
            pen.clone().join(Join::MiterClip).miter_limit(2.0),
            2000.0,
        ),
        (
            "far wider than long",
            path(|path| path.move_to([63.0, 64.0]).line_to([65.0, 64.0])),
            Stroke::new(100.0),
            200.0,
        ),
        (
            "a circle far smaller than the width",
            Outline::circle([64.0, 64.0], 2.0),
            Stroke::new(100.0),
            PI * 52.0 * 52.0,
        ),
        // The normal sweeps one sector outwards, and another beyond the centre.
        (
            "an arc far smaller than the width",
            Outline::arc([64.0, 64.0], 2.0, 0.3, 1.0),
            Stroke::new(100.0),
            (52.0 * 52.0 + 48.0 * 48.0) / 2.0,
        ),
        ("dashes with a negative offset", line.clone(), pen.clone().dashes(&[30.0, 10.0], -15.0), 70.0 * 20.0),
        ("dashes with a far offset", line.clone(), pen.clone().dashes(&[30.0], 6_000_010.0), 50.0 * 20.0),
        ("dots", line, pen.clone().cap(Cap::Round).dashes(&[0.0, 24.0], 0.0), 5.0 * PI * 100.0),
    ];
    let mut renderer = renderer();
    for (name, outline, stroke, area) in cases {
        let picture =
            renderer.render(&one(&Shape::stroke(outline, &stroke).unwrap(), RED.with_alpha(0.4)), [128, 128]).unwrap();
        assert!(
            (ink(&picture) / 0.4 - area).abs() <= area * 0.005,
            "{name} covers {}, not {area}",
            ink(&picture) / 0.4
        );
        assert!(picture.pixels.iter().all(|pixel| pixel[3] <= 102), "{name}");
    }
}

#[test]
fn a_stroke_stays_smooth_when_zoomed() {
    // The parabola y = x² / 100 has the normal (-1, 2) at (25, 6.25).
    let curve = path(|path| path.move_to([-100.0, 100.0]).quad_to([0.0, -100.0], [100.0, 100.0]));
    let (shape, step) = (Shape::stroke(curve, &Stroke::new(4.0).tolerance(1e-4)).unwrap(), 2.0 / 5_f32.sqrt());
    let view = Transform::translate(16.0, 16.0)
        * Transform::scale(500.0, 500.0)
        * Transform::translate(step - 25.0, -6.25 - 2.0 * step);
    assert!((ink(&render([32, 32], |scene| _ = scene.draw(&shape, view, RED))) - 512.0).abs() < 3.0);
}

#[test]
fn a_hairline_keeps_its_width_under_any_matrix() {
    let (line, mut renderer) = (path(|path| path.move_to([0.0, -1e4]).line_to([0.0, 1e4])), renderer());
    let hairline = Shape::hairline(line, &Stroke::new(1.5)).unwrap();
    for view in [Transform::scale(0.01, 0.01), Transform::scale(3000.0, 2.0), Transform::tilt(0.3, 0.0, 100.0)] {
        let scene = scene(|scene| _ = scene.draw(&hairline, Transform::translate(10.25, 20.0) * view, Color::WHITE));
        assert!((ink(&renderer.render(&scene, [20, 40]).unwrap()) - 60.0).abs() < 0.2, "{view:?}");
        assert!(scene.hit_test([10.9, 5.0]).is_some() && scene.hit_test([11.1, 5.0]).is_none());
    }
    let ring = Shape::hairline(Outline::circle([0.0, 0.0], 1.0), &Stroke::new(1.0)).unwrap();
    for (x, is_converted) in [(40.0, true), (47.3, false)] {
        let scene = scene(|scene| {
            _ = scene.draw(&ring, Transform::translate(x, 40.0) * Transform::scale(30.0, 30.0), Color::WHITE)
        });
        assert_eq!(renderer.draw(&scene, [90, 80], false).unwrap().stats.uploaded_geometry_bytes > 0, is_converted);
        assert!((ink(&renderer.render(&scene, [90, 80]).unwrap()) - PI * 60.0).abs() < 1.0);
    }
}

#[test]
fn a_turning_hairline_is_converted_once_even_within_a_filter() {
    let (mut renderer, line) = (renderer(), path(|path| path.move_to([0.0, 0.0]).line_to([10.0, 0.0])));
    let needle = Shape::hairline(line, &Stroke::new(1.5)).unwrap();
    for step in 0..8 {
        let place = Transform::translate(32.0 + step as f32, 32.0) * Transform::rotate(0.8 * step as f32 + 0.1);
        let content = scene(|scene| {
            scene.filter(&cpatch::Filter::blur(0.5), |scene| scene.draw(&needle, Transform::scale(2.0, 2.0), RED));
        });
        let scene = scene(|scene| scene.append(&content, place));
        assert_eq!(renderer.draw(&scene, [64, 64], false).unwrap().stats.uploaded_geometry_bytes > 0, step == 0);
        let found = ink(&renderer.render(&scene, [64, 64]).unwrap());
        assert!((found - 30.0).abs() < 1.0, "{found} at step {step}");
    }
}

#[test]
fn a_dial_of_hairline_ticks_of_many_lengths_soon_moves_for_free() {
    let (mut renderer, mut line) = (renderer(), Outline::new());
    line.move_to([20.0, 0.0]).line_to([28.0, 0.0]);
    let tick = Shape::hairline(line, &Stroke::new(1.0)).unwrap();
    let uploads = [32.0, 32.5, 33.0, 33.5].map(|x| {
        let place = |index: u16| {
            Transform::translate(x, 32.0)
                * Transform::rotate(f32::from(index) / 60.0)
                * Transform::scale(0.5 + f32::from(index) / 720.0, 1.0)
        };
        let dial = scene(|scene| (0..360).for_each(|index| _ = scene.draw(&tick, place(index), RED)));
        renderer.draw(&dial, [64, 64], false).unwrap().stats.uploaded_geometry_bytes > 0
    });
    assert_eq!(uploads, [true, true, false, false]);
}

#[test]
fn an_even_stroke_has_the_same_weight_at_every_angle_and_position() {
    let (mut line, renderer) = (cpatch::Outline::new(), &mut renderer());
    line.move_to([-20.0, 0.0]).line_to([20.0, 0.0]);
    let shapes = [
        Shape::stroke(&line, &Stroke::new(0.125).even()).unwrap(),
        Shape::hairline(&line, &Stroke::new(0.25).even()).unwrap(),
    ];
    for (shape, step) in shapes.iter().flat_map(|shape| (0..48).map(move |step| (shape, step as f32))) {
        let turn = Transform::rotate((step % 12.0 * 15.0).to_radians());
        let place = Transform::translate(48.0 + step * 0.013, 48.0 - step * 0.029) * turn * Transform::scale(2.0, 2.0);
        let found = ink(&renderer.render(&scene(|scene| _ = scene.draw(shape, place, RED)), [96, 96]).unwrap());
        assert!((found / 20.0 - 1.0).abs() < 0.12, "step {step}: {found}");
    }
    assert!(shapes[0].contains([0.0, 0.06]) && !shapes[0].contains([0.0, 0.07]));
}

//! Bad input is an error that says where it is, or draws nothing. It never harms the next frame.

use crate::support::*;
use cpatch::{Color, Error, FillRule, Gradient, Outline, Paint, Shape, Stroke, Transform};

#[test]
fn a_coordinate_that_is_not_finite_names_its_shape_and_command() {
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        let mut outline = Outline::new().named("needle");
        outline.move_to([0.0, 0.0]).line_to([1.0, 1.0]).quad_to([bad, 2.0], [3.0, 3.0]);
        for result in [Shape::fill(&outline, FillRule::NonZero), Shape::stroke(&outline, &Stroke::new(1.0))] {
            assert_eq!(
                result.unwrap_err().to_string(),
                "shape \"needle\": a coordinate of path command 2 is NaN or infinite"
            );
        }
        for outline in [
            Outline::circle([0.0, 0.0], bad),
            Outline::rounded_rect([0.0, 0.0], [9.0, 9.0], bad),
            Outline::arc([0.0, 0.0], 1.0, 0.0, bad),
        ] {
            assert!(matches!(Shape::fill(outline, FillRule::NonZero), Err(Error::NotFinite(_))));
        }
        assert!(matches!(Shape::stroke(Outline::circle([0.0, 0.0], 1.0), &Stroke::new(bad)), Err(Error::NotFinite(_))));
    }
}

#[test]
fn a_matrix_or_paint_that_is_not_finite_names_its_draw_and_the_node_goes_on() {
    let (mut renderer, shape) = (renderer(), fill(Outline::rect([0.0, 0.0], [8.0, 8.0]).named("panel")));
    let cases: [(Transform, Paint); 4] = [
        (Transform::translate(f32::NAN, 0.0), RED.into()),
        (Transform::scale(1.0, f32::INFINITY), RED.into()),
        (Transform::IDENTITY, RED.with_alpha(f32::NAN).into()),
        (Transform::IDENTITY, Gradient::linear([0.0, f32::NAN], [1.0, 1.0], &[(0.0, RED)]).into()),
    ];
    for (transform, paint) in cases {
        let mut scene = scene(|scene| _ = scene.draw(&shape, Transform::IDENTITY, GREEN));
        let good = scene.clone();
        scene.draw(&shape, transform, paint);
        let message = renderer.render(&scene, [8, 8]).unwrap_err().to_string();
        assert!(message.starts_with("draw 1 (\"panel\"): ") && message.ends_with("NaN or infinite"), "{message}");
        assert_eq!(renderer.render(&good, [8, 8]).unwrap().pixel(4, 4), [0, 255, 0, 255]);
    }
}

#[test]
fn empty_paths_and_singular_matrices_draw_nothing() {
    let (square, mut lone_point) = (rect(0.0, 0.0, 16.0, 16.0), Outline::new());
    lone_point.move_to([4.0, 4.0]);
    let singular = [
        Transform::scale(0.0, 1.0),
        Transform::from_rows([[1.0, 2.0, 0.0], [2.0, 4.0, 0.0], [0.0, 0.0, 1.0]]),
        Transform::from_rows([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.5, 0.5, 0.0]]),
        Transform::from_rows([[0.0; 3]; 3]),
    ];
    let picture = render([16, 16], |scene| {
        for shape in [Shape::default(), fill(Outline::new()), fill(&lone_point), rect(2.0, 2.0, 0.0, 9.0)] {
            scene.draw(&shape, Transform::IDENTITY, Color::WHITE);
        }
        for transform in singular {
            scene.draw(&square, transform, Color::WHITE);
        }
    });
    assert_eq!(ink(&picture), 0.0);
}

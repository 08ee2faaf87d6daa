//! Immediate mode, and the types of other crates.

use crate::support::*;
use cpatch::{Blend, Canvas, Error, FillRule, Filter, Mask, Outline, Shape, Stroke, Transform};

const SIZE: [u32; 2] = [120, 90];

#[test]
fn pushes_and_pops_give_the_picture_and_the_hits_of_closures() {
    let (circle, pen, window) = (Outline::circle([0.0, 0.0], 12.0), Stroke::new(3.0), rect(-15.0, -9.0, 40.0, 30.0));
    let (place, blur) = (Transform::translate(50.0, 40.0) * Transform::scale(2.0, 2.0), Filter::blur(1.5));
    let (mask, mut canvas) = (one(&disc(4.0, 0.0, 16.0), BLUE.with_alpha(0.7)), Canvas::new());
    canvas.push_transform(place);
    canvas.push_clip(&window);
    canvas.push_layer(0.6, Blend::Normal);
    canvas.push_mask(&mask, Mask::Alpha);
    let filled = canvas.fill(&circle, FillRule::NonZero, RED).unwrap();
    canvas.push_filter(&blur);
    let stroked = canvas.stroke(&circle, &pen, GREEN).unwrap();
    (0..5).for_each(|_| canvas.pop().unwrap());

    let own = scene(|scene| {
        scene.clip(&window, AT_ORIGIN, |scene| {
            scene.layer(0.6, Blend::Normal, |scene| {
                scene.mask(&mask, Mask::Alpha, |scene| {
                    scene.draw(&fill(&circle), AT_ORIGIN, RED);
                    scene.filter(&blur, |scene| scene.draw(&Shape::stroke(&circle, &pen).unwrap(), AT_ORIGIN, GREEN));
                })
            })
        })
    });
    let found = canvas.scene().unwrap();
    assert_alike(&renderer().render(found, SIZE).unwrap(), &render(SIZE, |scene| scene.append(&own, place)), 0);
    assert_eq!(
        [[50.0, 40.0], [74.0, 40.0], [50.0, 18.0]].map(|at| found.hit_test(at)),
        [Some(filled), Some(stroked), None]
    );
}

#[test]
fn unbalanced_pushes_and_pops_are_errors_that_lose_nothing() {
    let mut canvas = Canvas::new();
    canvas.draw(&disc(0.0, 0.0, 1.0), RED);
    assert!(matches!(canvas.pop(), Err(Error::Invalid(_))));
    canvas.push_layer(0.5, Blend::Normal);
    assert!(
        canvas.scene().is_err() && canvas.fill(&Outline::circle([f32::NAN; 2], 1.0), FillRule::NonZero, RED).is_err()
    );
    canvas.pop().unwrap();
    assert_eq!(canvas.scene().unwrap().len(), 1);
    canvas.push_transform(Transform::scale(9.0, 9.0));
    canvas.push_filter(&Filter::blur(1.0));
    canvas.clear();
    assert!(
        canvas.scene().unwrap().is_empty()
            && canvas.target().0.next_id().index() == 0
            && canvas.target().1 == AT_ORIGIN
    );
}

#[test]
fn a_path_converts_once_while_it_is_in_use_however_many_others_pass_through_the_cache() {
    let (mut canvas, mut renderer) = (Canvas::new(), renderer());
    canvas.set_cache_limit(40_000);
    let mut uploaded = |radius: f32, pen: Stroke, others: u32| {
        canvas.clear();
        for other in 0..=others {
            canvas.cached_fill(&Outline::circle([other as f32, radius], 1.0), FillRule::NonZero).unwrap();
            canvas.stroke(&Outline::circle([50.0, 40.0], radius), &pen, RED).unwrap();
        }
        renderer.draw(canvas.scene().unwrap(), SIZE, false).unwrap().stats.uploaded_geometry_bytes > 0
    };
    let pen = || Stroke::new(2.0);
    assert!(uploaded(9.0, pen(), 0) && !uploaded(9.0, pen(), 500));
    assert!(uploaded(9.0, pen().dashes(&[2.0], 0.0), 0) && uploaded(20.0, pen(), 500));
    // By now the first has been pushed out.
    assert!(uploaded(9.0, pen(), 0));
}

#[test]
fn matrices_and_paths_of_other_crates_mean_what_they_do_there() {
    let expected = Transform::translate(5.0, 7.0) * Transform::rotate(0.5) * Transform::scale(2.0, 3.0);
    let affine = glam::Affine2::from_scale_angle_translation(glam::vec2(2.0, 3.0), 0.5, glam::vec2(5.0, 7.0));
    let in_space = glam::Mat4::from_scale_rotation_translation(
        glam::vec3(2.0, 3.0, 9.0),
        glam::Quat::from_rotation_z(0.5),
        glam::vec3(5.0, 7.0, 4.0),
    );
    let columns = mint::ColumnMatrix3::from(glam::Mat3::from(affine).to_cols_array_2d());
    let curves =
        kurbo::Affine::translate((5.0, 7.0)) * kurbo::Affine::rotate(0.5) * kurbo::Affine::scale_non_uniform(2.0, 3.0);
    for found in
        [affine.into(), glam::Mat3::from(affine).into(), in_space.into(), columns.into(), Transform::from(curves)]
    {
        let ([x, y], [u, v]) =
            (found.apply(glam::vec2(4.0, -1.0)).unwrap(), expected.apply(mint::Point2 { x: 4.0, y: -1.0 }).unwrap());
        assert!((x - u).hypot(y - v) < 1e-4, "{found:?}");
    }
    assert_eq!(
        (Transform::translate_f64(1e9 + 0.25, 0.0) * Transform::translate_f64(-1e9, 0.0)).apply([0.0; 2]),
        Some([0.25, 0.0])
    );

    let path = kurbo::BezPath::from_svg("M0 0Q9 9 20 0C20 9 30 9 30 0Z").unwrap();
    let mut outline = Outline::new();
    outline
        .move_to([0.0, 0.0])
        .quad_to([9.0, 9.0], [20.0, 0.0])
        .cubic_to([20.0, 9.0], [30.0, 9.0], [30.0, 0.0])
        .close();
    assert_eq!(Outline::from(&path), outline);
    let pen = Stroke::new(2.0).cap(cpatch::Cap::Round).join(cpatch::Join::Round).dashes(&[1.0, 3.0], 0.5);
    assert_eq!(Stroke::from(&kurbo::Stroke::new(2.0).with_dashes(0.5, [1.0, 3.0])), pen);
}

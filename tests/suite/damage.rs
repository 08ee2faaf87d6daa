//! Only what changed is uploaded and drawn, and the picture does not show it.

use crate::support::*;
use cpatch::{Color, Gradient, Scene, Transform};

const SIZE: [u32; 2] = [400, 300];

#[test]
fn an_unchanged_scene_draws_nothing_and_an_edit_uploads_no_geometry() {
    let (mut renderer, shape) = (renderer(), disc(0.0, 0.0, 10.0));
    let widgets = |x: f32, color: Color| {
        scene(|scene| {
            scene.draw(
                &shape,
                Transform::translate(300.0, 200.0),
                Gradient::radial([0.0, 0.0], 10.0, &[(0.0, RED), (1.0, BLUE)]),
            );
            scene.draw(&shape, Transform::translate(x, 30.0), color);
        })
    };
    let mut work = |scene: Scene| {
        let stats = renderer.draw(&scene, SIZE, false).unwrap().stats;
        (stats.passes, stats.redrawn_pixels, stats.uploaded_geometry_bytes)
    };
    assert_eq!(work(widgets(30.0, RED)), (1, 400 * 300, shape.stats().bytes as u64));
    assert_eq!(work(widgets(30.0, RED)), (0, 0, 0));
    // The disc touches four tiles each way.
    assert_eq!(work(widgets(30.0, GREEN)), (1, 32 * 32, 0));
    assert_eq!(work(widgets(160.0, GREEN)), (1, 2 * 32 * 32, 0));
}

#[test]
fn random_edits_give_the_pixels_of_a_full_redraw() {
    let (mut rng, shapes) = (fastrand::Rng::with_seed(2), [disc(0.0, 0.0, 1.0), rect(-1.0, -0.3, 2.0, 0.6)]);
    let (mut partial, mut whole, mut draws) = (renderer(), renderer(), Vec::new());
    for step in 0..120 {
        let (size, turn) = (2.0 + rng.f32().powi(3) * 150.0, if rng.u8(0..5) == 0 { rng.f32() } else { 0.0 });
        let place = Transform::translate(rng.f32() * 400.0, rng.f32() * 300.0)
            * Transform::rotate(turn)
            * Transform::scale(size, size);
        let (draw, at) = (
            (rng.usize(0..2), place, Color::hex(rng.u32(..)).with_alpha(rng.f32() * 2.0)),
            rng.usize(0..draws.len().max(1)),
        );
        match rng.u8(0..if step < 12 { 1 } else { 5 }) {
            0 | 1 => draws.insert(at, draw),
            2 => draws[at].2 = draw.2,
            3 => draws.swap(at, 0),
            _ => _ = draws.remove(at),
        }
        let scene =
            scene(|scene| draws.iter().for_each(|&(shape, place, color)| _ = scene.draw(&shapes[shape], place, color)));
        whole.draw(&scene, SIZE, true).unwrap();
        assert_alike(&partial.render(&scene, SIZE).unwrap(), &whole.render(&scene, SIZE).unwrap(), 0);
    }
}

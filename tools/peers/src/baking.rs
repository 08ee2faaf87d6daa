//! The analytic method beside tiny-skia, on patterns with the sizes and counts of Table 1 of Manson and Schaefer.

use crate::check;
use crate::table::header;
use crate::timing::race;
use anyhow::{Context, Result};
use cpatch::analytic::{self, PixelFilter};
use cpatch::{Color, FillRule, Outline, Scene, ShapeSource, Transform, rayon};
use std::f32::consts::{FRAC_PI_4, TAU};

/// A start, and then each segment's control point, if it is a quadratic, and its end.
type Contour = ([f32; 2], Vec<(Option<[f32; 2]>, [f32; 2])>);

fn polygon(corners: &[[f32; 2]]) -> Contour {
    (corners[0], corners[1..].iter().map(|&corner| (None, corner)).collect())
}

/// Each has its name, its side in pixels, and its shapes.
fn patterns() -> [(&'static str, u32, Vec<Contour>); 3] {
    let around = |[x, y]: [f32; 2], radius: f32, angle: f32| [x + radius * angle.cos(), y + radius * angle.sin()];
    // From a line in four pixels at the top to two in one at the bottom.
    let stripe = |index: u32| {
        let [left, right] = [0.0, 0.5].map(|part| index as f32 + part - 128.0);
        polygon(&[
            [64.0 + 4.0 * left, 0.0],
            [64.0 + 4.0 * right, 0.0],
            [64.0 + right / 2.0, 128.0],
            [64.0 + left / 2.0, 128.0],
        ])
    };
    let ray = |index: u32| {
        let [first, second] = [0.0, 0.5].map(|part| around([32.0; 2], 32.0, (index as f32 + part) * TAU / 32.0));
        polygon(&[[32.0; 2], first, second])
    };
    // A quarter of a ring about the corner: two quadratics each way, and two radial lines.
    let ring = |index: u32| {
        let [inner, outer] = [1.0, 2.0].map(|edge| 64.0 * ((2.0 * index as f32 + edge) / 64.0).sqrt());
        let at = |radius: f32, eighths: f32| around([0.0; 2], radius, eighths * FRAC_PI_4);
        let arc = |radius: f32, from: f32, to: f32| {
            (Some(at(radius / (FRAC_PI_4 / 2.0).cos(), (from + to) / 2.0)), at(radius, to))
        };
        (
            at(outer, 0.0),
            vec![
                arc(outer, 0.0, 1.0),
                arc(outer, 1.0, 2.0),
                (None, at(inner, 2.0)),
                arc(inner, 2.0, 1.0),
                arc(inner, 1.0, 0.0),
            ],
        )
    };
    [
        ("256 stripes", 128, (0..256).map(stripe).collect()),
        ("32 triangles", 64, (0..32).map(ray).collect()),
        ("32 rings", 64, (0..32).map(ring).collect()),
    ]
}

/// The contours as one path, for each renderer.
fn paths(contours: &[Contour]) -> Result<(cpatch::Shape, tiny_skia::Path)> {
    let (mut ours, mut theirs) = (Outline::new(), tiny_skia::PathBuilder::new());
    for (start, segments) in contours {
        ours.move_to(*start);
        theirs.move_to(start[0], start[1]);
        for &(control, [x, y]) in segments {
            match control {
                Some(control) => (ours.quad_to(control, [x, y]), theirs.quad_to(control[0], control[1], x, y)),
                None => (ours.line_to([x, y]), theirs.line_to(x, y)),
            };
        }
        theirs.close();
    }
    Ok((ShapeSource::fill(ours, FillRule::NonZero).defer()?, theirs.finish().context("the path is empty")?))
}

/// Prints a row.
fn measure(name: &str, side: u32, groups: &[&[Contour]], frames: u32) -> Result<()> {
    let (paths, mut scene) = (groups.iter().map(|contours| paths(contours)).collect::<Result<Vec<_>>>()?, Scene::new());
    paths.iter().for_each(|(shape, _)| _ = scene.draw(shape, Transform::IDENTITY, Color::BLACK));
    let bake = |filter: PixelFilter| {
        let (mut settings, scene) = (analytic::Settings::default(), &scene);
        settings.filter = filter;
        move |_: u32| {
            Ok(analytic::bake(scene, [side; 2], &settings, |_| {}).map(|baked| drop(std::hint::black_box(baked)))?)
        }
    };
    let skia = || {
        let mut pixmap = tiny_skia::Pixmap::new(side, side).context("the size is wrong")?;
        paths.iter().for_each(|(_, path)| {
            pixmap.fill_path(path, &Default::default(), tiny_skia::FillRule::Winding, Default::default(), None)
        });
        anyhow::Ok(std::hint::black_box(pixmap))
    };
    // The patterns are black, so straight and premultiplied alpha are the same.
    let ours = analytic::bake(&scene, [side; 2], &Default::default(), |_| {})?.to_rgba8();
    check::compare(&ours, skia()?.data().as_chunks().0).with_context(|| format!("tiny-skia on {name}"))?;
    let [theirs, boxed, tent] =
        race(frames * 20, [&mut |_| skia().map(drop), &mut bake(PixelFilter::Box), &mut bake(PixelFilter::Tent)])?;
    let wide = race(
        frames,
        [&mut bake(PixelFilter::QuadraticBSpline), &mut bake(PixelFilter::Mitchell), &mut bake(PixelFilter::Lanczos3)],
    )?;
    println!(
        "| {name} | {theirs:.2} | {boxed:.2} | {:.1}x | {tent:.2} | {:.1}x | {} |",
        theirs / boxed,
        tent / boxed,
        wide.map(|ms| format!("{ms:.1}")).join(" | ")
    );
    Ok(())
}

pub fn run(frames: u32) -> Result<()> {
    println!("Milliseconds on one thread.");
    header(&["Pattern", "tiny-skia", "Box", "Speed-up", "Tent", "Tent / box", "Quadratic", "Mitchell", "Lanczos 3"]);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    for (name, side, contours) in patterns() {
        for (layout, length) in [("a path each", 1), ("one path", contours.len())] {
            pool.install(|| {
                measure(&format!("{name}, {layout}"), side, &Vec::from_iter(contours.chunks(length)), frames)
            })?;
        }
    }
    Ok(())
}

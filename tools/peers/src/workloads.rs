//! What games do with a UI.

use crate::art::Mark;
use crate::blobs::{SCREEN, blob, blobs, color, convert, scene_of, source, spot, tint};
use crate::check;
use crate::gpu::Gpu;
use crate::ours::Ours;
use crate::rivals::{Rival, Strips};
use crate::setup::{AS_A_GPU, Draw, Setup, redraw};
use crate::table::header;
use crate::timing::{race, shift};
use anyhow::{Context, Result};
use cpatch::svg::{Document, LoadOptions};
use cpatch::{Converter, Scene, Transform, rayon};
use std::borrow::Cow;
use std::cell::RefCell;
use std::path::Path;
use vello::kurbo::{Affine, BezPath};

/// The longer side of a drawing on screen.
const DRAWING_PX: f32 = 1024.0;

/// `cell` describes each of the two classes in turn.
fn row(workload: &str, cell: impl Fn(usize) -> String, remark: &str) {
    println!("| {workload} | {} | {} | {remark} |", cell(0), cell(1));
}

fn edits(setup: &Setup) -> Result<()> {
    let (shapes, scene) = (convert(&Converter::new(), &blobs(600, 24.0, 0.0))?, RefCell::new(Scene::new()));
    type Edit = fn(u32, u32) -> (f32, u32);
    let edits: [(&str, Edit); 4] = [
        ("600 shapes, unchanged", |index, _| (0.0, index)),
        ("One of them moved", |index, frame| (if index == 77 { frame as f32 } else { 0.0 }, index)),
        ("One of them recoloured", |index, frame| (0.0, if index == 77 { frame } else { index })),
        ("All of them moved", |index, frame| (frame as f32 / 3.0, index)),
    ];
    let mut pair = setup.pair(SCREEN)?;
    for (name, edit) in edits {
        let draw = |ours: &mut Ours, frame: u32| {
            let scene = &mut *scene.borrow_mut();
            scene.clear();
            for (index, shape) in (0..).zip(&shapes) {
                let (x, hue) = edit(index, frame);
                scene.draw(shape, Transform::translate(x, 0.0), color(hue));
            }
            ours.stats = ours.renderer.draw(scene, ours.size, false)?.stats;
            Ok(())
        };
        let ([ms], _) = setup.race([(&mut pair, &draw)], [])?;
        let Ours { stats, size, .. } = &pair[0];
        let percent = stats.redrawn_pixels as f64 * 100.0 / f64::from(size[0] * size[1]);
        let remark = format!("{percent:.1}% redrawn, {} bytes of geometry uploaded", stats.uploaded_geometry_bytes);
        row(name, |class| format!("{:.2} ms", ms[class]), &remark);
    }
    Ok(())
}

/// `marks` gives vello_gpu what `draw` draws in a frame.
fn against_vello<'a>(setup: &Setup, name: &str, draw: Draw<'_>, marks: impl Fn(u32) -> Cow<'a, [Mark]>) -> Result<()> {
    let (gpu, view) = (Gpu::same_as(&setup.device)?, |frame: u32| Affine::translate(<(f64, f64)>::from(shift(frame))));
    let (mut pair, mut strips) = (setup.pair(SCREEN)?, Strips::new(&gpu, SCREEN));
    let ([ms], [rival]) = setup.race([(&mut pair, draw)], [&mut |frame| strips.draw(&marks(frame), view(frame))])?;
    let last = setup.last_frame();
    check::compare(&pair[0].picture()?, &strips.picture(&marks(last), view(last))?)
        .with_context(|| format!("vello_gpu, with {name}"))?;
    let cell = |class: usize| format!("{:.1} ms, a speed-up of {:.2}x", ms[class], rival / ms[class]);
    row(name, cell, &format!("vello_gpu takes {rival:.1} ms"));
    Ok(())
}

fn marks(paths: Vec<BezPath>) -> Vec<Mark> {
    (0..).zip(paths).map(|(index, path)| Mark::filled(path, tint(index))).collect()
}

fn animation(setup: &Setup) -> Result<()> {
    let paths = |frame: u32| blobs(200, 20.0, frame as f32);
    let draw = |ours: &mut Ours, frame: u32| ours.redraw(&scene_of(&paths(frame))?, Transform::IDENTITY, frame);
    against_vello(setup, "200 paths that change shape, conversion included", &draw, |frame| marks(paths(frame)).into())
}

fn instances(setup: &Setup) -> Result<()> {
    let icon = blob([0.0, 0.0], 7.0, 12, 0.0);
    let (shape, mut scene) = (convert(&Converter::new(), std::slice::from_ref(&icon))?.remove(0), Scene::new());
    let mut instances = marks(vec![icon; 100_000]);
    for (index, mark) in (0..).zip(&mut instances) {
        let [x, y] = spot(index);
        mark.transform = Affine::translate((f64::from(x), f64::from(y)));
        scene.draw(&shape, Transform::translate(x, y), color(index));
    }
    against_vello(setup, "100,000 instances of an icon", &redraw(&scene, Transform::IDENTITY), |_| (&instances).into())
}

fn scaling(setup: &Setup) -> Result<()> {
    let ring = |segments: u32| vec![blob([960.0, 540.0], 500.0, segments, 0.0)];
    let cases = [
        ("paths (2,000 to 20,000)", [(blobs(2000, 12.0, 0.0), 1.0), (blobs(20_000, 12.0, 0.0), 1.0)]),
        ("segments in a path (20,000 to 200,000)", [(ring(20_000), 1.0), (ring(200_000), 1.0)]),
        ("pixels (0.5 to 5.2 million)", [(blobs(2000, 30.0, 0.0), 0.5), (blobs(2000, 30.0, 0.0), 0.5 * 10_f32.sqrt())]),
    ];
    for (name, [(small, small_scale), (large, large_scale)]) in cases {
        let new = |scale: f32| setup.pair(SCREEN.map(|side| (f32::from(side) * scale) as u16));
        let (mut first, mut second) = (new(small_scale)?, new(large_scale)?);
        let ([small_ms, large_ms], conversions) = setup.race(
            [
                (&mut first, &redraw(&scene_of(&small)?, Transform::scale(small_scale, small_scale))),
                (&mut second, &redraw(&scene_of(&large)?, Transform::scale(large_scale, large_scale))),
            ],
            [&mut |_| scene_of(&small).map(drop), &mut |_| scene_of(&large).map(drop)],
        )?;
        let bytes = |ours: &Ours| (ours.stats.buffer_bytes + ours.stats.image_bytes) as f64;
        let cell = |class: usize| {
            let memory = bytes(&second[class]) / bytes(&first[class]);
            format!("frame {:.1}x, memory {memory:.1}x", large_ms[class] / small_ms[class])
        };
        row(&format!("Ten times the {name}"), cell, &format!("conversion {:.1}x", conversions[1] / conversions[0]));
    }
    Ok(())
}

/// Zooms at nine points, and reports the slowest.
fn zoom(setup: &Setup, name: &str, scene: &Scene, [width, height]: [f32; 2]) -> Result<()> {
    let scale = DRAWING_PX / width.max(height);
    let size = [width, height].map(|side| (side * scale).ceil());
    let (mut close, mut whole) = (setup.pair(size.map(|side| side as u16))?, setup.pair(size.map(|side| side as u16))?);
    let (unzoomed, mut worst) = (redraw(scene, Transform::scale(scale, scale)), [(0.0, 1.0); 2]);
    for [u, v] in [0.3, 0.5, 0.7].into_iter().flat_map(|u| [[u, 0.3], [u, 0.5], [u, 0.7]]) {
        let zoomed = Transform::translate(size[0] / 2.0, size[1] / 2.0)
            * Transform::scale(scale * 1000.0, scale * 1000.0)
            * Transform::translate(-u * width, -v * height);
        let ([close_ms, whole_ms], _) =
            setup.race([(&mut close, &redraw(scene, zoomed)), (&mut whole, &unzoomed)], [])?;
        for (worst, (close_ms, whole_ms)) in worst.iter_mut().zip(close_ms.into_iter().zip(whole_ms)) {
            if close_ms / whole_ms > worst.0 / worst.1 {
                *worst = (close_ms, whole_ms);
            }
        }
    }
    let cell = |class: usize| format!("{:.1} ms; all of it {:.1} ms", worst[class].0, worst[class].1);
    row(&format!("Zooming 1,000 times into {name}"), cell, "the slowest of nine points");
    Ok(())
}

/// The drawing under three kinds of matrix. Each gives it the same area, in a picture that holds all three.
fn poses(setup: &Setup, name: &str, scene: &Scene, [width, height]: [f32; 2]) -> Result<()> {
    let (scale, centred) = (DRAWING_PX / width.max(height), Transform::translate(-width / 2.0, -height / 2.0));
    let corners = |view: Transform| {
        [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]
            .map(|corner| view.apply(corner).expect("the eye is further away than any corner"))
    };
    let turns =
        [Transform::IDENTITY, Transform::rotate(30_f32.to_radians()), Transform::tilt(0.5, 0.3, 2.0 * DRAWING_PX)];
    let views = turns.map(|turn| {
        let view = turn * Transform::scale(scale, scale) * centred;
        let [a, b, c, d] = corners(view);
        let area = ((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0])).abs() / 2.0;
        let growth = scale * (width * height / area).sqrt();
        Transform::scale(growth, growth) * view
    });
    let points = views.map(corners);
    let reach =
        [0, 1].map(|axis| points.as_flattened().iter().map(|point| point[axis].abs()).fold(0.0, f32::max).ceil());
    let [upright, turned, tilted] = views.map(|view| redraw(scene, Transform::translate(reach[0], reach[1]) * view));
    let size = reach.map(|half| 2 * half as u16);
    let [first, second, third] = &mut [setup.pair(size)?, setup.pair(size)?, setup.pair(size)?];
    let (ms, _) = setup.race([(first, &upright), (second, &turned), (third, &tilted)], [])?;

    let remark = format!("in a picture of {} x {}", size[0], size[1]);
    row(&format!("{name}, upright"), |class| format!("{:.1} ms", ms[0][class]), &remark);
    for (pose, own_ms) in [("turned by 30 degrees", ms[1]), ("tilted in perspective", ms[2])] {
        let cell = |class: usize| format!("{:.1} ms, {:.2}x upright", own_ms[class], own_ms[class] / ms[0][class]);
        row(&format!("{name}, {pose}"), cell, "the same area on screen");
    }
    Ok(())
}

fn threads<T>(setup: &Setup, name: &str, work: impl Fn(&Converter) -> Result<T>) -> Result<()> {
    let pool = |threads: usize| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().map(|pool| Converter::with_pool(pool.into()))
    };
    let (one, two) = (pool(1)?, pool(2)?);
    // Freeing a result is no part of converting it, so that is a turn of its own.
    let result = std::cell::Cell::new(None);
    let (keep, free) = (
        |converter: &Converter| work(converter).map(|made| result.set(Some(made))),
        |_| {
            result.set(None);
            Ok(())
        },
    );
    let [slow, _, fast, _] =
        race(setup.frames * 3, [&mut |_| keep(&one), &mut { free }, &mut |_| keep(&two), &mut { free }])?;
    println!("| {name} | {slow:.1} | {fast:.1} | {:.2}x |", slow / fast);
    Ok(())
}

pub fn run(file: Option<&Path>, setup: &Setup) -> Result<()> {
    let load = |path: &Path| anyhow::Ok(Document::parse(&std::fs::read(path)?, &LoadOptions::default())?);
    let document = file.map(|path| load(path).with_context(|| path.display().to_string())).transpose()?;
    let drawing = document.zip(file.and_then(Path::file_stem).map(|name| name.to_string_lossy()));
    let scale_of = |document: &Document| DRAWING_PX / document.size()[0];

    header(&["Workload", "cpatch", AS_A_GPU, "Remark"]);
    [edits, animation, instances, scaling].into_iter().try_for_each(|workload| workload(setup))?;
    let (name, scene, size) = match &drawing {
        Some((document, name)) => {
            (&**name, document.convert(&Converter::new(), scale_of(document))?.scene().clone(), document.size())
        }
        None => ("2,000 shapes", scene_of(&blobs(2000, 60.0, 0.0))?, SCREEN.map(f32::from)),
    };
    zoom(setup, name, &scene, size)?;
    poses(setup, name, &scene, size)?;

    header(&["Conversion", "One thread", "Two threads", "Speed-up"]);
    for (name, paths) in [
        ("20,000 paths", blobs(20_000, 12.0, 0.0)),
        ("A path of 200,000 segments", vec![blob([0.0, 0.0], 500.0, 200_000, 0.0)]),
    ] {
        let sources: Vec<_> = paths.iter().map(source).collect();
        threads(setup, name, |converter| {
            Ok(converter.convert_all(&sources).into_iter().collect::<Result<Vec<_>, _>>()?)
        })?;
    }
    if let Some((document, name)) = &drawing {
        // A drawing converts in milliseconds, which is about how long a system takes to move a woken thread to its own core.
        threads(setup, &format!("{name}, 16 times"), |converter| {
            (0..16).map(|_| Ok(document.convert(converter, scale_of(document))?)).collect::<Result<Vec<_>>>()
        })?;
    }
    Ok(())
}

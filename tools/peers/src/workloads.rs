//! What games do with a UI, each against its target.

use crate::art::Mark;
use crate::ours::Ours;
use crate::timing::{race, shift};
use crate::{rivals, table};
use anyhow::{Context, Result, ensure};
use cpatch::headless::Device;
use cpatch::svg::{Document, LoadOptions};
use cpatch::{Color, Converter, FillRule, Outline, Scene, Shape, ShapeSource, Transform, rayon};
use std::f32::consts::TAU;
use std::path::Path;
use std::sync::Arc;
use vello::kurbo::{Affine, BezPath, PathEl, Point};

const SCREEN: [u16; 2] = [1920, 1080];

struct Bench {
    device: Arc<Device>,
    gpu: rivals::Gpu,
    frames: u32,
    misses: u32,
}

/// A closed curve of quadratics around `centre`, whose radius waves by a third.
fn blob(centre: [f32; 2], radius: f32, segments: u32, phase: f32) -> BezPath {
    let at = |step: u32| {
        let (angle, wave) =
            ((step % segments) as f32 * TAU / segments as f32, ((step % segments) as f32 * 2.4 + phase).sin());
        let reach = radius + wave * (radius / 3.0).min(radius * 20.0 / segments as f32);
        Point::from((centre[0] + reach * angle.cos(), centre[1] + reach * angle.sin()))
    };
    let curves = (1..=segments).map(|step| PathEl::QuadTo(at(step), at(step).midpoint(at(step + 1))));
    [PathEl::MoveTo(at(0).midpoint(at(1)))].into_iter().chain(curves).chain([PathEl::ClosePath]).collect()
}

fn source(path: &BezPath) -> ShapeSource {
    let (mut outline, pair) = (Outline::new(), |point: Point| [point.x as f32, point.y as f32]);
    for element in path.iter() {
        match element {
            PathEl::MoveTo(end) => outline.move_to(pair(end)),
            PathEl::QuadTo(control, end) => outline.quad_to(pair(control), pair(end)),
            _ => outline.close(),
        };
    }
    ShapeSource::fill(outline, FillRule::NonZero)
}

/// Points spread evenly over the screen.
fn spot(index: u32) -> [f32; 2] {
    [(0.754_877_666, SCREEN[0]), (0.569_840_291, SCREEN[1])]
        .map(|(step, side)| ((f64::from(index) * step).fract() * f64::from(side)) as f32)
}

fn tint(index: u32) -> [u8; 3] {
    [index * 37, index * 91, index * 53].map(|channel| channel as u8)
}

fn color(index: u32) -> Color {
    let [r, g, b] = tint(index);
    Color::rgb8(r, g, b)
}

fn blobs(count: u32, radius: f32, phase: f32) -> Vec<BezPath> {
    (0..count).map(|index| blob(spot(index), radius, 12, phase + index as f32)).collect()
}

fn convert(converter: &Converter, paths: &[BezPath]) -> Result<Vec<Shape>> {
    Ok(converter.convert_all(&paths.iter().map(source).collect::<Vec<_>>()).into_iter().collect::<Result<_, _>>()?)
}

fn scene_of(paths: &[BezPath]) -> Result<Scene> {
    let mut scene = Scene::new();
    for (index, shape) in (0..).zip(convert(&Converter::new(), paths)?) {
        scene.draw(&shape, Transform::IDENTITY, color(index));
    }
    Ok(scene)
}

impl Bench {
    fn row(&mut self, workload: &str, measured: String, target: &str, holds: bool) {
        println!("| {workload} | {measured} | {target}{} |", if holds { "" } else { " (missed)" });
        self.misses += u32::from(!holds);
    }

    fn edits(&mut self) -> Result<()> {
        let shapes = convert(&Converter::new(), &blobs(600, 24.0, 0.0))?;
        type Edit = fn(u32, u32) -> (f32, u32);
        let edits: [(&str, Edit, f64); 4] = [
            ("600 shapes, unchanged", |index, _| (0.0, index), 0.0),
            ("One of them moved", |index, frame| (if index == 77 { frame as f32 } else { 0.0 }, index), 2.0),
            ("One of them recoloured", |index, frame| (0.0, if index == 77 { frame } else { index }), 2.0),
            ("All of them moved", |index, frame| (frame as f32 / 3.0, index), 100.0),
        ];
        for (name, edit, most_percent) in edits {
            let (mut ours, mut scene) = (Ours::new(&self.device, SCREEN)?, Scene::new());
            let [ms] = race(
                self.frames,
                [&mut |frame| {
                    scene.clear();
                    for (index, shape) in (0..).zip(&shapes) {
                        let (x, hue) = edit(index, frame);
                        scene.draw(shape, Transform::translate(x, 0.0), color(hue));
                    }
                    ours.stats = ours.renderer.draw(&scene, ours.size, false)?.stats;
                    Ok(())
                }],
            )?;
            let (percent, bytes) = (
                ours.stats.redrawn_pixels as f64 * 100.0 / f64::from(ours.size[0] * ours.size[1]),
                ours.stats.uploaded_geometry_bytes,
            );
            let measured = format!("{ms:.2} ms, {percent:.1}% redrawn, {bytes} bytes of geometry uploaded");
            self.row(
                name,
                measured,
                &format!("no upload, at most {most_percent}% redrawn"),
                bytes == 0 && percent <= most_percent,
            );
        }
        Ok(())
    }

    fn against_vello(&mut self) -> Result<()> {
        let marks = |paths: Vec<BezPath>| {
            (0..).zip(paths).map(|(index, path)| Mark::filled(path, tint(index))).collect::<Vec<_>>()
        };
        let (mut ours, mut strips) = (Ours::new(&self.device, SCREEN)?, rivals::strips(&self.gpu, SCREEN));
        let animated = race(
            self.frames,
            [
                &mut |frame| ours.redraw(&scene_of(&blobs(200, 20.0, frame as f32))?, Transform::IDENTITY, frame),
                &mut |frame| strips(&marks(blobs(200, 20.0, frame as f32)), Affine::IDENTITY),
            ],
        )?;
        let icon = blob([0.0, 0.0], 7.0, 12, 0.0);
        let (shape, mut scene) = (convert(&Converter::new(), std::slice::from_ref(&icon))?.remove(0), Scene::new());
        let mut instances = marks(vec![icon; 100_000]);
        for (index, mark) in (0..).zip(&mut instances) {
            let [x, y] = spot(index);
            mark.transform = Affine::translate((f64::from(x), f64::from(y)));
            scene.draw(&shape, Transform::translate(x, y), color(index));
        }
        let instanced = race(
            self.frames,
            [&mut |frame| ours.redraw(&scene, Transform::IDENTITY, frame), &mut |frame| {
                strips(&instances, Affine::translate((shift(frame)[0], shift(frame)[1])))
            }],
        )?;
        drop(strips);
        for (name, [ms, rival]) in [
            ("200 paths that change shape, conversion included", animated),
            ("100,000 instances of an icon", instanced),
        ] {
            self.row(name, format!("{ms:.1} ms; vello_gpu {rival:.1} ms"), "no slower", ms <= rival);
        }
        Ok(())
    }

    fn scaling(&mut self) -> Result<()> {
        let ring = |segments: u32| vec![blob([960.0, 540.0], 500.0, segments, 0.0)];
        let cases = [
            ("paths (2,000 to 20,000)", [(blobs(2000, 12.0, 0.0), 1.0), (blobs(20_000, 12.0, 0.0), 1.0)]),
            ("segments in a path (20,000 to 200,000)", [(ring(20_000), 1.0), (ring(200_000), 1.0)]),
            (
                "pixels (0.5 to 5.2 million)",
                [(blobs(2000, 30.0, 0.0), 0.5), (blobs(2000, 30.0, 0.0), 0.5 * 10_f32.sqrt())],
            ),
        ];
        for (name, [(small, small_scale), (large, large_scale)]) in cases {
            let new = |scale: f32| Ours::new(&self.device, SCREEN.map(|side| (f32::from(side) * scale) as u16));
            let (mut first, mut second, scenes) =
                (new(small_scale)?, new(large_scale)?, [scene_of(&small)?, scene_of(&large)?]);
            let ms = race(
                self.frames,
                [
                    &mut |frame| first.redraw(&scenes[0], Transform::scale(small_scale, small_scale), frame),
                    &mut |frame| second.redraw(&scenes[1], Transform::scale(large_scale, large_scale), frame),
                    &mut |_| scene_of(&small).map(drop),
                    &mut |_| scene_of(&large).map(drop),
                ],
            )?;
            let bytes = |ours: &Ours| (ours.stats.buffer_bytes + ours.stats.image_bytes) as f64;
            let [frame, conversion, memory] = [ms[1] / ms[0], ms[3] / ms[2], bytes(&second) / bytes(&first)];
            let measured = format!("frame {frame:.1}x, conversion {conversion:.1}x, memory {memory:.1}x");
            self.row(
                &format!("Ten times the {name}"),
                measured,
                "at most 12x",
                frame.max(conversion).max(memory) <= 12.0,
            );
        }
        Ok(())
    }

    /// Zooms at nine points, and reports the slowest.
    fn zoom(&mut self, name: &str, scene: &Scene, [width, height]: [f32; 2]) -> Result<()> {
        let (scale, mut worst) = (1024.0 / width.max(height), [0.0, 1.0]);
        let size = [width, height].map(|side| (side * scale).ceil());
        let mut pair = [
            Ours::new(&self.device, size.map(|side| side as u16))?,
            Ours::new(&self.device, size.map(|side| side as u16))?,
        ];
        let [close, whole] = &mut pair;
        for [u, v] in [0.3, 0.5, 0.7].into_iter().flat_map(|u| [[u, 0.3], [u, 0.5], [u, 0.7]]) {
            let zoomed = Transform::translate(size[0] / 2.0, size[1] / 2.0)
                * Transform::scale(scale * 1000.0, scale * 1000.0)
                * Transform::translate(-u * width, -v * height);
            let ms = race(
                self.frames,
                [&mut |frame| close.redraw(scene, zoomed, frame), &mut |frame| {
                    whole.redraw(scene, Transform::scale(scale, scale), frame)
                }],
            )?;
            worst = if ms[0] / ms[1] > worst[0] / worst[1] { ms } else { worst };
        }
        let measured = format!("{:.1} ms at the slowest of nine points; all of it {:.1} ms", worst[0], worst[1]);
        self.row(&format!("Zooming 1,000 times into {name}"), measured, "no slower", worst[0] <= worst[1]);
        Ok(())
    }

    fn threads<T>(&mut self, name: &str, work: impl Fn(&Converter) -> Result<T>) -> Result<()> {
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
            race(self.frames * 3, [&mut |_| keep(&one), &mut { free }, &mut |_| keep(&two), &mut { free }])?;
        let measured = format!("{:.2}x: {slow:.1} ms on one, {fast:.1} ms on two", slow / fast);
        self.row(&format!("Converting {name} on two threads"), measured, "at least 1.7x", slow / fast >= 1.7);
        Ok(())
    }
}

pub fn run(file: Option<&Path>, frames: u32) -> Result<()> {
    let load = |path: &Path| anyhow::Ok(Document::parse(&std::fs::read(path)?, &LoadOptions::default())?);
    let document = file.map(|path| load(path).with_context(|| path.display().to_string())).transpose()?;
    let device = Arc::new(Device::new()?);
    println!("On {}, medians of {frames} frames.", device.name());
    let mut bench = Bench { gpu: rivals::Gpu::named(device.name())?, device, frames, misses: 0 };
    table::header(&["Workload", "Measured", "Target"]);
    bench.edits()?;
    bench.against_vello()?;
    bench.scaling()?;
    for (name, paths) in [
        ("20,000 paths", blobs(20_000, 12.0, 0.0)),
        ("a path of 200,000 segments", vec![blob([0.0, 0.0], 500.0, 200_000, 0.0)]),
    ] {
        let sources: Vec<_> = paths.iter().map(source).collect();
        bench.threads(name, |converter| {
            Ok(converter.convert_all(&sources).into_iter().collect::<Result<Vec<_>, _>>()?)
        })?;
    }
    if let Some((document, name)) = document.zip(file.and_then(Path::file_stem)) {
        let (name, scale) = (name.to_string_lossy(), 1024.0 / document.size()[0]);
        // A drawing converts in milliseconds, which is about how long a system takes to move a woken thread to its own core.
        bench.threads(&format!("{name} 16 times"), |converter| {
            (0..16).map(|_| Ok(document.convert(converter, scale)?)).collect::<Result<Vec<_>>>()
        })?;
        bench.zoom(&name, document.convert(&Converter::new(), scale)?.scene(), document.size())?;
    } else {
        bench.zoom("2,000 shapes", &scene_of(&blobs(2000, 60.0, 0.0))?, SCREEN.map(f32::from))?;
    }
    ensure!(bench.misses == 0, "{} targets were missed", bench.misses);
    Ok(())
}

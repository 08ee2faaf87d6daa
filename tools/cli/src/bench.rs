//! `cpatch bench`: the times and counts of one drawing.

use crate::args::{Method, Settings};
use crate::input::Drawing;
use crate::job::Job;
use crate::methods;
use anyhow::{Context, Result};
use cpatch::{Scene, ShapeStats, analytic, stencil};
use serde_json::{Map, Value, json};
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

fn median_ms(times: impl Iterator<Item = Duration>) -> f64 {
    let mut times: Vec<_> = times.collect();
    times.sort();
    times.get(times.len() / 2).map_or(0.0, |time| time.as_micros() as f64 / 1e3)
}

fn ratio(numerator: u64, denominator: u64) -> f64 {
    (numerator as f64 / denominator.max(1) as f64 * 100.0).round() / 100.0
}

pub fn run(input: &Path, settings: &Settings, frames: u32, as_json: bool) -> Result<()> {
    let mut job = Job::load(input, settings)?;
    // Each conversion starts from the parsed paths, and shares nothing with the one before.
    let mut conversions = Vec::new();
    let drawing = loop {
        let start = Instant::now();
        let drawing = job.convert()?;
        conversions.push(start.elapsed());
        if conversions.len() == frames as usize {
            break drawing;
        }
        if job.keeps_shapes() {
            job = Job::load(input, settings)?;
        }
    };
    drawing.report_warnings();

    let mut report = Map::new();
    let mut add = |more: Value| report.extend(if let Value::Object(more) = more { more } else { Map::new() });
    add(
        json!({ "width": job.size[0], "height": job.size[1], "paths": drawing.scene().len(), "shapes": drawing.shapes().len() }),
    );
    add(json!({ "convert_ms": median_ms(conversions.into_iter()) }));
    add(if settings.method == Method::Analytic {
        time_bakes(&job, &drawing, settings, frames)
    } else {
        time_frames(&job, &drawing, settings, frames)
    }?);
    match settings.method {
        Method::Patch => add(patch_counts(&drawing)),
        Method::Stencil => add(stencil_counts(&job, &drawing, settings)?),
        Method::Tree | Method::Analytic => {}
    }
    let (mut output, report) = (std::io::stdout().lock(), Value::Object(report));
    Ok(if as_json { writeln!(output, "{report}") } else { write_table(&mut output, &report, "") }?)
}

/// Each frame moves the view by a fraction of a pixel.
fn shift(frame: u32) -> f64 {
    (f64::from(frame) * 0.37).fract()
}

fn time_bakes(job: &Job, drawing: &Drawing, settings: &Settings, frames: u32) -> Result<Value> {
    let (chosen, mut scene, mut times) = (methods::analytic(settings)?, Scene::new(), Vec::new());
    for frame in 0..frames {
        let start = Instant::now();
        job.fill_scene(&mut scene, drawing, shift(frame));
        analytic::bake(&scene, job.size, &chosen, |_| {})?;
        times.push(start.elapsed());
    }
    Ok(json!({ "device": "CPU", "frame_ms": median_ms(times.into_iter()) }))
}

fn time_frames(job: &Job, drawing: &Drawing, settings: &Settings, frames: u32) -> Result<Value> {
    let start = Instant::now();
    let (mut renderer, mut scene, mut runs) = (job.renderer(settings, true)?, Scene::new(), Vec::new());
    let opening = start.elapsed();
    for frame in 0..=frames {
        let start = Instant::now();
        job.fill_scene(&mut scene, drawing, shift(frame));
        let building = start.elapsed();
        let drawn = renderer.draw(&scene, job.size, true)?;
        let gpu = renderer.gpu_stats().context("the device reported nothing of the frame")?.clone();
        runs.push((building + drawn.total_time, building + drawn.cpu_time, drawn.stats, gpu));
    }
    // The first frame also compiles pipelines and uploads the shapes.
    let (first_time, ..) = runs.remove(0);
    let (_, _, stats, gpu) = &runs[runs.len() - 1];
    let stage = |(index, (name, _)): (usize, &(&str, Duration))| {
        (name.to_string(), median_ms(runs.iter().filter_map(|(.., gpu)| Some(gpu.stages.get(index)?.1))).into())
    };
    let mut report = json!({
        "device": renderer.device().name(),
        "driver": renderer.device().info().driver,
        "device_class": methods::class_name(settings.hardware.class().unwrap_or(renderer.device().info().class)),
        "samples": settings.samples().count(),
        "frame_ms": median_ms(runs.iter().map(|run| run.0)),
        "cpu_ms": median_ms(runs.iter().map(|run| run.1)),
        "first_frame_ms": median_ms([first_time].into_iter()),
        // From before the device is opened and the node created, until the first frame is on the device.
        "start_up_ms": median_ms([opening + first_time].into_iter()),
        "stage_ms": gpu.stages.iter().enumerate().map(stage).collect::<Map<_, _>>(),
        "gpu_bytes": stats.buffer_bytes,
        "layer_bytes": stats.image_bytes,
    });
    let counts = match settings.method {
        Method::Patch => &[
            ("patches_drawn", stats.patches),
            ("passes", stats.passes.into()),
            ("entry_bound", stats.entry_bound),
            ("entries", gpu.entries),
            ("visible_entries", gpu.visible_entries),
            ("tiles", gpu.tiles),
        ][..],
        Method::Tree => &[("split_entries", gpu.entries), ("leaf_entries", gpu.visible_entries), ("leaves", gpu.tiles)],
        _ => &[],
    };
    counts.iter().for_each(|&(name, count)| report[name] = count.into());
    if settings.method == Method::Patch {
        report["entries_per_tile"] = ratio(gpu.visible_entries, gpu.tiles).into();
    }
    Ok(report)
}

fn patch_counts(drawing: &Drawing) -> Value {
    let shapes: Vec<ShapeStats> = drawing.shapes().iter().map(|shape| shape.stats()).collect();
    let total = |count: fn(&ShapeStats) -> usize| shapes.iter().map(count).sum::<usize>() as u64;
    let patches = total(|shape| shape.patches);
    json!({ "curves": total(|shape| shape.curves), "patches": patches, "curves_per_patch": ratio(total(|shape| shape.sides), patches) })
}

/// The counts of the chosen curves, and those of a polygon approximation with a fan at the same error.
fn stencil_counts(job: &Job, drawing: &Drawing, settings: &Settings) -> Result<Value> {
    let (mut scene, mut chosen) = (Scene::new(), methods::stencil(settings));
    job.fill_scene(&mut scene, drawing, 0.0);
    let count = |settings: &stencil::Settings| {
        let stencil::Counts { triangles, curve_triangles, vertices, tile_list_commands, .. } =
            stencil::count(&scene, job.size, settings)?;
        anyhow::Ok(
            json!({ "triangles": triangles, "curve_triangles": curve_triangles, "vertices": vertices, "tile_list_commands": tile_list_commands }),
        )
    };
    let mut report = count(&chosen)?;
    chosen.curves = stencil::Curves::PolygonFan;
    report["polygon_fan"] = count(&chosen)?;
    Ok(report)
}

fn write_table(output: &mut impl Write, report: &Value, indent: &str) -> std::io::Result<()> {
    for (name, value) in report.as_object().into_iter().flatten() {
        let name = format!("{indent}{name}");
        match value {
            Value::Object(_) => writeln!(output, "{name}").and_then(|()| write_table(output, value, "  "))?,
            Value::String(text) => writeln!(output, "{name:23} {text}")?,
            _ => writeln!(output, "{name:23} {value}")?,
        }
    }
    Ok(())
}

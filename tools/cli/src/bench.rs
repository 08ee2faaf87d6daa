//! `cpatch bench`: the times and counts of one drawing.

use crate::args::{Method, Settings};
use crate::job::{self, Job};
use anyhow::{Context, Result};
use cpatch::{Scene, ShapeStats};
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
    let job = Job::load(input, settings)?;
    // Each conversion starts from the parsed paths, and shares nothing with the one before.
    let mut conversions = Vec::new();
    let drawing = loop {
        let start = Instant::now();
        let drawing = job.convert()?;
        conversions.push(start.elapsed());
        if conversions.len() == frames as usize {
            break drawing;
        }
    };
    job::report_warnings(&drawing);

    let (mut renderer, mut scene) = (job.renderer(settings, true)?, Scene::new());
    let mut runs = Vec::new();
    for frame in 0..=frames {
        let start = Instant::now();
        job.fill_scene(&mut scene, &drawing, (f64::from(frame) * 0.37).fract());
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
    let shapes: Vec<ShapeStats> =
        drawing.shapes().iter().filter(|_| settings.method == Method::Patch).map(|shape| shape.stats()).collect();
    let total = |count: fn(&ShapeStats) -> usize| shapes.iter().map(count).sum::<usize>() as u64;
    let report = json!({
        "device": renderer.device().name(),
        "width": job.size[0],
        "height": job.size[1],
        "samples": settings.samples.count(),
        "frame_ms": median_ms(runs.iter().map(|run| run.0)),
        "cpu_ms": median_ms(runs.iter().map(|run| run.1)),
        "first_frame_ms": median_ms([first_time].into_iter()),
        "convert_ms": median_ms(conversions.into_iter()),
        "stage_ms": gpu.stages.iter().enumerate().map(stage).collect::<Map<_, _>>(),
        "gpu_bytes": stats.buffer_bytes,
        "layer_bytes": stats.image_bytes,
        "paths": drawing.scene().len(),
        "shapes": drawing.shapes().len(),
        "curves": total(|shape| shape.curves),
        "patches": total(|shape| shape.patches),
        "curves_per_patch": ratio(total(|shape| shape.sides), total(|shape| shape.patches)),
        "patches_drawn": stats.patches,
        "passes": stats.passes,
        "entry_bound": stats.entry_bound,
        "entries": gpu.entries,
        "visible_entries": gpu.visible_entries,
        "tiles": gpu.tiles,
        "entries_per_tile": ratio(gpu.visible_entries, gpu.tiles),
    });
    let mut output = std::io::stdout().lock();
    Ok(if as_json { writeln!(output, "{report}") } else { write_table(&mut output, &report, "") }?)
}

fn write_table(output: &mut impl Write, report: &Value, indent: &str) -> std::io::Result<()> {
    for (name, value) in report.as_object().into_iter().flatten() {
        let name = format!("{indent}{name}");
        match value {
            Value::Object(_) => writeln!(output, "{name}").and_then(|()| write_table(output, value, "  "))?,
            Value::String(text) => writeln!(output, "{name:20}{text}")?,
            _ => writeln!(output, "{name:20}{value}")?,
        }
    }
    Ok(())
}

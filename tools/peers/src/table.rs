//! The tables for a list of SVG files.

use crate::ours::Ours;
use crate::timing::{median, race, shift};
use crate::{art, rivals};
use anyhow::{Context, Result};
use cpatch::headless::Device;
use cpatch::svg::{Document, LoadOptions};
use cpatch::{Converter, Transform};
use std::path::Path;
use std::sync::Arc;
use vello::kurbo::Affine;

pub fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

/// Splits `FILE@WIDTH`.
pub fn sized(file: &str, default_width: u16) -> (&str, u16) {
    file.rsplit_once('@').and_then(|(path, width)| Some((path, width.parse().ok()?))).unwrap_or((file, default_width))
}

#[derive(Default)]
struct Totals {
    /// The speed-ups over vello_gpu and over the compute pipeline, and the conversions in vello_cpu frames.
    ratios: [Vec<f64>; 3],
    stage_names: Vec<&'static str>,
    stage_rows: Vec<String>,
    count_rows: Vec<String>,
}

fn measure(
    path: &Path,
    width: u16,
    devices: &(Arc<Device>, rivals::Gpu),
    msaa: bool,
    frames: u32,
    totals: &mut Totals,
) -> Result<()> {
    let (bytes, name) = (std::fs::read(path)?, path.file_stem().unwrap_or_default().to_string_lossy());
    let (document, marks) = (Document::parse(&bytes, &LoadOptions::default())?, art::from_svg(&bytes)?);
    let scale = f32::from(width) / document.size()[0];
    let size = [width, (document.size()[1] * scale).round().max(1.0) as u16];
    let view = |frame: u32| Affine::translate((shift(frame)[0], shift(frame)[1])) * Affine::scale(scale.into());
    let drawing = document.convert(&Converter::new(), scale)?;
    let (mut ours, mut strips, mut cpu) =
        (Ours::new(&devices.0, size)?, rivals::strips(&devices.1, size), rivals::cpu(size));
    let [our_ms, strips_ms, convert_ms, cpu_ms] = race(
        frames,
        [
            &mut |frame| ours.redraw(drawing.scene(), Transform::scale(scale, scale), frame),
            &mut |frame| strips(&marks, view(frame)),
            &mut |_| Ok(document.convert(&Converter::new(), scale).map(drop)?),
            &mut |frame| cpu(&marks, view(frame)),
        ],
    )?;
    let mut compute_cells = "- | -".to_owned();
    if msaa {
        let mut compute = rivals::compute(&devices.1, size, &marks)?;
        let [compute_ms] = race(1, [&mut |frame| compute(view(frame))])?;
        compute_cells = format!("{compute_ms:.1} | {:.0}x", compute_ms / our_ms);
        totals.ratios[1].push(compute_ms / our_ms);
    }
    totals.ratios[0].push(strips_ms / our_ms);
    totals.ratios[2].push(convert_ms / cpu_ms);
    println!(
        "| {name} | {our_ms:.1} | {strips_ms:.1} | {:.1}x | {compute_cells} | {convert_ms:.1} | {cpu_ms:.1} |",
        strips_ms / our_ms
    );

    let (_, last) = ours.history.last().context("the device reported nothing")?;
    totals.stage_names = last.stages.iter().map(|(name, _)| *name).collect();
    let stage =
        |index: usize| median(ours.history.iter().map(|(_, gpu)| gpu.stages[index].1.as_secs_f64() * 1e3).collect());
    let times = [median(ours.history.iter().map(|(cpu, _)| *cpu).collect())]
        .into_iter()
        .chain((0..last.stages.len()).map(stage));
    totals
        .stage_rows
        .push(format!("| {name} | {} |", times.map(|ms| format!("{ms:.1}")).collect::<Vec<_>>().join(" | ")));
    let patches: usize = drawing.shapes().iter().map(|shape| shape.stats().patches).sum();
    let (draws, mebibytes) = (drawing.scene().len(), ours.stats.buffer_bytes as f64 / f64::from(1 << 20));
    totals.count_rows.push(format!(
        "| {name} | {draws} | {patches} | {} | {} | {mebibytes:.1} |",
        last.entries, last.visible_entries
    ));
    Ok(())
}

pub fn run(files: &[String], width: u16, msaa: bool, frames: u32) -> Result<()> {
    let device = Arc::new(Device::new()?);
    println!("Milliseconds on {}, medians of {frames} frames.", device.name());
    let (devices, mut totals) = ((device.clone(), rivals::Gpu::named(device.name())?), Totals::default());
    header(&["Scene", "cpatch", "vello_gpu", "Speed-up", "Vello MSAA16", "Speed-up", "Conversion", "vello_cpu"]);
    for file in files {
        let (path, width) = sized(file, width);
        measure(path.as_ref(), width, &devices, msaa, frames, &mut totals).with_context(|| path.to_owned())?;
    }
    let [strips, compute, conversion] =
        totals.ratios.map(|ratios| (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp());
    let compute = if msaa { format!("{compute:.0}x") } else { "-".into() };
    println!("| Geometric mean | | | {strips:.1}x | | {compute} | {conversion:.2} vello_cpu frames | |");
    header(&[&["Scene", "CPU"], &totals.stage_names[..]].concat());
    println!("{}", totals.stage_rows.join("\n"));
    header(&["Scene", "Draws", "Patches", "Tile entries", "After pruning", "MiB beyond the layer"]);
    println!("{}", totals.count_rows.join("\n"));
    Ok(())
}

//! The tables for a list of SVG files.

use crate::gpu::Gpu;
use crate::ours::Ours;
use crate::rivals::{self, NAMES};
use crate::setup::{AS_A_GPU, Pair, Setup, redraw};
use crate::timing::{WARM_UP, geometric_mean, median, shift};
use crate::{art, check};
use anyhow::{Context, Result};
use cpatch::svg::{Document, LoadOptions};
use cpatch::{Converter, Transform};
use std::path::Path;
use vello::kurbo::Affine;

pub fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

/// Splits `FILE@WIDTH`.
pub fn sized(file: &str, default_width: u16) -> (&str, u16) {
    file.rsplit_once('@').and_then(|(path, width)| Some((path, width.parse().ok()?))).unwrap_or((file, default_width))
}

pub fn print_row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {name} | {} |", Vec::from_iter(cells).join(" | "));
}

/// What is known of a rival that drew the right picture.
struct Entry {
    ms: f64,
    /// From our picture, as `check::compare` measures it.
    difference: f64,
}

/// The results for one file. Each pair is for the chosen class and for a discrete GPU's.
struct Measured {
    name: String,
    our_ms: [f64; 2],
    rivals: [Result<Entry>; NAMES.len()],
    convert_ms: f64,
    /// The CPU's part of a frame, and then the GPU's stages.
    stage_ms: [Vec<(&'static str, f64)>; 2],
    counts: [String; 5],
}

fn stage_medians(ours: &Ours) -> Vec<(&'static str, f64)> {
    let timed = ours.history.get(WARM_UP as usize..).unwrap_or_default();
    let Some((_, last)) = timed.last() else { return Vec::new() };
    let stage = |&(name, _): &(&'static str, _)| {
        let in_frames = timed.iter().map(|(_, gpu)| gpu.stages.iter().filter(|(other, _)| *other == name));
        (name, median(in_frames.map(|times| times.map(|(_, time)| time.as_secs_f64() * 1e3).sum()).collect()))
    };
    [("CPU", median(timed.iter().map(|(cpu, _)| *cpu).collect()))]
        .into_iter()
        .chain(last.stages.iter().map(stage))
        .collect()
}

fn measure(path: &Path, width: u16, setup: &Setup, gpu: &Gpu) -> Result<Measured> {
    let bytes = std::fs::read(path)?;
    let (document, marks) = (Document::parse(&bytes, &LoadOptions::default())?, &art::from_svg(&bytes)?);
    let scale = f32::from(width) / document.size()[0];
    let size = [width, (document.size()[1] * scale).round().max(1.0) as u16];
    let view = |frame: u32| Affine::translate(<(f64, f64)>::from(shift(frame))) * Affine::scale(scale.into());
    let drawing = document.convert(&Converter::new(), scale)?;
    let (mut pair, mut rivals): (Pair, _) = (setup.pair(size)?, rivals::all(gpu, size, marks)?);
    let [strips, area, msaa, cpu] =
        &mut rivals.each_mut().map(|rival| move |frame: u32| rival.draw(marks, view(frame)));
    let ([our_ms], [rival_ms @ .., convert_ms]) = setup.race(
        [(&mut pair, &redraw(drawing.scene(), Transform::scale(scale, scale)))],
        [strips, area, msaa, cpu, &mut |_| Ok(document.convert(&Converter::new(), scale).map(drop)?)],
    )?;

    let picture = pair[0].picture()?;
    check::compare(&picture, &pair[1].picture()?).context("cpatch as a GPU")?;
    let entry = |index: usize| {
        let theirs = rivals[index].picture(marks, view(setup.last_frame()))?;
        Ok(Entry { ms: rival_ms[index], difference: check::compare(&picture, &theirs)? })
    };
    let (_, last) = pair[0].history.last().context("the device reported nothing")?;
    let patches: usize = drawing.shapes().iter().map(|shape| shape.stats().patches).sum();
    Ok(Measured {
        name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
        our_ms,
        rivals: std::array::from_fn(entry),
        convert_ms,
        stage_ms: pair.each_ref().map(stage_medians),
        counts: [
            drawing.scene().len().to_string(),
            patches.to_string(),
            last.entries.to_string(),
            last.visible_entries.to_string(),
            format!("{:.1}", pair[0].stats.buffer_bytes as f64 / f64::from(1 << 20)),
        ],
    })
}

impl Measured {
    fn rival_cells(&self, cell: fn(&Entry) -> String) -> impl Iterator<Item = String> {
        self.rivals.iter().map(move |rival| rival.as_ref().map_or_else(|_| "wrong".into(), cell))
    }

    /// The speed-ups over each rival for each class, and then the conversion in frames of vello_cpu.
    fn ratios(&self) -> Vec<Option<f64>> {
        let rival_ms = self.rivals.each_ref().map(|rival| rival.as_ref().ok().map(|entry| entry.ms));
        let speed_ups = rival_ms.into_iter().flat_map(|theirs| self.our_ms.map(|ours| Some(theirs? / ours)));
        let [.., cpu_ms] = rival_ms;
        speed_ups.chain([cpu_ms.map(|cpu_ms| self.convert_ms / cpu_ms)]).collect()
    }
}

fn print_speed_ups(all: &[Measured]) {
    let names = NAMES.map(|name| format!("Speed-up over {name}"));
    let columns = names.each_ref().map(|name| [name.as_str(), AS_A_GPU]);
    header(&[&["Scene"], columns.as_flattened(), &["Conversion over vello_cpu's frame"]].concat());
    let ratios: Vec<_> = all.iter().map(Measured::ratios).collect();
    for (measured, ratios) in all.iter().zip(&ratios) {
        print_row(&measured.name, ratios.iter().map(|ratio| ratio.map_or("-".into(), |ratio| format!("{ratio:.2}x"))));
    }
    let mean = |column: usize| match Vec::from_iter(ratios.iter().filter_map(|row| row[column])) {
        counted if counted.is_empty() => "-".into(),
        counted if counted.len() < all.len() => format!("{:.2}x (of {})", geometric_mean(&counted), counted.len()),
        counted => format!("{:.2}x", geometric_mean(&counted)),
    };
    print_row("Geometric mean", (0..=2 * NAMES.len()).map(mean));
}

fn print_stages(all: &[Measured]) {
    let mut names = Vec::new();
    for &(name, _) in all.iter().flat_map(|measured| &measured.stage_ms).flatten() {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    println!("\nIn brackets: as a GPU.");
    header(&[&["Scene"], &names[..]].concat());
    for measured in all {
        let cell = |name: &&str| {
            let times = measured.stage_ms.each_ref().map(|stages| stages.iter().find(|(other, _)| other == name));
            let [own, as_a_gpu] = times.map(|time| time.map_or("-".into(), |(_, ms)| format!("{ms:.1}")));
            format!("{own} ({as_a_gpu})")
        };
        print_row(&measured.name, names.iter().map(cell));
    }
}

/// A rival's wrong picture counts in no table, and gets a note after the last.
pub fn run(files: &[String], width: u16, setup: &Setup) -> Result<()> {
    let (gpu, mut all) = (Gpu::same_as(&setup.device)?, Vec::new());
    header(&[&["Scene", "cpatch", AS_A_GPU], &NAMES[..], &["Conversion"]].concat());
    for (path, width) in files.iter().map(|file| sized(file, width)) {
        let measured = measure(path.as_ref(), width, setup, &gpu).with_context(|| path.to_owned())?;
        let (ours, conversion) = (measured.our_ms.map(|ms| format!("{ms:.1}")), format!("{:.1}", measured.convert_ms));
        let theirs = measured.rival_cells(|entry| format!("{:.1}", entry.ms));
        print_row(&measured.name, ours.into_iter().chain(theirs).chain([conversion]));
        all.push(measured);
    }
    print_speed_ups(&all);
    print_stages(&all);
    header(&["Scene", "Draws", "Patches", "Tile entries", "After pruning", "MiB beyond the layer"]);
    all.iter().for_each(|measured| print_row(&measured.name, measured.counts.clone()));
    header(&[&["Mean difference from our picture"], &NAMES[..]].concat());
    let mut faults = Vec::new();
    for measured in &all {
        print_row(&measured.name, measured.rival_cells(|entry| format!("{:.2}%", entry.difference * 100.0)));
        let errors = NAMES.iter().zip(&measured.rivals).filter_map(|(name, rival)| Some((name, rival.as_ref().err()?)));
        faults.extend(errors.map(|(name, error)| format!("- {name} on {}: {error:#}.", measured.name)));
    }
    if !faults.is_empty() {
        println!("\nThese are not counted:\n\n{}", faults.join("\n"));
    }
    Ok(())
}

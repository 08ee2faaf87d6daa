//! `cpatch bake`, and `render` with the analytic method.

use crate::args::{Method, Settings};
use crate::job::Job;
use crate::{methods, output};
use anyhow::{Result, ensure};
use cpatch::{Scene, Transform, analytic};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Shorter work shows no progress bar. Nor does any if the errors do not go to a terminal.
const PATIENCE: Duration = Duration::from_millis(300);

/// Writes the first `levels` levels, each filtered from the curves, to the paths that `name` gives.
pub fn write_levels(input: &Path, settings: &Settings, levels: u32, name: impl Fn(usize) -> PathBuf) -> Result<()> {
    let (job, chosen) = (Job::load(input, settings)?, methods::analytic(settings)?);
    let (drawing, mut whole) = (job.convert()?, Scene::new());
    drawing.report_warnings();
    job.fill_scene(&mut whole, &drawing, 0.0);

    // The sizes are those of Vulkan's mip levels. The time that one takes goes roughly with its height.
    let halved = |size: &[u32; 2]| (*size != [1, 1]).then(|| size.map(|side| (side / 2).max(1)));
    let sizes: Vec<_> = std::iter::successors(Some(job.size), halved).take(levels as usize).collect();
    let bar = ProgressBar::with_draw_target(
        Some(sizes.iter().map(|size| u64::from(size[1])).sum()),
        ProgressDrawTarget::hidden(),
    );
    bar.set_style(ProgressStyle::with_template("baking {wide_bar} {percent:>3}%")?);
    let bake = |&size: &[u32; 2]| {
        let ([x, y], mut scene, done) =
            ([0, 1].map(|i| f64::from(size[i]) / f64::from(job.size[i])), Scene::new(), bar.position());
        scene.append(&whole, Transform::from_rows([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, 1.0]]));
        let progress = |fraction: f32| {
            if bar.is_hidden() && bar.elapsed() > PATIENCE {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.set_position(done + (fraction * size[1] as f32) as u64);
        };
        analytic::bake(&scene, size, &chosen, progress).map(|baked| baked.to_rgba8())
    };
    // A level that fails leaves no files.
    let pictures: cpatch::Result<Vec<_>> = sizes.iter().map(bake).collect();
    bar.finish_and_clear();
    let levels = sizes.iter().zip(pictures?).enumerate();
    let staged: Result<Vec<_>> =
        levels.map(|(level, (&size, pixels))| output::stage_png(&name(level), size, &pixels)).collect();
    staged?.into_iter().try_for_each(output::Staged::finish)
}

pub fn run(input: &Path, output: &Path, settings: &Settings, levels: Option<u32>) -> Result<()> {
    ensure!(settings.method == Method::Analytic, "baking has only the analytic method");
    ensure!(!output.is_dir(), "{} is a folder; give a file in it, such as icon.png", output.display());
    let name = |level: usize| {
        let mut name = output.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{level}.png"));
        output.with_file_name(name)
    };
    write_levels(input, settings, levels.unwrap_or(u32::MAX), name)
}

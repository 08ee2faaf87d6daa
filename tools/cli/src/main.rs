//! The `cpatch` command: renders, bakes and times SVG and Lottie files, and tests a device.

mod args;
mod bake;
mod bench;
mod fonts;
mod input;
mod job;
mod methods;
mod output;
mod self_test;

use anyhow::{Context, Result, ensure};
use args::{Cli, Command, Method, Settings};
use clap::Parser;
use cpatch::DebugView;
use job::Job;
use std::path::Path;
use std::process::ExitCode;

/// Prints the warnings of the engine and of usvg, which names the elements that it drops.
struct Warnings;

impl log::Log for Warnings {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.level() <= log::Level::Warn
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            eprintln!("warning: {}", record.args());
        }
    }

    fn flush(&self) {}
}

fn main() -> ExitCode {
    if log::set_logger(&Warnings).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
    let result = match Cli::parse().command {
        Command::Render { input, output, settings, debug_view } => {
            let view = debug_view.map_or(DebugView::Off, DebugView::from);
            render(&input, &output, &settings, view).with_context(|| input.display().to_string())
        }
        Command::Bake { input, output, settings, levels } => {
            bake::run(&input, &output, &settings, levels).with_context(|| input.display().to_string())
        }
        Command::Bench { input, settings, frames, json } => {
            bench::run(&input, &settings, frames, json).with_context(|| input.display().to_string())
        }
        Command::SelfTest { hardware, only, pictures, json } => {
            self_test::run(&hardware, only.as_deref().unwrap_or_default(), &pictures, json)
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn render(input: &Path, output: &Path, settings: &Settings, view: DebugView) -> Result<()> {
    ensure!(view == DebugView::Off || settings.method == Method::Patch, "only the patch method has debug views");
    let is_input = output
        .canonicalize()
        .is_ok_and(|output| output.is_file() && input.canonicalize().is_ok_and(|input| input == output));
    ensure!(!is_input, "the picture would replace the drawing");
    if settings.method == Method::Analytic {
        return bake::write_levels(input, settings, 1, |_| output.into());
    }
    let job = Job::load(input, settings)?;
    let drawing = job.convert()?;
    drawing.report_warnings();
    let mut scene = cpatch::Scene::new();
    job.fill_scene(&mut scene, &drawing, 0.0);
    let mut renderer = job.renderer(settings, false)?;
    renderer.set_debug_view(view);
    let picture = renderer.render(&scene, job.size)?;
    output::stage_png(output, job.size, &output::straight(picture, settings.linear))?.finish()
}

//! Runs one of the samples.

use anyhow::Result;
use clap::{Parser, Subcommand};
use samples::{host, hud};

/// In any window, P saves a screenshot, C captures a frame under RenderDoc, and Escape quits.
#[derive(Parser)]
struct Cli {
    #[command(subcommand)]
    sample: Option<Name>,
    #[command(flatten)]
    settings: host::Settings,
}

#[derive(Subcommand)]
enum Name {
    /// An animated HUD over a 3D scene (the default)
    Hud,
}

fn main() -> Result<()> {
    let Cli { sample, settings } = Cli::parse();
    match sample.unwrap_or(Name::Hud) {
        Name::Hud => host::run("hud", &settings, Box::new(hud::start)),
    }
}

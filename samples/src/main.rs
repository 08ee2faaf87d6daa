//! Runs one of the samples.

use anyhow::Result;
use clap::{Parser, Subcommand};
use samples::{host, hud, minimal, viewer, world};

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
    /// An SVG or Lottie file to explore
    ///
    /// Drag to pan, right-drag to tilt, and scroll to zoom. Q and E rotate, R resets, 1 to 5 choose 1, 4, 8, 16 or 32
    /// samples, and D steps through the debug views. In an animation, Space pauses, the arrows step by a frame, and the
    /// bar at the bottom scrubs.
    Viewer {
        #[arg(value_name = "FILE")]
        file: std::path::PathBuf,
    },
    /// The shortest whole integration
    Minimal,
    /// A vector texture on a curved sign, behind a warped HUD
    World,
}

fn main() -> Result<()> {
    let Cli { sample, settings } = Cli::parse();
    match sample.unwrap_or(Name::Hud) {
        Name::Hud => host::run("hud", &settings, Box::new(hud::start)),
        Name::Viewer { file } => host::run("viewer", &settings, viewer::open(&file)?),
        Name::World => host::run("world", &settings, Box::new(world::start)),
        Name::Minimal => host::run("minimal", &settings, Box::new(minimal::start)),
    }
}

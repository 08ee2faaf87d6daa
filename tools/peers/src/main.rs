//! Times cpatch beside Vello on the same Vulkan device, and prints tables in Markdown.

mod art;
mod baking;
mod blobs;
mod check;
mod gpu;
mod lottie;
mod methods;
mod motion;
mod ours;
mod rivals;
mod screens;
mod setup;
mod table;
mod text;
mod timing;
mod workloads;

use anyhow::Result;
use clap::{Parser, Subcommand};
use setup::{Flags, Setup};
use std::path::PathBuf;

#[derive(Parser)]
#[command(about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Subcommand)]
enum Command {
    /// Frame times, stage times and counts for SVG files
    Table {
        /// Each may be followed by `@WIDTH`
        #[arg(required = true, value_name = "FILE.svg")]
        files: Vec<String>,
        /// The width of the pictures, for files that do not give one
        #[arg(long, default_value_t = 1024)]
        width: u16,
        /// Has no effect: every rival is timed
        #[arg(long, hide = true)]
        msaa: bool,
    },
    /// Frame times of the four methods for SVG files, and the stencil method's counts
    Methods {
        /// Each may be followed by `@WIDTH`; the default is 1024
        #[arg(required = true, value_name = "FILE.svg")]
        files: Vec<String>,
    },
    /// The analytic method beside tiny-skia, on the three test patterns of its paper
    Baking,
    /// What a change to a dialog or a hand of cards costs, as a share of a full redraw
    Motion {
        /// Saves the last frame of each case in this folder
        #[arg(long, value_name = "FOLDER")]
        pictures: Option<PathBuf>,
    },
    /// The CPU's time for frames of Lottie animations, beside ThorVG's
    Lottie {
        #[arg(required = true, value_name = "FILE.json")]
        files: Vec<PathBuf>,
        /// A Python that has the package thorvg-python
        #[arg(long, value_name = "PROGRAM", default_value = "python3")]
        python: PathBuf,
        /// Then plays 10,000 frames of this file, and reports the memory
        #[arg(long, value_name = "FILE.json")]
        soak: Option<PathBuf>,
    },
    /// Retained text, and labels that change in every frame
    Text,
    /// What games do: idle frames, small edits, animation, instancing, scaling, zooming and turning
    Workloads {
        /// A drawing to zoom into, to turn and to convert on one thread and two, in place of a generated one
        #[arg(value_name = "FILE.svg")]
        file: Option<PathBuf>,
    },
}

fn main() -> Result<()> {
    let Cli { command, flags } = Cli::parse();
    match command {
        Command::Table { files, width, msaa: _ } => table::run(&files, width, &Setup::open(&flags)?),
        Command::Methods { files } => methods::run(&files, &Setup::open(&flags)?),
        Command::Baking => baking::run(flags.frames),
        Command::Motion { pictures } => motion::run(pictures.as_deref(), &Setup::open(&flags)?),
        Command::Lottie { files, python, soak } => lottie::run(&files, &python, soak.as_deref(), &Setup::open(&flags)?),
        Command::Text => text::run(&Setup::open(&flags)?),
        Command::Workloads { file } => workloads::run(file.as_deref(), &Setup::open(&flags)?),
    }
}

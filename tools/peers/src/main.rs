//! Times cpatch beside Vello on the same Vulkan device, and prints tables in Markdown.

mod art;
mod baking;
mod methods;
mod ours;
mod rivals;
mod table;
mod timing;
mod workloads;

use anyhow::Result;
use clap::{Parser, Subcommand};
use std::path::PathBuf;

#[derive(Parser)]
#[command(about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many frames to take the median of
    #[arg(long, global = true, default_value_t = 9, value_parser = clap::value_parser!(u32).range(1..))]
    frames: u32,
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
        /// Also times Vello's compute pipeline with 16 samples, which takes minutes on a software driver
        #[arg(long)]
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
    /// What games do: idle frames, small edits, animation, instancing, scaling and zooming
    Workloads {
        /// A drawing to zoom into and to convert on one thread and two, in place of a generated one
        #[arg(value_name = "FILE.svg")]
        file: Option<PathBuf>,
    },
}

fn main() -> Result<()> {
    let Cli { command, frames } = Cli::parse();
    match command {
        Command::Table { files, width, msaa } => table::run(&files, width, msaa, frames),
        Command::Methods { files } => methods::run(&files, frames),
        Command::Baking => baking::run(frames),
        Command::Workloads { file } => workloads::run(file.as_deref(), frames),
    }
}

//! The CPU's time for a frame of a Lottie animation, beside ThorVG's for drawing that frame on the CPU.

use crate::setup::{AS_A_GPU, Setup};
use crate::table::header;
use crate::timing::median;
use anyhow::{Context, Result, ensure};
use cpatch::headless::{Drawn, Renderer};
use cpatch::lottie::{Animation, LoadOptions, Player};
use cpatch::{Scene, Transform};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// The longer side of the picture.
const SIDE_PX: f32 = 512.0;
const SOAK_FRAMES: u32 = 10_000;

struct Show {
    player: Player,
    scale: f32,
    size: [u32; 2],
    scene: Scene,
}

impl Show {
    fn load(path: &Path) -> Result<Self> {
        let mut options = LoadOptions::default();
        options.resource_folder = path.parent().map(Path::to_owned);
        let animation = Animation::parse(&path.to_string_lossy(), &std::fs::read(path)?, &options)?;
        let scale = SIDE_PX / animation.size()[0].max(animation.size()[1]);
        let size = animation.size().map(|side| (side * scale).round().max(1.0) as u32);
        Ok(Self { player: Player::new(&animation), scale, size, scene: Scene::new() })
    }

    /// Returns the milliseconds of evaluation and conversion too.
    fn draw(&mut self, renderer: &mut Renderer, frame: f64) -> Result<(f64, Drawn)> {
        let start = Instant::now();
        self.player.seek(frame);
        self.scene.clear();
        self.scene.append(self.player.scene()?, Transform::scale(self.scale, self.scale));
        Ok((start.elapsed().as_secs_f64() * 1e3, renderer.draw(&self.scene, self.size, false)?))
    }
}

fn thorvg_ms(python: &Path, file: &Path, size: [u32; 2], threads: u32, frames: &[f64]) -> Result<f64> {
    let mut command = Command::new(python);
    command
        .args(["-c", include_str!("../thorvg.py")])
        .arg(file)
        .args([size[0], size[1], threads].map(|it| it.to_string()));
    let output =
        command.args(frames.iter().map(f64::to_string)).output().with_context(|| python.display().to_string())?;
    ensure!(output.status.success(), "{}: {}", file.display(), String::from_utf8_lossy(&output.stderr));
    Ok(median(String::from_utf8(output.stdout)?.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?))
}

fn resident_kib() -> Result<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")).context("the system gives no resident size")?;
    Ok(line.trim_end_matches("kB").trim().parse()?)
}

/// Plays frames of which no two are the same, and reports the memory as they go by.
fn soak(renderer: &mut Renderer, file: &Path) -> Result<()> {
    let mut show = Show::load(file)?;
    let frames = show.player.animation().frames();
    header(&[
        &format!("Frames of {}", file.file_stem().unwrap_or_default().display()),
        "Resident KiB",
        "GPU buffers, KiB",
    ]);
    for count in 1..=SOAK_FRAMES {
        let (_, drawn) = show.draw(renderer, (f64::from(count) * std::f64::consts::FRAC_1_SQRT_2) % frames)?;
        if count % (SOAK_FRAMES / 5) == 0 {
            println!("| {count} | {} | {} |", resident_kib()?, drawn.stats.buffer_bytes / 1024);
        }
    }
    Ok(())
}

/// The medians of evaluation and conversion, of that with `prepare` and `record`, and of that with the device's work.
fn time(show: &mut Show, renderer: &mut Renderer, frames: &[f64]) -> Result<[f64; 3]> {
    // The first round converts the shapes that are not animated, and compiles pipelines.
    let runs = frames.iter().chain(frames).map(|&frame| show.draw(renderer, frame)).collect::<Result<Vec<_>>>()?;
    let parts: [fn(&Drawn) -> Duration; 3] = [|_| Duration::ZERO, |drawn| drawn.cpu_time, |drawn| drawn.total_time];
    Ok(parts.map(|part| {
        median(runs[frames.len()..].iter().map(|(own, drawn)| own + part(drawn).as_secs_f64() * 1e3).collect())
    }))
}

pub fn run(files: &[PathBuf], python: &Path, soak_file: Option<&Path>, setup: &Setup) -> Result<()> {
    let ([mut ours, mut as_gpu], cores) = (setup.pair([1, 1])?, std::thread::available_parallelism()?.get() as u32);
    header(&[
        "Animation",
        "Evaluation and conversion",
        "cpatch",
        AS_A_GPU,
        "ThorVG",
        "Share",
        "With the device's work",
    ]);
    let mut rows: Vec<[f64; 6]> = Vec::new();
    for file in files {
        let mut show = Show::load(file)?;
        // The frames are spread over the whole animation, so more changes from each to the next than when it plays.
        let step = show.player.animation().frames() / f64::from(setup.frames);
        let frames: Vec<f64> = (0..setup.frames).map(|index| f64::from(index) * step).collect();
        let [own, cpu, whole] = time(&mut show, &mut ours.renderer, &frames)?;
        let [_, cpu_as_gpu, _] = time(&mut show, &mut as_gpu.renderer, &frames)?;
        // ThorVG is faster without its threads on some files, and with them on others.
        let [alone, threaded] = [0, cores].map(|threads| thorvg_ms(python, file, show.size, threads, &frames));
        let thorvg = alone?.min(threaded?);
        rows.push([own, cpu, cpu_as_gpu, thorvg, cpu / thorvg, whole]);
        print_row(&file.file_stem().unwrap_or_default().to_string_lossy(), rows[rows.len() - 1]);
    }
    print_row("Median", std::array::from_fn(|column| median(rows.iter().map(|row| row[column]).collect())));
    println!("\nUnder ThorVG's time: {} of {}", rows.iter().filter(|[.., share, _]| *share < 1.0).count(), rows.len());
    soak_file.map_or(Ok(()), |file| soak(&mut ours.renderer, file))
}

fn print_row(name: &str, [own, cpu, cpu_as_gpu, thorvg, share, whole]: [f64; 6]) {
    println!("| {name} | {own:.3} | {cpu:.3} | {cpu_as_gpu:.3} | {thorvg:.3} | {:.0}% | {whole:.1} |", share * 100.0);
}

//! Compiles the engine's shaders again when they change.

use anyhow::Result;
use cpatch_shaders::{Variant, compile_all, source_hash};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use tempfile::TempDir;

const INTERVAL: Duration = Duration::from_millis(300);

pub struct Watcher {
    sources: PathBuf,
    output: TempDir,
    hash: String,
    checked: Instant,
}

impl Watcher {
    pub fn new() -> Result<Self> {
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shaders");
        Ok(Self { hash: source_hash(&sources)?, sources, output: TempDir::new()?, checked: Instant::now() })
    }

    /// The folder of new SPIR-V, after an edit that compiles. One that does not is reported, and changes nothing.
    pub fn poll(&mut self) -> Option<PathBuf> {
        if self.checked.elapsed() < INTERVAL {
            return None;
        }
        self.checked = Instant::now();
        self.hash = source_hash(&self.sources).ok().filter(|hash| *hash != self.hash)?;
        compile_all(&self.sources, self.output.path(), Variant::Release)
            .inspect_err(|error| eprintln!("{error}"))
            .ok()?;
        println!("Reloaded the shaders");
        Some(self.output.path().to_owned())
    }
}

//! Prints verdicts as they come, so that a driver that crashes leaves a report that says where.

use super::verdict::Verdict;
use crate::{methods, output};
use anyhow::{Context, Result, ensure};
use cpatch::DeviceClass;
use cpatch::ash::vk;
use cpatch::headless::Device;
use serde_json::{Map, Value, json};
use std::env::consts::{ARCH, OS};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub struct Report<'a> {
    out: &'a mut dyn Write,
    /// The device and the system, as a JSON object.
    about: Value,
    cases: Vec<Value>,
    failures: usize,
    pictures: &'a Path,
    as_json: bool,
    start: Instant,
}

fn ms(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

impl<'a> Report<'a> {
    pub fn begin(
        out: &'a mut dyn Write,
        device: &Device,
        class: Option<DeviceClass>,
        pictures: &'a Path,
        as_json: bool,
    ) -> Result<Self> {
        let info = device.info();
        let version = [vk::api_version_major, vk::api_version_minor, vk::api_version_patch];
        let about = json!({
            "cpatch": env!("CARGO_PKG_VERSION"),
            "system": format!("{OS} {ARCH}"),
            "device": device.name(),
            "driver": info.driver,
            "vulkan": version.map(|part| part(info.api_version).to_string()).join("."),
            "subgroup_size": info.subgroup_size,
            "device_class": methods::class_name(class.unwrap_or(info.class)),
        });
        if !as_json {
            for (name, value) in about.as_object().into_iter().flatten() {
                writeln!(out, "{name:14} {}", value.as_str().map_or_else(|| value.to_string(), Into::into))?;
            }
            writeln!(out, "\n{:4} {:52} {:>11} {:>9}", "", "case", "error/limit", "frame ms")?;
        }
        Ok(Self { out, about, cases: Vec::new(), failures: 0, pictures, as_json, start: Instant::now() })
    }

    pub fn add(&mut self, verdict: &Verdict) -> Result<()> {
        let Verdict { name, fault, error, tolerance, time, stages, .. } = verdict;
        self.failures += usize::from(fault.is_some());
        // The report is worth more than the pictures, so it goes on without them.
        let files = self.write_evidence(verdict).inspect_err(|error| log::warn!("{error:#}")).unwrap_or_default();
        let files: Vec<_> = files.iter().map(|path| path.display().to_string()).collect();
        self.cases.push(json!({
            "name": name,
            "passed": fault.is_none(),
            "fault": fault,
            "error": (f64::from(*error) * 100.0).round() / 100.0,
            "tolerance": tolerance,
            "frame_ms": ms(*time),
            "stage_ms": stages.iter().map(|&(stage, time)| (stage.into(), ms(time).into())).collect::<Map<_, _>>(),
            "pictures": files,
        }));
        if self.as_json {
            return Ok(());
        }
        let (word, errors) = (if fault.is_some() { "FAIL" } else { "ok" }, format!("{error:.1}/{tolerance:.1}"));
        writeln!(self.out, "{word:4} {name:52} {errors:>11} {:9.2}", ms(*time))?;
        fault.iter().chain(&files).try_for_each(|line| writeln!(self.out, "       {line}"))?;
        for &(stage, time) in stages.iter().filter(|_| verdict.is_timed) {
            writeln!(self.out, "       {stage:62} {:9.2}", ms(time))?;
        }
        Ok(())
    }

    fn write_evidence(&self, Verdict { name, evidence, size, .. }: &Verdict) -> Result<Vec<PathBuf>> {
        let words: Vec<_> =
            name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let write = |(kind, pixels): &(&str, Vec<[u8; 4]>)| {
            let (folder, file) = (self.pictures, format!("{}.{kind}.png", words.join("-")));
            std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
            // Without its alpha, a premultiplied picture is the drawing over black, and no channel is altered.
            let opaque: Vec<_> = pixels.iter().map(|&[r, g, b, _]| [r, g, b, 255]).collect();
            output::stage_png(&folder.join(&file), *size, &opaque)?.finish().map(|()| folder.join(file))
        };
        evidence.iter().map(write).collect()
    }

    /// An error if any case failed.
    pub fn finish(mut self) -> Result<()> {
        let (count, failures, seconds) = (self.cases.len(), self.failures, self.start.elapsed().as_secs());
        if self.as_json {
            self.about["passed"] = (failures == 0).into();
            self.about["seconds"] = seconds.into();
            self.about["cases"] = self.cases.into();
            writeln!(self.out, "{}", self.about)?;
        } else {
            writeln!(self.out, "\n{} of {count} cases passed, in {seconds} s.", count - failures)?;
        }
        ensure!(failures == 0, "{failures} of {count} cases failed");
        Ok(())
    }
}

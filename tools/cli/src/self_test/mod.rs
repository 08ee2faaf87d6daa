//! `cpatch self-test`: draws generated scenes through every pipeline of every method, and checks the pictures.
//!
//! | Step | Files |
//! | --- | --- |
//! | The scenes, as plain data | `cases`, made of `art` and `figure` |
//! | Drawing them as a host would | `rig`, with `target` and `objects` |
//! | What they should look like | `reference` |
//! | Comparing and printing | `verdict`, `report` |

mod art;
mod cases;
mod figure;
mod objects;
mod reference;
mod report;
mod rig;
mod target;
#[cfg(test)]
mod tests;
mod verdict;

use crate::args::Hardware;
use anyhow::{Result, anyhow, ensure};
use cases::{Renderer, Suite};
use cpatch::Options;
use cpatch::ash::vk;
use cpatch::headless::Device;
use report::Report;
use rig::{Gpu, Rig};
use std::path::Path;
use verdict::Verdict;

pub fn run(hardware: &Hardware, only: &str, pictures: &Path, as_json: bool) -> Result<()> {
    let device = hardware.open()?;
    let (host, mut options) = (device.host(), Options::default());
    options.device_class = hardware.class();
    let suites = select(&device, &options, only)?;
    let mut out = std::io::stdout();
    let mut report = Report::begin(&mut out, &device, hardware.class(), pictures, as_json)?;
    for suite in &suites {
        check(Gpu { device: &device, host: &host }, suite, |verdict| report.add(&verdict))?;
    }
    report.finish()
}

/// The suites for a device, with only the cases that have `only` in their full names.
fn select(device: &Device, options: &Options, only: &str) -> Result<Vec<Suite>> {
    let (host, mut options) = (device.host(), options.clone());
    options.device_class.get_or_insert(device.info().class);
    // SAFETY: the physical device is from this instance.
    let (properties, families) = unsafe {
        let (instance, device) = (host.instance, host.physical_device);
        (instance.get_physical_device_properties(device), instance.get_physical_device_queue_family_properties(device))
    };
    let has_graphics = families[host.queue_family as usize].queue_flags.contains(vk::QueueFlags::GRAPHICS);
    ensure!(has_graphics, "the self-test needs a device that can run a render pass");
    let mut suites = cases::suites(&options, &properties.limits);
    for suite in &mut suites {
        suite.cases.retain(|case| case.full_name(&suite.name).contains(only));
    }
    suites.retain(|suite| !suite.cases.is_empty());
    ensure!(!suites.is_empty(), "no case has \"{only}\" in its name");
    Ok(suites)
}

/// Runs the cases of a suite. An error in drawing one is its verdict, and the others still run.
fn check(gpu: Gpu<'_>, suite: &Suite, mut accept: impl FnMut(Verdict) -> Result<()>) -> Result<()> {
    let mut rig = None;
    for case in &suite.cases {
        let shots = match &suite.renderer {
            Renderer::Analytic(settings) => rig::bake(case, settings),
            Renderer::Node(options) => match rig.get_or_insert_with(|| Rig::new(gpu, options.clone())) {
                Ok(rig) => rig.shoot(case),
                Err(error) => Err(anyhow!("{error:#}")),
            },
        };
        let mut verdict = Verdict::new(suite, case);
        match shots {
            Ok(shots) => verdict.judge(&shots, &suite.expect(case)),
            Err(error) => verdict.fault = Some(format!("{error:#}")),
        }
        accept(verdict)?;
    }
    Ok(())
}

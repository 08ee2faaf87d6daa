//! Tests of the self-test's own claims.

mod sabotage;
mod spy;

use super::reference::Expected;
use super::rig::Shot;
use super::*;
use cpatch::DeviceClass;
use std::collections::BTreeSet;
use tempfile::TempDir;

fn verdicts(gpu: Gpu<'_>, suites: &[Suite]) -> Vec<Verdict> {
    let mut verdicts = Vec::new();
    for suite in suites {
        let keep = |verdict: Verdict| {
            verdicts.push(verdict);
            Ok(())
        };
        check(gpu, suite, keep).unwrap();
    }
    verdicts
}

fn faults(verdicts: &[Verdict]) -> Vec<String> {
    verdicts.iter().filter_map(|verdict| Some(format!("{}: {}", verdict.name, verdict.fault.as_ref()?))).collect()
}

#[test]
fn all_cases_pass_and_between_them_bind_every_pipeline() {
    let device = Device::validating().unwrap();
    let (instance, watched) = spy::watch(&device.host());
    let mut host = device.host();
    (host.instance, host.device) = (&instance, &watched);
    host.job_pool = Some(spy::idle_pool());
    let (gpu, suites) = (Gpu { device: &device, host: &host }, select(&device, &Options::default(), "").unwrap());
    assert_eq!(faults(&verdicts(gpu, &suites)), [""; 0]);
    let bound = spy::take().bound;

    let mut unbound = BTreeSet::new();
    for suite in suites.iter().filter(|suite| !suite.is_variant) {
        let Renderer::Node(mut options) = suite.renderer.clone() else { continue };
        options.lazy_pipelines = false;
        Rig::new(gpu, options).unwrap();
        let created = spy::take().created;
        assert!(created.len() > 1, "{} has no pipelines but the composite", suite.name);
        let missing = created.iter().filter(|(key, _)| !bound.contains(key));
        unbound.extend(missing.map(|(_, pipeline)| format!("{}: {pipeline}", suite.name)));
    }
    assert!(unbound.is_empty(), "no case binds {unbound:#?}");
}

#[test]
fn the_reference_follows_the_wide_filters_of_each_class() {
    let (device, mut options) = (Device::validating().unwrap(), Options::default());
    for class in [DeviceClass::Discrete, DeviceClass::Integrated, DeviceClass::Cpu] {
        options.device_class = Some(class);
        let suites = select(&device, &options, "tree, tent: gradients, turned, twist").unwrap();
        assert_eq!(faults(&verdicts(Gpu { device: &device, host: &device.host() }, &suites)), [""; 0], "{class:?}");
    }
}

#[test]
fn shaders_that_are_two_percent_off_fail_and_leave_their_pictures() {
    let device = Device::validating().unwrap();
    let (host, shipped) = (device.host(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../../engine/spirv/release"));
    let with_stores_times = |factor: f32, only: &str| {
        let (folder, mut options) = (TempDir::new().unwrap(), Options::default());
        assert!(sabotage::copy_scaling_stores(&shipped, folder.path(), factor) > 0);
        // SAFETY: the shaders are this version's, with only the value of a store changed.
        unsafe { options.set_shader_folder(folder.path()) };
        verdicts(Gpu { device: &device, host: &host }, &select(&device, &options, only).unwrap()).remove(0)
    };
    // The rewriting itself breaks nothing.
    assert_eq!(with_stores_times(1.0, "patch: opaque, upright").fault, None);
    let verdict = with_stores_times(0.98, "patch: opaque, upright");
    assert!(verdict.fault.as_ref().is_some_and(|fault| fault.contains("pixels are wrong")), "{:?}", verdict.fault);

    let (pictures, mut printed) = (TempDir::new().unwrap(), Vec::new());
    let mut report = Report::begin(&mut printed, &device, None, pictures.path(), true).unwrap();
    report.add(&verdict).unwrap();
    assert_eq!(report.finish().unwrap_err().to_string(), "1 of 1 cases failed");
    let printed: serde_json::Value = serde_json::from_slice(&printed).unwrap();
    assert!(printed["passed"] == false && printed["cases"][0]["fault"].is_string(), "{printed}");
    let read = |kind: &str| std::fs::read(pictures.path().join(format!("patch-opaque-upright.{kind}.png"))).unwrap();
    assert!(read("found") != read("expected") && read("wrong").starts_with(b"\x89PNG"));
}

#[test]
fn one_wrong_sample_or_one_bit_that_changes_between_frames_is_a_fault() {
    let device = Device::validating().unwrap();
    let suite = select(&device, &Options::default(), "patch: seams, upright").unwrap().remove(0);
    let (case, expected) = (&suite.cases[0], suite.expect(&suite.cases[0]));
    let right: Vec<_> =
        expected.iter().map(|Expected { exact, .. }| exact.map(|channel| channel.round() as u8)).collect();
    let fault = |changes: [u8; 2]| {
        let shots = changes.map(|change| {
            let mut pixels = right.clone();
            pixels[1000][0] += change;
            Shot { pixels, time: Default::default(), stages: Vec::new(), redrawn_pixels: 0 }
        });
        let mut verdict = Verdict::new(&suite, case);
        verdict.judge(&shots, &expected);
        verdict.fault.unwrap_or_default()
    };
    assert_eq!(fault([0, 0]), "");
    assert_eq!(fault([0, 1]), "frame 2 differs from the first in 1 pixels");
    // A second layer of half-transparent white on one sample of 16.
    assert!(fault([4, 4]).starts_with("1 pixels are wrong"));
}

#[test]
fn the_reference_is_strict_about_nearly_every_pixel() {
    let device = Device::validating().unwrap();
    let mut lenient = Vec::new();
    for suite in select(&device, &Options::default(), "upright").unwrap() {
        for case in suite.cases.iter().filter(|case| case.art.len() < 1000 && case.size[0] > 100) {
            let expected = suite.expect(case);
            let share = |test: fn(&&Expected) -> bool| expected.iter().filter(test).count() * 100 / expected.len();
            let (drawn, loose) =
                (share(|pixel| pixel.exact[3] > 0.0), share(|pixel| pixel.most[3] - pixel.least[3] > 8.0));
            if drawn <= 30 || loose >= 10 {
                lenient.push(format!("{}: {drawn}% is drawn, {loose}% is loose", case.full_name(&suite.name)));
            }
        }
    }
    assert!(lenient.is_empty(), "{lenient:#?}");
}

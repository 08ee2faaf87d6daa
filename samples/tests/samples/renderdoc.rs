//! A frame of the HUD, captured and replayed by RenderDoc.

use crate::printed;
use cpatch::headless::{Device, Renderer};
use std::process::Command;

#[test]
fn a_replay_has_the_stages_by_name_and_the_layers_pixels() {
    let folder = tempfile::tempdir().unwrap();
    let mut capture = Command::new("renderdoccmd");
    capture.args(["capture", "-w", "-c", "frame", "-d"]).arg(folder.path()).arg(env!("CARGO_BIN_EXE_samples"));
    printed(capture.args("hud --screenshot hud.png --width 640 --height 360".split(' ')));
    let files = std::fs::read_dir(&folder).unwrap().map(|file| file.unwrap().path());
    let capture =
        files.into_iter().find(|path| path.extension().is_some_and(|kind| kind == "rdc")).expect("no capture");

    // RenderDoc's module is built for the system's own Python.
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/replay.py");
    let report = printed(Command::new("/usr/bin/python3").current_dir(&folder).arg(script).arg(capture));
    let regions: Vec<_> = report.lines().filter_map(|line| line.strip_prefix("region ")).collect();
    let stages = [
        "cpatch",
        "upload and clear",
        "filters",
        "tile raster",
        "prune and emit",
        "radix sort",
        "tile lists",
        "fine raster",
        "cpatch composite",
    ];
    let mut later = regions.iter();
    assert!(stages.iter().all(|stage| later.any(|region| region == stage)), "{regions:?}");
    for name in ["tile entries", "patches and curves", "sort scatter", "fine raster (full)"] {
        assert!(report.contains(&format!("resource cpatch {name}\n")), "nothing is named {name}:\n{report}");
    }

    let mut scene = cpatch::Scene::new();
    let world = cpatch::Image::from_rgba8(
        [640, 360],
        &std::fs::read(folder.path().join("world.rgba")).unwrap(),
        cpatch::Alpha::Ignored,
    );
    samples::hud::Hud::new().unwrap().fill_scene(&mut scene, &world.unwrap(), samples::host::STILL_SECONDS).unwrap();
    let mut options = cpatch::Options::default();
    options.lazy_pipelines = true;
    let expected = Renderer::new(Device::validating().unwrap(), options).unwrap().render(&scene, [640, 360]).unwrap();
    assert!(std::fs::read(folder.path().join("layer.rgba")).unwrap() == expected.pixels.as_flattened());
}

//! The samples without a window.

use crate::{Picture, printed, sample};
use cpatch::headless::{Device, Renderer};

#[test]
fn with_no_display_the_hud_is_saved_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let message = printed(&mut sample(folder.path(), ""));
    assert!(message.contains("no display") && message.contains("Saved hud.png"), "{message}");
    // The player's arrow, in the middle of the minimap.
    assert_eq!(Picture::read(&folder.path().join("hud.png")).at(75, 74), [0xe8, 0xf6, 0xff]);
}

#[test]
fn the_huds_dialog_fades_while_surfaces_are_reused() {
    let mut options = cpatch::Options::default();
    options.lazy_pipelines = true;
    let mut renderer = Renderer::new(Device::validating().unwrap(), options).unwrap();
    let (size, mut hud, mut scene) = ([640, 360], samples::hud::Hud::new().unwrap(), cpatch::Scene::new());
    let world = cpatch::Image::from_rgba8(size, &vec![0; 640 * 360 * 4], cpatch::Alpha::Ignored).unwrap();
    let frames = [6.6, 6.9, 7.2, 7.5, 7.8].map(|seconds| {
        hud.fill_scene(&mut scene, &world, seconds).unwrap();
        let reused = renderer.draw(&scene, size, false).unwrap().stats.reused_surfaces;
        // This pixel is beside the dialog's title.
        (reused, renderer.render(&scene, size).unwrap().pixel(150, 164)[3])
    });
    assert!(frames[0].0 == 0 && frames[4].0 > 0 && frames.is_sorted_by(|a, b| a.1 > b.1), "{frames:?}");
}

#[test]
fn the_viewer_and_the_minimal_sample_save_screenshots() {
    let folder = tempfile::tempdir().unwrap();
    for (name, [x, y], color) in [("viewer drawing.svg", [320, 180], [255, 0, 0]), ("minimal", [240, 180], [255; 3])] {
        printed(&mut sample(folder.path(), &format!("{name} --screenshot out.png")));
        assert_eq!(Picture::read(&folder.path().join("out.png")).at(x, y), color, "{name}");
    }
}

#[test]
fn the_sign_is_as_sharp_up_close_as_from_afar() {
    let folder = tempfile::tempdir().unwrap();
    for seconds in [0.0, 10.47] {
        printed(&mut sample(folder.path(), &format!("world --screenshot out.png --seconds {seconds}")));
        let picture = Picture::read(&folder.path().join("out.png"));
        // Letters go from the enamel to white within two pixels.
        let steps = (200..440)
            .flat_map(|x| (100..260).map(move |y| (x, y)))
            .filter(|&(x, y)| picture.at(x, y)[0] < 40 && picture.at(x + 2, y)[0] > 200);
        assert!(steps.count() > 150, "at {seconds} s");
    }
}

#[test]
fn a_missing_file_or_driver_is_a_clear_error() {
    let folder = tempfile::tempdir().unwrap();
    let mut no_driver = sample(folder.path(), "");
    no_driver.env("VK_ICD_FILENAMES", "none.json").env("VK_DRIVER_FILES", "none.json");
    for (mut command, hint) in
        [(sample(folder.path(), "viewer absent.svg"), "absent.svg"), (no_driver, "mesa-vulkan-drivers")]
    {
        let output = command.output().unwrap();
        assert!(
            output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(hint),
            "{output:?}"
        );
    }
}

#[test]
fn the_guide_quotes_the_minimal_sample() {
    let (guide, source) = (include_str!("../../../docs/integration.md"), include_str!("../../src/minimal.rs"));
    let quoted: Vec<_> =
        guide.split("```rust\n").skip(1).flat_map(|rest| rest.split("```").next().unwrap().lines()).collect();
    assert!(quoted.len() >= 10);
    quoted.iter().for_each(|line| assert!(source.contains(line), "the sample has no line {line:?}"));
}

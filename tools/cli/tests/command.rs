//! The `cpatch` command, run as a user runs it.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::TempDir;

const DRAWING: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="40" height="30">
    <rect width="20" height="30" fill="#f80" fill-opacity=".5"/></svg>"##;

struct Run {
    folder: TempDir,
}

impl Run {
    fn on(content: impl AsRef<[u8]>) -> Self {
        let run = Self { folder: TempDir::new().unwrap() };
        std::fs::write(run.path("in.svg"), content).unwrap();
        run
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cpatch"));
        command.current_dir(&self.folder).args(arguments.split_whitespace());
        command
    }

    fn render(&self, flags: &str) -> Output {
        self.command(&format!("render in.svg out.png {flags}")).output().unwrap()
    }

    fn picture(&self, flags: &str) -> ([u32; 2], Vec<[u8; 4]>) {
        let output = self.render(flags);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        read_png(&self.path("out.png"))
    }
}

fn read_png(path: &Path) -> ([u32; 2], Vec<[u8; 4]>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    ([info.width, info.height], bytes.as_chunks().0.to_vec())
}

fn json(output: &Output) -> serde_json::Value {
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn failure(output: &Output) -> String {
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8_lossy(&output.stderr).into_owned()
}

#[test]
fn the_default_is_the_drawings_size_with_straight_alpha() {
    let (size, pixels) = Run::on(DRAWING).picture("");
    assert_eq!((size, pixels[39]), ([40, 30], [0; 4]));
    assert!(
        pixels[0][0] == 255 && pixels[0][1].abs_diff(136) <= 1 && pixels[0][3].abs_diff(128) <= 1,
        "{:?}",
        pixels[0]
    );
}

#[test]
fn flags_size_and_move_the_picture_and_the_last_repeat_wins() {
    let run = Run::on(DRAWING);
    assert_eq!(run.picture("--width 9 --width 50").0, [50, 38]);
    assert_eq!(run.picture("--height 60").0, [80, 60]);
    assert_eq!(run.picture("--zoom 0.5").0, [20, 15]);
    let (_, pixels) = run.picture("--background blue --matrix=1,0,20,0,1,0,0,0,1");
    assert!(pixels[0] == [0, 0, 255, 255] && pixels[39][0] > 120, "{:?}", [pixels[0], pixels[39]]);
}

#[test]
fn a_failure_names_the_file_and_writes_no_picture() {
    let run = Run::on(&DRAWING[..70]);
    assert!(failure(&run.render("")).starts_with("error: in.svg: "));
    assert!(!run.path("out.png").exists());
}

#[test]
fn a_missing_driver_says_what_to_install() {
    let run = Run::on(DRAWING);
    let mut command = run.command("render in.svg out.png");
    let output =
        command.env("VK_ICD_FILENAMES", run.path("none.json")).env("VK_DRIVER_FILES", run.path("none.json")).output();
    assert!(failure(&output.unwrap()).contains("mesa-vulkan-drivers"));
}

#[test]
fn bench_ends_with_a_line_of_json() {
    let output = Run::on(DRAWING).command("bench in.svg --frames 2 --json").output().unwrap();
    let report: serde_json::Value =
        serde_json::from_str(String::from_utf8_lossy(&output.stdout).lines().last().unwrap()).unwrap();
    assert!(report["frame_ms"].as_f64().unwrap() > 0.0 && report["convert_ms"].is_f64(), "{report}");
    assert_eq!((report["patches"].as_u64(), report["tiles"].as_u64()), (Some(1), Some(12)));
}

#[test]
fn flags_choose_the_device_and_its_class() {
    let run = Run::on(DRAWING);
    let bench = |flags: &str| json(&run.command(&format!("bench in.svg --frames 1 --json {flags}")).output().unwrap());
    let name = bench("")["device"].as_str().unwrap().to_owned();
    let part = name.split_whitespace().next().unwrap().to_uppercase();
    for class in ["discrete", "integrated", "cpu"] {
        let report = bench(&format!("--device {part} --device-class {class}"));
        assert!(report["device"] == name && report["device_class"] == class, "{report}");
    }
    let message = failure(&run.render("--device no-such-card"));
    assert!(message.contains("no-such-card") && message.contains(&name), "{message}");
}

#[test]
fn self_test_needs_no_files_and_leaves_none_if_it_passes() {
    let run = Run { folder: TempDir::new().unwrap() };
    let self_test = |flags: &[&str]| run.command("self-test --only").args(flags).output().unwrap();
    let report = json(&self_test(&["patch: 2,058 shapes", "--json"]));
    assert!(report["passed"] == true && report["subgroup_size"].as_u64() > Some(0), "{report}");
    assert!(report["cases"][0]["stage_ms"]["fine raster"].is_f64(), "{report}");

    let table = self_test(&["analytic, box"]);
    let text = String::from_utf8_lossy(&table.stdout);
    assert!(table.status.success() && text.contains("1 of 1 cases passed"), "{text}");
    assert!(["device", "driver"].iter().all(|field| text.contains(report[field].as_str().unwrap())), "{text}");

    assert!(failure(&self_test(&["no such case"])).contains("no such case"));
    assert_eq!(std::fs::read_dir(&run.folder).unwrap().count(), 0);
}

#[test]
fn names_with_spaces_and_accents_work() {
    let run = Run::on(DRAWING);
    std::fs::copy(run.path("in.svg"), run.path("mon café (1).SVG")).unwrap();
    assert!(run.command("render").args(["mon café (1).SVG", "über bild.png"]).status().unwrap().success());
    assert_eq!(read_png(&run.path("über bild.png")), run.picture(""));
}

#[test]
fn a_failed_write_leaves_the_old_picture_and_no_other_file() {
    let run = Run::on(DRAWING);
    std::fs::write(run.path("out.png"), "old").unwrap();
    // No file may grow beyond one block.
    let script = r#"trap '' XFSZ; ulimit -f 1; exec "$0" render in.svg out.png --width 2000"#;
    let mut shell = Command::new("sh");
    shell
        .current_dir(&run.folder)
        .args(["-c", script, env!("CARGO_BIN_EXE_cpatch")])
        .env("MESA_SHADER_CACHE_DISABLE", "true");
    assert!(failure(&shell.output().unwrap()).contains("cannot write out.png"));
    assert_eq!(
        (std::fs::read(run.path("out.png")).unwrap(), std::fs::read_dir(&run.folder).unwrap().count()),
        (b"old".to_vec(), 2)
    );
}

#[test]
fn every_method_draws_and_a_filter_that_it_lacks_is_refused() {
    let run = Run::on(DRAWING);
    for flags in [
        "tree",
        "tree --filter bspline --linear",
        "stencil",
        "stencil --curves look-up --linear",
        "analytic --filter lanczos3 --linear",
    ] {
        let (_, pixels) = run.picture(&format!("--method {flags}"));
        let (inside, outside) = (pixels[15 * 40 + 8], pixels[15 * 40 + 32]);
        assert!(
            inside.iter().zip([255, 136, 0, 128]).all(|(found, expected)| found.abs_diff(expected) <= 2)
                && outside[3] == 0,
            "{flags}: {inside:?}"
        );
    }
    for (flags, hint) in [
        ("--filter tent", "--method tree"),
        ("--method tree --filter radial2", "--method analytic"),
        ("--method stencil --samples 32", "samples"),
    ] {
        assert!(failure(&run.render(flags)).contains(hint), "{flags}");
    }
}

#[test]
fn bake_filters_each_level_from_the_curves_and_needs_no_driver() {
    let run = Run::on(DRAWING);
    let mut command = run.command("bake in.svg mip.png --filter box");
    let output = command.env("VK_ICD_FILENAMES", "none.json").env("VK_DRIVER_FILES", "none.json").output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    let levels = [0, 1, 2, 3, 4, 5].map(|level| read_png(&run.path(&format!("mip-{level}.png"))));
    assert_eq!(levels.each_ref().map(|level| level.0), [[40, 30], [20, 15], [10, 7], [5, 3], [2, 1], [1, 1]]);
    // The rectangle ends in the middle of the third of five pixels.
    assert_eq!(Vec::from_iter(levels[3].1[..5].iter().map(|pixel| pixel[3])), [128, 128, 64, 0, 0]);
    assert!(levels[5].1 == [[255, 136, 0, 64]] && !run.path("mip-6.png").exists());
}

#[test]
fn bench_counts_the_stencil_methods_geometry_beside_a_fans() {
    let run = Run::on(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="99" height="99"><circle cx="50" cy="50" r="40"/></svg>"#,
    );
    let output = run.command("bench in.svg --method stencil --frames 1 --json").output().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    for count in ["triangles", "vertices", "tile_list_commands"] {
        assert!(
            (1..report["polygon_fan"][count].as_u64().unwrap() / 2).contains(&report[count].as_u64().unwrap()),
            "{report}"
        );
    }
}

#[test]
fn text_falls_back_to_a_font_that_is_there() {
    let run = Run::on(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="40" height="30"><text y="25" font-size="30">H</text></svg>"#,
    );
    std::fs::write(run.path("only.ttf"), dejavu::sans_mono::regular()).unwrap();
    let (_, pixels) = run.picture("--skip-system-fonts --use-fonts-dir .");
    assert!(pixels.iter().filter(|pixel| pixel[3] == 255).count() > 50);
}

#[test]
fn a_failed_bake_replaces_no_level_and_no_picture_replaces_its_drawing() {
    let run = Run::on(DRAWING);
    std::fs::write(run.path("out-0.png"), "old").unwrap();
    std::fs::create_dir(run.path("out-2.png")).unwrap();
    for (arguments, cause) in [
        ("bake in.svg out.png", "out-2.png"),
        ("bake in.svg .", "is a folder"),
        ("render in.svg ./in.svg", "would replace"),
    ] {
        assert!(failure(&run.command(arguments).output().unwrap()).contains(cause), "{arguments}");
    }
    assert_eq!(["out-0.png", "in.svg"].map(|name| std::fs::read_to_string(run.path(name)).unwrap()), ["old", DRAWING]);
    assert_eq!(std::fs::read_dir(&run.folder).unwrap().count(), 3);
}

#[test]
fn a_lottie_file_is_drawn_and_timed_at_a_frame_counted_from_its_first() {
    let run = Run::on(
        r##"{"w": 8, "h": 1, "fr": 30, "ip": 10, "op": 20, "layers": [{"ty": 1, "sw": 1, "sh": 1, "sc": "#ff0000",
            "ks": {"p": {"k": [{"t": 10, "s": [0, 0]}, {"t": 14, "s": [8, 0]}]}}}]}"##,
    );
    for (flags, column) in [("", 0), ("--frame 1.5", 3), ("--frame 1.5 --method analytic", 3)] {
        assert_eq!(run.picture(flags).1.iter().position(|pixel| *pixel == [255, 0, 0, 255]), Some(column), "{flags}");
    }
    assert!(run.command("bench in.svg --frame 2 --frames 2 --json").output().unwrap().status.success());
    assert!(String::from_utf8_lossy(&Run::on(DRAWING).render("--frame 1").stderr).contains("only a Lottie animation"));
}

//! What the repository ships in compiled form.

#[path = "../../tools/shaders/src/hashes.rs"]
pub mod hashes;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// The generated files of the crate in `folder` that differ from its record of them, or that only one of the two has.
fn changed_outputs(folder: &Path) -> BTreeSet<String> {
    let texts =
        [fs::read_to_string(folder.join("spirv/outputs.hash")).unwrap(), hashes::output_hashes(folder).unwrap()];
    let [recorded, present] = texts.each_ref().map(|text| BTreeSet::from_iter(text.lines()));
    recorded
        .symmetric_difference(&present)
        .map(|line| line.split_once(' ').map_or(*line, |(_, path)| path).into())
        .collect()
}

#[test]
fn the_generated_files_are_what_the_compiler_made_of_the_present_sources() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    for (sources, folder) in [("shaders", "engine"), ("samples/shaders", "samples"), ("tests/shaders", "tests")] {
        let recorded = fs::read_to_string(root.join(folder).join("spirv/sources.hash")).unwrap();
        let present = hashes::source_hash(&root.join(sources)).unwrap();
        assert_eq!(recorded.trim(), present.trim(), "{folder}/spirv is stale: run tools/compile-shaders");
        let changed = changed_outputs(&root.join(folder));
        assert!(changed.is_empty(), "tools/compile-shaders did not make these files of {folder}: {changed:?}");
    }
}

#[test]
fn an_edited_truncated_missing_or_stray_output_is_caught() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, code) = (folder.path(), [3, 2, 35, 7, b'\r', 0, 0, 0]);
    let write = |path: &str, bytes: &[u8]| fs::write(folder.join(path), bytes).unwrap();
    ["spirv", "glsl"].into_iter().for_each(|part| fs::create_dir(folder.join(part)).unwrap());
    for name in ["kept", "edited", "truncated", "missing", "without_return"] {
        write(&format!("spirv/{name}.spv"), &code);
    }
    write("glsl/text.glsl", b"line\n");
    write("spirv/outputs.hash", hashes::output_hashes(folder).unwrap().as_bytes());
    // A checkout on Windows may change the line ends of text, and that is no edit.
    write("glsl/text.glsl", b"line\r\n");
    assert_eq!(changed_outputs(folder), [].into());

    write("spirv/edited.spv", &[3, 2, 35, 7, b'\r', 1, 0, 0]);
    write("spirv/truncated.spv", &code[..4]);
    write("spirv/without_return.spv", &[3, 2, 35, 7, 0, 0, 0]);
    write("spirv/stray.spv", &code);
    fs::remove_file(folder.join("spirv/missing.spv")).unwrap();
    let expected =
        ["edited", "missing", "stray", "truncated", "without_return"].map(|name| format!("spirv/{name}.spv"));
    assert_eq!(changed_outputs(folder), expected.into());
}

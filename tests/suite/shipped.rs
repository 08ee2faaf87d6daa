//! What the repository ships in compiled form.

#[path = "../../tools/shaders/src/source_hash.rs"]
pub mod source_hash;

use std::path::Path;

#[test]
fn the_spirv_is_built_from_the_present_sources() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    for (sources, spirv) in
        [("shaders", "engine/spirv"), ("samples/shaders", "samples/spirv"), ("tests/shaders", "tests/spirv")]
    {
        let recorded = std::fs::read_to_string(root.join(spirv).join("sources.hash")).unwrap();
        let present = source_hash::source_hash(&root.join(sources)).unwrap();
        assert_eq!(recorded.trim(), present.trim(), "{spirv} is stale: run tools/compile-shaders");
    }
}

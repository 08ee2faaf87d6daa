//! The register budget on RDNA2.

#[test]
fn no_pipeline_spills_and_the_hot_ones_fit_64_vgprs() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_cpatch-isa"));
    let output = command.env_remove("VK_ICD_FILENAMES").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(String::from_utf8_lossy(&output.stdout).contains("| fine raster (general) |"));
}

//! The example's picture, under synchronization validation.

#[test]
fn the_graph_draws_the_layer_with_no_validation_message() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.png");
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_sample-vk-graph"))
        .arg(&path)
        .env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation")
        .env("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT")
        .env("VK_LOADER_DEBUG", "layer")
        .output()
        .unwrap();
    let [printed, logged] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(
        output.status.success() && logged.contains("Insert instance layer \"VK_LAYER_KHRONOS_validation"),
        "{logged}"
    );
    // The layer reports on standard output.
    assert_eq!(printed, format!("Saved {}\n", path.display()));

    let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap())).read_info().unwrap();
    let mut pixels = vec![[0; 4]; 256 * 128];
    reader.next_frame(pixels.as_flattened_mut()).unwrap();
    let [kept, moved_from, moved_to] = [(220, 96), (40, 32), (100, 32)].map(|(x, y)| pixels[y * 256 + x]);
    assert_eq!([kept, moved_from, moved_to], [[255, 128, 0, 255], [0, 0, 255, 255], [153, 153, 255, 255]]);
}

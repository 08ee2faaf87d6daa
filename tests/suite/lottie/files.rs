//! Archives, assets, broken files and limits.

use super::*;
use cpatch::Error;
use std::io::{Cursor, Write};

fn archive(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn image_file(folder: &str, name: &str) -> Vec<u8> {
    let assets = json!([{"id": "i", "w": 9, "h": 5, "u": folder, "p": name}]);
    with(file([json!({"ty": 2, "nm": "photo", "refId": "i"})]), json!({"assets": assets})).to_string().into_bytes()
}

#[test]
fn both_versions_of_the_archive_and_a_data_url_bring_their_images() {
    let (mut renderer, png, json) = (renderer(), green_png(), image_file("/images/", "one.png"));
    let first = br#"{"animations": [{"id": "b"}]}"#;
    let second = br#"{"initial": {"animation": "b"}, "animations": [{"id": "a"}, {"id": "b"}]}"#;
    let escaped: String = png.iter().map(|byte| format!("%{byte:02x}")).collect();
    let files = [
        archive(&[("manifest.json", first), ("animations/b.json", &json), ("images/one.png", &png)]),
        archive(&[("manifest.json", second), ("a/a.json", b"{"), ("a/b.json", &json), ("i/one.png", &png)]),
        [&b"\xef\xbb\xbf"[..], &image_file("", &format!("data:image/png,{escaped}"))].concat(),
    ];
    let mut options = LoadOptions::default();
    for bytes in &files {
        let picture = show(&mut renderer, &mut Player::new(&Animation::parse("x", bytes, &options).unwrap()), 0.0);
        assert_eq!((extent(&picture), picture.pixel(4, 2)), ([0, 0, 9, 5], [0, 255, 0, 255]));
    }
    options.animation_id = Some("a".into());
    assert!(
        Animation::parse("x", &files[1], &options).unwrap_err().to_string().starts_with("x: a/a.json: it is not JSON")
    );
}

#[test]
fn an_asset_cannot_leave_the_folder() {
    let root = tempfile::tempdir().unwrap();
    let (folder, outside) = (root.path().join("art"), root.path().join("outside.png"));
    std::fs::create_dir_all(folder.join("images")).unwrap();
    [&outside, &folder.join("images/one.png")].iter().for_each(|path| std::fs::write(path, green_png()).unwrap());
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, folder.join("link.png")).unwrap();
    let mut options = LoadOptions::default();
    options.resource_folder = Some(folder);
    let load = |folder: &str, name: &str| {
        let animation = Animation::parse("x", &image_file(folder, name), &options).unwrap();
        (Player::new(&animation).scene().unwrap().len(), animation.warnings().concat())
    };
    assert_eq!(load("images/", "one.png"), (1, String::new()));
    let paths = [
        "../outside.png",
        "images/../../outside.png",
        "..\\outside.png",
        "link.png",
        outside.to_str().unwrap(),
        "images",
    ];
    for (draws, warning) in paths.map(|name| load("", name)).into_iter().chain([load("../", "outside.png")]) {
        assert!(draws == 0 && warning.starts_with("layer \"photo\": its image is not drawn"), "{warning}");
    }
    assert!(load("https://example.invalid/", "one.png").1.ends_with("nothing is fetched"));
}

#[test]
fn a_broken_file_is_named_with_the_place_in_it() {
    let message = |bytes: &[u8]| Animation::parse("coin.json", bytes, &LoadOptions::default()).unwrap_err().to_string();
    assert!(message(b"{\n\"w\": ,}").contains("line 2 column 6"));
    let looping = json!({"ty": 0, "refId": "a"});
    let cases = [
        (json!({"name": "a package"}), "not a Lottie animation"),
        (with(file(json!([])), json!({"fr": 0})), "at $.fr: the frame rate must be more than 0"),
        (
            file([shape_layer([red(), json!({"ty": "el", "s": still(["wide"])})])]),
            "at $.layers[0].shapes[1].s.k[0]: expected a number",
        ),
        (file([json!({"nm": "x"})]), "at $.layers[0]: \"ty\" is missing"),
        (
            file([json!({"ty": 3, "ind": 1, "parent": 2}), json!({"ty": 3, "ind": 2, "parent": 1})]),
            "parents make a cycle",
        ),
        (file([json!({"ty": 3, "ind": 1, "tt": 1, "tp": 1})]), "mattes make a cycle"),
        (
            with(file([looping.clone()]), json!({"assets": [{"id": "a", "layers": [looping]}]})),
            "at $.assets[0].layers[0]: the pre",
        ),
    ];
    for (file, expected) in cases {
        let found = message(file.to_string().as_bytes());
        assert!(found.starts_with("coin.json: ") && found.contains(expected), "{found}");
    }
}

#[test]
fn a_file_over_a_limit_is_refused_by_that_limits_name() {
    let repeater = |copies: i32| json!({"ty": "rp", "c": moving([1], [copies]), "tr": {}});
    let nested = |depth: usize, uses: usize| {
        let layers =
            |level: usize| vec![json!({"ty": 0, "refId": level.to_string()}); if level < depth { uses } else { 0 }];
        let assets: Vec<Value> =
            (0..depth).map(|level| json!({"id": level.to_string(), "layers": layers(level + 1)})).collect();
        with(file(layers(0)), json!({"assets": assets}))
    };
    assert!(parse(&nested(32, 1)).is_ok());
    let files = [
        (file([shape_layer([repeater(100_000)])]), "copies of a repeater"),
        (
            file([shape_layer([square([0, 0, 1, 1]), red(), repeater(999), repeater(999), repeater(999)])]),
            "points in a frame",
        ),
        (file([shape_layer([json!({"ty": "sr", "pt": still(1e9)})])]), "points of a star"),
        (file([shape_layer(vec![json!({"ty": "rd"}); 65])]), "modifiers of a path"),
        (file([with(solid("#fff", [1, 1]), json!({"ks": {"r": still(1e300)}}))]), "the size of a number"),
        (nested(33, 1), "nesting of precompositions and mattes"),
        (nested(30, 2), "points in a frame"),
    ];
    let others = [
        ("[".repeat(999).into_bytes(), "JSON nesting"),
        (archive(&[("manifest.json", &vec![b' '; 65 << 20])]), "unpacked bytes"),
    ];
    for (bytes, expected) in files.map(|(file, name)| (file.to_string().into_bytes(), name)).into_iter().chain(others) {
        let error = Animation::parse("big.json", &bytes, &LoadOptions::default()).unwrap_err();
        assert!(
            matches!(&error, Error::Limit { name, subject, .. } if *name == expected && subject.starts_with("big.json")),
            "{error}"
        );
    }
}

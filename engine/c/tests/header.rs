//! The header is what the source says, and holds all that a release has promised.
//!
//! After a change to the API, run these tests with `CPATCH_WRITE_HEADER=1`. That writes the header, and adds what is new
//! in it to `abi.txt`. A line of that file is never changed or removed once it has been released.

use std::path::{Path, PathBuf};

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn generated() -> String {
    let (config, mut bytes) = (cbindgen::Config::from_file(file("cbindgen.toml")).unwrap(), Vec::new());
    cbindgen::Builder::new().with_config(config).with_src(file("src/lib.rs")).generate().unwrap().write(&mut bytes);
    String::from_utf8(bytes).unwrap()
}

/// A line for each constant, type, function and field of a header. Only a struct that starts with its size may grow.
fn promises(header: &str) -> Vec<String> {
    let lines =
        || header.lines().map(str::trim).filter(|line| !line.starts_with("//") && !line.contains("extern \"C\""));
    let constants = lines().filter(|line| line.starts_with("#define CPATCH_") && *line != "#define CPATCH_H");
    let (mut promises, mut open) = (Vec::from_iter(constants.map(String::from)), None);
    let code = Vec::from_iter(lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace)).join(" ");
    for statement in code.split_inclusive([';', '{']).map(str::trim) {
        match &mut open {
            None if statement.ends_with('{') => open = Some((statement.split(' ').nth(2).unwrap(), 0, false)),
            None => promises.push(statement.into()),
            Some((name, count, grows)) if statement.starts_with('}') => {
                promises.extend((!*grows).then(|| format!("{name} has {count} fields")));
                open = None;
            }
            Some((name, count, grows)) => {
                promises.push(format!("{name} field {count}: {statement}"));
                (*count, *grows) = (*count + 1, *grows || statement == "size_t struct_size;");
            }
        }
    }
    promises
}

fn broken<'a>(released: &'a str, header: &str) -> Vec<&'a str> {
    let kept = promises(header);
    released.lines().filter(|line| !kept.iter().any(|kept| kept == line)).collect()
}

#[test]
fn the_header_is_fresh_and_keeps_every_promise() {
    let (header, read) = (generated(), |name: &str| std::fs::read_to_string(file(name)).unwrap().replace("\r\n", "\n"));
    let unlisted = |listed: &str| {
        Vec::from_iter(promises(&header).into_iter().filter(|it| !listed.lines().any(|line| line == it)))
    };
    if std::env::var_os("CPATCH_WRITE_HEADER").is_some() {
        let listed = read("tests/abi.txt");
        std::fs::write(file("include/cpatch.h"), &header).unwrap();
        std::fs::write(file("tests/abi.txt"), unlisted(&listed).iter().fold(listed, |all, new| all + new + "\n"))
            .unwrap();
    }
    assert!(read("include/cpatch.h") == header, "the header is stale: run this test with CPATCH_WRITE_HEADER=1");
    assert_eq!(broken(&read("tests/abi.txt"), &header), [""; 0], "these break the ABI");
    assert_eq!(unlisted(&read("tests/abi.txt")), [""; 0], "these are not in abi.txt");
}

#[test]
fn each_kind_of_break_is_caught_and_growth_is_not_one() {
    let header = generated();
    let released = promises(&header).join("\n");
    let breaks = [
        ("#define CPATCH_CAP_ROUND 1", "#define CPATCH_CAP_ROUND 3"),
        ("cpatch_scene_pop(", "cpatch_scene_restore("),
        ("cpatch_rgb(uint32_t", "cpatch_rgb(uint64_t"),
        ("float miter_limit;", "float slant; float miter_limit;"),
        ("} CpatchColor;", "float depth; } CpatchColor;"),
    ];
    for (before, after) in breaks {
        assert!(!broken(&released, &header.replace(before, after)).is_empty(), "{after}");
    }
    assert_eq!(broken(&released, &header.replace("} CpatchStroke;", "double slant; } CpatchStroke;")), [""; 0]);
}

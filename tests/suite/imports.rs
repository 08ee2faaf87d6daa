//! Imports point one way, among the engine's folders and among the shaders'.

use crate::shipped::hashes::files_in;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A folder may import only from the rows above its own.
const LAYERS: [&[&str]; 12] = [
    &["error"],
    &["jobs"],
    &["geometry"],
    &["convert"],
    &["scene"],
    &["vulkan"],
    &["encode"],
    &["backend"],
    &["patch", "tree", "stencil", "analytic"],
    &["node"],
    &["svg", "text", "headless"],
    &["lottie"],
];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The path and the text of each file in a folder of the repository.
fn sources(folder: &str) -> Vec<(String, String)> {
    let folder = root().join(folder);
    let read = |path: String| (std::fs::read_to_string(folder.join(&path)).unwrap().replace('\r', ""), path);
    files_in(&folder).unwrap().into_iter().map(read).map(|(text, path)| (path, text)).collect()
}

fn may_import(from: &str, to: &str) -> bool {
    let row = |folder: &str| LAYERS.iter().position(|row| row.contains(&folder));
    from == to || matches!((row(from), row(to)), (Some(from), Some(to)) if to < from)
}

/// Names, `::`, and each other character that is not a space, with the comments left out.
fn tokens(code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.split("//").next().unwrap().trim_start();
        while let Some(first) = rest.chars().next() {
            let name = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let (token, after) = rest.split_at(if rest.starts_with("::") { 2 } else { name.max(first.len_utf8()) });
            tokens.push(token);
            rest = after.trim_start();
        }
    }
    tokens
}

/// Reads one path, or a tree of them in braces, and returns the tokens that are left.
fn expand<'a, 'b>(mut path: Vec<&'a str>, tokens: &'b [&'a str], paths: &mut Vec<Vec<&'a str>>) -> &'b [&'a str] {
    match tokens {
        ["{", rest @ ..] => {
            let mut rest = rest;
            while rest[0] != "}" {
                rest = expand(path.clone(), rest, paths);
                rest = &rest[rest.iter().position(|&token| token == "," || token == "}").unwrap()..];
                rest = rest.strip_prefix(&[","]).unwrap_or(rest);
            }
            &rest[1..]
        }
        [name, rest @ ..] => {
            match *name {
                "crate" => path.clear(),
                "super" => _ = path.pop(),
                "self" => {}
                name => path.push(name),
            }
            if let ["::", rest @ ..] = rest {
                return expand(path, rest, paths);
            }
            paths.push(path);
            rest
        }
        [] => tokens,
    }
}

/// Each path in the code of `module` that starts at `crate` or `super`, as it would be written from the crate's root.
fn paths_in<'a>(module: &[&'a str], code: &'a str) -> Vec<Vec<&'a str>> {
    let (tokens, mut paths) = (tokens(code), Vec::new());
    let mut rest = &tokens[..];
    while let Some(start) = rest.windows(2).position(|pair| matches!(pair, ["crate" | "super", "::"])) {
        rest = expand(module.to_vec(), &rest[start..], &mut paths);
    }
    paths
}

/// The module that a file is, then its code, and then that of its tests with the module that those are.
fn split<'a>(file: &'a str, text: &'a str) -> (Vec<&'a str>, &'a str, (Vec<&'a str>, &'a str)) {
    let module: Vec<_> = file.trim_end_matches(".rs").split('/').filter(|&part| part != "mod").collect();
    if matches!(module.last(), Some(&("tests" | "trace"))) {
        return (module.clone(), "", (module, text));
    }
    let (code, tests) = text.split_once("#[cfg(test)]\nmod tests {").unwrap_or((text, ""));
    (module.clone(), code, ([&module[..], &["tests"]].concat(), tests))
}

/// The imports of a file that point the wrong way. `library` is the text of `lib.rs`, whose re-exports hide nothing.
fn wrong_imports(file: &str, text: &str, library: &str) -> Vec<String> {
    let mut exports = Vec::new();
    for statement in library.split("\npub use ").skip(1) {
        expand(Vec::new(), &tokens(statement), &mut exports);
    }
    let home = |name: &str| exports.iter().find(|path| path.last() == Some(&name)).map(|path| path[0]);
    let (module, code, (test_module, tests)) = split(file, text);
    let mut wrong = paths_in(&module, code);
    wrong.retain(|path| !may_import(module[0], home(path[0]).unwrap_or(path[0])));
    // A test may also go through the public API and the test helpers.
    let is_for_tests = |name: &str| home(name).is_some() || matches!(name, "testing" | "headless");
    wrong.extend(
        paths_in(&test_module, tests)
            .into_iter()
            .filter(|path| !is_for_tests(path[0]) && !may_import(module[0], path[0])),
    );
    wrong.iter().map(|path| format!("{file} imports {}", path.join("::"))).collect()
}

/// The files that are left once those that import none of the others are taken away, again and again.
fn in_cycles(mut imports: BTreeMap<&str, BTreeSet<&str>>) -> Vec<String> {
    let is_free = |imports: &BTreeMap<&str, BTreeSet<&str>>, file: &str| {
        imports[file].iter().all(|&other| other == file || !imports.contains_key(other))
    };
    while let Some(&free) = imports.keys().find(|file| is_free(&imports, file)) {
        imports.remove(free);
    }
    imports.into_keys().map(String::from).collect()
}

#[test]
fn each_folder_of_the_engine_imports_only_from_those_above_it() {
    let library = std::fs::read_to_string(root().join("engine/src/lib.rs")).unwrap();
    let files = sources("engine/src").into_iter().filter(|(file, _)| file != "lib.rs" && !file.starts_with("testing/"));
    let wrong: Vec<_> = files.flat_map(|(file, text)| wrong_imports(&file, &text, &library)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn each_way_to_write_a_wrong_import_is_caught() {
    let wrong = |file: &str, text: &str| wrong_imports(file, text, "\npub use node::{\n    Frame, Options,\n};").len();
    for text in [
        "use crate::node::Frame;",
        "use crate::{error::Error, stencil::{self as other}};",
        "use super::super::patch::DebugView;",
        "fn size(options: &crate::Options) {}",
        "use crate::*;",
        "use crate::testing::SIZE;",
        "#[cfg(test)]\nmod tests {\n    use crate::patch::Patches;\n}",
    ] {
        assert_eq!(wrong("tree/prepare.rs", text), 1, "{text}");
    }
    let right = "/// [`crate::Frame`]\nuse super::Warp;\nuse crate::scene::Scene;\n#[cfg(test)]\nmod tests {\nuse crate::Frame;\n}";
    assert_eq!(wrong("tree/prepare.rs", right), 0);
    assert_eq!(in_cycles([("a", ["b"].into()), ("b", ["a"].into()), ("c", ["c"].into())].into()), ["a", "b"]);
}

#[test]
fn the_files_of_the_node_and_of_the_backend_import_in_no_cycle() {
    let files = sources("engine/src");
    for folder in ["node", "backend"] {
        let modules = files.iter().map(|(file, text)| split(file, text));
        let code: BTreeMap<_, _> = modules
            .filter(|(module, ..)| module.len() == 2 && module[0] == folder)
            .map(|(module, code, _)| (module[1], paths_in(&module, code)))
            .collect();
        let mut imports = BTreeMap::new();
        for (&file, paths) in &code {
            let siblings: BTreeSet<_> = paths.iter().filter(|path| path[0] == folder).map(|path| path[1]).collect();
            assert!(siblings.iter().all(|name| code.contains_key(name)), "{folder}/{file} imports through mod.rs");
            imports.insert(file, siblings);
        }
        assert_eq!(in_cycles(imports), [""; 0], "in {folder}");
    }
}

#[test]
fn each_folder_of_the_shaders_includes_only_from_those_above_it() {
    for (file, text) in sources("shaders") {
        let folder = file.split('/').next().unwrap();
        assert!(LAYERS.concat().contains(&folder), "{file} is in no folder of the engine's");
        for name in text.lines().filter_map(|line| line.trim_start().strip_prefix("#include")) {
            let mut path: Vec<_> = file.split('/').collect();
            path.pop();
            name.trim()
                .trim_matches('"')
                .split('/')
                .for_each(|part| if part == ".." { _ = path.pop() } else { path.push(part) });
            assert!(may_import(folder, path[0]), "{file} includes{name}");
        }
    }
}

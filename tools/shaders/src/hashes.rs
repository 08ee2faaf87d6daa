//! Hashes of the shader sources and of what is made from them.
//!
//! The tests include this file too, so that they catch a stale, edited or truncated output without a compiler.

use std::path::Path;
use std::{fs, io};

/// The files in `folder` and below, in order, as relative paths with forward slashes.
pub fn files_in(folder: &Path) -> io::Result<Vec<String>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.path().is_dir() {
            files.extend(files_in(&entry.path())?.into_iter().map(|file| format!("{name}/{file}")));
        } else {
            files.push(name);
        }
    }
    files.sort();
    Ok(files)
}

/// FNV-1a.
fn hash_of(bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// The bytes of a file. Those of a text file are the same whatever line ends git has given it.
fn contents(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = fs::read(path)?;
    if path.extension().is_none_or(|extension| extension != "spv") {
        bytes.retain(|&byte| byte != b'\r');
    }
    Ok(bytes)
}

/// One hash of the names and contents of the files in `folder` and below.
pub fn source_hash(folder: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    for name in files_in(folder)? {
        bytes.extend(name.bytes().chain(contents(&folder.join(&name))?));
    }
    Ok(format!("{:016x}\n", hash_of(bytes)))
}

/// A line with the hash and the path of each generated file of the crate in `folder`.
pub fn output_hashes(folder: &Path) -> io::Result<String> {
    let mut lines = String::new();
    for (part, ending) in [("spirv", ".spv"), ("glsl", ".glsl"), ("src", "/constants.rs")] {
        let part_folder = folder.join(part);
        let names = if part_folder.is_dir() { files_in(&part_folder)? } else { Vec::new() };
        for name in names.iter().filter(|name| name.ends_with(ending)) {
            lines += &format!("{:016x} {part}/{name}\n", hash_of(contents(&part_folder.join(name))?));
        }
    }
    Ok(lines)
}

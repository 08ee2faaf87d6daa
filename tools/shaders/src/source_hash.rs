//! A hash of the shader sources. The tests include this file too, to catch stale SPIR-V without a compiler.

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

/// FNV-1a over the names and contents of the files in `folder` and below, whatever their line ends.
pub fn source_hash(folder: &Path) -> io::Result<String> {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for name in files_in(folder)? {
        for byte in name.bytes().chain(fs::read(folder.join(&name))?).filter(|&byte| byte != b'\r') {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
    Ok(format!("{hash:016x}\n"))
}

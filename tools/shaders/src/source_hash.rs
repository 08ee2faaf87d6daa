//! A hash of the shader sources. The tests include this file too, to catch stale SPIR-V without a compiler.

use std::path::Path;
use std::{fs, io};

/// FNV-1a over the names and contents of the files in `folder` and below, whatever their line ends.
pub fn source_hash(folder: &Path) -> io::Result<String> {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        let content = if path.is_dir() { source_hash(&path)?.into_bytes() } else { fs::read(&path)? };
        for &byte in entry.file_name().as_encoded_bytes().iter().chain(&content).filter(|&&byte| byte != b'\r') {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
    Ok(format!("{hash:016x}\n"))
}

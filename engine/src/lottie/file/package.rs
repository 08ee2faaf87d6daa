//! A file with what surrounds it: the rest of its archive, or its folder.

use super::json::{self, Node};
use crate::error::{Error, Result};
use crate::lottie::LoadOptions;
use data_url::DataUrl;
use serde_json::Value;
use std::fmt::Display;
use std::io::{Cursor, Read};
use std::path::{Component, Path};
use zip::ZipArchive;

/// The most bytes of the file itself, and of any one thing that is unpacked from it or read beside it.
const MAX_FILE_BYTES: u64 = 64 << 20;
/// The most bytes of all those things together.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// Where the two versions of the archive format keep their animations, and their images and fonts.
const ANIMATION_FOLDERS: [&str; 2] = ["a/", "animations/"];
const ASSET_FOLDERS: [&str; 4] = ["i/", "images/", "f/", "fonts/"];

pub(in crate::lottie) struct Package<'a> {
    archive: Option<ZipArchive<Cursor<&'a [u8]>>>,
    folder: Option<&'a Path>,
    unpacked_bytes: u64,
}

fn broken(cause: impl Display) -> Error {
    Error::Decode(cause.to_string())
}

/// Reads to the end, or to a limit. The sizes that an archive states are not trusted.
fn unpack(source: impl Read, subject: &str, unpacked_bytes: &mut u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let outcome = source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes);
    *unpacked_bytes += bytes.len() as u64;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        Err(Error::limit(subject, "unpacked bytes", MAX_FILE_BYTES))
    } else if *unpacked_bytes > MAX_UNPACKED_BYTES {
        Err(Error::limit("the animation with its assets", "unpacked bytes", MAX_UNPACKED_BYTES))
    } else {
        outcome.map(|_| bytes).map_err(|error| broken(error).within(subject))
    }
}

impl<'a> Package<'a> {
    /// Returns the animation's JSON too.
    pub fn open(bytes: &'a [u8], options: &'a LoadOptions) -> Result<(Self, Value)> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(Error::limit("the file", "bytes", MAX_FILE_BYTES));
        }
        let mut package = Self { archive: None, folder: options.resource_folder.as_deref(), unpacked_bytes: 0 };
        let json = match bytes {
            [b'P', b'K', ..] => {
                let archive = ZipArchive::new(Cursor::new(bytes));
                package.archive = Some(archive.map_err(|error| broken(error).within("the archive is broken"))?);
                let entry = package.animation_entry(options.animation_id.as_deref())?;
                json::parse(&package.entry(&entry)?).map_err(|error| error.within(entry))?
            }
            [0x1f, 0x8b, ..] => {
                json::parse(&unpack(flate2::read::GzDecoder::new(bytes), "its content", &mut package.unpacked_bytes)?)?
            }
            _ => json::parse(bytes)?,
        };
        Ok((package, json))
    }

    fn has_entry(&self, name: &str) -> bool {
        self.archive.as_ref().is_some_and(|archive| archive.index_for_name(name).is_some())
    }

    fn entry(&mut self, name: &str) -> Result<Vec<u8>> {
        let archive = self.archive.as_mut().ok_or_else(|| broken("it is not in an archive"))?;
        unpack(archive.by_name(name).map_err(|error| broken(error).within(name))?, name, &mut self.unpacked_bytes)
    }

    /// The id of the animation that the manifest starts with.
    fn first_id(&mut self) -> Result<String> {
        let manifest = json::parse(&self.entry("manifest.json")?).map_err(|error| error.within("manifest.json"))?;
        let root = Node::root(&manifest);
        let chosen = root.get("initial").and_then(|initial| initial.get("animation")).or(root.get("activeAnimationId"));
        let id = chosen.map_or_else(|| root.require("animations")?.unwrapped().require("id"), Ok);
        id.and_then(Node::string).map(String::from).map_err(|error| error.within("manifest.json"))
    }

    fn animation_entry(&mut self, id: Option<&str>) -> Result<String> {
        let id = id.map_or_else(|| self.first_id(), |id| Ok(id.into()))?;
        let mut names = ANIMATION_FOLDERS.into_iter().map(|folder| format!("{folder}{id}.json"));
        names.find(|name| self.has_entry(name)).ok_or_else(|| broken(format!("the archive has no animation \"{id}\"")))
    }

    /// The bytes of an image or a font, which the JSON gives as a folder and a name, or as a data URL.
    pub fn asset(&mut self, folder: &str, name: &str) -> Result<Vec<u8>> {
        if let Ok(url) = DataUrl::process(name) {
            return url.decode_to_vec().map(|(bytes, _)| bytes).map_err(|_| broken("its data URL is broken"));
        }
        let path = format!("{folder}/{name}").replace('\\', "/");
        // Exporters mean the animation's own folder by a leading slash.
        let path = path.trim_start_matches('/');
        let last_part = path.rsplit('/').next().unwrap_or(path);
        let entries = ASSET_FOLDERS.map(|folder| format!("{folder}{last_part}"));
        match entries.iter().map(String::as_str).chain([path]).find(|entry| self.has_entry(entry)) {
            Some(entry) => self.entry(entry),
            None => self.file(path).map_err(|error| error.within(format_args!("\"{path}\""))),
        }
    }

    fn file(&mut self, path: &str) -> Result<Vec<u8>> {
        let outside = || broken("it is outside the animation's folder");
        if path.contains("://") {
            return Err(broken("nothing is fetched"));
        }
        if !Path::new(path).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return Err(outside());
        }
        let folder = self.folder.ok_or_else(|| broken("no resource folder was given"))?;
        let folder = Path::new(".").join(folder).canonicalize().map_err(broken)?;
        // This follows links, which may lead out too.
        let file = folder.join(path).canonicalize().map_err(broken)?;
        if !file.starts_with(&folder) {
            return Err(outside());
        }
        // Opening a pipe could wait for ever.
        if !file.is_file() {
            return Err(broken("it is not a file"));
        }
        unpack(std::fs::File::open(file).map_err(broken)?, "the file", &mut self.unpacked_bytes)
    }
}

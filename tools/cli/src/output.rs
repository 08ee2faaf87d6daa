//! Writes pictures.

use anyhow::{Context, Result};
use cpatch::headless::Picture;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A layer's pixels with straight alpha. If `linear` is set, they were premultiplied in linear light.
pub fn straight(Picture { mut pixels, .. }: Picture, linear: bool) -> Vec<[u8; 4]> {
    for [color @ .., alpha] in pixels.iter_mut().filter(|[.., alpha]| !matches!(alpha, 0 | 255)) {
        let scale = 255.0 / f32::from(*alpha);
        let decode = |value: f32| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
        let encode =
            |light: f32| if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
        let divide = |value: f32| if linear { encode(decode(value / 255.0) * scale) * 255.0 } else { value * scale };
        *color = color.map(|value| (divide(value.into()) + 0.5) as u8);
    }
    pixels
}

/// A whole picture that has yet to take the place of the file at `path`.
#[must_use = "dropping it deletes it"]
pub struct Staged {
    /// `None` if it went straight to a pipe or a device, which cannot be replaced.
    file: Option<NamedTempFile>,
    path: PathBuf,
}

impl Staged {
    pub fn finish(self) -> Result<()> {
        let moved = self.file.map(|file| file.persist(&self.path)).transpose().map_err(|failure| failure.error);
        moved.map(drop).with_context(|| format!("cannot write {}", self.path.display()))
    }
}

/// Writes pixels that have straight alpha.
pub fn stage_png(path: &Path, size: [u32; 2], pixels: &[[u8; 4]]) -> Result<Staged> {
    stage(path, |file| encode(file, size, pixels)).with_context(|| format!("cannot write {}", path.display()))
}

fn stage(path: &Path, write: impl FnOnce(&File) -> Result<()>) -> Result<Staged> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return write(&File::create(path)?).map(|()| Staged { file: None, path: path.into() });
    }
    // Resolving links replaces the file that they point to, not the link.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| File::create_new(path);
    let file = tempfile::Builder::new().prefix(".cpatch-").make_in(path.parent().unwrap_or(&path), create)?;
    write(file.as_file())?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    Ok(Staged { file: Some(file), path })
}

fn encode(file: &File, size: [u32; 2], pixels: &[[u8; 4]]) -> Result<()> {
    let mut buffered = BufWriter::new(file);
    let mut encoder = png::Encoder::new(&mut buffered, size[0], size[1]);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.as_flattened())?;
    writer.finish()?;
    Ok(buffered.flush()?)
}

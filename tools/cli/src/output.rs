//! Writes pictures.

use anyhow::{Context, Result};
use cpatch::headless::Picture;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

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

/// Writes pixels that have straight alpha. An existing file is replaced only by a whole picture.
pub fn write_png(path: &Path, size: [u32; 2], pixels: &[[u8; 4]]) -> Result<()> {
    replace(path, |file| encode(file, size, pixels)).with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, write: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    let existing = fs::metadata(path).ok();
    // A pipe or a device cannot be replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return write(&File::create(path)?);
    }
    // Resolving links replaces the file that they point to, not the link.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| File::create_new(path);
    let partial = tempfile::Builder::new().prefix(".cpatch-").make_in(path.parent().unwrap_or(&path), create)?;
    write(partial.as_file())?;
    if let Some(metadata) = existing {
        partial.as_file().set_permissions(metadata.permissions())?;
    }
    partial.persist(&path).map_err(|failure| failure.error)?;
    Ok(())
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

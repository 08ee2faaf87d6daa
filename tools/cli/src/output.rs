//! Writes pictures.

use anyhow::Result;
use cpatch::headless::Picture;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

/// Writes a PNG with straight alpha. An existing file is replaced only by a whole picture.
pub fn write_png(path: &Path, mut picture: Picture) -> Result<()> {
    for [color @ .., alpha] in picture.pixels.iter_mut().filter(|[.., alpha]| !matches!(alpha, 0 | 255)) {
        let alpha = u32::from(*alpha);
        *color = color.map(|channel| ((u32::from(channel) * 255 + alpha / 2) / alpha).min(255) as u8);
    }
    let existing = fs::metadata(path).ok();
    // A pipe or a device cannot be replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return encode(&File::create(path)?, &picture);
    }
    // Resolving links replaces the file that they point to, not the link.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| File::create_new(path);
    let partial = tempfile::Builder::new().prefix(".cpatch-").make_in(path.parent().unwrap_or(&path), create)?;
    encode(partial.as_file(), &picture)?;
    if let Some(metadata) = existing {
        partial.as_file().set_permissions(metadata.permissions())?;
    }
    partial.persist(&path).map_err(|failure| failure.error)?;
    Ok(())
}

fn encode(file: &File, picture: &Picture) -> Result<()> {
    let mut buffered = BufWriter::new(file);
    let mut encoder = png::Encoder::new(&mut buffered, picture.size[0], picture.size[1]);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(picture.pixels.as_flattened())?;
    writer.finish()?;
    Ok(buffered.flush()?)
}

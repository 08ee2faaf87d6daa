//! Images from PNG, JPEG, GIF and WebP files.

use super::image::check_size;
use super::{Alpha, Image};
use crate::error::{Error, Result};
use std::fmt::Display;
use std::io::Cursor;

/// A size, and 1 to 4 components for each pixel: grey or RGB, then alpha if their number is even.
type Decoded = ([u32; 2], Vec<u8>);

fn broken(cause: impl Display) -> Error {
    Error::Decode(cause.to_string())
}

fn png(bytes: &[u8]) -> Result<Decoded> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let size = decoder.read_header_info().map_err(broken)?.size().into();
    check_size(size)?;
    let mut reader = decoder.read_info().map_err(broken)?;
    let mut components = vec![0; reader.output_buffer_size().unwrap_or(0)];
    reader.next_frame(&mut components).map_err(broken)?;
    Ok((size, components))
}

fn jpeg(bytes: &[u8]) -> Result<Decoded> {
    let mut decoder = zune_jpeg::JpegDecoder::new(Cursor::new(bytes));
    decoder.decode_headers().map_err(broken)?;
    let size = decoder.dimensions().map_or([0; 2], |(width, height)| [width as u32, height as u32]);
    check_size(size)?;
    Ok((size, decoder.decode().map_err(broken)?))
}

fn gif(bytes: &[u8]) -> Result<Decoded> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(bytes).map_err(broken)?;
    let size = [decoder.width(), decoder.height()].map(u32::from);
    check_size(size)?;
    let frame = decoder.read_next_frame().map_err(broken)?.ok_or_else(|| broken("it has no frame"))?;
    // A frame may be smaller than the picture.
    let mut pixels = vec![[0; 4]; (size[0] * size[1]) as usize];
    let rows = frame.buffer.as_chunks().0.chunks(usize::from(frame.width).max(1));
    for (to, from) in pixels.chunks_mut(size[0] as usize).skip(frame.top.into()).zip(rows) {
        to.iter_mut().skip(frame.left.into()).zip(from).for_each(|(to, from)| *to = *from);
    }
    Ok((size, pixels.into_flattened()))
}

fn webp(bytes: &[u8]) -> Result<Decoded> {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes)).map_err(broken)?;
    let size = decoder.dimensions().into();
    check_size(size)?;
    let mut components = vec![0; decoder.output_buffer_size().unwrap_or(0)];
    decoder.read_image(&mut components).map_err(broken)?;
    Ok((size, components))
}

fn decode(bytes: &[u8]) -> Result<Image> {
    let (size, components) = match bytes {
        [0x89, b'P', b'N', b'G', ..] => png(bytes),
        [0xFF, 0xD8, ..] => jpeg(bytes),
        [b'G', b'I', b'F', ..] => gif(bytes),
        [b'R', b'I', b'F', b'F', ..] => webp(bytes),
        _ => Err(broken("it is not a PNG, JPEG, GIF or WebP file")),
    }?;
    let widen = |pixel: &[u8]| match *pixel {
        [r, g, b, a, ..] => [r, g, b, a],
        [r, g, b] => [r, g, b, 255],
        [grey, alpha] => [grey, grey, grey, alpha],
        _ => [pixel[0], pixel[0], pixel[0], 255],
    };
    let per_pixel = (components.len() / (size[0] * size[1]) as usize).max(1);
    Image::from_rgba8(size, &components.chunks_exact(per_pixel).flat_map(widen).collect::<Vec<_>>(), Alpha::Straight)
}

impl Image {
    /// Decodes the contents of a PNG, JPEG, GIF or WebP file. An animation gives its first frame.
    ///
    /// # Errors
    ///
    /// If the file is broken or over a limit. The error repeats `name`.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        Error::guard(Error::Decode, || decode(bytes)).map_err(|error| error.within(format_args!("image \"{name}\"")))
    }
}

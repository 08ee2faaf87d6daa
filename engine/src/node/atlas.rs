//! The image that holds all of a node's uploaded images and offscreen surfaces. See `shaders/include/atlas.glsl`.

use super::grid::Rect;
use super::memory::SHRINK_AFTER;
use super::residency::{Residency, Resident};
use crate::error::{Error, Result};
use crate::raster::constants::{ATLAS_COLUMNS, TILE_SIZE};
use crate::scene::image::{ImageData, level_sizes};
use crate::scene::{linear_from_srgb, srgb_from_linear};
use crate::vulkan::{Gpu, Image};
use ash::vk;
use std::sync::Arc;

pub(super) const TILE_BYTES: u64 = (TILE_SIZE * TILE_SIZE * 4) as u64;
const ROW_BYTES: u64 = ATLAS_COLUMNS as u64 * TILE_BYTES;

impl Resident for ImageData {
    fn id(&self) -> u64 {
        self.id
    }

    fn units(&self) -> u64 {
        level_sizes(self.size)
            .map(|[width, height]| u64::from(width.div_ceil(TILE_SIZE) * height.div_ceil(TILE_SIZE)))
            .sum()
    }
}

#[derive(Default)]
pub(super) struct Atlas {
    pub images: Residency<ImageData>,
    image: Option<Arc<Image>>,
    /// The serial of the frame that made the image, until a frame is known to have taken it out of `UNDEFINED`.
    undefined_since: Option<u64>,
    /// The most tiles that a frame has used at the image's end. Images stay clear of them, for frames yet to run.
    most_transient: u64,
    /// The length of the current run of frames that needed less than half.
    slack_frames: u32,
}

impl Atlas {
    pub fn bytes(&self) -> u64 {
        self.image.as_ref().map_or(0, |image| Image::bytes(image.size))
    }

    /// Frames in flight keep the image until they are complete.
    pub fn discard(&mut self) {
        (self.image, self.most_transient, self.slack_frames) = (None, 0, 0);
    }

    /// The least size for a frame with `transient` tiles of surfaces and masks.
    pub fn needed_bytes(&self, gpu: &Gpu, transient: u64) -> Result<u64> {
        let (needed, most) =
            ((self.images.end() + transient).div_ceil(ATLAS_COLUMNS.into()) * ROW_BYTES, most_bytes(gpu));
        if needed > most { Err(Error::limit("the frame", "pixels of images and layers", most / 4)) } else { Ok(needed) }
    }

    /// Counts a frame, and discards the image if it has been too large for long or is larger than `most` bytes.
    pub fn age(&mut self, needed: u64, most: u64) {
        self.slack_frames = if needed * 3 < self.bytes() { self.slack_frames + 1 } else { 0 };
        if self.slack_frames >= SHRINK_AFTER || self.bytes() > most {
            self.discard();
        }
    }

    /// The image for the frame `serial`, of at most `most` bytes, and whether the frame must take it out of `UNDEFINED`.
    pub fn prepare(&mut self, gpu: &Arc<Gpu>, serial: u64, transient: u64, most: u64) -> Result<(Arc<Image>, bool)> {
        if (self.images.end() + self.most_transient.max(transient)) * TILE_BYTES > self.bytes() {
            self.discard();
        }
        let needed = self.needed_bytes(gpu, transient)?;
        let image = match &self.image {
            Some(image) => image.clone(),
            None => {
                let rows = (needed + needed / 2).min(most).min(most_bytes(gpu)) / ROW_BYTES;
                self.undefined_since = Some(serial);
                self.image
                    .insert(Arc::new(Image::new(gpu, "atlas", [ATLAS_COLUMNS * TILE_SIZE, rows as u32 * TILE_SIZE])?))
                    .clone()
            }
        };
        self.most_transient = self.most_transient.max(transient);
        if self.undefined_since.is_some() {
            // Each such frame discards what the ones before uploaded.
            self.images.restart(serial);
        }
        Ok((image, self.undefined_since.is_some()))
    }

    /// Notes that the frame `serial`, which used the atlas and uploaded the images `ids`, has run.
    pub fn confirm(&mut self, serial: u64, ids: &[u64]) {
        self.undefined_since = self.undefined_since.filter(|&since| serial < since);
        self.images.confirm(serial, ids);
    }
}

/// For a level of an image of size `whole`: how many tiles come before it, its columns of tiles, and its part of `part`.
pub(super) fn level_of(whole: [u32; 2], part: Rect, level: usize) -> (u32, u32, Rect) {
    let first = level_sizes(whole)
        .take(level)
        .map(|[width, height]| width.div_ceil(TILE_SIZE) * height.div_ceil(TILE_SIZE))
        .sum();
    let size = level_sizes(whole).nth(level).unwrap_or([1; 2]);
    let (min, end) =
        ([0, 1].map(|i| part.min[i] * size[i] / whole[i]), [0, 1].map(|i| (part.end[i] * size[i]).div_ceil(whole[i])));
    (first, size[0].div_ceil(TILE_SIZE), Rect { min, end })
}

fn most_bytes(gpu: &Gpu) -> u64 {
    u64::from(gpu.capabilities.limits.max_image_dimension2_d.min(32_768) / TILE_SIZE) * ROW_BYTES
}

/// Takes a premultiplied sRGB pixel to the encoding of a node that works in linear light.
fn to_light([r, g, b, a]: [u8; 4]) -> [u8; 4] {
    let convert = |value: u8| {
        (srgb_from_linear(linear_from_srgb(f32::from(value) / f32::from(a)) * f32::from(a) / 255.0) * 255.0 + 0.5) as u8
    };
    if a == 0 || a == 255 { [r, g, b, a] } else { [convert(r), convert(g), convert(b), a] }
}

/// Lays an image's tiles out in `staging`, which is at `offset` in the upload buffer, and lists the copies to `address`.
pub(super) fn stage(
    image: &ImageData,
    mut address: u64,
    linear: bool,
    staging: &mut [u8],
    mut offset: u64,
    copies: &mut Vec<vk::BufferImageCopy>,
) {
    const SIDE: usize = TILE_SIZE as usize;
    let mut tiles = image.levels.iter().zip(level_sizes(image.size)).flat_map(|(pixels, size)| {
        let [width, height] = size.map(|side| side as usize);
        (0..height)
            .step_by(SIDE)
            .flat_map(move |y| (0..width).step_by(SIDE).map(move |x| (&pixels[y * width..], width, x)))
    });
    let mut staging = staging.as_chunks_mut::<4>().0;
    // One copy fills what the image has of one row of the atlas.
    while !staging.is_empty() {
        let column = address % u64::from(ATLAS_COLUMNS);
        let count = (ATLAS_COLUMNS as usize - column as usize).min(staging.len() / (SIDE * SIDE));
        let (strip, rest) = std::mem::take(&mut staging).split_at_mut(count * SIDE * SIDE);
        for (index, (pixels, width, x)) in tiles.by_ref().take(count).enumerate() {
            for (to, from) in strip.chunks_mut(count * SIDE).zip(pixels.chunks(width)) {
                let pairs = to[index * SIDE..][..SIDE].iter_mut().zip(&from[x..]);
                pairs.for_each(|(to, &from)| *to = if linear { to_light(from) } else { from });
            }
        }
        let [x, y] = [column, address / u64::from(ATLAS_COLUMNS)].map(|tiles| tiles as i32 * SIDE as i32);
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let copy = vk::BufferImageCopy::default()
            .buffer_offset(offset)
            .image_subresource(layers)
            .image_offset(vk::Offset3D { x, y, z: 0 });
        copies.push(copy.image_extent(vk::Extent3D { width: (count * SIDE) as u32, height: TILE_SIZE, depth: 1 }));
        (staging, address, offset) = (rest, address + count as u64, offset + count as u64 * TILE_BYTES);
    }
}

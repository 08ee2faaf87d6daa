//! The image that holds all of a node's uploaded images and offscreen surfaces. See `shaders/encode/atlas.glsl`.

use super::memory::SHRINK_AFTER;
use super::residency::{Residency, Resident};
use super::slot::Slot;
use crate::encode::constants::{ATLAS_COLUMNS, TILE_SIZE};
use crate::encode::grid::Rect;
use crate::error::{Error, Result};
use crate::scene::image::{ImageData, level_sizes};
use crate::scene::{linear_from_srgb, srgb_from_linear};
use crate::vulkan::{Gpu, Image};
use ash::vk;
use std::sync::Arc;

pub(crate) const TILE_BYTES: u64 = (TILE_SIZE * TILE_SIZE * 4) as u64;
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
pub(crate) struct Atlas {
    pub images: Residency<ImageData>,
    image: Option<Arc<Image>>,
    /// Whether a frame is known to have taken the image out of `UNDEFINED`. Until then, each does so.
    is_defined: bool,
    /// The host's number of the last frame that does.
    discarded_in: u64,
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

    /// Gives the slot an image of at most `most` bytes.
    pub fn attach(&mut self, gpu: &Arc<Gpu>, slot: &mut Slot, transient: u64, most: u64) -> Result<Arc<Image>> {
        if (self.images.end() + self.most_transient.max(transient)) * TILE_BYTES > self.bytes() {
            self.discard();
        }
        let needed = self.needed_bytes(gpu, transient)?;
        let new = |bytes: u64| {
            Image::new(gpu, "atlas", [ATLAS_COLUMNS, (bytes / ROW_BYTES) as u32].map(|tiles| tiles * TILE_SIZE))
                .map(Arc::new)
        };
        let (image, is_undefined) = match &self.image {
            // Frames of one number run in any order, and may be drawn only after all have run. So none can share an
            // image with one that discards its contents.
            Some(_) if slot.number <= self.discarded_in => (new(needed)?, true),
            shared => {
                self.is_defined &= shared.is_some();
                let image =
                    shared.clone().map_or_else(|| new((needed + needed / 2).min(most).min(most_bytes(gpu))), Ok)?;
                self.discarded_in = if self.is_defined { self.discarded_in } else { slot.number };
                (self.image.insert(image).clone(), !self.is_defined)
            }
        };
        self.most_transient = self.most_transient.max(transient);
        if is_undefined {
            self.images.restart(slot.serial);
        }
        slot.atlas = Some((image.clone(), is_undefined));
        Ok(image)
    }

    /// Notes that a frame has run.
    pub fn confirm(&mut self, slot: &Slot) {
        if self.image.as_ref().zip(slot.atlas.as_ref()).is_some_and(|(shared, (used, _))| Arc::ptr_eq(shared, used)) {
            self.is_defined = true;
            self.images.confirm(slot.serial, &slot.uploaded_images);
        }
    }
}

/// For a level of an image of size `whole`: how many tiles come before it, its columns of tiles, and its part of `part`.
pub(crate) fn level_of(whole: [u32; 2], part: Rect, level: usize) -> (u32, u32, Rect) {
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
pub(crate) fn stage(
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

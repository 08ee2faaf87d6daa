//! The image that holds all of a node's uploaded images and offscreen surfaces. See `shaders/encode/atlas.glsl`.

use super::memory::SHRINK_AFTER;
use super::residency::{Residency, Resident};
use super::setup::Request;
use crate::encode::constants::{ATLAS_COLUMNS, TILE_SIZE};
use crate::encode::grid::Rect;
use crate::error::{Error, Result};
use crate::scene::image::{ImageData, level_sizes};
use crate::vulkan::{Gpu, Image};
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

/// The atlas as one frame finds it.
pub(super) struct AtlasLease {
    pub image: Arc<Image>,
    /// Whether the frame must take the image out of the layout `UNDEFINED`, which discards its contents.
    pub is_undefined: bool,
}

#[derive(Default)]
pub(super) struct Atlas {
    pub images: Residency<ImageData>,
    image: Option<Arc<Image>>,
    /// Whether a frame is known to have taken the image out of `UNDEFINED`. Until then, each does so.
    is_defined: bool,
    /// The host's number of the last frame that took it out of `UNDEFINED`, and so discarded its contents.
    discarded_in: u64,
    /// The most tiles that a frame has used at the image's end. Images stay clear of them, for frames yet to run.
    most_transient: u64,
    /// The length of the current run of frames that needed less than half.
    slack_frames: u32,
    /// How many images have been discarded.
    generation: u64,
}

impl Atlas {
    pub fn bytes(&self) -> u64 {
        self.image.as_ref().map_or(0, |image| Image::bytes(image.size))
    }

    /// Frames in flight keep the image until they are complete.
    fn discard(&mut self) {
        (self.image, self.most_transient, self.slack_frames) = (None, 0, 0);
        self.generation += 1;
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

    /// Starts again with no images.
    pub fn forget(&mut self) {
        self.images.clear();
        self.discard();
    }

    fn has_room(&self, transient: u64) -> bool {
        (self.images.end() + self.most_transient.max(transient)) * TILE_BYTES <= self.bytes()
    }

    /// A number for the image that `lease` would give, if it would give the shared one with its contents.
    pub fn generation(&self, request: &Request, transient: u64) -> Option<u64> {
        let is_kept = self.image.is_some() && self.is_defined && request.number > self.discarded_in;
        (is_kept && self.has_room(transient)).then_some(self.generation)
    }

    /// An image of at most `most` bytes for a frame that has `transient` tiles of surfaces and masks.
    pub fn lease(&mut self, gpu: &Arc<Gpu>, request: &Request, transient: u64, most: u64) -> Result<AtlasLease> {
        if !self.has_room(transient) {
            self.discard();
        }
        let needed = self.needed_bytes(gpu, transient)?;
        let new = |bytes: u64| {
            Image::padded(gpu, "atlas", [ATLAS_COLUMNS, (bytes / ROW_BYTES) as u32].map(|tiles| tiles * TILE_SIZE))
                .map(Arc::new)
        };
        let (image, is_undefined) = match &self.image {
            // Frames with the same number may run in any order, and the host may draw with them only after all have
            // run. If one of them discards the shared image's contents, each of the others needs an image of its own.
            Some(_) if request.number <= self.discarded_in => (new(needed)?, true),
            shared => {
                self.is_defined &= shared.is_some();
                let image =
                    shared.clone().map_or_else(|| new((needed + needed / 4).min(most).min(most_bytes(gpu))), Ok)?;
                self.discarded_in = if self.is_defined { self.discarded_in } else { request.number };
                (self.image.insert(image).clone(), !self.is_defined)
            }
        };
        self.most_transient = self.most_transient.max(transient);
        if is_undefined {
            self.images.restart(request.serial);
        }
        Ok(AtlasLease { image, is_undefined })
    }

    /// Notes that the frame `serial`, which uploaded `ids` to its lease, has run.
    pub fn confirm(&mut self, lease: &AtlasLease, serial: u64, ids: &[u64]) {
        if self.image.as_ref().is_some_and(|shared| Arc::ptr_eq(shared, &lease.image)) {
            self.is_defined = true;
            self.images.confirm(serial, ids);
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

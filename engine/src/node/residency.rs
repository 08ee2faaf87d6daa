//! Which shapes are in the geometry buffer, and where.
//!
//! A shape is uploaded by every frame that draws it until one of those frames is known to have run.

use super::ranges::Ranges;
use crate::raster::constants::PATCH_TEXELS;
use crate::scene::{Shape, ShapeData};
use foldhash::HashMap;
use std::sync::{Arc, Weak};

/// Shapes that were dropped are looked for after this many frames, or sooner if many were added.
const SWEEP_INTERVAL: u64 = 64;
/// A shape that is kept but not drawn for this many frames gives up its place.
const IDLE_FRAMES: u64 = 1024;
/// Gaps smaller than this in all, in texels, are not worth an upload to close.
const MIN_WASTE: u64 = 1 << 14;

struct Entry {
    shape: Weak<ShapeData>,
    address: u64,
    texels: u64,
    /// The serial of the frame that first had this address in this buffer.
    placed_in: u64,
    is_uploaded: bool,
    /// The serial and the host's number of the last frame that drew it.
    last_serial: u64,
    last_number: u64,
}

#[derive(Default)]
pub(super) struct Residency {
    entries: HashMap<u64, Entry>,
    ranges: Ranges,
    added_since_sweep: usize,
    swept_in: u64,
}

/// A shape that a frame uploads, and its address in texels.
pub(super) struct Upload {
    pub shape: Shape,
    pub address: u64,
}

impl Residency {
    /// The size that the geometry buffer must have.
    pub fn bytes(&self) -> u64 {
        self.ranges.end() * 16
    }

    /// Forgets all shapes. The caller must start a new buffer, because frames in flight still read the old places.
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Frees the places of shapes that no frame in flight draws and that are dropped or idle.
    ///
    /// Returns whether the buffer is now so empty that it should be packed again.
    pub fn sweep(&mut self, serial: u64, completed: u64) -> bool {
        if serial < self.swept_in + SWEEP_INTERVAL && self.added_since_sweep * 4 <= self.entries.len() {
            return false;
        }
        (self.swept_in, self.added_since_sweep) = (serial, 0);
        self.entries.retain(|_, entry| {
            let is_wanted = entry.shape.strong_count() > 0 && entry.last_serial + IDLE_FRAMES > serial;
            let is_kept = is_wanted || entry.last_number > completed;
            if !is_kept {
                self.ranges.give_back(entry.address, entry.texels);
            }
            is_kept
        });
        if self.entries.capacity() > 8 * self.entries.len() + 1024 {
            self.entries.shrink_to_fit();
        }
        self.ranges.end() > 4 * self.ranges.used() + MIN_WASTE
    }

    /// The address of a shape that the frame `serial` draws. Adds it to `uploads`, once, if the frame must upload it.
    #[inline]
    pub fn place(&mut self, shape: &Shape, serial: u64, number: u64, uploads: &mut Vec<Upload>) -> u64 {
        let entry = self.entries.entry(shape.data.id).or_insert_with(|| {
            let texels = shape.data.patches.records.len() as u64 * u64::from(PATCH_TEXELS);
            self.added_since_sweep += 1;
            let (shape, address) = (Arc::downgrade(&shape.data), self.ranges.take(texels));
            Entry { shape, address, texels, placed_in: serial, is_uploaded: false, last_serial: 0, last_number: 0 }
        });
        if !entry.is_uploaded && entry.last_serial != serial {
            uploads.push(Upload { shape: shape.clone(), address: entry.address });
        }
        (entry.last_serial, entry.last_number) = (serial, entry.last_number.max(number));
        entry.address
    }

    /// Notes that the frame `serial` starts a new buffer, and lists all that the frame must then upload.
    pub fn restart(&mut self, serial: u64, uploads: &mut Vec<Upload>) {
        for entry in self.entries.values_mut() {
            let was_uploaded = std::mem::take(&mut entry.is_uploaded);
            entry.placed_in = serial;
            if let Some(data) = entry.shape.upgrade().filter(|_| was_uploaded && entry.last_serial == serial) {
                uploads.push(Upload { shape: Shape { data }, address: entry.address });
            }
        }
    }

    /// Notes that the frame `serial`, which uploaded the shapes `ids`, has run.
    pub fn confirm(&mut self, serial: u64, ids: &[u64]) {
        for id in ids {
            if let Some(entry) = self.entries.get_mut(id) {
                entry.is_uploaded |= entry.placed_in <= serial;
            }
        }
    }
}

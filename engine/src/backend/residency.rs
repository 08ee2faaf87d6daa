//! Which shapes are in the geometry buffer, or which images in the atlas, and where.
//!
//! Each is uploaded by every frame that draws it until one of those frames is known to have run.

use super::ranges::Ranges;
use foldhash::HashMap;
use std::sync::{Arc, Weak};

/// Shapes that were dropped are looked for after this many frames, or sooner if many were added.
const SWEEP_INTERVAL: u64 = 64;
/// A shape that the host keeps, but does not draw for this many frames, gives up the memory that the node has for it.
pub(super) const IDLE_FRAMES: u64 = 1024;
/// Gaps smaller than this in all, in units, are not worth an upload to close.
const MIN_WASTE: u64 = 1 << 14;

/// A shape or an image.
pub(crate) trait Resident {
    fn id(&self) -> u64;
    /// Its size in units of address.
    fn units(&self) -> u64;
}

/// When a shape or an image was last drawn. This decides how long any memory is kept for it, on the GPU or the CPU.
pub(super) struct LastUse<T> {
    item: Weak<T>,
    /// The serial of the last frame that drew it, or 0 if none has.
    pub serial: u64,
}

impl<T> LastUse<T> {
    pub fn new(item: &Arc<T>) -> Self {
        Self { item: Arc::downgrade(item), serial: 0 }
    }

    /// Whether the host still has it, and drew it within `idle_frames` of the frame `serial`.
    pub fn is_wanted(&self, serial: u64, idle_frames: u64) -> bool {
        self.item.strong_count() > 0 && self.serial + idle_frames > serial
    }
}

struct Entry<T> {
    last_use: LastUse<T>,
    address: u64,
    units: u64,
    /// The serial of the frame that first had this address in this buffer.
    placed_in: u64,
    is_uploaded: bool,
    /// The host's number of the last frame that drew it. Its place cannot be reused until that frame is complete.
    last_number: u64,
}

pub(crate) struct Residency<T> {
    entries: HashMap<u64, Entry<T>>,
    ranges: Ranges,
    added_since_sweep: usize,
    swept_in: u64,
    /// What the frame being prepared uploads, and the addresses.
    pub uploads: Vec<(Arc<T>, u64)>,
}

impl<T> Default for Residency<T> {
    fn default() -> Self {
        Self {
            entries: HashMap::default(),
            ranges: Ranges::default(),
            added_since_sweep: 0,
            swept_in: 0,
            uploads: Vec::new(),
        }
    }
}

impl<T: Resident> Residency<T> {
    /// How many units the memory must have.
    pub fn end(&self) -> u64 {
        self.ranges.end()
    }

    /// Whether a frame that uploaded this is known to have run.
    pub fn is_uploaded(&self, id: u64) -> bool {
        self.entries.get(&id).is_some_and(|entry| entry.is_uploaded)
    }

    /// Whether this can be placed: no earlier thing with its id, whose place frames may still read, is in the way.
    pub fn fits(&self, item: &Arc<T>) -> bool {
        self.entries.get(&item.id()).is_none_or(|entry| std::ptr::eq(entry.last_use.item.as_ptr(), Arc::as_ptr(item)))
    }

    pub fn uploaded_units(&self) -> u64 {
        self.uploads.iter().map(|(item, _)| item.units()).sum()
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
            let is_kept = entry.last_use.is_wanted(serial, IDLE_FRAMES) || entry.last_number > completed;
            if !is_kept {
                self.ranges.give_back(entry.address, entry.units);
            }
            is_kept
        });
        if self.entries.capacity() > 8 * self.entries.len() + 1024 {
            self.entries.shrink_to_fit();
        }
        self.ranges.end() > 4 * self.ranges.used() + MIN_WASTE
    }

    /// The address of something that the frame `serial` draws. Adds it to `uploads`, once, if the frame must upload it.
    #[inline]
    pub fn place(&mut self, item: &Arc<T>, serial: u64, number: u64) -> u64 {
        let entry = self.entries.entry(item.id()).or_insert_with(|| {
            self.added_since_sweep += 1;
            let units = item.units();
            Entry {
                last_use: LastUse::new(item),
                address: self.ranges.take(units),
                units,
                placed_in: serial,
                is_uploaded: false,
                last_number: 0,
            }
        });
        if !entry.is_uploaded && entry.last_use.serial != serial {
            self.uploads.push((item.clone(), entry.address));
        }
        (entry.last_use.serial, entry.last_number) = (serial, entry.last_number.max(number));
        entry.address
    }

    /// Notes that the frame `serial` starts with empty memory, and lists all that the frame must then upload.
    pub fn restart(&mut self, serial: u64) {
        for entry in self.entries.values_mut() {
            let was_uploaded = std::mem::take(&mut entry.is_uploaded);
            entry.placed_in = serial;
            if let Some(item) =
                entry.last_use.item.upgrade().filter(|_| was_uploaded && entry.last_use.serial == serial)
            {
                self.uploads.push((item, entry.address));
            }
        }
    }

    /// Notes that the frame `serial`, which uploaded `ids`, has run.
    pub fn confirm(&mut self, serial: u64, ids: &[u64]) {
        for id in ids {
            if let Some(entry) = self.entries.get_mut(id) {
                entry.is_uploaded |= entry.placed_in <= serial;
            }
        }
    }
}

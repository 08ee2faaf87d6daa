//! Surfaces that stay in the atlas from frame to frame.
//!
//! A surface is known by a hash of all that decides its pixels, in a space of pixels that moves with it. So it survives
//! a scene that is built again, a change of opacity and a move by whole pixels. Kept surfaces are at the very end of the
//! atlas, behind those that last for one frame.

use super::operations::Pixels;
use crate::backend::{Request, Residency, Resident};
use crate::encode::grid::Rect;
use foldhash::HashMap;
use std::sync::Arc;

/// A surface that no frame has needed for this many is dropped.
const IDLE_FRAMES: u64 = 64;
/// A surface of which frames need only a small part is made whole once this many have needed it. Fewer may be just the
/// frames in flight after a single change.
const PATIENCE: u32 = 8;
/// Frames count as needing a surface in a row if they are no further apart. What comes back later, as when a list
/// scrolls to where it has been, is not worth its memory.
const MOST_GAP: u64 = 8;
/// After the memory ran short, nothing is kept for this many frames.
const PAUSE_FRAMES: u64 = 256;

pub(super) struct KeptSurface {
    key: u64,
    tiles: [u32; 2],
    /// What was made. Its view's storage is that of the frame which made it.
    pub pixels: Pixels,
}

impl Resident for KeptSurface {
    fn id(&self) -> u64 {
        self.key
    }

    fn units(&self) -> u64 {
        Rect::of_size(self.tiles).area()
    }
}

/// A surface that recent frames have needed.
#[derive(Default)]
struct Sighting {
    /// How many in a row.
    frames: u32,
    last_serial: u64,
    surface: Option<Arc<KeptSurface>>,
}

#[derive(Default)]
pub(crate) struct Kept {
    sightings: HashMap<u64, Sighting>,
    /// To this, drawing a surface is its upload.
    residency: Residency<KeptSurface>,
    /// The serial of each frame in flight that draws kept surfaces, and their keys.
    unconfirmed: Vec<(u64, Vec<u64>)>,
    /// The atlas that the surfaces are in: see `Context::atlas_generation`.
    generation: Option<u64>,
    /// The serial and the host's number of the frame that is being prepared.
    serial: u64,
    number: u64,
    /// The fewest kept tiles that a frame with this number has left room for.
    least_tiles: Option<u64>,
    most_tiles: u64,
    paused_until: u64,
}

impl Kept {
    /// Starts a frame, in which no surface is added once there are `most_tiles`.
    pub fn begin(&mut self, request: &Request, most_tiles: u64) {
        self.least_tiles = self.least_tiles.filter(|_| request.number == self.number);
        (self.serial, self.number, self.most_tiles) = (request.serial, request.number, most_tiles);
        if request.serial.is_multiple_of(IDLE_FRAMES / 4) {
            self.sightings.retain(|_, sighting| sighting.last_serial + IDLE_FRAMES > request.serial);
        }
        self.residency.uploads.clear();
        self.residency.sweep(request.serial, request.completed);
    }

    /// How many tiles at the end of the atlas are set aside.
    pub fn tiles(&self) -> u64 {
        self.residency.end()
    }

    /// Notes that this frame needs a surface. If a frame that drew it is known to have run, returns it and its address.
    pub(super) fn find(&mut self, key: u64) -> Option<(Arc<KeptSurface>, u32)> {
        let sighting = self.sightings.entry(key).or_default();
        sighting.frames = match self.serial - std::mem::replace(&mut sighting.last_serial, self.serial) {
            0 => sighting.frames,
            1..=MOST_GAP => sighting.frames + 1,
            _ => 1,
        };
        let surface =
            sighting.surface.clone().filter(|it| self.residency.fits(it) && self.residency.is_uploaded(key))?;
        let address = self.place(&surface);
        Some((surface, address))
    }

    /// Whether to make all of a surface and keep it, when the frame needs the part `wanted`. It must have been looked for.
    pub(super) fn is_worth_keeping(&self, key: u64, wanted: kurbo::Rect, whole: kurbo::Rect) -> bool {
        let Sighting { frames, surface, .. } = &self.sightings[&key];
        let is_steady = *frames > if 2.0 * wanted.area() >= whole.area() { 1 } else { PATIENCE };
        let has_room = self.tiles() + Rect::around(whole).coarser(super::TILE_SHIFT).area() <= self.most_tiles;
        surface.is_some() || is_steady && has_room && self.serial >= self.paused_until
    }

    /// Keeps a surface of `tiles` that this frame draws, and returns the address at which to draw it.
    pub(super) fn add(&mut self, key: u64, tiles: [u32; 2], pixels: Pixels) -> Option<u32> {
        let sighting = self.sightings.get_mut(&key)?;
        let surface = sighting.surface.get_or_insert_with(|| Arc::new(KeptSurface { key, tiles, pixels })).clone();
        (surface.tiles == tiles && self.residency.fits(&surface)).then(|| self.place(&surface))
    }

    fn place(&mut self, surface: &Arc<KeptSurface>) -> u32 {
        ((self.residency.place(surface, self.serial, self.number) + surface.units()) as u32).wrapping_neg()
    }

    /// Takes the generation of the atlas that this frame will get, and returns whether the surfaces are still in it.
    pub fn enter_atlas(&mut self, generation: Option<u64>) -> bool {
        let known = std::mem::replace(&mut self.generation, generation);
        let survives = generation.is_some() && known.is_none_or(|known| Some(known) == generation);
        if !survives {
            self.clear();
        }
        survives
    }

    /// Ends a frame that will be recorded.
    pub fn finish(&mut self) {
        // Frames with one number may run in any order. So a surface counts only if all of them leave its tiles alone.
        let least_tiles = *self.least_tiles.insert(self.least_tiles.unwrap_or(u64::MAX).min(self.tiles()));
        let is_safe = |(surface, start): &(Arc<KeptSurface>, u64)| start + surface.units() <= least_tiles;
        let keys: Vec<u64> = self.residency.uploads.drain(..).filter(is_safe).map(|(surface, _)| surface.key).collect();
        self.unconfirmed.retain(|(serial, _)| serial + IDLE_FRAMES > self.serial);
        self.unconfirmed.extend((!keys.is_empty()).then_some((self.serial, keys)));
    }

    /// Notes that the frame `serial` has run.
    pub fn confirm(&mut self, serial: u64) {
        for (_, keys) in self.unconfirmed.extract_if(.., |(known, _)| *known == serial) {
            self.residency.confirm(serial, &keys);
        }
    }

    /// Gives up all the surfaces to make room for a frame. The caller must start a new atlas.
    pub fn evict(&mut self) {
        self.clear();
        self.pause();
    }

    /// Adds no more surfaces for a while.
    pub fn pause(&mut self) {
        self.paused_until = self.serial + PAUSE_FRAMES;
    }

    fn clear(&mut self) {
        self.residency.clear();
        self.unconfirmed.clear();
        self.sightings.values_mut().for_each(|sighting| sighting.surface = None);
    }
}

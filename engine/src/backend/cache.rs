//! What a method has made of each shape, for as long as that is drawn.

use super::residency::{IDLE_FRAMES, LastUse};
use crate::error::Result;
use crate::scene::{Shape, ShapeData};
use foldhash::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

/// What was made for one matrix or one scale is kept undrawn for only this many frames, because an animation makes a
/// new one in every frame.
const IDLE_VARIANT_FRAMES: u64 = 16;

/// `K` tells apart the variants of one shape.
pub(crate) struct Cache<K, V> {
    entries: HashMap<(u64, Option<K>), Kept<V>>,
}

struct Kept<V> {
    last_use: LastUse<ShapeData>,
    value: V,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self { entries: HashMap::default() }
    }
}

impl<K: Eq + Hash, V> Cache<K, V> {
    /// The value for a shape that the frame `serial` draws. It calls `make` if there is none yet.
    pub fn get(
        &mut self,
        shape: &Shape,
        variant: Option<K>,
        serial: u64,
        make: impl FnOnce() -> Result<V>,
    ) -> Result<&V> {
        let kept = match self.entries.entry((shape.data.id, variant)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Kept { last_use: LastUse::new(&shape.data), value: make()? }),
        };
        kept.last_use.serial = serial;
        Ok(&kept.value)
    }

    /// Now and then, lets go of what is dropped or idle.
    pub fn sweep(&mut self, serial: u64) {
        if serial.is_multiple_of(IDLE_VARIANT_FRAMES) {
            self.entries.retain(|(_, variant), kept| {
                let idle = if variant.is_some() { IDLE_VARIANT_FRAMES } else { IDLE_FRAMES };
                kept.last_use.is_wanted(serial, idle)
            });
            self.entries.shrink_to(4 * self.entries.len());
        }
    }
}

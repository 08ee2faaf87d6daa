//! What a method has made of each shape, for as long as that is drawn.

use crate::error::Result;
use crate::scene::{Shape, ShapeData};
use foldhash::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::{Arc, Weak};

/// How many frames something is kept undrawn: if it serves any matrix, and if it was made for one.
const IDLE_FRAMES: u64 = 1024;
const IDLE_VARIANT_FRAMES: u64 = 16;

/// `K` tells apart the variants of one shape.
pub(crate) struct Cache<K, V> {
    entries: HashMap<(u64, Option<K>), Kept<V>>,
}

struct Kept<V> {
    shape: Weak<ShapeData>,
    last_serial: u64,
    value: V,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self { entries: HashMap::default() }
    }
}

impl<K: Eq + Hash, V> Cache<K, V> {
    pub fn get(
        &mut self,
        shape: &Shape,
        variant: Option<K>,
        serial: u64,
        make: impl FnOnce() -> Result<V>,
    ) -> Result<&V> {
        let kept = match self.entries.entry((shape.data.id, variant)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(Kept { shape: Arc::downgrade(&shape.data), last_serial: serial, value: make()? })
            }
        };
        kept.last_serial = serial;
        Ok(&kept.value)
    }

    /// Now and then, lets go of what is dropped or idle.
    pub fn sweep(&mut self, serial: u64) {
        if serial.is_multiple_of(IDLE_VARIANT_FRAMES) {
            self.entries.retain(|(_, variant), kept| {
                let idle = if variant.is_some() { IDLE_VARIANT_FRAMES } else { IDLE_FRAMES };
                kept.shape.strong_count() > 0 && kept.last_serial + idle > serial
            });
            self.entries.shrink_to(4 * self.entries.len());
        }
    }
}

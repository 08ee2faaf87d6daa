//! Shapes by the content of their paths, so that a path which is drawn again is not converted again.

use super::shape::Style;
use super::{Shape, ShapeSource};
use crate::error::Result;
use crate::geometry::outline::{Outline, Verb};
use foldhash::HashMap;
use std::hash::{BuildHasher, Hasher};

/// What an entry takes beyond its path and its patches, roughly.
const ENTRY_BYTES: usize = 512;

struct Entry {
    source: ShapeSource,
    shape: Shape,
    bytes: usize,
    last_used: u64,
}

pub(super) struct PathCache {
    entries: HashMap<u64, Entry>,
    pub bytes: usize,
    most_bytes: usize,
    /// Counts the look-ups.
    clock: u64,
}

fn hash(outline: &Outline, style: &Style) -> u64 {
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    for verb in &outline.verbs {
        let points = verb.points().into_iter().flatten().flat_map(|point| [point.x, point.y]);
        hasher.write_u8(matches!(verb, Verb::Move(_)).into());
        points.for_each(|coordinate| hasher.write_u64(coordinate.to_bits()));
    }
    match style {
        Style::Fill(rule) => hasher.write_u32(*rule as u32),
        Style::Stroke(it) => {
            let numbers = [it.width, it.miter_limit, it.dash_offset, it.tolerance];
            numbers.iter().chain(&it.dashes).for_each(|number| hasher.write_u32(number.to_bits()));
            hasher.write(&[it.cap as u8, it.join as u8, it.is_even.into()]);
        }
    }
    hasher.finish()
}

impl PathCache {
    pub fn new(most_bytes: usize) -> Self {
        Self { entries: HashMap::default(), bytes: 0, most_bytes, clock: 0 }
    }

    pub fn shape(&mut self, outline: &Outline, style: Style) -> Result<Shape> {
        let key = hash(outline, &style);
        self.clock += 1;
        if let Some(entry) =
            self.entries.get_mut(&key).filter(|it| it.source.outline == *outline && it.source.style == style)
        {
            entry.last_used = self.clock;
            return Ok(entry.shape.clone());
        }
        let source = ShapeSource { outline: outline.clone(), style };
        let shape = source.to_shape(false)?;
        let bytes =
            ENTRY_BYTES + 2 * size_of_val(&outline.verbs[..]) + size_of_val(&*shape.exact().data.patches.records);
        let replaced = self.entries.insert(key, Entry { source, shape: shape.clone(), bytes, last_used: self.clock });
        self.bytes = self.bytes + bytes - replaced.map_or(0, |entry| entry.bytes);
        self.set_limit(self.most_bytes);
        Ok(shape)
    }

    /// Over the limit, the entries that were used longest ago go, until a quarter of it is free.
    pub fn set_limit(&mut self, most_bytes: usize) {
        self.most_bytes = most_bytes;
        if self.bytes > most_bytes {
            let mut by_age = Vec::from_iter(self.entries.iter().map(|(&key, entry)| (entry.last_used, key)));
            by_age.sort_unstable_by(|a, b| b.cmp(a));
            while self.bytes > most_bytes / 4 * 3
                && let Some((_, key)) = by_age.pop()
            {
                self.bytes -= self.entries.remove(&key).map_or(0, |entry| entry.bytes);
            }
        }
    }
}

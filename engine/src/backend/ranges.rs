//! Hands out ranges of an address space that has no end.
//!
//! The buffer is sized afterwards, from where the last range ends, and a frame may take tens of thousands of ranges.
//! The `range-alloc` crate searches all its gaps for each one, and `offset-allocator` must be told its size and its
//! number of ranges in advance, and does not say where the last one ends.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub(crate) struct Ranges {
    /// The length of each gap below `end`, by its start.
    gaps: BTreeMap<u64, u64>,
    /// The same gaps as `(length, start)`.
    by_length: BTreeSet<(u64, u64)>,
    end: u64,
    used: u64,
}

impl Ranges {
    /// The end of the last range in use.
    pub fn end(&self) -> u64 {
        self.end
    }

    pub fn used(&self) -> u64 {
        self.used
    }

    /// Takes the start of the smallest gap that fits.
    pub fn take(&mut self, length: u64) -> u64 {
        self.used += length;
        let Some(&(gap, start)) = self.by_length.range((length, 0)..).next() else {
            self.end += length;
            return self.end - length;
        };
        self.remove_gap(start, gap);
        if gap > length {
            self.add_gap(start + length, gap - length);
        }
        start
    }

    pub fn give_back(&mut self, mut start: u64, length: u64) {
        self.used -= length;
        let mut end = start + length;
        if let Some((&before, &gap)) =
            self.gaps.range(..start).next_back().filter(|&(before, gap)| before + gap == start)
        {
            self.remove_gap(before, gap);
            start = before;
        }
        if let Some(&gap) = self.gaps.get(&end) {
            self.remove_gap(end, gap);
            end += gap;
        }
        if end == self.end { self.end = start } else { self.add_gap(start, end - start) }
    }

    fn add_gap(&mut self, start: u64, length: u64) {
        self.gaps.insert(start, length);
        self.by_length.insert((length, start));
    }

    fn remove_gap(&mut self, start: u64, length: u64) {
        self.gaps.remove(&start);
        self.by_length.remove(&(length, start));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_are_reused_and_merge_until_nothing_is_left() {
        let mut ranges = Ranges::default();
        assert_eq!([4, 6, 2, 5].map(|length| ranges.take(length)), [0, 4, 10, 12]);
        ranges.give_back(0, 4);
        ranges.give_back(10, 2);
        assert_eq!(ranges.take(2), 10);
        ranges.give_back(10, 2);
        ranges.give_back(4, 6);
        assert_eq!(ranges.take(11), 0);
        ranges.give_back(0, 11);
        ranges.give_back(12, 5);
        assert_eq!((ranges.end(), ranges.used()), (0, 0));
    }
}

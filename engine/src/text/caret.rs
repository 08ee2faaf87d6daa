//! What a text field needs of a layout: carets, and the rectangles of a selection.

use super::TextLayout;
use super::typeset::{Cluster, Line};
use std::ops::Range;

/// A place between two clusters of a text.
///
/// One position in the text can be at two places on screen: where a line wraps, and where the direction changes. So a
/// caret also knows whether it goes with what is before it or with what is after.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Caret {
    position: usize,
    is_trailing: bool,
}

impl Caret {
    /// At the start of what begins at this byte.
    pub fn before(position: usize) -> Self {
        Self { position, is_trailing: false }
    }

    /// At the end of what ends at this byte, as after typing it.
    pub fn after(position: usize) -> Self {
        Self { position, is_trailing: true }
    }

    /// The number of bytes of the text before it.
    pub fn position(self) -> usize {
        self.position
    }
}

/// A way for a [`Caret`] to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Motion {
    /// Over one cluster on screen.
    Left,
    /// Over one cluster on screen.
    Right,
    /// To the nearest place in the line above, or else to the start of the text.
    Up,
    /// To the nearest place in the line below, or else to the end of the text.
    Down,
    /// Over one cluster in reading order, as the Backspace key deletes.
    Previous,
    /// Over one cluster in reading order, as the Delete key deletes.
    Next,
    /// To the start of its line.
    LineStart,
    /// To the end of its line.
    LineEnd,
}

impl Cluster {
    fn caret_on(&self, is_right: bool) -> Caret {
        if is_right == self.is_rtl { Caret::before(self.range.start) } else { Caret::after(self.range.end) }
    }
}

/// Where a caret is on screen.
struct Place {
    line: usize,
    /// How many of the line's clusters are on its left.
    slot: usize,
    x: f32,
}

impl TextLayout {
    /// The clusters of a line that are in the text, from left to right.
    fn stops(&self, line: usize) -> impl DoubleEndedIterator<Item = &Cluster> + Clone {
        self.clusters()[self.lines()[line].clusters.clone()].iter().filter(|cluster| !cluster.range.is_empty())
    }

    fn locate(&self, Caret { position, is_trailing }: Caret) -> Place {
        let mut line = self.lines().partition_point(|line| line.range.start <= position).saturating_sub(1);
        line -= usize::from(is_trailing && line > 0 && self.lines()[line - 1].range.end == position);
        let stops = || self.stops(line).enumerate();
        let leading = stops().find(|(_, it)| it.range.contains(&position)).map(|(slot, it)| (slot, it, it.is_rtl));
        let before = stops().filter(|(_, it)| it.range.end <= position).max_by_key(|(_, it)| it.range.end);
        let trailing = before.map(|(slot, it)| (slot, it, !it.is_rtl));
        match if is_trailing { trailing.or(leading) } else { leading.or(trailing) } {
            Some((slot, cluster, true)) => Place { line, slot: slot + 1, x: cluster.origin[0] + cluster.width },
            Some((slot, cluster, false)) => Place { line, slot, x: cluster.origin[0] },
            None => Place { line, slot: 0, x: self.lines()[line].bounds[0] },
        }
    }

    fn caret_in(&self, line: usize, x: f32) -> Caret {
        let nearest = self.stops(line).find(|it| x < it.origin[0] + it.width).or(self.stops(line).next_back());
        nearest
            .map_or(Caret::before(self.lines()[line].range.start), |it| it.caret_on(x > it.origin[0] + it.width / 2.0))
    }

    /// The caret nearest to a point in the layout's units. It is never within a cluster.
    pub fn caret_at(&self, point: impl Into<[f32; 2]>) -> Caret {
        let [x, y] = point.into();
        self.caret_in(self.lines().partition_point(|line| line.bounds[3] <= y).min(self.lines().len() - 1), x)
    }

    /// The left, top, right and bottom of a caret, which has no width.
    ///
    /// A position within a cluster counts as its start, and one beyond the text as its end.
    pub fn caret_bounds(&self, caret: Caret) -> [f32; 4] {
        let Place { line, x, .. } = self.locate(caret);
        let [_, top, _, bottom] = self.lines()[line].bounds;
        [x, top, x, bottom]
    }

    /// Where a caret goes. At the text's ends it stays.
    #[must_use]
    pub fn moved(&self, caret: Caret, motion: Motion) -> Caret {
        let (Place { line, slot, x }, lines) = (self.locate(caret), self.lines());
        let (above, below) = (line.checked_sub(1), Some(line + 1).filter(|&below| below < lines.len()));
        let ranges = self.clusters().iter().map(|it| &it.range).chain(lines.iter().map(|line| &line.range));
        let boundaries = ranges.flat_map(|range| [range.start, range.end]);
        let [on_left, on_right] = if lines[line].is_rtl { [below, above] } else { [above, below] };
        let moved = match motion {
            Motion::Left => match slot.checked_sub(1).and_then(|slot| self.stops(line).nth(slot)) {
                Some(cluster) => Some(cluster.caret_on(false)),
                None => on_left.map(|line| self.caret_in(line, f32::INFINITY)),
            },
            Motion::Right => match self.stops(line).nth(slot) {
                Some(cluster) => Some(cluster.caret_on(true)),
                None => on_right.map(|line| self.caret_in(line, f32::NEG_INFINITY)),
            },
            Motion::Up => Some(above.map_or(Caret::before(0), |line| self.caret_in(line, x))),
            Motion::Down => Some(below.map_or(Caret::after(lines[line].range.end), |line| self.caret_in(line, x))),
            Motion::Previous => boundaries.filter(|&at| at < caret.position).max().map(Caret::before),
            Motion::Next => boundaries.filter(|&at| at > caret.position).min().map(Caret::after),
            Motion::LineStart => Some(Caret::before(lines[line].range.start)),
            Motion::LineEnd => Some(Caret::after(lines[line].range.end)),
        };
        moved.unwrap_or(caret)
    }

    /// The left, top, right and bottom of rectangles that cover the clusters with any of these bytes.
    ///
    /// A line has one for each stretch of them on screen, so it may have several where the direction changes.
    pub fn selection(&self, bytes: Range<usize>) -> Vec<[f32; 4]> {
        let is_selected = |it: &Cluster| it.range.start.max(bytes.start) < it.range.end.min(bytes.end);
        let stretches = self.clusters().chunk_by(|a, b| a.line == b.line && is_selected(a) == is_selected(b));
        let bounds = |stretch: &[Cluster]| {
            let (first, last) = (&stretch[0], &stretch[stretch.len() - 1]);
            let Line { bounds: [_, top, _, bottom], .. } = self.lines()[first.line];
            [first.origin[0], top, last.origin[0] + last.width, bottom]
        };
        stretches.filter(|stretch| is_selected(&stretch[0])).map(bounds).collect()
    }
}

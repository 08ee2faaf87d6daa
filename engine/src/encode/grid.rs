//! Rectangles of pixels, tiles or blocks.

/// A half-open rectangle of grid cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Rect {
    pub min: [u32; 2],
    pub end: [u32; 2],
}

impl Rect {
    pub const EVERYTHING: Self = Self { min: [0; 2], end: [u32::MAX; 2] };

    pub fn size(self) -> [u32; 2] {
        [0, 1].map(|axis| self.end[axis].saturating_sub(self.min[axis]))
    }

    pub fn area(self) -> u64 {
        let [width, height] = self.size();
        u64::from(width) * u64::from(height)
    }

    pub fn is_empty(self) -> bool {
        self.end[0] <= self.min[0] || self.end[1] <= self.min[1]
    }

    pub fn longer_side(self) -> u32 {
        self.size()[0].max(self.size()[1])
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { min: [0, 1].map(|i| self.min[i].max(other.min[i])), end: [0, 1].map(|i| self.end[i].min(other.end[i])) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: [0, 1].map(|i| self.min[i].min(other.min[i])), end: [0, 1].map(|i| self.end[i].max(other.end[i])) }
    }

    pub fn contains(self, other: Self) -> bool {
        other.is_empty() || self.intersection(other) == other
    }

    pub fn moved(self, by: [u32; 2]) -> Self {
        let moved = |cell: [u32; 2]| [0, 1].map(|axis| cell[axis].saturating_add(by[axis]));
        Self { min: moved(self.min), end: moved(self.end) }
    }

    /// The union, with empty rectangles left out.
    pub fn hull(self, other: Self) -> Self {
        if self.is_empty() {
            other
        } else if other.is_empty() {
            self
        } else {
            self.union(other)
        }
    }

    pub fn of_size(end: [u32; 2]) -> Self {
        Self { min: [0; 2], end }
    }

    /// The cells that a rectangle touches, less any that are negative.
    pub fn around(rect: kurbo::Rect) -> Self {
        Self { min: [rect.x0 as u32, rect.y0 as u32], end: [rect.x1.ceil() as u32, rect.y1.ceil() as u32] }
    }

    pub fn to_f64(self) -> kurbo::Rect {
        kurbo::Rect::new(self.min[0].into(), self.min[1].into(), self.end[0].into(), self.end[1].into())
    }

    /// The cells that this touches in a grid `2^shift` times coarser.
    #[inline]
    pub fn coarser(self, shift: u32) -> Self {
        if self.is_empty() {
            return Self::default();
        }
        Self { min: self.min.map(|cell| cell >> shift), end: self.end.map(|cell| ((cell - 1) >> shift) + 1) }
    }

    pub fn finer(self, shift: u32) -> Self {
        Self { min: self.min.map(|cell| cell << shift), end: self.end.map(|cell| cell << shift) }
    }

    /// Cuts across the longer side.
    pub fn halves(self) -> [Self; 2] {
        let axis = usize::from(self.size()[1] >= self.size()[0]);
        let (mut first, mut second) = (self, self);
        first.end[axis] = (self.min[axis] + self.end[axis]) / 2;
        second.min[axis] = first.end[axis];
        [first, second]
    }

    /// As `rows`, in a grid that is the rectangle `outer`, which holds this one.
    pub fn rows_within(self, outer: Self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let moved = |cell: [u32; 2]| [cell[0] - outer.min[0], cell[1] - outer.min[1]];
        Self { min: moved(self.min), end: moved(self.end) }.rows(outer.size()[0])
    }

    /// For each of its rows, the indices of its cells in a row-major grid with `columns` columns.
    pub fn rows(self, columns: u32) -> impl Iterator<Item = std::ops::Range<usize>> {
        (self.min[1]..self.end[1])
            .map(move |y| (y * columns + self.min[0]) as usize..(y * columns + self.end[0]) as usize)
    }
}

//! The moments of the colour in each cell of a band, and the pixels that a filter makes of them.
//!
//! A vector is one colour, so every sum here works on four channels at once.

use super::colors::{Layers, MAX_DEGREE};
use super::filters::{Pieces, cell_integral};
use super::integrals::{self, MAX_TERMS, Sink};
use super::work::Work;
use crate::error::Result;
use crate::geometry::piece::Piece;
use std::array::from_fn;
use std::cell::RefCell;
use std::ops::Range;
use wide::f32x4;

/// A thread keeps buffers of up to this many vectors.
const KEPT_VECTORS: usize = 1 << 18;
/// The work of blending one paint of a region in one cell.
const LAYER_WORK: u64 = 64;

thread_local! {
    /// Cells, which are all zero, and sums. For an icon, fresh memory would cost more than all the rest.
    static SPARE: RefCell<[Vec<f32x4>; 2]> = const { RefCell::new([Vec::new(), Vec::new()]) };
}

/// Each cell has `TERMS` covers, and then `TERMS` squared moments that are its own.
pub(super) struct Cells<const TERMS: usize> {
    pub columns: usize,
    pub rows: Range<usize>,
    vectors: Vec<f32x4>,
    sums: Vec<f32x4>,
    region: Region,
}

/// Takes an edge across which a solid colour changes by `jump`.
struct Jump<'a, const TERMS: usize> {
    vectors: &'a mut [f32x4],
    jump: f32x4,
    columns: usize,
    first_row: usize,
    cell: usize,
    visited: u64,
}

impl<const TERMS: usize> Sink for Jump<'_, TERMS> {
    #[inline(always)]
    fn terms(&self) -> usize {
        TERMS
    }

    #[inline(always)]
    fn start(&mut self, column: usize, row: usize) {
        self.cell = ((row - self.first_row) * self.columns + column) * Cells::<TERMS>::STRIDE;
        self.visited += 1;
    }

    #[inline(always)]
    fn cover(&mut self, b: usize, integral: f64) {
        self.vectors[self.cell + b] += self.jump * integral as f32;
    }

    #[inline(always)]
    fn left(&mut self, a: usize, b: usize, moment: f64) {
        self.vectors[self.cell + (a + 1) * TERMS + b] -= self.jump * moment as f32;
    }
}

/// Takes the two sides of a region in one row, for the plain moments of its area. Its cells are laid out as `Cells`' are.
#[derive(Default)]
struct Region {
    terms: usize,
    sign: f64,
    numbers: Vec<f64>,
    touched: [usize; 2],
    cell: usize,
}

impl Sink for Region {
    fn terms(&self) -> usize {
        self.terms
    }

    fn start(&mut self, column: usize, _: usize) {
        self.cell = column * self.terms * (self.terms + 1);
        self.touched = [self.touched[0].min(column), self.touched[1].max(column + 1)];
    }

    fn cover(&mut self, b: usize, integral: f64) {
        self.numbers[self.cell + b] += self.sign * integral;
    }

    fn left(&mut self, a: usize, b: usize, moment: f64) {
        self.numbers[self.cell + (a + 1) * self.terms + b] -= self.sign * moment;
    }
}

impl<const TERMS: usize> Cells<TERMS> {
    const STRIDE: usize = TERMS * (TERMS + 1);
    const CELL_WORK: u64 = 8 + 4 * Self::STRIDE as u64;

    pub fn row_bytes(columns: usize) -> usize {
        columns * Self::STRIDE * size_of::<f32x4>()
    }

    pub fn new(columns: usize, rows: Range<usize>) -> Self {
        const { assert!(TERMS + MAX_DEGREE <= MAX_TERMS) };
        let [mut vectors, sums] = SPARE.take();
        vectors.resize(vectors.len().max(columns * rows.len() * Self::STRIDE), f32x4::ZERO);
        Self { columns, rows, vectors, sums, region: Region::default() }
    }

    /// Adds an edge between two heights. The colour on its right is `jump` more than that on its left. Returns the work.
    pub fn add_jump(&mut self, piece: &Piece, heights: [f32; 2], jump: f32x4) -> u64 {
        let mut sink = Jump::<TERMS> {
            vectors: &mut self.vectors,
            jump,
            columns: self.columns,
            first_row: self.rows.start,
            cell: 0,
            visited: 0,
        };
        integrals::along(piece, heights.map(f64::from), self.columns, &mut sink);
        sink.visited * Self::CELL_WORK
    }

    /// Adds the region between two edges, whose colour is a polynomial. With no right edge, it runs to the grid's side.
    pub fn add_region(
        &mut self,
        left: &Piece,
        right: Option<&Piece>,
        heights: [f32; 2],
        layers: &Layers<'_>,
        work: &mut Work<'_>,
    ) -> Result<()> {
        let (region, degree) = (&mut self.region, layers.degree());
        region.terms = TERMS + degree.min(MAX_DEGREE);
        let stride = region.terms * (region.terms + 1);
        region.numbers.resize(region.numbers.len().max(self.columns * stride), 0.0);
        for row in heights[0] as usize..heights[1].ceil() as usize {
            let heights = [f64::from(heights[0]).max(row as f64), f64::from(heights[1]).min((row + 1) as f64)];
            let leaves_grid = right.is_none_or(|right| heights.iter().any(|&y| right.x_at(y) >= self.columns as f64));
            region.touched = [self.columns, if leaves_grid { self.columns } else { 0 }];
            for (sign, piece) in [(1.0, left)].into_iter().chain(right.map(|right| (-1.0, right))) {
                region.sign = sign;
                integrals::along(piece, heights, self.columns, region);
            }
            let cell_work = Self::CELL_WORK + layers.len() as u64 * LAYER_WORK;
            work.spend(region.touched[1].saturating_sub(region.touched[0]) as u64 * cell_work)?;
            let mut covers = [0.0; MAX_TERMS];
            for column in region.touched[0]..region.touched[1] {
                let (cover, own) = region.numbers[column * stride..][..stride].split_at_mut(region.terms);
                covers.iter_mut().zip(cover).for_each(|(sum, cover)| *sum += std::mem::take(cover));
                let color = layers.polynomial([column as f64 + 0.5, row as f64 + 0.5])?;
                let cell = &mut self.vectors[((row - self.rows.start) * self.columns + column) * Self::STRIDE..]
                    [TERMS..Self::STRIDE];
                for (i, j) in (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))) {
                    for (index, moment) in cell.iter_mut().enumerate() {
                        let (a, b) = (index / TERMS + i, index % TERMS + j);
                        *moment += color[i][j] * (cell_integral(a) * covers[b] + own[a * region.terms + b]) as f32;
                    }
                }
                own.fill(0.0);
            }
        }
        Ok(())
    }

    /// Gives `output` the sums for a block of pixels that has `SUPPORT - 1` more rows and columns than the band.
    pub fn filter<const SUPPORT: usize>(mut self, pieces: &Pieces<SUPPORT, TERMS>, output: impl FnOnce(&[f32x4])) {
        let width = self.columns + SUPPORT - 1;
        self.sums.clear();
        self.sums.resize(width * (self.rows.len() + SUPPORT - 1), f32x4::ZERO);
        let pieces = pieces.map(|row| row.map(|piece| piece.map(|terms| terms.map(f32x4::splat))));
        for (row, cells) in self.vectors.chunks_mut(self.columns * Self::STRIDE).take(self.rows.len()).enumerate() {
            let mut covers = [f32x4::ZERO; TERMS];
            for (column, cell) in cells.chunks_exact_mut(Self::STRIDE).enumerate() {
                covers = from_fn(|b| covers[b] + cell[b]);
                let moments: [[f32x4; TERMS]; TERMS] = from_fn(|a| {
                    from_fn(|b| {
                        if a % 2 == 0 {
                            covers[b] * cell_integral(a) as f32 + cell[(a + 1) * TERMS + b]
                        } else {
                            cell[(a + 1) * TERMS + b]
                        }
                    })
                });
                cell.fill(f32x4::ZERO);
                for (j, pieces) in pieces.iter().enumerate() {
                    for (sum, piece) in self.sums[(row + j) * width + column..][..SUPPORT].iter_mut().zip(pieces) {
                        *sum = piece
                            .as_flattened()
                            .iter()
                            .zip(moments.as_flattened())
                            .fold(*sum, |sum, (&weight, &moment)| sum + weight * moment);
                    }
                }
            }
        }
        output(&self.sums);
        if self.vectors.len() <= KEPT_VECTORS {
            SPARE.set([self.vectors, self.sums]);
        }
    }
}

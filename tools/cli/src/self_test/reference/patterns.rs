//! Where each method puts the samples of a pixel.

use crate::self_test::figure::Point;

/// One sample in the middle of each row and column of a square grid, given the column of each row.
fn rooks(columns: impl ExactSizeIterator<Item = u32>) -> Vec<Point> {
    let count = columns.len() as f64;
    columns.zip(0..).map(|(column, row)| [column, row].map(|step| (f64::from(step) + 0.5) / count)).collect()
}

/// The patch method's. With 1 and 4 samples they are also Vulkan's standard locations, and so the stencil method's.
pub fn standard(count: u32) -> Vec<Point> {
    match count {
        1 => rooks([0].into_iter()),
        4 => rooks([1, 3, 0, 2].into_iter()),
        8 => rooks([7, 2, 4, 0, 6, 3, 1, 5].into_iter()),
        16 => rooks([1, 8, 4, 11, 15, 7, 3, 12, 0, 9, 5, 13, 2, 10, 6, 14].into_iter()),
        _ => rooks((0..32).map(|row| (7 * row + 3) % 32)),
    }
}

/// The tree method's 16.
pub fn blue_noise() -> Vec<Point> {
    rooks([2, 14, 10, 5, 1, 13, 8, 4, 0, 12, 6, 9, 3, 15, 11, 7].into_iter())
}

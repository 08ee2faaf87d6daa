//! A stable radix sort of the entries by tile, which drops the hidden ones.
//!
//! It is reduce-then-scan, so no workgroup waits for another. A pass has fewer than 2^16 tiles: two digits.

use super::constants::{RADIX, WORK_SORT};
use super::kernels::Kernel;
use super::pass::Recorder;

pub(super) fn record(recorder: &Recorder<'_>) {
    for step in 0..2 {
        recorder.set_step(step);
        recorder.run_indirect(Kernel::SortCount, WORK_SORT + step);
        recorder.run(Kernel::SortScan, RADIX);
        recorder.run_indirect(Kernel::SortScatter, WORK_SORT + step);
    }
}

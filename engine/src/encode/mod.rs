//! The records that every GPU method reads.

pub(crate) mod constants;
pub(crate) mod grid;
pub(crate) mod paints;
pub(crate) mod placement;

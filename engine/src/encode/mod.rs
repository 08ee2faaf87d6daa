//! The records that every GPU method reads.

pub(crate) mod constants;
pub(crate) mod grid;
pub(crate) mod paints;
pub(crate) mod placement;

/// The unit in which shaders load records, and in which records are addressed.
pub(crate) type Texel = [u32; 4];

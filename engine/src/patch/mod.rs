//! The default method: curved patches, rasterized to tiles in compute shaders.

pub(crate) mod offscreen;
pub(crate) mod plan;
pub(crate) mod stages;

//! Curves without Vulkan: outlines, their monotone pieces, implicit forms, crossings and strokes.

pub(crate) mod builder;
pub(crate) mod crossing;
pub(crate) mod implicit;
pub(crate) mod outline;
pub(crate) mod piece;
pub(crate) mod projection;
pub(crate) mod segment;
pub(crate) mod split;
pub(crate) mod stroke;
pub(crate) mod transform;

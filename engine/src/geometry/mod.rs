//! Curves without Vulkan: outlines, their monotone pieces, implicit forms, crossings and strokes.
//!
//! | File | Job |
//! | --- | --- |
//! | `transform` | Projective maps of the plane |
//! | `segment`, `outline` | Lines, Béziers and exact arcs, and contours of them |
//! | `builder` | Outlines from OpenVG's segment commands |
//! | `interop` | Matrices, outlines and strokes from those of other crates |
//! | `piece`, `split` | Convex pieces that are monotone in x and y, and the splitting of segments into them |
//! | `implicit` | The form in which shaders test a point against a piece |
//! | `crossing` | The order of two pieces from left to right, and where it changes |
//! | `projection` | An outline in perspective, as lines |
//! | `stroke` | From a stroked outline to a filled one |

pub(crate) mod builder;
pub(crate) mod crossing;
pub(crate) mod implicit;
mod interop;
pub(crate) mod outline;
pub(crate) mod piece;
pub(crate) mod projection;
pub(crate) mod segment;
pub(crate) mod split;
pub(crate) mod stroke;
pub(crate) mod transform;

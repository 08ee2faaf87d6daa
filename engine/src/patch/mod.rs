//! The default method: curved patches, rasterized to tiles in compute shaders.
//!
//! | Part | Job |
//! | --- | --- |
//! | `prepare` | The method's `Backend`: it takes a frame through `plan`, and fits it in memory |
//! | `plan` | From a scene to the passes that draw what has changed |
//! | `offscreen` | The graph of surfaces that clips, layers, filters and patterns need |
//! | `recording` | The method's `Recording`: the descriptor sets and the commands of one frame |
//! | `stages` | A file for each GPU stage |

mod offscreen;
mod plan;
mod prepare;
mod recording;
pub(crate) mod stages;

pub(crate) use prepare::Patches;
pub use stages::debug_view::DebugView;

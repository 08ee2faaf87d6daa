//! The host's entry: prepare a frame on the CPU, record it, composite it.
//!
//! Each file imports only from those above it in this table.
//!
//! | File | Job |
//! | --- | --- |
//! | `options` | What the host tells the node, once and for each frame |
//! | `compositor` | The host's description of its pass, and the pipelines made for that |
//! | `composite` | The draw that blends a layer into that pass |
//! | `frame` | A prepared frame, which the host records and composites |
//! | `methods` | The choice of method |
//! | `vector_node` | The node itself |
//! | `trace` | For tests: a frame's buffers after each stage |
//! | `tests` | Whole frames under conditions that a GPU may set and a software driver does not |

mod composite;
mod compositor;
mod frame;
mod methods;
mod options;
#[cfg(test)]
mod tests;
#[cfg(test)]
pub(crate) mod trace;
mod vector_node;

pub use compositor::{CompositeOptions, CompositeTarget, Compositor};
pub use frame::{Access, AccessBy, Frame, LayerImage};
pub use options::{FrameInfo, Method, Options, Samples};
pub use vector_node::VectorNode;

//! From a scene to the passes of the patch method.
//!
//! | Step | File |
//! | --- | --- |
//! | Check, place and cull the draws | `collect`, into a `list` |
//! | Find what must be drawn again | `damage` |
//! | Turn clips, layers, filters and patterns into offscreen work | `../offscreen` |
//! | Encode the draws | `draws` |
//! | Bound their tile entries, and divide them into passes that fit | `bound`, `gather`, `passes` |

mod bound;
pub(crate) mod collect;
pub(crate) mod damage;
pub(crate) mod draws;
mod gather;
pub(crate) mod list;
pub(crate) mod passes;

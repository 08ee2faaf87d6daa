//! From a scene to the passes of the patch method.
//!
//! | Step | File |
//! | --- | --- |
//! | Check, place and cull the draws | `collect` |
//! | Find what must be drawn again | `damage` |
//! | Turn clips, layers, filters and patterns into offscreen work | `offscreen` |
//! | Encode the draws | `draws` |
//! | Bound their tile entries, and divide them into passes that fit | `bound`, `gather`, `plan` |

mod bound;
pub(super) mod collect;
pub(super) mod damage;
pub(super) mod draws;
mod gather;
pub(super) mod offscreen;
pub(super) mod plan;

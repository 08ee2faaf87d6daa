//! The CSS that design tools write and usvg does not read. A document is written again without it, and usvg gets that.
//!
//! | File | Job |
//! | --- | --- |
//! | `syntax` | Takes text apart |
//! | `sheet` | Which declarations an element has |
//! | `variables`, `colors`, `conic` | `var()`, colours, and conic gradients |
//! | `properties` | From an element's declarations to its attributes |
//! | `rewrite` | The new document |

mod colors;
mod conic;
mod properties;
mod rewrite;
mod sheet;
mod syntax;
mod variables;

pub(super) use colors::Theme;
pub(super) use properties::NON_SCALING;
pub(super) use rewrite::rewrite;

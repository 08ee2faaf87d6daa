//! The C API. `include/cpatch.h` is generated from these files, so their doc comments are written for C programmers.
//!
//! | File | Job |
//! | --- | --- |
//! | `boundary` | Statuses, and the checks that every argument goes through |
//! | `values`, `enums` | Points, colours, matrices and the values of enums |
//! | `process` | What is set once for the whole process: logging and the job system |
//! | `host`, `node`, `frame` | The host's device, the node on it, and its frames |
//! | `path`, `shape`, `image`, `paint`, `filter` | What scenes are made of |
//! | `scene` | Draws, pushes and pops |
//! | `text`, `svg`, `lottie`, `bake` | The features of those names |

#![allow(clippy::missing_safety_doc, reason = "the header's opening says what every function needs of its arguments")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each relies on just that")]

// The header has the functions in this order.
pub mod boundary;

pub mod values;

pub mod enums;

pub mod process;

pub mod host;

pub mod node;

pub mod frame;

pub mod path;

pub mod shape;

pub mod image;

pub mod paint;

pub mod filter;

pub mod scene;

#[cfg(feature = "text")]
pub mod text;

#[cfg(feature = "svg")]
pub mod svg;

#[cfg(feature = "lottie")]
pub mod lottie;

#[cfg(feature = "analytic")]
pub mod bake;

//! Paths as Lottie has them, and what modifiers do to them.

mod boolean;
mod contour;
mod distort;
mod primitive;
mod recipe;
mod trim;

pub(super) use boolean::Merge;
pub(super) use contour::{NUMBERS_OF_VERTEX, contours_of, outline_of};
pub(super) use primitive::{Corners, Star};
pub(super) use recipe::{Change, PathId, Paths, Source, Tracing};

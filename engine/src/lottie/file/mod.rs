//! From the bytes of a file to its JSON, and to the images and fonts that it names.

mod json;
mod package;

pub(super) use json::Node;
pub(super) use package::Package;

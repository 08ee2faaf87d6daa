//! Tests through the public API, on a real Vulkan device. Any message from the validation layer fails a test.

#![allow(clippy::undocumented_unsafe_blocks, reason = "the validation layer checks every call")]

mod bad_input;
mod canvas;
mod clips;
mod composite_options;
mod compositing;
mod css;
mod damage;
mod debugging;
mod drawing;
mod effects;
mod faults;
mod filters;
mod hosting;
mod imports;
mod layers;
mod layouts;
mod limits;
mod lottie;
mod methods;
mod oracle;
mod paints;
mod reuse;
mod shipped;
mod stencil;
mod strokes;
mod support;
mod svg;
mod text;
mod tree;
mod warm_up;

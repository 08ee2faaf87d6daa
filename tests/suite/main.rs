//! Tests through the public API, on a real Vulkan device. Any message from the validation layer fails a test.

mod bad_input;
mod drawing;
mod shipped;
mod support;

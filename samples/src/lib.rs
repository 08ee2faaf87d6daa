//! cpatch over a small Vulkan renderer that stands in for a game.

pub mod host;
pub mod hud;
pub mod minimal;
mod overlay;
pub mod viewer;
pub mod world;

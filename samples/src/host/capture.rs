//! Captures frames when the program runs under RenderDoc.

use renderdoc::{RenderDoc, V110};
use std::ptr::null;

/// Captures all Vulkan work until it is dropped.
pub struct Capture(RenderDoc<V110>);

impl Capture {
    /// `None` unless RenderDoc is attached.
    pub fn begin() -> Option<Self> {
        let mut api = RenderDoc::<V110>::new().ok()?;
        api.start_frame_capture(null(), null());
        Some(Self(api))
    }
}

impl Drop for Capture {
    fn drop(&mut self) {
        self.0.end_frame_capture(null(), null());
        if let Some((path, _)) = self.0.get_num_captures().checked_sub(1).and_then(|last| self.0.get_capture(last)) {
            println!("Captured {}", path.display());
        }
    }
}

//! The node and its compositor, as the larger samples set them up.

use crate::host::{Device, Frame, Renderer};
use anyhow::Result;
use cpatch::{CompositeTarget, Compositor, DebugView, FrameInfo, HostDevice, Options, Scene, VectorNode};
use std::sync::Arc;

pub struct Overlay {
    pub node: VectorNode,
    pub compositor: Compositor,
    device: Arc<Device>,
}

impl Overlay {
    pub fn new(renderer: &Renderer, mut options: Options) -> Result<Self> {
        let device = renderer.device.clone();
        let mut host = HostDevice::new(&device.instance, device.physical_device, &device.handle, device.queue_family);
        (host.debug_utils, host.allocator) = (device.has_debug_utils, Some(Arc::clone(&device.allocator)));
        // A game would compile them all while it loads. A sample should open at once, even on a software driver.
        options.lazy_pipelines = true;
        // SAFETY: the overlay keeps the device, and waits for it before it drops the node.
        let node = unsafe { VectorNode::new(&host, options) }?;
        // SAFETY: the pass has one colour attachment, of this format.
        let compositor =
            unsafe { node.compositor(&CompositeTarget::render_pass(renderer.final_pass(), renderer.format)) }?;
        Ok(Self { node, compositor, device })
    }

    /// Prepares one of the layers, at the size of the screen.
    pub fn prepare(&mut self, frame: &Frame<'_>, layer: u32, scene: &Scene, view: DebugView) -> Result<cpatch::Frame> {
        let mut info = FrameInfo::new(frame.size, frame.number, frame.completed);
        (info.layer, info.debug_view) = (layer, view);
        Ok(self.node.prepare(scene, info)?)
    }

    /// Draws the layers that were prepared for `frame` over the world.
    pub fn show(&self, frame: &Frame<'_>, layers: &[cpatch::Frame]) {
        // SAFETY: the command buffer is outside a pass, and the host submits it once.
        layers.iter().for_each(|layer| unsafe { layer.record(frame.commands) });
        frame.begin_final_pass();
        // SAFETY: it is now in the pass that the compositor was made for.
        layers.iter().for_each(|layer| unsafe { layer.composite(frame.commands, &self.compositor) });
    }
}

impl Drop for Overlay {
    fn drop(&mut self) {
        self.device.wait_idle();
    }
}

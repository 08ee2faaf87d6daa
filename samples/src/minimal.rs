//! The shortest whole integration. `docs/integration.md` walks through it.

use crate::host::{Frame, Renderer, Sample};
use anyhow::Result;
use cpatch::{Color, CompositeTarget, Compositor, FrameInfo, HostDevice, Options, Outline, Scene, Shape, Stroke};
use cpatch::{Transform, VectorNode};

struct Ui {
    node: VectorNode,
    compositor: Compositor,
    ring: Shape,
    scene: Scene,
}

pub fn start(renderer: &Renderer) -> Result<Box<dyn Sample>> {
    let gpu = &renderer.device;
    let host = HostDevice::new(&gpu.instance, gpu.physical_device, &gpu.handle, gpu.queue_family);
    // SAFETY: the device outlives the sample, and is idle when the sample is dropped.
    let node = unsafe { VectorNode::new(&host, Options::default()) }?;
    // SAFETY: the pass has one colour attachment, of this format.
    let compositor = unsafe { node.compositor(&CompositeTarget::render_pass(renderer.final_pass(), renderer.format)) }?;
    let ring = Shape::stroke(Outline::arc([0.0, 0.0], 80.0, 0.0, 5.0), &Stroke::new(12.0))?;
    Ok(Box::new(Ui { node, compositor, ring, scene: Scene::new() }))
}

impl Sample for Ui {
    fn frame(&mut self, frame: &Frame<'_>) -> Result<()> {
        let centre = Transform::translate(frame.size[0] as f32 / 2.0, frame.size[1] as f32 / 2.0);
        self.scene.clear();
        self.scene.draw(&self.ring, centre * Transform::rotate(frame.seconds), Color::WHITE);
        let layer = self.node.prepare(&self.scene, FrameInfo::new(frame.size, frame.number, frame.completed))?;
        // SAFETY: the command buffer is outside a pass, and the host submits it once.
        unsafe { layer.record(frame.commands) };
        frame.begin_final_pass();
        // SAFETY: it is now in the pass that the compositor was made for.
        unsafe { layer.composite(frame.commands, &self.compositor) };
        Ok(())
    }
}

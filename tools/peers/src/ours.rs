//! cpatch, drawing whole frames.

use crate::timing::shift;
use anyhow::Result;
use cpatch::headless::{Device, Renderer};
use cpatch::{FrameStats, GpuStats, Options, Scene, Transform};
use std::sync::Arc;

pub struct Ours {
    pub renderer: Renderer,
    pub size: [u32; 2],
    scene: Scene,
    /// Of the last frame.
    pub stats: FrameStats,
    /// Of each frame, the milliseconds on the CPU and what the GPU reported.
    pub history: Vec<(f64, GpuStats)>,
}

impl Ours {
    pub fn new(device: &Arc<Device>, size: [u16; 2], mut options: Options) -> Result<Self> {
        (options.timing, options.lazy_pipelines) = (true, true);
        let (scene, stats, history) = Default::default();
        Ok(Self { renderer: Renderer::new(device.clone(), options)?, size: size.map(u32::from), scene, stats, history })
    }

    /// Lists the draws of `content` anew under `view` and the frame's shift, and redraws the whole layer.
    pub fn redraw(&mut self, content: &Scene, view: Transform, frame: u32) -> Result<()> {
        let [x, y] = shift(frame);
        self.scene.clear();
        self.scene.append(content, Transform::translate(x as f32, y as f32) * view);
        let drawn = self.renderer.draw(&self.scene, self.size, true)?;
        self.stats = drawn.stats;
        self.history.extend(self.renderer.gpu_stats().map(|gpu| (drawn.cpu_time.as_secs_f64() * 1e3, gpu.clone())));
        Ok(())
    }

    /// The premultiplied pixels of the last redraw.
    pub fn picture(&mut self) -> Result<Vec<[u8; 4]>> {
        Ok(self.renderer.render(&self.scene, self.size)?.pixels)
    }
}

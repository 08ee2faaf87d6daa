//! The draw calls of one frame, which go in the host's pass.

use super::pipelines::{Kind, View};
use super::steps::Step;
use crate::backend::{Compositing, Recording};
use crate::vulkan::{Buffer, Commands, DescriptorSet, Layout, Pipeline};
use ash::vk;
use std::sync::Arc;

/// A frame reads back one word, which shows that its uploads ran.
pub(super) const COUNTER_BYTES: u64 = 4;

pub(crate) struct StencilRecording {
    pub(super) layout: Arc<Layout>,
    pub(super) set: DescriptorSet,
    /// The geometry buffer, which also holds the indices.
    pub(super) geometry: Option<Arc<Buffer>>,
    pub(super) depth_plane: [f32; 3],
    pub(super) steps: Vec<Step>,
}

impl Recording for StencilRecording {
    fn is_read_by_draws(&self) -> bool {
        true
    }

    fn record_transfers(&self, commands: &Commands<'_>, readback: &Buffer) {
        commands.fill(readback, 0, COUNTER_BYTES, 1);
    }

    fn draw(&self, commands: &Commands<'_>, pipelines: &[Pipeline], compositing: &Compositing) {
        let Compositing { area, scissor, white, opacity } = *compositing;
        let Some(geometry) = &self.geometry else { return };
        let (origin_px, size_px) =
            ([area.offset.x as f32, area.offset.y as f32], [area.extent.width as f32, area.extent.height as f32]);
        commands.region(c"cpatch stencil and cover", || {
            commands.bind_set(vk::PipelineBindPoint::GRAPHICS, &self.layout, &self.set);
            let view = View { depth_plane: self.depth_plane, white, origin_px, size_px, opacity };
            commands.bind_indices(geometry);
            let mut last: Option<&Step> = None;
            for step in &self.steps {
                if last.is_none_or(|last| last.kind != step.kind) {
                    commands.bind_graphics(&pipelines[step.kind as usize]);
                    // Once would do by the specification. But lavapipe 25 loses the fragment stage's constants if they
                    // are pushed before a pipeline that has no such stage.
                    commands.push(&self.layout, &view);
                }
                if last.is_none() {
                    commands.set_area(area, scissor);
                }
                commands.set_stencil(step.stencil, last.replace(step).map(|last| last.stencil));
                match step.kind {
                    Kind::Interior => commands.draw_indexed(step.range.clone(), step.first_vertex, step.record),
                    _ => commands.draw(step.range.clone(), step.record..step.record + 1),
                }
            }
        });
    }

    fn has_run(&self, counters: &[u8]) -> bool {
        counters.iter().any(|&byte| byte != 0)
    }

    fn release(&mut self) {
        (self.geometry, self.steps) = (None, Vec::new());
    }
}

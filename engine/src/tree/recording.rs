//! Records the building and the sampling of a tree.

use super::PixelFilter;
use super::buffers::{Buffers, LEVELS};
use super::constants::*;
use super::kernels::{Kernel, Kernels, Warping};
use super::records::{Dispatch, Level, Levels, TreeConstants};
use crate::backend::{GpuStats, Recording};
use crate::error::{Error, Result};
use crate::vulkan::{Buffer, Commands, DescriptorSet};
use ash::vk;
use bytemuck::{Pod, Zeroable};
use std::ffi::CStr;
use std::mem::offset_of;
use std::sync::Arc;

const EMPTY_QUEUE: Dispatch = Dispatch { groups: [0, 1, 1], count: 0 };

pub(super) const STAGES: [&CStr; 3] = [c"build the tree", c"sample and integrate", c"recursive filter"];

/// What a frame reads back: the totals at the start of `Levels`, and a word that shows that it ran.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Counters {
    leaf_count: u32,
    leaf_entries: u32,
    split_entries: u32,
    overflow: u32,
    has_run: u32,
}

pub(crate) struct TreeRecording {
    pub(super) set: DescriptorSet,
    /// The host's set for a vector texture. It is made when a frame first needs it.
    pub(super) texture_set: Option<DescriptorSet>,
    pub(super) plan: Option<TreePlan>,
}

/// What one frame builds and samples.
pub(super) struct TreePlan {
    pub kernels: Arc<Kernels>,
    pub buffers: Buffers,
    pub constants: TreeConstants,
    pub richness: u32,
    /// If the tree is built: the number of the root's entries, and of the levels.
    pub build: Option<(u32, u32)>,
    /// How the layer is sampled. It is `None` for a vector texture, which has no layer.
    pub sample: Option<Warping>,
}

impl TreePlan {
    fn push(&self, commands: &Commands<'_>, step: u32, end_row: u32) {
        commands.push(&self.kernels.layout, &TreeConstants { step, end_row, ..self.constants });
    }

    fn dispatch(&self, commands: &Commands<'_>, kernel: Kernel, groups: [u32; 2]) {
        commands.dispatch_grid(self.kernels.get(kernel), groups);
        commands.barrier();
    }

    fn record_build(&self, commands: &Commands<'_>, entries: u32, level_count: u32) {
        self.push(commands, 0, 0);
        self.dispatch(commands, Kernel::Root, [entries / ENTRY_CHUNK + 1, 1]);
        for level in 0..level_count {
            self.push(commands, level, 0);
            for kernel in Kernel::of_level(self.richness) {
                let count = match kernel {
                    // A wave for the entries and one for the segments of each child.
                    Kernel::Scan => {
                        self.dispatch(commands, kernel, [8, 1]);
                        continue;
                    }
                    Kernel::Allocate | Kernel::Link => offset_of!(Level, cells),
                    _ => offset_of!(Level, entries),
                };
                let offset = offset_of!(Levels, levels) + level as usize * size_of::<Level>() + count;
                commands.dispatch_indirect(self.kernels.get(kernel), &self.buffers[LEVELS], offset as u64);
                commands.barrier();
            }
        }
    }

    /// A wide filter goes down the layer in bands, which keeps its shares small.
    fn record_sampling(&self, commands: &Commands<'_>, warping: Warping) {
        let ([width, height], apron) = (self.constants.target_px, self.kernels.settings.filter.support() - 1);
        let band = if apron > 0 { self.constants.share_rows - TILE_SIZE } else { height };
        for first in (0..height + apron).step_by(band as usize) {
            let end = (first + band).min(height + apron);
            self.push(commands, first, end);
            let groups = [width + apron, end - first].map(|areas| areas.div_ceil(TILE_SIZE));
            for kernel in self.kernels.samplers(self.richness, warping) {
                let (levels, queue) = (&self.buffers[LEVELS], offset_of!(Levels, queue) as u64);
                if let Kernel::SampleQueued(_) = kernel {
                    commands.dispatch_indirect(self.kernels.get(kernel), levels, queue);
                    commands.barrier();
                    commands.update(levels, queue, &EMPTY_QUEUE);
                } else {
                    self.dispatch(commands, kernel, groups);
                }
            }
            if apron > 0 {
                let first = first.saturating_sub(apron);
                self.push(commands, first, 0);
                self.dispatch(commands, Kernel::Gather, [width.div_ceil(ENTRY_CHUNK), end - apron - first]);
            }
        }
    }

    fn record_recursion(&self, commands: &Commands<'_>) {
        for axis in 0..2 {
            let size = self.constants.target_px;
            self.push(commands, axis as u32, 0);
            self.dispatch(
                commands,
                Kernel::Recursive,
                [size[1 - axis].div_ceil(ENTRY_CHUNK), size[axis].div_ceil(RECURSIVE_RUN)],
            );
        }
    }
}

impl Recording for TreeRecording {
    /// A vector texture is the tree's own buffers.
    fn is_read_by_draws(&self) -> bool {
        true
    }

    fn record_transfers(&self, commands: &Commands<'_>, readback: &Buffer) {
        let Some(plan) = &self.plan else { return };
        commands.fill(readback, offset_of!(Counters, has_run) as u64, 4, 1);
        if let Some((entries, _)) = plan.build {
            let mut levels = Levels { queue: EMPTY_QUEUE, ..Levels::zeroed() };
            let [entries, cells] =
                [entries, 1].map(|count| Dispatch { groups: [count / ENTRY_CHUNK + 1, 1, 1], count });
            levels.levels[0] = Level { entries, cells, first_node: 1, ..Level::zeroed() };
            commands.update(&plan.buffers[LEVELS], 0, &levels);
        } else {
            commands.fill(&plan.buffers[LEVELS], offset_of!(Levels, overflow) as u64, 4, 0);
        }
    }

    fn record_stage(&self, index: usize, commands: &Commands<'_>, readback: &Buffer) {
        let Some(plan) = &self.plan else { return };
        commands.bind_set(vk::PipelineBindPoint::COMPUTE, &plan.kernels.layout, &self.set);
        match (index, plan.build, plan.sample) {
            (0, Some((entries, levels)), _) => plan.record_build(commands, entries, levels),
            (1, _, Some(warping)) => plan.record_sampling(commands, warping),
            (2, _, Some(_)) if plan.kernels.settings.filter == PixelFilter::BSpline => plan.record_recursion(commands),
            _ => {}
        }
        if index + 1 == STAGES.len() {
            commands.copy_range(&plan.buffers[LEVELS], 0, readback, 0, offset_of!(Levels, queue) as u64);
        }
    }

    fn host_set(&self) -> Option<vk::DescriptorSet> {
        let is_texture = self.plan.as_ref()?.sample.is_none();
        self.texture_set.as_ref().filter(|_| is_texture).map(DescriptorSet::handle)
    }

    fn has_run(&self, counters: &[u8]) -> bool {
        bytemuck::pod_read_unaligned::<Counters>(counters).has_run != 0
    }

    fn report(&self, counters: &[u8], stats: &mut GpuStats) -> Result<()> {
        let Counters { leaf_count, leaf_entries, split_entries, overflow, .. } = bytemuck::pod_read_unaligned(counters);
        (stats.tiles, stats.visible_entries, stats.entries) =
            (leaf_count.into(), leaf_entries.into(), split_entries.into());
        match self.plan.as_ref().filter(|_| overflow != 0) {
            None => Ok(()),
            Some(TreePlan { sample: Some(_), .. }) => {
                Err(Error::limit("a pixel, left unfinished,", "entries visited", MAX_STEPS.into()))
            }
            Some(plan) => {
                Err(Error::limit("the vector texture", "entries in a leaf", plan.constants.longest_leaf.into()))
            }
        }
    }

    #[cfg(test)]
    fn scratch(&self) -> &[Arc<Buffer>] {
        self.plan.as_ref().map_or(&[], |plan| &plan.buffers)
    }

    fn release(&mut self) {
        self.plan = None;
    }
}

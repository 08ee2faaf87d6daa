//! A pass: one run of all the stages, over one rectangle of the layer.

use super::buffers::{Buffers, Role};
use super::constants::WORK_COUNT;
use super::kernels::{Kernel, Kernels};
use crate::vulkan::{Buffer, Commands};
use bytemuck::{Pod, Zeroable};

/// The push constants. `shaders/include/pass.glsl` describes them.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PassConstants {
    pub first_tile: [u32; 2],
    pub tile_count: [u32; 2],
    pub target_px: [u32; 2],
    pub block_columns: u32,
    pub first_block_occluder: u32,
    pub instance_count: u32,
    pub run_table: u32,
    pub entry_capacity: u32,
    pub window_capacity: u32,
    pub huge_capacity: u32,
    pub partition_capacity: u32,
    pub round_length: u32,
    pub sample_inset: f32,
    pub empty_class: u32,
    pub step: u32,
}

/// The arguments of an indirect dispatch, and the number of things that it is for.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Work {
    pub groups: [u32; 3],
    pub count: u32,
}

pub(crate) type WorkTable = [Work; WORK_COUNT as usize];

/// What the draws of a pass use, which decides the pipelines that it needs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Features {
    pub curves: bool,
    pub general: bool,
    /// The union of the draws' paint levels.
    pub paints: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pass {
    pub constants: PassConstants,
    pub features: Features,
    /// Where in the scene buffer the blocks' first occluders are, in bytes, and how many blocks there are.
    pub block_occluders: u64,
    pub block_count: u32,
    /// How many tiles can have a list longer than a round, and how many rounds the longest can need.
    pub long_tiles: u32,
    pub rounds: u32,
}

impl Pass {
    pub fn tiles(&self) -> u32 {
        self.constants.tile_count[0] * self.constants.tile_count[1]
    }
}

/// What a stage records a pass with.
pub(crate) struct Recorder<'a> {
    pub commands: &'a Commands<'a>,
    pub kernels: &'a Kernels,
    pub buffers: &'a Buffers,
    pub pass: &'a Pass,
}

impl Recorder<'_> {
    pub fn buffer(&self, role: Role) -> &Buffer {
        &self.buffers[role as usize]
    }

    pub fn set_step(&self, step: u32) {
        self.commands.push(&self.kernels.layout, &PassConstants { step, ..self.pass.constants });
    }

    /// Runs a kernel, and makes what it wrote visible to the next.
    pub fn run(&self, kernel: Kernel, groups: u32) {
        self.commands.dispatch(self.kernels.get(kernel), groups);
        self.commands.barrier();
    }

    /// As `run`, with as many workgroups as an earlier kernel asked for in the counter `work`.
    pub fn run_indirect(&self, kernel: Kernel, work: u32) {
        let offset = u64::from(work) * size_of::<Work>() as u64;
        self.commands.dispatch_indirect(self.kernels.get(kernel), self.buffer(Role::Work), offset);
        self.commands.barrier();
    }

    /// The number of waves that set up and emit the instances.
    pub fn chunks(&self) -> u32 {
        self.pass.constants.instance_count.div_ceil(self.kernels.tuning.chunk)
    }
}

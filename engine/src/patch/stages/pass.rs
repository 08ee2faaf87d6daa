//! A pass: one run of the stages that list patches by tile, for some surfaces and one rectangle of the layer together.

use super::buffers::{Buffers, Role};
use super::kernels::{Kernel, Kernels, Placing};
use super::records::Work;
use super::rounds::Rounds;
use crate::vulkan::{Buffer, Commands, DescriptorSet};
use bytemuck::{Pod, Zeroable};

/// The push constants. `shaders/patch/pass.glsl` describes them.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PassConstants {
    pub first_tile: [u32; 2],
    pub tile_count: [u32; 2],
    pub target_px: [u32; 2],
    pub block_columns: u32,
    pub tiles: u32,
    pub instance_count: u32,
    pub chunk: u32,
    pub run_table: u32,
    pub entry_capacity: u32,
    pub window_capacity: u32,
    pub huge_capacity: u32,
    pub partition_size: u32,
    pub partition_capacity: u32,
    pub digit_count: u32,
    pub digit_bits: u32,
    pub round_length: u32,
    pub sample_inset: f32,
    pub damage_table: u32,
    pub step: u32,
    pub band: u32,
    pub index_bias: u32,
    pub regions: u32,
    pub region_count: u32,
    pub first_mask: u32,
    pub first_index: u32,
    pub end_index: u32,
}

/// What the draws of a pass use, which decides the pipelines that it needs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Features {
    /// Whether any has a matrix that does more than scale and translate.
    pub general: bool,
    /// Whether any has a clip or a rich paint, or is off screen.
    pub layered: bool,
    /// Whether any has a pattern, a sweep, a box shadow or an enlarged blur for its paint.
    pub rich: bool,
}

impl Features {
    pub fn placing(self) -> Placing {
        match self {
            Self { layered: false, general: false, .. } => Placing::Aligned,
            Self { layered: false, general: true, .. } => Placing::General,
            Self { general: false, rich: false, .. } => Placing::Layered,
            _ => Placing::Full,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pass {
    pub constants: PassConstants,
    pub features: Features,
    /// Where its blocks start among the frame's `block_occluders`, and how many there are.
    pub first_block: usize,
    pub block_count: u32,
    pub rounds: Rounds,
    /// How many of its tiles are those of surfaces of colours.
    pub surface_tiles: u32,
}

impl Pass {
    pub fn tiles(&self) -> u32 {
        self.constants.tiles
    }

    pub fn layer_tiles(&self) -> u32 {
        self.constants.tile_count[0] * self.constants.tile_count[1]
    }

    /// The number of waves that set up and emit the instances.
    pub fn chunks(&self) -> u32 {
        self.constants.instance_count.div_ceil(self.constants.chunk.max(1))
    }
}

/// What a stage records a pass with.
pub(crate) struct Recorder<'a> {
    pub commands: &'a Commands<'a>,
    pub kernels: &'a Kernels,
    pub buffers: &'a Buffers,
    pub pass: &'a Pass,
    /// The set whose target is what is drawn: the layer or the atlas.
    pub set: &'a DescriptorSet,
    /// The occluder that each block of each of the frame's passes starts with.
    pub block_occluders: &'a [u32],
}

impl Recorder<'_> {
    pub fn buffer(&self, role: Role) -> &Buffer {
        &self.buffers[role as usize]
    }

    pub fn bind(&self) {
        self.commands.bind_set(ash::vk::PipelineBindPoint::COMPUTE, &self.kernels.layout, self.set);
    }

    pub fn set_step(&self, step: u32) {
        self.commands.push(&self.kernels.layout, &PassConstants { step, ..self.pass.constants });
    }

    /// Runs a kernel, and makes what it wrote visible to the next.
    pub fn run(&self, kernel: Kernel, groups: u32) {
        self.commands.dispatch(self.kernels.get(kernel), groups);
        self.commands.barrier();
    }

    /// Dispatches as many workgroups as an earlier kernel asked for in the counter `work`.
    pub fn dispatch_indirect(&self, kernel: Kernel, work: u32) {
        let offset = u64::from(work) * size_of::<Work>() as u64;
        self.commands.dispatch_indirect(self.kernels.get(kernel), self.buffer(Role::Work), offset);
    }

    /// As `dispatch_indirect`, and makes what the kernel wrote visible to the next.
    pub fn run_indirect(&self, kernel: Kernel, work: u32) {
        self.dispatch_indirect(kernel, work);
        self.commands.barrier();
    }
}

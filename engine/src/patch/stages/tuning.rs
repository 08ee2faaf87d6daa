//! The shapes of workgroups, by kind of device.

use super::constants::TILE_SIZE;
use crate::backend::{DeviceClass, Profile};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub samples: u32,
    /// The size of a workgroup that holds one subgroup.
    pub wave_size: u32,
    /// Patch instances set up by one wave.
    pub chunk: u32,
    pub windows_per_group: u32,
    /// Entries sorted by one wave.
    pub partition: u32,
    /// The pixels of one invocation of the fine rasterizer: with opaque paint and no curves, with opaque paint, and with
    /// any. The last keeps a transmittance for each sample, which on a GPU is a register.
    pub plain_pixels: u32,
    pub opaque_pixels: u32,
    pub blended_pixels: u32,
    /// See `shaders/patch/samples.glsl`.
    pub few_registers: bool,
    pub tiles_per_group: u32,
    /// See `shaders/patch/loads.glsl`.
    pub texel_loads: bool,
}

impl Tuning {
    /// The most samples in one strip: four words of mask.
    const MAX_STRIP_SAMPLES: u32 = 128;

    pub fn new(Profile { class, samples, wave_size, few_registers, texel_loads }: Profile) -> Self {
        let (chunk, windows_per_group, partition, pixels, tiles_per_group) = match class {
            DeviceClass::Discrete => (128, 4, 1024, [2, 2, 1], 2),
            DeviceClass::Integrated => (256, 8, 2048, [4, 2, 1], 2),
            DeviceClass::Cpu => (512, 32, 4096, [8, 8, 8], 8),
        };
        let [plain_pixels, opaque_pixels, blended_pixels] =
            pixels.map(|pixels: u32| pixels.min(Self::MAX_STRIP_SAMPLES / samples));
        Self {
            samples,
            wave_size,
            chunk,
            windows_per_group,
            partition,
            plain_pixels,
            opaque_pixels,
            few_registers,
            blended_pixels,
            tiles_per_group,
            texel_loads,
        }
    }

    /// The size of a workgroup of the fine rasterizer. Vulkan guarantees 128.
    pub fn fine_group_size(&self, pixels: u32) -> u32 {
        (self.tiles_per_group * TILE_SIZE * TILE_SIZE / pixels).min(128)
    }
}

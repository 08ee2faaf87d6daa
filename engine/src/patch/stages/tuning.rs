//! How the stages divide their work among waves, by kind of device.

use super::constants::TILE_SIZE;
use crate::backend::{DeviceClass, Profile};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub samples: u32,
    /// The size of a workgroup that holds one subgroup.
    pub wave_size: u32,
    /// How many lanes share a window of the tile rasterizer. More lanes make more and shorter waves, and fewer load less.
    pub team_size: u32,
    /// About how many waves keep the device busy. A stage with little work gives each wave less, to launch as many.
    busy_waves: u32,
    /// The fewest entries that are worth a wave of the sort, which also has a table of digits to go through.
    least_partition: u32,
    /// See `own_slot` in `shaders/patch/fine_raster.comp`.
    pub spreads_tiles: bool,
    /// See `shaders/vulkan/loader.glsl`.
    pub texel_loads: bool,
    /// Whether the driver is lavapipe, which ends an invocation's loops after 65,535 iterations.
    pub ends_long_loops: bool,
}

impl Tuning {
    /// These keep the loops of one wave short on any driver.
    const MOST_CHUNK: u32 = 16_384;
    const MOST_PARTITION: u32 = 4096;

    pub fn new(Profile { class, samples, wave_size, texel_loads, ends_long_loops, .. }: Profile) -> Self {
        let (team_size, busy_waves, least_partition) = match class {
            DeviceClass::Discrete => (TILE_SIZE, 1024, 512),
            DeviceClass::Integrated => (TILE_SIZE, 256, 1024),
            DeviceClass::Cpu => (1, 64, Self::MOST_PARTITION),
        };
        let (team_size, spreads_tiles) = (team_size.min(wave_size), class == DeviceClass::Cpu);
        Self { samples, wave_size, team_size, busy_waves, least_partition, spreads_tiles, texel_loads, ends_long_loops }
    }

    /// How many of a pass's patch instances one wave sets up.
    pub fn chunk(&self, instances: u32) -> u32 {
        instances.div_ceil(self.busy_waves).next_multiple_of(self.wave_size).clamp(self.wave_size, Self::MOST_CHUNK)
    }

    /// How many entries one wave sorts. Their bound is usually two or three times their number.
    pub fn partition(&self, entry_bound: u32) -> u32 {
        (entry_bound / (2 * self.busy_waves)).next_multiple_of(128).clamp(self.least_partition, Self::MOST_PARTITION)
    }

    pub fn windows_per_wave(&self) -> u32 {
        self.wave_size / self.team_size
    }

    /// A wave of the fine rasterizer shades a whole tile, unless it has fewer lanes than that has columns.
    pub fn waves_per_tile(&self) -> u32 {
        TILE_SIZE.div_ceil(self.wave_size)
    }
}

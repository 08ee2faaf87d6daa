//! The device buffers that the stages share: their sizes, views and bindings.

use super::constants::*;
use super::fine;
use super::pass::Pass;
use super::records::{Entry, Huge, Instance, Tile, Window, WorkTable};
use super::tuning::Tuning;
use crate::vulkan::{Buffer, BufferKind, Descriptor, DescriptorSet, Image};
use ash::vk;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Geometry,
    Scene,
    Work,
    Instances,
    Places,
    Sums,
    Huge,
    Windows,
    Occluders,
    Entries,
    Tiles,
    Resume,
    Clips,
}

pub(crate) const ROLES: [Role; 13] = {
    use Role::*;
    [Geometry, Scene, Work, Instances, Places, Sums, Huge, Windows, Occluders, Entries, Tiles, Resume, Clips]
};

/// Indexed by `Role`.
pub(crate) type Buffers = [Arc<Buffer>; ROLES.len()];

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Geometry => "patches and curves",
            Self::Scene => "draws and paints",
            Self::Work => "work counters",
            Self::Instances => "patch instances",
            Self::Places => "first entries of instances",
            Self::Sums => "prefix sums",
            Self::Huge => "huge patches",
            Self::Windows => "windows of tiles",
            Self::Occluders => "occluders",
            Self::Entries => "tile entries",
            Self::Tiles => "queue of tiles",
            Self::Resume => "long list state",
            Self::Clips => "clip tiles",
        }
    }

    pub fn kind(self) -> BufferKind {
        BufferKind::Device(match self {
            Self::Geometry | Self::Scene | Self::Instances | Self::Tiles => &[4],
            Self::Occluders => &[1],
            Self::Entries => &[2, 4],
            Self::Work | Self::Places | Self::Sums | Self::Huge | Self::Windows | Self::Resume | Self::Clips => &[],
        })
    }

    /// The largest size that the shaders can reach all of.
    pub fn max_bytes(self, limits: &vk::PhysicalDeviceLimits, tuning: &Tuning) -> u64 {
        let texels = u64::from(limits.max_texel_buffer_elements.min(i32::MAX as u32));
        let storage = u64::from(limits.max_storage_buffer_range) / 16 * 16;
        match self {
            _ if !tuning.texel_loads => storage,
            Self::Geometry | Self::Scene => texels * 16,
            _ => storage.min(texels / 4 * 16),
        }
    }

    /// What a pass needs of a scratch buffer. The geometry, the scene and the clips are sized by their contents.
    pub fn scratch_bytes(self, pass: &Pass, tuning: &Tuning) -> u64 {
        let constants = &pass.constants;
        let (count, stride) = match self {
            Self::Geometry | Self::Scene | Self::Clips => (0, 0),
            Self::Work => (1, size_of::<WorkTable>()),
            Self::Instances => (constants.instance_count, size_of::<Instance>()),
            Self::Places => (constants.instance_count, 4),
            Self::Sums => (pass.chunks().max((constants.partition_capacity + 1) << constants.digit_bits), 4),
            Self::Huge => (constants.huge_capacity, size_of::<Huge>()),
            Self::Windows => (constants.window_capacity, size_of::<Window>()),
            Self::Occluders => (constants.tiles + pass.block_count, 4),
            Self::Entries => (constants.entry_capacity, 2 * size_of::<Entry>()),
            Self::Tiles => (constants.tiles + pass.rounds.long_tiles, size_of::<Tile>()),
            Self::Resume => (pass.rounds.long_tiles, fine::resume_bytes(tuning)),
        };
        u64::from(count) * stride as u64
    }
}

/// Each buffer binding, with the index of its view if it is a texel buffer.
const BINDINGS: [(u32, Role, Option<usize>); BIND_LAYER as usize] = [
    (BIND_GEOMETRY_TEXELS, Role::Geometry, Some(0)),
    (BIND_SCENE_TEXELS, Role::Scene, Some(0)),
    (BIND_INSTANCE_TEXELS, Role::Instances, Some(0)),
    (BIND_OCCLUDER_TEXELS, Role::Occluders, Some(0)),
    (BIND_ENTRY_TEXELS, Role::Entries, Some(0)),
    (BIND_ENTRY_PAIRS, Role::Entries, Some(1)),
    (BIND_TILE_TEXELS, Role::Tiles, Some(0)),
    (BIND_GEOMETRY, Role::Geometry, None),
    (BIND_SCENE, Role::Scene, None),
    (BIND_WORK, Role::Work, None),
    (BIND_INSTANCES, Role::Instances, None),
    (BIND_PLACES, Role::Places, None),
    (BIND_SUMS, Role::Sums, None),
    (BIND_HUGE, Role::Huge, None),
    (BIND_WINDOWS, Role::Windows, None),
    (BIND_OCCLUDERS, Role::Occluders, None),
    (BIND_ENTRIES, Role::Entries, None),
    (BIND_TILES, Role::Tiles, None),
    (BIND_RESUME, Role::Resume, None),
    (BIND_CLIPS, Role::Clips, None),
];

pub(super) fn descriptor_types() -> [vk::DescriptorType; BIND_COUNT as usize] {
    let mut types = [vk::DescriptorType::STORAGE_IMAGE; BIND_COUNT as usize];
    for (binding, _, view) in BINDINGS {
        types[binding as usize] =
            view.map_or(vk::DescriptorType::STORAGE_BUFFER, |_| vk::DescriptorType::UNIFORM_TEXEL_BUFFER);
    }
    types
}

pub(crate) fn write_descriptors(set: &mut DescriptorSet, buffers: &Buffers, target: &Image, atlas: &Image) {
    for (binding, role, view) in BINDINGS {
        let buffer = &buffers[role as usize];
        set.write(binding, view.map_or(Descriptor::Storage(buffer), |view| Descriptor::Texels(buffer, view)));
    }
    set.write(BIND_LAYER, Descriptor::StorageImage(target));
    set.write(BIND_LAYER_SOURCE, Descriptor::StorageImage(target));
    set.write(BIND_ATLAS, Descriptor::StorageImage(atlas));
    set.write(BIND_ATLAS_TARGET, Descriptor::StorageImage(atlas));
}

//! The device buffers that the stages share: their sizes, views and bindings.

use super::constants::*;
use super::fine;
use super::pass::{Pass, WorkTable};
use super::tuning::Tuning;
use crate::vulkan::{Buffer, BufferKind, Descriptor, DescriptorSet, Image};
use ash::vk;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Geometry,
    Scene,
    Work,
    Counts,
    Sums,
    Items,
    Occluders,
    Keys,
    Values,
    Tiles,
    Queues,
    Resume,
    Clips,
}

pub(crate) const ROLES: [Role; 13] = {
    use Role::*;
    [Geometry, Scene, Work, Counts, Sums, Items, Occluders, Keys, Values, Tiles, Queues, Resume, Clips]
};

/// Indexed by `Role`.
pub(crate) type Buffers = [Arc<Buffer>; ROLES.len()];

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Geometry => "patches and curves",
            Self::Scene => "draws and paints",
            Self::Work => "work counters",
            Self::Counts => "instance counts",
            Self::Sums => "prefix sums",
            Self::Items => "hierarchy items",
            Self::Occluders => "occluders",
            Self::Keys => "entry keys",
            Self::Values => "entry values",
            Self::Tiles => "tile records",
            Self::Queues => "class queues",
            Self::Resume => "long list state",
            Self::Clips => "clip tiles",
        }
    }

    pub fn kind(self) -> BufferKind {
        BufferKind::Device(match self {
            Self::Geometry | Self::Scene | Self::Items | Self::Tiles => &[4],
            Self::Occluders => &[1],
            Self::Keys => &[1, 4],
            Self::Values => &[2],
            Self::Work | Self::Counts | Self::Sums | Self::Queues | Self::Resume | Self::Clips => &[],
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
        let c = &pass.constants;
        let (count, stride) = match self {
            Self::Geometry | Self::Scene | Self::Clips => (0, 0),
            Self::Work => (1, size_of::<WorkTable>() as u64),
            Self::Counts => (c.instance_count, 4),
            Self::Sums => (c.instance_count.div_ceil(tuning.chunk).max(RADIX * (c.partition_capacity + 1)), 4),
            Self::Items => (c.window_capacity + c.huge_capacity, 16),
            Self::Occluders => (c.tiles + pass.block_count, 4),
            Self::Keys => (c.entry_capacity, 2 * 4),
            Self::Values => (c.entry_capacity, 2 * 8),
            Self::Tiles => (pass.tiles(), 16),
            Self::Queues => (pass.tiles() * CLASS_COUNT, 4),
            Self::Resume => (pass.long_tiles, fine::resume_bytes(tuning)),
        };
        u64::from(count) * stride
    }
}

/// Each buffer binding, with the index of its view if it is a texel buffer.
const BINDINGS: [(u32, Role, Option<usize>); BIND_LAYER as usize] = [
    (BIND_GEOMETRY_TEXELS, Role::Geometry, Some(0)),
    (BIND_SCENE_TEXELS, Role::Scene, Some(0)),
    (BIND_ITEM_TEXELS, Role::Items, Some(0)),
    (BIND_OCCLUDER_TEXELS, Role::Occluders, Some(0)),
    (BIND_KEY_TEXELS, Role::Keys, Some(0)),
    (BIND_KEY_QUADS, Role::Keys, Some(1)),
    (BIND_VALUE_TEXELS, Role::Values, Some(0)),
    (BIND_TILE_TEXELS, Role::Tiles, Some(0)),
    (BIND_WORK, Role::Work, None),
    (BIND_COUNTS, Role::Counts, None),
    (BIND_SUMS, Role::Sums, None),
    (BIND_ITEMS, Role::Items, None),
    (BIND_OCCLUDERS, Role::Occluders, None),
    (BIND_KEYS, Role::Keys, None),
    (BIND_VALUES, Role::Values, None),
    (BIND_TILES, Role::Tiles, None),
    (BIND_QUEUES, Role::Queues, None),
    (BIND_RESUME, Role::Resume, None),
    (BIND_GEOMETRY, Role::Geometry, None),
    (BIND_SCENE, Role::Scene, None),
    (BIND_CLIPS, Role::Clips, None),
];

pub(super) fn descriptor_types() -> [vk::DescriptorType; BINDINGS.len() + 2] {
    let mut types = [vk::DescriptorType::STORAGE_IMAGE; BINDINGS.len() + 2];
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
    set.write(BIND_ATLAS, Descriptor::StorageImage(atlas));
}

//! The buffers of one layer's tree: their sizes and their bindings.

use super::constants::*;
use super::records::Levels;
use super::stream::{MAX_ENTRIES, Stream};
use crate::backend::memory::exact;
use crate::vulkan::{Buffer, BufferKind, Descriptor, DescriptorSet, Image};
use ash::vk;
use std::sync::Arc;

pub(super) const SCENE: usize = 0;
pub(super) const SEGMENTS: usize = 1;
pub(super) const NODES: usize = 2;
pub(super) const LEVELS: usize = 3;
pub(super) const COUNT: usize = 11;

/// The size of `Cell` in `shaders/tree/build.glsl`.
pub(super) const CELL_BYTES: u64 = 80;
/// The shares take no more than this, unless the ring would be shorter than `MIN_SHARE_ROWS`.
const SHARE_BYTES: u64 = 16 << 20;
const MIN_SHARE_ROWS: u32 = 16;

/// Each buffer's name, its storage binding, and the words in a texel and the binding of its view if it has one.
type Role = (&'static str, u32, Option<(&'static [u64], u32)>);
const ROLES: [Role; COUNT] = [
    ("tree draws and paints", BIND_SCENE, Some((&[4], BIND_SCENE_TEXELS))),
    ("tree segments", BIND_SEGMENTS, Some((&[4], BIND_SEGMENT_TEXELS))),
    ("tree nodes and leaves", BIND_NODES, Some((&[2], BIND_NODE_TEXELS))),
    ("tree levels", BIND_LEVELS, None),
    ("tree entries", BIND_ENTRIES, Some((&[4], BIND_ENTRY_TEXELS))),
    ("tree marks", BIND_MARKS, None),
    ("tree prefixes", BIND_PREFIXES, None),
    ("tree chunk sums", BIND_SUMS, None),
    ("tree cells", BIND_CELLS, None),
    ("filter shares", BIND_SHARES, Some((&[2], BIND_SHARE_TEXELS))),
    ("recursive filter planes", BIND_PLANES, Some((&[2], BIND_PLANE_TEXELS))),
];

pub(super) type Buffers = [Arc<Buffer>; COUNT];

pub(super) fn kinds() -> [(&'static str, BufferKind); COUNT] {
    ROLES.map(|(name, _, view)| (name, BufferKind::Device(view.map_or(&[], |(words, _)| words))))
}

/// How much a tree may hold. Where a level would not fit, subdivision ends there, and the picture is the same.
#[derive(Clone, Copy, Debug, Hash)]
pub(super) struct Capacity {
    /// In one level.
    pub entries: u32,
    pub cells: u32,
    /// Nodes, and entries of leaves.
    pub nodes: u32,
}

impl Capacity {
    /// With a `share` of 1, about what the whole tree takes; with 0, just the root. No buffer is over `most` bytes.
    pub fn of(stream: &Stream, share: f64, most: u64) -> Self {
        let (root, length) = (stream.entries as f64, stream.length);
        let sized =
            |least: f64, more: f64, most: u64| (least + (more + 1024.0) * share).min(most as f64).max(least) as u32;
        Self {
            entries: sized(root, root + length / 2.0, MAX_ENTRIES.min(most / 32)),
            cells: sized(1.0, root / 8.0 + length / 6.0, MAX_ENTRIES.min(most / (2 * CELL_BYTES))),
            nodes: sized(root + 1.0, 2.0 * root + 2.0 * length, most / 8),
        }
    }
}

/// How many rows of unit areas the ring of shares has.
pub(super) fn share_rows(size: [u32; 2], support: u32) -> u32 {
    let rows = SHARE_BYTES / share_row_bytes(size, support);
    (1 << rows.max(1).ilog2()).min((size[1] + 2 * support).next_power_of_two()).max(MIN_SHARE_ROWS)
}

/// An area has its shares, its base colour and a place in the queue.
fn share_row_bytes(size: [u32; 2], support: u32) -> u64 {
    u64::from(size[0] + support - 1) * u64::from(support * support + 2) * 8
}

/// The size of each buffer. `support` is the filter's width, and `planes` whether a recursive pass follows.
pub(super) fn needs(
    scene_bytes: u64,
    stream: &Stream,
    capacity: Capacity,
    size: [u32; 2],
    support: u32,
    planes: bool,
) -> [u64; COUNT] {
    let entries = u64::from(capacity.entries);
    let sizes = [
        scene_bytes,
        stream.segment_texels * 16,
        u64::from(capacity.nodes) * 8,
        size_of::<Levels>() as u64,
        2 * entries * 16,
        entries * 16,
        (entries + 1) * 8,
        (entries / u64::from(ENTRY_CHUNK) + 1) * 32,
        2 * u64::from(capacity.cells) * CELL_BYTES,
        if support > 1 { u64::from(share_rows(size, support)) * share_row_bytes(size, support) } else { 0 },
        if planes { 2 * u64::from(size[0]) * u64::from(size[1]) * 8 } else { 0 },
    ];
    sizes.map(exact)
}

pub(super) fn descriptor_types() -> [vk::DescriptorType; BIND_ATLAS as usize + 1] {
    let mut types = [vk::DescriptorType::STORAGE_BUFFER; BIND_ATLAS as usize + 1];
    for (_, binding) in ROLES.into_iter().filter_map(|(.., view)| view) {
        types[binding as usize] = vk::DescriptorType::UNIFORM_TEXEL_BUFFER;
    }
    types[BIND_LAYER as usize..].fill(vk::DescriptorType::STORAGE_IMAGE);
    types
}

pub(super) fn write_descriptors(
    set: &mut DescriptorSet,
    buffers: &Buffers,
    geometry: &Buffer,
    layer: &Image,
    atlas: &Image,
) {
    for ((_, binding, view), buffer) in ROLES.into_iter().zip(buffers) {
        set.write(binding, Descriptor::Storage(buffer));
        view.into_iter().for_each(|(_, binding)| set.write(binding, Descriptor::Texels(buffer, 0)));
    }
    set.write(BIND_GEOMETRY, Descriptor::Storage(geometry));
    set.write(BIND_LAYER, Descriptor::StorageImage(layer));
    set.write(BIND_ATLAS, Descriptor::StorageImage(atlas));
}

/// The bindings of `shaders/tree/texture.glsl`.
pub(super) const TEXTURE_TYPES: [vk::DescriptorType; 4] = {
    let buffer = vk::DescriptorType::STORAGE_BUFFER;
    [buffer, buffer, buffer, vk::DescriptorType::STORAGE_IMAGE]
};

pub(super) fn write_texture_descriptors(set: &mut DescriptorSet, buffers: &Buffers, atlas: &Image) {
    (0..)
        .zip([SCENE, SEGMENTS, NODES])
        .for_each(|(binding, index)| set.write(binding, Descriptor::Storage(&buffers[index])));
    set.write(3, Descriptor::StorageImage(atlas));
}

//! For tests: runs a frame of one pass, and keeps every buffer as each stage left it.

use crate::Scene;
use crate::headless::{Picture, Renderer};
use crate::patch::stages::STAGES;
use crate::patch::stages::buffers::{ROLES, Role};
use crate::patch::stages::constants::*;
use crate::patch::stages::pass::Pass;
use crate::patch::stages::records::{Entry, Instance, Work};
use crate::testing::reference::Touch;
use crate::vulkan::{BarrierScope, Buffer, BufferKind};

pub(crate) struct Trace {
    pub pass: Pass,
    pub picture: Picture,
    /// The address of each draw's shape.
    addresses: Vec<u32>,
    /// By stage, then by role.
    words: Vec<Vec<u32>>,
}

/// The buffers after one stage.
#[derive(Clone, Copy)]
pub(crate) struct Snapshot<'a>(&'a [Vec<u32>]);

impl Trace {
    pub fn of(renderer: &mut Renderer, scene: &Scene, size: [u32; 2]) -> Self {
        let frame = renderer.prepare(scene, size, true).unwrap();
        let recording = renderer.node.driver.patches().newest();
        let ([pass], Some(buffers)) = (&recording.passes[..], &recording.buffers) else { panic!("not one pass") };
        let (pass, mut copies) = (*pass, Vec::new());
        let record = |commands: &crate::vulkan::Commands<'_>| {
            frame.prepared.record(commands, false, || {
                commands.barrier();
                for buffer in buffers {
                    copies.push(Buffer::new(&frame.gpu, "trace", buffer.size(), BufferKind::Readback).unwrap());
                    commands.copy_range(buffer, 0, &copies[copies.len() - 1], 0, buffer.size());
                }
                commands.barrier();
                commands.barrier_to(BarrierScope::HOST);
            });
        };
        renderer.submit(record).unwrap();
        drop(frame);
        let addresses: Vec<_> =
            renderer.node.driver.patches().backend.draws.root.draws.iter().map(|draw| draw.address).collect();
        assert_eq!(addresses.len(), scene.len(), "a draw was culled, so the others are numbered anew");
        let words = copies.iter().map(|copy| bytemuck::cast_slice(copy.bytes()).to_vec()).collect();
        Self { pass, addresses, words, picture: renderer.render(scene, size).unwrap() }
    }

    pub fn after(&self, stage: &str) -> Snapshot<'_> {
        let index = STAGES.iter().position(|known| known.name.to_str() == Ok(stage)).unwrap();
        Snapshot(&self.words[index * ROLES.len()..][..ROLES.len()])
    }

    /// What an instance in a tile stands for.
    pub fn touch(&self, instance: u32, tile: u32) -> Touch {
        let instance = self.after("tile raster").records::<Instance>(Role::Instances)[instance as usize];
        let draw = instance.draw_word & DRAW_INDEX_MASK;
        Touch { draw, patch: (instance.patch_address - self.addresses[draw as usize]) / PATCH_TEXELS, tile }
    }

    /// For each tile, the higher of its own occluder and its block's.
    pub fn occluders(&self) -> Vec<u32> {
        let (words, constants) = (self.after("tile raster").records::<u32>(Role::Occluders), self.pass.constants);
        let block = |tile: u32| {
            let [x, y] = [tile % constants.tile_count[0], tile / constants.tile_count[0]].map(|at| at / BLOCK_TILES);
            constants.tiles + y * constants.block_columns + x
        };
        (0..constants.tiles).map(|tile| words[tile as usize].max(words[block(tile) as usize])).collect()
    }

    /// The entries in painting order, hidden ones included.
    pub fn emitted_entries(&self) -> &[Entry] {
        let (after, constants) = (self.after("prune and emit"), self.pass.constants);
        let start = constants.digit_count % 2 * constants.entry_capacity;
        &after.records(Role::Entries)[start as usize..][..after.count(WORK_ENTRIES)]
    }

    pub fn sorted_entries(&self) -> &[Entry] {
        let after = self.after("radix sort");
        &after.records(Role::Entries)[..after.count(WORK_VISIBLE)]
    }
}

impl<'a> Snapshot<'a> {
    /// As many whole records as a buffer has room for.
    pub fn records<T: bytemuck::Pod>(self, role: Role) -> &'a [T] {
        let words = &self.0[role as usize];
        bytemuck::cast_slice(&words[..words.len() - words.len() % (size_of::<T>() / 4)])
    }

    pub fn count(self, work: u32) -> usize {
        self.records::<Work>(Role::Work)[work as usize].count as usize
    }
}

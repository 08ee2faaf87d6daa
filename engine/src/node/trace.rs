//! For tests: runs a frame of one pass, and keeps every buffer as each stage left it.

use crate::Scene;
use crate::headless::{Picture, Renderer};
use crate::patch::stages::STAGES;
use crate::patch::stages::buffers::{ROLES, Role};
use crate::patch::stages::constants::{DRAW_INDEX_MASK, KEY_TILE_MASK, PATCH_TEXELS};
use crate::patch::stages::pass::{Pass, Work};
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

    /// What an entry stands for.
    pub fn touch(&self, key: u32, [patch_address, draw_word]: [u32; 2]) -> Touch {
        let draw = draw_word & DRAW_INDEX_MASK;
        Touch { draw, patch: (patch_address - self.addresses[draw as usize]) / PATCH_TEXELS, tile: key & KEY_TILE_MASK }
    }
}

impl<'a> Snapshot<'a> {
    /// A buffer as records of `N` words.
    pub fn records<const N: usize>(self, role: Role) -> &'a [[u32; N]] {
        self.words(role).as_chunks().0
    }

    pub fn words(self, role: Role) -> &'a [u32] {
        &self.0[role as usize]
    }

    pub fn count(self, work: u32) -> usize {
        bytemuck::cast_slice::<u32, Work>(self.words(Role::Work))[work as usize].count as usize
    }

    /// The keys and values that the counter `work` counts.
    pub fn entries(self, work: u32) -> Vec<(u32, [u32; 2])> {
        let values = self.records::<2>(Role::Values).iter().copied();
        self.words(Role::Keys).iter().copied().zip(values).take(self.count(work)).collect()
    }
}

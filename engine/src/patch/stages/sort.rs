//! A stable radix sort of the entries by tile, which drops the hidden ones.
//!
//! It is reduce-then-scan, so no workgroup waits for another. A pass has fewer than 2^16 tiles: two digits.

use super::constants::{RADIX, WORK_SORT};
use super::kernels::Kernel;
use super::pass::Recorder;

pub(super) fn record(recorder: &Recorder<'_>) {
    for step in 0..2 {
        recorder.set_step(step);
        recorder.run_indirect(Kernel::SortCount, WORK_SORT + step);
        recorder.run(Kernel::SortScan, RADIX);
        recorder.run_indirect(Kernel::SortScatter, WORK_SORT + step);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::headless::{Device, Renderer};
    use crate::patch::stages::buffers::{self, ROLES, Role};
    use crate::patch::stages::constants::{KEY_TILE_MASK, NO_TILE, WORK_COUNT};
    use crate::patch::stages::pass::{Pass, PassConstants, Work};
    use crate::testing;
    use crate::vulkan::{BarrierScope, Buffer, BufferKind, DescriptorSet, Image};
    use std::sync::Arc;

    type Entry = (u32, [u32; 2]);

    fn sort_on_gpu(renderer: &Renderer, entries: &[Entry]) -> Vec<Entry> {
        let (gpu, kernels, count) = (renderer.node.gpu(), renderer.node.kernels(), entries.len() as u32);
        let entry_capacity = count.max(1).next_multiple_of(4);
        let partition_capacity = entry_capacity.div_ceil(kernels.tuning.partition);
        let pass = Pass {
            constants: PassConstants { entry_capacity, partition_capacity, ..Default::default() },
            ..Default::default()
        };
        let size = |role: Role| role.scratch_bytes(&pass, &kernels.tuning).max(16);
        let buffers = ROLES.map(|role| Arc::new(Buffer::new(gpu, role.name(), size(role), role.kind()).unwrap()));
        let (mut set, image) =
            (DescriptorSet::new(&kernels.layout, "sort").unwrap(), Image::new(gpu, "unused", [1, 1]).unwrap());
        buffers::write_descriptors(&mut set, &buffers, &image, &image);

        let mut work = [Work { groups: [0, 1, 1], count: 0 }; WORK_COUNT as usize];
        work[WORK_SORT as usize] = Work { groups: [count.div_ceil(kernels.tuning.partition), 1, 1], count };
        let (keys, values): (Vec<u32>, Vec<[u32; 2]>) = entries.iter().copied().unzip();
        let inputs = [
            (Role::Work, bytemuck::cast_slice(&work)),
            (Role::Keys, bytemuck::cast_slice(&keys)),
            (Role::Values, bytemuck::cast_slice(&values)),
        ];
        let staging = inputs.map(|(role, bytes): (Role, &[u8])| {
            let [mut up, down] = [BufferKind::Upload, BufferKind::Readback]
                .map(|kind| Buffer::new(gpu, "staging", size(role), kind).unwrap());
            up.bytes_mut()[..bytes.len()].copy_from_slice(bytes);
            (&buffers[role as usize], up, down)
        });
        let run = renderer.submit(|commands| {
            staging.iter().for_each(|(buffer, up, _)| commands.copy_range(up, 0, buffer, 0, up.size()));
            commands.barrier();
            let recorder = Recorder {
                commands,
                kernels,
                buffers: &buffers,
                pass: &pass,
                set: &set,
                filters: &[],
                import_sets: &[],
            };
            recorder.bind();
            record(&recorder);
            staging.iter().for_each(|(buffer, _, down)| commands.copy_range(buffer, 0, down, 0, down.size()));
            commands.barrier_to(BarrierScope::HOST);
        });
        run.unwrap();
        let [work, keys, values] = staging.each_ref().map(|(.., down)| bytemuck::cast_slice::<u8, u32>(down.bytes()));
        let kept = bytemuck::cast_slice::<u32, Work>(work)[WORK_SORT as usize + 1].count as usize;
        keys.iter().copied().zip(values.as_chunks().0.iter().copied()).take(kept).collect()
    }

    #[test]
    fn sorts_stably_by_tile_and_drops_hidden_entries_at_every_length_around_a_boundary() {
        let mut rng = fastrand::Rng::with_seed(1);
        for options in testing::rigs().take(3) {
            let renderer = Renderer::new(Device::validating().unwrap(), options.clone()).unwrap();
            let kernels = renderer.node.kernels();
            [Kernel::SortCount, Kernel::SortScan, Kernel::SortScatter]
                .into_iter()
                .for_each(|kernel| kernels.create(kernel).unwrap());
            let (wave, partition) = (kernels.tuning.wave_size, kernels.tuning.partition);
            let lengths = [1, wave, partition, 2 * partition].into_iter().flat_map(|length| length - 1..=length + 1);
            for (length, tiles) in lengths.chain([(wave + 1) * partition]).zip([NO_TILE, 3, 700].into_iter().cycle()) {
                let mut key = || rng.u32(..) << 16 | if rng.u8(0..9) == 0 { NO_TILE } else { rng.u32(0..tiles) };
                let mut entries: Vec<Entry> = (0..length).map(|index| (key(), [index, !index])).collect();
                let found = sort_on_gpu(&renderer, &entries);
                entries.retain(|(key, _)| key & KEY_TILE_MASK != NO_TILE);
                entries.sort_by_key(|(key, _)| key & KEY_TILE_MASK);
                assert!(found == entries, "{length} entries with {options:?}");
            }
        }
    }
}

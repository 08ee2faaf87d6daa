//! A stable radix sort of the entries by tile, which drops the hidden ones.
//!
//! It is reduce-then-scan, so no workgroup waits for another. A pass has few enough tiles for two digits.

use super::constants::{RADIX_BITS, WORK_ENTRIES, WORK_VISIBLE};
use super::kernels::Kernel;
use super::pass::{PassConstants, Recorder};
use super::tuning::Tuning;

/// `constants` with the sort's own set, to suit its `tiles` and `entry_capacity`.
pub(crate) fn sized(constants: PassConstants, tuning: &Tuning) -> PassConstants {
    let (key_bits, partition_size) =
        (constants.tiles.next_power_of_two().ilog2(), tuning.partition(constants.entry_capacity));
    let digit_count = key_bits.div_ceil(RADIX_BITS).max(1);
    let partition_capacity = constants.entry_capacity.div_ceil(partition_size);
    PassConstants {
        partition_size,
        partition_capacity,
        digit_count,
        digit_bits: key_bits.div_ceil(digit_count),
        ..constants
    }
}

pub(super) fn record(recorder: &Recorder<'_>) {
    let constants = &recorder.pass.constants;
    let digits = if constants.instance_count > 0 { constants.digit_count } else { 0 };
    for (digit, input) in (0..digits).zip([WORK_ENTRIES, WORK_VISIBLE]) {
        recorder.set_step(digit);
        recorder.run_indirect(Kernel::SortCount, input);
        recorder.run(Kernel::SortScan, 1 << constants.digit_bits);
        recorder.run_indirect(Kernel::SortScatter, input);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::KernelSet;
    use crate::headless::{Device, Renderer};
    use crate::patch::stages::buffers::{self, ROLES, Role};
    use crate::patch::stages::constants::{NO_TILE, WORK_COUNT};
    use crate::patch::stages::pass::Pass;
    use crate::patch::stages::records::{Entry, Work};
    use crate::testing;
    use crate::vulkan::{BarrierScope, Buffer, BufferKind, DescriptorSet, Image};
    use std::sync::Arc;

    fn sort_on_gpu(renderer: &Renderer, entries: &[Entry], tiles: u32) -> Vec<Entry> {
        let (gpu, kernels, count) = (renderer.node.gpu(), renderer.node.kernels(), entries.len() as u32);
        let entry_capacity = count.max(1).next_multiple_of(4);
        let constants = PassConstants { entry_capacity, tiles, instance_count: 1, ..Default::default() };
        let pass = Pass { constants: sized(constants, &kernels.tuning), ..Default::default() };
        let size = |role: Role| role.scratch_bytes(&pass, &kernels.tuning).max(16);
        let buffers = ROLES.map(|role| Arc::new(Buffer::new(gpu, role.name(), size(role), role.kind()).unwrap()));
        let (mut set, image) =
            (DescriptorSet::new(&kernels.layout, "sort").unwrap(), Image::new(gpu, "unused", [1, 1]).unwrap());
        buffers::write_descriptors(&mut set, &buffers, &image, &image);

        let mut work = [Work { groups: [0, 1, 1], count: 0 }; WORK_COUNT as usize];
        work[WORK_ENTRIES as usize] = Work { groups: [count.div_ceil(pass.constants.partition_size), 1, 1], count };
        // One digit moves the entries once, so they start in the second half.
        let gap = vec![Entry { key: 0, instance: 0 }; (pass.constants.digit_count % 2 * entry_capacity) as usize];
        let entries = [&gap, entries].concat();
        let inputs = [(Role::Work, bytemuck::cast_slice(&work)), (Role::Entries, bytemuck::cast_slice(&entries))];
        let staging = inputs.map(|(role, bytes): (Role, &[u8])| {
            let [mut up, down] = [BufferKind::Upload, BufferKind::Readback]
                .map(|kind| Buffer::new(gpu, "staging", size(role), kind).unwrap());
            up.bytes_mut()[..bytes.len()].copy_from_slice(bytes);
            (&buffers[role as usize], up, down)
        });
        let run = renderer.submit(|commands| {
            staging.iter().for_each(|(buffer, up, _)| commands.copy_range(up, 0, buffer, 0, up.size()));
            commands.barrier();
            let recorder =
                Recorder { commands, kernels, buffers: &buffers, pass: &pass, set: &set, block_occluders: &[] };
            recorder.bind();
            record(&recorder);
            staging.iter().for_each(|(buffer, _, down)| commands.copy_range(buffer, 0, down, 0, down.size()));
            commands.barrier_to(BarrierScope::HOST);
        });
        run.unwrap();
        let [work, sorted] = staging.each_ref().map(|(.., down)| down.bytes());
        let kept = bytemuck::cast_slice::<u8, Work>(work)[WORK_VISIBLE as usize].count as usize;
        bytemuck::cast_slice(sorted)[..kept].to_vec()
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
            let (wave, partition) = (kernels.tuning.wave_size, kernels.tuning.partition(0));
            let lengths = [1, wave, partition, 2 * partition].into_iter().flat_map(|length| length - 1..=length + 1);
            for (length, tiles) in
                lengths.chain([(wave + 1) * partition]).zip([1 << (2 * RADIX_BITS), 3, 700, 512, 1].into_iter().cycle())
            {
                let mut key = || rng.u32(..) & !NO_TILE | if rng.u8(0..9) == 0 { NO_TILE } else { rng.u32(0..tiles) };
                let mut entries: Vec<Entry> = (0..length).map(|index| Entry { key: key(), instance: index }).collect();
                let found = sort_on_gpu(&renderer, &entries, tiles);
                entries.retain(|entry| entry.tile() != NO_TILE);
                entries.sort_by_key(Entry::tile);
                assert!(found == entries, "{length} entries with {options:?}");
            }
        }
    }
}

//! Operations on the pixels of the atlas: blurs, blends, colour matrices, and copies of the host's views.

use super::kernels::Kernel;
use super::pass::{PassConstants, Recorder};
use ash::vk;
use bytemuck::{Pod, Zeroable};

/// The number of workgroups that every device allows in a dispatch.
pub(crate) const MAX_GROUPS: u32 = 65_535;

/// The push constants of `shaders/patch/import.comp`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ImportConstants {
    pub origin: [u32; 2],
    pub address: u32,
    pub flags: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Batch {
    /// Operations of one kernel whose records, and whose outputs, follow one another.
    Operations { kernel: Kernel, records: u32, count: u32, first_address: u32, tiles: u32 },
    /// `set` is its index among the frame's imports.
    Import { view: vk::ImageView, set: usize, constants: ImportConstants, tiles: [u32; 2] },
}

impl Batch {
    pub fn kernel(&self) -> Kernel {
        if let Self::Operations { kernel, .. } = self { *kernel } else { Kernel::Import }
    }
}

pub(super) fn record(recorder: &Recorder<'_>) {
    let (commands, kernels, [first, end]) = (recorder.commands, recorder.kernels, recorder.pass.filters);
    for batch in &recorder.filters[first..end] {
        match *batch {
            Batch::Operations { kernel, records: regions, count: region_count, first_address, tiles } => {
                recorder.bind();
                for done in (0..tiles).step_by(MAX_GROUPS as usize) {
                    let first_address = first_address.wrapping_add(done);
                    commands.push(
                        &kernels.layout,
                        &PassConstants { regions, region_count, first_address, ..Default::default() },
                    );
                    recorder.run(kernel, (tiles - done).min(MAX_GROUPS));
                }
            }
            Batch::Import { set, constants, tiles, .. } => {
                commands.bind_set(vk::PipelineBindPoint::COMPUTE, &kernels.import_layout, &recorder.import_sets[set]);
                commands.push(&kernels.import_layout, &constants);
                commands.dispatch_grid(kernels.get(Kernel::Import), tiles);
                commands.barrier();
            }
        }
    }
}

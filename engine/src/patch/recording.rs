//! The descriptor sets and the commands of one frame.

use super::stages::buffers::{self, Buffers, Role};
use super::stages::constants::*;
use super::stages::debug_view::{self, DebugView};
use super::stages::filter::Batch;
use super::stages::fine::{Shading, Target};
use super::stages::kernels::{Kernel, Kernels};
use super::stages::pass::{Pass, Recorder};
use super::stages::records::WorkTable;
use super::stages::{STAGES, hierarchy};
use crate::backend::{GpuStats, Recording};
use crate::error::Result;
use crate::vulkan::{Buffer, Commands, Descriptor, DescriptorSet, Image};
use std::ffi::CStr;
use std::sync::Arc;

/// What a frame records under one label, and times as one.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Task {
    /// One of `STAGES`. `pass` is an index among the frame's.
    List {
        pass: usize,
        stage: usize,
    },
    Shade {
        pass: usize,
        shading: Shading,
    },
    Filter(Batch),
}

impl Task {
    pub fn name(&self) -> &'static CStr {
        match *self {
            Self::List { stage, .. } => STAGES[stage].name,
            Self::Shade { .. } => c"fine raster",
            Self::Filter(_) => c"filters",
        }
    }

    /// The kernels that the task, or a later stage of its pass's listing, dispatches.
    pub fn kernels(&self, passes: &[Pass]) -> impl Iterator<Item = Kernel> + use<> {
        let (mut listing, mut shading_kernels, mut filter) = (None, None, None);
        match *self {
            Self::List { pass, stage: 0 } => listing = Some(Kernel::listing(passes[pass].features.placing())),
            Self::List { .. } => {}
            Self::Shade { pass, shading } => shading_kernels = Some(shading.kernels(passes[pass].features)),
            Self::Filter(batch) => filter = Some(batch.kernel()),
        }
        listing.into_iter().flatten().chain(shading_kernels.into_iter().flatten().flatten()).chain(filter)
    }
}

pub(crate) struct PatchRecording {
    kernels: Arc<Kernels>,
    pub passes: Vec<Pass>,
    pub block_occluders: Vec<u32>,
    pub tasks: Vec<Task>,
    pub debug_view: DebugView,
    /// The layer's image, if the frame starts by clearing it.
    pub cleared: Option<Arc<Image>>,
    pub buffers: Option<Buffers>,
    layer_set: DescriptorSet,
    /// The same bindings with the atlas as the target. This and the import sets are made when a frame first needs them.
    offscreen_set: Option<DescriptorSet>,
    import_sets: Vec<DescriptorSet>,
}

/// The counters that a frame reads back are the work table of each pass.
pub(super) fn counter_bytes(passes: usize) -> u64 {
    (passes * size_of::<WorkTable>()) as u64
}

fn work_tables(counters: &[u8]) -> impl Iterator<Item = WorkTable> {
    counters.chunks_exact(size_of::<WorkTable>()).map(bytemuck::pod_read_unaligned)
}

impl PatchRecording {
    pub(super) fn new(kernels: &Arc<Kernels>) -> Result<Self> {
        Ok(Self {
            kernels: kernels.clone(),
            passes: Vec::new(),
            block_occluders: Vec::new(),
            tasks: Vec::new(),
            debug_view: DebugView::Off,
            cleared: None,
            buffers: None,
            layer_set: DescriptorSet::new(&kernels.layout, "stages")?,
            offscreen_set: None,
            import_sets: Vec::new(),
        })
    }

    /// Points the sets of the passes and filters at the buffers, the layer and the atlas, and keeps the buffers.
    pub(super) fn bind(&mut self, buffers: Buffers, layer: &Image, atlas: Option<&Image>) -> Result<()> {
        // Without an atlas, its binding only has to be valid.
        let (atlas, kernels) = (atlas.unwrap_or(layer), &self.kernels);
        buffers::write_descriptors(&mut self.layer_set, &buffers, layer, atlas);
        if self.passes.iter().any(|pass| pass.tiles() > pass.layer_tiles()) {
            let set = self
                .offscreen_set
                .take()
                .map_or_else(|| DescriptorSet::new(&kernels.layout, "offscreen stages"), Ok)?;
            buffers::write_descriptors(self.offscreen_set.insert(set), &buffers, atlas, atlas);
        }
        for task in &self.tasks {
            let &Task::Filter(Batch::Import { view, set, .. }) = task else { continue };
            if self.import_sets.len() == set {
                self.import_sets.push(DescriptorSet::new(&kernels.import_layout, "import")?);
            }
            self.import_sets[set].write(0, Descriptor::SampledImage(view));
            self.import_sets[set].write(1, Descriptor::StorageImage(atlas));
        }
        self.buffers = Some(buffers);
        Ok(())
    }

    fn recorder<'a>(&'a self, commands: &'a Commands<'_>, number: usize, target: Target) -> Option<Recorder<'a>> {
        let pass = self.passes.get(number)?;
        let offscreen_set = self.offscreen_set.as_ref().filter(|_| target != Target::Layer);
        Some(Recorder {
            commands,
            kernels: &self.kernels,
            buffers: self.buffers.as_ref()?,
            pass,
            set: offscreen_set.unwrap_or(&self.layer_set),
            block_occluders: &self.block_occluders,
        })
    }
}

impl Recording for PatchRecording {
    fn is_read_by_draws(&self) -> bool {
        false
    }

    fn record_transfers(&self, commands: &Commands<'_>, _readback: &Buffer) {
        self.cleared.iter().for_each(|layer| commands.clear(layer));
        self.recorder(commands, 0, Target::Layer).iter().for_each(hierarchy::reset);
    }

    fn record_stage(&self, index: usize, commands: &Commands<'_>, readback: &Buffer) {
        // Only the stages that list patches end with a barrier of their own.
        if index > 0 && !matches!(self.tasks[index - 1], Task::List { .. }) {
            commands.barrier();
        }
        match self.tasks[index] {
            Task::List { pass, stage } => {
                let Some(recorder) = self.recorder(commands, pass, Target::Layer) else { return };
                if stage == 0 && pass > 0 {
                    hierarchy::reset(&recorder);
                    commands.barrier();
                }
                (STAGES[stage].record)(&recorder);
                if stage + 1 == STAGES.len() {
                    // What follows only reads the counters, so it need not wait for this.
                    commands.copy_range(
                        recorder.buffer(Role::Work),
                        0,
                        readback,
                        counter_bytes(pass),
                        counter_bytes(1),
                    );
                }
            }
            Task::Shade { pass, shading } => {
                let Some(recorder) = self.recorder(commands, pass, shading.target) else { return };
                shading.record(&recorder);
                if shading.target == Target::Layer {
                    debug_view::record(&recorder, self.debug_view);
                }
            }
            Task::Filter(batch) => batch.record(commands, &self.kernels, &self.layer_set, &self.import_sets),
        }
    }

    /// The second word of a work table is the height of a dispatch, which is always 1.
    fn has_run(&self, counters: &[u8]) -> bool {
        work_tables(counters).last().is_some_and(|table| table[0].groups[1] == 1)
    }

    fn report(&self, counters: &[u8], stats: &mut GpuStats) -> Result<()> {
        let sum = |work: u32| work_tables(counters).map(|table| u64::from(table[work as usize].count)).sum::<u64>();
        debug_assert_eq!(sum(WORK_OVERFLOW), 0, "the bound on tile entries is wrong");
        if sum(WORK_OVERFLOW) != 0 {
            log::error!("frame {} had more tile entries than its bound; this is a bug in cpatch", stats.number);
        }
        (stats.entries, stats.visible_entries) = (sum(WORK_ENTRIES), sum(WORK_VISIBLE));
        let surface_tiles: u64 = self.passes.iter().map(|pass| u64::from(pass.surface_tiles)).sum();
        stats.tiles = sum(WORK_TILES) + sum(WORK_LONG_TILES) + sum(WORK_MASKS) + surface_tiles;
        Ok(())
    }

    #[cfg(test)]
    fn scratch(&self) -> &[Arc<Buffer>] {
        self.buffers.as_ref().map_or(&[], |buffers| &buffers[Role::Geometry as usize + 1..])
    }

    fn release(&mut self) {
        self.passes.clear();
        self.block_occluders.clear();
        self.tasks.clear();
        (self.cleared, self.buffers) = (None, None);
    }
}

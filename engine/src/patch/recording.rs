//! The descriptor sets and the commands of one frame.

use super::stages::STAGES;
use super::stages::buffers::{self, Buffers, Role};
use super::stages::constants::*;
use super::stages::debug_view::{self, DebugView};
use super::stages::filter::Batch;
use super::stages::kernels::Kernels;
use super::stages::pass::{Pass, Recorder, WorkTable};
use crate::backend::{GpuStats, Recording};
use crate::error::Result;
use crate::vulkan::{Buffer, Commands, Descriptor, DescriptorSet, Image};
use std::sync::Arc;

pub(crate) struct PatchRecording {
    kernels: Arc<Kernels>,
    pub passes: Vec<Pass>,
    pub filters: Vec<Batch>,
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
            filters: Vec::new(),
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
        if self.passes.iter().any(|pass| pass.constants.destination != INTO_LAYER) {
            let set = self
                .offscreen_set
                .take()
                .map_or_else(|| DescriptorSet::new(&kernels.layout, "offscreen stages"), Ok)?;
            buffers::write_descriptors(self.offscreen_set.insert(set), &buffers, atlas, atlas);
        }
        for batch in &self.filters {
            let &Batch::Import { view, set, .. } = batch else { continue };
            if self.import_sets.len() == set {
                self.import_sets.push(DescriptorSet::new(&kernels.import_layout, "import")?);
            }
            self.import_sets[set].write(0, Descriptor::SampledImage(view));
            self.import_sets[set].write(1, Descriptor::StorageImage(atlas));
        }
        self.buffers = Some(buffers);
        Ok(())
    }
}

impl Recording for PatchRecording {
    fn is_read_by_draws(&self) -> bool {
        false
    }

    fn record_transfers(&self, commands: &Commands<'_>, _readback: &Buffer) {
        self.cleared.iter().for_each(|layer| commands.clear(layer));
    }

    fn record_stage(&self, index: usize, commands: &Commands<'_>, readback: &Buffer) {
        let (number, stage) = (index / STAGES.len(), index % STAGES.len());
        let (pass, Some(buffers)) = (&self.passes[number], &self.buffers) else { return };
        let offscreen_set = self.offscreen_set.as_ref().filter(|_| pass.constants.destination != INTO_LAYER);
        let (set, filters, import_sets) = (offscreen_set.unwrap_or(&self.layer_set), &self.filters, &self.import_sets);
        let recorder = Recorder { commands, kernels: &self.kernels, buffers, pass, set, filters, import_sets };
        (STAGES[stage].record)(&recorder);
        if stage + 1 == STAGES.len() {
            debug_view::record(&recorder, offscreen_set.map_or(self.debug_view, |_| DebugView::Off));
            commands.copy_range(recorder.buffer(Role::Work), 0, readback, counter_bytes(number), counter_bytes(1));
            // The next pass starts by overwriting the table.
            if number + 1 < self.passes.len() {
                commands.barrier();
            }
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
        (stats.entries, stats.visible_entries) = (sum(WORK_SORT), sum(WORK_SORT + 1));
        stats.tiles = (0..CLASS_COUNT).map(|class| sum(WORK_CLASSES + class)).sum();
        Ok(())
    }

    fn release(&mut self) {
        self.passes.clear();
        self.filters.clear();
        (self.cleared, self.buffers) = (None, None);
    }
}

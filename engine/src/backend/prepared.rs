//! A prepared frame, and the commands that come before and after those of its method.

use super::method::Recording;
use super::slot::{Slot, UPLOAD_STAGE};
use crate::vulkan::{BarrierScope, Buffer, Commands};
use ash::vk::ImageLayout;

/// The state of the layer's image between frames, and that of any image during one.
const READABLE: (BarrierScope, ImageLayout) = (BarrierScope::ANY_READER, ImageLayout::SHADER_READ_ONLY_OPTIMAL);
const WRITABLE: (BarrierScope, ImageLayout) = (BarrierScope::FRAME, ImageLayout::GENERAL);

/// All that a frame owns. The driver knows `R`, and the host's `Frame` sees it as `dyn Recording`.
pub(crate) struct Prepared<R: ?Sized> {
    pub slot: Slot,
    pub recording: R,
}

impl<R: Recording + ?Sized> Prepared<R> {
    /// Records the frame in the order that [`Recording`] gives. With `host_barriers`, the host sees to the layer's image.
    ///
    /// Tests use `after_stage` to copy what each stage leaves.
    pub fn record(&self, commands: &Commands<'_>, host_barriers: bool, mut after_stage: impl FnMut()) {
        let slot = &self.slot;
        let Some(readback) = slot.readback.as_ref().filter(|_| slot.records()) else { return };
        let image = slot.image.as_ref().filter(|_| !host_barriers);
        let timestamp =
            |index: usize| slot.timestamps.iter().for_each(|pool| commands.write_timestamp(pool, index as u32));
        slot.timestamps.iter().for_each(|pool| commands.reset_timestamps(pool));
        timestamp(0);
        commands.region(UPLOAD_STAGE, || {
            // All frames share the buffers, so this one starts after the last use of them by the one before.
            commands.barrier_between(self.readers(), BarrierScope::FRAME);
            if let Some(image) = image {
                let layout = if slot.keeps_image { READABLE.1 } else { ImageLayout::UNDEFINED };
                commands.transition(image, (READABLE.0, layout), WRITABLE);
            }
            self.record_uploads(commands, readback);
        });
        timestamp(1);
        for (index, name) in slot.stages.iter().enumerate() {
            commands.region(name, || self.recording.record_stage(index, commands, readback));
            timestamp(2 + index);
            after_stage();
        }

        if let Some(pool) = &slot.timestamps {
            commands.copy_timestamps(pool, slot.timestamp_count(), readback, slot.timestamp_offset());
        }
        if self.recording.is_read_by_draws() {
            commands.barrier_to(BarrierScope::ANY_DRAW);
        }
        commands.barrier_to(BarrierScope::HOST);
        if let Some(image) = image {
            commands.transition(image, WRITABLE, READABLE);
        }
    }

    /// Whatever may read the frame's buffers and the atlas.
    fn readers(&self) -> BarrierScope {
        if self.recording.is_read_by_draws() { BarrierScope::ANY_DRAW } else { BarrierScope::FRAME }
    }

    /// A GPU drains at each barrier that follows work, so all the transfers share the one barrier at the end.
    fn record_uploads(&self, commands: &Commands<'_>, readback: &Buffer) {
        let Slot { uploads, scene: Some(scene), geometry: Some(geometry), atlas, .. } = &self.slot else {
            unreachable!("a frame that records has taken the geometry buffer")
        };
        let source = uploads.buffer.as_ref().expect("a frame that records has filled its upload buffer");
        let mut atlas_state = atlas
            .as_ref()
            .map(|lease| (&*lease.image, if lease.is_undefined { ImageLayout::UNDEFINED } else { WRITABLE.1 }));
        if let Some((atlas, layout)) = atlas_state.as_mut().filter(|_| !uploads.image_copies.is_empty()) {
            let before = std::mem::replace(layout, ImageLayout::TRANSFER_DST_OPTIMAL);
            commands.transition(atlas, (BarrierScope::FRAME, before), (BarrierScope::FRAME, *layout));
            commands.copy_to_image(source, atlas, &uploads.image_copies);
        }
        commands.copy_range(source, 0, scene, 0, uploads.scene_bytes);
        commands.copy(source, geometry, &uploads.geometry_copies);
        self.recording.record_transfers(commands, readback);
        match atlas_state.filter(|&(_, layout)| layout != WRITABLE.1) {
            Some((atlas, layout)) => {
                commands.barrier_and_transition(atlas, (BarrierScope::FRAME, layout), (self.readers(), WRITABLE.1));
            }
            None => commands.barrier(),
        }
    }
}

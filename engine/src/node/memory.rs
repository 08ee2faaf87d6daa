//! Sizes the node's device buffers: growing with headroom, shrinking after a spike, and staying within the budget.

use crate::error::{Error, Result};
use crate::raster::buffers::{Buffers, ROLES, Role};
use crate::vulkan::{Buffer, Gpu};
use std::sync::Arc;

/// A buffer shrinks after this many frames in a row that need less than half of it.
pub(super) const SHRINK_AFTER: u32 = 120;
/// No buffer is smaller.
const MIN_BYTES: u64 = 256;

/// A size in bytes for each `Role`.
pub(super) type Sizes = [u64; ROLES.len()];

/// The size of a buffer that holds `bytes` and no more.
pub(super) fn exact(bytes: u64) -> u64 {
    bytes.next_multiple_of(16).max(MIN_BYTES)
}

/// The size of a buffer that holds `bytes` and has room to grow.
pub(super) fn roomy(bytes: u64) -> u64 {
    exact(bytes + bytes / 4)
}

#[derive(Default)]
pub(super) struct Pool {
    buffers: [Option<Arc<Buffer>>; ROLES.len()],
    /// For each buffer, the length of the current run of frames that needed less than half, and the most they needed.
    slack: [(u32, u64); ROLES.len()],
}

impl Pool {
    pub fn bytes(&self) -> u64 {
        self.buffers.iter().flatten().map(|buffer| buffer.size()).sum()
    }

    /// Lets go of a buffer. Frames in flight keep it until they are complete.
    pub fn discard(&mut self, role: Role) {
        self.buffers[role as usize] = None;
    }

    /// Counts a frame with these needs, and discards each buffer that has been too large for long.
    pub fn age(&mut self, needs: &Sizes) {
        for ((buffer, (frames, most)), &need) in self.buffers.iter_mut().zip(&mut self.slack).zip(needs) {
            let is_slack = buffer.as_ref().is_some_and(|buffer| roomy(need) * 2 < buffer.size());
            (*frames, *most) = if is_slack { (*frames + 1, need.max(*most)) } else { (0, 0) };
            if *frames >= SHRINK_AFTER {
                (*buffer, *frames) = (None, 0);
            }
        }
    }

    /// The sizes that the buffers should have, within `budget` if at all possible. `most` are the device's limits.
    pub fn choose_sizes(&self, needs: &Sizes, most: &Sizes, budget: u64) -> Result<Sizes> {
        if let Some(role) = ROLES.into_iter().find(|&role| needs[role as usize] > most[role as usize]) {
            return Err(Error::limit(
                format!("the buffer of {}", role.name()),
                "bytes in a buffer of this device",
                most[role as usize],
            ));
        }
        let relaxed: Sizes = std::array::from_fn(|i| match &self.buffers[i] {
            Some(buffer) if buffer.size() >= needs[i] => buffer.size(),
            _ => roomy(needs[i].max(self.slack[i].1)).min(most[i]),
        });
        Ok(if relaxed.iter().sum::<u64>() <= budget { relaxed } else { needs.map(exact) })
    }

    pub fn has(&self, role: Role, sizes: &Sizes) -> bool {
        self.buffers[role as usize].as_ref().is_some_and(|buffer| buffer.size() == sizes[role as usize])
    }

    /// The buffers, with those of another size replaced.
    pub fn resize(&mut self, gpu: &Arc<Gpu>, sizes: &Sizes) -> Result<Buffers> {
        for role in ROLES {
            if !self.has(role, sizes) {
                self.discard(role);
            }
        }
        for (role, buffer) in ROLES.into_iter().zip(&mut self.buffers).filter(|(_, buffer)| buffer.is_none()) {
            *buffer = Some(Arc::new(Buffer::new(gpu, role.name(), sizes[role as usize], role.kind())?));
        }
        Ok(self.buffers.clone().map(|buffer| buffer.expect("each buffer was just made")))
    }
}

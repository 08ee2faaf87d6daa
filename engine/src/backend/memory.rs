//! Pools of device buffers: growing with headroom, shrinking after a spike, and staying within the budget.

use crate::error::{Error, Result};
use crate::vulkan::{Buffer, BufferKind, Gpu};
use std::sync::Arc;

/// A buffer shrinks after this many frames in a row that need less than half of it.
pub(crate) const SHRINK_AFTER: u32 = 120;
/// No buffer is smaller.
const MIN_BYTES: u64 = 256;

/// The size of a buffer that holds `bytes` and no more.
pub(crate) fn exact(bytes: u64) -> u64 {
    bytes.next_multiple_of(16).max(MIN_BYTES)
}

/// The size of a buffer that holds `bytes` and has room to grow.
pub(crate) fn roomy(bytes: u64) -> u64 {
    exact(bytes + bytes / 4)
}

/// The current run of frames that needed less than half of a buffer.
#[derive(Clone, Copy, Default)]
pub(super) struct Slack {
    frames: u32,
    /// The most that any of them needed.
    most_bytes: u64,
}

impl Slack {
    /// Counts a frame that needs `need` bytes of a buffer of `size`. Returns whether the buffer should now be freed.
    pub fn count_frame(&mut self, size: u64, need: u64) -> bool {
        let is_slack = roomy(need) * 2 < size;
        *self = if is_slack {
            Self { frames: self.frames + 1, most_bytes: need.max(self.most_bytes) }
        } else {
            Self::default()
        };
        self.frames >= SHRINK_AFTER
    }
}

pub(crate) struct Pool<const N: usize> {
    /// The name and kind of each buffer.
    kinds: [(&'static str, BufferKind); N],
    buffers: [Option<Arc<Buffer>>; N],
    slack: [Slack; N],
}

impl<const N: usize> Pool<N> {
    pub fn new(kinds: [(&'static str, BufferKind); N]) -> Self {
        Self { kinds, buffers: [const { None }; N], slack: [Slack::default(); N] }
    }

    pub fn bytes(&self) -> u64 {
        self.buffers.iter().flatten().map(|buffer| buffer.size()).sum()
    }

    /// Lets go of a buffer. Frames in flight keep it until they are complete.
    pub fn discard(&mut self, index: usize) {
        self.buffers[index] = None;
    }

    /// Counts a frame with these needs, and discards each buffer that has been too large for long.
    pub fn age(&mut self, needs: &[u64; N]) {
        for ((buffer, slack), &need) in self.buffers.iter_mut().zip(&mut self.slack).zip(needs) {
            if slack.count_frame(buffer.as_ref().map_or(0, |buffer| buffer.size()), need) {
                (*buffer, slack.frames) = (None, 0);
            }
        }
    }

    /// The sizes that the buffers should have, within `budget` if at all possible. `most` are the device's limits.
    pub fn choose_sizes(&self, needs: &[u64; N], most: &[u64; N], budget: u64) -> Result<[u64; N]> {
        if let Some(index) = (0..N).find(|&index| needs[index] > most[index]) {
            return Err(Error::limit(
                format!("the buffer of {}", self.kinds[index].0),
                "bytes in a buffer of this device",
                most[index],
            ));
        }
        let relaxed: [u64; N] = std::array::from_fn(|i| match &self.buffers[i] {
            Some(buffer) if buffer.size() >= needs[i] => buffer.size(),
            _ => roomy(needs[i].max(self.slack[i].most_bytes)).min(most[i]),
        });
        Ok(if relaxed.iter().sum::<u64>() <= budget { relaxed } else { needs.map(exact) })
    }

    pub fn has(&self, index: usize, sizes: &[u64; N]) -> bool {
        self.buffers[index].as_ref().is_some_and(|buffer| buffer.size() == sizes[index])
    }

    /// The buffers, with those of another size replaced.
    pub fn resize(&mut self, gpu: &Arc<Gpu>, sizes: &[u64; N]) -> Result<[Arc<Buffer>; N]> {
        for index in 0..N {
            if !self.has(index, sizes) {
                self.discard(index);
            }
        }
        for ((buffer, (name, kind)), &size) in self.buffers.iter_mut().zip(self.kinds).zip(sizes) {
            if buffer.is_none() {
                *buffer = Some(Arc::new(Buffer::new(gpu, name, size, kind)?));
            }
        }
        Ok(self.buffers.clone().map(|buffer| buffer.expect("each buffer was just made")))
    }
}

//! A pool of timestamp queries.

use super::Gpu;
use super::gpu::Owned;
use crate::error::{Error, Result};
use ash::vk;
use std::sync::Arc;
use std::time::Duration;

pub(crate) struct Timestamps {
    pub(super) pool: Owned<vk::QueryPool>,
    ticks: Vec<u64>,
}

impl Timestamps {
    pub fn new(gpu: &Arc<Gpu>, name: &str, capacity: u32) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(capacity);
        // SAFETY: the description is complete.
        let pool = unsafe { gpu.device.create_query_pool(&info, None) }.map_err(Error::vulkan("vkCreateQueryPool"))?;
        Ok(Self { pool: gpu.own(pool, name), ticks: vec![0; capacity as usize] })
    }

    pub fn capacity(&self) -> u32 {
        self.ticks.len() as u32
    }

    /// The times between the first `count` timestamps, which a completed frame has written. Never waits.
    pub fn intervals(&mut self, count: u32) -> Option<impl Iterator<Item = Duration>> {
        let (gpu, ticks) = (&self.pool.gpu, &mut self.ticks[..count as usize]);
        // SAFETY: the range is within the pool, and `ticks` has room for it.
        unsafe { gpu.device.get_query_pool_results(self.pool.handle, 0, ticks, vk::QueryResultFlags::TYPE_64) }.ok()?;
        let valid = u64::MAX >> (64 - gpu.capabilities.timestamp_bits);
        let period_ns = f64::from(gpu.capabilities.limits.timestamp_period);
        Some(
            ticks.windows(2).map(move |pair| {
                Duration::from_nanos(((pair[1].wrapping_sub(pair[0]) & valid) as f64 * period_ns) as u64)
            }),
        )
    }
}

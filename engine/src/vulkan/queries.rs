//! A pool of timestamp queries.

use super::Gpu;
use super::gpu::Owned;
use crate::error::{Error, Result};
use ash::vk;
use std::sync::Arc;
use std::time::Duration;

pub(crate) struct Timestamps {
    pub(super) pool: Owned<vk::QueryPool>,
    pub capacity: u32,
}

impl Timestamps {
    pub fn new(gpu: &Arc<Gpu>, name: &str, capacity: u32) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(capacity);
        // SAFETY: the description is complete.
        let pool = unsafe { gpu.device.create_query_pool(&info, gpu.callbacks()) }
            .map_err(Error::vulkan("vkCreateQueryPool"))?;
        Ok(Self { pool: gpu.own(pool, name), capacity })
    }

    /// The time between two timestamps.
    pub fn interval(&self, from: u64, to: u64) -> Duration {
        let capabilities = &self.pool.gpu.capabilities;
        let ticks = to.wrapping_sub(from) & u64::MAX >> (64 - capabilities.timestamp_bits);
        Duration::from_nanos((ticks as f64 * f64::from(capabilities.limits.timestamp_period)) as u64)
    }
}

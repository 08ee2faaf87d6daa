//! Makes all of a method's pipelines ready in the background.
//!
//! A pipeline is first created, on the job pool. It is then dispatched with no workgroups, in a command buffer of the
//! host's, because some drivers leave most of their compiling until a pipeline's first dispatch.

use super::kernels::{KernelSet, StandIns};
use super::setup::Setup;
use crate::error::Result;
use crate::jobs::Jobs;
use crate::vulkan::{BarrierScope, Commands, DescriptorSet};
use ash::vk::{self, ImageLayout};
use std::sync::Arc;

pub(crate) struct WarmUp<S: KernelSet> {
    kernels: Arc<S>,
    total: usize,
    /// The kernels that have had no empty dispatch yet.
    cold: Vec<S::Kernel>,
    /// `None` before the first step, and after one that has reported a job's error.
    jobs: Option<Jobs>,
    /// The node never learns when the empty dispatches have run, so it keeps what they name for as long as it lives.
    sets: Vec<DescriptorSet>,
    stand_ins: Option<StandIns>,
}

impl<S: KernelSet> WarmUp<S> {
    /// This starts nothing.
    pub fn new(kernels: &Arc<S>) -> Self {
        let cold = kernels.every_kernel();
        Self { kernels: kernels.clone(), total: cold.len(), cold, jobs: None, sets: Vec::new(), stand_ins: None }
    }

    /// Starts the jobs if need be, and dispatches what they have finished. Returns the share of the work that is done.
    pub fn step(&mut self, commands: &Commands<'_>, setup: &Setup) -> Result<f32> {
        let jobs = self.jobs.get_or_insert_with(|| {
            let (kernels, cold) = (self.kernels.clone(), self.cold.clone());
            setup.job_pool.start(cold.len(), move |index| kernels.create(cold[index]))
        });
        if let Some(error) = jobs.error() {
            self.jobs = None;
            return Err(error);
        }
        // A software driver compiles while its queue waits, so one at a time keeps the loading screen moving.
        let most = if setup.gpu.capabilities.device_type == vk::PhysicalDeviceType::CPU { 1 } else { self.total };
        let created: Vec<_> =
            self.cold.iter().copied().filter(|&kernel| self.kernels.cell(kernel).get().is_some()).collect();
        let uncreated = self.cold.len() - created.len();
        for kernel in created.into_iter().take(most) {
            self.dispatch(kernel, commands, setup)?;
            self.cold.retain(|&other| other != kernel);
        }
        Ok(1.0 - (uncreated + self.cold.len()) as f32 / (2 * self.total) as f32)
    }

    fn dispatch(&mut self, kernel: S::Kernel, commands: &Commands<'_>, setup: &Setup) -> Result<()> {
        let stand_ins = self.stand_ins.take().map_or_else(|| StandIns::new(&setup.gpu), Ok)?;
        let (stand_ins, layout) = (self.stand_ins.insert(stand_ins), self.kernels.layout_of(kernel));
        let mut set = DescriptorSet::new(layout, "warm-up")?;
        self.kernels.bind_stand_ins(kernel, &mut set, stand_ins)?;
        let pipeline = self.kernels.cell(kernel).get().expect("only a pipeline that exists is dispatched");
        commands.region(c"cpatch warm-up", || {
            // The host may have dropped an earlier command buffer, so nothing is assumed of the images' layouts.
            let unknown = (BarrierScope::FRAME, ImageLayout::UNDEFINED);
            let readable = (BarrierScope::ANY_READER, ImageLayout::SHADER_READ_ONLY_OPTIMAL);
            commands.transition(&stand_ins.sampled_image, unknown, readable);
            commands.barrier_and_transition(
                &stand_ins.storage_image,
                unknown,
                (BarrierScope::FRAME, ImageLayout::GENERAL),
            );
            commands.bind_set(vk::PipelineBindPoint::COMPUTE, layout, &set);
            commands.push_zeroes(layout);
            commands.dispatch(pipeline, 0);
        });
        self.sets.push(set);
        Ok(())
    }
}

//! A method's compute pipelines, each of which is created once, by whichever thread needs it first.

use crate::error::Result;
use crate::jobs::JobPool;
use crate::vulkan::{Buffer, BufferKind, DescriptorSet, Gpu, Image, Layout, Pipeline};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

#[derive(Default)]
pub(crate) struct PipelineCell {
    pipeline: OnceLock<Pipeline>,
    /// Held while the pipeline compiles, so that a second thread waits for it and does not compile it again.
    compiling: Mutex<()>,
}

impl PipelineCell {
    pub fn get(&self) -> Option<&Pipeline> {
        self.pipeline.get()
    }
}

/// The compute shaders of a method, in each of their specialisations.
pub(crate) trait KernelSet: Send + Sync + 'static {
    type Kernel: Copy + PartialEq + Send + Sync + 'static;

    /// Every kernel that any frame may dispatch, once each.
    fn every_kernel(&self) -> Vec<Self::Kernel>;

    /// `kernel` must be among [`every_kernel`](Self::every_kernel).
    fn cell(&self, kernel: Self::Kernel) -> &PipelineCell;

    fn compile(&self, kernel: Self::Kernel) -> Result<Pipeline>;

    fn layout_of(&self, kernel: Self::Kernel) -> &Layout;

    /// Fills every binding of a set that has the kernel's layout.
    fn bind_stand_ins(&self, kernel: Self::Kernel, set: &mut DescriptorSet, stand_ins: &mut StandIns) -> Result<()>;

    /// Creates a kernel's pipeline on this thread, unless it exists.
    fn create(&self, kernel: Self::Kernel) -> Result<()> {
        let cell = self.cell(kernel);
        let _compiling = cell.compiling.lock().unwrap_or_else(PoisonError::into_inner);
        if cell.get().is_none() {
            let pipeline = self.compile(kernel)?;
            cell.pipeline.get_or_init(|| pipeline);
        }
        Ok(())
    }

    /// Creates those of the kernels' pipelines that are missing, in parallel, and waits for them.
    fn create_all(self: &Arc<Self>, kernels: impl IntoIterator<Item = Self::Kernel>, pool: &JobPool) -> Result<()> {
        let mut missing = without_repeats(kernels.into_iter().filter(|&kernel| self.cell(kernel).get().is_none()));
        // A frame's last kernels shade, and take longest to compile. Started first, they overlap with all the others.
        missing.reverse();
        let set = self.clone();
        pool.map(missing, move |&kernel| set.create(kernel)).map(drop)
    }
}

pub(crate) fn without_repeats<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}

/// Tiny resources for dispatches of no workgroups, whose bindings must be valid although nothing reads them.
pub(crate) struct StandIns {
    gpu: Arc<Gpu>,
    pub storage_image: Image,
    pub sampled_image: Image,
    buffers: Vec<Arc<Buffer>>,
}

impl StandIns {
    /// Like the sizes of the real resources, these are no powers of two: `Gpu::should_pad` says why.
    const IMAGE_PX: [u32; 2] = [3, 3];
    /// lavapipe 22 also tells apart the views of under 256 bytes, and no real one is so small.
    const BUFFER_BYTES: u64 = 272;

    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            storage_image: Image::new(gpu, "stand-in target", Self::IMAGE_PX)?,
            sampled_image: Image::new(gpu, "stand-in source", Self::IMAGE_PX)?,
            buffers: Vec::new(),
        })
    }

    /// A buffer of each kind. They live as long as `self`, and a later call with the same kinds returns the same ones.
    pub fn buffers<const N: usize>(&mut self, kinds: [BufferKind; N]) -> Result<[Arc<Buffer>; N]> {
        for &kind in &kinds[self.buffers.len()..] {
            self.buffers.push(Arc::new(Buffer::new(&self.gpu, "stand-in", Self::BUFFER_BYTES, kind)?));
        }
        Ok(std::array::from_fn(|index| self.buffers[index].clone()))
    }
}

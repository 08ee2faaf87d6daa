//! The tree's compute pipelines.

use super::constants::*;
use super::records::TreeConstants;
use super::{PixelFilter, Settings, buffers};
use crate::backend::{DeviceClass, KernelSet, PipelineCell, Profile, StandIns, without_repeats};
use crate::error::{Error, Result};
use crate::vulkan::{DescriptorSet, Gpu, Layout, Pipeline, Spirv};
use crate::vulkan::{Library, Shader, shaders};
use ash::vk;
use foldhash::HashMap;
use std::sync::Arc;

shaders! {
    ROOT = "tree/root.comp",
    CLEAR = "tree/clear.comp",
    SPLIT = "tree/split.comp",
    MARK = "tree/mark.comp",
    COUNT = "tree/count.comp",
    SCAN = "tree/scan.comp",
    ALLOCATE = "tree/allocate.comp",
    LINK = "tree/link.comp",
    SCATTER = "tree/scatter.comp",
    SAMPLE = "tree/sample.comp",
    GATHER = "tree/gather.comp",
    RECURSIVE = "tree/recursive.comp",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Warping {
    None,
    BuiltIn,
    Custom,
}

/// A number is a level of richness.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kernel {
    Root,
    Clear,
    Split,
    Mark(u32),
    Count(u32),
    Scan,
    Allocate,
    Link,
    Scatter(u32),
    Sample(u32, Warping),
    /// Takes the areas that are of one colour, and queues the others.
    SampleFlat(u32),
    SampleQueued(u32),
    Gather,
    Recursive,
}

impl Kernel {
    /// The kernels of one level, in order. Only clips make a difference to them.
    pub fn of_level(richness: u32) -> [Self; 8] {
        let rich = if richness == RICHNESS_ALL { richness } else { RICHNESS_SOLID };
        [
            Self::Clear,
            Self::Split,
            Self::Mark(rich),
            Self::Count(rich),
            Self::Scan,
            Self::Allocate,
            Self::Link,
            Self::Scatter(rich),
        ]
    }

    fn shader(self) -> (Shader, u32) {
        match self {
            Self::Root => (ROOT, 0),
            Self::Clear => (CLEAR, 0),
            Self::Split => (SPLIT, 0),
            Self::Mark(richness) => (MARK, richness),
            Self::Count(richness) => (COUNT, richness),
            Self::Scan => (SCAN, 0),
            Self::Allocate => (ALLOCATE, 0),
            Self::Link => (LINK, 0),
            Self::Scatter(richness) => (SCATTER, richness),
            Self::Sample(richness, _) | Self::SampleFlat(richness) | Self::SampleQueued(richness) => (SAMPLE, richness),
            Self::Gather => (GATHER, 0),
            Self::Recursive => (RECURSIVE, 0),
        }
    }
}

impl PixelFilter {
    /// Its width in pixels.
    pub(super) fn support(self) -> u32 {
        match self {
            Self::Box => 1,
            Self::Tent => 2,
            Self::Mitchell | Self::BSpline => 4,
        }
    }

    fn kernel(self) -> u32 {
        match self {
            Self::Box => KERNEL_BOX,
            Self::Tent => KERNEL_TENT,
            Self::Mitchell => KERNEL_MITCHELL,
            Self::BSpline => KERNEL_CARDINAL,
        }
    }
}

pub(super) struct Kernels {
    pipelines: HashMap<Kernel, PipelineCell>,
    pub layout: Layout,
    pub texture_layout: Layout,
    pub settings: Settings,
    pub profile: Profile,
    library: Library,
    linear: bool,
}

impl Kernels {
    pub fn new(gpu: &Arc<Gpu>, settings: &Settings, profile: Profile, library: Library, linear: bool) -> Result<Self> {
        let mut kernels = Self {
            pipelines: HashMap::default(),
            layout: Layout::new(
                gpu,
                "tree",
                &buffers::descriptor_types(),
                vk::ShaderStageFlags::COMPUTE,
                size_of::<TreeConstants>(),
            )?,
            texture_layout: Layout::new(gpu, "vector texture", &buffers::TEXTURE_TYPES, vk::ShaderStageFlags::ALL, 0)?,
            settings: settings.clone(),
            profile,
            library,
            linear,
        };
        kernels.pipelines =
            kernels.every_kernel().into_iter().map(|kernel| (kernel, PipelineCell::default())).collect();
        Ok(kernels)
    }

    /// The kernels of a frame. With no warping, it only builds the tree.
    pub fn used_by(&self, richness: u32, warping: Option<Warping>) -> impl Iterator<Item = Kernel> + use<> {
        let filter = self.settings.filter;
        let filtering = [
            (filter != PixelFilter::Box).then_some(Kernel::Gather),
            (filter == PixelFilter::BSpline).then_some(Kernel::Recursive),
        ];
        let sampling = warping.map(|warping| self.samplers(richness, warping).chain(filtering.into_iter().flatten()));
        [Kernel::Root].into_iter().chain(Kernel::of_level(richness)).chain(sampling.into_iter().flatten())
    }

    /// Shares are costly, so a wide filter sets aside the areas that need none. Under a warp, nothing tells which.
    pub fn samplers(&self, richness: u32, warping: Warping) -> impl Iterator<Item = Kernel> + use<> {
        match (self.settings.filter, warping) {
            (PixelFilter::Box, _) | (_, Warping::BuiltIn | Warping::Custom) => {
                [Kernel::Sample(richness, warping); 2].into_iter().take(1)
            }
            _ => [Kernel::SampleFlat(richness), Kernel::SampleQueued(richness)].into_iter().take(2),
        }
    }

    /// Refuses a warping that has no kernels.
    pub fn check(&self, warping: Option<Warping>) -> Result<()> {
        if warping == Some(Warping::Custom) && self.settings.warp_shader.is_none() {
            return Err(Error::Invalid("a custom warp needs `Settings::set_warp_shader`".into()));
        }
        Ok(())
    }

    pub fn get(&self, kernel: Kernel) -> &Pipeline {
        self.cell(kernel).get().expect("preparing a frame creates its pipelines")
    }
}

impl KernelSet for Kernels {
    type Kernel = Kernel;

    fn every_kernel(&self) -> Vec<Kernel> {
        let custom = self.settings.warp_shader.as_ref().map(|_| Warping::Custom);
        let warpings = [Warping::None, Warping::BuiltIn].into_iter().chain(custom);
        let all = warpings.flat_map(|warping| (0..=RICHNESS_ALL).map(move |richness| (richness, Some(warping))));
        without_repeats(all.flat_map(|(richness, warping)| self.used_by(richness, warping)))
    }

    fn cell(&self, kernel: Kernel) -> &PipelineCell {
        &self.pipelines[&kernel]
    }

    fn compile(&self, kernel: Kernel) -> Result<Pipeline> {
        let (shader, richness) = kernel.shader();
        let warping = if let Kernel::Sample(_, warping) = kernel { warping } else { Warping::None };
        let spirv = match &self.settings.warp_shader {
            Some(bytes) if warping == Warping::Custom => {
                Spirv { name: "the custom warp", bytes: bytes.to_vec().into() }
            }
            _ => self.library.load(shader)?,
        };
        let mut constants = [0; SPEC_COUNT as usize];
        let (phase, samples) = match kernel {
            Kernel::SampleFlat(_) => (PHASE_FLAT, 1),
            Kernel::SampleQueued(_) => (PHASE_QUEUED, self.profile.samples),
            _ => (PHASE_ALL, self.profile.samples),
        };
        // A batch shares the loads of a leaf. On a GPU, each of its samples takes some registers, and more with a wide filter.
        let on_gpu = if self.settings.filter == PixelFilter::Box { 8 } else { 4 };
        let batch = samples.min(if self.profile.class == DeviceClass::Cpu { 16 } else { on_gpu });
        for (id, value) in [
            (SPEC_WAVE_SIZE, self.profile.wave_size),
            (SPEC_TEXEL_LOADS, self.profile.texel_loads.into()),
            (SPEC_SAMPLES, samples),
            (SPEC_PHASE, phase),
            (SPEC_LINEAR, self.linear.into()),
            (SPEC_RICHNESS, richness),
            (SPEC_WARPED, (warping != Warping::None).into()),
            (SPEC_QUADS, batch.div_ceil(4)),
            (SPEC_KERNEL, self.settings.filter.kernel()),
        ] {
            constants[id as usize] = value;
        }
        let parts = [
            &shader.name.trim_end_matches(".comp").replace('/', " "),
            ["", " (gradients)", " (rich)"][richness as usize],
            ["", " (flat)", " (queued)"][phase as usize],
            ["", " (warped)", " (custom warp)"][warping as usize],
        ];
        Pipeline::compute(&self.layout, &parts.concat(), &spirv, &constants)
    }

    fn layout_of(&self, _: Kernel) -> &Layout {
        &self.layout
    }

    fn bind_stand_ins(&self, _: Kernel, set: &mut DescriptorSet, stand_ins: &mut StandIns) -> Result<()> {
        let (buffers, image) = (stand_ins.buffers(buffers::kinds().map(|(_, kind)| kind))?, &stand_ins.storage_image);
        // Any storage buffer can stand in for the geometry.
        buffers::write_descriptors(set, &buffers, &buffers[buffers::LEVELS], image, image);
        Ok(())
    }
}

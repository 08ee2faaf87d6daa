//! The compute pipelines: each shader in each of its specialisations.

use super::buffers;
use super::constants::*;
use super::fine::{self, Class};
use super::pass::{Features, PassConstants};
use super::shaders::{self, Library, Shader};
use super::tuning::Tuning;
use crate::error::Result;
use crate::vulkan::{Gpu, Layout, Pipeline};
use ash::vk;
use foldhash::HashMap;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kernel {
    PatchSetup { general: bool },
    BlockRaster { general: bool },
    TileRaster { general: bool },
    Prune,
    EmitScan,
    EmitSmall { general: bool },
    EmitStaged,
    SortCount,
    SortScan,
    SortScatter,
    Classify,
    Fine(Class),
    DebugView,
}

impl Kernel {
    /// The kernels of a pass.
    pub fn used_with(features: Features, has_long_lists: bool) -> impl Iterator<Item = Self> {
        let general = features.general;
        let placing = [
            Self::PatchSetup { general },
            Self::BlockRaster { general },
            Self::TileRaster { general },
            Self::EmitSmall { general },
        ];
        let others = [
            Self::Prune,
            Self::EmitScan,
            Self::EmitStaged,
            Self::SortCount,
            Self::SortScan,
            Self::SortScatter,
            Self::Classify,
        ];
        let long = has_long_lists.then(|| Class::long(features));
        placing.into_iter().chain(others).chain(fine::classes(features).chain(long).map(Self::Fine))
    }

    /// Every kernel but the debug view's, some twice.
    pub fn all() -> impl Iterator<Item = Self> {
        [false, true]
            .into_iter()
            .flat_map(|general| Self::used_with(Features { curves: true, general, paints: !0 }, true))
    }

    fn shader(self) -> (Shader, &'static str) {
        match self {
            Self::PatchSetup { .. } => (shaders::PATCH_SETUP, "patch setup"),
            Self::BlockRaster { .. } => (shaders::BLOCK_RASTER, "block raster"),
            Self::TileRaster { .. } => (shaders::TILE_RASTER, "tile raster"),
            Self::Prune => (shaders::PRUNE, "prune"),
            Self::EmitScan => (shaders::EMIT_SCAN, "emit scan"),
            Self::EmitSmall { .. } => (shaders::EMIT_SMALL, "emit small"),
            Self::EmitStaged => (shaders::EMIT_STAGED, "emit staged"),
            Self::SortCount => (shaders::SORT_COUNT, "sort count"),
            Self::SortScan => (shaders::SORT_SCAN, "sort scan"),
            Self::SortScatter => (shaders::SORT_SCATTER, "sort scatter"),
            Self::Classify => (shaders::CLASSIFY, "classify"),
            Self::Fine(_) => (shaders::FINE_RASTER, "fine raster"),
            Self::DebugView => (shaders::DEBUG_VIEW, "debug view"),
        }
    }

    fn is_general(self) -> bool {
        match self {
            Self::PatchSetup { general }
            | Self::BlockRaster { general }
            | Self::TileRaster { general }
            | Self::EmitSmall { general } => general,
            Self::Fine(class) => class.geometry == GEOMETRY_GENERAL,
            Self::DebugView => true,
            _ => false,
        }
    }
}

pub(crate) struct Kernels {
    /// Each is created on the node's thread, and only read by the frames that need it.
    pipelines: HashMap<Kernel, OnceLock<Pipeline>>,
    pub layout: Layout,
    pub tuning: Tuning,
    pub library: Library,
    pub linear: bool,
}

impl Kernels {
    pub fn new(gpu: &Arc<Gpu>, tuning: Tuning, library: Library, linear: bool) -> Result<Self> {
        let layout = Layout::new(
            gpu,
            "stages",
            &buffers::descriptor_types(),
            vk::ShaderStageFlags::COMPUTE,
            size_of::<PassConstants>(),
        )?;
        Ok(Self {
            pipelines: Kernel::all().chain([Kernel::DebugView]).map(|kernel| (kernel, OnceLock::new())).collect(),
            layout,
            tuning,
            library,
            linear,
        })
    }

    /// Creates a kernel's pipeline unless it exists.
    pub fn create(&self, kernel: Kernel) -> Result<()> {
        let slot = &self.pipelines[&kernel];
        if slot.get().is_some() {
            return Ok(());
        }
        let (shader, name) = kernel.shader();
        let mut constants = [0; SPEC_COUNT as usize];
        let mut set = |id: u32, value: u32| constants[id as usize] = value;
        set(SPEC_WAVE_SIZE, self.tuning.wave_size);
        set(SPEC_CHUNK, self.tuning.chunk);
        set(SPEC_WINDOWS_PER_GROUP, self.tuning.windows_per_group);
        set(SPEC_PARTITION, self.tuning.partition);
        set(SPEC_TILES_PER_GROUP, self.tuning.tiles_per_group);
        set(SPEC_ANY_GENERAL, kernel.is_general().into());
        set(SPEC_TEXEL_LOADS, self.tuning.texel_loads.into());
        set(SPEC_FEW_REGISTERS, self.tuning.few_registers.into());
        set(SPEC_LINEAR, self.linear.into());
        let name = match kernel {
            Kernel::Fine(class) => {
                class.specialise(&self.tuning, set);
                format!("{name} ({class})")
            }
            _ if kernel.is_general() => format!("{name} (general)"),
            _ => name.into(),
        };
        let pipeline = Pipeline::compute(&self.layout, &name, &self.library.load(shader)?, &constants)?;
        slot.get_or_init(|| pipeline);
        Ok(())
    }

    pub fn get(&self, kernel: Kernel) -> &Pipeline {
        self.pipelines[&kernel].get().expect("preparing a frame creates its pipelines")
    }
}

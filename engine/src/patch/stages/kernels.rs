//! The compute pipelines: each shader in each of its specialisations.

use super::buffers::{self, ROLES, Role};
use super::constants::*;
use super::filter::{ImportConstants, Repertoire};
use super::pass::PassConstants;
use super::shaders;
use super::tuning::Tuning;
use crate::backend::{KernelSet, PipelineCell, StandIns, without_repeats};
use crate::error::Result;
use crate::vulkan::{Descriptor, DescriptorSet, Gpu, Layout, Library, Pipeline, Shader};
use ash::vk;
use foldhash::HashMap;
use std::sync::Arc;

/// What a kernel can handle. The less that is, the fewer registers it takes and the sooner it has compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Placing {
    /// Plain draws whose matrices only scale and translate.
    Aligned,
    /// Plain draws under any matrix.
    General,
    /// Aligned draws with colours and gradients, also within clips and surfaces: the usual menu or dialog.
    Layered,
    /// Everything.
    Full,
}

impl Placing {
    pub fn is_general(self) -> bool {
        matches!(self, Self::General | Self::Full)
    }

    fn is_layered(self) -> bool {
        matches!(self, Self::Layered | Self::Full)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kernel {
    PatchSetup(Placing),
    BlockRaster(Placing),
    TileRaster(Placing),
    EmitSmall {
        layered: bool,
    },
    EmitWindows {
        layered: bool,
    },
    SortCount,
    SortScan,
    SortScatter,
    TileLists {
        layered: bool,
    },
    Fine(Placing),
    /// The fine rasterizer for lists that take rounds, and for the masks of clips.
    FineLong,
    FineMask {
        general: bool,
    },
    Filter(Repertoire),
    Import,
    DebugView,
}

impl Kernel {
    /// The kernels that take patches to sorted lists.
    pub fn listing(placing: Placing) -> [Self; 9] {
        let layered = placing.is_layered();
        [
            Self::PatchSetup(placing),
            Self::BlockRaster(placing),
            Self::TileRaster(placing),
            Self::EmitSmall { layered },
            Self::EmitWindows { layered },
            Self::SortCount,
            Self::SortScan,
            Self::SortScatter,
            Self::TileLists { layered },
        ]
    }

    /// Every kernel but the debug view's, some more than once.
    pub fn all() -> impl Iterator<Item = Self> {
        [Placing::Aligned, Placing::General, Placing::Layered, Placing::Full]
            .into_iter()
            .flat_map(|placing| Self::listing(placing).into_iter().chain([Self::Fine(placing)]))
            .chain([Repertoire::Shadows, Repertoire::Colors, Repertoire::Effects].map(Self::Filter))
            .chain([Self::Import, Self::FineLong])
            .chain([false, true].map(|general| Self::FineMask { general }))
    }

    fn shader(self) -> (Shader, &'static str) {
        match self {
            Self::PatchSetup(_) => (shaders::PATCH_SETUP, "patch setup"),
            Self::BlockRaster(_) => (shaders::BLOCK_RASTER, "block raster"),
            Self::TileRaster(_) => (shaders::TILE_RASTER, "tile raster"),
            Self::EmitSmall { .. } => (shaders::EMIT_SMALL, "emit small"),
            Self::EmitWindows { .. } => (shaders::EMIT_WINDOWS, "emit windows"),
            Self::SortCount => (shaders::SORT_COUNT, "sort count"),
            Self::SortScan => (shaders::SORT_SCAN, "sort scan"),
            Self::SortScatter => (shaders::SORT_SCATTER, "sort scatter"),
            Self::TileLists { .. } => (shaders::TILE_LISTS, "tile lists"),
            Self::Fine(_) => (shaders::FINE_RASTER, "fine raster"),
            Self::FineLong => (shaders::FINE_RASTER, "fine raster of long lists"),
            Self::FineMask { .. } => (shaders::FINE_RASTER, "fine raster of clips"),
            Self::Filter(Repertoire::Shadows) => (shaders::FILTER, "filters (shadows)"),
            Self::Filter(Repertoire::Colors) => (shaders::FILTER, "filters"),
            Self::Filter(Repertoire::Effects) => (shaders::FILTER, "filters (effects)"),
            Self::Import => (shaders::IMPORT, "import"),
            Self::DebugView => (shaders::DEBUG_VIEW, "debug view"),
        }
    }

    fn placing(self) -> Placing {
        match self {
            Self::PatchSetup(placing)
            | Self::BlockRaster(placing)
            | Self::TileRaster(placing)
            | Self::Fine(placing) => placing,
            Self::EmitSmall { layered: true }
            | Self::EmitWindows { layered: true }
            | Self::TileLists { layered: true }
            | Self::FineMask { general: false } => Placing::Layered,
            Self::FineLong | Self::FineMask { general: true } => Placing::Full,
            Self::DebugView => Placing::General,
            _ => Placing::Aligned,
        }
    }
}

pub(crate) struct Kernels {
    pipelines: HashMap<Kernel, PipelineCell>,
    pub layout: Layout,
    pub import_layout: Layout,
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
        let images = [vk::DescriptorType::SAMPLED_IMAGE, vk::DescriptorType::STORAGE_IMAGE];
        Ok(Self {
            import_layout: Layout::new(
                gpu,
                "import",
                &images,
                vk::ShaderStageFlags::COMPUTE,
                size_of::<ImportConstants>(),
            )?,
            pipelines: Kernel::all()
                .chain([Kernel::DebugView])
                .map(|kernel| (kernel, PipelineCell::default()))
                .collect(),
            layout,
            tuning,
            library,
            linear,
        })
    }

    pub fn get(&self, kernel: Kernel) -> &Pipeline {
        self.cell(kernel).get().expect("preparing a frame creates its pipelines")
    }
}

impl KernelSet for Kernels {
    type Kernel = Kernel;

    fn every_kernel(&self) -> Vec<Kernel> {
        without_repeats(Kernel::all().chain([Kernel::DebugView]))
    }

    fn cell(&self, kernel: Kernel) -> &PipelineCell {
        &self.pipelines[&kernel]
    }

    fn compile(&self, kernel: Kernel) -> Result<Pipeline> {
        let (shader, name) = kernel.shader();
        let mut constants = [0; SPEC_COUNT as usize];
        let mut set = |id: u32, value: u32| constants[id as usize] = value;
        set(SPEC_WAVE_SIZE, self.tuning.wave_size);
        set(SPEC_SAMPLES, self.tuning.samples);
        set(SPEC_TEAM_SIZE, self.tuning.team_size);
        set(SPEC_SPREADS_TILES, self.tuning.spreads_tiles.into());
        set(SPEC_LONG, matches!(kernel, Kernel::FineLong | Kernel::FineMask { .. }).into());
        set(SPEC_MASK, matches!(kernel, Kernel::FineMask { .. }).into());
        set(SPEC_ANY_GENERAL, kernel.placing().is_general().into());
        set(SPEC_LAYERED, kernel.placing().is_layered().into());
        set(SPEC_RICH_PAINTS, (kernel.placing() == Placing::Full).into());
        set(SPEC_TEXEL_LOADS, self.tuning.texel_loads.into());
        set(SPEC_LINEAR, self.linear.into());
        if let Kernel::Filter(repertoire) = kernel {
            set(SPEC_REPERTOIRE, repertoire as u32);
        }
        let name = match (kernel, kernel.placing()) {
            (Kernel::FineLong, _) | (_, Placing::Aligned) => name.into(),
            (_, Placing::General) => format!("{name} (general)"),
            (_, Placing::Layered) => format!("{name} (layered)"),
            (_, Placing::Full) => format!("{name} (full)"),
        };
        Pipeline::compute(self.layout_of(kernel), &name, &self.library.load(shader)?, &constants)
    }

    fn layout_of(&self, kernel: Kernel) -> &Layout {
        if kernel == Kernel::Import { &self.import_layout } else { &self.layout }
    }

    fn bind_stand_ins(&self, kernel: Kernel, set: &mut DescriptorSet, stand_ins: &mut StandIns) -> Result<()> {
        if kernel == Kernel::Import {
            set.write(0, Descriptor::SampledImage(stand_ins.sampled_image.view()));
            set.write(1, Descriptor::StorageImage(&stand_ins.storage_image));
        } else {
            let buffers = stand_ins.buffers(ROLES.map(Role::kind))?;
            buffers::write_descriptors(set, &buffers, &stand_ins.storage_image, &stand_ins.storage_image);
        }
        Ok(())
    }
}

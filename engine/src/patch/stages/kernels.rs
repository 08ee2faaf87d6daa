//! The compute pipelines: each shader in each of its specialisations.

use super::buffers;
use super::constants::*;
use super::filter::ImportConstants;
use super::fine::{self, Class};
use super::pass::{Features, Pass, PassConstants};
use super::shaders;
use super::tuning::Tuning;
use crate::error::Result;
use crate::vulkan::{Gpu, Layout, Library, Pipeline, Shader};
use ash::vk;
use foldhash::HashMap;
use std::sync::{Arc, OnceLock};

/// What the kernels that place patches can handle. Each also handles what those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Placing {
    Aligned,
    General,
    Layered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kernel {
    PatchSetup(Placing),
    BlockRaster(Placing),
    TileRaster(Placing),
    Prune,
    EmitScan,
    EmitSmall(Placing),
    EmitStaged,
    SortCount,
    SortScan,
    SortScatter,
    Classify {
        layered: bool,
    },
    Fine(Class),
    /// Only a blur is specialised for `light`.
    Filter {
        kind: u32,
        light: bool,
    },
    Import,
    DebugView,
}

impl Kernel {
    /// The kernels of a pass.
    pub fn used_by(pass: &Pass) -> impl Iterator<Item = Self> + use<> {
        let placing = [Self::PatchSetup, Self::BlockRaster, Self::TileRaster, Self::EmitSmall]
            .map(|kernel| kernel(pass.features.placing()));
        let classify = Self::Classify { layered: pass.features.layered };
        let others = [
            Self::Prune,
            Self::EmitScan,
            Self::EmitStaged,
            Self::SortCount,
            Self::SortScan,
            Self::SortScatter,
            classify,
        ];
        placing
            .into_iter()
            .chain(others)
            .chain(fine::classes(pass).chain((pass.rounds > 0).then(|| Class::long(pass))).map(Self::Fine))
    }

    /// Every kernel but the debug view's, some more than once.
    pub fn all() -> impl Iterator<Item = Self> {
        let kinds = [(false, INTO_LAYER), (true, INTO_LAYER), (true, INTO_MASKS)];
        let passes = kinds.into_iter().flat_map(|(layered, destination)| {
            let constants = PassConstants { destination, ..Default::default() };
            [false, true].map(|general| Pass {
                constants,
                features: Features { curves: true, general, layered, paints: !0 },
                rounds: 1,
                ..Default::default()
            })
        });
        let filters = [FILTER_RESAMPLE, FILTER_BLUR, FILTER_MATRIX, FILTER_COMBINE]
            .map(|kind| Self::Filter { kind, light: false });
        passes
            .flat_map(|pass| Self::used_by(&pass))
            .chain(filters)
            .chain([Self::Filter { kind: FILTER_BLUR, light: true }, Self::Import])
    }

    fn shader(self) -> (Shader, &'static str) {
        match self {
            Self::PatchSetup(_) => (shaders::PATCH_SETUP, "patch setup"),
            Self::BlockRaster(_) => (shaders::BLOCK_RASTER, "block raster"),
            Self::TileRaster(_) => (shaders::TILE_RASTER, "tile raster"),
            Self::Prune => (shaders::PRUNE, "prune"),
            Self::EmitScan => (shaders::EMIT_SCAN, "emit scan"),
            Self::EmitSmall(_) => (shaders::EMIT_SMALL, "emit small"),
            Self::EmitStaged => (shaders::EMIT_STAGED, "emit staged"),
            Self::SortCount => (shaders::SORT_COUNT, "sort count"),
            Self::SortScan => (shaders::SORT_SCAN, "sort scan"),
            Self::SortScatter => (shaders::SORT_SCATTER, "sort scatter"),
            Self::Classify { .. } => (shaders::CLASSIFY, "classify"),
            Self::Fine(_) => (shaders::FINE_RASTER, "fine raster"),
            Self::Filter { light: true, .. } => (shaders::FILTER, "blur (linear light)"),
            Self::Filter { kind, .. } => {
                (shaders::FILTER, ["resample", "blur", "colour matrix", "combine"][kind as usize])
            }
            Self::Import => (shaders::IMPORT, "import"),
            Self::DebugView => (shaders::DEBUG_VIEW, "debug view"),
        }
    }

    fn placing(self) -> Placing {
        match self {
            Self::PatchSetup(placing)
            | Self::BlockRaster(placing)
            | Self::TileRaster(placing)
            | Self::EmitSmall(placing) => placing,
            Self::Classify { layered: true } => Placing::Layered,
            Self::DebugView => Placing::General,
            _ => Placing::Aligned,
        }
    }
}

pub(crate) struct Kernels {
    /// Each is created on the node's thread, and only read by the frames that need it.
    pipelines: HashMap<Kernel, OnceLock<Pipeline>>,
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
        set(SPEC_ANY_GENERAL, (kernel.placing() != Placing::Aligned).into());
        set(SPEC_LAYERED, (kernel.placing() == Placing::Layered).into());
        set(SPEC_TEXEL_LOADS, self.tuning.texel_loads.into());
        set(SPEC_FEW_REGISTERS, self.tuning.few_registers.into());
        set(SPEC_LINEAR, self.linear.into());
        let name = match (kernel, kernel.placing()) {
            (Kernel::Fine(class), _) => {
                class.specialise(&self.tuning, set);
                format!("{name} ({class})")
            }
            (Kernel::Filter { kind, light }, _) => {
                set(SPEC_FILTER, kind);
                set(SPEC_LINEAR, light.into());
                name.into()
            }
            (_, Placing::General) => format!("{name} (general)"),
            (_, Placing::Layered) => format!("{name} (layered)"),
            _ => name.into(),
        };
        let layout = if kernel == Kernel::Import { &self.import_layout } else { &self.layout };
        let pipeline = Pipeline::compute(layout, &name, &self.library.load(shader)?, &constants)?;
        slot.get_or_init(|| pipeline);
        Ok(())
    }

    pub fn get(&self, kernel: Kernel) -> &Pipeline {
        self.pipelines[&kernel].get().expect("preparing a frame creates its pipelines")
    }
}

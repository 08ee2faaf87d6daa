//! Operations on the pixels of the atlas: blurs, blends, colour matrices, and copies of the host's views.

use super::constants::*;
use super::kernels::{Kernel, Kernels};
use super::pass::PassConstants;
use crate::encode::view::AtlasView;
use crate::encode::{Texel, texels_of};
use crate::vulkan::{Commands, DescriptorSet};
use ash::vk;
use bytemuck::{Pod, Zeroable};

/// The number of workgroups that every device allows in a dispatch.
pub(crate) const MAX_GROUPS: u32 = 65_535;

/// The push constants of `shaders/patch/import.comp`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ImportConstants {
    pub origin: [u32; 2],
    pub address: u32,
    pub flags: u32,
}

/// One filter operation. `shaders/patch/operation.glsl` describes the fields of this record and of the next four.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct OperationRecord {
    pub first_group: u32,
    pub address: u32,
    pub tiles: u32,
    pub kind: u16,
    pub flags: u16,
    pub inputs: [AtlasView; 2],
    pub corners: [[f32; 2]; 2],
    pub parameters: [Texel; PARAMETER_TEXELS],
}

/// The size of the largest kind of parameters.
const PARAMETER_TEXELS: usize = size_of::<ColorMatrix>() / size_of::<Texel>();
const _: () = assert!(size_of::<OperationRecord>() == FILTER_TEXELS as usize * size_of::<Texel>());

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Resampling {
    pub step: [f32; 2],
    pub padding: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Blur {
    pub direction: [f32; 2],
    pub reach_px: f32,
    pub first_weight: f32,
    pub first_ratio: f32,
    pub ratio_change: f32,
    pub padding: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ColorMatrix {
    pub columns: [[f32; 4]; 4],
    pub offset: [f32; 4],
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Combination {
    pub source: f32,
    pub source_by_alpha: f32,
    pub destination: f32,
    pub destination_by_alpha: f32,
    pub product: f32,
    pub source_by_luminance: f32,
    pub constant: f32,
    pub source_opacity: f32,
}

/// What an operation does.
pub(crate) enum Parameters {
    Resample(Resampling),
    Shrink(Resampling),
    Blur(Blur),
    Matrix(ColorMatrix),
    Combine(Combination),
    /// One of the rarer kinds. Its parameters have any length, so they are in a table that the record points to.
    Effect {
        kind: u32,
        table: Vec<Texel>,
    },
}

impl Parameters {
    /// One of the `FILTER_` kinds.
    pub fn kind(&self) -> u32 {
        match self {
            Self::Resample(_) => FILTER_RESAMPLE,
            Self::Shrink(_) => FILTER_SHRINK,
            Self::Blur(_) => FILTER_BLUR,
            Self::Matrix(_) => FILTER_MATRIX,
            Self::Combine(_) => FILTER_COMBINE,
            Self::Effect { kind, .. } => *kind,
        }
    }

    pub fn table(&self) -> &[Texel] {
        if let Self::Effect { table, .. } = self { table } else { &[] }
    }

    /// `table` is the address of the [table](Self::table).
    pub fn encode(&self, table: u32) -> [Texel; PARAMETER_TEXELS] {
        let pointer = [[table, 0, 0, 0]];
        let texels = match self {
            Self::Effect { .. } => &pointer[..],
            Self::Resample(resampling) | Self::Shrink(resampling) => texels_of(resampling),
            Self::Blur(blur) => texels_of(blur),
            Self::Matrix(matrix) => texels_of(matrix),
            Self::Combine(combination) => texels_of(combination),
        };
        std::array::from_fn(|index| texels.get(index).copied().unwrap_or_default())
    }
}

/// The operations that a pipeline has. Each has those of the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u32)]
pub(crate) enum Repertoire {
    Shadows = REPERTOIRE_SHADOWS,
    Colors = REPERTOIRE_COLORS,
    Effects = REPERTOIRE_EFFECTS,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Batch {
    /// `count` operations whose records follow one another, and which take `groups` workgroups in all.
    Operations { records: u32, count: u32, groups: u32, repertoire: Repertoire },
    /// `set` is its index among the frame's imports.
    Import { view: vk::ImageView, set: usize, constants: ImportConstants, tiles: [u32; 2] },
}

impl Batch {
    pub fn kernel(&self) -> Kernel {
        match *self {
            Self::Operations { repertoire, .. } => Kernel::Filter(repertoire),
            Self::Import { .. } => Kernel::Import,
        }
    }

    /// `set` is any set of the stages. This adds no barrier after the batch.
    pub fn record(
        &self,
        commands: &Commands<'_>,
        kernels: &Kernels,
        set: &DescriptorSet,
        import_sets: &[DescriptorSet],
    ) {
        match *self {
            Self::Operations { records: regions, count: region_count, groups, .. } => {
                commands.bind_set(vk::PipelineBindPoint::COMPUTE, &kernels.layout, set);
                for first_index in (0..groups).step_by(MAX_GROUPS as usize) {
                    // The parts write different tiles, but validation layers track whole images.
                    if first_index > 0 {
                        commands.barrier();
                    }
                    let constants = PassConstants { regions, region_count, first_index, ..Default::default() };
                    commands.push(&kernels.layout, &constants);
                    commands.dispatch(kernels.get(self.kernel()), (groups - first_index).min(MAX_GROUPS));
                }
            }
            Self::Import { set, constants, tiles, .. } => {
                commands.bind_set(vk::PipelineBindPoint::COMPUTE, &kernels.import_layout, &import_sets[set]);
                commands.push(&kernels.import_layout, &constants);
                commands.dispatch_grid(kernels.get(Kernel::Import), tiles);
            }
        }
    }
}

//! The compiled shaders that the crate ships. `tools/compile-shaders` makes them.

use super::Spirv;
use crate::error::Result;

/// Where shaders come from.
#[derive(Clone, Debug, Default)]
pub(crate) enum Library {
    #[default]
    Shipped,
    #[cfg(feature = "shader-reload")]
    Folder(std::path::PathBuf),
    /// Subgroups of this width, emulated in shared memory.
    #[cfg(test)]
    Emulated(u32),
    /// Workgroups of this many subgroups, as on a driver that runs narrower subgroups than it reports.
    #[cfg(test)]
    Widened(u32),
    /// The shipped shaders, as this function changes them.
    #[cfg(test)]
    Edited(fn(&[u8]) -> Vec<u8>),
}

#[derive(Clone, Copy)]
pub(crate) struct Shader {
    pub name: &'static str,
    pub shipped: &'static [u8],
}

impl Library {
    pub fn load(&self, Shader { name, shipped }: Shader) -> Result<Spirv> {
        let bytes = match self {
            Self::Shipped => shipped.into(),
            #[cfg(feature = "shader-reload")]
            Self::Folder(folder) => {
                let path = folder.join(format!("{name}.spv"));
                std::fs::read(&path)
                    .map_err(|error| crate::error::Error::Decode(format!("{}: {error}", path.display())))?
                    .into()
            }
            #[cfg(test)]
            Self::Emulated(_) => {
                let emulated = std::fs::read(format!("{}/spirv/emulated/{name}.spv", env!("CARGO_MANIFEST_DIR")));
                emulated.map_or(shipped.into(), Into::into)
            }
            #[cfg(test)]
            Self::Widened(_) => without_subgroup_barriers(shipped).into(),
            #[cfg(test)]
            Self::Edited(edit) => edit(shipped).into(),
        };
        Ok(Spirv { name, bytes })
    }

    /// Workgroups are widened only for subgroups of 8 or 16, which are what such drivers run.
    #[cfg(test)]
    pub fn suited_to(self, native: u32) -> Self {
        if matches!(self, Self::Widened(_)) && !(8..=16).contains(&native) { Self::Shipped } else { self }
    }

    /// The size of subgroup to specialise the shaders for, given the one that the device reports.
    pub fn subgroup_size(&self, native: u32) -> u32 {
        match *self {
            #[cfg(test)]
            Self::Emulated(width) => width,
            #[cfg(test)]
            Self::Widened(subgroups) => native * subgroups,
            _ => native,
        }
    }
}

/// lavapipe ends a workgroup if one subgroup waits at a subgroup barrier after another has returned. The lanes of a
/// narrow subgroup run in lockstep, so the memory barrier that the shaders put before each of those is enough.
#[cfg(test)]
fn without_subgroup_barriers(code: &[u8]) -> Vec<u8> {
    use rspirv::binary::Assemble;
    use rspirv::dr::{Instruction, Operand};
    use rspirv::spirv::{Op, Scope};
    let mut module = rspirv::dr::load_bytes(code).unwrap();
    let constants = module.types_global_values.iter().filter(|line| line.class.opcode == Op::Constant);
    let scopes = constants.filter(|line| line.operands == [Operand::LiteralBit32(Scope::Subgroup as u32)]);
    let subgroup_scopes = Vec::from_iter(scopes.map(|line| line.result_id));
    let is_subgroup_barrier = |line: &Instruction| {
        line.class.opcode == Op::ControlBarrier && subgroup_scopes.contains(&line.operands[0].id_ref_any())
    };
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        block.instructions.retain(|line| !is_subgroup_barrier(line));
    }
    bytemuck::cast_slice(&module.assemble()).to_vec()
}

/// Declares a constant for each shader, which is named by its path within `shaders/`.
macro_rules! shaders {
    ($($constant:ident = $name:literal,)*) => {$(
        pub(crate) const $constant: $crate::vulkan::Shader = $crate::vulkan::Shader {
            name: $name,
            #[cfg(not(feature = "shader-debug"))]
            shipped: include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/spirv/release/", $name, ".spv")),
            #[cfg(feature = "shader-debug")]
            shipped: include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/spirv/debug/", $name, ".spv")),
        };
    )*};
}

pub(crate) use shaders;

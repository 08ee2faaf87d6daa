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
        };
        Ok(Spirv { name, bytes })
    }

    pub fn subgroup_size(&self, native: u32) -> u32 {
        #[cfg(test)]
        if let Self::Emulated(width) = self {
            return *width;
        }
        native
    }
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

//! The compiled shaders that the crate ships. `tools/compile-shaders` makes them.

use crate::error::Result;
use crate::vulkan::Spirv;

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
                    .map_err(|error| crate::Error::Decode(format!("{}: {error}", path.display())))?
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

macro_rules! shaders {
    ($($constant:ident = $name:literal,)*) => {$(
        pub(crate) const $constant: $crate::raster::shaders::Shader = $crate::raster::shaders::Shader {
            name: $name,
            #[cfg(not(feature = "shader-debug"))]
            shipped: include_bytes!(concat!("../../spirv/release/", $name, ".spv")),
            #[cfg(feature = "shader-debug")]
            shipped: include_bytes!(concat!("../../spirv/debug/", $name, ".spv")),
        };
    )*};
}

#[cfg(any(feature = "tree", feature = "stencil"))]
pub(crate) use shaders;

shaders! {
    PATCH_SETUP = "patch_setup.comp",
    BLOCK_RASTER = "block_raster.comp",
    TILE_RASTER = "tile_raster.comp",
    PRUNE = "prune.comp",
    EMIT_SCAN = "emit_scan.comp",
    EMIT_SMALL = "emit_small.comp",
    EMIT_STAGED = "emit_staged.comp",
    SORT_COUNT = "sort_count.comp",
    SORT_SCAN = "sort_scan.comp",
    SORT_SCATTER = "sort_scatter.comp",
    CLASSIFY = "classify.comp",
    FINE_RASTER = "fine_raster.comp",
    FILTER = "filter.comp",
    IMPORT = "import.comp",
    DEBUG_VIEW = "debug_view.comp",
    COMPOSITE_VERTEX = "composite.vert",
    COMPOSITE_FRAGMENT = "composite.frag",
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::composite::CompositeConstants;
    use crate::raster::pass::{PassConstants, Work};
    use crate::testing::spirv::{layout, members};

    #[test]
    fn shared_structs_have_the_layout_of_the_spirv() {
        let pass = layout!(PassConstants: first_tile, tile_count, target_px, block_columns, tiles,
            instance_count, run_table, entry_capacity, window_capacity, huge_capacity, partition_capacity, round_length,
            sample_inset, empty_class, step, destination, first_address, regions, region_count, first_mask);
        assert_eq!(members(IMPORT, "Import"), layout!(crate::raster::filter::ImportConstants: origin, address, flags));
        assert_eq!(members(CLASSIFY, "Pass"), pass);
        assert_eq!(
            members(COMPOSITE_VERTEX, "Composite"),
            layout!(CompositeConstants: layer_px, cell_px, white, cover)
        );
        let work = members(CLASSIFY, "Work");
        assert_eq!([work[0].clone(), work[3].clone()], layout!(Work: groups, count));
    }
}

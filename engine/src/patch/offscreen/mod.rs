//! What a frame draws off screen before it draws the layer: a graph of surfaces in the atlas.
//!
//! A clip becomes a mask of samples, a layer a surface that is drawn back as a pattern, and a filter a chain of
//! operations. A surface's level is above those of all that it reads, and each level is drawn in a few batches, so the
//! number of dispatches follows the depth of a scene's groups, not their number.
//!
//! | File | Job |
//! | --- | --- |
//! | This one | The graph, the order of its surfaces, and its records |
//! | `lower` | From groups to surfaces, and the draws that show them |
//! | `operations` | Blurs, blends, colour matrices and resampling, as surfaces of the graph |
//! | `filters` | A filter's own pixels, and which of them each of its steps must make |
//! | `extent` | A rough bound on a filter's content, for when that would be too many |
//! | `textures` | The surfaces and images that patterns read |

mod extent;
mod filters;
mod lower;
mod operations;
mod textures;

pub(crate) use filters::FilterPlan;
pub(crate) use lower::build;
pub(crate) use textures::Tile;

use crate::encode::grid::Rect;
use crate::encode::paints;
use crate::encode::view::AtlasView;
use crate::encode::{Texel, append};
use crate::geometry::transform::Transform;
use crate::patch::plan::draws::Visible;
use crate::patch::stages::constants::*;
use crate::patch::stages::kernels::Kernel;
use crate::patch::stages::records::{ContextRecord, Grid};
use crate::scene::Image;
use crate::scene::image::HostView;
use operations::Operation;

/// The size in pixels that an offscreen pass takes its target to have. One pass draws surfaces of many sizes, so this
/// is the largest that any can be, and each draw is kept within its own surface by its scissor.
pub(crate) const SPACE: [u32; 2] = [32_768; 2];

/// A rectangle of pixels in the atlas.
#[derive(Clone, Copy, Debug, Default)]
struct View {
    storage: Storage,
    columns: u32,
    origin: [u32; 2],
    size: [u32; 2],
}

#[derive(Clone, Copy, Debug, Default)]
enum Storage {
    #[default]
    Nothing,
    Surface(usize),
    /// An index into `Graph::images`, and the first tile of one of its levels.
    Image(usize, u32),
}

pub(crate) struct Surface {
    /// Its columns and rows of tiles.
    pub tiles: [u32; 2],
    /// It is made after all the surfaces of lower levels, and reads only those.
    pub level: u32,
    /// The address of its first tile: in the atlas, or for a clip among the clips. `schedule` sets it.
    pub address: u32,
    pub recipe: Recipe,
}

/// How a surface is made.
pub(crate) enum Recipe {
    /// These two are drawn. Each has an index into `Graph::regions`.
    Colors(usize),
    Clip(usize),
    Filter(Box<Operation>),
    Import {
        view: HostView,
        origin: [u32; 2],
    },
}

impl Recipe {
    /// A key, and for a filter its kernel. The recipes of one level that have the same key are run as one batch.
    pub fn batch(&self) -> (u32, Option<Kernel>) {
        match self {
            Self::Import { .. } => (0, None),
            Self::Filter(operation) => {
                (1 + 2 * operation.parameters.kind() + u32::from(operation.is_specialised()), Some(operation.kernel()))
            }
            Self::Clip(_) => (u32::MAX - 1, None),
            Self::Colors(_) => (u32::MAX, None),
        }
    }
}

/// Draws that make a surface.
pub(crate) struct Region {
    pub surface: usize,
    pub tiles: Rect,
    pub draws: Vec<Visible>,
    /// For a clip, the index of the confines that it is within. Its mask is cut by their clip.
    pub outer: u32,
}

/// The limits that the enclosing groups and the damage put on a draw.
#[derive(Clone, Copy)]
pub(crate) struct Confines {
    /// In tiles.
    pub scissor: Rect,
    /// The index of the region of the innermost clip, whose mask includes those around it.
    pub clip: Option<usize>,
}

/// How a pattern reads the atlas.
struct Sampler {
    unit_from_pixel: Transform,
    kind: u32,
    levels: Vec<View>,
}

#[derive(Default)]
pub(crate) struct Graph {
    pub surfaces: Vec<Surface>,
    pub regions: Vec<Region>,
    /// The first of these limits nothing, and is that of a plain draw.
    pub confines: Vec<Confines>,
    samplers: Vec<Sampler>,
    /// The uploaded images that the frame reads, and their addresses.
    pub images: Vec<(Image, u32)>,
    /// The surfaces, by level and then by batch.
    pub order: Vec<usize>,
    /// How many tiles the surfaces have in the atlas, and among the clips.
    pub color_tiles: u64,
    pub clip_tiles: u64,
}

impl Graph {
    pub fn clear(&mut self) {
        self.surfaces.clear();
        self.regions.clear();
        self.confines.clear();
        self.confines.push(Confines { scissor: Rect::of_size(SPACE).coarser(TILE_SHIFT), clip: None });
        self.samplers.clear();
        self.images.clear();
        self.order.clear();
        (self.color_tiles, self.clip_tiles) = (0, 0);
    }

    fn level_of(&self, view: &View) -> u32 {
        if let Storage::Surface(surface) = view.storage { self.surfaces[surface].level } else { 0 }
    }

    /// Adds a surface that is made after everything up to the level `after`, and returns a view of all of it.
    fn add_surface(&mut self, size: [u32; 2], after: u32, recipe: Recipe) -> View {
        let tiles = size.map(|side| side.div_ceil(TILE_SIZE));
        *(if matches!(recipe, Recipe::Clip(_)) { &mut self.clip_tiles } else { &mut self.color_tiles }) +=
            Rect::of_size(tiles).area();
        self.surfaces.push(Surface { tiles, level: after + 1, address: 0, recipe });
        View { storage: Storage::Surface(self.surfaces.len() - 1), columns: tiles[0], origin: [0; 2], size }
    }

    /// Orders the surfaces, and lays them out in that order so that each batch is one run of tiles.
    fn schedule(&mut self) {
        self.order.extend(0..self.surfaces.len());
        self.order.sort_by_key(|&index| (self.surfaces[index].level, self.surfaces[index].recipe.batch().0));
        // Sums too large for 32 bits are over the atlas's limit, and the frame is refused before they are used.
        let mut next = [(self.color_tiles as u32).wrapping_neg(), 0];
        for &index in &self.order {
            let surface = &mut self.surfaces[index];
            let next = &mut next[usize::from(matches!(surface.recipe, Recipe::Clip(_)))];
            (surface.address, *next) = (*next, next.wrapping_add(surface.tiles[0] * surface.tiles[1]));
        }
    }

    fn encode_view(&self, view: &View) -> AtlasView {
        let address = match view.storage {
            Storage::Nothing => return AtlasView::default(),
            Storage::Surface(surface) => self.surfaces[surface].address,
            Storage::Image(image, first) => self.images[image].1.wrapping_add(first),
        };
        AtlasView::new(address, view.columns, view.origin, view.size)
    }

    /// Appends the record that `evaluate_paint` reads, and returns its address.
    pub fn encode_sampler(&self, sampler: u32, texels: &mut Vec<Texel>) -> u32 {
        let Sampler { unit_from_pixel, kind, levels } = &self.samplers[sampler as usize];
        let address =
            paints::encode_matrix(unit_from_pixel, [*kind, texels.len() as u32 + 3, levels.len() as u32], texels);
        levels.iter().for_each(|view| _ = append(texels, &self.encode_view(view)));
        address
    }

    /// Appends the record that `load_context` reads, and returns its address. With no region, the draw is in the layer.
    pub fn encode_context(&self, region: Option<usize>, confines: u32, texels: &mut Vec<Texel>) -> u32 {
        if region.is_none() && confines == 0 {
            return 0;
        }
        let Confines { scissor, clip } = self.confines[confines as usize];
        let Rect { min, end } = region.map_or(scissor, |region| scissor.intersection(self.regions[region].tiles));
        let grid = |region: usize| {
            let Region { surface, tiles, .. } = &self.regions[region];
            let columns = tiles.size()[0];
            Grid { bias: self.surfaces[*surface].address.wrapping_sub(tiles.min[0] + tiles.min[1] * columns), columns }
        };
        let [surface_grid, clip_grid] = [region, clip].map(|region| region.map(grid).unwrap_or_default());
        let last_tile = end.map(|end| end.wrapping_sub(1));
        append(texels, &ContextRecord { first_tile: min, last_tile, surface_grid, clip_grid })
    }
}

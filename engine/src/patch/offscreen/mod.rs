//! What a frame draws off screen before it draws the layer: a graph of surfaces in the atlas.
//!
//! A clip becomes a mask of samples, a layer a surface that is drawn back as a paint, and a filter a chain of
//! operations. A surface's level is above those of all that it reads, and each level is one dispatch, so the number of
//! dispatches follows the depth of a scene's groups, not their number.
//!
//! | File | Job |
//! | --- | --- |
//! | This one | The graph and its records |
//! | `lower` | From groups to surfaces, and the draws that show them |
//! | `schedule` | The order of the surfaces, and their places in the atlas |
//! | `shown` | The paint of those draws |
//! | `kept` | Surfaces that stay from frame to frame |
//! | `operations` | Blurs, blends, colour matrices and resampling, as surfaces of the graph |
//! | `effects`, `noise` | The same for the rarer steps: morphology, convolution, lighting and so on |
//! | `filters` | A filter's own pixels |
//! | `scaling`, `reach` | Its steps in those pixels, and which of them each must make |
//! | `steps` | From a filter's steps to operations |
//! | `extent` | A rough bound on a group's content, before that is placed |
//! | `textures` | The surfaces and images that patterns read |

mod effects;
pub(crate) mod extent;
mod filters;
mod kept;
mod lower;
mod noise;
mod operations;
mod reach;
mod scaling;
mod schedule;
mod shown;
mod steps;
mod textures;

pub(crate) use filters::FilterPlan;
pub(crate) use kept::Kept;
pub(crate) use lower::build;
pub(crate) use textures::Tile;

use crate::encode::grid::Rect;
use crate::encode::paints;
use crate::encode::view::AtlasView;
use crate::encode::{Texel, append, pack_position};
use crate::geometry::transform::Transform;
use crate::patch::plan::draws::Visible;
use crate::patch::stages::constants::*;
use crate::patch::stages::records::{ContextRecord, Grid, RegionRecord};
use crate::scene::Image;
use crate::scene::image::HostView;
use kurbo::Vec2;
use operations::Operation;
use shown::Shown;

/// The size in pixels that an offscreen pass takes its target to have. One pass draws surfaces of many sizes, so this is
/// the largest that any can be, and each draw is kept within its own surface by its scissor.
pub(crate) const SPACE: [u32; 2] = [SPACE_SIZE; 2];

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
    /// The address of a surface that an earlier frame drew.
    Kept(u32),
    /// An index into `Graph::images`, and the first tile of one of its levels.
    Image(usize, u32),
}

/// When a surface is made. Each round draws surfaces of colours, and then takes as many steps as its filters need.
/// Round 0 draws clips in its steps, the outermost first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Level {
    round: u32,
    step: u32,
}

pub(crate) struct Surface {
    /// Its columns and rows of tiles.
    pub tiles: [u32; 2],
    /// It is made after all the surfaces of lower levels, and reads only those.
    pub level: Level,
    /// The address of its first tile in the atlas, unless it is a clip. `schedule` sets this and the next.
    pub address: u32,
    /// The tiles of drawn surfaces are numbered one after another, those of the clips first. This is its first's.
    pub number: u32,
    /// If it stays in the atlas after this frame, its address.
    kept_at: Option<u32>,
    pub recipe: Recipe,
}

impl Surface {
    pub fn tile_count(&self) -> u32 {
        self.tiles[0] * self.tiles[1]
    }

    /// Surfaces that have the same key are made together.
    pub fn batch(&self) -> (Level, u32) {
        let kind = match self.recipe {
            Recipe::Import { .. } => 0,
            Recipe::Filter(_) => 1,
            Recipe::Clip(_) => 2,
            Recipe::Colors(_) => 3,
        };
        (self.level, kind)
    }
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

/// Draws that make a surface.
pub(crate) struct Region {
    pub surface: usize,
    pub tiles: Rect,
    pub draws: Vec<Visible>,
    /// The region of the clip that it is within.
    pub outer_clip: Option<usize>,
}

/// The limits that the enclosing groups and the damage put on a draw.
#[derive(Clone, Copy)]
pub(crate) struct Confines {
    /// In tiles.
    pub scissor: Rect,
    /// The index of the region of the innermost clip, whose mask includes those around it.
    pub clip: Option<usize>,
    /// Pixels that the clips leave whole.
    core: Rect,
}

impl Confines {
    fn unclipped(scissor: Rect) -> Self {
        Self { scissor, clip: None, core: Rect::EVERYTHING }
    }
}

/// How a paint reads the atlas.
enum Sampler {
    Pattern {
        unit_from_pixel: Transform,
        kind: u32,
        levels: Vec<View>,
    },
    /// `corner` is where the surfaces' own pixels start in the target.
    Surfaces {
        shown: Shown,
        corner: Vec2,
    },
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
    /// How many tiles at the end of the atlas the surfaces take, kept ones included, and how many tiles the clips have.
    pub color_tiles: u64,
    pub clip_tiles: u64,
    /// How many surfaces of earlier frames this one reads.
    pub reused: u32,
}

impl Graph {
    pub fn clear(&mut self) {
        self.surfaces.clear();
        self.regions.clear();
        self.confines.clear();
        self.confines.push(Confines::unclipped(Rect::of_size(SPACE).coarser(TILE_SHIFT)));
        self.samplers.clear();
        self.images.clear();
        self.order.clear();
        (self.color_tiles, self.clip_tiles, self.reused) = (0, 0, 0);
    }

    fn level_of(&self, view: &View) -> Level {
        if let Storage::Surface(surface) = view.storage { self.surfaces[surface].level } else { Level::default() }
    }

    /// Whether a draw's paint only shows a surface pixel for pixel, with at most a shadow behind it.
    pub fn shows_plainly(&self, draw: &Visible) -> bool {
        let sampler = draw.sampler.map(|sampler| &self.samplers[sampler as usize]);
        matches!(sampler, Some(Sampler::Surfaces { shown, .. }) if shown.behind.is_none_or(|it| it.color.is_some()))
    }

    /// What a draw's paint reads.
    fn views_of(&self, draw: &Visible) -> impl Iterator<Item = View> {
        let (levels, shown) = match draw.sampler.map(|sampler| &self.samplers[sampler as usize]) {
            Some(Sampler::Pattern { levels, .. }) => (&levels[..], None),
            Some(Sampler::Surfaces { shown, .. }) => (&[][..], Some(shown)),
            None => (&[][..], None),
        };
        levels.iter().copied().chain(shown.into_iter().flat_map(Shown::pixels).map(|pixels| pixels.view))
    }

    /// Adds a surface that is made after everything up to the level `after`, and returns a view of all of it.
    fn add_surface(&mut self, size: [u32; 2], after: Level, recipe: Recipe) -> View {
        let tiles = size.map(|side| side.div_ceil(TILE_SIZE));
        let level = match recipe {
            Recipe::Colors(_) => Level { round: after.round + 1, step: 0 },
            _ => Level { step: after.step + 1, ..after },
        };
        self.surfaces.push(Surface { tiles, level, address: 0, number: 0, kept_at: None, recipe });
        View { storage: Storage::Surface(self.surfaces.len() - 1), columns: tiles[0], origin: [0; 2], size }
    }

    fn encode_view(&self, view: &View) -> AtlasView {
        let address = match view.storage {
            Storage::Nothing => return AtlasView::default(),
            Storage::Surface(surface) => self.surfaces[surface].address,
            Storage::Kept(address) => address,
            Storage::Image(image, first) => self.images[image].1.wrapping_add(first),
        };
        AtlasView::new(address, view.columns, view.origin, view.size)
    }

    /// Appends the record of a paint's source, and returns the word by which the paint refers to it.
    pub fn encode_sampler(&self, sampler: u32, texels: &mut Vec<Texel>) -> u32 {
        match &self.samplers[sampler as usize] {
            Sampler::Pattern { unit_from_pixel, kind, levels } => {
                let words = [*kind, texels.len() as u32 + 3, levels.len() as u32];
                let address = paints::encode_matrix(unit_from_pixel, words, texels);
                levels.iter().for_each(|view| _ = append(texels, &self.encode_view(view)));
                address
            }
            Sampler::Surfaces { shown, corner } => append(texels, &self.encode_shown(shown, *corner)) | SHOWS_SURFACE,
        }
    }

    /// What numbers the tiles of a region.
    fn grid(&self, region: Option<usize>) -> Grid {
        let Some(Region { surface, tiles, .. }) = region.map(|region| &self.regions[region]) else {
            return Grid::default();
        };
        let columns = tiles.size()[0];
        Grid { bias: self.surfaces[*surface].number.wrapping_sub(tiles.min[0] + tiles.min[1] * columns), columns }
    }

    pub fn encode_region(&self, region: &Region) -> RegionRecord {
        let surface = &self.surfaces[region.surface];
        RegionRecord {
            first_number: surface.number,
            first_tile: pack_position(region.tiles.min),
            columns: surface.tiles[0],
            address: surface.address,
            outer_clip: self.grid(region.outer_clip),
            is_clip: matches!(surface.recipe, Recipe::Clip(_)).into(),
            padding: 0,
        }
    }

    /// The clip that a draw must apply. With no region, it is in the layer. A surface applies its own clip to all draws.
    pub fn clip_of(&self, region: Option<usize>, confines: u32) -> Option<usize> {
        let applied = region.and_then(|region| self.regions[region].outer_clip);
        self.confines[confines as usize].clip.filter(|&clip| Some(clip) != applied)
    }

    /// Appends the record that `load_context` reads, and returns its address, or 0 for a plain draw.
    pub fn encode_context(&self, region: Option<usize>, confines: u32, texels: &mut Vec<Texel>) -> u32 {
        if region.is_none() && confines == 0 {
            return 0;
        }
        let scissor = self.confines[confines as usize].scissor;
        let Rect { min, end } = region.map_or(scissor, |region| scissor.intersection(self.regions[region].tiles));
        let [surface_grid, clip_grid] = [region, self.clip_of(region, confines)].map(|region| self.grid(region));
        let last_tile = end.map(|end| end.wrapping_sub(1));
        append(texels, &ContextRecord { first_tile: min, last_tile, surface_grid, clip_grid })
    }
}

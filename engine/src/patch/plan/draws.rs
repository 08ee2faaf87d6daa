//! The draws of a frame, and their records in the scene buffer.

use super::list::List;
use crate::encode::Texel;
use crate::encode::grid::Rect;
use crate::encode::paints::{PaintEncoder, PaintRecord};
use crate::encode::placement::Placement;
use crate::error::{Error, Result};
use crate::patch::offscreen::{Graph, Tile};
use crate::patch::stages::constants::*;
use crate::scene::{Draw, Scene, Shape};

/// A draw that may touch its target.
#[derive(Clone, Copy)]
pub(crate) struct Visible {
    /// Its index among the scene's draws, or beyond those, among `Draws::copies`.
    pub index: u32,
    pub placement: Placement,
    pub pixels: Rect,
    pub hash: u64,
    /// The draw word, which `encode` completes. Before that it has flags only if the draw shows a surface.
    pub word: u32,
    /// Set by `encode`: the address of the shape's records.
    pub address: u32,
    /// An index into `Graph::confines`.
    pub confines: u32,
    /// If the paint repeats a scene, an index into `Draws::tiles`.
    pub tile: u32,
    /// If the paint reads the atlas, and once the graph is built, an index into its samplers.
    pub sampler: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Draws {
    /// What can be seen of the scene. Once the graph is built, its draws are those that go straight to the layer.
    pub root: List,
    /// The draws that had to be changed from how they stand in the scene, and those that were made to show surfaces.
    pub copies: Vec<Draw>,
    /// The scenes that patterns repeat.
    pub tiles: Vec<Tile>,
    pub graph: Graph,
    pub paints: PaintEncoder,
}

impl Draws {
    /// Lets go of the last frame's shapes and images.
    pub fn clear(&mut self) {
        self.root.draws.clear();
        self.root.groups.clear();
        self.copies.clear();
        self.tiles.clear();
        self.graph.clear();
    }

    pub fn draw<'a>(&'a self, scene: &'a Scene, visible: &Visible) -> &'a Draw {
        find(scene, &self.copies, visible)
    }

    pub fn count(&self) -> usize {
        self.root.draws.len() + self.graph.regions.iter().map(|region| region.draws.len()).sum::<usize>()
    }

    /// Starts `texels` afresh with the draws' records. `address_of` places a shape in the geometry buffer.
    pub fn encode(
        &mut self,
        scene: &Scene,
        linear: bool,
        texels: &mut Vec<Texel>,
        mut address_of: impl FnMut(&Shape) -> u32,
    ) -> Result<()> {
        if self.count() > DRAW_INDEX_MASK as usize {
            return Err(Error::limit("the scene", "draws", DRAW_INDEX_MASK.into()));
        }
        self.paints.clear();
        texels.clear();
        // Lanes that are beyond the end of a tile's list load the first draw's record, so there always is one.
        texels.resize(self.count().max(1) * DRAW_TEXELS as usize, [0; 4]);
        let (mut number, mut last_shape) = (0, None);
        for region in [None].into_iter().chain((0..self.graph.regions.len()).map(Some)) {
            let mut draws =
                std::mem::take(region.map_or(&mut self.root.draws, |region| &mut self.graph.regions[region].draws));
            let mut last_context = (region.map_or(0, |_| u32::MAX), 0);
            for visible in &mut draws {
                let Draw { transform, paint, .. } = find(scene, &self.copies, visible);
                if last_context.0 != visible.confines {
                    last_context = (visible.confines, self.graph.encode_context(region, visible.confines, texels));
                }
                let sampler = visible.sampler.map(|sampler| self.graph.encode_sampler(sampler, texels));
                let is_crisp = paint.is_crisp;
                let (paint, flags) = self.paints.encode(paint, transform, sampler, linear, texels);
                let record = [
                    visible.placement.encode(is_crisp, texels),
                    bytemuck::cast(PaintRecord { context: last_context.1, ..paint }),
                ];
                texels[(number * DRAW_TEXELS) as usize..][..record.len()].copy_from_slice(&record);
                let clipped = self.graph.clip_of(region, visible.confines).map_or(0, |_| DRAW_CLIPPED);
                let general = u32::from(visible.placement.is_general()) * DRAW_GENERAL;
                visible.word = visible.word & !DRAW_INDEX_MASK
                    | number
                    | general
                    | clipped
                    | DRAW_CROSSES_LEFT
                    | DRAW_CROSSES_RIGHT
                    | (u32::from(is_crisp) * DRAW_RICH_PAINT)
                    | flags;
                number += 1;
            }
            // Shapes are all over memory. In a loop this short, the CPU waits for several of them at once.
            for visible in &mut draws {
                let shape = &find(scene, &self.copies, visible).shape;
                visible.address = match last_shape {
                    Some((id, address)) if id == shape.data.id => address,
                    _ => address_of(shape),
                };
                last_shape = Some((shape.data.id, visible.address));
            }
            *region.map_or(&mut self.root.draws, |region| &mut self.graph.regions[region].draws) = draws;
        }
        Ok(())
    }
}

#[inline]
pub(crate) fn find<'a>(scene: &'a Scene, copies: &'a [Draw], visible: &Visible) -> &'a Draw {
    scene.draws.get(visible.index as usize).unwrap_or_else(|| &copies[visible.index as usize - scene.draws.len()])
}

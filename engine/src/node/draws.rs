//! Checks and culls a scene's draws, and encodes those that are redrawn.

use super::damage::Damage;
use super::grid::Rect;
use super::paints::{self, PaintEncoder};
use super::placement::{Placement, Texel};
use crate::error::{Error, Result};
use crate::raster::constants::*;
use crate::scene::{Draw, Scene, Shape};
use std::hash::{BuildHasher, Hasher};

/// A draw that may touch the target.
pub(super) struct Visible {
    /// Its index in the scene.
    pub index: u32,
    pub placement: Placement,
    pub pixels: Rect,
    pub hash: u64,
    /// Set by `encode`: the draw word, and the address of the shape's records.
    pub word: u32,
    pub address: u32,
}

#[derive(Default)]
pub(super) struct Draws {
    pub visible: Vec<Visible>,
    pub paints: PaintEncoder,
}

impl Draws {
    pub fn collect(&mut self, scene: &Scene, target: [u32; 2]) -> Result<()> {
        if scene.len() > DRAW_INDEX_MASK as usize {
            return Err(Error::limit("the scene", "draws", DRAW_INDEX_MASK.into()));
        }
        self.visible.clear();
        for (index, draw) in (0..).zip(&scene.draws) {
            let placed = place(draw, target).map_err(|error| match &draw.shape.data.name {
                Some(name) => error.within(format_args!("draw {index} (\"{name}\")")),
                None => error.within(format_args!("draw {index}")),
            })?;
            if let Some((placement, pixels)) = placed {
                self.visible.push(Visible { index, placement, pixels, hash: hash(draw), word: 0, address: 0 });
            }
        }
        Ok(())
    }

    pub fn keep_damaged(&mut self, damage: &Damage) {
        if !damage.keeps_nothing() {
            self.visible.retain(|draw| damage.touches(draw.pixels.coarser(BLOCK_SHIFT)));
        }
    }

    /// Starts `texels` afresh with the draws' records. `address_of` places a shape in the geometry buffer.
    pub fn encode(
        &mut self,
        scene: &Scene,
        linear: bool,
        texels: &mut Vec<Texel>,
        mut address_of: impl FnMut(&Shape) -> u64,
    ) {
        self.paints.clear();
        texels.clear();
        // A tile with no occluder reads the first draw's paint, and discards it.
        texels.resize(self.visible.len().max(1) * DRAW_TEXELS as usize, [0; 4]);
        let mut last_shape = None;
        for (number, visible) in (0..).zip(&mut self.visible) {
            let Draw { shape, transform, paint } = &scene.draws[visible.index as usize];
            let record = [visible.placement.encode(texels), self.paints.encode(paint, transform, linear, texels)];
            texels[(number * DRAW_TEXELS) as usize..][..record.len()].copy_from_slice(&record);
            visible.word = number
                | (u32::from(visible.placement.is_general()) * DRAW_GENERAL)
                | DRAW_CROSSES_LEFT
                | DRAW_CROSSES_RIGHT
                | paints::level(paint) << DRAW_PAINT_SHIFT;
            visible.address = match last_shape {
                Some((id, address)) if id == shape.data.id => address,
                // An address beyond 32 bits is over the device's limit, and the frame is refused before it is used.
                _ => address_of(shape) as u32,
            };
            last_shape = Some((shape.data.id, visible.address));
        }
    }
}

#[inline]
fn place(draw: &Draw, target: [u32; 2]) -> Result<Option<(Placement, Rect)>> {
    if !draw.paint.color.is_finite() {
        return Err(Error::NotFinite("a component of the colour".into()));
    }
    let patches = &draw.shape.data.patches;
    let has_colors = draw.paint.gradient.as_ref().map_or(Ok(true), |gradient| gradient.validate())?;
    let placement = Placement::new(&draw.transform, patches.bounds)?;
    let placement = placement.filter(|_| has_colors && draw.paint.color.a > 0.0 && patches.count > 0);
    Ok(placement.and_then(|placement| Some((placement, placement.pixels(patches.bounds, target)?))))
}

#[inline]
fn hash(draw: &Draw) -> u64 {
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    hasher.write_u64(draw.shape.data.id);
    hasher.write_u64(draw.paint.gradient.as_ref().map_or(0, |gradient| gradient.data.hash));
    hasher.write_u128(bytemuck::cast(draw.paint.color.components()));
    draw.transform.bits().into_iter().for_each(|bits| hasher.write_u64(bits));
    hasher.finish()
}

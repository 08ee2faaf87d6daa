//! Orders a scene's draw calls, and shares out the stencil's bits between clips and winding numbers.
//!
//! A clip is a bit that is set inside it, and a path counts only where its clip's bit is set. Nested clips take turns with
//! two bits: the inner is made within the outer, which is then cleared, and made again when it is needed again. A clip
//! among another's shapes takes one more bit while that one is made. The rest count winding numbers.

use super::pipelines::Kind;
use super::prepare::Path;
use super::records::Rectangle;
use crate::convert::FillRule;
use crate::encode::grid::Rect;
use crate::encode::{Texel, append, pack_position};
use crate::error::{Error, Result};
use crate::scene::flat::Item;
use std::ops::Range;

const MAX_STEPS: usize = 1 << 24;

/// One draw call.
pub(super) struct Step {
    pub kind: Kind,
    /// The compare mask, the write mask and the reference.
    pub stencil: [u8; 3],
    /// Vertices, or for an interior its indices and what is added to them.
    pub range: Range<u32>,
    pub first_vertex: u32,
    /// The address of its record in the scene.
    pub record: u32,
}

struct Planner<'a> {
    steps: Vec<Step>,
    texels: &'a mut Vec<Texel>,
    depth_plane: [f32; 3],
    /// How many of the stencil's bits may be used.
    bits: u32,
    /// How many of them nested clips take turns with: 0, 1 or 2.
    turns: u32,
    /// How many are left to count the winding numbers of a path that is within a clip.
    clipped_bits: u32,
    /// The shapes of each clip that the next draw is in, from the outermost.
    clips: Vec<&'a [Item<Path>]>,
    /// How many of those clips the bit that is now set stands for, and the pixels in which it may be set.
    made: (usize, Rect),
}

/// How deep the clips nest, and how many more bits the clips among their shapes take.
fn needs(items: &[Item<Path>]) -> (u32, u32) {
    fn within_shapes(items: &[Item<Path>]) -> u32 {
        let of = |item: &Item<Path>| {
            if let Item::Clip { shapes, content } = item {
                1 + within_shapes(shapes).max(within_shapes(content))
            } else {
                0
            }
        };
        items.iter().map(of).max().unwrap_or(0)
    }
    items.iter().fold((0, 0), |(depth, more), item| {
        let Item::Clip { shapes, content } = item else { return (depth, more) };
        let inner = needs(content);
        (depth.max(inner.0 + 1), more.max(inner.1).max(within_shapes(shapes)))
    })
}

/// Appends the rectangles' records to `texels`.
pub(super) fn plan<'a>(
    items: &'a [Item<Path>],
    bits: u32,
    depth_plane: [f32; 3],
    texels: &'a mut Vec<Texel>,
) -> Result<Vec<Step>> {
    let (depth, more) = needs(items);
    let turns = depth.min(2);
    let clipped_bits = bits
        .checked_sub(turns + more)
        .filter(|&left| left > 0)
        .ok_or_else(|| Error::limit("the clips' nesting", "stencil bits", bits.into()))?;
    let mut planner = Planner {
        steps: Vec::new(),
        texels,
        depth_plane,
        bits,
        turns,
        clipped_bits,
        clips: Vec::new(),
        made: Default::default(),
    };
    planner.paint(items).map(|()| planner.steps)
}

impl<'a> Planner<'a> {
    /// The bit of the clip that is this deep, or none at the top.
    fn bit_of(&self, depth: usize) -> u8 {
        depth.checked_sub(1).map_or(0, |outer| 1 << (self.bits - 1 - outer as u32 % 2))
    }

    /// Adds the draw call of a rectangle. One that paints has a draw word, and only that kind lies in the depth plane.
    fn rectangle(&mut self, kind: Kind, stencil: [u8; 3], Rect { min, end }: Rect, word: Option<u32>) {
        let rectangle = Rectangle {
            min_px: pack_position(min),
            end_px: pack_position(end),
            draw_word: word.unwrap_or(0),
            has_depth: word.is_some().into(),
        };
        self.steps.push(Step { kind, stencil, range: 0..4, first_vertex: 0, record: append(self.texels, &rectangle) });
    }

    fn clear(&mut self, bits: u8, pixels: Rect) {
        if bits != 0 {
            self.rectangle(Kind::Mark, [bits, bits, 0], pixels, None);
        }
    }

    /// Counts a path's winding numbers where `gate` is set, or everywhere. Returns the bits that hold them.
    fn wind(&mut self, path: &Path, gate: u8) -> Result<u8> {
        let bits = if self.clips.is_empty() { self.bits } else { self.clipped_bits };
        let mask = if path.shape.data.fill.1 == FillRule::EvenOdd {
            1
        } else {
            path.check_windings(bits).map(|()| u8::MAX >> (8 - bits))?
        };
        for (kind, range) in [(Kind::Interior, &path.indices), (Kind::Curve, &path.curve_vertices)] {
            let step = Step {
                kind,
                stencil: [gate, mask, gate],
                range: range.clone(),
                first_vertex: path.first_vertex,
                record: path.record(),
            };
            self.steps.extend((!range.is_empty()).then_some(step));
        }
        if self.steps.len() > MAX_STEPS {
            Err(Error::limit("the scene", "draw calls", MAX_STEPS as u64))
        } else {
            Ok(mask)
        }
    }

    /// Sets `bit` in the union of the items, where `gate` is set. The first `used` bits are taken. Returns their bounds.
    fn mark(&mut self, items: &[Item<Path>], gate: u8, bit: u8, used: u32) -> Result<Rect> {
        items.iter().try_fold(Rect::default(), |all, item| match item {
            Item::Draw(path) => {
                let mask = self.wind(path, gate)?;
                self.rectangle(Kind::Mark, [mask, mask | bit, bit], path.pixels, None);
                Ok(all.hull(path.pixels))
            }
            Item::Clip { shapes, content } => {
                let spare = 1 << (self.bits - 1 - used);
                let (within, pixels) =
                    (self.mark(shapes, gate, spare, used + 1)?, self.mark(content, spare, bit, used + 1)?);
                self.clear(spare, within);
                Ok(all.hull(pixels))
            }
        })
    }

    fn paint(&mut self, items: &'a [Item<Path>]) -> Result<()> {
        for item in items {
            match item {
                Item::Draw(path) => self.paint_path(path)?,
                Item::Clip { shapes, content } => {
                    self.clips.push(shapes);
                    self.paint(content)?;
                    self.clips.pop();
                    let (depth, pixels) = std::mem::take(&mut self.made);
                    self.clear(self.bit_of(depth), pixels);
                }
            }
        }
        Ok(())
    }

    fn paint_path(&mut self, path: &Path) -> Result<()> {
        while let (Some(&shapes), (depth, outer)) = (self.clips.get(self.made.0), self.made) {
            self.made = (depth + 1, self.mark(shapes, self.bit_of(depth), self.bit_of(depth + 1), self.turns)?);
            self.clear(self.bit_of(depth), outer);
        }
        let mask = self.wind(path, self.bit_of(self.clips.len()))?;
        self.rectangle(path.cover, [mask, mask, 0], path.pixels, Some(path.word));
        // The cover zeroes the counts, except where the near or the far plane cuts it off. There they need a clear.
        let (Rect { min, end }, [a, b, c]) = (path.pixels, self.depth_plane);
        let corners = [min, [end[0], min[1]], [min[0], end[1]], end].map(|[x, y]| a * x as f32 + b * y as f32 + c);
        if self.depth_plane != [0.0; 3] && corners.iter().any(|depth| !(1e-4..1.0 - 1e-4).contains(depth)) {
            self.clear(mask, path.pixels);
        }
        Ok(())
    }
}

//! Lists a scene front to back, as the runs from which the GPU makes the root's entries.

use super::constants::*;
use super::records::Run;
use super::segments::Segments;
use crate::backend::{Cache, Context, Records};
use crate::convert::FillRule;
use crate::encode::placement::{AlignedRecord, Map, Placement};
use crate::encode::{append, texels_of};
use crate::error::{Error, Result};
use crate::geometry::projection::Projector;
use crate::geometry::transform::Transform;
use crate::scene::flat::{self, Item};
use crate::scene::{Color, Draw, Scene};
use kurbo::Rect;

const METHOD: &str = "tree";
/// How far the lines of a draw in perspective may be from its curves, in tree space.
const PERSPECTIVE_TOLERANCE: f64 = 1.0 / 64.0;
/// The most entries that one dispatch reaches.
pub(super) const MAX_ENTRIES: u64 = 65_534 * ENTRY_CHUNK as u64;

/// Segments are monotone along the axes of tree space, so a matrix that turns them is applied before they are made. A
/// variant is named by that matrix and its horizon.
pub(super) type SegmentCache = Cache<([u64; 9], u64), Segments>;

#[derive(Default)]
pub(super) struct Stream {
    pub draws: u64,
    pub entries: u64,
    pub segment_texels: u64,
    /// About how long the segments are within the region.
    pub length: f64,
    /// Holds all that is drawn.
    pub bounds: Option<Rect>,
    pub richness: u32,
    /// The address and length of the table of runs.
    pub runs: u32,
    pub run_count: u32,
}

struct Lister<'a, 'b> {
    context: &'a mut Context<'b, Records>,
    cache: &'a mut SegmentCache,
    tree_from_scene: &'a Transform,
    region: Rect,
    stream: Stream,
}

/// Appends the draws, the paints and the runs to the context's texels.
pub(super) fn encode(
    scene: &Scene,
    tree_from_scene: &Transform,
    region: Rect,
    cache: &mut SegmentCache,
    context: &mut Context<'_, Records>,
) -> Result<Stream> {
    let mut lister = Lister { context, cache, tree_from_scene, region, stream: Stream::default() };
    let mut items = flat::flatten(scene, METHOD, &mut |draw, is_clip| lister.place(draw, is_clip))?;
    if items.is_empty() {
        let nothing = lister.context.draw(METHOD, [0; 4], &Color::TRANSPARENT.into(), &Transform::IDENTITY)?;
        items.push(Item::Draw(Run { word: ENTRY_FILL | nothing & DRAW_INDEX_MASK, ..Run::default() }));
    }
    let first = lister.context.texels.len() as u32;
    lister.list(&items, NO_ENTRY);
    let Lister { context, stream, .. } = lister;
    if stream.entries > MAX_ENTRIES || stream.segment_texels > ENTRY_PAYLOAD.into() {
        return Err(Error::limit("the scene", "segments in a tree", MAX_ENTRIES));
    }
    Ok(Stream { runs: first, run_count: (context.texels.len() as u32 - first) / RUN_TEXELS, ..stream })
}

impl Lister<'_, '_> {
    /// Appends a draw's record and returns its run, whose `last_entry` and `link` are not yet known.
    fn place(&mut self, draw: &Draw, is_clip: bool) -> Result<Option<Run>> {
        let (matrix, bounds, (outline, rule)) =
            (*self.tree_from_scene * draw.transform, draw.shape.data.patches.bounds, &draw.shape.data.fill);
        let Some(placement) = Placement::new(&matrix, bounds)? else { return Ok(None) };
        let shown =
            matrix.bound_edges(bounds).map_or(self.region, |rect| rect.inflate(1.0, 1.0).intersect(self.region));
        if shown.is_zero_area() {
            return Ok(None);
        }
        let ([[a, b, x], [c, d, y], [_, _, w]], Rect { x0, y0, x1, y1 }) = (matrix.rows(), self.region);
        let horizon = [x0, y0, x1, y1].into_iter().fold(0.0, |most: f64, edge| most.max(edge.abs())) + 1.0;
        let (baked, anchor, scale) = match placement.map {
            Map::Aligned { scale } if scale[1] > 0.0 => (None, placement.anchor, scale),
            _ if !matrix.is_affine() => (Some((matrix, horizon)), [0.0; 2], [1.0; 2]),
            _ => {
                let linear = Transform::from_rows([[a / w, b / w, 0.0], [c / w, d / w, 0.0], [0.0, 0.0, 1.0]]);
                (Some((linear, 0.0)), [(-x / w) as f32, (-y / w) as f32], [1.0; 2])
            }
        };
        let variant = baked.map(|(matrix, horizon)| (matrix.bits(), horizon.to_bits()));
        let segments = self.cache.get(&draw.shape, variant, self.context.request.serial, || {
            Ok(match &baked {
                None => Segments::of(outline),
                Some((matrix, _)) if matrix.is_affine() => Segments::of(&outline.transformed(matrix)),
                Some((matrix, _)) => {
                    Segments::of(&Projector { matrix, horizon, tolerance: PERSPECTIVE_TOLERANCE }.fill(outline))
                }
            })
        })?;
        let word = self.context.draw(METHOD, bytemuck::cast(AlignedRecord { anchor, scale }), &draw.paint, &matrix)?;

        let stream = &mut self.stream;
        let (shape, first_segment) = (self.context.place(&segments.records), stream.segment_texels as u32);
        let length = segments.extent_sum[0] * f64::from(scale[0]) + segments.extent_sum[1] * f64::from(scale[1]);
        stream.length += length.min(f64::from(segments.count) * (shown.width() + shown.height()));
        stream.segment_texels += u64::from(segments.texels);
        stream.draws += u64::from(!is_clip);
        stream.bounds = Some(stream.bounds.map_or(shown, |bounds| bounds.union(shown)));
        stream.richness = stream.richness.max(match word {
            _ if is_clip || word & DRAW_RICH_PAINT != 0 => RICHNESS_ALL,
            _ if word >> DRAW_PAINT_SHIFT & PAINT_GRADIENT != 0 => RICHNESS_GRADIENTS,
            _ => RICHNESS_SOLID,
        });
        let flags =
            (u32::from(*rule == FillRule::EvenOdd) * PATH_EVEN_ODD) | (u32::from(draw.paint.is_opaque()) * PATH_OPAQUE);
        let word = if is_clip { ENTRY_TEST } else { ENTRY_FILL } | flags | word & DRAW_INDEX_MASK;
        Ok(Some(Run { word, shape, segment_count: segments.count, first_segment, ..Run::default() }))
    }

    /// Appends a run, and returns it with the index of its last entry and its link filled in.
    fn push(&mut self, run: Run, link: u32) -> Run {
        self.stream.entries += u64::from(run.segment_count) + 1;
        let run = Run { last_entry: (self.stream.entries - 1) as u32, link, ..run };
        append(self.context.texels, &run);
        run
    }

    /// `side` is the `(` or `|` that the items follow.
    fn list(&mut self, items: &[Item<Run>], side: u32) {
        let bracket = |word: u32| Run { word, ..Run::default() };
        for item in items.iter().rev() {
            match item {
                Item::Draw(run) => _ = self.push(*run, side),
                Item::Clip { shapes, content } => {
                    let (address, mut opening) = (self.context.texels.len(), self.push(bracket(ENTRY_OPEN), side));
                    self.list(shapes, opening.last_entry);
                    // Only now is the place of the `|` known, so the `(` is written again.
                    opening.bar = self.push(bracket(ENTRY_ACTIVATE), opening.last_entry).last_entry;
                    self.context.texels[address..][..RUN_TEXELS as usize].copy_from_slice(texels_of(&opening));
                    self.list(content, opening.bar);
                    self.push(bracket(ENTRY_CLOSE), opening.last_entry);
                }
            }
        }
    }
}

//! Turns a filled outline into patches, without Vulkan.
//!
//! | Stage of the CPatch paper | Here |
//! | --- | --- |
//! | Curves | `geometry::split` |
//! | Patch cutting | [`cutting`] |
//! | Graph flattening, fill scoring and cycle extraction | [`sweep`] |
//! | Merging into fat patches | [`fatten`], then [`patches`] for the GPU's layout |
//!
//! Self-intersection cutting and extension correction have nothing to do: see `geometry::implicit`.

mod cutting;
mod fatten;
pub(crate) mod patches;
mod sweep;
#[cfg(test)]
mod tests;

use crate::error::Result;
use crate::geometry::outline::{Contour, Outline, Verb};
use crate::geometry::piece::Piece;
use crate::geometry::segment::Segment;
use crate::geometry::split;
use cutting::{Cell, Span};
pub(crate) use patches::Patches;
use rayon::prelude::*;
use std::cell::RefCell;

/// Which points an outline with overlapping or nested contours fills.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FillRule {
    /// Points that the contours wind around, in sum, any number of times but zero.
    #[default]
    NonZero,
    /// Points that the contours wind around an odd number of times.
    EvenOdd,
}

impl FillRule {
    pub(crate) fn fills(self, winding: i32) -> bool {
        match self {
            Self::NonZero => winding != 0,
            Self::EvenOdd => winding & 1 != 0,
        }
    }
}

/// An outline with more verbs than this is split into pieces in parallel, this many verbs to a job.
const PARALLEL_VERBS: usize = 4096;

/// Buffers that each thread keeps between shapes, so that a small shape allocates only its result.
#[derive(Default)]
struct Workspace {
    curves: Curves,
    cutter: cutting::Scratch,
}

thread_local! {
    static WORKSPACE: RefCell<Option<Box<Workspace>>> = const { RefCell::new(None) };
}

/// The pieces of an outline, in its order, and a span over the whole of each.
#[derive(Default)]
struct Curves {
    pieces: Vec<Piece>,
    spans: Vec<Span>,
}

impl Curves {
    fn add(&mut self, segments: impl Iterator<Item = Segment>) {
        segments.for_each(|segment| {
            split::pieces(&segment, &mut |piece, winding| {
                self.spans.push(Span::whole(self.pieces.len() as u32, &piece, winding));
                self.pieces.push(piece);
            });
        });
    }

    fn of_large(outline: &Outline) -> Self {
        let mut stretches = Vec::new();
        for contour in outline.contours() {
            let mut start = contour.start;
            for verbs in contour.verbs.chunks(PARALLEL_VERBS) {
                stretches.push((Contour { start, verbs, closed: false }, None));
                start = verbs.last().and_then(Verb::end).unwrap_or(start);
            }
            if let Some((_, closing)) = stretches.last_mut().filter(|_| !contour.verbs.is_empty()) {
                *closing = Some(Segment::Line([start, contour.start]));
            }
        }
        let add = |mut curves: Self, (stretch, closing): &(Contour<'_>, Option<Segment>)| {
            curves.add(stretch.segments(false).chain(*closing));
            curves
        };
        let groups: Vec<Self> = stretches.par_iter().fold(Self::default, add).collect();
        let starts: Vec<usize> =
            groups.iter().scan(0, |next, group| Some(std::mem::replace(next, *next + group.pieces.len()))).collect();
        // Most of the cost of joining the groups is the first touch of new memory, so the threads share that too.
        let gather = |index: usize| {
            let group = starts.partition_point(|&start| start <= index) - 1;
            let (Self { pieces, spans }, place) = (&groups[group], index - starts[group]);
            (pieces[place], Span { piece: index as u32, ..spans[place] })
        };
        let (pieces, spans) =
            (0..groups.iter().map(|group| group.pieces.len()).sum()).into_par_iter().map(gather).unzip();
        Self { pieces, spans }
    }
}

/// The outline must have passed `Outline::validate`.
pub(crate) fn fill(outline: &Outline, rule: FillRule) -> Result<Patches> {
    if outline.verbs.len() > PARALLEL_VERBS && crate::jobs::has_rayon() {
        let Curves { pieces, mut spans } = Curves::of_large(outline);
        return cutting::convert(&pieces, Cell::around(&mut spans), rule, &mut cutting::Scratch::default());
    }
    // The workspace is taken, not borrowed: while this thread waits for half of a shape, it may start on another.
    let mut workspace = WORKSPACE.take().unwrap_or_default();
    let Workspace { curves, cutter } = &mut *workspace;
    curves.pieces.clear();
    curves.spans.clear();
    outline.contours().for_each(|contour| curves.add(contour.segments(true)));
    let patches = cutting::convert(&curves.pieces, Cell::around(&mut curves.spans), rule, cutter);
    WORKSPACE.set(Some(workspace));
    patches
}

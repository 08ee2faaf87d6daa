//! A shape's monotone segments, in the form that `shaders/tree/root.comp` reads.

use super::constants::*;
use crate::backend::Records;
use crate::encode::Texel;
use crate::geometry::implicit::Implicit;
use crate::geometry::outline::Outline;
use crate::geometry::piece::{Bend, Piece};
use crate::geometry::split;
use std::sync::Arc;

pub(super) struct Segments {
    pub records: Arc<Records>,
    pub count: u32,
    /// The size of the segments, without the words before them.
    pub texels: u32,
    /// The sums of their widths and heights.
    pub extent_sum: [f64; 2],
}

#[derive(Default)]
struct Builder {
    words: Vec<u32>,
    texels: Vec<Texel>,
    extent_sum: [f64; 2],
}

impl Builder {
    fn push(&mut self, piece: &Piece, is_upward: bool) {
        let curve = Implicit::of(piece);
        let flags = (u32::from(is_upward) * SEGMENT_UPWARD) | (u32::from(curve.is_some()) * SEGMENT_CURVED);
        self.words.push(self.texels.len() as u32 | flags);
        self.texels.push(bytemuck::cast([piece.top, piece.bottom]));
        self.texels.extend(curve.into_iter().flat_map(bytemuck::cast::<Implicit, [Texel; 3]>));
        self.extent_sum = [0, 1].map(|axis| self.extent_sum[axis] + piece.chord()[axis].abs());
    }

    /// Level lines change no winding number, but they carry shortcuts, so no contour may have a gap.
    fn join(&mut self, from: [f32; 2], to: [f32; 2]) {
        if from != to {
            let [top, bottom] = if from[1] > to[1] { [to, from] } else { [from, to] };
            self.push(&Piece { top, bottom, bend: Bend::Line }, from[1] > to[1]);
        }
    }
}

impl Segments {
    pub fn of(outline: &Outline) -> Self {
        let mut builder = Builder::default();
        for contour in outline.contours() {
            let mut ends = None;
            for segment in contour.segments(true) {
                split::pieces(&segment, &mut |piece, winding| {
                    let [from, to] = if winding > 0 { [piece.top, piece.bottom] } else { [piece.bottom, piece.top] };
                    let [_, last] = ends.get_or_insert([from; 2]);
                    builder.join(std::mem::replace(last, to), from);
                    builder.push(&piece, winding < 0);
                });
            }
            ends.into_iter().for_each(|[first, last]| builder.join(last, first));
        }
        let Builder { mut words, texels, extent_sum } = builder;
        let count = words.len() as u32;
        words.resize(words.len().next_multiple_of(4), 0);
        Self {
            records: Records::new([words.as_chunks().0, &texels].concat()),
            count,
            texels: texels.len() as u32,
            extent_sum,
        }
    }
}

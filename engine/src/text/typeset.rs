//! A text that has been shaped and broken into lines, as plain lists.

use super::{Font, Glyph, TextMetrics};
use std::ops::Range;

/// What a reader takes for one character, such as a letter with its accents or an emoji sequence, or else an inline box.
#[derive(Clone, Debug, PartialEq)]
pub struct Cluster {
    /// Its bytes in the text. An ellipsis, and a hyphen at a soft break, have none.
    pub range: Range<usize>,
    /// The left end of its part of the baseline.
    pub origin: [f32; 2],
    /// How much of the line it takes. The letters of a ligature share its width, and the first has its glyph.
    pub width: f32,
    /// The number of its line.
    pub line: usize,
    pub(super) is_rtl: bool,
    /// Whether it is a later letter of a ligature.
    pub(super) is_continuation: bool,
    /// An index into the spans that the text was made from.
    pub(super) span: usize,
    pub(super) content: Content,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Content {
    /// Indices into `Typeset::runs` and `Typeset::glyphs`.
    Glyphs { run: usize, glyphs: Range<usize> },
    /// How far below the baseline its top is.
    Box { top: f32 },
}

/// A line of a [`TextLayout`](super::TextLayout).
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// Its bytes in the text, without a line feed at its end.
    pub range: Range<usize>,
    /// Its left, top, right and bottom, without the spaces at its end.
    pub bounds: [f32; 4],
    /// The height of its baseline.
    pub baseline: f32,
    pub(super) is_rtl: bool,
    /// Indices into `Typeset::clusters`, from left to right.
    pub(super) clusters: Range<usize>,
}

/// The font of some glyphs.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub font: Font,
    pub size: f32,
    /// For an underline and for a strike-through: how far below the baseline its top is, and its thickness.
    pub rules: [[f32; 2]; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Typeset {
    pub text: String,
    /// There is at least one.
    pub lines: Vec<Line>,
    pub clusters: Vec<Cluster>,
    /// Each is placed from its cluster's origin.
    pub glyphs: Vec<Glyph>,
    pub runs: Vec<Run>,
    pub metrics: TextMetrics,
}

impl Typeset {
    pub fn move_line(&mut self, line: usize, [x, y]: [f32; 2]) {
        let Line { bounds: [left, top, right, bottom], baseline, clusters, .. } = &mut self.lines[line];
        (*left, *right, *top, *bottom, *baseline) = (*left + x, *right + x, *top + y, *bottom + y, *baseline + y);
        for Cluster { origin, .. } in &mut self.clusters[clusters.clone()] {
            *origin = [origin[0] + x, origin[1] + y];
        }
    }
}

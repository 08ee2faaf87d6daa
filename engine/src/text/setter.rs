//! Sets a text: its paragraphs through parley, and then what that does not do, which is hyphens, ellipses and anchors.

use super::paragraph::{self, Paragraph};
use super::span::BOX_CHARACTER;
use super::typeset::{Cluster, Content, Line, Run, Typeset};
use super::{Anchor, Fonts, Glyph, Span, TextMetrics, TextStyle};
use crate::error::{Error, Result};
use foldhash::HashMap;
use parley::{Layout, PositionedLayoutItem};
use std::ops::Range;

/// parley numbers its styles in 16 bits, and each stretch of emoji takes one too.
const MAX_SPANS: usize = 16_384;
const SOFT_HYPHEN: char = '\u{AD}';
/// Making room for a hyphen moves the breaks after it. After this many tries, every line gets that room.
const HYPHEN_TRIES: usize = 4;

struct Setter<'a> {
    fonts: &'a mut Fonts,
    spans: &'a [Span<'a>],
    /// Where each span ends in the text.
    span_ends: Vec<usize>,
    style: &'a TextStyle,
    /// The hyphen of each span that has needed one.
    hyphens: HashMap<usize, Cluster>,
    /// The width that each line has been aligned within.
    aligned_within: Vec<f32>,
    set: Typeset,
}

impl Fonts {
    fn check(&self, style: &TextStyle) -> Result<()> {
        style.validate()?;
        match &style.family {
            Some(name) if self.faces.iter().all(|face| face.family() != name) => {
                Err(Error::Invalid(format!("no font was added as \"{name}\"")))
            }
            _ if self.faces.is_empty() => Err(Error::Invalid("no font was added".into())),
            _ => Ok(()),
        }
    }

    pub(super) fn set(&mut self, spans: &[Span<'_>], style: &TextStyle) -> Result<Typeset> {
        if spans.len() > MAX_SPANS {
            return Err(Error::limit("the text", "spans", MAX_SPANS as u64));
        }
        [style].into_iter().chain(spans.iter().filter_map(|span| span.style)).try_for_each(|it| self.check(it))?;
        if spans.iter().filter_map(|span| span.inline).flat_map(|(size, _)| size).any(|it| !(0.0..1e15).contains(&it)) {
            return Err(Error::Invalid("the size of an inline box is negative or not finite".into()));
        }
        let mut set = Typeset::default();
        let append = |span: &Span<'_>| {
            set.text.push_str(span.text);
            set.text.len()
        };
        let (span_ends, mut layout) = (spans.iter().map(append).collect(), std::mem::take(&mut self.layout));
        let (hyphens, aligned_within) = Default::default();
        let setter = Setter { fonts: self, spans, span_ends, style, hyphens, aligned_within, set };
        let set = Error::guard(|cause| Error::Decode(format!("a font is broken: {cause}")), || setter.all(&mut layout));
        self.layout = layout;
        set
    }
}

impl<'a> Setter<'a> {
    fn all(mut self, layout: &mut Layout<()>) -> Result<Typeset> {
        for range in Vec::from_iter(paragraph::ranges(&self.set.text)) {
            if self.set.lines.len() == self.style.max_lines || !self.add_paragraph(range, layout)? {
                self.end_with_ellipsis()?;
                break;
            }
        }
        let Self { mut set, style, aligned_within, .. } = self;
        let widest = set.lines.iter().map(|line| line.bounds[2] - line.bounds[0]).fold(0.0, f32::max);
        let (height, baseline) = (set.lines.last().map_or(0.0, |line| line.bounds[3]), set.lines[0].baseline);
        set.metrics = TextMetrics { size: [widest, height], baseline, lines: set.lines.len() };
        let (width, (across, anchor)) = (style.width.unwrap_or(widest), style.anchor);
        let down = match anchor {
            Anchor::Top => 0.0,
            Anchor::Baseline => baseline,
            Anchor::Middle => height / 2.0,
            Anchor::Bottom => height,
        };
        for (line, within) in aligned_within.into_iter().enumerate() {
            let aligning = (width - within) * style.align.share_on_left(set.lines[line].is_rtl);
            set.move_line(line, [aligning - across * width, -down]);
        }
        Ok(set)
    }

    fn span_at(&self, byte: usize) -> usize {
        self.span_ends.partition_point(|&end| end <= byte)
    }

    /// Adds the lines of a paragraph as far as the limit, and returns whether that is all of them.
    fn add_paragraph(&mut self, range: Range<usize>, layout: &mut Layout<()>) -> Result<bool> {
        let (mut paragraph, mut start) = (Paragraph::default(), range.start);
        while start < range.end {
            let span = self.span_at(start);
            let end = self.span_ends[span].min(range.end);
            paragraph.push(&self.set.text[start..end], start, &self.spans[span], self.style);
            start = end;
        }
        self.fonts.shape(&paragraph, self.style, layout);
        let reserved = self.break_lines(&paragraph, layout)?;
        let (top, room) =
            (self.set.lines.last().map_or(0.0, |it| it.bounds[3]), self.style.max_lines - self.set.lines.len());
        for (index, line) in layout.lines().enumerate().take(room) {
            let first = self.set.clusters.len();
            self.add_clusters(&paragraph, &line)?;
            let (metrics, clusters) = (line.metrics(), &self.set.clusters[first..]);
            let start = paragraph.source_of(line.text_range()).map_or(range.end, |bytes| bytes.start);
            let bytes =
                clusters.iter().map(|it| it.range.clone()).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
            let (left, width, within) = match (&bytes, self.style.width) {
                // parley measures an empty paragraph as a space.
                (None, _) => (0.0, 0.0, 0.0),
                (_, width) => (
                    metrics.offset + if layout.is_rtl() { metrics.hanging_advance } else { 0.0 },
                    clusters.iter().map(|cluster| cluster.width).sum::<f32>() - metrics.hanging_advance,
                    width.map_or(layout.width(), |width| width - reserved.get(index).map_or(0.0, |it| it.min(width))),
                ),
            };
            self.aligned_within.push(within);
            self.set.lines.push(Line {
                range: bytes.unwrap_or(start..start),
                bounds: [left, metrics.block_min_coord, left + width, metrics.block_max_coord],
                baseline: metrics.baseline,
                is_rtl: layout.is_rtl(),
                clusters: first..self.set.clusters.len(),
            });
            self.set.move_line(self.set.lines.len() - 1, [0.0, top]);
            if let Some(hyphen) = self.hyphen_after(&paragraph, &line)? {
                self.append_mark(hyphen);
            }
        }
        Ok(layout.len() <= room)
    }

    /// Breaks the lines so that their hyphens fit, and returns how much of its width each has kept free.
    fn break_lines(&mut self, paragraph: &Paragraph<'_>, layout: &mut Layout<()>) -> Result<Vec<f32>> {
        let mut reserved: Vec<f32> = Vec::new();
        for _ in 0..HYPHEN_TRIES {
            paragraph::break_lines(layout, self.style, |line| reserved.get(line).copied().unwrap_or(0.0));
            reserved.resize(reserved.len().max(layout.len()), 0.0);
            let mut all_fit = true;
            for (line, reserved) in layout.lines().zip(&mut reserved) {
                let needed = self.hyphen_after(paragraph, &line)?.map_or(0.0, |hyphen| hyphen.width);
                (all_fit, *reserved) = (all_fit && needed <= *reserved, reserved.max(needed));
            }
            if all_fit {
                return Ok(reserved);
            }
        }
        let widest = reserved.into_iter().fold(0.0, f32::max);
        paragraph::break_lines(layout, self.style, |_| widest);
        Ok(vec![widest; layout.len()])
    }

    /// Adds the clusters of a line, from left to right.
    fn add_clusters(&mut self, paragraph: &Paragraph<'_>, line: &parley::Line<'_, ()>) -> Result<()> {
        let (number, baseline, mut last_run) = (self.set.lines.len(), line.metrics().baseline, None);
        for item in line.items() {
            let part = match item {
                PositionedLayoutItem::GlyphRun(part) => part,
                PositionedLayoutItem::InlineBox(inline) => {
                    let start = inline.id as usize;
                    self.set.clusters.push(Cluster {
                        range: start..start + BOX_CHARACTER.len(),
                        origin: [inline.x, baseline],
                        width: inline.width,
                        line: number,
                        is_rtl: self.set.clusters.last().is_some_and(|left| left.line == number && left.is_rtl),
                        is_continuation: false,
                        span: self.span_at(start),
                        content: Content::Box { top: inline.y - baseline },
                    });
                    continue;
                }
            };
            // A run comes in parts where its style changes, and all of it is taken with the first.
            if last_run.replace(part.run().index()) == Some(part.run().index()) {
                continue;
            }
            let (run, mut left, mut pen) = (self.add_run(part.run())?, part.offset(), part.offset());
            for cluster in part.run().visual_clusters().filter(|cluster| !cluster.is_hard_line_break()) {
                let Some(range) = paragraph.source_of(cluster.text_range()) else { continue };
                let (first, width) = (self.set.glyphs.len(), cluster.advance());
                for glyph in cluster.glyphs() {
                    self.set
                        .glyphs
                        .push(Glyph::new(glyph.id, [pen - left + glyph.x, part.baseline() - baseline + glyph.y]));
                    pen += glyph.advance;
                }
                let span = self.span_at(range.start);
                match self.set.clusters.last_mut() {
                    // The spaces of a tab.
                    Some(last) if last.line == number && last.range == range => last.width += width,
                    _ => self.set.clusters.push(Cluster {
                        range,
                        origin: [left, baseline],
                        width,
                        line: number,
                        is_rtl: cluster.is_rtl(),
                        is_continuation: cluster.is_ligature_continuation(),
                        span,
                        content: Content::Glyphs { run, glyphs: first..self.set.glyphs.len() },
                    }),
                }
                left += width;
            }
        }
        Ok(())
    }

    fn add_run(&mut self, run: &parley::Run<'_, ()>) -> Result<usize> {
        let face = self.fonts.faces.iter().find(|face| face.is(run.font()));
        let face = face.ok_or_else(|| Error::Decode("a face of a font collection is broken".into()))?;
        let coordinates = run.normalized_coords().iter().map(|coordinate| coordinate.to_bits()).collect();
        let (slant, font) = (run.synthesis().skew().map_or(0.0, |it| it.to_radians().tan()), run.font_metrics());
        let rules =
            [[-font.underline_offset, font.underline_size], [-font.strikethrough_offset, font.strikethrough_size]];
        self.set.runs.push(Run { font: face.at(coordinates, slant), size: run.font_size(), rules });
        Ok(self.set.runs.len() - 1)
    }

    /// Shapes something that is not in the text, in the style of a span. It is yet to be placed.
    fn mark(&mut self, text: &str, span: usize) -> Result<Option<Cluster>> {
        let Some(like) = self.spans.get(span) else { return Ok(None) };
        let (mut paragraph, mut layout, first) = (Paragraph::default(), Layout::new(), self.set.glyphs.len());
        paragraph.push(text, 0, &Span { inline: None, ..like.clone() }, self.style);
        self.fonts.shape(&paragraph, self.style, &mut layout);
        layout.break_all_lines(None);
        let Some(PositionedLayoutItem::GlyphRun(part)) = layout.get(0).and_then(|line| line.items().next()) else {
            return Ok(None);
        };
        if part.glyphs().any(|glyph| glyph.id == 0) {
            return Ok(None);
        }
        self.set.glyphs.extend(part.positioned_glyphs().map(|it| Glyph::new(it.id, [it.x, it.y - part.baseline()])));
        let content = Content::Glyphs { run: self.add_run(part.run())?, glyphs: first..self.set.glyphs.len() };
        let (range, origin, line, is_rtl, is_continuation) = Default::default();
        Ok(Some(Cluster { range, origin, width: part.advance(), line, is_rtl, is_continuation, span, content }))
    }

    /// The hyphen for a line that is broken at a soft one.
    fn hyphen_after(&mut self, paragraph: &Paragraph<'_>, line: &parley::Line<'_, ()>) -> Result<Option<Cluster>> {
        let end = line.text_range().end;
        let is_soft = end < paragraph.text.len() && paragraph.text[..end].ends_with(SOFT_HYPHEN);
        let Some(bytes) = is_soft.then(|| paragraph.source_of(end - 1..end)).flatten() else { return Ok(None) };
        let span = self.span_at(bytes.start);
        if !self.hyphens.contains_key(&span) {
            let hyphen = self.mark("-", span)?;
            self.hyphens.extend(hyphen.map(|hyphen| (span, hyphen)));
        }
        Ok(self.hyphens.get(&span).cloned())
    }

    /// Puts a mark at the end of the last line, which grows to the right.
    fn append_mark(&mut self, mark: Cluster) {
        let (number, width) = (self.set.lines.len() - 1, mark.width);
        let Line { range, bounds: [left, _, right, _], baseline, is_rtl, clusters } = self.set.lines[number].clone();
        self.set.move_line(number, [if is_rtl { width } else { 0.0 }, 0.0]);
        let (index, x) = if is_rtl { (clusters.start, left) } else { (clusters.end, right) };
        let mark = Cluster { range: range.end..range.end, origin: [x, baseline], line: number, is_rtl, ..mark };
        self.set.clusters.insert(index, mark);
        let line = &mut self.set.lines[number];
        (line.bounds[0], line.bounds[2], line.clusters.end) = (left, right + width, clusters.end + 1);
        self.aligned_within[number] += width;
    }

    /// Cuts the last line short enough for an ellipsis, and adds that.
    fn end_with_ellipsis(&mut self) -> Result<()> {
        let number = self.set.lines.len() - 1;
        let Line { range, clusters, .. } = self.set.lines[number].clone();
        let span = self.span_at(range.end.saturating_sub(usize::from(!range.is_empty())));
        let ellipsis = self.mark("\u{2026}", span)?.map_or_else(|| self.mark("...", span), |it| Ok(Some(it)))?;
        let room = self.style.width.unwrap_or(f32::INFINITY) - ellipsis.as_ref().map_or(0.0, |it| it.width);

        let mut kept = Vec::from_iter(self.set.clusters.drain(clusters.clone()).filter(|it| !it.range.is_empty()));
        let mut in_reading_order = Vec::from_iter(&kept);
        in_reading_order.sort_by_key(|cluster| cluster.range.start);
        let (mut end, mut width) = (range.start, 0.0);
        for ligature in in_reading_order.chunk_by(|_, next| next.is_continuation) {
            width += ligature.iter().map(|cluster| cluster.width).sum::<f32>();
            let last = &ligature[ligature.len() - 1].range;
            end = if width <= room && !self.set.text[last.clone()].trim().is_empty() { last.end } else { end };
        }
        kept.retain(|cluster| cluster.range.end <= end);
        let place = |left: f32, cluster: &mut Cluster| {
            cluster.origin[0] = left;
            left + cluster.width
        };
        let (width, line) = (kept.iter_mut().fold(0.0, place), &mut self.set.lines[number]);
        (line.range.end, line.bounds[0], line.bounds[2], line.clusters.end) =
            (end, 0.0, width, clusters.start + kept.len());
        self.aligned_within[number] = width;
        self.set.clusters.append(&mut kept);
        ellipsis.into_iter().for_each(|ellipsis| self.append_mark(ellipsis));
        Ok(())
    }
}

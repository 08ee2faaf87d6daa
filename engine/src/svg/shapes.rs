//! The distinct fills and strokes of a document.

use super::css::NON_SCALING;
use crate::error::Result;
use crate::jobs::map_in_parallel;
use crate::{Cap, Converter, FillRule, Join, Outline, Shape, ShapeSource, Stroke, Transform};
use foldhash::{HashMap, HashMapExt};
use std::hash::{BuildHasher, Hash, Hasher};
use usvg::tiny_skia_path::{Path, PathSegment, Point};

#[derive(Clone, PartialEq)]
pub(super) enum Style {
    Fill(FillRule),
    Stroke(Stroke),
    /// A stroke whose width is in pixels.
    Hairline(Stroke),
}

#[derive(PartialEq)]
struct Key<'a> {
    path: &'a Path,
    style: Style,
    /// A matrix that is applied before conversion.
    baked: Option<Box<Transform>>,
}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Adding zero gives -0 the bits of 0, which it equals.
        self.path.points().iter().for_each(|point| state.write_u64(bytemuck::cast([point.x + 0.0, point.y + 0.0])));
        self.baked
            .iter()
            .flat_map(|matrix| matrix.rows())
            .flatten()
            .for_each(|entry| state.write_u64((entry + 0.0).to_bits()));
        state.write_u32(match &self.style {
            Style::Fill(rule) => *rule as u32,
            Style::Stroke(stroke) | Style::Hairline(stroke) => {
                (stroke.width + stroke.tolerance + stroke.dash_offset).to_bits()
            }
        });
    }
}

/// A fill or a stroke that is to be converted. The id and the number of its path name it in an error.
struct ShapeRequest<'a> {
    key: Key<'a>,
    id: &'a str,
    number: usize,
}

#[derive(Default)]
pub(super) struct Shapes<'a> {
    requests: Vec<ShapeRequest<'a>>,
}

/// The distinct shapes, and which of them each request has.
#[derive(Debug)]
pub(super) struct Converted {
    pub distinct: Vec<Shape>,
    choices: Vec<usize>,
}

impl Converted {
    pub fn get(&self, request: usize) -> &Shape {
        &self.distinct[self.choices[request]]
    }
}

impl<'a> Shapes<'a> {
    /// Lists the shape that the path with this `number` has in this style, and returns the request's index.
    pub fn add(&mut self, path: &'a usvg::Path, number: usize, style: Style, baked: Option<Transform>) -> usize {
        self.requests.push(ShapeRequest {
            key: Key { path: path.data(), style, baked: baked.map(Box::new) },
            id: path.id(),
            number,
        });
        self.requests.len() - 1
    }

    pub fn convert(&self, converter: &Converter) -> Result<Converted> {
        let hasher = foldhash::quality::FixedState::default();
        let hash = |requests: &&[ShapeRequest<'_>]| Vec::from_iter(requests.iter().map(|it| hasher.hash_one(&it.key)));
        let parts = Vec::from_iter(self.requests.chunks(256));
        let hashes = converter.install(|| map_in_parallel(&parts, hash))?.concat();
        let (mut by_hash, mut distinct) =
            (HashMap::with_capacity(self.requests.len()), Vec::<&ShapeRequest<'_>>::new());
        let choose = |(index, hash): (usize, u64)| {
            let request = &self.requests[index];
            let known = *by_hash.entry(hash).or_insert(distinct.len());
            if distinct.get(known).is_some_and(|twin| twin.key == request.key) {
                return known;
            }
            distinct.push(request);
            distinct.len() - 1
        };
        let choices = hashes.into_iter().enumerate().map(choose).collect();
        let results =
            converter.convert_each(&distinct, |ShapeRequest { key: Key { path, style, baked }, id, number }| {
                let convert = |source: ShapeSource| source.into_shape(baked.as_deref(), converter.defers);
                let shape = match style {
                    Style::Fill(rule) => convert(ShapeSource::fill(outline(path, id), *rule)),
                    Style::Stroke(stroke) => convert(ShapeSource::stroke(outline(path, id), stroke)),
                    Style::Hairline(stroke) => Shape::hairline(outline(path, id), stroke),
                };
                shape.map_err(|error| if id.is_empty() { error.within(format_args!("path {number}")) } else { error })
            });
        Ok(Converted { distinct: results.into_iter().collect::<Result<_>>()?, choices })
    }
}

fn outline(path: &Path, id: &str) -> Outline {
    let point = |p: Point| [p.x, p.y];
    let mut outline = if id.is_empty() { Outline::new() } else { Outline::new().named(id) };
    outline.verbs.reserve(path.len());
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(to) => outline.move_to(point(to)),
            PathSegment::LineTo(to) => outline.line_to(point(to)),
            PathSegment::QuadTo(control, to) => outline.quad_to(point(control), point(to)),
            PathSegment::CubicTo(first, second, to) => outline.cubic_to(point(first), point(second), point(to)),
            PathSegment::Close => outline.close(),
        };
    }
    outline
}

pub(super) fn fill_style(rule: usvg::FillRule) -> Style {
    Style::Fill(if rule == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero })
}

pub(super) fn stroke_style(stroke: &usvg::Stroke, tolerance: f32, is_even: bool) -> Style {
    let cap = match stroke.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    };
    let join = match stroke.linejoin() {
        usvg::LineJoin::Miter => Join::Miter,
        usvg::LineJoin::MiterClip => Join::MiterClip,
        usvg::LineJoin::Round => Join::Round,
        usvg::LineJoin::Bevel => Join::Bevel,
    };
    let (width, marked_limit) = (stroke.width().get(), stroke.miterlimit().get());
    let style = Stroke { is_even, ..Stroke::new(width) }
        .cap(cap)
        .join(join)
        .miter_limit(marked_limit % NON_SCALING)
        // A stroke far thinner than a pixel must still keep its area.
        .tolerance(tolerance.min(width / 8.0))
        .dashes(stroke.dasharray().unwrap_or_default(), stroke.dashoffset());
    if marked_limit > NON_SCALING { Style::Hairline(style) } else { Style::Stroke(style) }
}

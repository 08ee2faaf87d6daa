//! The distinct fills and strokes of a document.

use crate::error::Result;
use crate::{Cap, Converter, FillRule, Join, Outline, Shape, ShapeSource, Stroke, Transform};
use foldhash::HashMap;
use std::hash::{Hash, Hasher};
use usvg::tiny_skia_path::{Path, PathSegment, Point};

#[derive(Clone, PartialEq)]
pub(super) enum Style {
    Fill(FillRule),
    Stroke(Stroke),
}

#[derive(Clone, PartialEq)]
struct Key<'a> {
    path: &'a Path,
    style: Style,
    /// A matrix that is applied before conversion.
    baked: Option<Transform>,
}

// usvg's coordinates and lengths are finite, and so are baked matrices.
impl Eq for Key<'_> {}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Adding zero gives -0 the bits of 0, which it equals.
        self.path.points().iter().for_each(|point| state.write_u64(bytemuck::cast([point.x + 0.0, point.y + 0.0])));
        self.baked
            .iter()
            .flat_map(Transform::rows)
            .flatten()
            .for_each(|entry| state.write_u64((entry + 0.0).to_bits()));
        if let Style::Stroke(stroke) = &self.style {
            state.write_u32((stroke.width + stroke.tolerance + stroke.dash_offset).to_bits());
        }
    }
}

#[derive(Default)]
pub(super) struct Shapes<'a> {
    indices: HashMap<Key<'a>, usize>,
    /// Each shape, with the id and the number of the first path that has it.
    jobs: Vec<(Key<'a>, &'a str, usize)>,
}

impl<'a> Shapes<'a> {
    /// The index of the shape that the path with this `number` has in this style.
    pub fn index_of(&mut self, path: &'a usvg::Path, number: usize, style: Style, baked: Option<Transform>) -> usize {
        *self.indices.entry(Key { path: path.data(), style, baked }).or_insert_with_key(|key| {
            self.jobs.push((key.clone(), path.id(), number));
            self.jobs.len() - 1
        })
    }

    pub fn convert(&self, converter: &Converter) -> Result<Vec<Shape>> {
        let results = converter.convert_each(&self.jobs, |(Key { path, style, baked }, id, number)| {
            let source = match style {
                Style::Fill(rule) => ShapeSource::fill(outline(path, id), *rule),
                Style::Stroke(stroke) => ShapeSource::stroke(outline(path, id), stroke),
            };
            source
                .convert_under(baked.as_ref())
                .map_err(|error| if id.is_empty() { error.within(format_args!("path {number}")) } else { error })
        });
        results.into_iter().collect()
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

pub(super) fn stroke_style(stroke: &usvg::Stroke, tolerance: f32) -> Style {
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
    let width = stroke.width().get();
    let style = Stroke::new(width).cap(cap).join(join).miter_limit(stroke.miterlimit().get());
    // A stroke far thinner than a pixel must still keep its area.
    Style::Stroke(
        style.tolerance(tolerance.min(width / 8.0)).dashes(stroke.dasharray().unwrap_or_default(), stroke.dashoffset()),
    )
}

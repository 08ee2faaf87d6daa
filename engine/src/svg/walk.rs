//! Walks a usvg tree in painting order, listing draws.

use super::paint;
use super::shapes::{self, Shapes, Style};
use crate::{Paint, Transform};

/// How far the side of a stroke may be from the true one, in pixels.
const STROKE_TOLERANCE_PX: f64 = 1.0 / 30.0;

pub(super) struct Walker<'a> {
    scale: f64,
    paths_seen: usize,
    pub shapes: Shapes<'a>,
    /// Each draw, with the index of its shape.
    pub draws: Vec<(usize, Transform, Paint)>,
    pub warnings: Vec<String>,
}

impl<'a> Walker<'a> {
    pub fn new(scale: f32, warnings: Vec<String>) -> Self {
        Self { scale: scale.into(), paths_seen: 0, shapes: Shapes::default(), draws: Vec::new(), warnings }
    }

    fn warn(&mut self, element: &str, id: &str, problem: &str) {
        self.warnings.push(if id.is_empty() {
            format!("{element} {problem}")
        } else {
            format!("{element} \"{id}\" {problem}")
        });
    }

    pub fn group(&mut self, group: &'a usvg::Group, parent: Transform, opacity: f32) {
        let (transform, opacity) = (parent * paint::transform(group.transform()), opacity * group.opacity().get());
        if let Some(clip) = group.clip_path() {
            self.warn("clipPath", clip.id(), "is not applied");
        }
        if let Some(mask) = group.mask() {
            self.warn("mask", mask.id(), "is not applied");
        }
        for filter in group.filters() {
            self.warn("filter", filter.id(), "is not applied");
        }
        if group.blend_mode() != usvg::BlendMode::Normal {
            self.warn("group", group.id(), "is drawn without its blend mode");
        }
        let first_draw = self.draws.len();
        for node in group.children() {
            match node {
                usvg::Node::Group(child) => self.group(child, transform, opacity),
                usvg::Node::Text(text) => self.group(text.flattened(), transform, opacity),
                usvg::Node::Path(path) => self.path(path, transform, opacity),
                usvg::Node::Image(image) => self.warn("image", image.id(), "is not drawn"),
            }
        }
        if group.opacity().get() < 1.0 && self.draws.len() > first_draw + 1 {
            self.warn("group", group.id(), "has its opacity applied to each child, not to the group as one");
        }
    }

    fn path(&mut self, path: &'a usvg::Path, transform: Transform, opacity: f32) {
        self.paths_seen += 1;
        if !path.is_visible() {
            return;
        }
        let fill = path.fill().map(|fill| (shapes::fill_style(fill.rule()), fill.paint(), fill.opacity()));
        let stroke =
            path.stroke().map(|stroke| (self.stroke_style(stroke, &transform), stroke.paint(), stroke.opacity()));
        let in_order =
            if path.paint_order() == usvg::PaintOrder::FillAndStroke { [fill, stroke] } else { [stroke, fill] };
        for (style, paint, own_opacity) in in_order.into_iter().flatten() {
            match paint::paint(paint, opacity * own_opacity.get()) {
                Some(paint) => self.draw(path, style, transform, paint),
                None => self.warn("path", path.id(), "is not drawn where it is painted with a pattern"),
            }
        }
    }

    /// Draws that only scale and translate are the fastest, so a fixed turn, shear or mirror goes into the shape.
    fn draw(&mut self, path: &'a usvg::Path, style: Style, transform: Transform, mut paint: Paint) {
        let [[a, b, _], [c, ..], _] = transform.rows();
        let baked = Some(transform).filter(|transform| (a < 0.0 || b != 0.0 || c != 0.0) && transform.is_finite());
        if let Some(baked) = baked {
            paint.gradient = paint.gradient.map(|gradient| gradient.transformed(baked));
        }
        let shape = self.shapes.add(path, self.paths_seen, style, baked);
        self.draws.push((shape, if baked.is_some() { Transform::IDENTITY } else { transform }, paint));
    }

    fn stroke_style(&self, stroke: &usvg::Stroke, transform: &Transform) -> Style {
        let [[a, b, _], [c, d, _], _] = transform.rows();
        // The matrix's larger singular value.
        let stretch = ((a + d).hypot(c - b) + (a - d).hypot(c + b)) / 2.0;
        shapes::stroke_style(stroke, (STROKE_TOLERANCE_PX / (self.scale.abs() * stretch)) as f32)
    }
}

//! Drawings in Vello's types. Clips, masks, filters, images and text are left out.

use anyhow::Result;
use usvg::tiny_skia_path::{PathSegment, Point};
use vello::kurbo::{Affine, BezPath, Cap, Join, Stroke};
use vello::peniko::{Brush, Color, Extend, Fill, Gradient, InterpolationAlphaSpace, Style};

#[derive(Clone)]
pub struct Mark {
    pub path: BezPath,
    pub style: Style,
    pub transform: Affine,
    pub brush: Brush,
    pub brush_transform: Affine,
}

impl Mark {
    pub fn filled(path: BezPath, [r, g, b]: [u8; 3]) -> Self {
        let (transform, brush_transform) = Default::default();
        Self { path, style: Fill::NonZero.into(), transform, brush: Color::from_rgb8(r, g, b).into(), brush_transform }
    }
}

pub fn from_svg(bytes: &[u8]) -> Result<Vec<Mark>> {
    let tree = usvg::Tree::from_data(bytes, &Default::default(), &Default::default())?;
    let mut marks = Vec::new();
    add_group(tree.root(), 1.0, &mut marks);
    Ok(marks)
}

fn add_group(group: &usvg::Group, opacity: f32, marks: &mut Vec<Mark>) {
    for node in group.children() {
        if let usvg::Node::Group(inner) = node {
            add_group(inner, opacity * inner.opacity().get(), marks);
        } else if let usvg::Node::Path(path) = node {
            let rule =
                |fill: &usvg::Fill| if fill.rule() == usvg::FillRule::NonZero { Fill::NonZero } else { Fill::EvenOdd };
            let fill = path.fill().map(|fill| (Style::from(rule(fill)), fill.paint(), fill.opacity()));
            let stroke = path.stroke().map(|stroke| (pen(stroke).into(), stroke.paint(), stroke.opacity()));
            marks.extend([fill, stroke].into_iter().flatten().filter_map(|(style, paint, own)| {
                let (brush, brush_transform) = brush(paint, opacity * own.get())?;
                let elements = path.data().segments().fold(BezPath::new(), with_segment);
                Some(Mark { path: elements, style, transform: matrix(path.abs_transform()), brush, brush_transform })
            }));
        }
    }
}

fn with_segment(mut path: BezPath, segment: PathSegment) -> BezPath {
    let pair = |point: Point| (point.x, point.y);
    match segment {
        PathSegment::Close => path.close_path(),
        PathSegment::MoveTo(end) => path.move_to(pair(end)),
        PathSegment::LineTo(end) => path.line_to(pair(end)),
        PathSegment::QuadTo(control, end) => path.quad_to(pair(control), pair(end)),
        PathSegment::CubicTo(first, second, end) => path.curve_to(pair(first), pair(second), pair(end)),
    }
    path
}

fn matrix(usvg::Transform { sx, ky, kx, sy, tx, ty }: usvg::Transform) -> Affine {
    Affine::new([sx, ky, kx, sy, tx, ty].map(Into::into))
}

fn pen(stroke: &usvg::Stroke) -> Stroke {
    let mut pen = Stroke::new(stroke.width().get().into());
    pen.join = match stroke.linejoin() {
        usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => Join::Miter,
        usvg::LineJoin::Bevel => Join::Bevel,
        usvg::LineJoin::Round => Join::Round,
    };
    pen.start_cap = [Cap::Butt, Cap::Round, Cap::Square][stroke.linecap() as usize];
    (pen.end_cap, pen.miter_limit, pen.dash_offset) =
        (pen.start_cap, stroke.miterlimit().get().into(), stroke.dashoffset().into());
    pen.dash_pattern.extend(stroke.dasharray().into_iter().flatten().map(|&length| f64::from(length)));
    pen
}

fn brush(paint: &usvg::Paint, opacity: f32) -> Option<(Brush, Affine)> {
    let faded =
        |rgb: usvg::Color, alpha: f32| Color::from_rgb8(rgb.red, rgb.green, rgb.blue).with_alpha(alpha * opacity);
    let (mut gradient, base): (Gradient, &usvg::BaseGradient) = match paint {
        usvg::Paint::Pattern(_) => return None,
        usvg::Paint::Color(rgb) => return Some((faded(*rgb, 1.0).into(), Affine::IDENTITY)),
        usvg::Paint::LinearGradient(line) => {
            (Gradient::new_linear((line.x1(), line.y1()), (line.x2(), line.y2())), line)
        }
        usvg::Paint::RadialGradient(disc) => (
            Gradient::new_two_point_radial(
                (disc.fx(), disc.fy()),
                disc.fr().get(),
                (disc.cx(), disc.cy()),
                disc.r().get(),
            ),
            disc,
        ),
    };
    gradient.stops.extend(
        base.stops().iter().map(|stop| (stop.offset().get(), faded(stop.color(), stop.opacity().get())).into()),
    );
    gradient.extend = [Extend::Pad, Extend::Reflect, Extend::Repeat][base.spread_method() as usize];
    gradient.interpolation_alpha_space = InterpolationAlphaSpace::Unpremultiplied;
    Some((gradient.into(), matrix(base.transform())))
}

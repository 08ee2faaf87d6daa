//! Strokes, and converted shapes.

use crate::boundary::*;
use crate::enums::*;
use crate::path::CpatchPath;
use crate::values::{CpatchPoint, CpatchRect};
use engine::{Converter, Shape, ShapeSource, Stroke};

/// A fill or a stroke that has been converted. Draw it any number of times, under any matrix, on any node. Immutable.
pub struct CpatchShape(pub(crate) Shape);

/// How a path is stroked. The defaults are SVG's.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchStroke {
    pub struct_size: usize,
    /// The lengths of dashes and gaps in turn, and how far into that pattern each contour starts.
    pub dashes: *const f32,
    pub dash_count: usize,
    pub dash_offset: f32,
    pub width: f32,
    pub cap: CpatchCap,
    pub join: CpatchJoin,
    pub miter_limit: f32,
    /// How far an edge may be from the true one. The default, 0, means a thousandth of the width.
    pub tolerance: f32,
    /// Where it is thinner than a pixel, draws it a pixel wide and fainter, so that it does not shimmer.
    pub even: CpatchBool,
}

unsafe impl Growing for CpatchStroke {
    fn defaults() -> Self {
        Self { width: 1.0, miter_limit: 4.0, ..Self::zeroed() }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_stroke_init(target: *mut CpatchStroke, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

impl CpatchStroke {
    pub(crate) unsafe fn get(given: *const Self) -> Result<Stroke> {
        let it = unsafe { Self::read(given) }?;
        let stroke = Stroke::new(it.width).cap(pick(it.cap, CAPS, "the cap")?).join(pick(it.join, JOINS, "the join")?);
        let stroke = stroke
            .miter_limit(it.miter_limit)
            .dashes(unsafe { slice(it.dashes, it.dash_count, "dashes") }?, it.dash_offset);
        let stroke = if it.tolerance == 0.0 { stroke } else { stroke.tolerance(it.tolerance) };
        Ok(if it.even == 0 { stroke } else { stroke.even() })
    }
}

/// Converts a fill, on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_shape_fill(
    path: Option<&CpatchPath>,
    rule: CpatchFillRule,
    shape: Option<&mut *mut CpatchShape>,
) -> CpatchStatus {
    create(shape, || Shape::fill(&need(path, "path")?.0, pick(rule, FILL_RULES, "the fill rule")?).map(CpatchShape))
}

/// Converts a stroke, on this thread. Its width grows with the matrix of each draw.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_shape_stroke(
    path: Option<&CpatchPath>,
    stroke: *const CpatchStroke,
    shape: Option<&mut *mut CpatchShape>,
) -> CpatchStatus {
    create(shape, || Shape::stroke(&need(path, "path")?.0, &unsafe { CpatchStroke::get(stroke) }?).map(CpatchShape))
}

/// A stroke whose width and dashes are in pixels, whatever the matrix. It converts again for each new scale.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_shape_hairline(
    path: Option<&CpatchPath>,
    stroke: *const CpatchStroke,
    shape: Option<&mut *mut CpatchShape>,
) -> CpatchStatus {
    create(shape, || Shape::hairline(&need(path, "path")?.0, &unsafe { CpatchStroke::get(stroke) }?).map(CpatchShape))
}

/// A stroke of a path, or if `stroke` is null a fill.
#[repr(C)]
pub struct CpatchShapeSource {
    pub path: *const CpatchPath,
    pub stroke: *const CpatchStroke,
    pub rule: CpatchFillRule,
}

/// Converts `count` shapes in parallel, and waits for them. If any fails, all the handles are null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_shapes_convert(
    sources: *const CpatchShapeSource,
    count: usize,
    shapes: *mut *mut CpatchShape,
) -> CpatchStatus {
    let source = |it: &CpatchShapeSource| unsafe {
        let path = &need(it.path.as_ref(), "a source's path")?.0;
        match it.stroke.is_null() {
            true => Ok(ShapeSource::fill(path, pick(it.rule, FILL_RULES, "the fill rule")?)),
            false => Ok(ShapeSource::stroke(path, &CpatchStroke::get(it.stroke)?)),
        }
    };
    call(|| unsafe {
        slice(shapes.cast::<std::mem::MaybeUninit<*mut CpatchShape>>(), count, "shapes")?;
        (0..count).for_each(|index| shapes.add(index).write(std::ptr::null_mut()));
        let sources = slice(sources, count, "sources")?.iter().map(source).collect::<Result<Vec<_>>>()?;
        let converted = Converter::new().convert_all(&sources).into_iter().collect::<Result<Vec<_>>>()?;
        for (index, shape) in converted.into_iter().enumerate() {
            shapes.add(index).write(Box::into_raw(CpatchShape(shape).into()));
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_shape_destroy(shape: Option<Box<CpatchShape>>) {
    destroy(shape);
}

/// A box that holds the shape. That of an empty shape or a hairline has no size.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_shape_bounds(shape: Option<&CpatchShape>, bounds: Option<&mut CpatchRect>) -> CpatchStatus {
    answer(bounds, || Ok(CpatchRect::of_edges(need(shape, "shape")?.0.bounds().unwrap_or_default())))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_shape_contains(
    shape: Option<&CpatchShape>,
    point: CpatchPoint,
    contains: Option<&mut CpatchBool>,
) -> CpatchStatus {
    answer(contains, || Ok(need(shape, "shape")?.0.contains(point.get()?).into()))
}

//! Gradients and patterns.

use crate::boundary::*;
use crate::enums::*;
use crate::image::CpatchImage;
use crate::scene::CpatchScene;
use crate::values::{CpatchColor, CpatchPoint, CpatchTransform};
use engine::{Color, Error, Gradient, Paint, Pattern};

/// What a shape is filled with, in the shape's own units. A plain colour needs none. Immutable.
///
/// A draw takes a paint and a colour. If the paint is null the colour is used alone, and otherwise it tints the paint.
pub struct CpatchPaint(Paint);

/// What a paint is, and which fields of `CpatchPaintInfo` count for it.
pub type CpatchPaintKind = u32;
/// White, for the colour of a draw to tint. It is for `additive` and `crisp`.
pub const CPATCH_PAINT_COLOR: CpatchPaintKind = 0;
/// From `start` to `end`.
pub const CPATCH_PAINT_LINEAR: CpatchPaintKind = 1;
/// From the circle at `start` with `start_radius` to that at `end` with `end_radius`.
pub const CPATCH_PAINT_RADIAL: CpatchPaintKind = 2;
/// Around `start`, from `start_angle` on by `sweep_angle`.
pub const CPATCH_PAINT_SWEEP: CpatchPaintKind = 3;
/// `image`, with a unit for each pixel.
pub const CPATCH_PAINT_IMAGE: CpatchPaintKind = 4;
/// The part of `scene` from the origin to `end`.
pub const CPATCH_PAINT_SCENE: CpatchPaintKind = 5;
/// `image` stretched over the layer and blurred by `blur_px`: frosted glass.
pub const CPATCH_PAINT_BACKDROP: CpatchPaintKind = 6;

#[repr(C)]
pub struct CpatchStop {
    /// From 0 to 1.
    pub offset: f32,
    pub color: CpatchColor,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchPaintInfo {
    pub struct_size: usize,
    /// Moves the paint within the shape.
    pub transform: CpatchTransform,
    pub stops: *const CpatchStop,
    pub stop_count: usize,
    pub image: *const CpatchImage,
    pub scene: *const CpatchScene,
    pub kind: CpatchPaintKind,
    pub start: CpatchPoint,
    pub end: CpatchPoint,
    pub start_radius: f32,
    pub end_radius: f32,
    pub start_angle: f32,
    /// The default is a whole turn.
    pub sweep_angle: f32,
    pub blur_px: f32,
    pub spread: CpatchSpread,
    /// The default is mipmaps.
    pub sampling: CpatchSampling,
    /// The default is to clamp, so set these to repeat an image or a scene.
    pub wrap_x: CpatchWrap,
    pub wrap_y: CpatchWrap,
    /// Adds its light to all that is behind it, your frame included, and hides nothing.
    pub additive: CpatchBool,
    /// Switches antialiasing off, with the patch method.
    pub crisp: CpatchBool,
}

unsafe impl Growing for CpatchPaintInfo {
    fn defaults() -> Self {
        Self {
            transform: CpatchTransform::IDENTITY,
            sweep_angle: std::f32::consts::TAU,
            sampling: CPATCH_SAMPLING_MIPMAP,
            ..Self::zeroed()
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_paint_info_init(target: *mut CpatchPaintInfo, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

impl CpatchPaintInfo {
    unsafe fn get(&self) -> Result<Paint> {
        let (start, end, transform) = (self.start.get()?, self.end.get()?, self.transform.get()?);
        finite(
            [self.start_radius, self.end_radius, self.start_angle, self.sweep_angle, self.blur_px],
            "a number in the paint",
        )?;
        let stop = |stop: &CpatchStop| Ok((finite([stop.offset], "a stop's offset")?[0], stop.color.get()?));
        let stops =
            unsafe { slice(self.stops, self.stop_count, "stops") }?.iter().map(stop).collect::<Result<Vec<_>>>()?;
        let (spread, sampling) = (pick(self.spread, SPREADS, "spread")?, pick(self.sampling, SAMPLINGS, "sampling")?);
        let (wrap_x, wrap_y) = (pick(self.wrap_x, WRAPS, "wrap_x")?, pick(self.wrap_y, WRAPS, "wrap_y")?);
        let gradient = |gradient: Gradient| gradient.spread(spread).transformed(transform).into();
        let pattern = |pattern: Pattern| pattern.sampling(sampling).wrap(wrap_x, wrap_y).transformed(transform).into();
        let (image, scene) = unsafe { (need(self.image.as_ref(), "image"), need(self.scene.as_ref(), "scene")) };
        let paint: Paint = match self.kind {
            CPATCH_PAINT_COLOR => Color::WHITE.into(),
            CPATCH_PAINT_LINEAR => gradient(Gradient::linear(start, end, &stops)),
            CPATCH_PAINT_RADIAL => {
                gradient(Gradient::two_point(start, self.start_radius, end, self.end_radius, &stops))
            }
            CPATCH_PAINT_SWEEP => gradient(Gradient::sweep(start, self.start_angle, self.sweep_angle, &stops)),
            CPATCH_PAINT_IMAGE => pattern(Pattern::image(&image?.0)),
            CPATCH_PAINT_SCENE => pattern(Pattern::scene(scene?.0.scene()?, end)),
            CPATCH_PAINT_BACKDROP => Pattern::backdrop(&image?.0, self.blur_px).into(),
            other => return Err(Error::Invalid(format!("{other} is not a value for the kind of paint"))),
        };
        let paint = if self.additive == 0 { paint } else { paint.additive() };
        Ok(if self.crisp == 0 { paint } else { paint.crisp() })
    }
}

/// What a draw's two arguments stand for.
pub(crate) fn paint_of(paint: Option<&CpatchPaint>, color: CpatchColor) -> Result<Paint> {
    color.get().map(|color| paint.map_or(color.into(), |paint| paint.0.clone().tinted(color)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_paint_create(
    info: *const CpatchPaintInfo,
    paint: Option<&mut *mut CpatchPaint>,
) -> CpatchStatus {
    create(paint, || unsafe { CpatchPaintInfo::read_needed(info, "info")?.get() }.map(CpatchPaint))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_paint_destroy(paint: Option<Box<CpatchPaint>>) {
    destroy(paint);
}

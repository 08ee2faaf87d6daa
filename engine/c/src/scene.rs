//! Scenes: draws, pushes and pops.

use crate::boundary::*;
use crate::enums::*;
use crate::filter::CpatchFilter;
use crate::image::CpatchImage;
use crate::paint::{CpatchPaint, paint_of};
use crate::path::CpatchPath;
use crate::shape::{CpatchShape, CpatchStroke};
use crate::values::*;
use engine::{Canvas, Error, Scene, Transform};

/// A list of draws from back to front, and a cache of paths. Clear it and fill it again in each frame.
///
/// One thread at a time may change it. Wherever a scene is read, each of its pushes must have been popped.
pub struct CpatchScene(pub(crate) Canvas);

/// What a hit test gives where there is no draw.
pub const CPATCH_NO_DRAW: i64 = -1;

fn edit<T>(scene: Option<&mut CpatchScene>, body: impl FnOnce(&mut Canvas) -> Result<T>) -> CpatchStatus {
    call(|| body(&mut need(scene, "scene")?.0).map(drop))
}

/// Lends `body` what to draw into, and the matrix to draw with.
pub(crate) fn draw<T>(
    scene: Option<&mut CpatchScene>,
    transform: Option<&CpatchTransform>,
    body: impl FnOnce(&mut Scene, Transform) -> Result<T>,
) -> CpatchStatus {
    edit(scene, |canvas| {
        let (scene, pushed) = canvas.target();
        body(scene, pushed * or_identity(transform)?)
    })
}

/// As `edit`, with another scene to read.
unsafe fn edit_with(
    scene: *mut CpatchScene,
    other: *const CpatchScene,
    body: impl FnOnce(&mut Canvas, &Scene) -> Result,
) -> CpatchStatus {
    call(|| unsafe {
        if !scene.is_null() && std::ptr::eq(scene, other) {
            return Err(Error::Invalid("a scene cannot be put into itself".into()));
        }
        body(&mut need(scene.as_mut(), "scene")?.0, need(other.as_ref(), "the other scene")?.0.scene()?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_create(scene: Option<&mut *mut CpatchScene>) -> CpatchStatus {
    create(scene, || Ok(CpatchScene(Canvas::new())))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_destroy(scene: Option<Box<CpatchScene>>) {
    destroy(scene);
}

/// Removes all draws and undoes all pushes. The cache stays.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_clear(scene: Option<&mut CpatchScene>) -> CpatchStatus {
    call(|| need(scene, "scene").map(|scene| scene.0.clear()))
}

/// Sets how much memory the cache of paths may take. The default is 16 MiB.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_set_cache_limit(scene: Option<&mut CpatchScene>, bytes: usize) -> CpatchStatus {
    call(|| need(scene, "scene").map(|scene| scene.0.set_cache_limit(bytes)))
}

/// Applies a matrix to all that follows, before those that were pushed earlier.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_push_transform(
    scene: Option<&mut CpatchScene>,
    transform: Option<&CpatchTransform>,
) -> CpatchStatus {
    edit(scene, |canvas| or_identity(transform).map(|transform| canvas.push_transform(transform)))
}

/// Draws what follows only inside a shape.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_push_clip(scene: Option<&mut CpatchScene>, shape: Option<&CpatchShape>) -> CpatchStatus {
    edit(scene, |canvas| need(shape, "shape").map(|shape| canvas.push_clip(&shape.0)))
}

/// The same for a path, which goes through the cache.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_push_clip_path(
    scene: Option<&mut CpatchScene>,
    path: Option<&CpatchPath>,
    rule: CpatchFillRule,
) -> CpatchStatus {
    edit(scene, |canvas| {
        let shape = canvas.cached_fill(&need(path, "path")?.0, pick(rule, FILL_RULES, "the fill rule")?);
        shape.map(|shape| canvas.push_clip(&shape))
    })
}

/// The same for the union of the shapes of another scene.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_scene_push_clip_union(
    scene: *mut CpatchScene,
    shapes: *const CpatchScene,
) -> CpatchStatus {
    unsafe {
        edit_with(scene, shapes, |canvas, shapes| {
            canvas.push_clip_union(shapes);
            Ok(())
        })
    }
}

/// Draws what follows on its own, then fades it as one and blends it with the rest of the scene.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_push_layer(
    scene: Option<&mut CpatchScene>,
    opacity: f32,
    blend: CpatchBlend,
) -> CpatchStatus {
    edit(scene, |canvas| {
        let blend = pick(blend, BLENDS, "the blend")?;
        finite([opacity], "the opacity").map(|[opacity]| canvas.push_layer(opacity, blend))
    })
}

/// Lets what follows through as far as the picture of another scene says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_scene_push_mask(
    scene: *mut CpatchScene,
    mask: *const CpatchScene,
    kind: CpatchMask,
) -> CpatchStatus {
    unsafe {
        edit_with(scene, mask, |canvas, mask| {
            pick(kind, MASKS, "the kind of mask").map(|kind| canvas.push_mask(mask, kind))
        })
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_push_filter(
    scene: Option<&mut CpatchScene>,
    filter: Option<&CpatchFilter>,
) -> CpatchStatus {
    edit(scene, |canvas| need(filter, "filter").map(|filter| canvas.push_filter(&filter.0)))
}

/// Ends what the last push began.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_pop(scene: Option<&mut CpatchScene>) -> CpatchStatus {
    edit(scene, Canvas::pop)
}

/// Draws a shape over all earlier draws.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_draw(
    scene: Option<&mut CpatchScene>,
    shape: Option<&CpatchShape>,
    transform: Option<&CpatchTransform>,
    paint: Option<&CpatchPaint>,
    color: CpatchColor,
) -> CpatchStatus {
    draw(scene, transform, |scene, place| Ok(scene.draw(&need(shape, "shape")?.0, place, paint_of(paint, color)?)))
}

/// Fills a path. It is converted only if an equal one is not in the cache, so move it with a transform.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_fill(
    scene: Option<&mut CpatchScene>,
    path: Option<&CpatchPath>,
    rule: CpatchFillRule,
    paint: Option<&CpatchPaint>,
    color: CpatchColor,
) -> CpatchStatus {
    edit(scene, |canvas| {
        canvas.fill(&need(path, "path")?.0, pick(rule, FILL_RULES, "the fill rule")?, paint_of(paint, color)?)
    })
}

/// Strokes a path, through the same cache.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_scene_stroke(
    scene: Option<&mut CpatchScene>,
    path: Option<&CpatchPath>,
    stroke: *const CpatchStroke,
    paint: Option<&CpatchPaint>,
    color: CpatchColor,
) -> CpatchStatus {
    edit(scene, |canvas| {
        canvas.stroke(&need(path, "path")?.0, &unsafe { CpatchStroke::get(stroke) }?, paint_of(paint, color)?)
    })
}

/// Fills a rectangle without converting one, so its size may change in every frame at no cost.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_draw_rect(
    scene: Option<&mut CpatchScene>,
    rect: CpatchRect,
    paint: Option<&CpatchPaint>,
    color: CpatchColor,
) -> CpatchStatus {
    draw(scene, None, |scene, place| {
        let (origin, size) = rect.get()?;
        Ok(scene.draw_rect(origin, size, place, paint_of(paint, color)?))
    })
}

/// Draws a blurred, rounded rectangle. This is far cheaper than a filter, and takes no hits.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_draw_shadow(
    scene: Option<&mut CpatchScene>,
    rect: CpatchRect,
    radius: f32,
    sigma: f32,
    color: CpatchColor,
) -> CpatchStatus {
    draw(scene, None, |scene, place| {
        let ((origin, size), [radius, sigma]) = (rect.get()?, finite([radius, sigma], "a length of the shadow")?);
        Ok(scene.draw_shadow(origin, size, radius, sigma, place, color.get()?))
    })
}

/// Draws an image with a unit for each of its pixels.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_draw_image(
    scene: Option<&mut CpatchScene>,
    image: Option<&CpatchImage>,
    transform: Option<&CpatchTransform>,
) -> CpatchStatus {
    draw(scene, transform, |scene, place| Ok(scene.draw_image(&need(image, "image")?.0, place)))
}

/// Stretches an image over a rectangle, but for its left, top, right and bottom `borders`.
///
/// This converts nine shapes, so draw it once into a scene of its own, and append that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_scene_draw_nine_slice(
    scene: Option<&mut CpatchScene>,
    image: Option<&CpatchImage>,
    borders: *const u32,
    rect: CpatchRect,
) -> CpatchStatus {
    draw(scene, None, |scene, place| {
        let (([x, y], size), borders) = (rect.get()?, unsafe { slice(borders, 4, "borders") }?);
        let panel = need(image, "image")?.0.nine_slice(std::array::from_fn(|side| borders[side]), size);
        panel.map(|panel| scene.append(&panel, place * Transform::translate(x, y)))
    })
}

/// Draws all of another scene, with every paint multiplied by `tint`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_scene_append(
    scene: *mut CpatchScene,
    other: *const CpatchScene,
    transform: Option<&CpatchTransform>,
    tint: CpatchColor,
) -> CpatchStatus {
    let append = |canvas: &mut Canvas, other: &Scene| {
        let ((scene, pushed), transform) = (canvas.target(), or_identity(transform)?);
        tint.get().map(|tint| scene.append_tinted(other, pushed * transform, tint))
    };
    unsafe { edit_with(scene, other, append) }
}

/// The number that the next draw will get. Take it before and after a widget, and that range holds any hit on it.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_next_draw(scene: Option<&mut CpatchScene>, number: Option<&mut i64>) -> CpatchStatus {
    answer(number, || Ok(need(scene, "scene")?.0.target().0.next_id().index() as i64))
}

/// The number of the topmost draw whose shape holds a point in pixels, or `CPATCH_NO_DRAW`. Clips count, and paints do not.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_hit_test(
    scene: Option<&CpatchScene>,
    point: CpatchPoint,
    number: Option<&mut i64>,
) -> CpatchStatus {
    answer(number, || {
        Ok(need(scene, "scene")?.0.scene()?.hit_test(point.get()?).map_or(CPATCH_NO_DRAW, |id| id.index() as i64))
    })
}

//! Paths.

use crate::boundary::*;
use crate::values::CpatchRect;
use engine::Outline;

/// Contours of lines, Béziers and exact arcs. One thread at a time may change it.
pub struct CpatchPath(pub(crate) Outline);

/// Adds to a path, if all the numbers are finite.
fn add(
    path: Option<&mut CpatchPath>,
    numbers: &[f32],
    edit: impl FnOnce(&mut Outline) -> &mut Outline,
) -> CpatchStatus {
    call(|| all_finite(numbers, "a number for the path").and(need(path, "path")).map(|path| _ = edit(&mut path.0)))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_create(path: Option<&mut *mut CpatchPath>) -> CpatchStatus {
    create(path, || Ok(CpatchPath(Outline::new())))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_destroy(path: Option<Box<CpatchPath>>) {
    destroy(path);
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_clear(path: Option<&mut CpatchPath>) -> CpatchStatus {
    call(|| need(path, "path").map(|path| path.0 = Outline::new()))
}

/// Starts a contour.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_move_to(path: Option<&mut CpatchPath>, x: f32, y: f32) -> CpatchStatus {
    add(path, &[x, y], |path| path.move_to([x, y]))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_line_to(path: Option<&mut CpatchPath>, x: f32, y: f32) -> CpatchStatus {
    add(path, &[x, y], |path| path.line_to([x, y]))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_quad_to(path: Option<&mut CpatchPath>, x1: f32, y1: f32, x: f32, y: f32) -> CpatchStatus {
    add(path, &[x1, y1, x, y], |path| path.quad_to([x1, y1], [x, y]))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_cubic_to(
    path: Option<&mut CpatchPath>,
    x1: f32,
    y1: f32,
    x2: f32,
    y2: f32,
    x: f32,
    y: f32,
) -> CpatchStatus {
    add(path, &[x1, y1, x2, y2, x, y], |path| path.cubic_to([x1, y1], [x2, y2], [x, y]))
}

/// Adds an exact arc about `(x, y)`, joined by a line to the contour that is open, if any.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_arc(
    path: Option<&mut CpatchPath>,
    x: f32,
    y: f32,
    radius_x: f32,
    radius_y: f32,
    start: f32,
    sweep: f32,
) -> CpatchStatus {
    add(path, &[x, y, radius_x, radius_y, start, sweep], |path| path.arc_to([x, y], [radius_x, radius_y], start, sweep))
}

/// Closes the contour. A fill closes every contour, but a stroke tells the two apart.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_close(path: Option<&mut CpatchPath>) -> CpatchStatus {
    add(path, &[], Outline::close)
}

/// Adds a rectangle, with corners of this radius, as a contour.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_rect(path: Option<&mut CpatchPath>, rect: CpatchRect, radius: f32) -> CpatchStatus {
    let CpatchRect { x, y, width, height } = rect;
    add(path, &[x, y, width, height, radius], |path| {
        path.append(&Outline::rounded_rect([x, y], [width, height], radius))
    })
}

/// Adds an exact ellipse about `(x, y)` as a contour.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_path_ellipse(
    path: Option<&mut CpatchPath>,
    x: f32,
    y: f32,
    radius_x: f32,
    radius_y: f32,
) -> CpatchStatus {
    add(path, &[x, y, radius_x, radius_y], |path| path.append(&Outline::ellipse([x, y], [radius_x, radius_y])))
}

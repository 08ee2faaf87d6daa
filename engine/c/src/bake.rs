//! The analytic method.

use crate::boundary::*;
use crate::enums::*;
use crate::scene::CpatchScene;
use engine::analytic::{self, PixelFilter, Settings};
use std::ffi::c_void;

const FILTERS: &[(CpatchPixelFilter, PixelFilter)] = &[
    (CPATCH_PIXEL_FILTER_BOX, PixelFilter::Box),
    (CPATCH_PIXEL_FILTER_TENT, PixelFilter::Tent),
    (CPATCH_PIXEL_FILTER_MITCHELL, PixelFilter::Mitchell),
    (CPATCH_PIXEL_FILTER_QUADRATIC, PixelFilter::QuadraticBSpline),
    (CPATCH_PIXEL_FILTER_LANCZOS_2, PixelFilter::Lanczos2),
    (CPATCH_PIXEL_FILTER_LANCZOS_3, PixelFilter::Lanczos3),
    (CPATCH_PIXEL_FILTER_RADIAL_2, PixelFilter::Radial2),
    (CPATCH_PIXEL_FILTER_RADIAL_3, PixelFilter::Radial3),
];

/// Filters a scene exactly, on the CPU and with no device: for icons and mip chains.
///
/// `pixels` gets `4 * width * height` bytes of sRGB with straight alpha.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_bake(
    scene: Option<&CpatchScene>,
    width: u32,
    height: u32,
    filter: CpatchPixelFilter,
    linear_light: CpatchBool,
    pixels: *mut c_void,
) -> CpatchStatus {
    call(|| {
        let (mut settings, pixels) =
            (Settings::default(), need(std::ptr::NonNull::new(pixels.cast::<[u8; 4]>()), "pixels")?);
        (settings.filter, settings.linear_light) = (pick(filter, FILTERS, "the baking filter")?, linear_light != 0);
        let baked = analytic::bake(need(scene, "scene")?.0.scene()?, [width, height], &settings, |_| {})?.to_rgba8();
        unsafe { pixels.as_ptr().copy_from_nonoverlapping(baked.as_ptr(), baked.len()) };
        Ok(())
    })
}

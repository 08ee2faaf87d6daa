//! Images.

use crate::boundary::*;
use crate::enums::*;
use crate::host::handle;
use ash::vk::{Format as VkFormat, ImageView as VkImageView};
use engine::Image;
use std::ffi::c_void;

/// Pixels that a node uploads, or a view of yours. Immutable.
pub struct CpatchImage(pub(crate) Image);

/// Copies 8-bit sRGB pixels, in rows from the top with no padding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_image_from_rgba8(
    pixels: *const c_void,
    width: u32,
    height: u32,
    alpha: CpatchAlpha,
    image: Option<&mut *mut CpatchImage>,
) -> CpatchStatus {
    create(image, || {
        let bytes = (width as usize).saturating_mul(height as usize).saturating_mul(4);
        let pixels = unsafe { slice(pixels.cast(), bytes, "pixels") }?;
        Image::from_rgba8([width, height], pixels, pick(alpha, ALPHAS, "alpha")?).map(CpatchImage)
    })
}

/// Decodes the contents of a PNG, JPEG, GIF or WebP file.
#[cfg(feature = "image-files")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_image_decode(
    bytes: *const c_void,
    size: usize,
    image: Option<&mut *mut CpatchImage>,
) -> CpatchStatus {
    create(image, || Image::decode("the file", unsafe { slice(bytes.cast(), size, "bytes") }?).map(CpatchImage))
}

/// Your own 2D view, which the GPU reads in each frame that draws it. Make another image whenever its contents change.
///
/// When such a frame runs, the view must be in `VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL` and visible to compute shaders.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_image_from_view(
    view: VkImageView,
    format: VkFormat,
    width: u32,
    height: u32,
    alpha: CpatchAlpha,
    image: Option<&mut *mut CpatchImage>,
) -> CpatchStatus {
    create(image, || {
        unsafe { Image::from_view(handle(view, "view")?, format, [width, height], pick(alpha, ALPHAS, "alpha")?) }
            .map(CpatchImage)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_image_destroy(image: Option<Box<CpatchImage>>) {
    destroy(image);
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_image_size(
    image: Option<&CpatchImage>,
    width: Option<&mut u32>,
    height: Option<&mut u32>,
) -> CpatchStatus {
    answer(height, || {
        let [across, down] = need(image, "image")?.0.size();
        *need(width, "width")? = across;
        Ok(down)
    })
}

//! The pipeline that blends a layer into one kind of target.

use crate::backend::constants::{ENCODING_LINEAR, ENCODING_PQ, ENCODING_SRGB};
use crate::backend::{Compositing, HostPass};
use crate::error::{Error, Result};
use crate::scene::is_linear_format;
use crate::vulkan::{ColorAttachments, Pipeline, RasterTarget};
use ash::vk;
use std::fmt;
use std::sync::Arc;

/// The pass that a layer is composited in. It has one colour attachment, or [several](Self::among), and may have depth
/// and stencil, which only the stencil method uses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CompositeTarget {
    /// The format of the view of the colour attachment that is drawn into.
    pub format: vk::Format,
    /// The render pass. The default, a null handle, means dynamic rendering.
    pub render_pass: vk::RenderPass,
    /// The subpass of `render_pass`. The default is 0.
    pub subpass: u32,
    /// With dynamic rendering, the format of the depth attachment. The default is none.
    pub depth_format: vk::Format,
    /// With dynamic rendering, the format of the stencil attachment. The default is none.
    pub stencil_format: vk::Format,
    /// The attachment's sample count. The default is one.
    pub samples: vk::SampleCountFlags,
    /// What the attachment's values mean, as a swapchain would say it.
    ///
    /// - `SRGB_NONLINEAR`, the default: UNORM formats hold sRGB values; SRGB and float formats are blended as linear
    ///   light, with white at 1.
    /// - `EXTENDED_SRGB_LINEAR_EXT` (scRGB): linear light, with 1 at 80 nits.
    /// - `HDR10_ST2084_EXT`: BT.2020 primaries, PQ-encoded.
    pub color_space: vk::ColorSpaceKHR,
    /// In the two HDR colour spaces, how bright the layer's white is. The default is 203, from ITU-R BT.2408.
    pub paper_white_nits: f32,
    /// With the stencil method, the depth test. The default is `ALWAYS`. Depth is never written.
    #[cfg(feature = "stencil")]
    pub depth_compare: vk::CompareOp,
    /// The host may change `format` at any time, so that overrides the drawn attachment's format here.
    pub(crate) colors: ColorAttachments,
}

impl CompositeTarget {
    /// Dynamic rendering into an attachment of `format`.
    pub fn dynamic(format: vk::Format) -> Self {
        Self::render_pass(vk::RenderPass::null(), format)
    }

    /// The first subpass of a render pass whose colour attachment has `format`.
    pub fn render_pass(render_pass: vk::RenderPass, format: vk::Format) -> Self {
        Self {
            format,
            render_pass,
            subpass: 0,
            depth_format: vk::Format::UNDEFINED,
            stencil_format: vk::Format::UNDEFINED,
            samples: vk::SampleCountFlags::TYPE_1,
            color_space: vk::ColorSpaceKHR::SRGB_NONLINEAR,
            paper_white_nits: 203.0,
            #[cfg(feature = "stencil")]
            depth_compare: vk::CompareOp::ALWAYS,
            colors: ColorAttachments::one(format),
        }
    }

    /// The same target in a pass that has more colour attachments, which the composite leaves as they are.
    ///
    /// `before` and `after` are the formats of those on either side of the one that is drawn into, in the pass's order.
    /// Vulkan can spare them only if the device has the feature `independentBlend` enabled.
    ///
    /// ```
    /// # use cpatch::{CompositeTarget, ash::vk::Format};
    /// // The layer goes to attachment 0, and attachment 1 holds object ids.
    /// let target = CompositeTarget::dynamic(Format::B8G8R8A8_SRGB).among(&[], &[Format::R32_UINT])?;
    /// # Ok::<(), cpatch::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If that makes more than 8.
    pub fn among(self, before: &[vk::Format], after: &[vk::Format]) -> Result<Self> {
        Ok(Self { colors: ColorAttachments::several(before, self.format, after)?, ..self })
    }

    /// What pipelines must know of the pass, and the layer's white in the linear units of its encoding.
    pub(super) fn host_pass(&self) -> Result<(HostPass, f32)> {
        let Self { render_pass, subpass, depth_format, stencil_format, samples, .. } = *self;
        let colors = self.colors.with_drawn_format(self.format);
        let (encoding, white) = self.encoding()?;
        let pass = HostPass {
            raster: RasterTarget { render_pass, subpass, colors, depth_format, stencil_format, samples },
            encoding,
            #[cfg(feature = "stencil")]
            depth_compare: self.depth_compare,
        };
        Ok((pass, white))
    }

    /// The shader's encoding, and the layer's white in that encoding's linear units.
    fn encoding(&self) -> Result<(u32, f32)> {
        let nits = self.paper_white_nits;
        if !(nits > 0.0 && nits <= 10_000.0) {
            return Err(Error::Invalid(format!("paper white is {nits} nits, and must be above 0 and at most 10,000")));
        }
        match self.color_space {
            vk::ColorSpaceKHR::SRGB_NONLINEAR => {
                Ok((if is_linear_format(self.format) { ENCODING_LINEAR } else { ENCODING_SRGB }, 1.0))
            }
            vk::ColorSpaceKHR::EXTENDED_SRGB_LINEAR_EXT => Ok((ENCODING_LINEAR, nits / 80.0)),
            vk::ColorSpaceKHR::HDR10_ST2084_EXT => Ok((ENCODING_PQ, nits / 10_000.0)),
            other => Err(Error::Invalid(format!(
                "cannot composite into the colour space {other:?}: use sRGB, scRGB or HDR10"
            ))),
        }
    }
}

/// How [`Frame::composite_with`](crate::Frame::composite_with) shows a frame. Start from `CompositeOptions::default()`
/// and set fields. Changing them redraws nothing of the layer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CompositeOptions {
    /// Where the layer's top left corner is in the attachment. The default is the origin.
    pub offset: [u32; 2],
    /// From 0 to 1, which is the default. It fades the layer as one. The stencil method has no layer, so it fades each
    /// draw, and those that overlap show through each other.
    pub opacity: f32,
    /// Only these pixels of the attachment are drawn. It may reach beyond the layer. The default, `None`, draws all.
    pub scissor: Option<vk::Rect2D>,
}

impl Default for CompositeOptions {
    fn default() -> Self {
        Self { offset: [0, 0], opacity: 1.0, scissor: None }
    }
}

impl CompositeOptions {
    /// How to draw a layer of `size`, or `None` if none of it would show.
    pub(super) fn compositing(&self, size: [u32; 2], white: f32) -> Option<Compositing> {
        let area = vk::Rect2D {
            offset: vk::Offset2D { x: self.offset[0] as i32, y: self.offset[1] as i32 },
            extent: vk::Extent2D { width: size[0], height: size[1] },
        };
        let wanted = self.scissor.unwrap_or(area);
        let (x, width) = overlap([area, wanted].map(|rect| (rect.offset.x, rect.extent.width)))?;
        let (y, height) = overlap([area, wanted].map(|rect| (rect.offset.y, rect.extent.height)))?;
        let scissor = vk::Rect2D { offset: vk::Offset2D { x, y }, extent: vk::Extent2D { width, height } };
        (self.opacity > 0.0).then_some(Compositing { area, scissor, white, opacity: self.opacity })
    }
}

/// What two spans have in common, if anything. Each is a start and a length.
fn overlap(spans: [(i32, u32); 2]) -> Option<(i32, u32)> {
    let [first_end, second_end] = spans.map(|(start, length)| i64::from(start) + i64::from(length));
    let start = spans[0].0.max(spans[1].0);
    let length = first_end.min(second_end) - i64::from(start);
    (length > 0).then_some((start, length as u32))
}

/// Composites the frames of the node that made it into one kind of target. It is cheap to clone.
///
/// When the swapchain's format changes, make another and drop this one. Frames in flight keep what they need of it.
#[derive(Clone)]
pub struct Compositor {
    /// One that blends the layer, or those of the stencil method.
    pub(super) pipelines: Arc<[Pipeline]>,
    pub(super) white: f32,
}

impl fmt::Debug for Compositor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compositor").finish_non_exhaustive()
    }
}

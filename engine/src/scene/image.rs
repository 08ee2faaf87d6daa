//! Images: pixels that the node uploads, or a view of the host's.

use super::{Pattern, Scene, Shape, is_linear_format};
use crate::error::{Error, Result};
use crate::{FillRule, Outline, Transform};
use ash::vk;
use std::fmt;
use std::sync::Arc;

const MAX_SIDE: u32 = 16_384;
const MAX_PIXELS: u64 = 40_000_000;

/// What the fourth component of an image's pixels means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alpha {
    /// It is opacity, and the colours are not multiplied by it.
    Straight,
    /// It is opacity, and the colours are multiplied by it.
    Premultiplied,
    /// Nothing: the image is opaque.
    Ignored,
}

/// An image, for [`Scene::draw_image`] or a [`Pattern`]. It is immutable and cheap to clone.
#[derive(Clone)]
pub struct Image {
    pub(crate) data: Arc<ImageData>,
}

pub(crate) struct ImageData {
    pub id: u64,
    pub size: [u32; 2],
    pub is_opaque: bool,
    /// Premultiplied sRGB, in rows, for each of `level_sizes`. Empty for a view.
    pub levels: Vec<Vec<[u8; 4]>>,
    pub view: Option<HostView>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct HostView {
    pub handle: vk::ImageView,
    /// Whether sampling it gives linear light.
    pub is_linear: bool,
    pub alpha: Alpha,
}

/// The sizes of a mip chain, down to one pixel.
pub(crate) fn level_sizes(size: [u32; 2]) -> impl Iterator<Item = [u32; 2]> {
    std::iter::successors(Some(size), |size| (*size != [1, 1]).then(|| size.map(|side| side.div_ceil(2))))
}

pub(super) fn check_size(size: [u32; 2]) -> Result<()> {
    let subject = || format!("an image of {} x {} pixels", size[0], size[1]);
    match u64::from(size[0]) * u64::from(size[1]) {
        0 => Err(Error::Invalid(format!("{} is empty", subject()))),
        _ if size[0].max(size[1]) > MAX_SIDE => Err(Error::limit(subject(), "image size", MAX_SIDE.into())),
        1..=MAX_PIXELS => Ok(()),
        _ => Err(Error::limit(subject(), "image pixels", MAX_PIXELS)),
    }
}

/// Averages the pixels under each pixel of the next level, in proportion to how much of them it covers.
fn shrink(pixels: &[[u8; 4]], from: [u32; 2], to: [u32; 2]) -> Vec<[u8; 4]> {
    let [columns, rows] = [0, 1].map(|axis| {
        let (from, to) = (from[axis], to[axis]);
        let spans = |index: u32| {
            let (start, end) = (index * from, (index + 1) * from);
            let weight = |source: u32| (end.min((source + 1) * to) - start.max(source * to)) as f32 / from as f32;
            (start / to..end.div_ceil(to)).map(|source| (source as usize, weight(source))).collect::<Vec<_>>()
        };
        (0..to).map(spans).collect::<Vec<_>>()
    });
    let average = |rows: &[(usize, f32)], columns: &[(usize, f32)]| {
        let mut sum = [0.5; 4];
        for (&(y, down), &(x, across)) in rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column))) {
            sum = std::array::from_fn(|i| sum[i] + f32::from(pixels[y * from[0] as usize + x][i]) * down * across);
        }
        sum.map(|component| component as u8)
    };
    rows.iter().flat_map(|rows| columns.iter().map(|columns| average(rows, columns))).collect()
}

impl Image {
    /// An image from 8-bit sRGB pixels, in rows from the top. This also makes its mip chain.
    ///
    /// # Errors
    ///
    /// If the size is zero, is over a limit, or does not match the number of bytes.
    pub fn from_rgba8(size: [u32; 2], bytes: &[u8], alpha: Alpha) -> Result<Self> {
        check_size(size)?;
        if bytes.len() as u64 != u64::from(size[0]) * u64::from(size[1]) * 4 {
            return Err(Error::Invalid(format!(
                "{} bytes are not an image of {} x {} pixels",
                bytes.len(),
                size[0],
                size[1]
            )));
        }
        let premultiplied = |&[r, g, b, a]: &[u8; 4]| match alpha {
            Alpha::Straight => {
                [r, g, b, 255].map(|component| ((u32::from(component) * u32::from(a) + 127) / 255) as u8)
            }
            Alpha::Premultiplied => [r, g, b, a],
            Alpha::Ignored => [r, g, b, 255],
        };
        let mut levels: Vec<Vec<_>> = vec![bytes.as_chunks().0.iter().map(premultiplied).collect()];
        for (from, to) in level_sizes(size).zip(level_sizes(size).skip(1)) {
            levels.push(shrink(&levels[levels.len() - 1], from, to));
        }
        let is_opaque = levels[0].iter().all(|pixel| pixel[3] == 255);
        Ok(Self { data: Arc::new(ImageData { id: super::unique_id(), size, is_opaque, levels, view: None }) })
    }

    /// The host's own image, which the GPU reads in each frame that draws it. Values are clamped to `0..=1`.
    ///
    /// An `Image` stands for one picture, so make another whenever the contents change: that costs next to nothing.
    /// UNORM formats are taken to hold sRGB values, and SRGB and float formats to give linear light.
    ///
    /// # Errors
    ///
    /// If the size is zero or over a limit.
    ///
    /// # Safety
    ///
    /// For each frame prepared from a scene that draws it, until that frame is complete, `view` must be a 2D view on the
    /// node's device, of this format and size, with `SAMPLED` usage. When the frame's recorded commands run, it must be
    /// in `SHADER_READ_ONLY_OPTIMAL` and visible to compute shaders.
    pub unsafe fn from_view(view: vk::ImageView, format: vk::Format, size: [u32; 2], alpha: Alpha) -> Result<Self> {
        check_size(size)?;
        let view = Some(HostView { handle: view, is_linear: is_linear_format(format), alpha });
        Ok(Self {
            data: Arc::new(ImageData {
                id: super::unique_id(),
                size,
                is_opaque: alpha == Alpha::Ignored,
                levels: Vec::new(),
                view,
            }),
        })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.data.size
    }

    /// The image stretched to `size` but for its left, top, right and bottom `borders`, as a scene to keep and append.
    ///
    /// Borders that do not fit in `size` shrink in proportion.
    ///
    /// # Errors
    ///
    /// If the borders leave nothing of the image between them, or the size is not finite.
    pub fn nine_slice(&self, borders: [u32; 4], size: impl Into<[f32; 2]>) -> Result<Scene> {
        let (size, whole, mut scene) = (size.into(), self.size(), Scene::new());
        if (0..2).any(|axis| borders[axis].saturating_add(borders[axis + 2]) >= whole[axis]) {
            return Err(Error::Invalid(format!(
                "the borders {borders:?} do not fit in an image of {} x {} pixels",
                whole[0], whole[1]
            )));
        }
        // The lines that cut each axis, in the image and in the result.
        let [columns, rows] = [0, 1].map(|axis| {
            let (first, last) = (borders[axis], borders[axis + 2]);
            let scale = (size[axis] / (first + last) as f32).min(1.0);
            [
                (0, 0.0),
                (first, first as f32 * scale),
                (whole[axis] - last, size[axis] - last as f32 * scale),
                (whole[axis], size[axis]),
            ]
        });
        for (row, column) in rows.windows(2).flat_map(|row| columns.windows(2).map(move |column| (row, column))) {
            let (&[(u0, x0), (u1, x1)], &[(v0, y0), (v1, y1)]) = (column, row) else { continue };
            if u0 < u1 && v0 < v1 {
                // Shapes that share their edges exactly leave no seam.
                let mut outline = Outline::new();
                outline.move_to([x0, y0]).line_to([x1, y0]).line_to([x1, y1]).line_to([x0, y1]);
                let fit = Transform::translate(x0, y0)
                    * Transform::scale((x1 - x0) / (u1 - u0) as f32, (y1 - y0) / (v1 - v0) as f32);
                let pattern = Pattern::image_part(self, [u0, v0], [u1 - u0, v1 - v0]).transformed(fit);
                scene.draw(&Shape::fill(outline, FillRule::NonZero)?, Transform::IDENTITY, pattern);
            }
        }
        Ok(scene)
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image").field("size", &self.data.size).field("view", &self.data.view).finish()
    }
}

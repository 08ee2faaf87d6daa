//! The analytic rasterizer of Manson and Schaefer: exact filtering on the CPU, for baking icons, glyphs and mip chains.
//!
//! Each pixel is the integral of the filter times the scene, in closed form. It needs no Vulkan device. It draws fills,
//! strokes and clips under affine matrices, with solid colours and linear gradients; anything else is
//! [`Error::NotDrawable`].
//!
//! ```
//! use cpatch::analytic::{self, Settings};
//! use cpatch::{Color, FillRule, Outline, Scene, Shape, Transform};
//!
//! let mut scene = Scene::new();
//! scene.draw(&Shape::fill(Outline::circle([8.0, 8.0], 6.0), FillRule::NonZero)?, Transform::IDENTITY, Color::WHITE);
//! let baked = analytic::bake(&scene, [16, 16], &Settings::default(), |_| {})?;
//! let area: f32 = baked.pixels.iter().map(|pixel| pixel[3]).sum();
//! assert!((area - 36.0 * std::f32::consts::PI).abs() < 1e-4);
//! # Ok::<(), cpatch::Error>(())
//! ```
//!
//! A filter is a polynomial over each cell of a grid, so a pixel needs only the moments of the colour in the cells that
//! it reaches. The divergence theorem gives those from the edges across which the colour changes.
//!
//! | Step | File |
//! | --- | --- |
//! | The scene as edges, and the colour of each set of overlapping shapes | `edges`, `colors` |
//! | Overlaps resolved, in bands of scanlines that run in parallel | `sweep` |
//! | Edges cut to cells, and their boundary integrals | `integrals` |
//! | Moments summed along scanlines, and filtered | `cells`, `filters` |
//! | A bound on the time that all of those take | `work` |

mod cells;
mod colors;
mod edges;
mod filters;
mod integrals;
mod sweep;
#[cfg(test)]
mod tests;
mod work;

pub use filters::PixelFilter;

use crate::error::{Error, Result};
use crate::scene::{Scene, srgb_from_linear};
use cells::Cells;
use edges::Edges;
use std::sync::atomic::AtomicU64;
use std::sync::{Mutex, PoisonError};

const MAX_SIDE: u32 = 16_384;
const MAX_PIXELS: u64 = 1 << 26;
/// A band's moments take about this much, so that they stay in cache, within these numbers of rows.
const BAND_BYTES: usize = 1 << 19;
const BAND_ROWS: [usize; 2] = [8, 72];

/// How to bake. Start from `Settings::default()` and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The default is the box.
    pub filter: PixelFilter,
    /// Blends and filters in linear light, in which no gradient can be drawn. The default, `false`, uses sRGB values.
    pub linear_light: bool,
}

/// A filtered picture.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Baked {
    /// The width and height.
    pub size: [u32; 2],
    /// Premultiplied RGBA, in rows from the top. A filter with negative lobes may take it a little beyond 0 to 1.
    pub pixels: Vec<[f32; 4]>,
    /// Whether the colours are linear light, and not sRGB values.
    pub linear_light: bool,
}

impl Baked {
    /// The pixels in 8-bit sRGB, with straight alpha.
    pub fn to_rgba8(&self) -> Vec<[u8; 4]> {
        let byte = |value: f32| (value * 255.0 + 0.5) as u8;
        let encode = |value: f32| byte(if self.linear_light { srgb_from_linear(value) } else { value });
        let straight = |&[r, g, b, a]: &[f32; 4]| {
            if byte(a) == 0 { [0; 4] } else { [encode(r / a), encode(g / a), encode(b / a), byte(a)] }
        };
        self.pixels.iter().map(straight).collect()
    }
}

impl std::fmt::Debug for Baked {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Baked").field("size", &self.size).finish_non_exhaustive()
    }
}

/// Filters a scene, on the rayon pool that this thread belongs to. `progress` gets the fraction that is done.
///
/// A filter wider than the box also sees what is just outside the picture.
///
/// # Errors
///
/// If the scene has something that this method cannot draw or a number that is not finite, or is over a limit.
pub fn bake(scene: &Scene, size: [u32; 2], settings: &Settings, progress: impl Fn(f32) + Sync) -> Result<Baked> {
    let subject = || format!("a picture of {} x {} pixels", size[0], size[1]);
    let pixels = match u64::from(size[0]) * u64::from(size[1]) {
        0 => Err(Error::Invalid(format!("{} is empty", subject()))),
        _ if size[0].max(size[1]) > MAX_SIDE => Err(Error::limit(subject(), "baked size", MAX_SIDE.into())),
        1..=MAX_PIXELS => match settings.filter {
            PixelFilter::Box => bake_bands::<1, 1>(scene, size, settings, &progress),
            PixelFilter::Tent => bake_bands::<2, 2>(scene, size, settings, &progress),
            PixelFilter::QuadraticBSpline => bake_bands::<3, 3>(scene, size, settings, &progress),
            PixelFilter::Mitchell => bake_bands::<4, 4>(scene, size, settings, &progress),
            PixelFilter::Lanczos2 | PixelFilter::Radial2 => bake_bands::<4, 6>(scene, size, settings, &progress),
            PixelFilter::Lanczos3 | PixelFilter::Radial3 => bake_bands::<6, 6>(scene, size, settings, &progress),
        },
        _ => Err(Error::limit(subject(), "baked pixels", MAX_PIXELS)),
    }?;
    Ok(Baked { size, pixels, linear_light: settings.linear_light })
}

/// For a filter that is `SUPPORT` cells wide, with `TERMS` powers of each coordinate.
fn bake_bands<const SUPPORT: usize, const TERMS: usize>(
    scene: &Scene,
    size: [u32; 2],
    settings: &Settings,
    progress: &(dyn Fn(f32) + Sync),
) -> Result<Vec<[f32; 4]>> {
    let ([width, height], pieces) =
        (size.map(|side| side as usize), filters::pieces::<SUPPORT, TERMS>(settings.filter));
    let [columns, rows] = [width, height].map(|side| side + SUPPORT - 1);
    let edges = Edges::of(scene, [columns, rows], (SUPPORT - 1) as f32 / 2.0, settings.linear_light)?;
    let band_rows = (BAND_BYTES / Cells::<TERMS>::row_bytes(columns)).clamp(BAND_ROWS[0], BAND_ROWS[1]);
    let (bands, work) = (edges.by_band(band_rows, rows)?, AtomicU64::new(0));
    let output = Mutex::new((vec![[0.0; 4]; width * height], 0));
    let bake_band = |&(band, members): &(usize, &Vec<u32>)| {
        let mut cells = Cells::<TERMS>::new(columns, band * band_rows..rows.min((band + 1) * band_rows));
        sweep::run(&edges, members, &mut cells, &work)?;
        cells.filter(&pieces, |sums| {
            // No more than two bands reach a pixel, so the order in which they come makes no difference.
            let (pixels, done) = &mut *output.lock().unwrap_or_else(PoisonError::into_inner);
            for (row, sums) in (band * band_rows..).zip(sums.chunks(columns + SUPPORT - 1)) {
                let Some(row) = row.checked_sub(SUPPORT - 1).filter(|&row| row < height) else { continue };
                for (pixel, sum) in pixels[row * width..][..width].iter_mut().zip(&sums[SUPPORT - 1..]) {
                    *pixel = (*sum + wide::f32x4::from(*pixel)).into();
                }
            }
            *done += 1;
            progress(*done as f32 / bands.len() as f32);
        });
        Ok(())
    };
    crate::jobs::map_in_parallel(&Vec::from_iter(bands.iter().enumerate()), bake_band)?
        .into_iter()
        .collect::<Result<()>>()?;
    Ok(output.into_inner().unwrap_or_else(PoisonError::into_inner).0)
}

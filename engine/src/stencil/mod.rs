//! Stencil, then cover, after Liland's OpenVG rasterizer: it draws inside the host's own pass, with no compute.
//!
//! Choose it with [`Method::Stencil`](crate::Method::Stencil), and the node works as ever, but that there is no layer.
//! [`Frame::record`](crate::Frame::record) only uploads, and [`Frame::composite`](crate::Frame::composite) draws the
//! paths, with the samples and the [depth test](crate::CompositeTarget::depth_compare) of the host's target. That suits
//! tile-based GPUs, and UI that sits in the 3D scene. Shapes may be [deferred](crate::ShapeSource::defer). It draws
//! fills, strokes, gradients, images and nested clips; anything else is [`Error::NotDrawable`].
//!
//! Each path counts its winding numbers in the stencil buffer: first its interior polygon, split by dividing triangles,
//! and then a triangle for each curve. A rectangle then paints where the count says so, and zeroes it again.
//!
//! | Step | File | Shaders |
//! | --- | --- | --- |
//! | Subdivision and demotion, within the error bound | `approximate` | |
//! | Triangles | `mesh`, `look_up` | `wind`, `curve` |
//! | Stencil bits, clips and covers | `steps` | `cover` |

// | File | Job |
// | --- | --- |
// | `constants`, `records` | What the shaders share with the engine |
// | `approximate`, `mesh`, `look_up`, `steps` | The steps above |
// | `pipelines` | The graphics pipelines for one target |
// | `prepare` | The method's `Backend` |
// | `recording` | The method's `Recording`: the draw calls |
// | `counts` | What a scene would cost a tile-based GPU |

mod approximate;
mod constants;
mod counts;
mod look_up;
mod mesh;
mod pipelines;
mod prepare;
mod recording;
mod records;
mod steps;

pub use counts::{Counts, count};
pub(crate) use prepare::Stencil;

use crate::error::{Error, Result};

const METHOD: &str = "stencil";

/// How curves are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Curves {
    /// The fragment shader tests quadratics, cubics and elliptical arcs by their implicit forms.
    #[default]
    Implicit,
    /// It reads a texture for quadratics and arcs. They are halved until its texels are fine enough, and cubics until
    /// they are quadratics.
    LookUpTexture,
    /// The traditional way, for comparison: curves become lines, and each polygon a fan about its centroid.
    PolygonFan,
}

/// What is fixed for a node that uses the stencil method. Start from `Settings::default()` and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The default is implicit curves.
    pub curves: Curves,
    /// How far an edge may be from the true one, in pixels, from 0.001 to 16. The default is 1/32.
    ///
    /// Within it, cubics become quadratics and curves become lines. The rasterizer's snapping of vertices adds to it.
    pub max_error_px: f32,
    /// How many of the stencil's low bits may be used, from 1 to 8, which is the default. They must be zero, and are left
    /// so. The others are neither read nor changed.
    pub stencil_bits: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { curves: Curves::Implicit, max_error_px: 1.0 / 32.0, stencil_bits: 8 }
    }
}

impl Settings {
    fn validate(&self) -> Result<()> {
        let Self { max_error_px, stencil_bits, .. } = self;
        match ((0.001..=16.0).contains(max_error_px), (1..=8).contains(stencil_bits)) {
            (true, true) => Ok(()),
            (false, _) => {
                Err(Error::Invalid(format!("the maximum error must be from 0.001 to 16 pixels, not {max_error_px}")))
            }
            (_, false) => Err(Error::Invalid(format!("there must be from 1 to 8 stencil bits, not {stencil_bits}"))),
        }
    }
}

//! Paints made of pixels: images, repeated scenes, and the host's frame.

use super::group::MAX_NESTING;
use super::{Image, Scene};
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use std::hash::BuildHasher;
use std::sync::Arc;

/// How a pattern is read between its pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sampling {
    /// The nearest pixel.
    Nearest,
    /// A blend of the four nearest.
    Bilinear,
    /// Bilinear, between the two levels of a mip chain that suit the scale.
    #[default]
    Mipmap,
    /// A smoother blend of the sixteen nearest where the pattern is enlarged, and otherwise as `Mipmap`.
    Bicubic,
}

/// What a pattern does beyond its edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The edge pixels go on.
    #[default]
    Clamp,
    /// It starts again.
    Repeat,
    /// It runs back and forth.
    Reflect,
    /// It is transparent.
    Transparent,
}

/// A paint made of pixels, in the coordinates of the shape that it fills. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(crate) data: Arc<PatternData>,
}

#[derive(Clone, Debug)]
pub(crate) struct PatternData {
    pub content: Content,
    /// From the square of side 1 that the content fills.
    pub shape_from_unit: Transform,
    pub sampling: Sampling,
    pub wrap: [Wrap; 2],
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Image {
        image: Image,
        origin: [u32; 2],
        size: [u32; 2],
    },
    /// The scene is `None` if it was over `MAX_NESTING`.
    Scene {
        scene: Option<Arc<Scene>>,
        size: [f32; 2],
        depth: u32,
    },
    Backdrop {
        frame: Image,
        sigma_px: f32,
    },
}

impl Pattern {
    fn new(content: Content, [width, height]: [f32; 2], wrap: Wrap) -> Self {
        let shape_from_unit = Transform::scale(width, height);
        Self { data: Arc::new(PatternData { content, shape_from_unit, sampling: Sampling::Mipmap, wrap: [wrap; 2] }) }
    }

    /// An image with a unit for each pixel and its top left corner at the origin, mipmapped and clamped.
    pub fn image(image: &Image) -> Self {
        Self::image_part(image, [0, 0], image.size())
    }

    /// As [`image`](Self::image), for one sprite of a sheet. The rectangle must be within the image.
    pub fn image_part(image: &Image, origin: [u32; 2], size: [u32; 2]) -> Self {
        Self::new(Content::Image { image: image.clone(), origin, size }, size.map(|side| side as f32), Wrap::Clamp)
    }

    /// Repeats the part of a scene from the origin to `size`. It is drawn anew at the scale at which it is shown.
    pub fn scene(scene: &Scene, size: impl Into<[f32; 2]>) -> Self {
        let (size, depth) = (size.into(), scene.depth() + 1);
        let scene = (depth <= MAX_NESTING).then(|| Arc::new(scene.clone()));
        Self::new(Content::Scene { scene, size, depth }, size, Wrap::Repeat)
    }

    /// What is behind the layer, blurred: frosted glass. `frame` is stretched over the layer, and no matrix moves it.
    ///
    /// `sigma_px` is the blur's standard deviation in pixels. Only the part behind the shape is read and blurred.
    pub fn backdrop(frame: &Image, sigma_px: f32) -> Self {
        Self::new(Content::Backdrop { frame: frame.clone(), sigma_px }, [1.0; 2], Wrap::Clamp)
    }

    /// Sets how it is read between its pixels.
    #[must_use]
    pub fn sampling(mut self, sampling: Sampling) -> Self {
        Arc::make_mut(&mut self.data).sampling = sampling;
        self
    }

    /// Sets what it does beyond its edges, along x and along y.
    #[must_use]
    pub fn wrap(mut self, x: Wrap, y: Wrap) -> Self {
        Arc::make_mut(&mut self.data).wrap = [x, y];
        self
    }

    /// Moves the pattern within the shape. Under a singular matrix it draws nothing.
    #[must_use]
    pub fn transformed(mut self, transform: Transform) -> Self {
        Arc::make_mut(&mut self.data).shape_from_unit = transform * self.data.shape_from_unit;
        self
    }

    pub(super) fn depth(&self) -> u32 {
        if let Content::Scene { depth, .. } = self.data.content { depth } else { 0 }
    }

    pub(super) fn is_opaque(&self) -> bool {
        let is_whole = !self.data.wrap.contains(&Wrap::Transparent);
        matches!(&self.data.content, Content::Image { image, .. } | Content::Backdrop { frame: image, .. } if is_whole && image.data.is_opaque)
    }

    /// Equal for equal patterns. What a scene holds is left out.
    pub(crate) fn hash(&self) -> u64 {
        let content = match &self.data.content {
            Content::Image { image, origin, size } => (image.data.id, *origin, *size),
            Content::Scene { size, .. } => (0, [0; 2], size.map(f32::to_bits)),
            Content::Backdrop { frame, sigma_px } => (frame.data.id, [sigma_px.to_bits(); 2], [0; 2]),
        };
        let PatternData { shape_from_unit, sampling, wrap, .. } = &*self.data;
        foldhash::quality::FixedState::default().hash_one((content, shape_from_unit.bits(), sampling, wrap))
    }

    /// Returns whether the pattern draws anything.
    pub(crate) fn validate(&self) -> Result<bool> {
        match &self.data.content {
            Content::Image { image, origin, size }
                if (0..2).any(|i| origin[i].saturating_add(size[i]) > image.size()[i]) =>
            {
                Err(Error::Invalid(format!(
                    "{size:?} pixels from {origin:?} are not within an image of {:?}",
                    image.size()
                )))
            }
            Content::Scene { scene: None, .. } => Err(Error::limit("the pattern", "nesting", MAX_NESTING.into())),
            Content::Backdrop { sigma_px, .. } if !sigma_px.is_finite() => {
                Err(Error::NotFinite("the backdrop's blur".into()))
            }
            _ if !self.data.shape_from_unit.is_finite() => Err(Error::NotFinite("a number in the pattern".into())),
            _ => Ok(self.data.shape_from_unit.inverse().is_some()),
        }
    }
}

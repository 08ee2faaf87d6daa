//! Effects on the pixels of a group.

mod settings;
mod steps;

pub use settings::{Light, Lighting, Noise, Transfer};
pub(crate) use steps::{Convolution, DropShadow, Primitive, Step, shadow_steps};

use super::{Blend, Color, Scene, Wrap};
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use std::sync::Arc;

/// The most steps in one filter.
const MAX_STEPS: usize = 1024;
/// The most weights in a convolution, and the most values in a transfer function.
const MAX_TABLE: usize = 4096;
/// The weights of red, green and blue, for colour matrices.
#[cfg(any(feature = "svg", feature = "lottie"))]
pub(crate) const LUMINANCE: [f32; 3] = [0.2126, 0.7152, 0.0722];

/// An effect for [`Scene::filter`]. It is cheap to clone.
///
/// Lengths are in the scene's units, so they grow with a matrix that the scene is appended under. In perspective, they
/// have everywhere the size that they have in the middle of the visible content.
///
/// Each filter is a function of the content, and the methods combine them:
///
/// ```
/// use cpatch::{Blend, Color, Filter};
///
/// // A shadow with a spread of 3, behind the content.
/// let silhouette = Filter::dilate(3.0).then(&Filter::blur(4.0));
/// let shadow = Filter::flood(Color::BLACK).blend(Blend::SourceIn, &silhouette);
/// let filter = Filter::content().blend(Blend::Normal, &shadow);
/// ```
#[derive(Clone, Debug)]
pub struct Filter {
    /// The last step gives the result.
    pub(crate) steps: Arc<Vec<Step>>,
    /// Left, top, right and bottom of the part of the content that the steps see.
    pub(crate) region: Option<[f32; 4]>,
}

fn edges_of(origin: [f32; 2], size: [f32; 2]) -> [f32; 4] {
    [origin[0], origin[1], origin[0] + size[0], origin[1] + size[1]]
}

impl Filter {
    fn of(steps: Vec<Step>) -> Self {
        Self { steps: steps.into(), region: None }
    }

    fn of_content(primitive: Primitive) -> Self {
        Self::of(vec![Step::new(primitive, [0; 2])])
    }

    /// The content as it is, to combine with other filters.
    pub fn content() -> Self {
        Self::of(Vec::new())
    }

    /// A Gaussian blur with the standard deviation `sigma`.
    pub fn blur(sigma: f32) -> Self {
        Self::blur_by_axis([sigma; 2])
    }

    pub(crate) fn blur_by_axis(sigmas: [f32; 2]) -> Self {
        Self::of_content(Primitive::Blur(sigmas))
    }

    /// Puts a moved, blurred copy of the content's alpha behind it, in one colour.
    pub fn drop_shadow(offset: impl Into<[f32; 2]>, sigma: f32, color: Color) -> Self {
        Self::of(shadow_steps(0, 0, offset.into(), [sigma; 2], color).into())
    }

    /// A shadow that is not moved.
    pub fn glow(sigma: f32, color: Color) -> Self {
        Self::drop_shadow([0.0, 0.0], sigma, color)
    }

    /// Moves the content.
    pub fn offset(offset: impl Into<[f32; 2]>) -> Self {
        Self::of_content(Primitive::Offset(offset.into()))
    }

    /// Makes each of red, green, blue and alpha a row times the column `(r, g, b, a, 1)`, with straight alpha.
    pub fn color_matrix(rows: [[f32; 5]; 4]) -> Self {
        Self::of_content(Primitive::Matrix(rows))
    }

    /// Passes each of red, green, blue and alpha through a function of its own.
    pub fn transfer(functions: [Transfer; 4]) -> Self {
        Self::of_content(Primitive::Transfer(functions.into()))
    }

    /// Thickens the content by `radius` along x and along y, or thins it if that is negative. It goes by whole pixels.
    pub fn dilate(radius: f32) -> Self {
        Self::of_content(Primitive::Morphology { radius: [radius.abs(); 2], dilates: radius > 0.0 })
    }

    /// Makes each pixel a weighted sum of those around it. The weights are in rows of `columns`, a pixel apart.
    ///
    /// The pixel itself has the middle weight, or the one after the middle.
    pub fn convolve(columns: u32, weights: &[f32]) -> Self {
        let size = [columns, weights.len().checked_div(columns as usize).unwrap_or(0) as u32];
        let centre = size.map(|side| side / 2);
        let kernel = Convolution { size, centre, weights: weights.into(), bias: 0.0, keeps_alpha: false };
        Self::of_content(Primitive::Convolve(kernel.into()))
    }

    /// Lights the content's alpha as a relief. Blur it first, for slopes that are wider than a pixel.
    pub fn lighting(lighting: Lighting) -> Self {
        Self::of_content(Primitive::Light(lighting))
    }

    /// Repeats a rectangle of the content everywhere. Its edges go to whole pixels.
    pub fn tile(origin: impl Into<[f32; 2]>, size: impl Into<[f32; 2]>) -> Self {
        Self::of_content(Primitive::Extend { edges: edges_of(origin.into(), size.into()), wrap: Wrap::Repeat })
    }

    /// One colour everywhere, whatever the content.
    pub fn flood(color: Color) -> Self {
        Self::of_content(Primitive::Flood(color))
    }

    /// Noise in all four components everywhere, whatever the content.
    pub fn noise(noise: Noise) -> Self {
        Self::of_content(Primitive::Noise(noise.into(), Transform::IDENTITY))
    }

    /// The picture of a scene, such as an image, whatever the content.
    pub fn picture(scene: &Scene) -> Self {
        Self::of_content(Primitive::Picture(scene.clone().into()))
    }

    /// Applies `next` to this filter's result.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        Self::of(self.followed_by(next, self.steps.len()))
    }

    /// Blends this filter's result, as the source, with that of `below`.
    #[must_use]
    pub fn blend(&self, blend: Blend, below: &Self) -> Self {
        self.combined(Primitive::Blend(blend), below)
    }

    /// Reads this filter's result at other places: `scale` times the red and the green of `map`, each less a half, along x
    /// and y.
    #[must_use]
    pub fn displace(&self, map: &Self, scale: f32) -> Self {
        self.combined(Primitive::Displace { moves: [[scale, 0.0], [0.0, scale]], channels: [0, 1] }, map)
    }

    /// Keeps only a rectangle of the result. Its edges go out to whole pixels.
    #[must_use]
    pub fn crop(&self, origin: impl Into<[f32; 2]>, size: impl Into<[f32; 2]>) -> Self {
        let region = Some(edges_of(origin.into(), size.into()));
        self.then(&Self::of(vec![Step { region, ..Step::new(Primitive::Offset([0.0; 2]), [0; 2]) }]))
    }

    /// The steps of both. The result with the number `content` stands for the content in those of `other`.
    ///
    /// Joining a filter with itself doubles it, so steps far beyond the limit are dropped. It is still over the limit.
    fn followed_by(&self, other: &Self, content: usize) -> Vec<Step> {
        let renumbered = |input: usize| if input == 0 { content } else { self.steps.len() + input };
        let later = other.steps.iter().map(|step| Step { inputs: step.inputs.map(renumbered), ..step.clone() });
        self.steps.iter().cloned().chain(later).take(2 * MAX_STEPS).collect()
    }

    fn combined(&self, primitive: Primitive, second: &Self) -> Self {
        let mut steps = self.followed_by(second, 0);
        steps.push(Step::new(primitive, [self.steps.len(), if second.steps.is_empty() { 0 } else { steps.len() }]));
        Self::of(steps)
    }

    /// The scenes of its pictures, in the order of their steps.
    pub(crate) fn pictures(&self) -> impl Iterator<Item = &Scene> {
        self.steps.iter().filter_map(|step| match &step.primitive {
            Primitive::Picture(scene) => Some(&**scene),
            _ => None,
        })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.steps.len() > MAX_STEPS {
            return Err(Error::limit("the filter", "steps", MAX_STEPS as u64));
        }
        self.steps.iter().try_for_each(|step| check_tables(&step.primitive))?;
        match self.steps.iter().flat_map(Step::numbers).chain(self.region.into_iter().flatten()).all(f32::is_finite) {
            true => Ok(()),
            false => Err(Error::NotFinite("a number in the filter".into())),
        }
    }
}

fn check_tables(primitive: &Primitive) -> Result<()> {
    let longest = match primitive {
        Primitive::Transfer(functions) => functions.iter().map(|function| function.values().len()).max().unwrap_or(0),
        Primitive::Convolve(kernel) => {
            let (count, [columns, rows]) = (kernel.weights.len(), kernel.size);
            if count == 0 || u64::from(columns) * u64::from(rows) != count as u64 {
                return Err(Error::Invalid(format!("the filter's {count} weights do not make rows of {columns}")));
            }
            count
        }
        _ => 0,
    };
    if longest > MAX_TABLE { Err(Error::limit("the filter", "values in a table", MAX_TABLE as u64)) } else { Ok(()) }
}

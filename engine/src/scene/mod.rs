//! What users build: shapes, paints, and scenes of draws and groups.
//!
//! | File | Job |
//! | --- | --- |
//! | `shape` | Converted shapes, and the fills and strokes that are yet to be converted |
//! | `hairline`, `even` | Strokes whose width is in pixels, and those that fade and never get thinner than one |
//! | `converter` | Conversion on a job pool |
//! | `color`, `paint` | Colours, and what a shape is filled with |
//! | `gradient`, `shadow` | Gradients, and the shadow of a rounded rectangle, which is one of them |
//! | `image`, `decode`, `pattern` | Images, their file formats, and the paints that are made of pixels |
//! | `group`, `blend`, `filter` | Clips, layers, masks and filters |
//! | `canvas`, `path_cache` | Immediate mode: pushes and pops, and paths that are drawn in one call |
//! | `flat` | A scene as only draws and clips, for the methods that have no other groups |

mod blend;
mod canvas;
mod color;
mod converter;
#[cfg(feature = "image-files")]
mod decode;
mod even;
pub(crate) mod filter;
#[cfg(any(feature = "tree", feature = "analytic", feature = "stencil"))]
pub(crate) mod flat;
mod gradient;
pub(crate) mod group;
mod hairline;
pub(crate) mod image;
mod paint;
mod path_cache;
pub(crate) mod pattern;
pub(crate) mod shadow;
mod shape;

pub use blend::Blend;
pub use canvas::Canvas;
pub use color::Color;
pub(crate) use color::{is_linear_format, linear_from_srgb, srgb_from_linear};
pub use converter::{Converter, Pending};
pub use filter::{Filter, Light, Lighting, Noise, Transfer};
pub(crate) use gradient::Geometry as GradientGeometry;
#[cfg(any(feature = "svg", feature = "lottie"))]
pub(crate) use gradient::MAX_STOPS;
pub use gradient::{Gradient, Spread};
pub use group::Mask;
pub use image::{Alpha, Image};
pub use paint::Paint;
pub(crate) use paint::Source;
pub use pattern::{Pattern, Sampling, Wrap};
pub use shape::{Shape, ShapeSource, ShapeStats};
pub(crate) use shape::{ShapeData, UNIT_SQUARE};

use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use group::{Effect, Instance};
use shadow::SHADOW_SQUARE;
use std::sync::atomic::{AtomicU64, Ordering};

/// A number that no other shape or image has.
pub(crate) fn unique_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// A hash that is the same on every run.
pub(crate) fn hash_of(value: impl std::hash::Hash) -> u64 {
    std::hash::BuildHasher::hash_one(&foldhash::quality::FixedState::default(), value)
}

/// A draw's place in its scene. Errors name draws by its [`index`](Self::index).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DrawId(usize);

impl DrawId {
    /// The number of draws before this one. The shapes of clips and masks do not count.
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Draw {
    pub shape: Shape,
    pub transform: Transform,
    pub paint: Paint,
}

impl Draw {
    /// The draw with a shape that has patches, in place of one that is made or placed only once its matrix is known.
    pub fn resolved(self, is_clip: bool) -> Result<Self> {
        let (shape, transform, opacity) =
            if is_clip { self.shape.exact() } else { &self.shape }.under(&self.transform)?;
        let paint = self.paint.kept_under(&self.transform, &transform);
        let fade = Color::WHITE.with_alpha(if is_clip { 1.0 } else { opacity });
        Ok(Self { shape, transform, paint: paint.tinted(fade) })
    }

    /// Says that an error is about this draw, which has this index in its scene.
    pub fn locate(&self, error: Error, index: usize) -> Error {
        match &self.shape.data.name {
            Some(name) => error.within(format_args!("draw {index} (\"{name}\")")),
            None => error.within(format_args!("draw {index}")),
        }
    }
}

/// A list of draws, from back to front. Clips, layers, masks and filters each wrap the draws of a closure, so they are
/// always balanced.
///
/// Rebuild it in every frame, or keep it: either way, only what differs from the last frame is drawn again.
#[derive(Debug, Default)]
pub struct Scene {
    pub(crate) draws: Vec<Draw>,
    pub(crate) groups: Vec<Instance>,
    /// The number of draws within the groups.
    grouped: usize,
    /// While a closure fills a group: the number of draws before it in the whole scene.
    earlier: usize,
}

impl Clone for Scene {
    /// A copy of a group's content is a scene of its own, whose draws count from zero.
    fn clone(&self) -> Self {
        Self { draws: self.draws.clone(), groups: self.groups.clone(), grouped: self.grouped, earlier: 0 }
    }
}

/// A run of plain draws, and the group that follows it, if any.
pub(crate) type Run<'a> = (std::ops::Range<usize>, Option<&'a Instance>);

impl Scene {
    /// An empty scene.
    pub fn new() -> Self {
        Self::default()
    }

    /// Removes all draws, and keeps the memory for the next.
    pub fn clear(&mut self) {
        self.draws.clear();
        self.groups.clear();
        self.grouped = 0;
    }

    /// Draws a shape over all earlier draws. `transform` maps the shape to pixels, with y pointing down.
    ///
    /// A singular matrix draws nothing. NaN or infinity in the matrix or the paint is an error from
    /// [`VectorNode::prepare`](crate::VectorNode::prepare) that names the draw.
    pub fn draw(&mut self, shape: &Shape, transform: Transform, paint: impl Into<Paint>) -> DrawId {
        let id = self.next_id();
        self.draws.push(Draw { shape: shape.clone(), transform, paint: paint.into() });
        id
    }

    /// Draws an image, mipmapped, with a unit for each of its pixels and its top left corner at the origin.
    pub fn draw_image(&mut self, image: &Image, transform: Transform) -> DrawId {
        self.draw_rect([0.0, 0.0], image.size().map(|side| side as f32), transform, Pattern::image(image))
    }

    /// Draws a rounded rectangle blurred by a Gaussian of standard deviation `sigma`.
    ///
    /// This is a paint, and far cheaper than a [`Filter`]. It takes no hits.
    pub fn draw_shadow(
        &mut self,
        origin: impl Into<[f32; 2]>,
        size: impl Into<[f32; 2]>,
        radius: f32,
        sigma: f32,
        transform: Transform,
        color: Color,
    ) -> DrawId {
        let ([x, y], [width, height], reach) = (origin.into(), size.into(), 3.0 * sigma.abs());
        let (centre, half) = ([x + width / 2.0, y + height / 2.0], [width.abs() / 2.0, height.abs() / 2.0]);
        let (origin, size) = ([0, 1].map(|i| centre[i] - half[i] - reach), half.map(|half| 2.0 * (half + reach)));
        self.draw_square(
            &SHADOW_SQUARE,
            [origin, size],
            transform,
            Gradient::shadow(centre, half, radius, sigma, color).into(),
        )
    }

    /// Fills a rectangle without converting one, so its size may change in every frame at no cost.
    pub fn draw_rect(
        &mut self,
        origin: impl Into<[f32; 2]>,
        size: impl Into<[f32; 2]>,
        transform: Transform,
        paint: impl Into<Paint>,
    ) -> DrawId {
        self.draw_square(&UNIT_SQUARE, [origin.into(), size.into()], transform, paint.into())
    }

    fn draw_square(
        &mut self,
        square: &Shape,
        [[x, y], [width, height]]: [[f32; 2]; 2],
        transform: Transform,
        paint: Paint,
    ) -> DrawId {
        let stretch = Transform::translate(x, y) * Transform::scale(width, height);
        self.draw(square, transform * stretch, paint.transformed(stretch.inverse().unwrap_or_default()))
    }

    /// Draws all of another scene under a further transform.
    pub fn append(&mut self, other: &Self, transform: Transform) {
        self.append_tinted(other, transform, Color::WHITE);
    }

    /// As [`append`](Self::append), with every paint [tinted](Paint::tinted).
    pub fn append_tinted(&mut self, other: &Self, transform: Transform, tint: Color) {
        self.groups.extend(other.groups.iter().map(|instance| Instance {
            position: self.draws.len() + instance.position,
            transform: transform * instance.transform,
            tint: instance.tint.times(tint),
            group: instance.group.clone(),
        }));
        self.grouped = self.grouped.saturating_add(other.grouped);
        self.draws.extend(other.draws.iter().map(|draw| Draw {
            shape: draw.shape.clone(),
            transform: transform * draw.transform,
            paint: draw.paint.clone().tinted(tint),
        }));
    }

    /// The id that the next draw will get. Take it before and after drawing a label or an icon, and that range holds any
    /// [hit](Self::hit_test) on it.
    pub fn next_id(&self) -> DrawId {
        DrawId(self.earlier.saturating_add(self.len()))
    }

    /// The number of draws.
    pub fn len(&self) -> usize {
        self.draws.len().saturating_add(self.grouped)
    }

    /// Whether there are no draws.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The draws and groups, in order.
    pub(crate) fn runs(&self) -> impl DoubleEndedIterator<Item = Run<'_>> {
        (0..=self.groups.len()).map(|index| {
            let (before, group) = (index.checked_sub(1).map(|before| &self.groups[before]), self.groups.get(index));
            (before.map_or(0, |before| before.position)..group.map_or(self.draws.len(), |group| group.position), group)
        })
    }

    /// The topmost draw whose shape holds a point, in pixels. The centre of pixel `(x, y)` is `(x + 0.5, y + 0.5)`.
    ///
    /// Clips count. Paints, masks and filters play no part, so a transparent draw makes an invisible target.
    pub fn hit_test(&self, point: impl Into<[f32; 2]>) -> Option<DrawId> {
        self.hit(point.into().map(f64::from), &Transform::IDENTITY)
            .map(|index| DrawId(self.earlier.saturating_add(index)))
    }

    fn hit(&self, point: [f64; 2], outer: &Transform) -> Option<usize> {
        let mut end = self.len();
        self.runs().rev().find_map(|(draws, instance)| {
            if let Some(Instance { group, transform, .. }) = instance {
                let transform = *outer * *transform;
                end = end.saturating_sub(group.content.len());
                let is_clipped_out =
                    matches!(&group.effect, Effect::Clip(clip) if clip.hit(point, &transform).is_none());
                if !is_clipped_out && let Some(index) = group.content.hit(point, &transform) {
                    return Some(end + index);
                }
            }
            end = end.saturating_sub(draws.len());
            self.draws[draws]
                .iter()
                .rposition(|draw| draw.shape.is_hit(*outer * draw.transform, point))
                .map(|index| end + index)
        })
    }
}

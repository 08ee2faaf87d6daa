//! What users build: shapes, paints, and scenes of draws.

mod color;
mod converter;
mod gradient;
mod paint;
mod shape;

pub use color::Color;
pub use converter::{Converter, Pending};
pub(crate) use gradient::Geometry as GradientGeometry;
pub use gradient::{Gradient, Spread};
pub use paint::Paint;
pub(crate) use shape::ShapeData;
pub use shape::{Shape, ShapeSource, ShapeStats};

use crate::geometry::transform::Transform;
use std::sync::atomic::{AtomicU64, Ordering};

/// A number that no other shape has.
fn unique_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// A draw's place in its scene. Errors name draws by its [`index`](Self::index).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DrawId(usize);

impl DrawId {
    /// The number of draws before this one.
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

/// A list of draws, from back to front.
///
/// Rebuild it in every frame, or keep it: either way, only what differs from the last frame is drawn again.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) draws: Vec<Draw>,
}

impl Scene {
    /// An empty scene.
    pub fn new() -> Self {
        Self::default()
    }

    /// Removes all draws, and keeps the memory for the next.
    pub fn clear(&mut self) {
        self.draws.clear();
    }

    /// Draws a shape over all earlier draws. `transform` maps the shape to pixels, with y pointing down.
    ///
    /// A singular matrix draws nothing. NaN or infinity in the matrix or the paint is an error from
    /// [`VectorNode::prepare`](crate::VectorNode::prepare) that names the draw.
    pub fn draw(&mut self, shape: &Shape, transform: Transform, paint: impl Into<Paint>) -> DrawId {
        self.draws.push(Draw { shape: shape.clone(), transform, paint: paint.into() });
        DrawId(self.draws.len() - 1)
    }

    /// Draws all of another scene under a further transform.
    pub fn append(&mut self, other: &Self, transform: Transform) {
        self.draws
            .extend(other.draws.iter().map(|draw| Draw { transform: transform * draw.transform, ..draw.clone() }));
    }

    /// The number of draws.
    pub fn len(&self) -> usize {
        self.draws.len()
    }

    /// Whether there are no draws.
    pub fn is_empty(&self) -> bool {
        self.draws.is_empty()
    }

    /// The topmost draw whose shape holds a point, in pixels. The centre of pixel `(x, y)` is `(x + 0.5, y + 0.5)`.
    ///
    /// Paint plays no part, so a transparent draw makes an invisible target.
    pub fn hit_test(&self, point: impl Into<[f32; 2]>) -> Option<DrawId> {
        let point = point.into().map(f64::from);
        let is_hit = |draw: &Draw| {
            let in_shape = draw.transform.inverse().and_then(|inverse| inverse.project(point));
            in_shape.is_some_and(|point| draw.shape.data.patches.contains(point))
        };
        self.draws.iter().rposition(is_hit).map(DrawId)
    }
}

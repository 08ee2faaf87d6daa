//! Linear, radial and sweep gradients.

use super::Color;
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// The most stops in one gradient.
pub(crate) const MAX_STOPS: usize = 4096;

/// What a gradient does beyond its ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spread {
    /// The end colours go on.
    #[default]
    Pad,
    /// The gradient starts again.
    Repeat,
    /// The gradient runs back and forth.
    Reflect,
}

/// A gradient in the coordinates of the shape that it fills. It is cheap to clone.
///
/// Stops are `(offset, colour)` with offsets from 0 to 1. As in SVG, an offset below the one before it is raised to it,
/// colours interpolate in sRGB with straight alpha, and a gradient of no extent has the colour of its last stop.
#[derive(Clone, Debug)]
pub struct Gradient {
    pub(crate) data: Arc<GradientData>,
}

#[derive(Clone, Debug)]
pub(crate) struct GradientData {
    pub geometry: Geometry,
    pub stops: Vec<(f32, Color)>,
    pub spread: Spread,
    /// Into the space of `geometry`. `None` if the gradient's transform is singular.
    pub unit_from_shape: Option<Transform>,
    /// Whether every point has an opaque colour.
    pub is_opaque: bool,
    /// Equal for equal gradients, so that one that is rebuilt in every frame causes no damage.
    pub hash: u64,
    is_finite: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Geometry {
    /// The parameter is x.
    Linear,
    /// The circle of parameter t has its centre at `(t * shift, 0)` and the radius `radius + t * growth`.
    Radial { shift: f32, radius: f32, growth: f32 },
    /// The parameter is `first + scale * angle`, with the angle from the x axis taken from 0 to a turn.
    Sweep { first: f32, scale: f32 },
    /// The parameter is the coverage of a rounded rectangle about the origin, under a Gaussian blur of deviation 1.
    Shadow { half_size: [f32; 2], radius: f32 },
}

impl Geometry {
    /// What the shader needs of it.
    pub fn numbers(self) -> [f32; 4] {
        match self {
            Self::Linear => [0.0; 4],
            Self::Radial { shift, radius, growth } => [shift, radius, growth, shift * shift - growth * growth],
            Self::Sweep { first, scale } => [first, scale, 0.0, 0.0],
            Self::Shadow { half_size: [x, y], radius } => [x, y, radius, 0.0],
        }
    }
}

impl Gradient {
    /// Runs from offset 0 at `start` to 1 at `end`.
    pub fn linear(start: impl Into<[f32; 2]>, end: impl Into<[f32; 2]>, stops: &[(f32, Color)]) -> Self {
        let (start, along) = origin_and_vector(start.into(), end.into());
        Self::new(Geometry::Linear, start, along, stops)
    }

    /// Runs from offset 0 at `centre` to 1 on the circle.
    pub fn radial(centre: impl Into<[f32; 2]>, radius: f32, stops: &[(f32, Color)]) -> Self {
        let centre = centre.into();
        Self::two_point(centre, 0.0, centre, radius, stops)
    }

    /// Runs from offset 0 on the focal circle to 1 on the other. A focal radius of zero gives a focal gradient.
    ///
    /// If neither circle is inside the other, the gradient is a cone, and is transparent outside it.
    pub fn two_point(
        focus: impl Into<[f32; 2]>,
        focal_radius: f32,
        centre: impl Into<[f32; 2]>,
        radius: f32,
        stops: &[(f32, Color)],
    ) -> Self {
        let (focus, [dx, dy]) = origin_and_vector(focus.into(), centre.into());
        let [first, second] = [focal_radius, radius].map(|radius| f64::from(radius).abs());
        let distance = dx.hypot(dy);
        let unit = distance + (second - first).abs();
        let along = if distance > 0.0 { [dx / distance * unit, dy / distance * unit] } else { [unit, 0.0] };
        let [shift, radius, growth] = [distance, first, second - first].map(|length| (length / unit) as f32);
        Self::new(Geometry::Radial { shift, radius, growth }, focus, along, stops)
    }

    /// Runs around `centre` from offset 0 at the angle `start` to 1 at `start + sweep`, and on for the rest of the turn.
    ///
    /// Angles are in radians from the x axis towards the y axis.
    pub fn sweep(centre: impl Into<[f32; 2]>, start: f32, sweep: f32, stops: &[(f32, Color)]) -> Self {
        let [x, y] = centre.into();
        let place = Transform::translate(x, y) * Transform::rotate(start) * Transform::scale(1.0, sweep.signum());
        Self::around_origin(0.0, sweep.abs(), stops).transformed(place)
    }

    /// A sweep whose angles are taken from 0 to a turn.
    pub(crate) fn around_origin(start: f32, end: f32, stops: &[(f32, Color)]) -> Self {
        let scale = (1.0 / (end - start)).clamp(-1e12, 1e12);
        // A length that is not finite is reported as such.
        Self::new(
            Geometry::Sweep { first: -start * scale, scale },
            [0.0; 2],
            [1.0, f64::from(end - start) * 0.0],
            stops,
        )
    }

    pub(super) fn shadow(centre: [f32; 2], half_size: [f32; 2], radius: f32, sigma: f32, color: Color) -> Self {
        // With no blur at all, the unit would have no length.
        let unit = sigma.abs().max(half_size[0].min(half_size[1]) * 1e-7);
        let geometry = Geometry::Shadow {
            half_size: half_size.map(|half| half / unit),
            radius: radius.min(half_size[0]).min(half_size[1]).max(0.0) / unit,
        };
        Self::new(
            geometry,
            centre.map(f64::from),
            [unit.into(), f64::from(radius) * 0.0],
            &[(0.0, color.with_alpha(0.0)), (1.0, color)],
        )
    }

    /// `origin` and `origin + along` are `(0, 0)` and `(1, 0)` in the space of `geometry`.
    fn new(geometry: Geometry, origin: [f64; 2], along: [f64; 2], stops: &[(f32, Color)]) -> Self {
        let shape_from_unit =
            Transform::from_rows([[along[0], -along[1], origin[0]], [along[1], along[0], origin[1]], [0.0, 0.0, 1.0]]);
        let is_finite =
            shape_from_unit.is_finite() && stops.iter().all(|(offset, color)| offset.is_finite() && color.is_finite());
        let (geometry, unit_from_shape, stops) = match shape_from_unit.inverse() {
            Some(inverse) => (geometry, inverse, stops),
            None => (Geometry::Linear, Transform::IDENTITY, &stops[stops.len().saturating_sub(1)..]),
        };
        let mut reached = 0.0;
        let raise = |&(offset, color): &(f32, Color)| {
            reached = offset.max(reached).min(1.0);
            (reached, color)
        };
        let stops: Vec<_> = stops.iter().map(raise).collect();
        let unit_from_shape = Some(unit_from_shape);
        let data = GradientData {
            geometry,
            stops,
            spread: Spread::Pad,
            unit_from_shape,
            is_opaque: false,
            hash: 0,
            is_finite,
        };
        Self { data: Arc::new(data) }.edited(|_| {})
    }

    /// Sets what the gradient does beyond its ends.
    #[must_use]
    pub fn spread(self, spread: Spread) -> Self {
        self.edited(|data| data.spread = spread)
    }

    /// Moves the gradient within the shape. Under a singular matrix it draws nothing.
    #[must_use]
    pub fn transformed(self, transform: Transform) -> Self {
        self.edited(|data| {
            data.is_finite &= transform.is_finite();
            data.unit_from_shape = data.unit_from_shape.zip(transform.inverse()).map(|(unit, undo)| unit * undo);
        })
    }

    #[cfg(feature = "svg")]
    pub(super) fn recolored(self, map: impl Fn(Color) -> Color) -> Self {
        self.edited(|data| {
            data.stops.iter_mut().for_each(|(_, color)| *color = map(*color));
            data.is_finite &= data.stops.iter().all(|(_, color)| color.is_finite());
        })
    }

    fn edited(mut self, edit: impl FnOnce(&mut GradientData)) -> Self {
        let data = Arc::make_mut(&mut self.data);
        edit(data);
        let fills_plane = match data.geometry {
            Geometry::Radial { shift, growth, .. } => shift * shift < growth * growth,
            _ => true,
        };
        data.is_opaque = fills_plane && !data.stops.is_empty() && data.stops.iter().all(|(_, color)| color.a >= 1.0);
        let mut hasher = foldhash::quality::FixedState::default().build_hasher();
        data.spread.hash(&mut hasher);
        data.unit_from_shape.map(|matrix| matrix.bits()).hash(&mut hasher);
        (std::mem::discriminant(&data.geometry), data.geometry.numbers().map(f32::to_bits)).hash(&mut hasher);
        for (offset, color) in &data.stops {
            (offset.to_bits(), color.components().map(f32::to_bits)).hash(&mut hasher);
        }
        data.hash = hasher.finish();
        self
    }

    /// Returns whether the gradient draws anything.
    pub(crate) fn validate(&self) -> Result<bool> {
        if !self.data.is_finite {
            return Err(Error::NotFinite("a number in the gradient".into()));
        }
        if self.data.stops.len() > MAX_STOPS {
            return Err(Error::limit("the gradient", "stops", MAX_STOPS as u64));
        }
        Ok(!self.data.stops.is_empty() && self.data.unit_from_shape.is_some())
    }
}

fn origin_and_vector(from: [f32; 2], to: [f32; 2]) -> ([f64; 2], [f64; 2]) {
    (from.map(f64::from), [0, 1].map(|axis| f64::from(to[axis]) - f64::from(from[axis])))
}

//! Warps, which move the samples and not the picture.

use super::constants::*;
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use kurbo::{Point, Rect, Vec2};

/// A warp sees no further from the origin than this, in tree space.
pub(super) const HORIZON: f64 = (1 << (MAX_LEVELS - 2)) as f64;

/// How the picture of a scene is distorted. Each sample is moved before it is taken, so edges stay exact and antialiased.
///
/// Lengths are in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Warp {
    /// No distortion.
    #[default]
    None,
    /// Shows each point of the scene where the matrix puts it.
    Projective(Transform),
    /// A magnifying glass that fades to nothing at its rim.
    Lens {
        /// Its middle.
        center: [f32; 2],
        /// The radius of its rim.
        radius: f32,
        /// The scale in the middle. Below 1/2, the picture folds over.
        magnification: f32,
    },
    /// Turns a disc: most in the middle, and not at all at the rim.
    Twist {
        /// Its middle.
        center: [f32; 2],
        /// The radius of its rim.
        radius: f32,
        /// The turn in the middle, in radians and clockwise on screen.
        angle: f32,
    },
    /// The picture on a curved visor: straight lines bow away from the middle.
    Visor {
        /// The point that stays undistorted.
        center: [f32; 2],
        /// The distance at which `curvature` is given.
        radius: f32,
        /// How much further from the centre the scene is read at `radius`, as a fraction of it. 0.1 is gentle.
        curvature: f32,
    },
    /// The function in [`Settings::set_warp_shader`](super::Settings::set_warp_shader), with these parameters.
    Custom([[f32; 4]; 3]),
}

/// A warp as the shader takes it.
pub(super) struct Placed {
    pub kind: u32,
    pub parameters: [[f32; 4]; 3],
    pub tree_from_scene: Transform,
    /// Holds all that the target shows, in tree space.
    pub region: Rect,
}

impl Warp {
    /// The point of the scene that a point of the target shows, for [`hit_test`](crate::Scene::hit_test).
    ///
    /// `None` if it shows nothing, or the warp is custom.
    pub fn scene_point(&self, pixel: impl Into<[f32; 2]>) -> Option<[f32; 2]> {
        let pixel = pixel.into();
        let (kind, [x, y, inverse_radius, strength]) = match self {
            Self::None => return Some(pixel),
            Self::Projective(matrix) => return matrix.inverse()?.apply(pixel),
            _ => self.radial().map(|(kind, shape)| (kind, shape.map(f64::from)))?,
        };
        let arm = Vec2::new(f64::from(pixel[0]) - x, f64::from(pixel[1]) - y);
        let distance_squared = (arm * inverse_radius).hypot2();
        let amount = strength * (1.0 - distance_squared).max(0.0).powi(2);
        let arm = match kind {
            WARP_LENS => arm * (1.0 + amount),
            WARP_TWIST => arm * amount.cos() + Vec2::new(arm.y, -arm.x) * amount.sin(),
            _ => arm * (1.0 + strength * distance_squared),
        };
        Some([(x + arm.x) as f32, (y + arm.y) as f32])
    }

    /// For a warp about a point: its kind, and its centre, the inverse of its radius and its strength.
    fn radial(&self) -> Option<(u32, [f32; 4])> {
        let (kind, [x, y], radius, strength) = match *self {
            Self::Lens { center, radius, magnification } => (WARP_LENS, center, radius, 1.0 / magnification - 1.0),
            Self::Twist { center, radius, angle } => (WARP_TWIST, center, radius, angle),
            Self::Visor { center, radius, curvature } => (WARP_VISOR, center, radius, curvature),
            _ => return None,
        };
        Some((kind, [x, y, 1.0 / radius, strength]))
    }

    /// `target` holds the samples, in pixels. `None` for no warp.
    pub(super) fn place(&self, target: Rect) -> Result<Option<Placed>> {
        let everything = Rect::new(-HORIZON, -HORIZON, HORIZON, HORIZON);
        let mut placed = Placed {
            kind: WARP_PROJECTIVE,
            parameters: [[0.0; 4]; 3],
            tree_from_scene: Transform::IDENTITY,
            region: everything,
        };
        match (self, self.radial()) {
            (Self::Custom(parameters), _) => placed.parameters = *parameters,
            (Self::Projective(matrix), _) if !matrix.is_finite() => {
                return Err(Error::NotFinite("an entry of the warp's matrix".into()));
            }
            (Self::Projective(matrix), _) => match matrix.inverse() {
                Some(scene_from_pixel) => placed.project(&scene_from_pixel, target),
                None => placed.region = Rect::ZERO,
            },
            (_, Some((kind, shape))) => {
                let [x, y, inverse_radius, strength] = shape.map(f64::from);
                let farthest = Vec2::new(
                    (x - target.x0).abs().max((x - target.x1).abs()),
                    (y - target.y0).abs().max((y - target.y1).abs()),
                )
                .hypot();
                let most_moved = match kind {
                    WARP_VISOR => strength * farthest.powi(3) * inverse_radius.powi(2),
                    _ => farthest.min(1.0 / inverse_radius.abs()) * strength,
                };
                (placed.kind, placed.parameters[0], placed.region) =
                    (kind, shape, target.inflate(most_moved.abs(), most_moved.abs()));
            }
            _ => return Ok(None),
        }
        if !placed.parameters.as_flattened().iter().all(|number| number.is_finite()) {
            return Err(Error::NotFinite(
                "a number of the warp, or the inverse of its radius or magnification,".into(),
            ));
        }
        Ok(Some(Placed { region: placed.region.inflate(1.0, 1.0).intersect(everything), ..placed }))
    }
}

impl Placed {
    /// Makes a unit of tree space about a pixel where the target shows the scene largest, and puts the origin there.
    fn project(&mut self, scene_from_pixel: &Transform, target: Rect) {
        let corners = [(target.x0, target.y0), (target.x1, target.y0), (target.x0, target.y1), (target.x1, target.y1)];
        let views = [target.center()].into_iter().chain(corners.map(Point::from)).filter_map(|Point { x, y }| {
            let steps = scene_from_pixel.steps_at([x, y]).map(|[u, v]| u.hypot(v));
            Some((steps[0].max(steps[1]), scene_from_pixel.project([x, y])?))
        });
        let Some((step, at)) = views.min_by(|a, b| a.0.total_cmp(&b.0)) else { return self.region = Rect::ZERO };
        let scale = (-step.log2().round()).exp2();
        let [x, y] = at.map(|coordinate| -(coordinate * scale).round());
        self.tree_from_scene = Transform::from_rows([[scale, 0.0, x], [0.0, scale, y], [0.0, 0.0, 1.0]]);
        let tree_from_pixel = self.tree_from_scene * *scene_from_pixel;
        let largest = tree_from_pixel.rows()[2].into_iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        self.parameters = tree_from_pixel.rows().map(|[a, b, c]| [a, b, c, 0.0].map(|entry| (entry / largest) as f32));
        self.region = tree_from_pixel.bound(target).unwrap_or(self.region);
    }
}

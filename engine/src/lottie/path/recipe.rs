//! The paths of a frame, as recipes.
//!
//! A recipe says how to build a path, and its key is a hash of that. A cache can so find a path's shape without the path
//! being built. The paths that must be built are built by the jobs that convert them.

use super::boolean::{self, Merge};
use super::contour::{Contour, NUMBERS_OF_VERTEX};
use super::primitive::{self, Corners, Star};
use super::{distort, trim};
use crate::Join;
use crate::error::{Error, Result};
use crate::lottie::track::{Mix, hash_of_numbers};
use crate::scene::hash_of;
use kurbo::{Affine, Vec2};
use std::borrow::Cow;
use std::sync::OnceLock;

/// Modifiers can multiply a path's vertices by more than can be told when the file is read.
const MAX_VERTICES: usize = 1 << 20;

/// Contours that are already built, such as a letter's.
#[derive(Default)]
pub(in crate::lottie) struct Tracing {
    contours: Vec<Contour>,
    key: u64,
}

impl Tracing {
    pub fn new(contours: Vec<Contour>) -> Self {
        let vertices = contours.iter().flat_map(|contour| &contour.vertices);
        let points = vertices.flat_map(|vertex| [vertex.point.to_vec2(), vertex.before, vertex.after]);
        let numbers: Vec<f64> = points.flat_map(|point| [point.x, point.y]).collect();
        let counts: Vec<(usize, bool)> = contours.iter().map(|it| (it.vertices.len(), it.is_closed)).collect();
        Self { key: hash_of((hash_of_numbers(&numbers), counts)), contours }
    }

    pub fn vertices(&self) -> usize {
        self.contours.iter().map(|contour| contour.vertices.len()).sum()
    }
}

#[derive(Clone, Copy)]
pub(in crate::lottie) enum Source<'a> {
    Drawn(Mix<'a>),
    Traced(&'a Tracing),
    Rectangle { size: Vec2, radius: f64 },
    Ellipse { size: Vec2 },
    Star(Star),
}

/// What is done to one path.
#[derive(Clone, Copy)]
pub(in crate::lottie) enum Change {
    Place(Affine),
    Reverse,
    Trim { start: f64, length: f64 },
    RoundCorners { radius: f64 },
    Pucker { share: f64 },
    ZigZag { amplitude: f64, ridges: usize, is_smooth: bool },
    Offset { distance: f64, join: Join, miter_limit: f64 },
}

enum Recipe<'a> {
    Source(Source<'a>),
    Changed(PathId, Change),
    /// Without a merge, the contours are only listed together.
    Joined(Vec<PathId>, Option<Merge>),
}

#[derive(Clone, Copy)]
pub(in crate::lottie) struct PathId(usize);

pub(in crate::lottie) struct Path<'a> {
    recipe: Recipe<'a>,
    pub key: u64,
    /// Whether it is the same in every frame.
    pub is_constant: bool,
    /// About how many vertices it has.
    pub vertices: usize,
    contours: OnceLock<Result<Vec<Contour>>>,
}

impl Source<'_> {
    fn key(&self) -> u64 {
        let numbers = match *self {
            Self::Drawn(mix) => mix.hash(),
            Self::Traced(tracing) => tracing.key,
            Self::Rectangle { size, radius } => hash_of_numbers(&[size.x, size.y, radius]),
            Self::Ellipse { size } => hash_of_numbers(&[size.x, size.y]),
            Self::Star(Star { points, rotation, outer, inner }) => {
                let hash = |corners: Corners| hash_of_numbers(&[corners.radius, corners.roundness]);
                hash_of((points, rotation.to_bits(), hash(outer), inner.map(hash)))
            }
        };
        hash_of((std::mem::discriminant(self), numbers))
    }

    fn vertices(&self) -> usize {
        match self {
            Self::Drawn(mix) => mix.len() / NUMBERS_OF_VERTEX,
            Self::Traced(tracing) => tracing.vertices(),
            Self::Rectangle { .. } | Self::Ellipse { .. } => 4,
            Self::Star(star) => 2 * star.points,
        }
    }

    fn build(&self) -> Vec<Contour> {
        match *self {
            Self::Drawn(mix) => vec![Contour::of_numbers(&mix.numbers())],
            Self::Traced(tracing) => tracing.contours.clone(),
            Self::Rectangle { size, radius } => vec![primitive::rectangle(size, radius)],
            Self::Ellipse { size } => vec![primitive::ellipse(size)],
            Self::Star(star) => vec![star.contour()],
        }
    }
}

impl Change {
    fn key(&self) -> u64 {
        let numbers = match *self {
            Self::Place(matrix) => hash_of_numbers(&matrix.as_coeffs()),
            Self::Reverse => 0,
            Self::Trim { start, length } => hash_of_numbers(&[start, length]),
            Self::RoundCorners { radius: number } | Self::Pucker { share: number } => number.to_bits(),
            Self::ZigZag { amplitude, ridges, is_smooth } => hash_of((amplitude.to_bits(), ridges, is_smooth)),
            Self::Offset { distance, join, miter_limit } => {
                hash_of_numbers(&[distance, (join as u8).into(), miter_limit])
            }
        };
        hash_of((std::mem::discriminant(self), numbers))
    }

    fn apply(&self, contours: &[Contour]) -> Result<Vec<Contour>> {
        let growth = if let Self::ZigZag { ridges, .. } = self { ridges + 1 } else { 1 };
        if contours.iter().map(|contour| contour.vertices.len() * growth).sum::<usize>() > MAX_VERTICES {
            return Err(Error::limit("a modified path", "points", MAX_VERTICES as u64));
        }
        let each = |change: &dyn Fn(&Contour) -> Contour| Ok(contours.iter().map(change).collect());
        match *self {
            Self::Place(matrix) => each(&|contour| contour.transformed(matrix)),
            Self::Reverse => each(&Contour::reversed),
            Self::Trim { start, length } => Ok(trim::trim(contours, start, length)),
            Self::RoundCorners { radius } => each(&|contour| distort::round_corners(contour, radius)),
            Self::Pucker { share } => each(&|contour| distort::pucker(contour, share)),
            Self::ZigZag { amplitude, ridges, is_smooth } => {
                each(&|it| distort::zig_zag(it, amplitude, ridges, is_smooth))
            }
            Self::Offset { distance, join, miter_limit } => boolean::offset(contours, distance, join, miter_limit),
        }
    }
}

#[derive(Default)]
pub(in crate::lottie) struct Paths<'a> {
    paths: Vec<Path<'a>>,
}

impl<'a> std::ops::Index<PathId> for Paths<'a> {
    type Output = Path<'a>;

    fn index(&self, id: PathId) -> &Path<'a> {
        &self.paths[id.0]
    }
}

impl<'a> Paths<'a> {
    fn push(&mut self, recipe: Recipe<'a>, key: u64, is_constant: bool, vertices: usize) -> PathId {
        self.paths.push(Path { recipe, key, is_constant, vertices, contours: OnceLock::new() });
        PathId(self.paths.len() - 1)
    }

    pub fn add(&mut self, source: Source<'a>, is_constant: bool) -> PathId {
        self.push(Recipe::Source(source), source.key(), is_constant, source.vertices())
    }

    /// `is_constant` says whether the change is the same in every frame.
    pub fn change(&mut self, path: PathId, change: Change, is_constant: bool) -> PathId {
        if matches!(change, Change::Place(Affine::IDENTITY)) {
            return path;
        }
        let (key, is_constant) = (hash_of((self[path].key, change.key())), is_constant && self[path].is_constant);
        self.push(Recipe::Changed(path, change), key, is_constant, self[path].vertices)
    }

    /// If a path is only another one in a new place, that one and the matrix.
    pub fn unplaced(&self, path: PathId) -> Option<(PathId, Affine)> {
        if let Recipe::Changed(inner, Change::Place(matrix)) = self[path].recipe { Some((inner, matrix)) } else { None }
    }

    pub fn join(&mut self, paths: &[PathId], merge: Option<Merge>) -> PathId {
        if let [only] = paths {
            return *only;
        }
        let is_constant = paths.iter().all(|&path| self[path].is_constant);
        // Paths that move together are joined first and then placed, so that moving them converts nothing.
        if let Some((_, matrix)) = paths.first().and_then(|&first| self.unplaced(first)) {
            let alike = |&path: &PathId| self.unplaced(path).filter(|(_, own)| *own == matrix).map(|(inner, _)| inner);
            if let Some(inner) = paths.iter().map(alike).collect::<Option<Vec<PathId>>>() {
                let joined = self.join(&inner, merge);
                return self.change(joined, Change::Place(matrix), is_constant);
            }
        }
        let key = paths.iter().fold(hash_of(merge), |key, &path| hash_of((key, self[path].key)));
        let vertices = paths.iter().map(|&path| self[path].vertices).sum();
        self.push(Recipe::Joined(paths.into(), merge), key, is_constant, vertices)
    }

    /// Builds a path. One that a fill and a stroke share is built once.
    pub fn contours(&self, path: PathId) -> Result<&[Contour]> {
        self[path].contours.get_or_init(|| self.build(&self[path].recipe)).as_deref().map_err(Error::clone)
    }

    fn build(&self, recipe: &Recipe<'_>) -> Result<Vec<Contour>> {
        match recipe {
            Recipe::Source(source) => Ok(source.build()),
            Recipe::Changed(path, change) => change.apply(self.contours(*path)?),
            Recipe::Joined(paths, merge) => {
                let mut all: Cow<'_, [Contour]> = Cow::default();
                for (index, &path) in paths.iter().enumerate() {
                    let next = self.contours(path)?;
                    match *merge {
                        _ if index == 0 => all = next.into(),
                        Some(merge) => all = boolean::merge(&all, next, merge)?.into(),
                        None => all.to_mut().extend_from_slice(next),
                    }
                }
                Ok(all.into())
            }
        }
    }
}

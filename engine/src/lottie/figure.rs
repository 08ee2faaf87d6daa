//! The paths, rectangles, ellipses and stars of a shape layer.

use super::file::Node;
use super::path::{Change, Corners, NUMBERS_OF_VERTEX, PathId, Paths, Source, Star};
use super::reader::Reader;
use super::track::Track;
use crate::error::Result;
use kurbo::Affine;

const MAX_STAR_POINTS: usize = 10_000;
/// The value of `d` for a figure that runs anticlockwise.
const REVERSED: i64 = 3;

/// A track of one contour.
pub(super) struct PathTrack(Track);

impl PathTrack {
    /// `is_closed` counts where the path does not say, as older exporters put it beside the path.
    pub fn read<'a>(reader: &mut Reader<'a>, property: Option<Node<'a>>, is_closed: bool) -> Result<Self> {
        let pose = |node: Node<'_>| {
            let node = node.unwrapped();
            let points = |node: Node<'_>| node.items()?.into_iter().map(Node::point).collect::<Result<Vec<[f64; 2]>>>();
            let [before, after] = ["i", "o"].map(|key| node.get(key).map_or(Ok(Vec::new()), points));
            let (before, after) = (before?, after?);
            let mut numbers = vec![node.number_or("c", is_closed.into())?];
            for (index, point) in points(node.require("v")?)?.iter().enumerate() {
                numbers.extend(
                    [Some(point), before.get(index), after.get(index)].iter().flat_map(|it| *it.unwrap_or(&[0.0; 2])),
                );
            }
            Ok(numbers)
        };
        Ok(Self(Track::read_with(reader, property, &pose)?.unwrap_or_else(|| Track::constant(&[]))))
    }

    pub fn most_vertices(&self) -> f64 {
        self.0.poses().map(|pose| pose.len() / NUMBERS_OF_VERTEX).max().unwrap_or(0) as f64
    }

    pub fn path<'a>(&'a self, paths: &mut Paths<'a>, time: f64) -> PathId {
        paths.add(Source::Drawn(self.0.mix(time)), self.0.is_constant())
    }
}

/// A whole number that sets how much there is to draw.
pub(super) struct Count {
    track: Track,
    /// An easing can overshoot, but the count stays within what its keyframes have.
    pub most: f64,
}

impl Count {
    pub fn read<'a>(
        reader: &mut Reader<'a>,
        owner: Node<'a>,
        key: &str,
        (name, limit): (&'static str, usize),
    ) -> Result<Self> {
        let track = Track::read(reader, owner, key, &[0.0])?;
        let most = track.largest().round();
        if most > limit as f64 { Err(owner.require(key)?.over_limit(name, limit)) } else { Ok(Self { track, most }) }
    }

    pub fn at(&self, time: f64) -> usize {
        self.track.number(time).round().min(self.most) as usize
    }

    pub fn is_constant(&self) -> bool {
        self.track.is_constant()
    }
}

struct CornerTracks {
    radius: Track,
    roundness: Track,
}

impl CornerTracks {
    fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>, [radius, roundness]: [&str; 2]) -> Result<Self> {
        Ok(Self {
            radius: Track::read(reader, node, radius, &[0.0])?,
            roundness: Track::read(reader, node, roundness, &[0.0])?,
        })
    }

    fn at(&self, time: f64) -> Corners {
        Corners { radius: self.radius.number(time), roundness: self.roundness.number(time) / 100.0 }
    }
}

enum Form {
    Rectangle { size: Track, radius: Track },
    Ellipse { size: Track },
    Star { points: Count, rotation: Track, outer: CornerTracks, inner: Option<CornerTracks> },
}

/// A rectangle, an ellipse or a star.
pub(super) struct Figure {
    form: Form,
    /// Whether the form never changes. The figure may still move.
    is_rigid: bool,
    centre: Track,
    is_reversed: bool,
}

impl Figure {
    /// `kind` is `rc`, `el` or `sr`.
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>, kind: &str) -> Result<Self> {
        let form = match kind {
            "rc" => Form::Rectangle {
                size: Track::read(reader, node, "s", &[0.0; 2])?,
                radius: Track::read(reader, node, "r", &[0.0])?,
            },
            "el" => Form::Ellipse { size: Track::read(reader, node, "s", &[0.0; 2])? },
            _ => Form::Star {
                points: Count::read(reader, node, "pt", ("points of a star", MAX_STAR_POINTS))?,
                rotation: Track::read(reader, node, "r", &[0.0])?,
                outer: CornerTracks::read(reader, node, ["or", "os"])?,
                inner: (node.code_or("sy", 1)? == 1)
                    .then(|| CornerTracks::read(reader, node, ["ir", "is"]))
                    .transpose()?,
            },
        };
        let is_rigid = match &form {
            Form::Rectangle { size, radius } => size.is_constant() && radius.is_constant(),
            Form::Ellipse { size } => size.is_constant(),
            Form::Star { points, rotation, outer, inner } => {
                let corners = inner.iter().chain([outer]).flat_map(|it| [&it.radius, &it.roundness]);
                points.is_constant() && corners.chain([rotation]).all(Track::is_constant)
            }
        };
        let centre = Track::read(reader, node, "p", &[0.0; 2])?;
        Ok(Self { form, is_rigid, centre, is_reversed: node.code_or("d", 1)? == REVERSED })
    }

    pub fn most_vertices(&self) -> f64 {
        if let Form::Star { points, .. } = &self.form { 2.0 * points.most } else { 8.0 }
    }

    pub fn path(&self, paths: &mut Paths<'_>, time: f64) -> PathId {
        let source = match &self.form {
            Form::Rectangle { size, radius } => {
                Source::Rectangle { size: size.vector(time), radius: radius.number(time) }
            }
            Form::Ellipse { size } => Source::Ellipse { size: size.vector(time) },
            Form::Star { points, rotation, outer, inner } => Source::Star(Star {
                points: points.at(time),
                rotation: rotation.number(time).to_radians(),
                outer: outer.at(time),
                inner: inner.as_ref().map(|inner| inner.at(time)),
            }),
        };
        let mut path = paths.add(source, self.is_rigid);
        if self.is_reversed {
            path = paths.change(path, Change::Reverse, true);
        }
        paths.change(path, Change::Place(Affine::translate(self.centre.vector(time))), self.centre.is_constant())
    }
}

//! The transform of a layer, a group or a repeater's copy.

use super::file::Node;
use super::reader::Reader;
use super::track::Track;
use crate::error::Result;
use kurbo::{Affine, Vec2};

/// The steepest skew that After Effects allows, in degrees.
const MAX_SKEW: f64 = 85.0;

/// The parts of a transform at one time. The angles are in degrees.
#[derive(Clone, Copy)]
pub(super) struct Parts {
    pub anchor: Vec2,
    pub position: Vec2,
    /// 1 is the original size.
    pub scale: Vec2,
    pub rotation: f64,
    pub skew: f64,
    pub skew_axis: f64,
}

impl Parts {
    pub const IDENTITY: Self = Self {
        anchor: Vec2::ZERO,
        position: Vec2::ZERO,
        scale: Vec2::new(1.0, 1.0),
        rotation: 0.0,
        skew: 0.0,
        skew_axis: 0.0,
    };

    pub fn matrix(&self) -> Affine {
        let mut matrix = Affine::scale_non_uniform(self.scale.x, self.scale.y).pre_translate(-self.anchor);
        if self.skew != 0.0 {
            let slope = -self.skew.clamp(-MAX_SKEW, MAX_SKEW).to_radians().tan();
            let axis = self.skew_axis.to_radians();
            matrix = Affine::rotate(-axis) * Affine::skew(slope, 0.0) * Affine::rotate(axis) * matrix;
        }
        if self.rotation != 0.0 {
            matrix = matrix.then_rotate(self.rotation.to_radians());
        }
        matrix.then_translate(self.position)
    }
}

enum Position {
    Whole(Track),
    /// Each axis has its own keyframes.
    Split([Track; 2]),
}

struct Tracks {
    anchor: Track,
    position: Position,
    scale: Track,
    rotation: Track,
    skew: Track,
    skew_axis: Track,
}

pub(super) struct Placement {
    tracks: Box<Tracks>,
    /// The matrix, if it never changes.
    constant: Option<Affine>,
    pub opacity: Track,
    /// Whether it also turns to face the way that it travels.
    auto_orients: bool,
}

impl Position {
    fn at(&self, time: f64) -> Vec2 {
        match self {
            Self::Whole(track) => track.vector(time),
            Self::Split([x, y]) => Vec2::new(x.number(time), y.number(time)),
        }
    }

    fn heading(&self, time: f64) -> Vec2 {
        /// In frames.
        const STEP: f64 = 0.01;
        match self {
            Self::Whole(track) => track.heading(time),
            Self::Split(_) => self.at(time + STEP) - self.at(time - STEP),
        }
    }
}

impl Placement {
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>, auto_orients: bool) -> Result<Self> {
        let node = node.object()?;
        let position = match node.get("p") {
            Some(split) if split.get("k").is_none() && split.get("y").is_some() => {
                Position::Split([Track::read(reader, split, "x", &[0.0])?, Track::read(reader, split, "y", &[0.0])?])
            }
            _ => Position::Whole(Track::read(reader, node, "p", &[0.0; 2])?),
        };
        let tracks = Tracks {
            anchor: Track::read(reader, node, "a", &[0.0; 2])?,
            position,
            scale: Track::read(reader, node, "s", &[100.0; 2])?,
            rotation: Track::read(reader, node, if node.get("r").is_some() { "r" } else { "rz" }, &[0.0])?,
            skew: Track::read(reader, node, "sk", &[0.0])?,
            skew_axis: Track::read(reader, node, "sa", &[0.0])?,
        };
        let Tracks { anchor, position, scale, rotation, skew, skew_axis } = &tracks;
        let positions = match position {
            Position::Whole(track) => std::slice::from_ref(track),
            Position::Split(tracks) => tracks,
        };
        let is_constant =
            [anchor, scale, rotation, skew, skew_axis].into_iter().chain(positions).all(Track::is_constant);
        let opacity = Track::read(reader, node, "o", &[100.0])?;
        let placement = Self { tracks: tracks.into(), constant: None, opacity, auto_orients };
        Ok(Self { constant: is_constant.then(|| placement.matrix(0.0)), ..placement })
    }

    /// Whether its matrix never changes.
    pub fn is_constant(&self) -> bool {
        self.constant.is_some()
    }

    pub fn parts(&self, time: f64) -> Parts {
        let Tracks { anchor, position, scale, rotation, skew, skew_axis } = &*self.tracks;
        let heading = if self.auto_orients { position.heading(time).atan2().to_degrees() } else { 0.0 };
        Parts {
            anchor: anchor.vector(time),
            position: position.at(time),
            scale: scale.vector(time) / 100.0,
            rotation: rotation.number(time) + heading,
            skew: skew.number(time),
            skew_axis: skew_axis.number(time),
        }
    }

    pub fn matrix(&self, time: f64) -> Affine {
        self.constant.unwrap_or_else(|| self.parts(time).matrix())
    }
}

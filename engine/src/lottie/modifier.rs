//! The items of a shape layer that change the paths listed before them, and repeaters.

use super::figure::Count;
use super::file::Node;
use super::item::Item;
use super::path::{Change, Merge, PathId, Paths};
use super::placement::{Parts, Placement};
use super::reader::Reader;
use super::style::{read_join, read_miter_limit};
use super::track::Track;
use crate::error::Result;
use crate::{Blend, Join};
use kurbo::{Affine, Vec2};

const MAX_COPIES: usize = 1024;
const MAX_RIDGES: usize = 1024;

pub(super) enum Modifier {
    /// If it is serial, the paths are trimmed as one, end to end.
    Trim {
        start: Track,
        end: Track,
        offset: Track,
        is_serial: bool,
    },
    RoundCorners {
        radius: Track,
    },
    Pucker {
        amount: Track,
    },
    ZigZag {
        amplitude: Track,
        ridges: Count,
        point_type: Track,
    },
    Offset {
        distance: Track,
        join: Join,
        miter_limit: Track,
    },
    /// Without an operation, the paths only become one.
    Merge(Option<Merge>),
}

impl Modifier {
    /// `None` if `kind` is not that of a modifier.
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>, kind: &str) -> Result<Option<Self>> {
        Ok(Some(match kind {
            "tm" => Self::Trim {
                start: Track::read(reader, node, "s", &[0.0])?,
                end: Track::read(reader, node, "e", &[100.0])?,
                offset: Track::read(reader, node, "o", &[0.0])?,
                is_serial: node.code_or("m", 1)? == 2,
            },
            "rd" => Self::RoundCorners { radius: Track::read(reader, node, "r", &[0.0])? },
            "pb" => Self::Pucker { amount: Track::read(reader, node, "a", &[0.0])? },
            "zz" => Self::ZigZag {
                amplitude: Track::read(reader, node, "s", &[0.0])?,
                ridges: Count::read(reader, node, "r", ("ridges of a zig-zag", MAX_RIDGES))?,
                point_type: Track::read(reader, node, "pt", &[1.0])?,
            },
            "op" => Self::Offset {
                distance: Track::read(reader, node, "a", &[0.0])?,
                join: read_join(node)?,
                miter_limit: read_miter_limit(reader, node)?,
            },
            "mm" => Self::Merge(match node.code_or("mm", 1)? {
                2 => Some(Merge::Add),
                3 => Some(Merge::Subtract),
                4 => Some(Merge::Intersect),
                5 => Some(Merge::Exclude),
                _ => None,
            }),
            _ => return Ok(None),
        }))
    }

    /// By how much it can multiply the points of a path.
    pub fn growth(&self) -> f64 {
        if let Self::ZigZag { ridges, .. } = self { ridges.most + 1.0 } else { 1.0 }
    }

    fn is_constant(&self) -> bool {
        match self {
            Self::Trim { start, end, offset, .. } => [start, end, offset].into_iter().all(Track::is_constant),
            Self::RoundCorners { radius: track } | Self::Pucker { amount: track } => track.is_constant(),
            Self::ZigZag { amplitude, ridges, point_type } => {
                amplitude.is_constant() && ridges.is_constant() && point_type.is_constant()
            }
            Self::Offset { distance, miter_limit, .. } => distance.is_constant() && miter_limit.is_constant(),
            Self::Merge(_) => true,
        }
    }

    pub fn apply(&self, paths: &mut Paths<'_>, list: &mut Vec<PathId>, time: f64) {
        if list.is_empty() {
            return;
        }
        let change = match self {
            Self::Merge(merge) => return *list = vec![paths.join(list, *merge)],
            Self::Trim { start, end, offset, is_serial } => {
                let (start, end) = (start.share(time), end.share(time));
                match (end - start).abs() {
                    0.0 => return list.clear(),
                    1.0 => return,
                    _ if *is_serial => *list = vec![paths.join(list, None)],
                    _ => {}
                }
                let turns = offset.number(time) / 360.0;
                Change::Trim { start: (start.min(end) + turns).rem_euclid(1.0), length: (end - start).abs() }
            }
            Self::RoundCorners { radius } => Change::RoundCorners { radius: radius.number(time).max(0.0) },
            Self::Pucker { amount } => Change::Pucker { share: amount.number(time) / 100.0 },
            Self::ZigZag { amplitude, ridges, point_type } => Change::ZigZag {
                amplitude: amplitude.number(time),
                ridges: ridges.at(time),
                is_smooth: point_type.number(time) > 1.5,
            },
            Self::Offset { distance, join, miter_limit } => {
                Change::Offset { distance: distance.number(time), join: *join, miter_limit: miter_limit.number(time) }
            }
        };
        let does_nothing = matches!(
            change,
            Change::RoundCorners { radius: 0.0 }
                | Change::Pucker { share: 0.0 }
                | Change::ZigZag { amplitude: 0.0, .. }
                | Change::Offset { distance: 0.0, .. }
        );
        if !does_nothing {
            list.iter_mut().for_each(|path| *path = paths.change(*path, change, self.is_constant()));
        }
    }
}

/// Makes copies of the paths and the draws that are listed before it.
pub(super) struct Repeater {
    pub copies: Count,
    /// How many steps from the original the first copy is.
    offset: Track,
    step: Placement,
    first_opacity: Track,
    last_opacity: Track,
    /// Whether each copy is above the one before it.
    stacks_up: bool,
}

impl Repeater {
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Self> {
        let step = node.require("tr")?;
        Ok(Self {
            copies: Count::read(reader, node, "c", ("copies of a repeater", MAX_COPIES))?,
            offset: Track::read(reader, node, "o", &[0.0])?,
            step: Placement::read(reader, step, false)?,
            first_opacity: Track::read(reader, step, "so", &[100.0])?,
            last_opacity: Track::read(reader, step, "eo", &[100.0])?,
            stacks_up: node.code_or("m", 1)? == 1,
        })
    }

    fn matrices(&self, time: f64) -> Vec<Affine> {
        let (step, offset) = (self.step.parts(time), self.offset.number(time));
        let matrix = |steps: f64| {
            // A mirror has no fractional power, so it flips with each whole step.
            let power = |scale: f64| scale.abs().powf(steps) * scale.signum().powf(steps.round());
            let scale = [step.scale.x, step.scale.y].map(power).map(|it| if it.is_finite() { it } else { 0.0 });
            let (position, rotation) = (step.anchor + step.position * steps, step.rotation * steps);
            Parts { anchor: step.anchor, position, rotation, scale: Vec2::new(scale[0], scale[1]), ..Parts::IDENTITY }
                .matrix()
        };
        (0..self.copies.at(time)).map(|copy| matrix(offset + copy as f64)).collect()
    }

    /// `items` are listed from the top, before and after.
    pub fn apply(&self, paths: &mut Paths<'_>, list: &mut Vec<PathId>, items: &mut Vec<Item>, time: f64) {
        let matrices = self.matrices(time);
        let is_constant = self.copies.is_constant() && self.offset.is_constant() && self.step.is_constant();
        let copies = matrices.iter().flat_map(|&matrix| list.iter().map(move |&path| (path, Change::Place(matrix))));
        *list = copies.map(|(path, place)| paths.change(path, place, is_constant)).collect();

        let original: Vec<Item> = items.drain(..).rev().collect();
        let (first, last) = (self.first_opacity.share(time), self.last_opacity.share(time));
        for (copy, &matrix) in matrices.iter().enumerate() {
            let opacity = first + (last - first) * copy as f64 / matrices.len() as f64;
            items.extend(Item::layer(original.clone(), matrix, opacity, Blend::Normal));
        }
        if self.stacks_up {
            items.reverse();
        }
    }
}

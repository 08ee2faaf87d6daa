//! Properties: lists of numbers that may change with time.

use super::easing::{Easing, Route};
use super::file::Node;
use super::reader::Reader;
use crate::error::Result;
use crate::geometry::outline::MAX_COORDINATE;
use crate::scene::hash_of;
use kurbo::{CubicBez, Point, Vec2};
use std::sync::Arc;

/// A property's value at a keyframe.
#[derive(Clone)]
pub(super) struct Pose {
    pub numbers: Arc<[f64]>,
    pub hash: u64,
}

pub(super) fn hash_of_numbers(numbers: &[f64]) -> u64 {
    hash_of(bytemuck::cast_slice::<f64, u8>(numbers))
}

impl Pose {
    fn new(numbers: &[f64]) -> Self {
        Self { numbers: numbers.into(), hash: hash_of_numbers(numbers) }
    }

    fn point(&self) -> Option<Point> {
        self.numbers.first_chunk().map(|&[x, y]| Point::new(x, y))
    }
}

/// The time from one keyframe to the next.
struct Span {
    start: f64,
    end: f64,
    from: Pose,
    to: Pose,
    /// One for all the numbers, or one for each. There is none if the value holds still.
    easings: Box<[Easing]>,
    route: Option<Box<Route>>,
}

/// A value as a mix of two poses. It costs nothing to make, however many numbers they have.
#[derive(Clone, Copy)]
pub(super) struct Mix<'a> {
    from: &'a Pose,
    to: &'a Pose,
    share: f64,
}

impl Mix<'_> {
    pub fn numbers(&self) -> Vec<f64> {
        self.from.numbers.iter().zip(&*self.to.numbers).map(|(from, to)| from + (to - from) * self.share).collect()
    }

    pub fn len(&self) -> usize {
        self.from.numbers.len()
    }

    pub fn hash(&self) -> u64 {
        if self.share == 0.0 { self.from.hash } else { hash_of((self.from.hash, self.to.hash, self.share.to_bits())) }
    }
}

pub(super) struct Track {
    /// In order of time. There is none if the value never changes.
    spans: Box<[Span]>,
    last: Pose,
}

/// Turns the JSON of one pose into numbers.
pub(super) type ReadPose<'f> = &'f dyn Fn(Node<'_>) -> Result<Vec<f64>>;

fn read_easings(keyframe: Node<'_>) -> Result<Box<[Easing]>> {
    let handle = |key: &str, axis: &str, default: f64| -> Result<Vec<f64>> {
        let numbers = keyframe.get(key).and_then(|handle| handle.get(axis)).map(Node::numbers).transpose()?;
        Ok(numbers.filter(|numbers| !numbers.is_empty()).unwrap_or(vec![default]))
    };
    let axes = [handle("o", "x", 0.0)?, handle("o", "y", 0.0)?, handle("i", "x", 1.0)?, handle("i", "y", 1.0)?];
    let easing = |index: usize| {
        let [out_x, out_y, in_x, in_y] = axes.each_ref().map(|axis| *axis.get(index).unwrap_or(&axis[0]));
        Easing::new([Point::new(out_x, out_y), Point::new(in_x, in_y)])
    };
    let mut easings: Vec<Easing> = (0..axes[0].len()).map(easing).collect();
    if easings.iter().all(|easing| *easing == easings[0]) {
        easings.truncate(1);
    }
    Ok(easings.into())
}

fn read_route(keyframe: Node<'_>, from: &Pose, to: &Pose) -> Result<Option<Route>> {
    let tangent = |key: &str| -> Result<Vec2> {
        let numbers = keyframe.get(key).map(Node::numbers).transpose()?.unwrap_or_default();
        let [x, y] = numbers.first_chunk().map_or([0.0; 2], |it| it.map(|n| n.clamp(-MAX_COORDINATE, MAX_COORDINATE)));
        Ok(Vec2::new(x, y))
    };
    let (leaving, arriving) = (tangent("to")?, tangent("ti")?);
    let ends = from.point().zip(to.point()).filter(|(from, to)| from != to && [leaving, arriving] != [Vec2::ZERO; 2]);
    Ok(ends.and_then(|(from, to)| Route::new(CubicBez::new(from, from + leaving, to + arriving, to))))
}

impl Track {
    pub fn constant(numbers: &[f64]) -> Self {
        Self { spans: Box::default(), last: Pose::new(numbers) }
    }

    /// The property `key` of an object. `default` fills in for it, and for any numbers that it lacks.
    pub fn read<'a>(reader: &mut Reader<'a>, owner: Node<'a>, key: &str, default: &[f64]) -> Result<Self> {
        let padded = |node: Node<'_>| {
            let numbers = node.numbers()?;
            Ok(numbers.iter().chain(default.iter().skip(numbers.len())).take(default.len()).copied().collect())
        };
        Ok(Self::read_with(reader, owner.get(key), &padded)?.unwrap_or_else(|| Self::constant(default)))
    }

    /// `None` if the property is missing or has no value.
    pub fn read_with<'a>(
        reader: &mut Reader<'a>,
        property: Option<Node<'a>>,
        pose: ReadPose<'_>,
    ) -> Result<Option<Self>> {
        let Some(property) = property.map(|property| reader.slotted(property)) else { return Ok(None) };
        if property.get("x").is_some_and(|expression| expression.value.is_string()) {
            reader.skip_expression();
        }
        // Where a number need not be animated, some exporters write it bare.
        let Some(value) = (if property.value.is_object() { property.get("k") } else { Some(property) }) else {
            return Ok(None);
        };
        let mut checked = |node: Node<'_>| {
            let numbers = pose(node)?;
            if numbers.iter().any(|number| number.abs() > MAX_COORDINATE) {
                return Err(node.over_limit("the size of a number", MAX_COORDINATE as usize));
            }
            if node.has_null() {
                reader.warn("a property has null in place of a number, which is read as 0");
            }
            reader.count_numbers(numbers.len(), node).map(|()| Pose::new(&numbers))
        };
        if ["t", "s"].into_iter().any(|key| value.unwrapped().get(key).is_some()) && value.value.is_array() {
            Self::of_keyframes(&value.items()?, &mut checked)
        } else if value.value.as_array().is_some_and(Vec::is_empty) {
            Ok(None)
        } else {
            Ok(Some(Self { spans: Box::default(), last: checked(value)? }))
        }
    }

    /// Older exporters give each keyframe an end value `e`, and the last one no value at all.
    fn of_keyframes(keyframes: &[Node<'_>], pose: &mut dyn FnMut(Node<'_>) -> Result<Pose>) -> Result<Option<Self>> {
        let mut spans: Vec<Span> = Vec::new();
        // The keyframe before this one, with its time and its value.
        let mut earlier: Option<(Node<'_>, f64, Pose)> = None;
        for &keyframe in keyframes {
            let (time, own) = (keyframe.object()?.time_or("t", 0.0)?, keyframe.get("s").map(&mut *pose).transpose()?);
            let Some((before, start, from)) = earlier.take() else {
                earlier = own.map(|own| (keyframe, time, own));
                continue;
            };
            let to = before.get("e").map(&mut *pose).transpose()?.or(own.clone()).unwrap_or(from.clone());
            let end = time.max(start);
            earlier = Some((keyframe, end, own.unwrap_or(to.clone())));
            // Paths with different numbers of points cannot be mixed.
            let holds = before.flag("h")? || from.hash == to.hash || from.numbers.len() != to.numbers.len();
            let easings = if holds { Box::default() } else { read_easings(before)? };
            let route = if holds { None } else { read_route(before, &from, &to)?.map(Box::new) };
            spans.push(Span { start, end, from, to, easings, route });
        }
        let Some((_, _, last)) = earlier else { return Ok(None) };
        if spans.iter().all(|span| span.from.hash == last.hash && span.to.hash == last.hash) {
            spans.clear();
        }
        Ok(Some(Self { spans: spans.into(), last }))
    }

    pub fn is_constant(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn poses(&self) -> impl Iterator<Item = &[f64]> {
        self.spans.iter().flat_map(|span| [&span.from, &span.to]).chain([&self.last]).map(|pose| &*pose.numbers)
    }

    /// The largest number at any keyframe, or 0.
    pub fn largest(&self) -> f64 {
        self.poses().flatten().copied().fold(0.0, f64::max)
    }

    /// The span that is changing the value and the share of its time that has passed, or else the pose that holds.
    fn change_at(&self, time: f64) -> std::result::Result<(&Span, f64), &Pose> {
        match self.spans.get(self.spans.partition_point(|span| span.end <= time)) {
            None => Err(&self.last),
            Some(span) if span.easings.is_empty() || time <= span.start => Err(&span.from),
            Some(span) => Ok((span, (time - span.start) / (span.end - span.start))),
        }
    }

    /// The value of a path or of a gradient's stops.
    pub fn mix(&self, time: f64) -> Mix<'_> {
        match self.change_at(time) {
            Ok((span, share)) => Mix { from: &span.from, to: &span.to, share: span.easings[0].at(share) },
            Err(pose) => Mix { from: pose, to: pose, share: 0.0 },
        }
    }

    /// The first numbers of a track that was read with at least as many defaults.
    pub fn numbers<const N: usize>(&self, time: f64) -> [f64; N] {
        let (span, share) = match self.change_at(time) {
            Ok(change) => change,
            Err(pose) => return std::array::from_fn(|index| pose.numbers[index]),
        };
        let first = span.easings[0].at(share);
        std::array::from_fn(|index| {
            let eased = span.easings.get(index).filter(|_| index > 0).map_or(first, |own| own.at(share));
            span.from.numbers[index] + (span.to.numbers[index] - span.from.numbers[index]) * eased
        })
    }

    pub fn number(&self, time: f64) -> f64 {
        self.numbers::<1>(time)[0]
    }

    /// A percentage as a share from 0 to 1.
    pub fn share(&self, time: f64) -> f64 {
        (self.number(time) / 100.0).clamp(0.0, 1.0)
    }

    pub fn vector(&self, time: f64) -> Vec2 {
        match self.change_at(time) {
            Ok((Span { route: Some(route), easings, .. }, share)) => route.point(easings[0].at(share)).to_vec2(),
            _ => Vec2::from(<(f64, f64)>::from(self.numbers::<2>(time))),
        }
    }

    /// The direction in which a position travels. While it rests, that is the way it came, or else the way it will go.
    pub fn heading(&self, time: f64) -> Vec2 {
        let moving = || self.spans.iter().filter(|span| !span.easings.is_empty());
        let Some(span) = moving().rfind(|span| span.start <= time).or(moving().next()) else { return Vec2::ZERO };
        let share = ((time - span.start) / (span.end - span.start).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        match &span.route {
            Some(route) => route.heading(span.easings[0].at(share)),
            None => span.to.point().unwrap_or_default() - span.from.point().unwrap_or_default(),
        }
    }
}

//! `conic-gradient()`, which is how Figma exports an angular gradient: as the background of a `div` in a `foreignObject`.

use super::colors::{Theme, interpolation, narrowed, percentage};
use super::syntax::{only_call, words};
use crate::scene::MAX_STOPS;
use crate::{Color, Gradient};
use color::{ColorSpaceTag, DynamicColor, HueDirection};
use std::f32::consts::TAU;

/// CSS interpolates premultiplied colours, in any space. Where that differs from the engine's way, a pair of stops
/// becomes this many.
const PARTS: usize = 16;

/// In turns.
fn angle(text: &str) -> Option<f32> {
    let in_degrees = || text.parse::<svgtypes::Angle>().ok().map(|angle| (angle.to_degrees() / 360.0) as f32);
    percentage(text).or_else(in_degrees).filter(|turns| turns.is_finite())
}

/// A point of a box of this size.
fn position(words: &[&str], size: [f32; 2]) -> Option<[f32; 2]> {
    let pair = match *words {
        [y @ ("top" | "bottom")] => ["center", y],
        [x] => [x, "center"],
        [y @ ("top" | "bottom"), x] | [y, x @ ("left" | "right")] | [x, y] => [x, y],
        _ => return None,
    };
    let along = |axis: usize| match pair[axis] {
        "left" | "top" => Some(0.0),
        "center" => Some(size[axis] / 2.0),
        "right" | "bottom" => Some(size[axis]),
        other => percentage(other).map(|share| share * size[axis]).or(other.trim_end_matches("px").parse().ok()),
    };
    Some([along(0)?, along(1)?]).filter(|point| point.iter().all(|coordinate| coordinate.is_finite()))
}

/// Stops without an angle are spread evenly between those that have one.
fn stops(arguments: &[&str], theme: &Theme) -> Option<Vec<(f32, DynamicColor)>> {
    let mut given = Vec::new();
    for argument in arguments {
        let words = words(argument);
        let (color, angles) = (theme.read(words.first()?, 0)?, &words[1..]);
        given.extend(angles.is_empty().then_some((None, color)));
        for text in angles {
            given.push((Some(angle(text)?), color));
        }
    }
    given.first_mut()?.0.get_or_insert(0.0);
    given.last_mut()?.0.get_or_insert(1.0);
    let mut stops: Vec<(f32, DynamicColor)> = Vec::new();
    for run in given.split_inclusive(|(offset, _)| offset.is_some()) {
        let end = run.last()?.0?;
        let start = stops.last().map_or(end, |&(offset, _)| offset);
        let step = (end - start).max(0.0) / run.len() as f32;
        stops.extend(run.iter().zip(1_u32..).map(|(&(_, color), count)| (start + step * count as f32, color)));
    }
    Some(stops)
}

/// The gradient of a `background` for the box with this corner and size.
pub(super) fn gradient(background: &str, origin: [f32; 2], size: [f32; 2], theme: &Theme) -> Option<Gradient> {
    let background = background.to_ascii_lowercase();
    let arguments = only_call(&background, "conic-gradient")?;
    let is_keyword = |word: &&str| matches!(*word, "from" | "at" | "in");
    let settings = Some(words(arguments.first()?)).filter(|words| words.first().is_some_and(is_keyword));
    let stops = stops(&arguments[usize::from(settings.is_some())..], theme)?;

    let (mut start, mut centre) = (0.0, size.map(|side| side / 2.0));
    let (mut space, mut direction) = (ColorSpaceTag::Srgb, HueDirection::Shorter);
    for setting in settings.unwrap_or_default().chunk_by(|_, next| !is_keyword(next)) {
        match setting {
            ["from", turns] => start = angle(turns)?,
            ["at", words @ ..] => centre = position(words, size)?,
            ["in", words @ ..] => (space, direction) = interpolation(words)?,
            _ => return None,
        }
    }
    let mut fine: Vec<(f32, Color)> = Vec::new();
    for pair in stops.windows(2) {
        let [(start, from), (end, to)] = [pair[0], pair[1]];
        let is_plain = space == ColorSpaceTag::Srgb && from.components[3] == to.components[3];
        let (parts, between) = (if is_plain { 1 } else { PARTS }, from.interpolate(to, space, direction));
        for along in (0..=parts).map(|part| part as f32 / parts as f32) {
            // A transparent end has no colour of its own, so it takes the one next to it.
            let color = narrowed(between.eval(along.clamp(1e-4, 1.0 - 1e-4)))?;
            let alpha = from.components[3] + (to.components[3] - from.components[3]) * along;
            fine.push((start + (end - start) * along, color.with_alpha(alpha)));
        }
    }
    // CSS starts at the top.
    let sweep = || Gradient::sweep([origin[0] + centre[0], origin[1] + centre[1]], (start - 0.25) * TAU, TAU, &fine);
    (2..=MAX_STOPS).contains(&fine.len()).then(sweep)
}

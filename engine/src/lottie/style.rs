//! Fills and strokes, with their colours and gradients.

use super::cache::{Line, Pen};
use super::file::Node;
use super::item::Item;
use super::path::PathId;
use super::reader::{NameId, Reader};
use super::stage::{Moment, Stage};
use super::track::Track;
use crate::error::Result;
use crate::scene::MAX_STOPS;
use crate::{Blend, Cap, Color, FillRule, Gradient, Join, Paint};
use kurbo::{Affine, Vec2};

/// Red, green and blue from 0 to 1. The format leaves out or ignores alpha, as opacity is a property of its own.
pub(super) fn color_of([red, green, blue]: [f64; 3]) -> Color {
    let [red, green, blue] = [red, green, blue].map(|component| component.clamp(0.0, 1.0) as f32);
    Color::rgba(red, green, blue, 1.0)
}

/// What a colour with this largest component must be divided by. The oldest exporters count to 255.
pub(super) fn color_range(largest: f64) -> f64 {
    if largest >= 2.0 { 255.0 } else { 1.0 }
}

pub(super) struct ColorTrack {
    track: Track,
    range: f64,
    slot: Option<NameId>,
}

impl ColorTrack {
    pub fn read<'a>(reader: &mut Reader<'a>, owner: Node<'a>, key: &str) -> Result<Self> {
        let track = Track::read(reader, owner, key, &[0.0; 3])?;
        let slot = owner.get(key).and_then(|property| reader.name_id(&property.name("sid")));
        reader.colored.extend(slot);
        Ok(Self { range: color_range(track.largest()), track, slot })
    }

    /// The game's colour for its slot, or else `layer_color`, or else the file's.
    pub fn at(&self, stage: &Stage<'_>, time: f64, layer_color: Option<Color>) -> Color {
        let own = || color_of(self.track.numbers(time).map(|component| component / self.range));
        stage.overrides.color(self.slot).or(layer_color).unwrap_or_else(own)
    }
}

struct GradientTracks {
    is_radial: bool,
    start: Track,
    end: Track,
    /// How far towards the edge a radial gradient's focus is, in percent, and in which direction from the end.
    focus_distance: Track,
    focus_angle: Track,
    /// Four numbers for each colour stop, and then two for each opacity stop. Each starts with its position.
    stops: Track,
    color_stops: usize,
}

/// The value at a position of stops that have their own position first. At a jump, `is_after` chooses the side.
fn between<const N: usize>(stops: &[[f64; N]], position: f64, is_after: bool) -> Option<[f64; N]> {
    let next = stops.partition_point(|stop| stop[0] < position || (is_after && stop[0] == position));
    let (from, to) = (stops.get(next.saturating_sub(1))?, stops.get(next).or(stops.last())?);
    let share = if to[0] > from[0] { (position - from[0]) / (to[0] - from[0]) } else { 0.0 };
    Some(std::array::from_fn(|index| from[index] + (to[index] - from[index]) * share))
}

impl GradientTracks {
    fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Self> {
        let (ramp, kind) = (node.require("g")?, node.code_or("t", 1)?);
        if !matches!(kind, 1 | 2) {
            reader.warn(format_args!("a gradient of type {kind} is drawn as a linear one"));
        }
        let stops = Track::read_with(reader, ramp.get("k"), &|node| node.numbers())?;
        let stops = stops.ok_or_else(|| ramp.error("the gradient has no stops"))?;
        if stops.poses().any(|numbers| numbers.len() > 2 * MAX_STOPS) {
            return Err(ramp.over_limit("numbers in a gradient", 2 * MAX_STOPS));
        }
        let color_stops = ramp.require("p")?.number()? as usize;
        if color_stops == 0 || stops.poses().any(|numbers| numbers.len() / 4 < color_stops) {
            return Err(ramp.error("\"p\" must count the colour stops that \"k\" has"));
        }
        Ok(Self {
            is_radial: kind == 2,
            start: Track::read(reader, node, "s", &[0.0; 2])?,
            end: Track::read(reader, node, "e", &[0.0; 2])?,
            focus_distance: Track::read(reader, node, "h", &[0.0])?,
            focus_angle: Track::read(reader, node, "a", &[0.0])?,
            stops,
            color_stops,
        })
    }

    /// A stop for each colour stop and each opacity stop. `color` replaces the colours, and keeps the opacities.
    fn stops(&self, time: f64, color: Option<Color>) -> Vec<(f32, Color)> {
        let mut numbers = self.stops.mix(time).numbers();
        let (colors, alphas) = numbers.split_at_mut(4 * self.color_stops);
        let (colors, alphas): (&mut [[f64; 4]], &mut [[f64; 2]]) = (colors.as_chunks_mut().0, alphas.as_chunks_mut().0);
        colors.sort_by(|a, b| a[0].total_cmp(&b[0]));
        alphas.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // Where both kinds share a position the colour stops come first, so they take the opacity from before it.
        let of_colors = colors.iter().map(|&stop| (stop, between(alphas, stop[0], false).unwrap_or([stop[0], 1.0])[1]));
        let of_alphas = alphas.iter().filter_map(|&[position, alpha]| {
            between(colors, position, true).map(|[_, red, green, blue]| ([position, red, green, blue], alpha))
        });
        let stop = |([position, rgb @ ..], alpha): ([f64; 4], f64)| {
            let fade = Color::WHITE.with_alpha(alpha.clamp(0.0, 1.0) as f32);
            (position.clamp(0.0, 1.0) as f32, color.unwrap_or(color_of(rgb)).times(fade))
        };
        let mut stops: Vec<(f32, Color)> = of_colors.chain(of_alphas).map(stop).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops
    }

    fn at(&self, Moment { time, color, .. }: Moment<'_>) -> Gradient {
        /// A focus on the edge would leave half of the plane without a colour.
        const MAX_FOCUS: f64 = 0.99;
        let (start, end, stops) = (self.start.vector(time), self.end.vector(time), self.stops(time, color));
        let (point, radius) = (|point: Vec2| [point.x as f32, point.y as f32], (end - start).hypot());
        match (self.focus_distance.number(time) / 100.0).clamp(-MAX_FOCUS, MAX_FOCUS) {
            _ if !self.is_radial => Gradient::linear(point(start), point(end), &stops),
            0.0 => Gradient::radial(point(start), radius as f32, &stops),
            share => {
                let heading = Vec2::from_angle((end - start).atan2() + self.focus_angle.number(time).to_radians());
                Gradient::two_point(point(start + heading * radius * share), 0.0, point(start), radius as f32, &stops)
            }
        }
    }
}

pub(super) fn read_join(node: Node<'_>) -> Result<Join> {
    Ok(match node.code_or("lj", 1)? {
        2 => Join::Round,
        3 => Join::Bevel,
        _ => Join::Miter,
    })
}

pub(super) fn read_miter_limit<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Track> {
    Track::read(reader, node, if node.get("ml2").is_some() { "ml2" } else { "ml" }, &[4.0])
}

struct StrokeTracks {
    width: Track,
    cap: Cap,
    join: Join,
    miter_limit: Track,
    /// The lengths of dashes and gaps in turn.
    dashes: Vec<Track>,
    dash_offset: Track,
}

impl StrokeTracks {
    fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Self> {
        let (mut dashes, mut dash_offset) = (Vec::new(), Track::constant(&[0.0]));
        for dash in node.objects("d")? {
            let length = Track::read(reader, dash, "v", &[0.0])?;
            if dash.name("n") == "o" { dash_offset = length } else { dashes.push(length) }
        }
        let cap = match node.code_or("lc", 1)? {
            2 => Cap::Round,
            3 => Cap::Square,
            _ => Cap::Butt,
        };
        let (width, miter_limit) = (Track::read(reader, node, "w", &[0.0])?, read_miter_limit(reader, node)?);
        Ok(Self { width, cap, join: read_join(node)?, miter_limit, dashes, dash_offset })
    }

    fn at(&self, time: f64) -> Line {
        let length = |track: &Track| track.number(time).max(0.0) as f32;
        Line {
            width: length(&self.width),
            cap: self.cap,
            join: self.join,
            miter_limit: length(&self.miter_limit).max(1.0),
            dashes: self.dashes.iter().map(length).collect(),
            dash_offset: self.dash_offset.number(time) as f32,
            is_constant: self
                .dashes
                .iter()
                .chain([&self.width, &self.miter_limit, &self.dash_offset])
                .all(Track::is_constant),
        }
    }
}

enum Coloring {
    Solid(ColorTrack),
    Gradient(Box<GradientTracks>),
}

/// A fill or a stroke.
pub(super) struct Style {
    coloring: Coloring,
    opacity: Track,
    blend: Blend,
    rule: FillRule,
    stroke: Option<Box<StrokeTracks>>,
}

impl Style {
    /// `kind` is `fl` or `st`, or with a gradient `gf` or `gs`.
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>, kind: &str) -> Result<Self> {
        Ok(Self {
            coloring: match kind {
                "gf" | "gs" => Coloring::Gradient(GradientTracks::read(reader, node)?.into()),
                _ => Coloring::Solid(ColorTrack::read(reader, node, "c")?),
            },
            opacity: Track::read(reader, node, "o", &[100.0])?,
            blend: reader.blend(node)?,
            rule: if node.code_or("r", 1)? == 2 { FillRule::EvenOdd } else { FillRule::NonZero },
            stroke: matches!(kind, "st" | "gs").then(|| StrokeTracks::read(reader, node).map(Box::new)).transpose()?,
        })
    }

    pub fn draw<'a>(&self, stage: &mut Stage<'a>, path: PathId, moment: Moment<'a>) -> Option<Item> {
        let opacity = Some(self.opacity.share(moment.time)).filter(|&opacity| opacity > 0.0)?;
        let pen = self.stroke.as_ref().map_or(Pen::Fill(self.rule), |stroke| Pen::Stroke(stroke.at(moment.time)));
        let paint: Paint = match &self.coloring {
            Coloring::Solid(color) => color.at(stage, moment.time, moment.color).into(),
            Coloring::Gradient(gradient) => gradient.at(moment).into(),
        };
        stage.draw(path, pen, paint, moment)?.layered(Affine::IDENTITY, opacity, self.blend)
    }
}

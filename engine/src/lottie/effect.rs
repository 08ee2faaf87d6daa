//! The effects of a layer, as filters.

use super::file::Node;
use super::item::{Item, Treatment};
use super::reader::Reader;
use super::stage::{Moment, Stage};
use super::style::ColorTrack;
use super::track::Track;
use crate::error::Result;
use crate::scene::filter::LUMINANCE;
use crate::{Color, Filter};
use kurbo::Vec2;

/// The standard deviation for each unit of blurriness or softness.
const SIGMA_OF_BLUR: f64 = 0.3;
const MAX_EFFECTS: usize = 64;

pub(super) enum Effect {
    /// `axes` is 1 for both, 2 for across and 3 for down.
    Blur {
        blurriness: Track,
        axes: Track,
    },
    /// `opacity` counts to 255, and `direction` is in degrees clockwise from up.
    DropShadow {
        color: ColorTrack,
        opacity: Track,
        direction: Track,
        distance: Track,
        softness: Track,
        is_alone: Track,
    },
    /// `opacity` counts to 1.
    Fill {
        color: ColorTrack,
        opacity: Track,
    },
    Tint {
        black: ColorTrack,
        white: ColorTrack,
        amount: Track,
    },
}

/// An effect's settings are told apart by their order.
struct Settings<'r, 'a> {
    reader: &'r mut Reader<'a>,
    effect: Node<'a>,
    nodes: Vec<Node<'a>>,
}

impl Settings<'_, '_> {
    fn number(&mut self, index: usize, default: f64) -> Result<Track> {
        self.nodes
            .get(index)
            .map_or(Ok(Track::constant(&[default])), |&node| Track::read(self.reader, node, "v", &[default]))
    }

    fn color(&mut self, index: usize) -> Result<ColorTrack> {
        let node = self.nodes.get(index).ok_or_else(|| self.effect.error("the effect lacks its colour"))?;
        ColorTrack::read(self.reader, *node, "v")
    }
}

impl Effect {
    /// The effects of a layer that are switched on and can be played.
    pub fn read_all<'a>(reader: &mut Reader<'a>, layer: Node<'a>) -> Result<Vec<Self>> {
        let mut effects = Vec::new();
        for node in layer.objects("ef")? {
            if node.number_or("en", 1.0)? != 0.0 {
                effects.extend(Self::read(reader, node)?);
            }
            if effects.len() > MAX_EFFECTS {
                return Err(node.over_limit("effects of a layer", MAX_EFFECTS));
            }
        }
        Ok(effects)
    }

    fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Option<Self>> {
        let (kind, match_name) = (node.code_or("ty", 5)?, node.name("mn"));
        let mut settings =
            Settings { reader, effect: node, nodes: node.get("ef").map_or(Ok(Vec::new()), Node::items)? };
        Ok(Some(match (kind, &*match_name) {
            (29, _) | (_, "ADBE Gaussian Blur" | "ADBE Gaussian Blur 2") => {
                Self::Blur { blurriness: settings.number(0, 0.0)?, axes: settings.number(1, 1.0)? }
            }
            (25, _) => Self::DropShadow {
                color: settings.color(0)?,
                opacity: settings.number(1, 255.0)?,
                direction: settings.number(2, 0.0)?,
                distance: settings.number(3, 0.0)?,
                softness: settings.number(4, 0.0)?,
                is_alone: settings.number(5, 0.0)?,
            },
            (21, _) => Self::Fill { color: settings.color(2)?, opacity: settings.number(6, 1.0)? },
            (20, _) => {
                Self::Tint { black: settings.color(0)?, white: settings.color(1)?, amount: settings.number(2, 100.0)? }
            }
            // Controls only hold values for expressions. They draw nothing.
            (..=7, name) if !name.starts_with("ADBE ") || name.ends_with(" Control") => return Ok(None),
            _ => {
                reader.skip(format_args!("the effect \"{}\"", node.name("nm")));
                return Ok(None);
            }
        }))
    }

    /// The filter, and how far from the content it can draw. `None` if it changes nothing now.
    fn filter(&self, stage: &Stage<'_>, Moment { time, color: layer_color, .. }: Moment<'_>) -> Option<(Filter, f64)> {
        let sigma_of = |blur: &Track| blur.number(time).max(0.0) * SIGMA_OF_BLUR;
        let rgb = |color: Color| [color.r, color.g, color.b];
        match self {
            Self::Blur { blurriness, axes } => {
                let (sigma, axes) = (sigma_of(blurriness), axes.number(time).round());
                let sigmas = [axes != 3.0, axes != 2.0].map(|blurs| if blurs { sigma as f32 } else { 0.0 });
                (sigma > 0.0).then(|| (Filter::blur_by_axis(sigmas), 3.0 * sigma))
            }
            Self::DropShadow { color, opacity, direction, distance, softness, is_alone } => {
                let fade = Color::WHITE.with_alpha((opacity.number(time) / 255.0).clamp(0.0, 1.0) as f32);
                let (color, sigma) = (color.at(stage, time, None).times(fade), sigma_of(softness));
                let shift = Vec2::from_angle((direction.number(time) - 90.0).to_radians()) * distance.number(time);
                let offset = [shift.x as f32, shift.y as f32];
                let filter = match is_alone.number(time) != 0.0 {
                    true => flat(color).then(&Filter::blur(sigma as f32)).then(&Filter::offset(offset)),
                    false => Filter::drop_shadow(offset, sigma as f32, color),
                };
                Some((filter, shift.hypot() + 3.0 * sigma))
            }
            Self::Fill { color, opacity } => {
                let fade = Color::WHITE.with_alpha(opacity.number(time).clamp(0.0, 1.0) as f32);
                Some((flat(color.at(stage, time, layer_color).times(fade)), 0.0))
            }
            Self::Tint { black, white, amount } => {
                let ([black, white], amount) =
                    ([black, white].map(|it| rgb(it.at(stage, time, None))), amount.share(time) as f32);
                let mut rows = [[0.0; 5], [0.0; 5], [0.0; 5], [0.0, 0.0, 0.0, 1.0, 0.0]];
                for (channel, row) in rows[..3].iter_mut().enumerate() {
                    row[..3]
                        .copy_from_slice(&LUMINANCE.map(|weight| amount * weight * (white[channel] - black[channel])));
                    row[channel] += 1.0 - amount;
                    row[4] = amount * black[channel];
                }
                (amount > 0.0).then(|| (Filter::color_matrix(rows), 0.0))
            }
        }
    }
}

/// Gives all of the content one colour, and fades it by that colour's alpha.
fn flat(Color { r, g, b, a }: Color) -> Filter {
    let level = |level: f32| [0.0, 0.0, 0.0, 0.0, level];
    Filter::color_matrix([level(r), level(g), level(b), [0.0, 0.0, 0.0, a, 0.0]])
}

pub(super) fn apply(effects: &[Effect], content: Item, stage: &Stage<'_>, moment: Moment<'_>) -> Item {
    let filters = effects.iter().filter_map(|effect| effect.filter(stage, moment));
    match filters.reduce(|(first, reach), (second, further)| (first.then(&second), reach + further)) {
        Some((filter, reach)) => content.treated(Treatment::Filter { filter, reach }),
        None => content,
    }
}

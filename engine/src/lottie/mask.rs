//! The masks of a layer.

use super::cache::Pen;
use super::figure::PathTrack;
use super::file::Node;
use super::item::{Item, Treatment};
use super::path::Change;
use super::reader::{Reader, WORK_OF_DRAW};
use super::stage::{Moment, Stage};
use super::track::Track;
use crate::error::Result;
use crate::{Blend, Color, FillRule, Filter, Join, Mask};
use kurbo::Vec2;

/// The standard deviation of the blur for each unit of feather.
const SIGMA_OF_FEATHER: f64 = 0.38;
/// More masks than this are drawn as one picture, so that groups do not nest without bound.
const MAX_NESTED: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Add,
    Subtract,
    Intersect,
    Lighten,
    Darken,
    Difference,
}

pub(super) struct LayerMask {
    mode: Mode,
    is_inverted: bool,
    path: PathTrack,
    opacity: Track,
    expansion: Track,
    feather: Track,
}

fn grey(level: f64) -> Color {
    Color::rgba(level as f32, level as f32, level as f32, 1.0)
}

impl LayerMask {
    /// `None` if the mask is switched off.
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Option<Self>> {
        let mode = match &*node.name("mode") {
            "n" => return Ok(None),
            "a" => Mode::Add,
            "s" => Mode::Subtract,
            "i" | "" => Mode::Intersect,
            "l" => Mode::Lighten,
            "d" => Mode::Darken,
            "f" => Mode::Difference,
            other => {
                reader.skip(format_args!("a mask in mode \"{other}\""));
                return Ok(None);
            }
        };
        Ok(Some(Self {
            mode,
            is_inverted: node.flag("inv")?,
            path: PathTrack::read(reader, Some(node.require("pt")?), true)?,
            opacity: Track::read(reader, node, "o", &[100.0])?,
            expansion: Track::read(reader, node, "x", &[0.0])?,
            feather: Track::read(reader, node, "f", &[0.0; 2])?,
        }))
    }

    pub fn work(&self) -> f64 {
        self.path.most_vertices() + 2.0 * WORK_OF_DRAW
    }

    fn is_hard(&self, time: f64) -> bool {
        self.opacity.share(time) == 1.0 && self.feather.vector(time) == Vec2::ZERO
    }

    fn area<'a>(&'a self, stage: &mut Stage<'a>, color: Color, moment: Moment<'a>) -> Option<Item> {
        let (mut path, distance) = (self.path.path(&mut stage.paths, moment.time), self.expansion.number(moment.time));
        if distance != 0.0 {
            let offset = Change::Offset { distance, join: Join::Round, miter_limit: 1.0 };
            path = stage.paths.change(path, offset, self.expansion.is_constant());
        }
        let area = stage.draw(path, Pen::Fill(FillRule::NonZero), color.into(), moment)?;
        Some(match self.feather.numbers(moment.time).map(|feather| feather.max(0.0) * SIGMA_OF_FEATHER) {
            [0.0, 0.0] => area,
            [x, y] => area.treated(Treatment::Filter {
                filter: Filter::blur_by_axis([x as f32, y as f32]),
                reach: 3.0 * x.max(y),
            }),
        })
    }

    /// The mask as an opaque grey picture, blended with the masks before it.
    fn picture<'a>(&'a self, stage: &mut Stage<'a>, moment: Moment<'a>) -> Item {
        let opacity = self.opacity.share(moment.time);
        let mut levels = if self.is_inverted { [opacity, 0.0] } else { [0.0, opacity] };
        let blend = match self.mode {
            Mode::Add => Blend::Screen,
            Mode::Subtract | Mode::Intersect => Blend::Multiply,
            Mode::Lighten => Blend::Lighten,
            Mode::Darken => Blend::Darken,
            Mode::Difference => Blend::Difference,
        };
        if self.mode == Mode::Subtract {
            levels = levels.map(|level| 1.0 - level);
        }
        let [outside, inside] = levels.map(grey);
        let content = [Item::Ground(outside)].into_iter().chain(self.area(stage, inside, moment)).collect();
        Item::group(content, Treatment::Layer { opacity: 1.0, blend })
    }
}

/// Shows what of a layer's content its masks let through.
pub(super) fn apply<'a>(masks: &'a [LayerMask], mut content: Item, stage: &mut Stage<'a>, moment: Moment<'a>) -> Item {
    let Some(first) = masks.first() else { return content };
    let starts_full = matches!(first.mode, Mode::Subtract | Mode::Intersect | Mode::Darken);

    // Most layers have hard masks that first add and then take away. Those need no picture, and are exact for each sample.
    let adds = |mask: &&LayerMask| matches!(mask.mode, Mode::Add | Mode::Lighten) && !mask.is_inverted;
    let (added, rest) = masks.split_at(masks.iter().take_while(adds).count());
    let narrows = |mask: &LayerMask| matches!(mask.mode, Mode::Subtract | Mode::Intersect | Mode::Darken);
    let is_simple = masks.len() == 1 || (rest.len() <= MAX_NESTED && rest.iter().all(narrows));
    if is_simple && masks.iter().all(|mask| mask.is_hard(moment.time)) {
        let mut areas =
            |masks: &'a [LayerMask]| masks.iter().filter_map(|mask| mask.area(stage, Color::WHITE, moment)).collect();
        for mask in rest {
            let area = areas(std::slice::from_ref(mask));
            let keeps_inside = (mask.mode == Mode::Subtract) == mask.is_inverted;
            content = if keeps_inside { content.treated(Treatment::Clip(area)) } else { content.cut(area) };
        }
        return if added.is_empty() { content } else { content.treated(Treatment::Clip(areas(added))) };
    }

    let ground = Item::Ground(if starts_full { Color::WHITE } else { Color::BLACK });
    let picture = [ground].into_iter().chain(masks.iter().map(|mask| mask.picture(stage, moment))).collect();
    content.treated(Treatment::Mask(picture, Mask::Luminance))
}

//! One layer: its content, with its masks, its effects and its opacity.

use super::composition::Composition;
use super::effect::{self, Effect};
use super::file::Node;
use super::item::{Item, Treatment, stretch_to};
use super::mask::{self, LayerMask};
use super::placement::Placement;
use super::reader::{NameId, Reader, WORK_OF_DRAW};
use super::shapes::ShapeGroup;
use super::stage::{Moment, Stage};
use super::text::TextLayer;
use super::track::Track;
use crate::error::Result;
use crate::{Blend, Color, Paint, Pattern, Transform};
use kurbo::{Affine, Size};
use std::ops::Range;
use std::sync::Arc;

/// A composition as one layer shows it.
struct Precomposition {
    composition: Arc<Composition>,
    /// What it is clipped to.
    size: Option<Size>,
    /// The time at which its own time is 0, and the frames that each of its own takes.
    start: f64,
    stretch: f64,
    /// Its own time in seconds, in place of those two.
    remap: Option<Track>,
}

enum Content {
    None,
    Shapes(ShapeGroup),
    Solid { size: Size, color: Color },
    Image { size: Size, paint: Paint },
    Precomposition(Precomposition),
    Text(Arc<TextLayer>),
}

pub(super) struct Layer {
    name: Option<NameId>,
    /// How messages name it.
    label: Arc<str>,
    /// When it shows.
    times: Range<f64>,
    pub placement: Option<Placement>,
    pub blend: Blend,
    content: Content,
    masks: Vec<LayerMask>,
    effects: Vec<Effect>,
}

impl Precomposition {
    fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Option<Self>> {
        let size = Size::new(node.number_or("w", 0.0)?, node.number_or("h", 0.0)?);
        let (start, stretch) = (node.time_or("st", 0.0)?, node.number_or("sr", 1.0)?);
        let remap = node.get("tm").map(|_| Track::read(reader, node, "tm", &[0.0])).transpose()?;
        let (size, stretch) = ((size.min_side() > 0.0).then_some(size), if stretch == 0.0 { 1.0 } else { stretch });
        Ok(reader.precomposition(node)?.map(|composition| Self { composition, size, start, stretch, remap }))
    }

    fn draw<'a>(&'a self, stage: &mut Stage<'a>, moment: Moment<'a>) -> Option<Item> {
        let time = match &self.remap {
            Some(seconds) => f64::from((seconds.number(moment.time) * stage.frame_rate) as f32),
            None => (moment.time - self.start) / self.stretch,
        };
        let content = self.composition.draw(stage, Moment { time, ..moment })?;
        Some(match self.size {
            Some(size) => content.treated(Treatment::Crop(size)),
            None => content,
        })
    }
}

/// A solid's colour is `#rrggbb`, `#rgb`, or from some exporters `#aarrggbb`.
fn read_hex_color(node: Node<'_>) -> Result<Color> {
    let digits = node.string()?.trim_start_matches('#');
    let long =
        if digits.len() == 3 { digits.chars().flat_map(|digit| [digit; 2]).collect() } else { digits.to_owned() };
    let number = u32::from_str_radix(&long, 16).ok().filter(|_| matches!(long.len(), 6 | 8));
    number
        .map(|number| Color::hex(number & 0xff_ffff))
        .ok_or_else(|| node.error("expected a colour such as \"#ff8000\""))
}

impl Content {
    fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>, name: Option<NameId>) -> Result<Self> {
        let kind = node.require("ty")?.number()? as i64;
        reader.colored.extend(name.filter(|_| matches!(kind, 0 | 1 | 4 | 5)));
        Ok(match kind {
            0 => Precomposition::read(reader, node)?.map_or(Self::None, Self::Precomposition),
            1 => Self::Solid {
                size: Size::new(node.require("sw")?.number()?, node.require("sh")?.number()?),
                color: read_hex_color(node.require("sc")?)?,
            },
            2 => reader.image(node)?.map_or(Self::None, |(image, [width, height])| {
                let [across, down] = image.size().map(|pixels| 1.0 / pixels as f32);
                let paint = Paint::from(Pattern::image(&image)).transformed(Transform::scale(across, down));
                Self::Image { size: Size::new(width, height), paint }
            }),
            3 => Self::None,
            4 => Self::Shapes(ShapeGroup::read(reader, node, "shapes")?),
            5 => Self::Text(TextLayer::read(reader, node.require("t")?, name)?),
            _ => {
                reader.skip(match kind {
                    6 => "sound".into(),
                    13 => "a camera".into(),
                    _ => format!("a layer of type {kind}"),
                });
                Self::None
            }
        })
    }

    fn draw<'a>(&'a self, stage: &mut Stage<'a>, moment: Moment<'a>) -> Option<Item> {
        let square = |size: &Size, paint: Paint| Some(Item::Square { matrix: stretch_to(size.to_rect()), paint });
        match self {
            Self::None => None,
            Self::Shapes(group) => group.draw(stage, moment),
            Self::Solid { size, color } => square(size, moment.color.unwrap_or(*color).into()),
            Self::Image { size, paint } => square(size, paint.clone()),
            Self::Precomposition(precomposition) => precomposition.draw(stage, moment),
            Self::Text(text) => text.draw(stage, moment),
        }
    }
}

impl Layer {
    /// `position` is its place in its list, which names it if nothing else does.
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>, position: usize) -> Result<Self> {
        let text = node.name("nm");
        let label: Arc<str> =
            if text.is_empty() { format!("layer {position}") } else { format!("layer \"{text}\"") }.into();
        let name = reader.name_id(&text);
        reader.layer_label = label.clone();
        if node.flag("ddd")? {
            reader.warn("3D is not played, so the layer is drawn flat");
        }
        if !node.objects("sy")?.is_empty() {
            reader.skip("a layer style");
        }
        if node.flag("mb")? {
            reader.skip("motion blur");
        }
        let auto_orients = node.flag("ao")?;
        let masks = node.objects("masksProperties")?.into_iter().map(|mask| LayerMask::read(reader, mask));
        let masks = masks.filter_map(Result::transpose).collect::<Result<_>>()?;
        let (effects, mut content) = (Effect::read_all(reader, node)?, Content::read(reader, node, name)?);
        // Such a layer is a solid whose effects are meant for the layers below it.
        if node.flag("adj")? {
            reader.skip("an adjustment layer");
            content = Content::None;
        }
        Ok(Self {
            name,
            label,
            times: node.time_or("ip", f64::MIN)?..node.time_or("op", f64::MAX)?,
            placement: node.get("ks").map(|placement| Placement::read(reader, placement, auto_orients)).transpose()?,
            blend: reader.blend(node)?,
            content,
            masks,
            effects,
        })
    }

    /// The most work that it can take, and how deep compositions nest in it.
    pub fn extent(&self) -> (f64, usize) {
        let (work, depth) = match &self.content {
            Content::Shapes(group) => (group.work + group.points, 0),
            Content::Precomposition(inner) => (inner.composition.work, inner.composition.depth),
            Content::Text(text) => (text.work(), 0),
            _ => (0.0, 0),
        };
        let of_effects = self.effects.len() as f64 * WORK_OF_DRAW;
        (work + WORK_OF_DRAW + of_effects + self.masks.iter().map(LayerMask::work).sum::<f64>(), depth)
    }

    fn opacity(&self, time: f64) -> f64 {
        self.placement.as_ref().map_or(1.0, |placement| placement.opacity.share(time))
    }

    pub fn shows(&self, time: f64) -> bool {
        self.times.contains(&time) && !matches!(self.content, Content::None) && self.opacity(time) > 0.0
    }

    /// The layer before its matte and its blend mode. `matrix` includes its parents.
    pub fn draw<'a>(&'a self, stage: &mut Stage<'a>, matrix: Affine, outer: Moment<'a>) -> Option<Item> {
        let color = stage.overrides.color(self.name).or(outer.color);
        let moment = Moment { time: outer.time, color, label: &self.label };
        let content = mask::apply(&self.masks, self.content.draw(stage, moment)?, stage, moment);
        // After Effects draws shapes and text in the composition's units, so their effects do not turn or scale with them.
        let (inner, outer) = match self.content {
            Content::Shapes(_) | Content::Text(_) => (matrix, Affine::IDENTITY),
            _ => (Affine::IDENTITY, matrix),
        };
        effect::apply(&self.effects, content.placed(inner), stage, moment).layered(
            outer,
            self.opacity(moment.time),
            Blend::Normal,
        )
    }
}

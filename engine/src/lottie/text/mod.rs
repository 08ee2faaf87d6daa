//! Text layers. Their text is set when the file is read, or when the game replaces it, and a frame only places letters.

mod animator;
mod face;
mod selector;
mod typesetter;

pub(super) use typesetter::{Setting, Typesetter};

use super::cache::{Line, Pen};
use super::file::Node;
use super::item::Item;
use super::path::{Change, Source};
use super::reader::{NameId, Reader, WORK_OF_DRAW, check_work};
use super::stage::{Moment, Stage};
use super::style::{color_of, color_range};
use crate::error::{Error, Result};
use crate::{Blend, Cap, Color, FillRule, Join};
use animator::{Animators, Look};
use kurbo::{Affine, Rect};
use std::sync::Arc;
use typesetter::{Letter, Paragraph};

/// A text with its style. It holds until the next one.
struct Keyframe {
    time: f64,
    paragraph: Paragraph,
    fill: Option<Color>,
    stroke: Option<Color>,
    stroke_width: f64,
    is_stroke_above: bool,
}

pub(super) struct TextLayer {
    /// Its place among the document's text layers.
    pub index: usize,
    /// The names of its layer and its slot.
    names: [Option<NameId>; 2],
    /// There is at least one, and a setting of the file's own text for each.
    keyframes: Vec<Keyframe>,
    settings: Vec<Setting>,
    animators: Animators,
}

fn read_color(style: Node<'_>, key: &str) -> Result<Option<Color>> {
    let Some(node) = style.get(key) else { return Ok(None) };
    let rgb: [f64; 3] = *node.numbers()?.first_chunk().ok_or_else(|| node.error("expected three numbers"))?;
    let range = color_range(rgb.into_iter().fold(0.0, f64::max));
    Ok(Some(color_of(rgb.map(|component| component / range))))
}

impl Keyframe {
    fn read<'a>(reader: &mut Reader<'a>, time: f64, style: Node<'a>) -> Result<Self> {
        let size = style.require("s")?.number()?;
        let frame = match (style.get("ps").map(Node::point).transpose()?, style.get("sz").map(Node::point).transpose()?)
        {
            (corner, Some([width, height])) if width > 0.0 => {
                Some(Rect::from_origin_size(<(f64, f64)>::from(corner.unwrap_or_default()), (width, height)))
            }
            _ => None,
        };
        let paragraph = Paragraph {
            face: face::read(reader, &style.name("f"))?,
            size,
            justification: style.code_or("j", 0)?,
            tracking: style.number_or("tr", 0.0)? * size / 1000.0,
            line_height: Some(style.number_or("lh", 0.0)?).filter(|&height| height != 0.0).unwrap_or(1.2 * size),
            baseline_shift: style.number_or("ls", 0.0)?,
            is_capitals: style.code_or("ca", 0)? != 0,
            frame,
        };
        if style.code_or("ca", 0)? == 2 {
            reader.warn("small capitals are drawn as capitals");
        }
        Ok(Self {
            time,
            paragraph,
            fill: read_color(style, "fc")?,
            stroke: read_color(style, "sc")?,
            stroke_width: style.number_or("sw", 0.0)?,
            is_stroke_above: style.flag("of")?,
        })
    }
}

impl TextLayer {
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>, name: Option<NameId>) -> Result<Arc<Self>> {
        let property = node.require("d")?;
        if property.get("x").is_some() {
            reader.skip_expression();
        }
        if node.get("p").is_some_and(|path| path.get("m").is_some()) {
            reader.warn("text on a path is drawn on a straight line");
        }
        let mut layer = Self {
            index: reader.texts.len(),
            names: [name, reader.name_id(&property.name("sid"))],
            keyframes: Vec::new(),
            settings: Vec::new(),
            animators: Animators::read(reader, node)?,
        };
        let source = reader.slotted(property);
        // The oldest exporters write one style, without keyframes.
        let keyed = source.objects("k")?.into_iter().map(|it| Ok((it.time_or("t", 0.0)?, it.require("s")?)));
        for keyframe in keyed.chain(source.get("k").is_none().then_some(Ok((0.0, source)))) {
            let (time, style) = keyframe?;
            let (keyframe, text) = (Keyframe::read(reader, time, style)?, style.name("t"));
            reader.count_numbers(text.len() * WORK_OF_DRAW as usize, style)?;
            let (setting, problem) = reader.typesetter.set(&keyframe.paragraph, &text);
            match problem {
                Some(error @ Error::Limit { .. }) => return Err(error.within(&reader.layer_label)),
                Some(error) => reader.warn(error),
                None => {}
            }
            layer.keyframes.push(keyframe);
            layer.settings.push(setting);
        }
        if layer.keyframes.is_empty() {
            return Err(source.error("the text has no keyframe"));
        }
        check_work(layer.work(), node)?;
        let layer = Arc::new(layer);
        reader.texts.push(layer.clone());
        Ok(layer)
    }

    pub fn is_named(&self, name: NameId) -> bool {
        self.names.contains(&Some(name))
    }

    pub fn work(&self) -> f64 {
        let of_letter = |letter: &Letter| letter.tracing.vertices() as f64 + WORK_OF_DRAW + self.animators.len() as f64;
        self.settings.iter().map(|setting| setting.letters.iter().map(of_letter).sum()).fold(0.0, f64::max)
    }

    /// Sets another text in the style of each keyframe.
    pub fn set(&self, typesetter: &mut Typesetter, text: &str) -> Result<Arc<[Setting]>> {
        let set = |keyframe: &Keyframe| match typesetter.set(&keyframe.paragraph, text) {
            (setting, None) => Ok(setting),
            (_, Some(error)) => Err(error),
        };
        self.keyframes.iter().map(set).collect()
    }

    pub fn draw<'a>(&'a self, stage: &mut Stage<'a>, moment: Moment<'a>) -> Option<Item> {
        let index = self.keyframes.partition_point(|keyframe| keyframe.time <= moment.time).saturating_sub(1);
        let replaced = stage.overrides.texts.get(&self.index);
        let (keyframe, setting) = (&self.keyframes[index], &replaced.map_or(&*self.settings, |it| it)[index]);
        let plain = Look::plain(keyframe.fill, keyframe.stroke, keyframe.stroke_width);
        let looks = self.animators.looks(stage, setting, &keyframe.paragraph, plain, moment.time);
        let (mut fills, mut strokes) = (Vec::new(), Vec::new());
        for (letter, look) in setting.letters.iter().zip(looks).filter(|(letter, _)| !letter.is_space) {
            let mut draw = |pen: Pen, color: Option<Color>, opacity: f64| {
                let color = moment.color.unwrap_or(color?);
                // The game's texts are without number, so their letters are not kept for good.
                let path = stage.paths.add(Source::Traced(&letter.tracing), replaced.is_none());
                let path = stage.paths.change(path, Change::Place(Affine::scale(letter.scale)), true);
                stage.draw(path, pen, color.into(), moment)?.layered(look.matrix, opacity * look.opacity, Blend::Normal)
            };
            fills.extend(draw(Pen::Fill(FillRule::NonZero), look.fill, look.fill_opacity));
            let line = Line {
                width: look.stroke_width as f32,
                cap: Cap::Butt,
                join: Join::Miter,
                miter_limit: 4.0,
                dashes: Vec::new(),
                dash_offset: 0.0,
                is_constant: look.stroke_width == keyframe.stroke_width,
            };
            strokes.extend(draw(Pen::Stroke(line), look.stroke, look.stroke_opacity));
            fills.extend(letter.picture.clone().and_then(|it| it.layered(look.matrix, look.opacity, Blend::Normal)));
        }
        let (mut below, above) = if keyframe.is_stroke_above { (fills, strokes) } else { (strokes, fills) };
        below.extend(above);
        Item::layer(below, Affine::IDENTITY, 1.0, Blend::Normal)
    }
}

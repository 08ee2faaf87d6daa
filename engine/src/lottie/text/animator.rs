//! Moves, fades and colours the letters of a text one by one.

use super::selector::{Selector, Unit};
use super::typesetter::{Paragraph, Setting};
use crate::Color;
use crate::error::Result;
use crate::lottie::file::Node;
use crate::lottie::placement::{Parts, Placement};
use crate::lottie::reader::Reader;
use crate::lottie::stage::Stage;
use crate::lottie::style::ColorTrack;
use crate::lottie::track::Track;
use kurbo::{Affine, Vec2};

/// The properties of an animator that are not played, by their keys.
const SKIPPED: [(&str, &[&str]); 4] = [
    ("3D rotation", &["rx", "ry"]),
    ("blur", &["bl"]),
    ("line spacing", &["ls"]),
    ("hue, saturation or brightness", &["fh", "fs", "fb", "sh", "ss", "sb"]),
];

/// How a letter is drawn at one time.
#[derive(Clone, Copy)]
pub(super) struct Look {
    /// From the letter's own origin to the layer.
    pub matrix: Affine,
    pub opacity: f64,
    pub fill: Option<Color>,
    pub fill_opacity: f64,
    pub stroke: Option<Color>,
    pub stroke_opacity: f64,
    pub stroke_width: f64,
    parts: Parts,
    /// The room that is added around it.
    tracking: f64,
}

impl Look {
    pub fn plain(fill: Option<Color>, stroke: Option<Color>, stroke_width: f64) -> Self {
        let (matrix, parts) = (Affine::IDENTITY, Parts::IDENTITY);
        Self {
            matrix,
            opacity: 1.0,
            fill,
            fill_opacity: 1.0,
            stroke,
            stroke_opacity: 1.0,
            stroke_width,
            parts,
            tracking: 0.0,
        }
    }
}

/// What is done in full to the letters that a selector chooses in full.
struct Animator {
    /// Without one, it acts on all letters.
    selector: Option<Selector>,
    placement: Placement,
    fill: Option<ColorTrack>,
    fill_opacity: Track,
    stroke: Option<ColorTrack>,
    stroke_opacity: Track,
    stroke_width: Track,
    /// In thousandths of the text's size.
    tracking: Track,
}

fn mixed(from: Option<Color>, to: Option<Color>, share: f64) -> Option<Color> {
    let Some((from, to)) = from.zip(to) else { return from };
    let mix = |from: f32, to: f32| from + (to - from) * share.max(0.0) as f32;
    Some(Color::rgba(mix(from.r, to.r), mix(from.g, to.g), mix(from.b, to.b), mix(from.a, to.a)))
}

impl Animator {
    fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Self> {
        let style = node.require("a")?;
        for (name, _) in SKIPPED.iter().filter(|(_, keys)| keys.iter().any(|key| style.get(key).is_some())) {
            reader.skip(format_args!("a text animator's {name}"));
        }
        let [fill, stroke] =
            ["fc", "sc"].map(|key| style.get(key).map(|_| ColorTrack::read(reader, style, key)).transpose());
        Ok(Self {
            selector: node.get("s").map(|selector| Selector::read(reader, selector)).transpose()?,
            placement: Placement::read(reader, style, false)?,
            fill: fill?,
            fill_opacity: Track::read(reader, style, "fo", &[100.0])?,
            stroke: stroke?,
            stroke_opacity: Track::read(reader, style, "so", &[100.0])?,
            stroke_width: Track::read(reader, style, "sw", &[0.0])?,
            tracking: Track::read(reader, style, "t", &[0.0])?,
        })
    }

    fn apply(&self, stage: &Stage<'_>, setting: &Setting, size: f64, looks: &mut [Look], time: f64) {
        let amounts = self.selector.as_ref().map(|selector| selector.amounts(&setting.letters, time));
        let full = self.placement.parts(time);
        let [fill, stroke] = [&self.fill, &self.stroke].map(|color| Some(color.as_ref()?.at(stage, time, None)));
        let opacities = [&self.placement.opacity, &self.fill_opacity, &self.stroke_opacity].map(|it| it.share(time));
        let (stroke_width, tracking) = (self.stroke_width.number(time), self.tracking.number(time) * size / 1000.0);
        for (index, look) in looks.iter_mut().enumerate() {
            let amount = amounts.as_ref().map_or(1.0, |amounts| amounts[index]);
            let factor = |full: f64| 1.0 + (full - 1.0) * amount;
            let Parts { anchor, position, scale, rotation, skew, skew_axis } = &mut look.parts;
            (*anchor, *position) = (*anchor + full.anchor * amount, *position + full.position * amount);
            *scale = Vec2::new(scale.x * factor(full.scale.x), scale.y * factor(full.scale.y));
            (*rotation, *skew) = (*rotation + full.rotation * amount, *skew + full.skew * amount);
            *skew_axis += full.skew_axis * amount;
            for (own, full) in
                [&mut look.opacity, &mut look.fill_opacity, &mut look.stroke_opacity].into_iter().zip(opacities)
            {
                *own *= factor(full).min(1.0);
            }
            (look.fill, look.stroke) = (mixed(look.fill, fill, amount), mixed(look.stroke, stroke, amount));
            look.stroke_width += stroke_width * amount;
            look.tracking += tracking * amount;
        }
    }
}

pub(super) struct Animators {
    list: Vec<Animator>,
    /// Letters turn and scale about the middle of this unit's baseline.
    pivot_unit: Unit,
    /// Moves that point, in percent of half the unit's width and of the text's size.
    pivot_shift: Track,
}

impl Animators {
    pub fn read<'a>(reader: &mut Reader<'a>, text: Node<'a>) -> Result<Self> {
        let list = text.objects("a")?.into_iter().map(|node| Animator::read(reader, node)).collect::<Result<_>>()?;
        let Some(options) = text.get("m") else {
            return Ok(Self { list, pivot_unit: Unit::Letter, pivot_shift: Track::constant(&[0.0; 2]) });
        };
        let pivot_unit = match options.code_or("g", 1)? {
            2 => Unit::Word,
            3 => Unit::Line,
            4 => Unit::Whole,
            _ => Unit::Letter,
        };
        Ok(Self { list, pivot_unit, pivot_shift: Track::read(reader, options, "a", &[0.0; 2])? })
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// A look for each letter.
    pub fn looks(
        &self,
        stage: &Stage<'_>,
        setting: &Setting,
        paragraph: &Paragraph,
        plain: Look,
        time: f64,
    ) -> Vec<Look> {
        let letters = &setting.letters;
        let mut looks = vec![plain; letters.len()];
        self.list.iter().for_each(|animator| animator.apply(stage, setting, paragraph.size, &mut looks, time));

        // Tracking pushes the later letters of a line along, and the line is then aligned again.
        let mut origins: Vec<Vec2> = Vec::with_capacity(letters.len());
        for line in letters.chunk_by(|a, b| a.line == b.line) {
            let looks = &looks[origins.len()..][..line.len()];
            let mut pushed = -paragraph.alignment() * looks.iter().map(|look| look.tracking).sum::<f64>();
            for (letter, look) in line.iter().zip(looks) {
                origins.push(letter.origin.to_vec2() + Vec2::new(pushed + look.tracking / 2.0, 0.0));
                pushed += look.tracking;
            }
        }

        let (shift, mut first) = (self.pivot_shift.vector(time) / 100.0, 0);
        for unit in self.pivot_unit.numbers(letters).chunk_by(|a, b| a == b) {
            let members = first..first + unit.len();
            let inked = members.clone().filter(|&index| index == first || !letters[index].is_space);
            let edges = inked.flat_map(|index| [origins[index].x, origins[index].x + letters[index].advance]);
            let (left, right) = edges.fold((f64::MAX, f64::MIN), |(left, right), x| (left.min(x), right.max(x)));
            let baseline = f64::midpoint(origins[first].y, origins[members.end - 1].y);
            let pivot = Vec2::new(left + (right - left) * (1.0 + shift.x) / 2.0, baseline + paragraph.size * shift.y);
            for (look, origin) in looks[members.clone()].iter_mut().zip(&origins[members.clone()]) {
                look.matrix = look.parts.matrix().pre_translate(*origin - pivot).then_translate(pivot);
            }
            first = members.end;
        }
        looks
    }
}

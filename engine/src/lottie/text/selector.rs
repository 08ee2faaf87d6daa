//! Says how much an animator acts on each letter.

use super::typesetter::Letter;
use crate::error::Result;
use crate::lottie::easing::Easing;
use crate::lottie::file::Node;
use crate::lottie::reader::Reader;
use crate::lottie::track::Track;
use kurbo::Point;
use std::f64::consts::TAU;

/// What a text is divided into, to be counted or to be turned about its centre.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Letter,
    /// Spaces go with the letter before them.
    InkedLetter,
    Word,
    Line,
    Whole,
}

impl Unit {
    /// The number of the unit that each letter is in.
    pub fn numbers(self, letters: &[Letter]) -> Vec<usize> {
        let starts = |before: &Letter, letter: &Letter| match self {
            Self::Letter => true,
            Self::InkedLetter => !letter.is_space,
            Self::Word => !letter.is_space && (before.is_space || before.line != letter.line),
            Self::Line => before.line != letter.line,
            Self::Whole => false,
        };
        let units = letters.chunk_by(|before, letter| !starts(before, letter)).enumerate();
        units.flat_map(|(number, unit)| std::iter::repeat_n(number, unit.len())).collect()
    }
}

/// How the amount goes across the range.
#[derive(Clone, Copy)]
enum Profile {
    Square,
    RampUp,
    RampDown,
    Triangle,
    Round,
    Smooth,
}

pub(super) struct Selector {
    unit: Unit,
    /// Whether the range counts units. Otherwise it is in percent of the text.
    counts_units: bool,
    profile: Profile,
    start: Track,
    end: Track,
    offset: Track,
    amount: Track,
    /// For a square profile, over how much of a unit the range's edge fades it in.
    smoothness: Track,
    ease_low: Track,
    ease_high: Track,
}

impl Selector {
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Self> {
        if node.value.as_array().is_some_and(|selectors| selectors.len() > 1) {
            reader.skip("a second selector of a text animator");
        }
        let node = node.unwrapped();
        if node.flag("t")? {
            reader.skip("a text selector with an expression");
        }
        if node.flag("rn")? {
            reader.skip("a text selector's random order");
        }
        let counts_units = node.code_or("r", 1)? == 2;
        Ok(Self {
            unit: match node.code_or("b", 1)? {
                2 => Unit::InkedLetter,
                3 => Unit::Word,
                4 => Unit::Line,
                _ => Unit::Letter,
            },
            counts_units,
            profile: match node.code_or("sh", 1)? {
                2 => Profile::RampUp,
                3 => Profile::RampDown,
                4 => Profile::Triangle,
                5 => Profile::Round,
                6 => Profile::Smooth,
                _ => Profile::Square,
            },
            start: Track::read(reader, node, "s", &[0.0])?,
            end: Track::read(reader, node, "e", &[if counts_units { u32::MAX.into() } else { 100.0 }])?,
            offset: Track::read(reader, node, "o", &[0.0])?,
            amount: Track::read(reader, node, "a", &[100.0])?,
            smoothness: Track::read(reader, node, "sm", &[100.0])?,
            ease_low: Track::read(reader, node, "ne", &[0.0])?,
            ease_high: Track::read(reader, node, "xe", &[0.0])?,
        })
    }

    /// For each letter, an amount from -1 to 1.
    pub fn amounts(&self, letters: &[Letter], time: f64) -> Vec<f64> {
        let numbers = self.unit.numbers(letters);
        let scale = if self.counts_units { 1.0 } else { numbers.last().map_or(0, |last| last + 1) as f64 / 100.0 };
        let [first, second] = [&self.start, &self.end].map(|end| (end.number(time) + self.offset.number(time)) * scale);
        let (start, end) = (first.min(second), first.max(second));
        let [low, high, amount] =
            [&self.ease_low, &self.ease_high, &self.amount].map(|it| (it.number(time) / 100.0).clamp(-1.0, 1.0));
        let easing = Easing::new([
            Point::new(low.max(0.0), (-low).max(0.0)),
            Point::new(1.0 - high.max(0.0), 1.0 + high.min(0.0)),
        ]);
        let smoothness = self.smoothness.share(time).max(f64::EPSILON);
        let level = |left: f64| {
            // Where the unit's middle is in the range, from 0 to 1, and then from -1 to 1.
            let across = ((left + 0.5 - start) / (end - start).max(f64::EPSILON)).clamp(0.0, 1.0);
            let centred = 2.0 * across - 1.0;
            match self.profile {
                Profile::Square => 0.5 + ((end.min(left + 1.0) - start.max(left)).max(0.0) - 0.5) / smoothness,
                Profile::RampUp => across,
                Profile::RampDown => 1.0 - across,
                Profile::Triangle => 1.0 - centred.abs(),
                Profile::Round => (1.0 - centred * centred).sqrt(),
                Profile::Smooth => (1.0 - (TAU * across).cos()) / 2.0,
            }
        };
        numbers.into_iter().map(|number| amount * easing.at(level(number as f64).clamp(0.0, 1.0))).collect()
    }
}

//! What is kept while one frame is evaluated.

use super::cache::{Order, Pen};
use super::item::Item;
use super::path::{PathId, Paths};
use super::reader::NameId;
use super::text::Setting;
use crate::{Color, Paint, Transform};
use foldhash::HashMap;
use kurbo::Affine;
use std::sync::Arc;

/// What the game has replaced in one instance.
#[derive(Clone, Default)]
pub(super) struct Overrides {
    pub colors: HashMap<NameId, Color>,
    /// By the index of a text layer, a setting for each of its keyframes.
    pub texts: HashMap<usize, Arc<[Setting]>>,
}

impl Overrides {
    pub fn color(&self, name: Option<NameId>) -> Option<Color> {
        self.colors.get(&name?).copied()
    }
}

/// What a layer passes on to its content.
#[derive(Clone, Copy, Default)]
pub(super) struct Moment<'a> {
    /// In frames of the layer's composition.
    pub time: f64,
    /// The game's colour for the layer, or for a precomposition that it is in.
    pub color: Option<Color>,
    /// How messages name the layer.
    pub label: &'a str,
}

pub(super) struct Stage<'a> {
    pub overrides: &'a Overrides,
    pub frame_rate: f64,
    pub paths: Paths<'a>,
    /// The shapes that the frame's items need.
    pub orders: Vec<Order<'a>>,
}

/// Whether a matrix keeps all lengths, so that a stroke is the same whether it comes before the matrix or after.
fn is_rigid(matrix: Affine) -> bool {
    let [a, b, c, d, ..] = matrix.as_coeffs();
    [a * a + b * b - 1.0, c * c + d * d - 1.0, a * c + b * d].iter().all(|error| error.abs() < 1e-9)
}

impl<'a> Stage<'a> {
    pub fn new(overrides: &'a Overrides, frame_rate: f64) -> Self {
        Self { overrides, frame_rate, paths: Paths::default(), orders: Vec::new() }
    }

    /// Orders a path's shape, and returns its draw. `paint` is in the path's units.
    pub fn draw(&mut self, mut path: PathId, pen: Pen, mut paint: Paint, moment: Moment<'a>) -> Option<Item> {
        if matches!(&pen, Pen::Stroke(line) if line.width <= 0.0) {
            return None;
        }
        // What only places the path goes into the draw's matrix, so that moving it converts nothing.
        let mut matrix = Affine::IDENTITY;
        while let Some((inner, place)) = self.paths.unplaced(path)
            && (matches!(pen, Pen::Fill(_)) || is_rigid(place))
        {
            (path, matrix) = (inner, matrix * place);
        }
        if paint.source.is_some() && matrix != Affine::IDENTITY {
            paint = paint.transformed(Transform::from(matrix).inverse()?);
        }
        self.orders.push(Order { path, pen, label: moment.label });
        Some(Item::Draw { order: self.orders.len() - 1, matrix, paint })
    }
}

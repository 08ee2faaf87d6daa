//! Finds the shapes that a frame orders, and converts those that no earlier frame has left.

use super::path::{PathId, Paths, outline_of};
use crate::error::{Error, Result};
use crate::scene::hash_of;
use crate::{Cap, Converter, FillRule, Join, Shape, ShapeSource, Stroke};
use foldhash::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{PoisonError, RwLock};

/// Paths with fewer vertices than this in all are converted before another thread would have woken.
const MIN_POOLED_VERTICES: usize = 64;

/// The geometry of a stroke at one time.
#[derive(Clone)]
pub(super) struct Line {
    pub width: f32,
    pub cap: Cap,
    pub join: Join,
    pub miter_limit: f32,
    pub dashes: Vec<f32>,
    pub dash_offset: f32,
    /// Whether it is the same in every frame.
    pub is_constant: bool,
}

#[derive(Clone)]
pub(super) enum Pen {
    Fill(FillRule),
    Stroke(Line),
}

/// A shape that a frame needs.
pub(super) struct Order<'a> {
    pub path: PathId,
    pub pen: Pen,
    /// How messages name its layer.
    pub label: &'a str,
}

impl Order<'_> {
    fn key(&self, paths: &Paths<'_>, defers: bool) -> u64 {
        let pen = match &self.pen {
            Pen::Fill(rule) => *rule as u64,
            Pen::Stroke(Line { width, cap, join, miter_limit, dashes, dash_offset, .. }) => {
                let numbers = [width, miter_limit, dash_offset].map(|number| number.to_bits());
                hash_of((numbers, *cap as u8, *join as u8, bytemuck::cast_slice::<f32, u32>(dashes)))
            }
        };
        hash_of((paths[self.path].key, pen, defers))
    }

    fn is_constant(&self, paths: &Paths<'_>) -> bool {
        paths[self.path].is_constant && !matches!(self.pen, Pen::Stroke(Line { is_constant: false, .. }))
    }

    fn convert(&self, paths: &Paths<'_>, defers: bool) -> Result<Shape> {
        let outline = outline_of(paths.contours(self.path)?);
        let source = match &self.pen {
            Pen::Fill(rule) => ShapeSource::fill(outline, *rule),
            Pen::Stroke(line) => {
                let stroke = Stroke::new(line.width).cap(line.cap).join(line.join).miter_limit(line.miter_limit);
                ShapeSource::stroke(outline, &stroke.dashes(&line.dashes, line.dash_offset))
            }
        };
        source.into_shape(None, defers)
    }
}

/// The shapes that are not animated, by their keys. All the players of an animation share them, for as long as it lives.
#[derive(Default)]
pub(super) struct ConstantShapes(RwLock<HashMap<u64, Shape>>);

impl ConstantShapes {
    fn find(&self, key: u64) -> Option<Shape> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).get(&key).cloned()
    }

    /// If another player has converted the same shape meanwhile, that one is returned, so that the GPU gets only one.
    fn share(&self, key: u64, shape: Shape) -> Shape {
        self.0.write().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert(shape).clone()
    }
}

/// The shapes of one player's last frame. Nothing older is kept, so memory does not grow with time.
#[derive(Clone, Default)]
pub(super) struct RecentShapes {
    /// The distinct shapes.
    pub shapes: Vec<Shape>,
    /// For each key, an index into `shapes`.
    indices: HashMap<u64, usize>,
}

impl RecentShapes {
    /// Moves on to a frame. Returns an index into `shapes` for each order.
    pub fn update(
        &mut self,
        orders: &[Order<'_>],
        paths: &Paths<'_>,
        constants: &ConstantShapes,
        converter: &Converter,
    ) -> Result<Vec<usize>> {
        let mut indices = HashMap::with_capacity_and_hasher(orders.len(), Default::default());
        let (mut found, mut missing) = (Vec::with_capacity(orders.len()), Vec::new());
        let index_of = |order| {
            let key = Order::key(order, paths, converter.defers);
            match indices.entry(key) {
                Entry::Occupied(entry) => *entry.get(),
                Entry::Vacant(entry) => {
                    let recent = self.indices.get(&key).map(|&index| self.shapes[index].clone());
                    let shape = recent.or_else(|| order.is_constant(paths).then(|| constants.find(key))?);
                    missing.extend(shape.is_none().then_some((order, key, found.len())));
                    found.push(shape);
                    *entry.insert(found.len() - 1)
                }
            }
        };
        let of_orders = orders.iter().map(index_of).collect();

        let convert = |&(order, ..): &(&Order<'_>, u64, usize)| order.convert(paths, converter.defers);
        let vertices: usize = missing.iter().map(|(order, ..)| paths[order.path].vertices).sum();
        let converted = if vertices < MIN_POOLED_VERTICES {
            missing.iter().map(|job| Error::guard(Error::JobPanicked, || convert(job))).collect()
        } else {
            converter.convert_each(&missing, convert)
        };
        for ((order, key, index), shape) in missing.into_iter().zip(converted) {
            let shape = shape.map_err(|error| error.within(order.label))?;
            found[index] = Some(if order.is_constant(paths) { constants.share(key, shape) } else { shape });
        }
        *self = Self { shapes: found.into_iter().flatten().collect(), indices };
        Ok(of_orders)
    }
}

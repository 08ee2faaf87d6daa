//! Bounds the time that one picture can take.

use crate::error::{Error, Result};
use std::sync::atomic::{AtomicU64, Ordering};

/// The most for one picture, in units of about a nanosecond, and how much a band does before it adds that to the total.
const MAX_WORK: u64 = 40_000_000_000;
const BATCH: u64 = 1 << 24;

/// One band's count.
pub(super) struct Work<'a> {
    own: u64,
    total: &'a AtomicU64,
}

impl<'a> Work<'a> {
    pub fn new(total: &'a AtomicU64) -> Self {
        Self { own: 0, total }
    }

    /// Counts work that the next `spend` answers for.
    pub fn add(&mut self, work: u64) {
        self.own += work;
    }

    pub fn spend(&mut self, work: u64) -> Result<()> {
        self.own += work;
        if self.own > BATCH && self.total.fetch_add(std::mem::take(&mut self.own), Ordering::Relaxed) > MAX_WORK {
            return Err(Error::limit("the scene", "work to bake", MAX_WORK));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::{cells::Cells, edges::Edges, sweep};
    use super::*;
    use crate::{Color, FillRule, Gradient, Outline, Scene, Shape, Transform};

    /// Sweeps a wide band with a fortieth of the allowance left.
    fn is_refused(scene: &Scene) -> bool {
        let edges = Edges::of(scene, [16_000, 8], 0.0, false).unwrap();
        let (members, total) = (&edges.by_band(8, 8).unwrap()[0], AtomicU64::new(MAX_WORK / 40 * 39));
        sweep::run(&edges, members, &mut Cells::<1>::new(16_000, 0..8), &total).is_err()
    }

    #[test]
    fn deep_gradients_and_long_edges_count_though_the_sweep_has_little_to_do() {
        let fill = |outline: Outline| Shape::fill(outline, FillRule::NonZero).unwrap();
        let stops = [(0.0, Color::BLACK.with_alpha(0.1)), (1.0, Color::WHITE.with_alpha(0.1))];
        let (wall, haze) =
            (fill(Outline::rect([0.0, 0.0], [16_000.0, 8.0])), Gradient::linear([-9.0, 0.0], [2e4, 0.0], &stops));
        let mut sliver = Outline::new();
        sliver.move_to([0.0, 0.0]).line_to([16_000.0, 0.001]).line_to([0.0, 0.002]);
        let sliver = fill(sliver);
        for (count, expected) in [(10, false), (3000, true)] {
            let (mut deep, mut long) = (Scene::new(), Scene::new());
            (0..count / 10).for_each(|_| _ = deep.draw(&wall, Transform::IDENTITY, &haze));
            (0..count).for_each(|y| _ = long.draw(&sliver, Transform::translate(0.0, y as f32 / 400.0), Color::WHITE));
            assert_eq!([is_refused(&deep), is_refused(&long)], [expected; 2]);
        }
    }
}

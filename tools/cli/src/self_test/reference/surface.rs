//! Pictures of exact colours, and the filters on them.

use super::color::{LEVEL, Value};
use crate::self_test::art::Effect;
use std::array::from_fn;

pub struct Surface {
    pub size: [usize; 2],
    pub pixels: Vec<Value>,
}

impl Surface {
    /// Transparent outside the picture.
    pub fn at(&self, [x, y]: [i64; 2]) -> Value {
        let is_inside = (0..self.size[0] as i64).contains(&x) && (0..self.size[1] as i64).contains(&y);
        if is_inside { self.pixels[y as usize * self.size[0] + x as usize] } else { Value::default() }
    }

    fn map(&self, value: impl Fn([i64; 2]) -> Value) -> Self {
        let [width, height] = self.size.map(|side| side as i64);
        Self {
            size: self.size,
            pixels: (0..width * height).map(|index| value([index % width, index / width])).collect(),
        }
    }

    /// `source` gives the coordinate to read for one that may be outside the picture.
    fn convolved(&self, axis: usize, taps: &[(i64, f32)], source: impl Fn(i64) -> i64) -> Self {
        self.map(|pixel| {
            let read = |offset: i64| self.at(from_fn(|i| if i == axis { source(pixel[i] + offset) } else { pixel[i] }));
            taps.iter().map(|&(offset, weight)| read(offset) * weight).sum()
        })
    }

    fn blurred(&self, sigma: f32, shift: [f32; 2]) -> Self {
        let taps = |shift: f32| {
            let reach = (4.0 * sigma + shift.abs()) as i64;
            let weight = |offset: i64| (-0.5 * ((offset as f32 + shift) / sigma).powi(2)).exp();
            let total: f32 = (-reach..=reach).map(weight).sum();
            Vec::from_iter((-reach..=reach).map(|offset| (offset, weight(offset) / total)))
        };
        self.convolved(0, &taps(shift[0]), |x| x).convolved(1, &taps(shift[1]), |y| y)
    }

    /// Undoes the blur of the cubic B-spline at the pixels' centres. The picture is mirrored at its edges.
    pub fn cardinal(self) -> Self {
        let root = 3_f32.sqrt();
        let taps = Vec::from_iter((-8..=8).map(|offset: i32| (offset.into(), root * (root - 2.0).powi(offset.abs()))));
        (0..2).fold(self, |surface, axis| {
            let period = 2 * surface.size[axis] as i64;
            surface.convolved(axis, &taps, |at| at.rem_euclid(period).min((-1 - at).rem_euclid(period)))
        })
    }

    pub fn filtered(&self, effect: Effect, linear_light: bool) -> Self {
        // A renderer may cut the Gaussian off at three deviations, and blur at a lower resolution.
        const BLUR_SLACK: f32 = 1.5 * LEVEL;
        match effect {
            Effect::Blur { sigma } => {
                let blurred = self.blurred(sigma, [0.0; 2]);
                self.map(|pixel| blurred.at(pixel).loosened(BLUR_SLACK))
            }
            Effect::DropShadow { offset, sigma, color } => {
                let (blurred, tint) = (self.blurred(sigma, offset), Value::of(color, linear_light));
                let shadow = |blurred: Value| (tint * blurred.alpha()).loosened(blurred.slack + BLUR_SLACK);
                self.map(|pixel| self.at(pixel).over(shadow(blurred.at(pixel))))
            }
            Effect::Convolution(weights) => {
                let summed = self.convolved(0, &Vec::from_iter((-2..).zip(weights)), |x| x);
                self.map(|pixel| summed.at(pixel).loosened(LEVEL))
            }
            Effect::Matrix(rows) => self.map(|pixel| {
                let value = self.at(pixel);
                let [r, g, b] = value.straight();
                let column = [r, g, b, value.alpha(), 1.0];
                let [r, g, b, a] = rows.map(|row| (0..5).map(|i| row[i] * column[i]).sum::<f32>().clamp(0.0, 1.0));
                Value::premultiplied([r, g, b], a).loosened(2.0 * value.slack + LEVEL / 2.0)
            }),
        }
    }
}

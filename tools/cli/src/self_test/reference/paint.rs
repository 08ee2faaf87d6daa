//! The colours of gradients, textures and shadows at a point.

use super::color::{LEVEL, Value};
use super::kernel::Kernel;
use crate::self_test::art::{Ink, Ramp, Shadow, Texture};
use crate::self_test::figure::Point;
use cpatch::{Color, Sampling, Spread, Wrap};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// `point` is in the figure's space.
pub fn ink_at(ink: &Ink, point: Point, linear_light: bool) -> Value {
    match ink {
        Ink::Solid(color) => Value::of(*color, linear_light),
        Ink::Gradient { ramp, spread, stops } => {
            let t = parameter(*ramp, point);
            let t = match spread {
                Spread::Repeat => t.rem_euclid(1.0),
                Spread::Reflect => 1.0 - (t.rem_euclid(2.0) - 1.0).abs(),
                _ => t.clamp(0.0, 1.0),
            };
            Value::of(between_stops(stops, t as f32), linear_light)
        }
        Ink::Texture { texture, scale, sampling, wrap } => {
            let (kernel, stretch) = match sampling {
                Sampling::Nearest => (Kernel::Box, 1.0),
                Sampling::Bilinear => (Kernel::Tent, 1.0),
                Sampling::Bicubic => (Kernel::Mitchell, 1.0),
                _ => (Kernel::Box, 1.0 / f64::from(*scale)),
            };
            let reach = kernel.width() as f64 / 2.0 * stretch;
            let taps = |axis: usize| {
                let middle = point[axis] / f64::from(*scale) - 0.5;
                let weight = move |index: i64| kernel.weight((index as f64 - middle) / stretch) / stretch as f32;
                ((middle - reach).ceil() as i64..=(middle + reach).floor() as i64)
                    .map(move |index| (index, weight(index)))
            };
            let row = |y: i64| taps(0).map(move |(x, weight)| texel(texture, [x, y], *wrap, linear_light) * weight);
            // The renderer keeps premultiplied texels in 8 bits.
            taps(1).map(|(y, weight)| row(y).sum::<Value>() * weight).sum::<Value>().loosened(LEVEL / 2.0)
        }
    }
}

fn parameter(ramp: Ramp, [x, y]: Point) -> f64 {
    match ramp {
        Ramp::Linear { end } => {
            let [dx, dy] = end.map(f64::from);
            (x * dx + y * dy) / (dx * dx + dy * dy)
        }
        Ramp::Radial { focus, radius } => {
            // The positive root of |point - (1 - t) focus| = t radius.
            let ([fx, fy], radius) = (focus.map(f64::from), f64::from(radius));
            let [px, py] = [x - fx, y - fy];
            let (a, b) = (radius * radius - fx * fx - fy * fy, px * fx + py * fy);
            (b + (b * b + a * (px * px + py * py)).sqrt()) / a
        }
        Ramp::Sweep => (y.atan2(x) / TAU).rem_euclid(1.0),
    }
}

/// The stops must rise from 0 to 1.
fn between_stops(stops: &[(f32, Color)], t: f32) -> Color {
    let next = stops.partition_point(|&(offset, _)| offset < t).clamp(1, stops.len() - 1);
    let ((start, from), (end, to)) = (stops[next - 1], stops[next]);
    let mix = |from: f32, to: f32| from + (to - from) * (t - start) / (end - start);
    Color::rgba(mix(from.r, to.r), mix(from.g, to.g), mix(from.b, to.b), mix(from.a, to.a))
}

fn texel(texture: &Texture, position: [i64; 2], wrap: Wrap, linear_light: bool) -> Value {
    let [width, height] = texture.size.map(i64::from);
    let wrapped = |index: i64, size: i64| match wrap {
        Wrap::Repeat => Some(index.rem_euclid(size)),
        Wrap::Reflect => Some(index.rem_euclid(2 * size).min((-1 - index).rem_euclid(2 * size))),
        Wrap::Transparent => (0..size).contains(&index).then_some(index),
        _ => Some(index.clamp(0, size - 1)),
    };
    wrapped(position[0], width).zip(wrapped(position[1], height)).map_or_else(Value::default, |(x, y)| {
        let [r, g, b, a] = texture.texels[(y * width + x) as usize];
        Value::of(Color::rgb8(r, g, b).with_alpha(f32::from(a) * LEVEL), linear_light)
    })
}

/// The integral of a unit Gaussian up to `x`, by Abramowitz and Stegun's formula 7.1.26.
fn normal_below(x: f64) -> f64 {
    const TERMS: [f64; 5] = [1.061_405_429, -1.453_152_027, 1.421_413_741, -0.284_496_736, 0.254_829_592];
    let t = 1.0 / (1.0 + 0.327_591_1 * x.abs() * FRAC_1_SQRT_2);
    let tail = TERMS.iter().fold(0.0, |sum, term| (sum + term) * t) * (-x * x / 2.0).exp() / 2.0;
    if x < 0.0 { tail } else { 1.0 - tail }
}

/// Sums the blurs of thin, level slices of the rounded rectangle.
pub fn shadow_at(shadow: &Shadow, point: Point, linear_light: bool) -> Value {
    const SLICES: u32 = 96;
    let [x, y] = [0, 1].map(|axis| point[axis] - f64::from(shadow.centre[axis]));
    let ([half_width, half_height], radius, sigma) =
        (shadow.half_size.map(f64::from), f64::from(shadow.radius), f64::from(shadow.sigma));
    if x.abs() > half_width + 4.0 * sigma || y.abs() > half_height + 4.0 * sigma {
        return Value::default();
    }
    let blurred_span = |at: f64, half: f64| normal_below((at + half) / sigma) - normal_below((at - half) / sigma);
    let half_slice = half_height / f64::from(SLICES);
    let slice = |index: u32| {
        let level = f64::from(2 * index + 1) * half_slice - half_height;
        let into_corner = (level.abs() - (half_height - radius)).max(0.0);
        let reach = half_width - radius + (radius * radius - into_corner * into_corner).sqrt();
        blurred_span(x, reach) * blurred_span(y - level, half_slice)
    };
    // The renderer takes a few thick slices, which follow a rounded corner to about one percent.
    let slack = if radius > 0.0 { 3.0 * LEVEL } else { LEVEL };
    (Value::of(shadow.color, linear_light) * (0..SLICES).map(slice).sum::<f64>() as f32).loosened(slack)
}

//! The colour of a place, from the winding numbers that the shapes have there.
//!
//! A linear gradient is linear between its stops. So it comes with a counter: a further shape, whose winding number says
//! which of those bands a place is in.

use crate::convert::FillRule;
use crate::error::{Error, Result};
use crate::scene::{Gradient, Paint, Spread};
use wide::f32x4;

/// The highest degree of a colour. Each gradient whose alpha varies raises that of what is below it by one.
pub(super) const MAX_DEGREE: usize = 6;
/// The most bands of one gradient within the picture.
const MAX_BANDS: usize = 4096;
/// A thinner band, in pixels, has its mean colour, because its slope would swamp the sums.
const THIN_BAND: f64 = 1e-3;

/// Whatever has edges. They are numbered from back to front, a clip's shapes before its content.
pub(super) struct Owner {
    pub rule: FillRule,
    /// The innermost clip that it is in. Clips are numbered from 1.
    pub clip: u32,
    pub role: Role,
}

pub(super) enum Role {
    /// Premultiplied.
    Solid(f32x4),
    /// Its counter is the next owner.
    Gradient(Box<Ramp>),
    Counter,
    ShapeOf(u32),
}

pub(super) struct Ramp {
    /// The gradient's parameter is this times `(x, y, 1)`.
    pub plane: [f64; 3],
    pub bands: Vec<Band>,
    /// Premultiplied.
    tint: f32x4,
}

/// From the parameter `start` on, the straight colour is `color + slope * (t - start)`.
pub(super) struct Band {
    pub start: f64,
    color: [f64; 4],
    slope: [f64; 4],
}

pub(super) fn premultiplied(paint: &Paint, linear: bool) -> f32x4 {
    let [r, g, b, a] = paint.color.premultiplied(linear);
    [r, g, b, if paint.is_additive { 0.0 } else { a }].into()
}

fn color_at(gradient: &Gradient, t: f64) -> [f64; 4] {
    let t = match gradient.data.spread {
        Spread::Pad => t,
        Spread::Repeat => t.rem_euclid(1.0),
        Spread::Reflect => 1.0 - (t.rem_euclid(2.0) - 1.0).abs(),
    };
    let (stops, after) = (&gradient.data.stops, gradient.data.stops.partition_point(|stop| f64::from(stop.0) <= t));
    let [(from, first), (to, second)] = [after.saturating_sub(1), after.min(stops.len() - 1)].map(|index| {
        (f64::from(stops[index].0), stops[index].1.components().map(|component| f64::from(component.clamp(0.0, 1.0))))
    });
    let along = if from < to { (t - from) / (to - from) } else { 0.0 };
    [0, 1, 2, 3].map(|i| first[i] + (second[i] - first[i]) * along)
}

impl Ramp {
    /// The parameter runs from `low` to `high` over the draw.
    pub fn new(gradient: &Gradient, paint: &Paint, plane: [f64; 3], [low, high]: [f64; 2]) -> Result<Self> {
        let (data, too_many) = (&gradient.data, || Error::limit("the gradient", "bands", MAX_BANDS as u64));
        let [first, last] = if data.spread == Spread::Pad { [0.0; 2] } else { [low.floor(), high.floor()] };
        if (last - first + 1.0) * data.stops.len() as f64 > MAX_BANDS as f64 || !(low.is_finite() && high.is_finite()) {
            return Err(too_many());
        }
        let mut ends = vec![low, high];
        for period in (0..=(last - first) as u32).map(|index| first + f64::from(index)) {
            let is_mirrored = data.spread == Spread::Reflect && period.rem_euclid(2.0) == 1.0;
            let offsets =
                data.stops.iter().map(|stop| if is_mirrored { 1.0 - f64::from(stop.0) } else { stop.0.into() });
            ends.extend(offsets.chain([0.0]).map(|offset| period + offset).filter(|&t| low < t && t < high));
        }
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        ends.resize(ends.len().max(2), low);
        let band = |pair: &[f64]| {
            let (start, length) = (pair[0], pair[1] - pair[0]);
            let [near, far] = [0.25, 0.75].map(|fraction| color_at(gradient, start + length * fraction));
            let is_thin = length <= THIN_BAND * plane[0].hypot(plane[1]);
            let slope = [0, 1, 2, 3].map(|i| if is_thin { 0.0 } else { (far[i] - near[i]) * 2.0 / length });
            Band { start, color: [0, 1, 2, 3].map(|i| (near[i] + far[i] - slope[i] * length) / 2.0), slope }
        };
        Ok(Self { plane, bands: ends.windows(2).map(band).collect(), tint: premultiplied(paint, false) })
    }
}

#[derive(Clone, Copy)]
enum Layer<'a> {
    Solid(f32x4),
    Band(&'a Ramp, &'a Band),
}

/// The paints of a place, from back to front, the first of which varies. Empty if its colour is solid.
#[derive(Clone, Default)]
pub(super) struct Layers<'a> {
    below: f32x4,
    layers: Vec<Layer<'a>>,
}

/// `[i][j]` multiplies `x^i y^j`.
type Polynomial = [[f32x4; MAX_DEGREE + 1]; MAX_DEGREE + 1];

fn alpha(color: f32x4) -> f32x4 {
    f32x4::splat(color.to_array()[3])
}

impl Layers<'_> {
    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    pub fn len(&self) -> usize {
        self.layers.len()
    }

    pub fn degree(&self) -> usize {
        self.layers.iter().fold(0, |below, layer| match layer {
            Layer::Band(_, band) if band.slope[3] != 0.0 => (below + 1).max(2),
            _ => below.max(1),
        })
    }

    /// The premultiplied colour, in coordinates about `centre`.
    pub fn polynomial(&self, centre: [f64; 2]) -> Result<Polynomial> {
        let (degree, mut sum) = (self.degree(), Polynomial::default());
        if degree > MAX_DEGREE {
            return Err(Error::not_drawable("analytic", "more than five fading gradients over each other"));
        }
        sum[0][0] = self.below;
        for layer in &self.layers {
            // A constant, and the coefficients of x and y.
            let (straight, tint) = match *layer {
                Layer::Solid(color) => ([f32x4::ONE, f32x4::ZERO, f32x4::ZERO], color),
                Layer::Band(Ramp { plane, tint, .. }, band) => {
                    let along = plane[0] * centre[0] + plane[1] * centre[1] + plane[2] - band.start;
                    let terms = [(1.0, along), (0.0, plane[0]), (0.0, plane[1])];
                    (
                        terms.map(|(base, t)| {
                            [0, 1, 2, 3].map(|i| (band.color[i] * base + band.slope[i] * t) as f32).into()
                        }),
                        *tint,
                    )
                }
            };
            // Source-over adds alpha times the difference between the colour and what is below.
            let (alphas, mut difference) =
                (straight.map(alpha), sum.map(|terms| terms.map(|term| -term * alpha(tint))));
            for (term, (i, j)) in straight.into_iter().zip([(0, 0), (1, 0), (0, 1)]) {
                let [r, g, b, _] = term.to_array();
                difference[i][j] += f32x4::from([r, g, b, f32::from(i + j == 0)]) * tint;
            }
            for (i, j) in (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))) {
                sum[i][j] += alphas[0] * difference[i][j];
                sum[i][j] += if i > 0 { alphas[1] * difference[i - 1][j] } else { f32x4::ZERO };
                sum[i][j] += if j > 0 { alphas[2] * difference[i][j - 1] } else { f32x4::ZERO };
            }
        }
        Ok(sum)
    }
}

/// Blends a place from its owners and their winding numbers, in order. Its colour is the sum of the two results.
pub(super) fn blend<'a>(owners: &'a [Owner], windings: &[(u32, i32)]) -> (f32x4, Layers<'a>) {
    let (mut solid, mut layers, mut passed) = (f32x4::ZERO, Vec::new(), Vec::new());
    for (place, &(index, winding)) in windings.iter().enumerate() {
        let owner = &owners[index as usize];
        if !owner.rule.fills(winding) || (owner.clip != 0 && !passed.iter().rev().any(|&clip| clip == owner.clip)) {
            continue;
        }
        match &owner.role {
            Role::ShapeOf(clip) => passed.push(*clip),
            Role::Counter => {}
            &Role::Solid(color) if layers.is_empty() || color.to_array()[3] == 1.0 => {
                layers.clear();
                solid = color + solid * (f32x4::ONE - alpha(color));
            }
            Role::Solid(color) => layers.push(Layer::Solid(*color)),
            Role::Gradient(ramp) => {
                let count = windings
                    .get(place + 1)
                    .filter(|counter| counter.0 == index + 1)
                    .map_or(0, |counter| counter.1.unsigned_abs());
                let band = &ramp.bands[(count as usize).min(ramp.bands.len() - 1)];
                if ramp.tint.to_array()[3] == 1.0 && band.color[3] == 1.0 && band.slope[3] == 0.0 {
                    layers.clear();
                }
                layers.push(Layer::Band(ramp, band));
            }
        }
    }
    (if layers.is_empty() { solid } else { f32x4::ZERO }, Layers { below: solid, layers })
}

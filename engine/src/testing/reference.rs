//! A random scene, and a rasterizer that takes each of its samples through each of its draws.

use super::SIZE;
use super::outlines::{self, uniform};
use crate::encode::constants::TILE_SIZE;
use crate::{Color, FillRule, Gradient, Outline, Paint, Scene, Shape, Spread, Transform};
use fastrand::Rng;
use std::collections::HashMap;

/// The premultiplied colour at a point in shape space.
type Shader = Box<dyn Fn([f64; 2]) -> [f64; 4] + Send + Sync>;

pub struct TestScene {
    pub scene: Scene,
    shaders: Vec<Shader>,
    shape_from_pixel: Vec<Transform>,
}

/// One patch of one draw in one tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Touch {
    pub draw: u32,
    pub patch: u32,
    pub tile: u32,
}

pub struct Exact {
    pub samples: u32,
    pub pixels: Vec<[f64; 4]>,
    /// For each patch in each tile, a bit for each pixel in which it has a sample, and the number of those samples.
    pub touches: HashMap<Touch, (u64, u32)>,
}

const TILE_COLUMNS: u32 = SIZE[0].div_ceil(TILE_SIZE);

impl Exact {
    /// Whether the patch covers every sample of the tile.
    pub fn is_solid(&self, touch: Touch) -> bool {
        let corner = [touch.tile % TILE_COLUMNS, touch.tile / TILE_COLUMNS].map(|tile| tile * TILE_SIZE);
        let pixels: u32 = [0, 1].map(|axis| (SIZE[axis] - corner[axis]).min(TILE_SIZE)).iter().product();
        self.touches.get(&touch).is_some_and(|&(_, samples)| samples == pixels * self.samples)
    }
}

/// One sample in each row and column of a pixel.
fn sample_positions(samples: u32) -> impl Iterator<Item = [f64; 2]> {
    let column = move |row: u32| match samples {
        1 => 0,
        4 => [1, 3, 0, 2][row as usize],
        8 => [7, 2, 4, 0, 6, 3, 1, 5][row as usize],
        16 => [1, 8, 4, 11, 15, 7, 3, 12, 0, 9, 5, 13, 2, 10, 6, 14][row as usize],
        _ => (7 * row + 3) % 32,
    };
    (0..samples).map(move |row| [column(row), row].map(|step| (f64::from(step) + 0.5) / f64::from(samples)))
}

fn random_paint(rng: &mut Rng, may_repeat: bool) -> (Paint, Shader) {
    let is_opaque = rng.bool();
    let mut color =
        || Color::rgba(rng.f32(), rng.f32(), rng.f32(), if is_opaque { 1.0 } else { uniform(rng, 0.2, 0.9) });
    let (first, middle) = (color(), color());
    // The ends match, so that a repeat has no jump for rounding to decide.
    let stops = [(0.0, first), (0.3, middle), (0.6, color()), (1.0, first)];
    let spread = [Spread::Pad, Spread::Repeat, Spread::Reflect][rng.usize(0..if may_repeat { 3 } else { 1 })];
    let ramp = move |t: f64| {
        let t = match spread {
            Spread::Pad => t.clamp(0.0, 1.0),
            Spread::Repeat => t.rem_euclid(1.0),
            Spread::Reflect => 1.0 - (t.rem_euclid(2.0) - 1.0).abs(),
        } as f32;
        let pair = stops.windows(2).find(|pair| t <= pair[1].0).unwrap();
        let (from, to) = (pair[0].1.components(), pair[1].1.components());
        let [r, g, b, a] =
            [0, 1, 2, 3].map(|i| from[i] + (to[i] - from[i]) * (t - pair[0].0) / (pair[1].0 - pair[0].0));
        [r * a, g * a, b * a, a].map(f64::from)
    };
    match rng.u8(0..5) {
        0 => {
            let gradient = Gradient::linear([20.0, 10.0], [44.0, 42.0], &stops).spread(spread);
            (gradient.into(), Box::new(move |[x, y]| ramp(((x - 20.0) * 24.0 + (y - 10.0) * 32.0) / 1600.0)))
        }
        1 => {
            let gradient = Gradient::two_point([24.0, 32.0], 0.0, [32.0, 32.0], 20.0, &stops).spread(spread);
            // The root of |p - focus - (8 t, 0)| = 20 t.
            let parameter = |x: f64, y: f64| ((64.0 * x * x + 336.0 * (x * x + y * y)).sqrt() - 8.0 * x) / 336.0;
            (gradient.into(), Box::new(move |[x, y]| ramp(parameter(x - 24.0, y - 32.0))))
        }
        _ => (first.into(), Box::new(move |_| ramp(0.0))),
    }
}

impl TestScene {
    /// Draws from far larger than the target down to a few pixels, all of them on it.
    pub fn random(seed: u64, general: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut test = Self { scene: Scene::new(), shaders: Vec::new(), shape_from_pixel: Vec::new() };
        for index in 0..48 {
            let outline = match index {
                0..3 => Outline::rounded_rect([0.0, 0.0], [64.0, 64.0], 9.0),
                _ => outlines::random(&mut rng, index % outlines::KINDS),
            };
            let shape = Shape::fill(outline, [FillRule::NonZero, FillRule::EvenOdd][rng.usize(0..2)]).unwrap();
            let Some([left, top, right, bottom]) = shape.bounds() else { continue };
            let scale = 3.0 * 0.93_f32.powi(index.into());
            let kind = rng.u8(0..if general { 4 } else { 1 });
            let turn = match kind {
                0 => Transform::scale(1.0, if rng.u8(0..4) == 0 { -0.8 } else { 1.1 }),
                1 => Transform::rotate(uniform(&mut rng, 0.0, 7.0)),
                2 => Transform::tilt(0.5, -0.4, 100.0 * scale),
                // This one crosses the eye plane.
                _ => Transform::tilt(1.3, 0.1, 16.0 * scale),
            };
            let [x, y] = SIZE.map(|side| side as f32 * uniform(&mut rng, 0.1, 0.9));
            let centred = Transform::translate(-(left + right) / 2.0, -(top + bottom) / 2.0);
            let transform = Transform::translate(x, y) * turn * Transform::scale(scale, scale) * centred;
            // Towards a horizon, the periods of a gradient become too short for `f32`.
            let (paint, shader) = random_paint(&mut rng, kind != 3);
            test.scene.draw(&shape, transform, paint);
            test.shaders.push(shader);
            test.shape_from_pixel.push(transform.inverse().unwrap());
        }
        test
    }

    fn patch_at(&self, draw: usize, position: [f64; 2]) -> Option<usize> {
        self.scene.draws[draw].shape.data.patches.holding(self.shape_from_pixel[draw].project(position)?).next()
    }

    pub fn exact(&self, samples: u32) -> Exact {
        let mut exact = Exact { samples, pixels: Vec::new(), touches: HashMap::new() };
        for (x, y) in (0..SIZE[1]).flat_map(|y| (0..SIZE[0]).map(move |x| (x, y))) {
            let (tile, mut sum) = (y / TILE_SIZE * TILE_COLUMNS + x / TILE_SIZE, [0.0; 4]);
            for [dx, dy] in sample_positions(samples) {
                let mut color = [0.0; 4];
                for (draw, shader) in self.shaders.iter().enumerate() {
                    let Some(patch) = self.patch_at(draw, [f64::from(x) + dx, f64::from(y) + dy]) else { continue };
                    let touch =
                        exact.touches.entry(Touch { draw: draw as u32, patch: patch as u32, tile }).or_default();
                    *touch = (touch.0 | 1 << (y % TILE_SIZE * TILE_SIZE + x % TILE_SIZE), touch.1 + 1);
                    let [u, v, w] = self.shape_from_pixel[draw].homogeneous([x, y].map(|c| f64::from(c) + 0.5));
                    let paint = shader([u / w.abs(), v / w.abs()]);
                    color = [0, 1, 2, 3].map(|i| paint[i] + color[i] * (1.0 - paint[3]));
                }
                sum = [0, 1, 2, 3].map(|i| sum[i] + color[i] * 255.0 / f64::from(samples));
            }
            exact.pixels.push(sum);
        }
        exact
    }

    /// How many of a pixel's samples are so near an edge that `f32` may put them on its other side.
    pub fn doubtful_samples(&self, pixel: [u32; 2], samples: u32) -> usize {
        let is_doubtful = |offset: &[f64; 2]| {
            let at = |dx: f64, dy: f64| [f64::from(pixel[0]) + offset[0] + dx, f64::from(pixel[1]) + offset[1] + dy];
            let around = [at(1e-3, 0.0), at(-1e-3, 0.0), at(0.0, 1e-3), at(0.0, -1e-3)];
            let is_in = |draw: usize, position: [f64; 2]| self.patch_at(draw, position).is_some();
            (0..self.shaders.len())
                .any(|draw| around.iter().any(|&near| is_in(draw, near) != is_in(draw, at(0.0, 0.0))))
        };
        sample_positions(samples).filter(is_doubtful).count()
    }
}

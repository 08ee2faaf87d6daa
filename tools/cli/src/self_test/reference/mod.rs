//! What a picture should be, worked out on the CPU from the definitions. It shares no code with any method.
//!
//! Every sample is tested against every figure (`coverage`) and composited on its own (`shade`). Each colour carries a
//! slack (`color`), which grows only where a right renderer has a choice. So the tolerance elsewhere can be tight.

mod color;
mod coverage;
mod kernel;
mod paint;
pub mod patterns;
mod shade;
mod surface;

pub use kernel::Kernel;

use super::art::Item;
use super::figure::Point;
use color::{Value, srgb_from_light};
use coverage::{Area, Cover};
use cpatch::Color;
use cpatch::rayon::prelude::*;
use cpatch::tree::Warp;
use shade::{MAX_SAMPLES, Placed, Shader};
use std::array::from_fn;
use surface::Surface;

/// How a method samples a scene.
pub struct View {
    pub size: [u32; 2],
    /// The samples of a square of side 1.
    pub pattern: Vec<Point>,
    /// The pattern is repeated this many times along each side of a pixel.
    pub subdivisions: u32,
    pub kernel: Kernel,
    /// The weights of a few samples do not sum to a wide filter's integral. The mean of this many, from the start of
    /// the pattern, makes up the rest.
    pub base_samples: usize,
    pub warp: Warp,
    pub linear_light: bool,
    /// How far a right renderer may misplace an edge.
    pub margin_px: f64,
}

/// A pixel's premultiplied channels, out of 255 and encoded as a layer's are.
pub struct Expected {
    pub exact: [f32; 4],
    pub least: [f32; 4],
    pub most: [f32; 4],
}

pub fn expect(art: &[Item], background: Color, view: &View) -> Vec<Expected> {
    let background = Value::of(background, view.linear_light);
    let expected = |value: Value| {
        let value = value.over(background);
        let encoded = |offset: f32| {
            from_fn(|i| {
                let channel = (value.rgba[i] + offset).clamp(0.0, 1.0);
                255.0 * if view.linear_light && i < 3 { srgb_from_light(channel) } else { channel }
            })
        };
        Expected { exact: encoded(0.0), least: encoded(-value.slack), most: encoded(value.slack) }
    };
    render(art, view).pixels.into_par_iter().map(expected).collect()
}

/// Samples squares of side 1, and gives each pixel its share of the squares that its filter reaches.
fn render(art: &[Item], view: &View) -> Surface {
    let (placed, size, reach) = (shade::place(art, view), view.size.map(|side| side as usize), view.kernel.width());
    let ([columns, rows], apron) = (size.map(|side| side + reach - 1), (reach - 1) as f64 / 2.0);
    let mut shares = vec![Value::default(); columns * rows * reach * reach];
    shares.par_chunks_mut(columns * reach * reach).enumerate().for_each(|(row, shares)| {
        let top = row as f64 - apron;
        let near: Vec<_> = placed.iter().filter(|item| view.warp != Warp::None || item.spans(top, top + 1.0)).collect();
        for (column, shares) in shares.chunks_mut(reach * reach).enumerate() {
            add_shares(&near, view, [column as f64 - apron, top], shares);
        }
    });
    let pixel = |index: usize| {
        let (x, y) = (index % size[0], index / size[0]);
        let square = |share: usize| (y + share / reach) * columns + x + share % reach;
        (0..reach * reach).map(|share| shares[square(share) * reach * reach + share]).sum()
    };
    let surface = Surface { size, pixels: (0..size[0] * size[1]).map(pixel).collect() };
    if view.kernel == Kernel::BSpline { surface.cardinal() } else { surface }
}

/// Finds what the square at `corner` adds to the pixels for which it is the first, the second and so on.
fn add_shares(items: &[&Placed<'_>], view: &View, corner: Point, shares: &mut [Value]) {
    let (count, reach, parts) = (view.pattern.len(), view.kernel.width(), view.subdivisions);
    for part in (0..parts * parts).map(|index| [index % parts, index / parts]) {
        let in_square = |offset: Point| [0, 1].map(|axis| (f64::from(part[axis]) + offset[axis]) / f64::from(parts));
        let in_scene = |offset: Point| {
            let pixel = [0, 1].map(|axis| corner[axis] + in_square(offset)[axis]);
            if view.warp == Warp::None {
                return pixel;
            }
            view.warp.scene_point(pixel.map(|at| at as f32)).expect("no case shows a horizon").map(f64::from)
        };
        let (centre, points) = (in_scene([0.5; 2]), &mut [[0.0; 2]; MAX_SAMPLES][..count]);
        points.iter_mut().zip(&view.pattern).for_each(|(point, &offset)| *point = in_scene(offset));
        let squared = points.iter().map(|[x, y]| (x - centre[0]).powi(2) + (y - centre[1]).powi(2));
        let radius = squared.fold(0.0, f64::max).sqrt();
        let shader = Shader { view, area: Area { centre, samples: points, radius } };
        let samples = &mut [Value::default(); MAX_SAMPLES][..count];
        items.iter().for_each(|item| shader.draw(item, Cover::ALL, samples));

        let part_area = 1.0 / (parts * parts) as f32;
        if let [only] = shares {
            *only = *only + shade::mean(samples) * part_area;
            continue;
        }
        let base = shade::mean(&samples[..view.base_samples]);
        for (index, share) in shares.iter_mut().enumerate() {
            let from_pixel = [index % reach, index / reach].map(|steps| steps as f64 - reach as f64 / 2.0);
            let (mut sum, mut marginals, mut total) = (Value::default(), [0.0; 2], 0.0);
            for (&sample, &offset) in samples.iter().zip(&view.pattern) {
                let [across, down] = [0, 1].map(|axis| view.kernel.weight(from_pixel[axis] + in_square(offset)[axis]));
                (sum, total) = (sum + sample * (across * down), total + across * down);
                marginals = [marginals[0] + across, marginals[1] + down];
            }
            let missing = marginals[0] * marginals[1] / count as f32 - total;
            *share = *share + (sum + base * missing) * (part_area / count as f32);
        }
    }
}

//! Cases that are plain lists of draws.

use super::inks::Inks;
use super::{Case, SIZE};
use crate::self_test::art::{Art, Ink, draw};
use crate::self_test::figure::{self, Figure, Pen};
use cpatch::{Color, FillRule, Transform};
use fastrand::Rng;
use std::sync::Arc;

/// A kind of matrix. The patch method has pipelines for those that keep the axes, and for all others.
#[derive(Clone, Copy, PartialEq)]
pub enum Pose {
    Upright,
    Turned,
    Tilted,
}

impl Pose {
    pub fn name(self) -> &'static str {
        match self {
            Self::Upright => "upright",
            Self::Turned => "turned",
            Self::Tilted => "tilted",
        }
    }

    /// Puts a figure's origin at a pixel. The figure must be within 500 units of its origin.
    pub fn at(self, x: f32, y: f32) -> Transform {
        Transform::translate(x, y)
            * match self {
                Self::Upright => Transform::IDENTITY,
                Self::Turned => Transform::rotate(0.52),
                Self::Tilted => Transform::tilt(0.5, -0.4, 400.0),
            }
    }
}

/// Covers any of the pictures, and what their filters and warps reach.
pub fn everywhere(ink: Ink) -> Art {
    vec![draw(&figure::rectangle(1500.0, 1000.0), Transform::IDENTITY, ink)]
}

fn assortment(radius: f32) -> [Arc<Figure>; 6] {
    [
        figure::star(radius, FillRule::EvenOdd),
        figure::knot(radius),
        figure::rectangle(radius, radius * 0.6),
        figure::ring(radius),
        figure::star(radius, FillRule::NonZero),
        figure::ellipse([radius * 0.7, radius]),
    ]
}

/// Figures strewn at random, of which half are mirrored.
fn strew(
    rng: &mut Rng,
    count: usize,
    radius: f32,
    size: [u32; 2],
    mut style: impl FnMut(&mut Rng) -> (Inks, Pose),
) -> Art {
    let figures = assortment(radius);
    let item = |figure| {
        let ([x, y], (inks, pose)) = (size.map(|side| side as f32 * rng.f32()), style(rng));
        let stretch = Transform::scale(if rng.bool() { 1.0 } else { -1.0 }, 0.8 + 0.4 * rng.f32());
        draw(figure, pose.at(x, y) * stretch, inks.pick(rng, radius))
    };
    figures.iter().cycle().take(count).map(item).collect()
}

/// Large, medium and small figures of lines and of curves, with room for tiles that have only one kind, or no edge.
pub fn sampler(inks: Inks, pose: Pose) -> Case {
    let mut rng = Rng::with_seed(inks as u64 * 3 + pose as u64);
    let large = [
        (figure::rectangle(75.0, 70.0), [58.3, 61.6]),
        (figure::star(64.0, FillRule::NonZero), [47.2, 88.9]),
        (figure::knot(58.0), [152.4, 52.1]),
        (figure::ellipse([52.0, 35.0]), [160.7, 118.2]),
    ];
    let mut art = Vec::from_iter(large.map(|(figure, [x, y])| draw(&figure, pose.at(x, y), inks.pick(&mut rng, 60.0))));
    art.extend(strew(&mut rng, 6, 16.0, SIZE, |_| (inks, pose)));
    art.extend(strew(&mut rng, 36, 2.8, [SIZE[0], SIZE[1] / 3], |_| (inks, pose)));
    Case::new(format!("{}, {}", inks.name(), pose.name()), art)
}

/// Figures that are many times the size of the picture, and whose edges cross it.
pub fn huge() -> Case {
    let (mut rng, size) = (Rng::with_seed(1), [700, 530]);
    let mut art = everywhere(Inks::Gradients.pick(&mut rng, 500.0));
    let figures = [
        (figure::ellipse([2000.0, 1500.0]), Transform::translate(-1300.0, 1100.0), Inks::Opaque),
        (figure::knot(1500.0), Transform::translate(-700.0, 600.0), Inks::Translucent),
        (figure::star(1800.0, FillRule::EvenOdd), Pose::Turned.at(900.0, 500.0), Inks::Translucent),
        (figure::ring(420.0), Pose::Tilted.at(350.0, 260.0), Inks::TranslucentGradients),
    ];
    art.extend(figures.map(|(figure, transform, inks)| draw(&figure, transform, inks.pick(&mut rng, 300.0))));
    Case { size, ..Case::new("huge shapes", art) }
}

/// Translucent cells that tile the plane. A sample that is in none of them, or in two, changes its pixel.
pub fn seams(pose: Pose) -> Case {
    const CELLS: i32 = 9;
    let ink = Ink::Solid(Color::WHITE.with_alpha(0.5));
    // Corners are on the grid of the samples' rows and columns, so that many samples are exactly on an edge.
    let corner = |column: i32, row: i32| {
        let jitter = if row % 3 == 0 { 0 } else { (column * 7 + row * 5).rem_euclid(9) };
        [column * 23 + jitter, row * 23 - jitter].map(|pixel| pixel as f32 + 17.0 / 32.0)
    };
    // An edge bends in the same way whichever end it is drawn from. Every other one is straight.
    let edge = |pen: Pen, from: [i32; 2], to: [i32; 2]| {
        let (start, end) = (corner(from[0], from[1]), corner(to[0], to[1]));
        let control = [0, 1].map(|axis| (start[axis] + end[axis]) / 2.0 + 4.0);
        if (from[0].min(to[0]) + from[1].min(to[1])) % 2 == 0 { pen.to(&[end]) } else { pen.to(&[control, end]) }
    };
    let cell = |[x, y]: [i32; 2]| {
        let path = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]];
        let pen = path.windows(2).fold(Pen::default().start(corner(x, y)), |pen, ends| edge(pen, ends[0], ends[1]));
        draw(&pen.fill(FillRule::NonZero), pose.at(100.0, 70.0), ink.clone())
    };
    let art = (-CELLS..CELLS).flat_map(|y| (-CELLS..CELLS).map(move |x| [x, y])).map(cell).collect();
    Case { equivalent: Some(everywhere(ink)), ..Case::new(format!("seams, {}", pose.name()), art) }
}

/// Islands in an empty layer, over the host's own colour. The composite must find each of them.
pub fn scattered() -> Case {
    let (mut rng, size) = (Rng::with_seed(2), [1100, 620]);
    let art = strew(&mut rng, 36, 15.0, size, |_| (Inks::Translucent, Pose::Upright));
    Case { size, background: Color::rgb8(20, 60, 110), ..Case::new("scattered over a host's frame", art) }
}

/// Enough work to time, and for many workgroups to race in every stage.
pub fn crowd() -> Case {
    let (mut rng, size) = (Rng::with_seed(3), [800, 450]);
    let style =
        |rng: &mut Rng| (Inks::PLAIN[rng.usize(0..4)], if rng.u8(0..5) == 0 { Pose::Turned } else { Pose::Upright });
    let layers = [(18, 90.0), (240, 20.0), (1800, 5.0)];
    let art = layers.into_iter().flat_map(|(count, radius)| strew(&mut rng, count, radius, size, style)).collect();
    Case { size, is_timed: true, ..Case::new("2,058 shapes at 800 x 450", art) }
}

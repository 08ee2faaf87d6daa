//! usvg's paints as the engine's.

use super::palette::Palette;
use crate::scene::{MAX_STOPS, linear_from_srgb, srgb_from_linear};
use crate::{Blend, Color, Gradient, Paint, Spread, Transform};

pub(super) fn transform(t: usvg::Transform) -> Transform {
    Transform::from_rows([[t.sx, t.kx, t.tx], [t.ky, t.sy, t.ty], [0.0, 0.0, 1.0]].map(|row| row.map(f64::from)))
}

fn color(color: usvg::Color) -> Color {
    Color::rgb8(color.red, color.green, color.blue)
}

pub(super) fn blend(mode: usvg::BlendMode) -> Blend {
    macro_rules! same_names {
        ($($name:ident)*) => { match mode { $(usvg::BlendMode::$name => Blend::$name,)* usvg::BlendMode::PlusLighter => Blend::Plus } };
    }
    same_names!(Normal Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity)
}

/// Of a pattern, only its tint. Its colours are still to be decoded.
pub(super) fn paint(paint: &usvg::Paint, opacity: f32, palette: &Palette) -> Paint {
    let paint = match paint {
        usvg::Paint::Color(solid) => palette.gradient(color(*solid)).map_or(color(*solid).into(), Paint::from),
        usvg::Paint::LinearGradient(g) => {
            gradient(g, palette, |stops| Gradient::linear([g.x1(), g.y1()], [g.x2(), g.y2()], stops))
        }
        usvg::Paint::RadialGradient(g) => gradient(g, palette, |stops| {
            Gradient::two_point([g.fx(), g.fy()], g.fr().get(), [g.cx(), g.cy()], g.r().get(), stops)
        }),
        usvg::Paint::Pattern(_) => Color::WHITE.into(),
    };
    Paint::tinted(paint, Color::WHITE.with_alpha(opacity))
}

/// Stops that, interpolated in sRGB, follow these interpolated in linear light.
fn through_linear_light(stops: &[(f32, Color)]) -> Vec<(f32, Color)> {
    let parts = (MAX_STOPS / stops.len().max(1)).clamp(1, 24);
    let between = |pair: &[(f32, Color)], part: usize| {
        // The encoding bends most near black, which may be at either end.
        let along = (part as f32 / parts as f32 * std::f32::consts::FRAC_PI_2).sin().powi(2);
        let ((start, from), (end, to), mix) = (pair[0], pair[1], |from: f32, to: f32| from + (to - from) * along);
        let light = |from: f32, to: f32| srgb_from_linear(mix(linear_from_srgb(from), linear_from_srgb(to)));
        (mix(start, end), Color::rgba(light(from.r, to.r), light(from.g, to.g), light(from.b, to.b), mix(from.a, to.a)))
    };
    stops
        .windows(2)
        .flat_map(|pair| (0..parts).map(move |part| between(pair, part)))
        .chain(stops.last().copied())
        .collect()
}

fn gradient(
    base: &usvg::BaseGradient,
    palette: &Palette,
    with_stops: impl FnOnce(&[(f32, Color)]) -> Gradient,
) -> Paint {
    let mut stops: Vec<_> = base
        .stops()
        .iter()
        .map(|stop| (stop.offset().get(), color(stop.color()).with_alpha(stop.opacity().get())))
        .collect();
    if base.color_interpolation() != usvg::ColorInterpolation::SRGB {
        // The stops in between need the real colours, so these keep the `currentColor` that they were loaded with.
        let colors = palette.colors(None);
        stops.iter_mut().for_each(|(_, color)| *color = colors.decode(*color));
        stops = through_linear_light(&stops);
    }
    let spread = match base.spread_method() {
        usvg::SpreadMethod::Pad => Spread::Pad,
        usvg::SpreadMethod::Reflect => Spread::Reflect,
        usvg::SpreadMethod::Repeat => Spread::Repeat,
    };
    with_stops(&stops).spread(spread).transformed(transform(base.transform())).into()
}

//! Cases with clips, images, layers, masks and filters.
//!
//! What is behind a layer or a mask has no edge there, so it does not matter whether a renderer blends the group's
//! samples or their mean.

use super::Case;
use super::inks::{self, Inks};
use super::shapes::{Pose, everywhere, sampler};
use crate::self_test::art::{Art, Effect, Ink, Item, Ramp, Shadow, draw};
use crate::self_test::figure::{self, Pen};
use cpatch::{Blend, Color, FillRule, Mask, Sampling, Transform, Wrap};
use fastrand::Rng;

const WHITE: Ink = Ink::Solid(Color::WHITE);

/// Three overlapping figures within 30 pixels of a point.
fn badge(rng: &mut Rng, x: f32, y: f32) -> Art {
    let ramp = Ramp::Linear { end: [18.0, 9.0] };
    vec![
        draw(&figure::ellipse([24.0, 19.0]), Transform::translate(x - 3.2, y + 2.1), inks::gradient(rng, ramp, true)),
        draw(
            &figure::star(23.0, FillRule::NonZero),
            Transform::translate(x + 4.4, y - 3.3),
            Inks::Opaque.pick(rng, 0.0),
        ),
        draw(&figure::knot(17.0), Transform::translate(x + 0.6, y + 6.7), Inks::Translucent.pick(rng, 0.0)),
    ]
}

fn backdrop(rng: &mut Rng) -> Art {
    everywhere(inks::gradient(rng, Ramp::Linear { end: [230.0, 120.0] }, false))
}

/// A union that has a clip of its own, around content with a further clip.
pub fn clips(pose: Pose) -> Case {
    let lens = Item::Clip {
        shapes: vec![draw(&figure::ellipse([40.0, 60.0]), pose.at(150.2, 70.4), WHITE)],
        content: vec![draw(&figure::ellipse([40.0, 60.0]), pose.at(175.6, 66.3), WHITE)],
    };
    let shapes = vec![
        draw(&figure::knot(75.0), pose.at(68.3, 66.1), WHITE),
        draw(&figure::rectangle(60.0, 11.0), pose.at(110.4, 121.2), WHITE),
        lens,
    ];
    let inner = Item::Clip {
        shapes: vec![draw(&figure::star(70.0, FillRule::EvenOdd), pose.at(101.7, 72.9), WHITE)],
        content: sampler(Inks::Gradients, pose).art,
    };
    let content = sampler(Inks::Translucent, pose).art.into_iter().chain([inner]).collect();
    let below = draw(&figure::ring(50.0), pose.at(120.5, 50.2), Ink::Solid(Color::hex(0x3080C0)));
    Case::new(format!("clips, {}", pose.name()), vec![below, Item::Clip { shapes, content }])
}

/// Each way to sample with each way to wrap.
pub fn images(is_view: bool) -> Case {
    let (mut rng, mut art, panel) = (Rng::with_seed(4), Vec::new(), figure::rectangle(22.3, 15.6));
    for (row, sampling) in
        [Sampling::Nearest, Sampling::Bilinear, Sampling::Bicubic, Sampling::Mipmap].into_iter().enumerate()
    {
        for (column, wrap) in [Wrap::Clamp, Wrap::Repeat, Wrap::Reflect, Wrap::Transparent].into_iter().enumerate() {
            let (size, scale, wrap) = match sampling {
                Sampling::Mipmap => ([32, 16], 0.25, Wrap::Repeat),
                // The bicubic filter overshoots at a transparent edge, and how that is clamped is not specified.
                Sampling::Bicubic if wrap == Wrap::Transparent => ([11, 9], 1.7, Wrap::Repeat),
                _ => ([5, 3], 3.0, wrap),
            };
            let texture = inks::texture(&mut rng, size, (row + column) % 2 == 0, is_view);
            let place = Transform::translate(26.0 + 50.0 * column as f32, 18.0 + 35.0 * row as f32);
            art.push(draw(&panel, place, Ink::Texture { texture, scale, sampling, wrap }));
        }
    }
    Case::new(if is_view { "a host's image views" } else { "images" }, art)
}

pub fn shadows() -> Case {
    let boxes = [([52.3, 45.1], 0.0, 2.0), ([146.6, 48.4], 12.0, 3.0), ([98.2, 98.7], 18.0, 7.0)];
    let shadow = |(centre, radius, sigma)| {
        Item::Shadow(Shadow { centre, half_size: [34.0, 21.0], radius, sigma, color: Color::rgba(0.9, 0.7, 1.0, 0.9) })
    };
    Case::new("shadows of boxes", boxes.map(shadow).into())
}

pub fn layers() -> Case {
    let rng = &mut Rng::with_seed(5);
    let faded = |opacity: f32, content: Art| Item::Layer { opacity, blend: Blend::Normal, content };
    let mut art = backdrop(rng);
    art.push(faded(0.6, badge(rng, 38.0, 36.0)));
    art.push(faded(0.8, [backdrop(rng), vec![faded(0.5, badge(rng, 150.0, 40.0))]].concat()));
    let shapes = vec![draw(&figure::ring(27.0), Pose::Turned.at(95.3, 103.6), WHITE)];
    art.push(Item::Clip { shapes, content: vec![faded(0.7, badge(rng, 96.0, 104.0))] });
    Case::new("layers", art)
}

pub fn masks() -> Case {
    let rng = &mut Rng::with_seed(6);
    let mut art = backdrop(rng);
    for (kind, x) in [(Mask::Alpha, 52.0), (Mask::Luminance, 148.0)] {
        let mask = [badge(rng, x, 40.0), badge(rng, x + 7.0, 102.0)].concat();
        art.push(Item::Mask { mask, kind, content: backdrop(rng) });
    }
    Case::new("masks", art)
}

/// Each blend mode in a cell of its own, which isolates it from the others.
pub fn blends() -> Case {
    use Blend::*;
    let modes = [
        [Normal, Multiply, Screen, Overlay, Darken, Lighten, ColorDodge],
        [ColorBurn, HardLight, SoftLight, Difference, Exclusion, Hue, Saturation],
        [Color, Luminosity, Clear, Source, Destination, DestinationOver, SourceIn],
        [DestinationIn, SourceOut, DestinationOut, SourceAtop, DestinationAtop, Xor, Plus],
    ];
    // Dodging, burning and taking a hue magnify rounding near black, white and grey, so these colours stay clear of them.
    let ink = |end: [f32; 2], from: u32, to: u32, alpha: f32| Ink::Gradient {
        ramp: Ramp::Linear { end },
        spread: cpatch::Spread::Reflect,
        stops: [(0.0, from), (1.0, to)].map(|(offset, rgb)| (offset, cpatch::Color::hex(rgb).with_alpha(alpha))).into(),
    };
    let (cell, disc) = (figure::rectangle(13.0, 16.0), figure::ellipse([10.3, 12.6]));
    let item = |(index, &blend): (usize, &Blend)| {
        let place = Transform::translate(15.0 + 29.0 * (index % 7) as f32, 18.0 + 35.0 * (index / 7) as f32);
        let content = vec![draw(&disc, place, ink([0.0, 12.0], 0x50A0B0, 0x9058B0, 0.9))];
        let below = draw(&cell, place, ink([12.0, 0.0], 0xD08030, 0x70C038, 0.8));
        Item::Layer { opacity: 1.0, blend: Normal, content: vec![below, Item::Layer { opacity: 0.9, blend, content }] }
    };
    Case::new("blend modes", modes.as_flattened().iter().enumerate().map(item).collect())
}

/// The widest is blurred at a lower resolution.
pub fn blurs() -> Case {
    let rng = &mut Rng::with_seed(7);
    let blurred = |(sigma, x, y)| Item::Filter { effect: Effect::Blur { sigma }, content: badge(rng, x, y) };
    Case::new("blurs", [(1.2, 36.0, 34.0), (3.5, 42.0, 102.0), (9.0, 142.0, 70.0)].map(blurred).into())
}

pub fn filters() -> Case {
    let rng = &mut Rng::with_seed(8);
    let rows =
        [[0.2, 0.7, 0.1, 0.0, 0.0], [0.6, 0.0, 0.3, 0.0, 0.1], [0.0, -0.5, 0.4, 0.0, 0.5], [0.0, 0.0, 0.0, 0.8, 0.0]];
    let effects = [
        (Effect::DropShadow { offset: [6.5, 4.0], sigma: 3.0, color: Color::rgba(0.3, 0.5, 1.0, 0.8) }, 42.0, 40.0),
        (Effect::DropShadow { offset: [0.0, 0.0], sigma: 6.0, color: Color::hex(0xFFE060) }, 148.0, 52.0),
        (Effect::Matrix(rows), 84.0, 107.0),
    ];
    let filtered = |(effect, x, y)| Item::Filter { effect, content: badge(rng, x, y) };
    Case::new("drop shadow, glow and colour matrix", effects.map(filtered).into())
}

pub fn convolution() -> Case {
    let (effect, content) =
        (Effect::Convolution([0.5, 0.0, 0.1, 0.0, 0.4]), badge(&mut Rng::with_seed(11), 100.0, 70.0));
    Case::new("convolution", vec![Item::Filter { effect, content }])
}

/// One figure moves, one changes colour and one goes, among others that stay.
pub fn partial_redraw() -> Case {
    let still =
        [sampler(Inks::TranslucentGradients, Pose::Upright).art, badge(&mut Rng::with_seed(9), 330.0, 220.0)].concat();
    let star = figure::star(14.0, FillRule::NonZero);
    let at = |x: f32, y: f32, rgb: u32| draw(&star, Transform::translate(x, y), Ink::Solid(Color::hex(rgb)));
    let before = vec![at(60.2, 58.1, 0xFF8000), at(322.4, 215.3, 0x00FF80), at(300.6, 40.5, 0xFFFFFF)];
    let after = vec![at(71.7, 66.4, 0xFF8000), at(322.4, 215.3, 0x8000FF)];
    let before = Some([still.clone(), before].concat());
    Case { size: [400, 270], before, ..Case::new("partial redraw", [still, after].concat()) }
}

/// What the analytic method draws: fills, linear gradients and clips.
pub fn icon() -> Case {
    let rng = &mut Rng::with_seed(10);
    let stops = [(0.0, Color::hex(0xFF6020)), (1.0, Color::hex(0x20A0FF))].into();
    let ink = Ink::Gradient { ramp: Ramp::Linear { end: [14.0, 5.0] }, spread: cpatch::Spread::Pad, stops };
    let wedge = Pen::default().polygon(&[[3.2, 2.6], [45.1, 9.3], [17.4, 37.7]]).fill(FillRule::NonZero);
    let content = vec![draw(&figure::ring(15.0), Pose::Turned.at(22.3, 17.8), Inks::Translucent.pick(rng, 0.0))];
    let art = vec![
        draw(&figure::knot(16.0), Transform::translate(25.2, 20.6), ink),
        Item::Clip { shapes: vec![draw(&wedge, Transform::IDENTITY, WHITE)], content },
    ];
    Case { size: [48, 40], ..Case::new("an icon", art) }
}

//! A scene as plain data, which the reference can read and which makes a `Scene` for the renderer.

use super::figure::Figure;
use anyhow::Result;
use cpatch::{Blend, Color, Filter, Gradient, Image, Mask, Paint, Pattern, Sampling, Scene, Spread, Transform, Wrap};
use std::sync::Arc;

/// From back to front.
pub type Art = Vec<Item>;

#[derive(Clone)]
pub enum Item {
    Draw {
        figure: Arc<Figure>,
        transform: Transform,
        ink: Ink,
    },
    Shadow(Shadow),
    Clip {
        shapes: Art,
        content: Art,
    },
    Layer {
        opacity: f32,
        blend: Blend,
        content: Art,
    },
    Mask {
        mask: Art,
        kind: Mask,
        content: Art,
    },
    /// The content must be within the picture, because the reference filters only that.
    Filter {
        effect: Effect,
        content: Art,
    },
}

/// A blurred, rounded rectangle.
#[derive(Clone, Copy)]
pub struct Shadow {
    pub centre: [f32; 2],
    pub half_size: [f32; 2],
    pub radius: f32,
    pub sigma: f32,
    pub color: Color,
}

#[derive(Clone, Copy)]
pub enum Effect {
    Blur {
        sigma: f32,
    },
    DropShadow {
        offset: [f32; 2],
        sigma: f32,
        color: Color,
    },
    Matrix([[f32; 5]; 4]),
    /// The weights of a row of pixels, none of them negative.
    Convolution([f32; 5]),
}

#[derive(Clone)]
pub enum Ink {
    Solid(Color),
    Gradient {
        ramp: Ramp,
        spread: Spread,
        stops: Arc<[(f32, Color)]>,
    },
    /// A texel is `scale` units wide. `Sampling::Mipmap` needs a pixel to cover a whole texel of one mip level.
    Texture {
        texture: Arc<Texture>,
        scale: f32,
        sampling: Sampling,
        wrap: Wrap,
    },
}

/// How a gradient's parameter runs from 0 to 1.
#[derive(Clone, Copy)]
pub enum Ramp {
    /// From the origin to `end`.
    Linear { end: [f32; 2] },
    /// From `focus` to a circle about the origin that holds it.
    Radial { focus: [f32; 2], radius: f32 },
    /// Once around the origin.
    Sweep,
}

pub struct Texture {
    pub size: [u32; 2],
    /// sRGB, with straight alpha.
    pub texels: Vec<[u8; 4]>,
    /// Whether the renderer gets it as a view of a Vulkan image, as from a host.
    pub is_view: bool,
}

/// Makes the renderer's image of a texture.
pub type Upload<'a> = dyn FnMut(&Texture) -> Result<Image> + 'a;

pub fn draw(figure: &Arc<Figure>, transform: Transform, ink: Ink) -> Item {
    Item::Draw { figure: figure.clone(), transform, ink }
}

pub fn scene(art: &[Item], upload: &mut Upload<'_>) -> Result<Scene> {
    let mut scene = Scene::new();
    add(&mut scene, art, upload)?;
    Ok(scene)
}

fn add(target: &mut Scene, art: &[Item], upload: &mut Upload<'_>) -> Result<()> {
    for item in art {
        match item {
            Item::Draw { figure, transform, ink } => {
                target.draw(&figure.shape, *transform, paint(ink, upload)?);
            }
            &Item::Shadow(Shadow { centre: [x, y], half_size, radius, sigma, color }) => {
                let (origin, size) = (half_size.map(|half| -half), half_size.map(|half| 2.0 * half));
                target.draw_shadow(origin, size, radius, sigma, Transform::translate(x, y), color);
            }
            Item::Clip { shapes, content } => {
                target.clip_union(&scene(shapes, upload)?, |inner| add(inner, content, upload))?;
            }
            Item::Layer { opacity, blend, content } => {
                target.layer(*opacity, *blend, |inner| add(inner, content, upload))?;
            }
            Item::Mask { mask, kind, content } => {
                target.mask(&scene(mask, upload)?, *kind, |inner| add(inner, content, upload))?;
            }
            Item::Filter { effect, content } => {
                let filter = match *effect {
                    Effect::Blur { sigma } => Filter::blur(sigma),
                    Effect::DropShadow { offset, sigma, color } => Filter::drop_shadow(offset, sigma, color),
                    Effect::Matrix(rows) => Filter::color_matrix(rows),
                    Effect::Convolution(weights) => Filter::convolve(5, &weights),
                };
                target.filter(&filter, |inner| add(inner, content, upload))?;
            }
        }
    }
    Ok(())
}

fn paint(ink: &Ink, upload: &mut Upload<'_>) -> Result<Paint> {
    const ORIGIN: [f32; 2] = [0.0; 2];
    Ok(match ink {
        Ink::Solid(color) => (*color).into(),
        Ink::Gradient { ramp, spread, stops } => {
            let gradient = match *ramp {
                Ramp::Linear { end } => Gradient::linear(ORIGIN, end, stops),
                Ramp::Radial { focus, radius } => Gradient::two_point(focus, 0.0, ORIGIN, radius, stops),
                Ramp::Sweep => Gradient::sweep(ORIGIN, 0.0, std::f32::consts::TAU, stops),
            };
            gradient.spread(*spread).into()
        }
        Ink::Texture { texture, scale, sampling, wrap } => {
            let pattern = Pattern::image(&upload(texture)?).sampling(*sampling).wrap(*wrap, *wrap);
            pattern.transformed(Transform::scale(*scale, *scale)).into()
        }
    })
}

//! What the tests share.
//!
//! | File | Job |
//! | --- | --- |
//! | `host` | A host that can hold its queue, so that frames really are in flight |
//! | `screen` | A host's own pipeline, which samples a vector texture |
//! | `spy` | Function tables that watch what a node asks of Vulkan, and can make a call fail |

mod host;
mod screen;
mod spy;

pub use host::{DEPTH_STENCIL, Host, Readback, Texture};
pub use screen::Screen;
pub use spy::{LOG, Spy};

use cpatch::headless::{Device, Picture, Renderer};
use cpatch::{Color, FillRule, Method, Options, Outline, Paint, Scene, Shape, Transform};

pub const AT_ORIGIN: Transform = Transform::IDENTITY;
pub const RED: Color = Color::hex(0xff0000);
pub const GREEN: Color = Color::hex(0x00ff00);
pub const BLUE: Color = Color::hex(0x0000ff);

/// The defaults, but that only the pipelines in use are compiled.
pub fn options() -> Options {
    let mut options = Options::default();
    options.lazy_pipelines = true;
    options
}

pub fn renderer_with(edit: impl FnOnce(&mut Options)) -> Renderer {
    let mut options = options();
    edit(&mut options);
    Renderer::new(Device::validating().unwrap(), options).unwrap()
}

pub fn tree() -> Method {
    Method::Tree(Default::default())
}

pub fn stencil(edit: impl FnOnce(&mut cpatch::stencil::Settings)) -> Method {
    let mut settings = Default::default();
    edit(&mut settings);
    Method::Stencil(settings)
}

/// The methods that draw a layer.
pub fn layer_methods() -> [Method; 2] {
    [Method::Patch, tree()]
}

pub fn renderer() -> Renderer {
    renderer_with(|_| {})
}

pub fn scene(fill: impl FnOnce(&mut Scene)) -> Scene {
    let mut scene = Scene::new();
    fill(&mut scene);
    scene
}

pub fn render(size: [u32; 2], fill: impl FnOnce(&mut Scene)) -> Picture {
    renderer().render(&scene(fill), size).unwrap()
}

pub fn fill(outline: impl Into<Outline>) -> Shape {
    Shape::fill(outline, FillRule::NonZero).unwrap()
}

pub fn rect(x: f32, y: f32, width: f32, height: f32) -> Shape {
    fill(Outline::rect([x, y], [width, height]))
}

pub fn disc(x: f32, y: f32, radius: f32) -> Shape {
    fill(Outline::circle([x, y], radius))
}

/// The sum of the pixels' alphas.
pub fn ink(picture: &Picture) -> f64 {
    picture.pixels.iter().map(|pixel| f64::from(pixel[3]) / 255.0).sum()
}

#[track_caller]
pub fn assert_near(found: [u8; 4], expected: [u8; 4], tolerance: u8) {
    assert!((0..4).all(|i| found[i].abs_diff(expected[i]) <= tolerance), "{found:?} is not {expected:?}");
}

#[track_caller]
pub fn assert_alike(found: &Picture, expected: &Picture, tolerance: u8) {
    assert_eq!(found.size, expected.size);
    for (index, (a, b)) in (0..).zip(found.pixels.iter().zip(&expected.pixels)) {
        let pixel = [index % found.size[0], index / found.size[0]];
        assert!((0..4).all(|i| a[i].abs_diff(b[i]) <= tolerance), "pixel {pixel:?} is {a:?}, not {b:?}");
    }
}

/// A scene of one shape, where it is.
pub fn one(shape: &Shape, paint: impl Into<Paint>) -> Scene {
    scene(|scene| _ = scene.draw(shape, AT_ORIGIN, paint))
}

/// Every pixel of a picture of this size.
pub fn pixels([width, height]: [u32; 2]) -> impl Iterator<Item = (u32, u32)> {
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

/// The integral of a Gaussian of deviation 1 up to `x`.
pub fn gaussian_below(x: f64) -> f64 {
    let (steps, x) = (200, x.clamp(-6.0, 6.0));
    let density = |step: u32| (-0.5 * (x * (f64::from(step) + 0.5) / f64::from(steps)).powi(2)).exp();
    0.5 + (0..steps).map(density).sum::<f64>() * x / f64::from(steps) / std::f64::consts::TAU.sqrt()
}

/// A file of one pixel.
pub fn green_png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header().unwrap().write_image_data(&[0, 255, 0]).unwrap();
    bytes
}

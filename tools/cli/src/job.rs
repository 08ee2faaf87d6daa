//! A loaded file, and how the flags say to draw it.

use crate::args::{Method, Settings};
use crate::input::{Drawing, Input};
use crate::methods;
use anyhow::Result;
use cpatch::headless::Renderer;
use cpatch::tree::Warp;
use cpatch::{Color, Converter, FillRule, Outline, Scene, Shape, Transform};
use std::path::Path;

pub struct Job {
    input: Input,
    /// The picture's size, and the pixels in a unit of the drawing.
    pub size: [u32; 2],
    scale: f64,
    matrix: Transform,
    method: Method,
    background: Option<(Shape, Color)>,
}

impl Job {
    pub fn load(path: &Path, settings: &Settings) -> Result<Self> {
        let input = Input::load(path, settings)?;
        let own_size = input.size().map(f64::from);
        let fits = [settings.width, settings.height]
            .into_iter()
            .zip(own_size)
            .filter_map(|(wanted, own)| Some(f64::from(wanted?) / own));
        let scale = fits.reduce(f64::min).unwrap_or(settings.zoom);
        let size = own_size.map(|side| ((side * scale).round() as u32).max(1));
        // Filters see up to three pixels beyond the picture, and a mip chain ends with one pixel for all of it.
        let sides = size.map(|side| side as f32);
        let whole = || {
            Shape::fill(Outline::rect(sides.map(|side| -4.0 * side), sides.map(|side| 9.0 * side)), FillRule::NonZero)
        };
        let background = settings.background.map(|color| whole().map(|shape| (shape, color))).transpose()?;
        Ok(Self {
            input,
            size,
            scale,
            matrix: settings.matrix.unwrap_or_default(),
            method: settings.method,
            background,
        })
    }

    pub fn convert(&self) -> Result<Drawing> {
        let converter = if self.method == Method::Patch { Converter::new() } else { Converter::new().deferring() };
        self.input.convert(converter, self.scale as f32)
    }

    /// Whether a second conversion would find shapes that the first has left.
    pub fn keeps_shapes(&self) -> bool {
        matches!(self.input, Input::Lottie { .. })
    }

    /// Fills `scene` with the drawing, moved `shift` pixels right and half as far down.
    pub fn fill_scene(&self, scene: &mut Scene, drawing: &Drawing, shift: f64) {
        scene.clear();
        if let Some((shape, color)) = &self.background {
            scene.draw(shape, Transform::IDENTITY, *color);
        }
        let view = Transform::from_rows([[self.scale, 0.0, shift], [0.0, self.scale, shift / 2.0], [0.0, 0.0, 1.0]]);
        scene.append(drawing.scene(), if self.warps() { view } else { self.matrix * view });
    }

    /// Whether the tree applies the matrix to its samples, which keeps curves exact. That would move a background too.
    fn warps(&self) -> bool {
        self.method == Method::Tree && self.background.is_none() && self.matrix != Transform::IDENTITY
    }

    pub fn renderer(&self, settings: &Settings, timing: bool) -> Result<Renderer> {
        let mut options = methods::options(settings)?;
        options.timing = timing;
        let mut renderer = Renderer::new(settings.hardware.open()?, options)?;
        if self.warps() {
            renderer.set_warp(Warp::Projective(self.matrix));
        }
        Ok(renderer)
    }
}

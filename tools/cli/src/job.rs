//! A loaded file, and how the flags say to draw it.

use crate::args::{Method, Settings, Styles};
use crate::{fonts, methods};
use anyhow::{Result, ensure};
use cpatch::headless::Renderer;
use cpatch::svg::{ColorScheme, Document, Drawing, LoadOptions};
use cpatch::tree::Warp;
use cpatch::{Color, Converter, FillRule, Outline, Scene, Shape, Transform};
use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

pub struct Job {
    document: Document,
    /// The picture's size, and the pixels in a unit of the drawing.
    pub size: [u32; 2],
    scale: f64,
    matrix: Transform,
    method: Method,
    background: Option<(Shape, Color)>,
}

impl Job {
    pub fn load(input: &Path, settings: &Settings) -> Result<Self> {
        for folder in &settings.fonts.use_fonts_dir {
            ensure!(folder.is_dir(), "there is no folder of fonts at {}", folder.display());
        }
        let fonts = settings.fonts.clone();
        let mut options = LoadOptions::default();
        // As in a browser, a file that the user opens may show any image that the user can read.
        let path = std::path::absolute(input)?;
        (options.resource_folder, options.base_folder) =
            (path.ancestors().last().map(Path::to_owned), path.parent().map(Path::to_owned));
        options.fonts = Some(Arc::new(move || Arc::new(fonts::load(&fonts))));
        let Styles { current_color, ref var, dark, even_strokes } = settings.styles;
        (options.current_color, options.custom_properties, options.even_strokes) =
            (current_color, var.clone(), even_strokes);
        options.color_scheme = if dark { ColorScheme::Dark } else { ColorScheme::Light };
        let document = Document::parse(&std::fs::read(input)?, &options)?;

        let own_size = document.size().map(f64::from);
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
            document,
            size,
            scale,
            matrix: settings.matrix.unwrap_or_default(),
            method: settings.method,
            background,
        })
    }

    pub fn convert(&self) -> Result<Drawing> {
        let converter = if self.method == Method::Patch { Converter::new() } else { Converter::new().deferring() };
        Ok(self.document.convert(&converter, self.scale as f32)?)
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

pub fn report_warnings(drawing: &Drawing) {
    let mut seen = HashSet::new();
    drawing.warnings().iter().filter(|&warning| seen.insert(warning)).for_each(|warning| log::warn!("{warning}"));
}

//! The file to draw: an SVG drawing, or one frame of a Lottie animation.

use crate::args::{Settings, Styles};
use crate::fonts;
use anyhow::{Result, ensure};
use cpatch::lottie::{self, Animation, Player};
use cpatch::svg::{self, ColorScheme, Document};
use cpatch::{Converter, Scene, Shape};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

pub enum Input {
    Svg(Box<Document>),
    Lottie { animation: Animation, frame: f64 },
}

/// The input, converted.
pub enum Drawing {
    Svg(svg::Drawing),
    Frame { scene: Scene, player: Box<Player> },
}

/// Goes by the name's ending, or else by how the content starts.
fn is_lottie(path: &Path, bytes: &[u8]) -> bool {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    ["json", "lottie", "tgs"].iter().any(|known| ending == *known)
        || matches!(bytes.trim_ascii_start(), [b'{', ..] | [b'P', b'K', ..])
}

fn svg_options(path: PathBuf, settings: &Settings) -> svg::LoadOptions {
    let (mut options, fonts) = (svg::LoadOptions::default(), settings.fonts.clone());
    // As in a browser, a drawing that the user opens may show any image that the user can read.
    (options.resource_folder, options.base_folder) =
        (path.ancestors().last().map(Path::to_owned), path.parent().map(Path::to_owned));
    options.fonts = Some(Arc::new(move || Arc::new(fonts::load(&fonts))));
    let Styles { current_color, ref var, dark, even_strokes } = settings.styles;
    (options.current_color, options.custom_properties, options.even_strokes) =
        (current_color, var.clone(), even_strokes);
    options.color_scheme = if dark { ColorScheme::Dark } else { ColorScheme::Light };
    options
}

fn lottie_options(path: PathBuf, settings: &Settings) -> lottie::LoadOptions {
    let (mut options, fonts) = (lottie::LoadOptions::default(), settings.fonts.clone());
    let database = LazyLock::new(move || fonts::load(&fonts));
    options.resource_folder = path.parent().map(Path::to_owned);
    options.fonts = Some(Arc::new(move |family, style| fonts::find(&database, family, style)));
    options
}

impl Input {
    pub fn load(path: &Path, settings: &Settings) -> Result<Self> {
        for folder in &settings.fonts.use_fonts_dir {
            ensure!(folder.is_dir(), "there is no folder of fonts at {}", folder.display());
        }
        let (bytes, path) = (std::fs::read(path)?, std::path::absolute(path)?);
        if !is_lottie(&path, &bytes) {
            ensure!(settings.frame.is_none(), "only a Lottie animation has frames");
            return Ok(Self::Svg(Document::parse(&bytes, &svg_options(path, settings))?.into()));
        }
        // The caller puts the file's path before every error.
        let animation = Animation::parse("Lottie", &bytes, &lottie_options(path, settings))?;
        let frame = settings.frame.unwrap_or(0.0);
        if frame > animation.frames() {
            log::warn!("the animation ends at frame {}, so its end is drawn", animation.frames());
        }
        Ok(Self::Lottie { animation, frame })
    }

    pub fn size(&self) -> [f32; 2] {
        match self {
            Self::Svg(document) => document.size(),
            Self::Lottie { animation, .. } => animation.size(),
        }
    }

    /// `scale` is the pixels in a unit.
    pub fn convert(&self, converter: Converter, scale: f32) -> Result<Drawing> {
        Ok(match self {
            Self::Svg(document) => Drawing::Svg(document.convert(&converter, scale)?),
            Self::Lottie { animation, frame } => {
                let mut player = Player::new(animation).with_converter(converter);
                player.seek(*frame);
                Drawing::Frame { scene: player.scene()?.clone(), player: player.into() }
            }
        })
    }
}

impl Drawing {
    pub fn scene(&self) -> &Scene {
        match self {
            Self::Svg(drawing) => drawing.scene(),
            Self::Frame { scene, .. } => scene,
        }
    }

    pub fn shapes(&self) -> &[Shape] {
        match self {
            Self::Svg(drawing) => drawing.shapes(),
            Self::Frame { player, .. } => player.shapes(),
        }
    }

    pub fn report_warnings(&self) {
        let warnings = match self {
            Self::Svg(drawing) => drawing.warnings(),
            Self::Frame { player, .. } => player.animation().warnings(),
        };
        let mut seen = HashSet::new();
        warnings.iter().filter(|&warning| seen.insert(warning)).for_each(|warning| log::warn!("{warning}"));
    }
}

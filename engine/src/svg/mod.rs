//! Drawings from SVG files, read through usvg.
//!
//! ```
//! use cpatch::svg::{Document, LoadOptions};
//! use cpatch::{Converter, Scene, Transform};
//!
//! let text = r#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><circle cx="4" cy="4" r="3"/></svg>"#;
//! let icon = Document::parse(text.as_bytes(), &LoadOptions::default())?.convert(&Converter::new(), 4.0)?;
//! let mut scene = Scene::new();
//! scene.append(icon.scene(), Transform::scale(4.0, 4.0));
//! # Ok::<(), cpatch::Error>(())
//! ```

// | File | Job |
// | --- | --- |
// | `encoding` | From bytes to XML text |
// | `references`, `arcs` | Refuse the documents that would make usvg hang |
// | `css`, `palette` | Works out the styles that usvg does not read, and carries some paints through it |
// | `fonts` | The fonts for text |
// | `load` | From that text to a usvg tree |
// | `walk`, `items` | From the tree to a list of draws and groups, and from that to a scene |
// | `paint`, `filters` | usvg's paints and filters as the engine's |
// | `shapes` | The distinct fills and strokes, which are converted together |

mod arcs;
mod css;
mod encoding;
mod filters;
mod fonts;
mod items;
mod load;
mod paint;
mod palette;
mod references;
mod shapes;
mod walk;

pub use load::{ColorScheme, LoadOptions};
pub use usvg::fontdb;

use crate::error::{Error, Result};
use crate::{Color, Converter, Scene, Shape, Transform};
use items::Template;
use palette::Palette;
use std::sync::Arc;

/// A parsed SVG file.
#[derive(Clone, Debug)]
pub struct Document {
    tree: usvg::Tree,
    palette: Arc<Palette>,
    even_strokes: bool,
    warnings: Vec<String>,
}

/// A document converted to shapes. Load it once, and [append](Scene::append) its scene any number of times,
/// [tinted](Scene::append_tinted) if wanted.
#[derive(Clone, Debug)]
pub struct Drawing {
    scene: Scene,
    /// What the scene was made from, if it can show the game's colour.
    template: Option<Arc<Template>>,
    size: [f32; 2],
    shapes: Vec<Shape>,
    warnings: Vec<String>,
}

impl Document {
    /// Parses the contents of an SVG file, in any common encoding, compressed with gzip or not.
    ///
    /// # Errors
    ///
    /// [`Error::Decode`] if they are not SVG, and [`Error::Limit`] if they
    /// are over a limit.
    pub fn parse(bytes: &[u8], options: &LoadOptions) -> Result<Self> {
        Error::guard(Error::Decode, || load::parse(bytes, options))
    }

    /// The drawing's own width and height.
    pub fn size(&self) -> [f32; 2] {
        [self.tree.size().width(), self.tree.size().height()]
    }

    /// Converts the paths on a job pool. Equal paths share one shape.
    ///
    /// `scale` is the largest scale at which the drawing will be shown: up to it, the sides of strokes are within a
    /// thirtieth of a pixel. Fills are exact at any scale.
    ///
    /// # Errors
    ///
    /// If the drawing or a path is over a limit. The error names the path.
    pub fn convert(&self, converter: &Converter, scale: f32) -> Result<Drawing> {
        let mut walker = walk::Walker::new(&self.palette, self.even_strokes);
        walker.warnings.clone_from(&self.warnings);
        let items = walker.list(
            self.tree.root(),
            walk::Ancestry { transform: Transform::IDENTITY, scale: scale.abs().into(), depth: 0 },
        )?;
        let template = Template { items, shapes: walker.shapes.convert(converter)?, palette: self.palette.clone() };
        Ok(Drawing {
            scene: template.scene(None),
            size: self.size(),
            shapes: template.shapes.distinct.clone(),
            template: self.palette.current_color.map(|_| template.into()),
            warnings: walker.warnings,
        })
    }
}

impl Drawing {
    /// The draws, in the drawing's own units.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The draws with another `currentColor`. They share this drawing's shapes and images, so nothing is parsed, converted
    /// or uploaded again. Keep the scene, or make it in each frame.
    pub fn scene_with_color(&self, current_color: Color) -> Scene {
        self.template.as_ref().map_or_else(|| self.scene.clone(), |template| template.scene(Some(current_color)))
    }

    /// The drawing's own width and height.
    pub fn size(&self) -> [f32; 2] {
        self.size
    }

    /// The distinct shapes.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// A line for each element that is not drawn, or not as it asks.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

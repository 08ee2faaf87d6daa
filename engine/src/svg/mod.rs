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

mod load;
mod paint;
mod shapes;
mod walk;

pub use load::LoadOptions;
pub use usvg::fontdb;

use crate::error::Result;
use crate::scene::{Converter, Scene, Shape};

/// A parsed SVG file.
#[derive(Clone, Debug)]
pub struct Document {
    tree: usvg::Tree,
    warnings: Vec<String>,
}

/// A document converted to shapes. Load it once, and [append](Scene::append) its scene any number of times.
#[derive(Clone, Debug)]
pub struct Drawing {
    scene: Scene,
    size: [f32; 2],
    shapes: Vec<Shape>,
    warnings: Vec<String>,
}

impl Document {
    /// Parses the contents of an SVG file.
    ///
    /// # Errors
    ///
    /// [`Error::Decode`](crate::Error::Decode) if they are not SVG.
    pub fn parse(bytes: &[u8], options: &LoadOptions) -> Result<Self> {
        load::parse(bytes, options)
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
    /// If a path is over a limit. The error names it.
    pub fn convert(&self, converter: &Converter, scale: f32) -> Result<Drawing> {
        let mut walker = walk::Walker::new(scale, self.warnings.clone());
        walker.group(self.tree.root(), crate::Transform::IDENTITY, 1.0);
        let shapes = walker.shapes.convert(converter)?;
        let mut scene = Scene::new();
        for (shape, transform, paint) in walker.draws {
            scene.draw(shapes.get(shape), transform, paint);
        }
        Ok(Drawing { scene, size: self.size(), shapes: shapes.distinct, warnings: walker.warnings })
    }
}

impl Drawing {
    /// The draws, in the drawing's own units.
    pub fn scene(&self) -> &Scene {
        &self.scene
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

//! Animations from Lottie files. Each frame is an ordinary [`Scene`](crate::Scene).
//!
//! ```
//! use cpatch::lottie::{Animation, LoadOptions, Player};
//! use cpatch::{Scene, Transform};
//!
//! # let bytes = br##"{"w": 64, "h": 64, "fr": 30, "ip": 0, "op": 60, "markers": [{"cm": "open", "tm": 0, "dr": 30}],
//! #     "layers": [{"ty": 1, "sw": 64, "sh": 64, "sc": "#c04040"}]}"##;
//! # let mut scene = Scene::new();
//! // Once.
//! let chest = Animation::parse("chest.json", bytes, &LoadOptions::default())?;
//! let mut player = Player::new(&chest);
//! player.play(chest.marker("open")?, false);
//!
//! // In each frame.
//! player.advance(1.0 / 60.0);
//! scene.append(player.scene()?, Transform::translate(400.0, 300.0));
//! # assert_eq!((player.frame(), scene.len()), (0.5, 1));
//! # Ok::<(), cpatch::Error>(())
//! ```

// A file is read once into a `Document`, which never changes. For a frame, each part of the document adds `Item`s to a
// tree and orders the shapes that they need. The shapes that no cache has are converted together, and the tree then
// becomes a scene. A file that is named after a part of the format both reads that part and evaluates it.
//
// | File | Job |
// | --- | --- |
// | `file` | From bytes to JSON, and the images and fonts that it names |
// | `reader`, `document` | What is kept while a file is read, and the result |
// | `track`, `easing` | A property's value at any time |
// | `placement` | The transform of a layer, a group or a repeater's copy |
// | `composition`, `layer`, `mask`, `effect` | Layers, with their parents, mattes, masks and effects |
// | `shapes`, `figure`, `modifier`, `style` | The content of a shape layer |
// | `path` | Contours, what modifiers do to them, and recipes that put off building them |
// | `text` | Text layers |
// | `stage`, `item`, `cache` | One frame: its state, its tree and its shapes |
// | `player` | One instance: its clock and its overrides |

mod cache;
mod composition;
mod document;
mod easing;
mod effect;
mod figure;
mod file;
mod item;
mod layer;
mod mask;
mod modifier;
mod path;
mod placement;
mod player;
mod reader;
mod shapes;
mod stage;
mod style;
mod text;
mod track;

pub use player::Player;

use crate::error::{Error, Result};
use document::Document;
use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// Gives the bytes of a font file for a family and a style, such as `"Inter"` and `"Bold"`.
pub type FontFinder = dyn Fn(&str, &str) -> Option<Arc<[u8]>> + Send + Sync;

/// Where an animation's images and fonts come from. Nothing is ever fetched from a network.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The folder of the images and fonts that the file names. No path can leave it. Without one, no file is read.
    pub resource_folder: Option<PathBuf>,
    /// Is asked once for each font that text layers use, unless the file brings that font with it.
    pub fonts: Option<Arc<FontFinder>>,
    /// Which animation of a `.lottie` archive to load, by its id. Without one, the archive's manifest decides.
    pub animation_id: Option<String>,
}

impl fmt::Debug for LoadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LoadOptions")
            .field("resource_folder", &self.resource_folder)
            .field("animation_id", &self.animation_id)
            .finish_non_exhaustive()
    }
}

/// A range of frames that the designer has named.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marker {
    /// Its name.
    pub name: String,
    /// Its frames, counted from the animation's first. It is empty if it marks only a moment.
    pub frames: Range<f64>,
}

/// A loaded animation. It is cheap to clone, and serves any number of [`Player`]s on any threads.
#[derive(Clone)]
pub struct Animation {
    document: Arc<Document>,
}

impl Animation {
    /// Parses Lottie JSON, compressed with gzip or not, or a `.lottie` archive. `name` is for error messages.
    ///
    /// # Errors
    ///
    /// [`Error::Decode`] if the file is broken, and [`Error::Limit`] if it is over a limit. Both give `name` and the
    /// place in the JSON.
    pub fn parse(name: &str, bytes: &[u8], options: &LoadOptions) -> Result<Self> {
        let document = Error::guard(Error::Decode, || Document::read(name, bytes, options));
        Ok(Self { document: document.map_err(|error| error.within(name))?.into() })
    }

    /// Its width and height. Nothing is drawn outside them.
    pub fn size(&self) -> [f32; 2] {
        [self.document.size.width as f32, self.document.size.height as f32]
    }

    /// Its length in frames. The first frame is 0.
    pub fn frames(&self) -> f64 {
        self.document.frames
    }

    /// Its frames in a second.
    pub fn frame_rate(&self) -> f64 {
        self.document.frame_rate
    }

    /// Its length in seconds.
    pub fn duration(&self) -> f64 {
        self.frames() / self.frame_rate()
    }

    /// Its markers, in the order of the file.
    pub fn markers(&self) -> &[Marker] {
        &self.document.markers
    }

    /// The frames of the first marker with this name, for [`Player::play`].
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn marker(&self, name: &str) -> Result<Range<f64>> {
        let found = self.markers().iter().find(|marker| marker.name == name).map(|marker| marker.frames.clone());
        found.ok_or_else(|| Error::Invalid(format!("{} has no marker \"{name}\"", self.document.name)))
    }

    /// A line for each thing that is not played as the file asks. Each names its layer.
    pub fn warnings(&self) -> &[String] {
        &self.document.warnings
    }
}

impl fmt::Debug for Animation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Animation").field("name", &self.document.name).finish_non_exhaustive()
    }
}

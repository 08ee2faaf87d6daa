//! All that a file says.

use super::cache::ConstantShapes;
use super::composition::Composition;
use super::file::{Node, Package};
use super::reader::{NameId, Reader};
use super::text::{TextLayer, Typesetter};
use super::{LoadOptions, Marker};
use crate::error::Result;
use foldhash::{HashMap, HashSet};
use kurbo::Size;
use serde_json::Value;
use std::sync::{Arc, Mutex};

/// The most units of width or height, and the most frames.
const MAX_EXTENT: usize = 1_000_000_000;

pub(super) struct Document {
    /// The file's name, for messages.
    pub name: String,
    pub size: Size,
    pub frame_rate: f64,
    /// The time that the file gives its first frame.
    pub first_time: f64,
    pub frames: f64,
    pub markers: Vec<Marker>,
    pub warnings: Vec<String>,
    pub root: Composition,
    pub names: HashMap<String, NameId>,
    /// The names of the layers and the slots that have colours.
    pub colored: HashSet<NameId>,
    pub texts: Vec<Arc<TextLayer>>,
    /// It is locked only to replace a text.
    pub typesetter: Mutex<Typesetter>,
    pub constant_shapes: ConstantShapes,
}

fn positive(root: Node<'_>, key: &str, meaning: &'static str) -> Result<f64> {
    let node = root.require(key)?;
    match node.number()? {
        number if number > MAX_EXTENT as f64 => Err(node.over_limit(meaning, MAX_EXTENT)),
        number if number as f32 > 0.0 => Ok(number),
        _ => Err(node.error(format_args!("the {meaning} must be more than 0"))),
    }
}

fn read_marker(node: Node<'_>, first_time: f64) -> Result<Marker> {
    let comment = node.name("cm");
    // Some exporters put an object with the name into the comment.
    let inner = serde_json::from_str::<Value>(&comment).ok().and_then(|it| Some(it.get("name")?.as_str()?.to_owned()));
    let start = node.time_or("tm", 0.0)? - first_time;
    Ok(Marker { name: inner.unwrap_or(comment.into()), frames: start..start + node.time_or("dr", 0.0)?.max(0.0) })
}

impl Document {
    pub fn read(name: &str, bytes: &[u8], options: &LoadOptions) -> Result<Self> {
        let (package, json) = Package::open(bytes, options)?;
        let node = Node::root(&json);
        node.require("layers").map_err(|error| error.within("it is not a Lottie animation"))?;
        let size = Size::new(positive(node, "w", "width")?, positive(node, "h", "height")?);
        let (frame_rate, end) = (positive(node, "fr", "frame rate")?, node.require("op")?);
        let first_time = node.time_or("ip", 0.0)?;
        let frames = match node.time_or("op", 0.0)? - first_time {
            ..0.0 => Err(end.error("the animation ends before it starts")),
            frames if frames > MAX_EXTENT as f64 => Err(end.over_limit("frames", MAX_EXTENT)),
            frames => Ok(frames),
        }?;
        let markers = node.objects("markers")?.into_iter().map(|marker| read_marker(marker, first_time));
        let mut reader = Reader::new(node, package, options)?;
        let root = Composition::read(&mut reader, node)?;
        let Reader { warnings, names, colored, texts, typesetter, .. } = reader;
        Ok(Self {
            name: name.into(),
            size,
            frame_rate,
            first_time,
            frames,
            markers: markers.collect::<Result<_>>()?,
            warnings,
            root,
            names,
            colored,
            texts,
            typesetter: typesetter.into(),
            constant_shapes: ConstantShapes::default(),
        })
    }
}

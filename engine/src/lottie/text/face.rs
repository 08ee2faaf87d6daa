//! Where the letters of a text layer come from: outlines in the file, or a font.

use crate::error::{Error, Result};
use crate::lottie::file::Node;
use crate::lottie::path::Tracing;
use crate::lottie::reader::Reader;
use crate::lottie::shapes::ShapeGroup;
use crate::lottie::stage::{Moment, Overrides, Stage};
use foldhash::HashMap;
use std::sync::Arc;

/// The size of the text that the file's own outlines, widths and ascents are given for.
pub(super) const EMBEDDED_SIZE: f64 = 100.0;

pub(super) struct EmbeddedLetter {
    pub tracing: Arc<Tracing>,
    pub advance: f64,
}

pub(super) struct Face {
    /// What the file calls it, which is also its family among the typesetter's fonts.
    pub name: String,
    /// How far the first baseline is below the top of a box, if the file says.
    pub ascent: Option<f64>,
    pub embedded: HashMap<char, EmbeddedLetter>,
    /// Whether the typesetter has a font for it.
    pub has_font: bool,
}

fn read_letter<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<EmbeddedLetter> {
    let mut contours = Vec::new();
    if let Some(data) = node.get("data") {
        if data.get("refId").is_some() {
            reader.skip("a letter that is a precomposition");
        }
        let (group, overrides) = (ShapeGroup::read(reader, data, "shapes")?, Overrides::default());
        let mut stage = Stage::new(&overrides, 1.0);
        for path in group.paths(&mut stage, Moment::default()) {
            contours.extend_from_slice(stage.paths.contours(path).map_err(|error| node.error(error))?);
        }
    }
    let tracing = Tracing::new(contours);
    reader.count_numbers(tracing.vertices(), node)?;
    Ok(EmbeddedLetter { tracing: tracing.into(), advance: node.number_or("w", 0.0)? })
}

/// Gives the typesetter the font that the file brings, or else the game's. Returns whether there is one.
fn add_font(reader: &mut Reader<'_>, name: &str, path: &str, [family, style]: [&str; 2]) -> Result<bool> {
    // A path is mostly the address of a web font, which is no fault while the game has that font.
    let brought = match (!path.is_empty()).then(|| reader.package.asset("", path)) {
        Some(Err(error @ Error::Limit { .. })) => return Err(error),
        brought => brought.and_then(Result::ok).map(Arc::from),
    };
    let finder = reader.options.fonts.clone();
    let of_game = std::iter::once_with(|| finder?(family, style));
    for bytes in [brought].into_iter().chain(of_game).flatten() {
        match reader.typesetter.fonts.add(name, bytes) {
            Ok(_) => return Ok(true),
            Err(error) => reader.warn(error),
        }
    }
    Ok(false)
}

/// The face that a text names. Each is read once.
pub(super) fn read(reader: &mut Reader<'_>, name: &str) -> Result<Arc<Face>> {
    if let Some(face) = reader.typesetter.faces.get(name) {
        return Ok(face.clone());
    }
    let listed = reader.root.get("fonts").map_or(Ok(Vec::new()), |fonts| fonts.objects("list"))?;
    let entry = listed.into_iter().find(|entry| entry.name("fName") == name);
    let [family, style, path] =
        ["fFamily", "fStyle", "fPath"].map(|key| entry.map(|it| it.name(key)).unwrap_or_default());
    let family = if family.is_empty() { name } else { &family };
    let mut embedded = HashMap::default();
    for node in reader.root.objects("chars")? {
        if let Some(character) = node.name("ch").chars().next()
            && node.name("fFamily") == family
            && node.name("style") == style
        {
            embedded.insert(character, read_letter(reader, node)?);
        }
    }
    let ascent = entry.and_then(|entry| entry.get("ascent")).map(Node::number).transpose()?;
    let has_font = add_font(reader, name, &path, [family, &style])?;
    let face = Arc::new(Face { name: name.into(), ascent, embedded, has_font });
    reader.typesetter.faces.insert(name.into(), face.clone());
    Ok(face)
}

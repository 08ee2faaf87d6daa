//! From a file's bytes to a usvg tree.

use super::encoding::text_of;
use super::fonts::Fonts;
use super::palette::Palette;
use super::walk::MAX_DEPTH;
use super::{Document, arcs, css, references};
use crate::Color;
use crate::error::{Error, Result};
use std::collections::BTreeSet;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use usvg::{ImageKind, fontdb, roxmltree};

/// What an SVG file may draw on, and how it is styled. By default it has nothing but its own bytes.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The folder whose files the drawing may refer to, subfolders included.
    pub resource_folder: Option<PathBuf>,
    /// The folder that references are relative to, if that is not `resource_folder` itself.
    pub base_folder: Option<PathBuf>,
    /// Gives the fonts for text. It is called only if the file has text.
    pub fonts: Option<Arc<dyn Fn() -> Arc<fontdb::Database> + Send + Sync>>,
    /// What `currentColor` is, in place of the `color` of the outermost element or else black.
    ///
    /// [`Drawing::scene_with_color`](super::Drawing::scene_with_color) gives one use of a drawing its own.
    pub current_color: Option<Color>,
    /// Names and values for `var()`, such as `("--accent", "#f80")`. They override those of the outermost element.
    pub custom_properties: Vec<(String, String)>,
    /// What `light-dark()` and `prefers-color-scheme` choose, where the drawing's `color-scheme` allows either.
    pub color_scheme: ColorScheme,
    /// Makes every stroke [even](crate::Stroke::even).
    pub even_strokes: bool,
}

impl std::fmt::Debug for LoadOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LoadOptions").field("resource_folder", &self.resource_folder).finish_non_exhaustive()
    }
}

/// Whether a drawing is shown on light or on dark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorScheme {
    /// The first colour of `light-dark()`.
    #[default]
    Light,
    /// The second.
    Dark,
}

/// What a drawing shares with the drawings in its images. usvg's callbacks must be `Sync`.
struct Loader<'a> {
    options: &'a LoadOptions,
    palette: Mutex<Palette>,
    warnings: Mutex<BTreeSet<String>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Loader<'_> {
    fn rewritten(&self, text: &str, is_nested: bool) -> Result<String> {
        css::rewrite(&xml(text)?, self.options, is_nested, &mut locked(&self.palette), &mut locked(&self.warnings))
    }

    /// An image from a file's contents, whatever its name or stated type.
    fn image(
        &self,
        bytes: Arc<Vec<u8>>,
        parsing: &usvg::Options,
        resolvers: &usvg::Resolvers<'_>,
    ) -> Result<ImageKind> {
        Ok(match bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => ImageKind::PNG(bytes),
            [0xFF, 0xD8, ..] => ImageKind::JPEG(bytes),
            [b'G', b'I', b'F', ..] => ImageKind::GIF(bytes),
            [b'R', b'I', b'F', b'F', ..] => ImageKind::WEBP(bytes),
            _ => {
                let text = text_of(&bytes).map_err(|error| match error {
                    Error::Decode(_) => broken("it is not a PNG, JPEG, GIF, WebP or SVG file"),
                    other => other,
                })?;
                let text = self.rewritten(&text, true)?;
                checked(&text)?;
                ImageKind::SVG(usvg::Tree::from_data_nested(text.as_bytes(), parsing, resolvers).map_err(broken)?)
            }
        })
    }
}

fn xml(text: &str) -> Result<roxmltree::Document<'_>> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    roxmltree::Document::parse_with_options(text, options)
        .map_err(|error| broken(format!("the XML is broken: {error}")))
}

/// A document that has been rewritten, unless usvg would hang on it.
fn checked(text: &str) -> Result<roxmltree::Document<'_>> {
    let document = xml(text)?;
    references::check(&document)?;
    arcs::check(&document).map(|()| document)
}

fn broken(cause: impl ToString) -> Error {
    Error::Decode(cause.to_string())
}

/// Reads the file that a reference names, if it is in the folder. As in a URL, `%20` is a space.
fn read(folder: Option<&Path>, base: &Path, href: &str) -> Result<Vec<u8>> {
    let mut parts = href.split('%');
    let mut unescaped = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.split_at_checked(2).and_then(|(code, rest)| Some((u8::from_str_radix(code, 16).ok()?, rest))) {
            Some((byte, rest)) => unescaped.extend([byte].into_iter().chain(rest.bytes())),
            None => unescaped.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    let find = |name: &str| {
        folder?
            .join(base)
            .join(name)
            .canonicalize()
            .ok()
            .filter(|path| folder.is_some_and(|folder| path.starts_with(folder)) && path.is_file())
    };
    let path = find(href).or_else(|| find(&String::from_utf8_lossy(&unescaped)));
    std::fs::read(path.ok_or_else(|| broken("there is no such file that the drawing may read"))?).map_err(broken)
}

pub(super) fn parse(bytes: &[u8], options: &LoadOptions) -> Result<Document> {
    if let Some((name, _)) = options.custom_properties.iter().find(|(name, _)| !name.starts_with("--")) {
        return Err(Error::Invalid(format!("the name of the custom property \"{name}\" does not start with --")));
    }
    let loader = Loader { options, palette: Mutex::default(), warnings: Mutex::default() };
    let or_warn = |name: &str, image: Result<ImageKind>| {
        image.map_err(|error| locked(&loader.warnings).insert(format!("{name} is not drawn: {error}"))).ok()
    };
    let folder = options.resource_folder.as_ref().and_then(|folder| folder.canonicalize().ok());
    let base = options.base_folder.as_ref().map_or(Ok(PathBuf::new()), std::path::absolute).map_err(broken)?;
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|kind, bytes, parsing, resolvers| {
            or_warn(&format!("an embedded image of type {kind}"), loader.image(bytes, parsing, resolvers))
        }),
        resolve_string: Box::new(|href, parsing, resolvers| {
            let image = read(folder.as_deref(), &base, href).and_then(|it| loader.image(it.into(), parsing, resolvers));
            or_warn(&format!("image \"{href}\""), image)
        }),
    };
    let parsing = usvg::Options { max_depth: 2 * MAX_DEPTH, ..usvg::Options::default() };
    let text = loader.rewritten(&text_of(bytes)?, false)?;
    let unasked = Some(&*parsing.font_family).filter(|family| !text.contains(family));
    let fonts = Fonts::new(options.fonts.clone(), unasked, &loader.warnings);
    let tree = usvg::Tree::from_xmltree(&checked(&text)?, &parsing, &usvg::Resolvers { image_href, font: &fonts });
    let (palette, warnings) = (take(&mut *locked(&loader.palette)), take(&mut *locked(&loader.warnings)));
    Ok(Document {
        tree: tree.map_err(broken)?,
        palette: palette.into(),
        even_strokes: options.even_strokes,
        warnings: warnings.into_iter().collect(),
    })
}

//! From a file's bytes to a usvg tree.

use super::encoding::text_of;
use super::walk::MAX_DEPTH;
use super::{Document, arcs, ignored, references};
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use usvg::{ImageKind, fontdb, roxmltree};

/// What an SVG file may draw on. By default that is nothing but its own bytes.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The folder whose files the drawing may refer to, subfolders included.
    pub resource_folder: Option<PathBuf>,
    /// The folder that references are relative to, if that is not `resource_folder` itself.
    pub base_folder: Option<PathBuf>,
    /// Gives the fonts for text. It is called only if the file has text.
    pub fonts: Option<Arc<dyn Fn() -> Arc<fontdb::Database> + Send + Sync>>,
}

impl std::fmt::Debug for LoadOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LoadOptions").field("resource_folder", &self.resource_folder).finish_non_exhaustive()
    }
}

/// An image from a file's contents, whatever its name or stated type.
fn image(bytes: Arc<Vec<u8>>, parsing: &usvg::Options, resolvers: &usvg::Resolvers<'_>) -> Result<ImageKind> {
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
            xml(&text)?;
            ImageKind::SVG(usvg::Tree::from_data_nested(text.as_bytes(), parsing, resolvers).map_err(broken)?)
        }
    })
}

fn xml(text: &str) -> Result<roxmltree::Document<'_>> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options)
        .map_err(|error| broken(format!("the XML is broken: {error}")))?;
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
    let (warnings, fonts) = (Mutex::new(Vec::new()), options.fonts.clone());
    let or_warn = |name: &str, image: Result<ImageKind>| {
        image
            .map_err(|error| {
                warnings.lock().unwrap_or_else(PoisonError::into_inner).push(format!("{name} is not drawn: {error}"))
            })
            .ok()
    };
    let folder = options.resource_folder.as_ref().and_then(|folder| folder.canonicalize().ok());
    let base = options.base_folder.as_ref().map_or(Ok(PathBuf::new()), std::path::absolute).map_err(broken)?;
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|kind, bytes, parsing, resolvers| {
            or_warn(&format!("an embedded image of type {kind}"), image(bytes, parsing, resolvers))
        }),
        resolve_string: Box::new(|href, parsing, resolvers| {
            let bytes = read(folder.as_deref(), &base, href);
            or_warn(&format!("image \"{href}\""), bytes.and_then(|bytes| image(bytes.into(), parsing, resolvers)))
        }),
    };
    let fonts = usvg::FontdbResolver::new(move || fonts.map_or_else(Arc::default, |fonts| fonts()));
    let parsing = usvg::Options { max_depth: 2 * MAX_DEPTH, ..usvg::Options::default() };
    let text = text_of(bytes)?;
    let document = xml(&text)?;
    let tree =
        usvg::Tree::from_xmltree(&document, &parsing, &usvg::Resolvers { image_href, font: &fonts }).map_err(broken)?;
    Ok(Document {
        tree,
        warnings: [warnings.into_inner().unwrap_or_else(PoisonError::into_inner), ignored::warnings(&document)]
            .concat(),
    })
}

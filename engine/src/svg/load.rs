//! From a file's bytes to a usvg tree.

use super::Document;
use crate::error::{Error, Result};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use usvg::fontdb;

/// What an SVG file may draw on. By default that is nothing but its own bytes.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The folder that the file's references are relative to. Files outside it are not read.
    pub resource_folder: Option<PathBuf>,
    /// Gives the fonts for text. It is called only if the file has text.
    pub fonts: Option<Arc<dyn Fn() -> Arc<fontdb::Database> + Send + Sync>>,
}

impl std::fmt::Debug for LoadOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LoadOptions").field("resource_folder", &self.resource_folder).finish_non_exhaustive()
    }
}

pub(super) fn parse(bytes: &[u8], options: &LoadOptions) -> Result<Document> {
    let warnings = Mutex::new(Vec::new());
    let read_file = usvg::ImageHrefResolver::default_string_resolver();
    let allowed_folder = options.resource_folder.as_ref().and_then(|folder| folder.canonicalize().ok());
    let resolve_string = Box::new(|href: &str, parsing: &usvg::Options, resolvers: &usvg::Resolvers<'_>| {
        let is_allowed = |folder: &PathBuf| {
            folder.join(href).canonicalize().is_ok_and(|path| path.starts_with(folder) && path.is_file())
        };
        if allowed_folder.as_ref().is_some_and(is_allowed) {
            return read_file(href, parsing, resolvers);
        }
        let warning =
            format!("image \"{href}\" is not drawn: it is not a file in the folder that the drawing may read");
        warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning);
        None
    });
    let fonts = options.fonts.clone();
    let fonts = usvg::FontdbResolver::new(move || fonts.map_or_else(Arc::default, |fonts| fonts()));
    let image_href =
        usvg::ImageHrefResolver { resolve_data: usvg::ImageHrefResolver::default_data_resolver(), resolve_string };
    let parsing = usvg::Options { resources_dir: allowed_folder.clone(), ..usvg::Options::default() };
    let tree = usvg::Tree::from_data(bytes, &parsing, &usvg::Resolvers { image_href, font: &fonts });
    let tree = tree.map_err(|error| Error::Decode(error.to_string()))?;
    Ok(Document { tree, warnings: warnings.into_inner().unwrap_or_else(PoisonError::into_inner) })
}

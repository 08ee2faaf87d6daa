//! Finds the fonts for text, and says which are missing.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use usvg::fontdb::Database;
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver, FontdbResolver};

type Source = Arc<dyn Fn() -> Arc<Database> + Send + Sync>;
type LazyDatabase = LazyLock<Arc<Database>, Box<dyn FnOnce() -> Arc<Database> + Send>>;

pub(super) struct Fonts<'a> {
    database: Arc<LazyDatabase>,
    resolver: FontdbResolver,
    /// The family of text that names none. That it is missing is no news, unless the file asks for it too.
    unasked: Option<&'a str>,
    warnings: &'a Mutex<BTreeSet<String>>,
}

impl<'a> Fonts<'a> {
    pub fn new(source: Option<Source>, unasked: Option<&'a str>, warnings: &'a Mutex<BTreeSet<String>>) -> Self {
        let database: Arc<LazyDatabase> =
            Arc::new(LazyLock::new(Box::new(move || source.map_or_else(Arc::default, |source| source()))));
        let shared = database.clone();
        Self { database, resolver: FontdbResolver::new(move || Arc::<Database>::clone(&shared)), unasked, warnings }
    }

    /// The names of the family of a face. The resolver numbers the faces in the database's order.
    fn names(&self, key: FontKey) -> impl Iterator<Item = &str> {
        self.database.faces().nth(key.0 as usize).into_iter().flat_map(|face| &face.families).map(|(name, _)| &**name)
    }
}

impl FontResolver for Fonts<'_> {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        let (key, wanted) = (self.resolver.select_font(font), font.families().first());
        let warning = match (wanted, key) {
            (Some(wanted), None) => {
                format!("the font family {wanted} is missing and no font stands in, so its text is not drawn")
            }
            (Some(FontFamily::Named(wanted)), Some(key))
                if self.unasked != Some(wanted) && self.names(key).all(|name| name != wanted) =>
            {
                let substitute = self.names(key).next().unwrap_or_default();
                format!("the font family \"{wanted}\" is missing, so \"{substitute}\" stands in")
            }
            _ => return key,
        };
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).insert(warning);
        key
    }

    fn select_fallback(&self, character: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        self.resolver.select_fallback(character, font, used)
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        self.resolver.load(key)
    }
}

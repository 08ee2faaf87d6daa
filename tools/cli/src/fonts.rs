//! The fonts for text in drawings.

use crate::args::Fonts;
use cpatch::svg::fontdb::{Database, Family, Query, Style, Weight};
use std::sync::Arc;

/// What stands in for a family that is not installed. The first of each has the metrics of the default.
const SERIF: [&str; 4] = ["Liberation Serif", "Nimbus Roman", "Noto Serif", "DejaVu Serif"];
const SANS: [&str; 4] = ["Liberation Sans", "Nimbus Sans", "Noto Sans", "DejaVu Sans"];
const MONO: [&str; 4] = ["Liberation Mono", "Nimbus Mono PS", "Noto Sans Mono", "DejaVu Sans Mono"];

pub fn load(fonts: &Fonts) -> Database {
    let mut database = Database::new();
    if !fonts.skip_system_fonts {
        database.load_system_fonts();
    }
    fonts.use_fonts_dir.iter().for_each(|folder| database.load_fonts_dir(folder));
    let mut installed: Vec<String> =
        database.faces().flat_map(|face| &face.families).map(|(name, _)| name.clone()).collect();
    installed.sort();
    let choose = |wanted: &str, like: [&str; 4]| {
        let is_installed = |name: &&str| installed.iter().any(|known| known == name);
        let known = [wanted].into_iter().chain(like).chain(SANS).find(is_installed);
        known.or(installed.first().map(String::as_str)).unwrap_or(wanted).to_owned()
    };
    database.set_serif_family(choose(&fonts.serif_family, SERIF));
    database.set_sans_serif_family(choose(&fonts.sans_serif_family, SANS));
    database.set_cursive_family(choose(&fonts.cursive_family, SERIF));
    database.set_fantasy_family(choose(&fonts.fantasy_family, SANS));
    database.set_monospace_family(choose(&fonts.monospace_family, MONO));
    database
}

/// The words for weights in the name of a style. One that is part of another comes after it.
const WEIGHTS: [(&str, Weight); 8] = [
    ("thin", Weight::THIN),
    ("extralight", Weight::EXTRA_LIGHT),
    ("light", Weight::LIGHT),
    ("medium", Weight::MEDIUM),
    ("semibold", Weight::SEMIBOLD),
    ("extrabold", Weight::EXTRA_BOLD),
    ("bold", Weight::BOLD),
    ("black", Weight::BLACK),
];

/// The file of a font that an animation names, or with a warning that of a substitute.
pub fn find(database: &Database, family: &str, style: &str) -> Option<Arc<[u8]>> {
    let words = style.to_lowercase().replace([' ', '-'], "");
    let weight = WEIGHTS.iter().find(|(word, _)| words.contains(word)).map_or(Weight::NORMAL, |&(_, weight)| weight);
    let style = if words.contains("italic") || words.contains("oblique") { Style::Italic } else { Style::Normal };
    let query = |family: Family<'_>| database.query(&Query { families: &[family], weight, style, ..Query::default() });
    let id = query(Family::Name(family)).or_else(|| {
        let substitute = database.family_name(&Family::SansSerif);
        query(Family::SansSerif)
            .inspect(|_| log::warn!("the font family \"{family}\" is missing, so \"{substitute}\" stands in for it"))
    })?;
    database.with_face_data(id, |bytes, _| bytes.into())
}

//! The fonts for text in drawings.

use crate::args::Fonts;
use cpatch::svg::fontdb::Database;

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

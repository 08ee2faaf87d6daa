//! What the viewer shows: a drawing, or an animation with its timeline.

use super::timeline::Timeline;
use anyhow::Result;
use cpatch::lottie::{self, Animation};
use cpatch::svg::{self, Document, Drawing, fontdb};
use cpatch::{Converter, Scene};
use std::path::Path;
use std::sync::{Arc, LazyLock};

/// Strokes stay smooth until a drawing is this many pixels across.
const SMOOTH_PIXELS: f32 = 65_536.0;

static SYSTEM_FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    fonts.load_system_fonts();
    Arc::new(fonts)
});

pub enum Subject {
    Drawing(Drawing),
    Animation(Box<Timeline>),
}

/// The system's font of a family, or else the one that the samples bring.
fn find_font(family: &str, style: &str) -> Option<Arc<[u8]>> {
    let weight = if style.contains("Bold") { fontdb::Weight::BOLD } else { fontdb::Weight::NORMAL };
    let id =
        SYSTEM_FONTS.query(&fontdb::Query { families: &[fontdb::Family::Name(family)], weight, ..Default::default() });
    id.and_then(|id| SYSTEM_FONTS.with_face_data(id, |bytes, _| bytes.into())).or_else(|| {
        eprintln!("warning: the font family \"{family}\" is missing, so DejaVu Sans stands in for it");
        Some(dejavu::sans::regular().into())
    })
}

impl Subject {
    pub fn load(path: &Path) -> Result<Self> {
        let (bytes, folder) = (std::fs::read(path)?, std::path::absolute(path)?.parent().map(Path::to_owned));
        let report = |warnings: &[String]| warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        if ["json", "lottie", "tgs"]
            .iter()
            .any(|known| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(known)))
        {
            let mut options = lottie::LoadOptions::default();
            options.resource_folder = folder;
            options.fonts = Some(Arc::new(find_font));
            let animation = Animation::parse("Lottie", &bytes, &options)?;
            report(animation.warnings());
            return Ok(Self::Animation(Timeline::new(&animation).into()));
        }
        let mut options = svg::LoadOptions::default();
        options.resource_folder = folder;
        options.fonts = Some(Arc::new(|| SYSTEM_FONTS.clone()));
        let document = Document::parse(&bytes, &options)?;
        let drawing =
            document.convert(&Converter::new(), SMOOTH_PIXELS / document.size()[0].max(document.size()[1]))?;
        report(drawing.warnings());
        Ok(Self::Drawing(drawing))
    }

    pub fn size(&self) -> [f32; 2] {
        match self {
            Self::Drawing(drawing) => drawing.size(),
            Self::Animation(timeline) => timeline.player.animation().size(),
        }
    }

    /// `seconds` is the time since the viewer started.
    pub fn scene(&mut self, seconds: f32) -> Result<&Scene> {
        match self {
            Self::Drawing(drawing) => Ok(drawing.scene()),
            Self::Animation(timeline) => {
                timeline.run_to(seconds);
                Ok(timeline.player.scene()?)
            }
        }
    }
}

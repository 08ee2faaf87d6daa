//! The fonts and icons that the widgets share.

use cpatch::svg::{Document, Drawing, LoadOptions};
use cpatch::text::{Align, Fonts, TextStyle};
use cpatch::{Color, Converter, Result, Scene, Transform};

pub const TOOLS: [(&str, &[u8]); 6] = [
    ("MEDKIT", include_bytes!("../../icons/medkit.svg")),
    ("SHIELD", include_bytes!("../../icons/shield.svg")),
    ("BOOST", include_bytes!("../../icons/bolt.svg")),
    ("CLOAK", include_bytes!("../../icons/cloak.svg")),
    ("BEACON", include_bytes!("../../icons/beacon.svg")),
    ("SCAN", include_bytes!("../../icons/scan.svg")),
];
/// Wider than any label, which is aligned within it.
const LABEL_WIDTH: f32 = 1000.0;

pub struct Kit {
    pub fonts: Fonts,
    icons: Vec<Drawing>,
}

impl Kit {
    pub fn new() -> Result<Self> {
        let mut fonts = Fonts::new();
        fonts.add("text", dejavu::sans::regular())?;
        fonts.add("label", dejavu::sans_condensed::bold())?;
        let load = |(_, bytes): (&str, &[u8])| {
            Document::parse(bytes, &LoadOptions::default())?.convert(&Converter::new(), 8.0)
        };
        Ok(Self { fonts, icons: TOOLS.into_iter().map(load).collect::<Result<_>>()? })
    }

    /// Draws the icon of one of `TOOLS`, centred on the origin.
    pub fn icon(&self, scene: &mut Scene, tool: usize, size: f32, place: Transform, tint: Color) {
        let scale = size / self.icons[tool].size()[0];
        scene.append_tinted(
            self.icons[tool].scene(),
            place * Transform::translate(-size / 2.0, -size / 2.0) * Transform::scale(scale, scale),
            tint,
        );
    }

    /// Draws one line, with its middle at the origin's height, and its left, centre or right there.
    pub fn label(
        &mut self,
        scene: &mut Scene,
        text: &str,
        (size, align): (f32, Align),
        place: Transform,
        color: Color,
    ) -> Result<()> {
        let style = TextStyle::new(size)
            .family("label")
            .letter_spacing(size / 14.0)
            .line_height(1.0)
            .wrap(LABEL_WIDTH)
            .align(align);
        let left = match align {
            Align::Center => -LABEL_WIDTH / 2.0,
            Align::Right => -LABEL_WIDTH,
            _ => 0.0,
        };
        self.fonts.draw(scene, text, &style, place * Transform::translate(left, -size / 2.0), color).map(drop)
    }
}

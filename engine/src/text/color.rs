//! Colour glyphs as scenes: the layers of a COLR table, or the bitmaps of CBDT and sbix.

use super::glyphs;
use crate::error::{Error, Result};
use crate::scene::group::Effect;
use crate::{Alpha, Blend, Color, Gradient, Image, Paint, Scene, Shape, Spread, Transform};
use skrifa::bitmap::{BitmapData, Origin};
use skrifa::color::{Brush, ColorPainter, ColorStop, CompositeMode, Extend};
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::types::BoundingBox;
use skrifa::{FontRef, GlyphId, MetadataProvider};

/// The index in a palette that means the text's colour.
const FOREGROUND: u16 = 0xFFFF;
/// Fonts have y pointing up.
const FLIP: Transform = Transform::from_rows([[1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0]]);
/// A fill with no outline of its own reaches this many ems each way. Fonts clip it.
const UNBOUNDED_EMS: f32 = 8.0;

/// The scene of a glyph that has colours, and whether it uses `foreground`.
pub(super) fn picture(
    font: &FontRef<'_>,
    id: GlyphId,
    location: LocationRef<'_>,
    units_per_em: f32,
    foreground: Color,
) -> Result<Option<(Scene, bool)>> {
    let Some(glyph) = font.color_glyphs().get(id) else {
        return Ok(bitmap(font, id, units_per_em)?.map(|scene| (scene, false)));
    };
    let palettes = font.color_palettes();
    let palette = palettes.get(0).map(|palette| {
        palette
            .colors()
            .iter()
            .map(|c| Color::rgb8(c.red, c.green, c.blue).with_alpha(f32::from(c.alpha) / 255.0))
            .collect()
    });
    let (scene, open, transforms, uses_foreground, error) = Default::default();
    let mut painter = Painter {
        font,
        location,
        palette: palette.unwrap_or_default(),
        foreground,
        units_per_em,
        scene,
        open,
        transforms,
        uses_foreground,
        error,
    };
    glyph.paint(location, &mut painter).map_err(|error| Error::Decode(error.to_string()))?;
    painter.error.map_or(Ok(Some((painter.scene, painter.uses_foreground))), Err)
}

/// The largest bitmap of a glyph.
fn bitmap(font: &FontRef<'_>, id: GlyphId, units_per_em: f32) -> Result<Option<Scene>> {
    let Some(glyph) = font.bitmap_strikes().glyph_for_size(Size::unscaled(), id) else { return Ok(None) };
    let image = match glyph.data {
        BitmapData::Png(bytes) => Image::decode("bitmap", bytes)?,
        BitmapData::Bgra(bytes) => {
            let rgba: Vec<u8> = bytes.as_chunks().0.iter().flat_map(|&[b, g, r, a]| [r, g, b, a]).collect();
            Image::from_rgba8([glyph.width, glyph.height], &rgba, Alpha::Premultiplied)?
        }
        BitmapData::Mask(_) => return Ok(None),
    };
    let top =
        glyph.inner_bearing_y + if glyph.placement_origin == Origin::BottomLeft { image.size()[1] as f32 } else { 0.0 };
    let per_pixel = Transform::scale(units_per_em / glyph.ppem_x.max(1.0), units_per_em / glyph.ppem_y.max(1.0));
    let mut scene = Scene::new();
    scene.draw_image(
        &image,
        Transform::translate(glyph.bearing_x, -glyph.bearing_y)
            * per_pixel
            * Transform::translate(glyph.inner_bearing_x, -top),
    );
    Ok(Some(scene))
}

struct Painter<'a> {
    font: &'a FontRef<'a>,
    location: LocationRef<'a>,
    palette: Vec<Color>,
    foreground: Color,
    units_per_em: f32,
    /// The content of the innermost open group; and for each of those, its effect and the scene around it.
    scene: Scene,
    open: Vec<(Effect, Scene)>,
    /// Each is the product of all so far, with y pointing down on both sides.
    transforms: Vec<Transform>,
    uses_foreground: bool,
    error: Option<Error>,
}

fn matrix(m: skrifa::color::Transform) -> Transform {
    FLIP * Transform::from_rows([[m.xx, m.xy, m.dx], [m.yx, m.yy, m.dy], [0.0, 0.0, 1.0]].map(|row| row.map(f64::from)))
        * FLIP
}

impl Painter<'_> {
    fn transform(&self) -> Transform {
        self.transforms.last().copied().unwrap_or_default()
    }

    fn shape(&mut self, id: GlyphId) -> Shape {
        glyphs::shape(self.font, id, self.location).map_err(|error| self.error.get_or_insert(error)).unwrap_or_default()
    }

    fn color(&mut self, index: u16, alpha: f32) -> Color {
        self.uses_foreground |= index == FOREGROUND;
        let color = if index == FOREGROUND {
            self.foreground
        } else {
            self.palette.get(usize::from(index)).copied().unwrap_or_default()
        };
        color.with_alpha(color.a * alpha)
    }

    fn gradient(
        &mut self,
        stops: &[ColorStop],
        extend: Extend,
        with_stops: impl FnOnce(&[(f32, Color)]) -> Gradient,
    ) -> Paint {
        let stops: Vec<_> =
            stops.iter().map(|stop| (stop.offset, self.color(stop.palette_index, stop.alpha))).collect();
        let spread = match extend {
            Extend::Repeat => Spread::Repeat,
            Extend::Reflect => Spread::Reflect,
            _ => Spread::Pad,
        };
        with_stops(&stops).spread(spread).into()
    }

    fn paint(&mut self, brush: Brush<'_>) -> Paint {
        match brush {
            Brush::Solid { palette_index, alpha } => self.color(palette_index, alpha).into(),
            Brush::LinearGradient { p0, p1, color_stops, extend } => {
                self.gradient(color_stops, extend, |stops| Gradient::linear([p0.x, -p0.y], [p1.x, -p1.y], stops))
            }
            Brush::RadialGradient { c0, r0, c1, r1, color_stops, extend } => {
                self.gradient(color_stops, extend, |stops| {
                    Gradient::two_point([c0.x, -c0.y], r0.max(0.0), [c1.x, -c1.y], r1.max(0.0), stops)
                })
            }
            // These angles already run clockwise.
            Brush::SweepGradient { c0, start_angle, end_angle, color_stops, extend } => {
                self.gradient(color_stops, extend, |stops| {
                    Gradient::around_origin(start_angle.to_radians(), end_angle.to_radians(), stops)
                        .transformed(Transform::translate(c0.x, -c0.y))
                })
            }
        }
    }

    fn push(&mut self, effect: Effect) {
        self.open.push((effect, std::mem::take(&mut self.scene)));
    }

    fn pop(&mut self) {
        if let Some((effect, outer)) = self.open.pop() {
            let content = std::mem::replace(&mut self.scene, outer);
            self.scene.group(effect, |group| *group = content);
        }
    }
}

impl ColorPainter for Painter<'_> {
    fn push_transform(&mut self, transform: skrifa::color::Transform) {
        self.transforms.push(self.transform() * matrix(transform));
    }

    fn pop_transform(&mut self) {
        self.transforms.pop();
    }

    fn push_clip_glyph(&mut self, id: GlyphId) {
        let mut clip = Scene::new();
        clip.draw(&self.shape(id), self.transform(), Color::WHITE);
        self.push(Effect::Clip(clip));
    }

    fn push_clip_box(&mut self, bounds: BoundingBox<f32>) {
        let mut clip = Scene::new();
        clip.draw_rect(
            [bounds.x_min, -bounds.y_max],
            [bounds.x_max - bounds.x_min, bounds.y_max - bounds.y_min],
            self.transform(),
            Color::WHITE,
        );
        self.push(Effect::Clip(clip));
    }

    fn pop_clip(&mut self) {
        self.pop();
    }

    fn fill(&mut self, brush: Brush<'_>) {
        let (paint, reach) = (self.paint(brush).transformed(self.transform()), UNBOUNDED_EMS * self.units_per_em);
        self.scene.draw_rect([-reach; 2], [2.0 * reach; 2], Transform::IDENTITY, paint);
    }

    fn fill_glyph(&mut self, id: GlyphId, brush_transform: Option<skrifa::color::Transform>, brush: Brush<'_>) {
        let (shape, paint) =
            (self.shape(id), self.paint(brush).transformed(brush_transform.map(matrix).unwrap_or_default()));
        self.scene.draw(&shape, self.transform(), paint);
    }

    fn push_layer(&mut self, mode: CompositeMode) {
        macro_rules! blends {
            ($($same:ident)*; $($theirs:ident $ours:ident,)*) => {
                match mode { $(CompositeMode::$same => Blend::$same,)* $(CompositeMode::$theirs => Blend::$ours,)* _ => Blend::Normal }
            };
        }
        let blend = blends!(Clear Xor Plus Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Multiply;
            Src Source, Dest Destination, DestOver DestinationOver, SrcIn SourceIn, DestIn DestinationIn, SrcOut SourceOut,
            DestOut DestinationOut, SrcAtop SourceAtop, DestAtop DestinationAtop, HslHue Hue, HslSaturation Saturation,
            HslColor Color, HslLuminosity Luminosity,);
        self.push(Effect::Layer { opacity: 1.0, blend });
    }

    fn pop_layer(&mut self) {
        self.pop();
    }
}

//! Walks a usvg tree in painting order, listing items.

use super::items::{self, Effect, Item, Tile};
use super::palette::Palette;
use super::shapes::{self, Shapes, Style};
use super::{filters, paint};
use crate::error::{Error, Result};
use crate::{Blend, Color, Image, Mask, Pattern, Sampling, Transform};
use foldhash::HashMap;
use std::sync::Arc;

/// How far the side of a stroke may be from the true one, in pixels.
const STROKE_TOLERANCE_PX: f64 = 1.0 / 30.0;
/// The most elements that are visited, counting each use of a clip or a mask, and the deepest that they nest.
const MAX_ELEMENTS: usize = 4_000_000;
pub(super) const MAX_DEPTH: u32 = 256;

#[derive(Clone, Copy)]
pub(super) struct Ancestry {
    /// To the units of the enclosing filter, pattern or drawing, and the most pixels in one of those.
    pub transform: Transform,
    pub scale: f64,
    pub depth: u32,
}

impl Ancestry {
    fn under(self, transform: usvg::Transform) -> Self {
        Self { transform: self.transform * paint::transform(transform), ..self }
    }

    /// The most pixels in a unit.
    fn stretch(&self) -> f64 {
        self.scale * self.transform.stretch_at([0.0; 2])
    }

    /// For content that keeps its own units.
    fn local(self) -> Self {
        Self { transform: Transform::IDENTITY, scale: self.stretch(), ..self }
    }
}

pub(super) struct Walker<'a> {
    palette: &'a Palette,
    even_strokes: bool,
    elements: usize,
    paths: usize,
    pub shapes: Shapes<'a>,
    pub warnings: Vec<String>,
    /// Of the innermost group that has one. usvg moves an image's id to a group around it.
    id: &'a str,
    tiles: HashMap<*const usvg::Pattern, Arc<Tile>>,
    /// By the address of the file's bytes. `None` if it is broken.
    images: HashMap<*const Vec<u8>, Option<Image>>,
}

fn wrapped(effect: Effect, content: Vec<Item>) -> Vec<Item> {
    vec![Item::Group(effect.into(), content)]
}

/// The cells of a pattern that a box is in, if they are better drawn as they are than as a repeated picture.
///
/// That picture is read between its pixels, so a shape that ends where a cell does would show some of the next.
fn exact_cells(bounds: usvg::Rect, cell_from_shape: &Transform) -> Option<kurbo::Rect> {
    const MOST_CELLS: f64 = 16.0;
    const ROUNDING: f64 = 1e-3;
    let covered = cell_from_shape.bound_edges([bounds.left(), bounds.top(), bounds.right(), bounds.bottom()])?;
    let cells = covered.inflate(-ROUNDING, -ROUNDING).expand();
    let ends_with_a_cell =
        [covered.x0, covered.y0, covered.x1, covered.y1].iter().any(|at| (at - at.round()).abs() < ROUNDING);
    (cells.area() == 1.0 || ends_with_a_cell && (1.0..=MOST_CELLS).contains(&cells.area())).then_some(cells)
}

/// A copy of the tile in each of `cells`. `place` is that of the first cell's corner.
fn copies(tile: &Arc<Tile>, cells: kurbo::Rect, place: Transform) -> Vec<Item> {
    let ([width, height], columns) = (tile.size, cells.width() as u32);
    let copy = |index: u32| {
        let [column, row] = [cells.x0 + f64::from(index % columns), cells.y0 + f64::from(index / columns)];
        let place = place * Transform::translate(column as f32 * width, row as f32 * height);
        let (cell, content) =
            (Item::Rect([0.0, 0.0, width, height], place, Color::WHITE.into()), Item::Tile(tile.clone(), place));
        if cells.area() == 1.0 { content } else { Item::Group(Effect::Clip(vec![cell]).into(), vec![content]) }
    };
    (0..cells.area() as u32).map(copy).collect()
}

impl<'a> Walker<'a> {
    pub fn new(palette: &'a Palette, even_strokes: bool) -> Self {
        let (elements, paths, shapes, warnings, id, tiles, images) = Default::default();
        Self { palette, even_strokes, elements, paths, shapes, warnings, id, tiles, images }
    }

    fn visit(&mut self, ancestry: &mut Ancestry) -> Result<()> {
        (self.elements, ancestry.depth) = (self.elements + 1, ancestry.depth + 1);
        match (self.elements, ancestry.depth) {
            (..=MAX_ELEMENTS, ..=MAX_DEPTH) => Ok(()),
            (_, ..=MAX_DEPTH) => Err(Error::limit("the drawing", "elements", MAX_ELEMENTS as u64)),
            _ => Err(Error::limit("the drawing", "nesting", MAX_DEPTH.into())),
        }
    }

    pub fn list(&mut self, group: &'a usvg::Group, ancestry: Ancestry) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        self.children(group, ancestry, &mut items).map(|()| items)
    }

    fn children(&mut self, group: &'a usvg::Group, ancestry: Ancestry, output: &mut Vec<Item>) -> Result<()> {
        for node in group.children() {
            let mut ancestry = ancestry;
            self.visit(&mut ancestry)?;
            match node {
                usvg::Node::Group(child) => {
                    let outer = self.id;
                    self.id = if child.id().is_empty() { outer } else { child.id() };
                    self.group(child, ancestry, output).map(|()| self.id = outer)
                }
                usvg::Node::Text(text) => self.group(text.flattened(), ancestry, output),
                usvg::Node::Path(path) => self.path(path, ancestry, output),
                usvg::Node::Image(image) => self.image(image, ancestry, output),
            }?;
        }
        Ok(())
    }

    fn group(&mut self, group: &'a usvg::Group, outer: Ancestry, output: &mut Vec<Item>) -> Result<()> {
        let ancestry = outer.under(group.transform());
        if !group.should_isolate() {
            return self.children(group, ancestry, output);
        }
        let mut content = self.list(group, if group.filters().is_empty() { ancestry } else { ancestry.local() })?;
        for (remaining, filter) in (0..group.filters().len()).rev().zip(group.filters()) {
            let place = if remaining == 0 { ancestry.transform } else { Transform::IDENTITY };
            let picture =
                |(group, corner): (&'a usvg::Group, usvg::Transform)| self.list(group, ancestry.local().under(corner));
            let pictures = filters::pictures(filter).map(picture).collect::<Result<_>>()?;
            content = wrapped(Effect::Filter { filter: filters::convert(filter), pictures, place }, content);
        }
        let mut chain = ancestry;
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            self.visit(&mut chain)?;
            content = wrapped(Effect::Clip(self.list(clip.root(), chain.under(clip.transform()))?), content);
        }
        for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
            self.visit(&mut chain)?;
            let (rect, mut kind) =
                (mask.rect(), if mask.kind() == usvg::MaskType::Alpha { Mask::Alpha } else { Mask::Luminance });
            let region =
                Item::Rect([rect.x(), rect.y(), rect.width(), rect.height()], ancestry.transform, Color::WHITE.into());
            let mut picture = wrapped(Effect::Clip(vec![region]), self.list(mask.root(), chain)?);
            if kind == Mask::Luminance && mask.color_interpolation() != usvg::ColorInterpolation::SRGB {
                let (filter, pictures, place) = (filters::linear_luminance(), Vec::new(), Transform::IDENTITY);
                (picture, kind) = (wrapped(Effect::Filter { filter, pictures, place }, picture), Mask::Alpha);
            }
            content = wrapped(Effect::Mask(picture, kind), content);
        }
        items::push_layer(output, group.opacity().get(), paint::blend(group.blend_mode()), content);
        Ok(())
    }

    fn path(&mut self, path: &'a usvg::Path, ancestry: Ancestry, output: &mut Vec<Item>) -> Result<()> {
        self.paths += 1;
        if !path.is_visible() {
            return Ok(());
        }
        let fill = path.fill().map(|fill| (shapes::fill_style(fill.rule()), fill.paint(), fill.opacity()));
        let tolerance = (STROKE_TOLERANCE_PX / ancestry.stretch()) as f32;
        // A crisp stroke that is thinner than a pixel could miss every pixel's centre.
        let is_even = self.even_strokes || !path.rendering_mode().use_shape_antialiasing();
        let pen = |stroke: &usvg::Stroke| shapes::stroke_style(stroke, tolerance, is_even);
        let stroke = path.stroke().map(|stroke| (pen(stroke), stroke.paint(), stroke.opacity()));
        let in_order =
            if path.paint_order() == usvg::PaintOrder::FillAndStroke { [fill, stroke] } else { [stroke, fill] };
        for (style, paint, opacity) in in_order.into_iter().flatten() {
            output.push(self.draw(path, style, paint, opacity.get(), ancestry)?);
        }
        Ok(())
    }

    /// Draws that only scale and translate are the fastest, so a fixed turn, shear or mirror goes into the shape.
    fn draw(
        &mut self,
        path: &'a usvg::Path,
        style: Style,
        paint: &'a usvg::Paint,
        opacity: f32,
        ancestry: Ancestry,
    ) -> Result<Item> {
        let [[a, b, _], [c, ..], _] = ancestry.transform.rows();
        let is_turned = (a < 0.0 || b != 0.0 || c != 0.0) && ancestry.transform.is_finite();
        let baked = (is_turned && !matches!(style, Style::Hairline(_))).then_some(ancestry.transform);
        let bounds = match style {
            Style::Fill(_) => path.bounding_box(),
            Style::Stroke(_) => path.stroke_bounding_box(),
            Style::Hairline(_) => None,
        };
        let request = self.shapes.add(path, self.paths, style, baked);
        let transform = if baked.is_some() { Transform::IDENTITY } else { ancestry.transform };
        let mut own = baked.into_iter().fold(paint::paint(paint, opacity, self.palette), crate::Paint::transformed);
        own.is_crisp = !path.rendering_mode().use_shape_antialiasing();
        let usvg::Paint::Pattern(pattern) = paint else {
            return Ok(Item::Path { request, transform, paint: own, pattern: None });
        };
        let (tile, cell) = (self.tile(pattern, ancestry)?, pattern.rect());
        let place = paint::transform(pattern.transform()) * Transform::translate(cell.x(), cell.y());
        let cell_from_shape = (place * Transform::scale(cell.width(), cell.height())).inverse();
        let Some(cells) = bounds.zip(cell_from_shape).and_then(|(bounds, matrix)| exact_cells(bounds, &matrix)) else {
            let pattern = Some(Box::new((tile, baked.unwrap_or_default() * place)));
            return Ok(Item::Path { request, transform, paint: own, pattern });
        };
        let content = wrapped(Effect::Layer(opacity, Blend::Normal), copies(&tile, cells, ancestry.transform * place));
        let shape = Item::Path { request, transform, paint: own, pattern: None };
        Ok(Item::Group(Effect::Clip(vec![shape]).into(), content))
    }

    fn tile(&mut self, pattern: &'a Arc<usvg::Pattern>, ancestry: Ancestry) -> Result<Arc<Tile>> {
        if let Some(tile) = self.tiles.get(&Arc::as_ptr(pattern)) {
            return Ok(tile.clone());
        }
        let items = self.list(pattern.root(), ancestry.under(pattern.transform()).local())?;
        let tile = Tile { items, size: [pattern.rect().width(), pattern.rect().height()] };
        Ok(self.tiles.entry(Arc::as_ptr(pattern)).or_insert(tile.into()).clone())
    }

    fn image(&mut self, image: &'a usvg::Image, ancestry: Ancestry, output: &mut Vec<Item>) -> Result<()> {
        use usvg::{ImageKind, ImageRendering};
        let bytes = match image.kind() {
            _ if !image.is_visible() => return Ok(()),
            ImageKind::SVG(tree) => {
                let viewport = Item::Rect(
                    [0.0, 0.0, tree.size().width(), tree.size().height()],
                    ancestry.transform,
                    Color::WHITE.into(),
                );
                let content = wrapped(Effect::Clip(vec![viewport]), self.list(tree.root(), ancestry)?);
                items::push_layer(output, 1.0, Blend::Normal, content);
                return Ok(());
            }
            ImageKind::JPEG(bytes) | ImageKind::PNG(bytes) | ImageKind::GIF(bytes) | ImageKind::WEBP(bytes) => bytes,
        };
        let decode = || {
            Image::decode(if image.id().is_empty() { self.id } else { image.id() }, bytes)
                .map_err(|error| self.warnings.push(format!("{error}; it is not drawn")))
                .ok()
        };
        if let Some(decoded) = self.images.entry(Arc::as_ptr(bytes)).or_insert_with(decode) {
            let is_blocky = matches!(
                image.rendering_mode(),
                ImageRendering::OptimizeSpeed | ImageRendering::CrispEdges | ImageRendering::Pixelated
            );
            let pattern =
                Pattern::image(decoded).sampling(if is_blocky { Sampling::Nearest } else { Sampling::Bicubic });
            let [width, height] = decoded.size().map(|side| side as f32);
            output.push(Item::Rect([0.0, 0.0, width, height], ancestry.transform, pattern.into()));
        }
        Ok(())
    }
}

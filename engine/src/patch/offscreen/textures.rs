//! The pixels of patterns: uploaded images, copies of the host's views, repeated scenes and blurred backdrops.

use super::lower::Lowering;
use super::operations::{Pixels, REACH};
use super::{Level, Recipe, Sampler, Storage, View};
use crate::backend::atlas;
use crate::encode::{grid, paints};
use crate::error::Result;
use crate::geometry::transform::Transform;
use crate::patch::plan::collect::{self, Collector};
use crate::patch::plan::draws::Visible;
use crate::patch::plan::list::List;
use crate::patch::stages::constants::*;
use crate::scene::image::level_sizes;
use crate::scene::pattern::{Content, PatternData};
use crate::scene::{Blend, Color, Draw, Image, Pattern, Sampling, Scene, Source, UNIT_SQUARE, Wrap};
use foldhash::HashMap;
use kurbo::Rect;

/// A repeated scene that is larger than this on screen is drawn as shapes, if it has few enough copies there.
const LARGE_TILE_PX: f64 = 512.0;
const MAX_COPIES: f64 = 64.0;
/// Otherwise it is drawn once, at no more than this size.
const MAX_TILE_PX: f64 = 2048.0;

/// A scene that a pattern repeats, placed in pixels of its own.
pub(crate) struct Tile {
    list: List,
    size: [u32; 2],
    pub hash: u64,
}

/// For a draw that repeats a scene: its pattern, that scene, and the matrices to the square of side 1 and on to pixels.
fn repeated(draw: &Draw) -> Option<(&PatternData, &Scene, Transform, Transform)> {
    let Some(Source::Pattern(Pattern { data })) = &draw.paint.source else { return None };
    let Content::Scene { scene: Some(scene), size: [width, height], .. } = &data.content else { return None };
    Some((data, scene, Transform::scale(*width, *height).inverse()?, draw.transform * data.shape_from_unit))
}

/// How many pixels long the sides of the square of side 1 are, in the middle of a draw.
fn side_lengths(pixel_from_unit: &Transform, pixels: grid::Rect) -> [f64; 2] {
    let middle = pixels.to_f64().center();
    let at = pixel_from_unit.inverse().and_then(|inverse| inverse.project([middle.x, middle.y])).unwrap_or_default();
    pixel_from_unit.steps_at(at).map(|[x, y]| x.hypot(y))
}

impl Tile {
    /// The draw as clipped copies of its pattern's scene, if those are large and few. A surface would then take much
    /// memory, and would blur edges that copies keep exact.
    pub fn as_copies(draw: &Draw, pixels: grid::Rect) -> Option<Scene> {
        let (pattern, scene, unit_from_scene, pixel_from_unit) = repeated(draw)?;
        let cells = pixel_from_unit.inverse()?.bound(pixels.to_f64())?.expand();
        let is_large = side_lengths(&pixel_from_unit, pixels).iter().any(|&side| side > LARGE_TILE_PX);
        if !(is_large && cells.area() <= MAX_COPIES && pattern.wrap == [Wrap::Repeat; 2] && !draw.paint.is_additive) {
            return None;
        }
        let add_copies = |copies: &mut Scene| {
            for cell in 0..cells.area() as u32 {
                let [x, y] =
                    [cells.x0 + f64::from(cell) % cells.width(), cells.y0 + (f64::from(cell) / cells.width()).floor()];
                let place = pixel_from_unit * Transform::from_rows([[1.0, 0.0, x], [0.0, 1.0, y], [0.0, 0.0, 1.0]]);
                copies.clip(&UNIT_SQUARE, place, |copies| {
                    copies.append_tinted(scene, place * unit_from_scene, draw.paint.color.with_alpha(1.0))
                });
            }
        };
        let mut copies = Scene::new();
        copies.clip(&draw.shape, draw.transform, |copies| copies.layer(draw.paint.color.a, Blend::Normal, add_copies));
        Some(copies)
    }
}

impl Collector<'_> {
    /// The index of the tile for a draw that repeats a scene.
    pub fn tile_of(&mut self, draw: &Draw, pixels: grid::Rect, viewpoint: &collect::Viewpoint) -> Result<u32> {
        let Some((_, scene, unit_from_scene, pixel_from_unit)) = repeated(draw) else { return Ok(0) };
        let size = side_lengths(&pixel_from_unit, pixels).map(|side| (side.round().min(MAX_TILE_PX) as u32).max(1));
        let key = (std::ptr::from_ref(scene), size);
        if let Some(&known) = self.tiles.get(&key) {
            return Ok(known);
        }
        let transform = Transform::scale(size[0] as f32, size[1] as f32) * unit_from_scene;
        let list = self.side_list(
            "pattern",
            scene,
            &collect::Viewpoint { transform, tint: Color::WHITE, size, core: grid::Rect::EVERYTHING, ..*viewpoint },
        )?;
        self.output.tiles.push(Tile { hash: list.hash(), list, size });
        Ok(*self.tiles.entry(key).or_insert(self.output.tiles.len() as u32 - 1))
    }
}

/// What the frame has made so far, so that draws share it.
#[derive(Default)]
pub(super) struct Textures {
    images: HashMap<u64, usize>,
    /// The levels that have been made of each mip chain. The key of a host's view is its id and the origin and size of
    /// the part that is read. That of a repeated scene is 0, its index twice, and its size.
    chains: HashMap<(u64, [u32; 2], [u32; 2]), Vec<Pixels>>,
}

impl Lowering<'_> {
    /// A rectangle of one level of an image. A host's view has only the first.
    fn image_pixels(&mut self, image: &Image, part: grid::Rect, level: usize) -> Pixels {
        let is_light = self.linear;
        if let Some(view) = image.data.view {
            return Pixels {
                view: self.graph.add_surface(part.size(), Level::default(), Recipe::Import { view, origin: part.min }),
                rect: part.to_f64(),
                is_light,
            };
        }
        let index = *self.textures.images.entry(image.data.id).or_insert_with(|| {
            self.graph.images.push((image.clone(), 0));
            self.graph.images.len() - 1
        });
        let (first, columns, part) = atlas::level_of(image.size(), part, level);
        let view = View { storage: Storage::Image(index, first), columns, origin: part.min, size: part.size() };
        Pixels { view, rect: part.to_f64(), is_light }
    }

    /// A level of a mip chain that the GPU makes by halving. `first` is called for the chain's first level, if it is
    /// new.
    fn made_level(
        &mut self,
        key: (u64, [u32; 2], [u32; 2]),
        level: usize,
        first: impl FnOnce(&mut Self) -> Pixels,
    ) -> View {
        let mut chain = self.textures.chains.remove(&key).unwrap_or_else(|| vec![first(self)]);
        while let Some(&last) = chain.last().filter(|_| chain.len() <= level) {
            let (from, to) = (last.rect, Rect::from_origin_size((0.0, 0.0), (last.rect.size() / 2.0).ceil()));
            let map = [[from.width() / to.width(), from.height() / to.height()], [from.x0, from.y0]];
            chain.push(self.graph.resample(last, map, FILTER_CLAMPS, to, [self.linear; 2]));
        }
        self.textures.chains.entry(key).or_insert(chain)[level].view
    }

    pub fn sampler(&mut self, pattern: &Pattern, pixel_from_shape: Transform, visible: &Visible) -> Sampler {
        let PatternData { content, shape_from_unit, sampling, .. } = &*pattern.data;
        let unit_from_pixel = (pixel_from_shape * *shape_from_unit).inverse().unwrap_or_default();
        let kind = paints::pattern_kind(&pattern.data, &unit_from_pixel);
        // An affine matrix has one scale everywhere, so it reads only the two levels around that. The first level
        // serves alone up to `slack` levels of reduction.
        let levels = |size: [u32; 2], slack: f64| {
            let (detail, last) = (paints::detail(&unit_from_pixel, size), level_sizes(size).count() - 1);
            match sampling {
                Sampling::Mipmap | Sampling::Bicubic if !unit_from_pixel.is_affine() => 0..=last,
                Sampling::Mipmap | Sampling::Bicubic if detail > slack => {
                    (detail as usize).min(last)..=(detail as usize).saturating_add(1).min(last)
                }
                _ => 0..=0,
            }
        };
        let levels = match content {
            Content::Backdrop { frame, sigma_px } => {
                return self.backdrop(frame, *sigma_px, unit_from_pixel, visible.pixels, kind);
            }
            &Content::Image { ref image, origin, size } => {
                let part = grid::Rect { min: origin, end: [origin[0] + size[0], origin[1] + size[1]] };
                let view = |level: usize| match image.data.view {
                    Some(_) => self.made_level((image.data.id, origin, size), level, |lowering| {
                        lowering.image_pixels(image, part, 0)
                    }),
                    None => self.image_pixels(image, part, level).view,
                };
                levels(size, 0.01).map(view).collect()
            }
            Content::Scene { .. } => {
                let Tile { list, size, .. } = &self.tiles[visible.tile as usize];
                let draw = |lowering: &mut Self| lowering.own_surface(list, grid::Rect::of_size(*size).to_f64());
                // A tile is drawn at about the size at which it is shown.
                levels(*size, 0.6).map(|level| self.made_level((0, [visible.tile; 2], *size), level, draw)).collect()
            }
        };
        Sampler::Pattern { unit_from_pixel, kind, levels }
    }

    /// `unit_from_pixel` leads to the square of side 1 that the frame fills.
    fn backdrop(
        &mut self,
        frame: &Image,
        sigma_px: f32,
        unit_from_pixel: Transform,
        pixels: grid::Rect,
        kind: u32,
    ) -> Sampler {
        let [width, height] = frame.size();
        let (frame_from_pixel, whole) = (
            Transform::scale(width as f32, height as f32) * unit_from_pixel,
            grid::Rect::of_size([width, height]).to_f64(),
        );
        let sigma = [0, 1].map(|i| {
            (f64::from(sigma_px.abs()) * f64::from(frame.size()[i]) / f64::from(self.layer_size[i]))
                .min(whole.size().max_side())
        });
        let behind =
            frame_from_pixel.bound(pixels.to_f64()).map(|rect| rect.inflate(1.0, 1.0).expand().intersect(whole));
        let behind = behind.filter(|rect| rect.area() > 0.0).unwrap_or(whole);
        let read = self.image_pixels(
            frame,
            grid::Rect::around(behind.inflate(REACH * sigma[0], REACH * sigma[1]).intersect(whole)),
            0,
        );
        let blurred = self.graph.blur(read, sigma, FILTER_CLAMPS, behind, [self.linear; 2]);
        Sampler::Pattern {
            unit_from_pixel: blurred.unit_from_own() * frame_from_pixel,
            kind,
            levels: vec![blurred.view],
        }
    }
}

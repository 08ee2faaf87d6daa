//! A frame as a tree whose shapes are not yet converted, and the scene that is made of it once they are.

use crate::scene::UNIT_SQUARE;
use crate::scene::group::Effect;
use crate::{Blend, Color, Filter, Mask, Paint, Scene, Shape, Transform};
use kurbo::{Affine, Rect, Size};
use std::sync::Arc;

/// Lists of items run from the bottom of the picture up.
#[derive(Clone)]
pub(super) enum Item {
    /// `order` is an index into the stage's orders.
    Draw {
        order: usize,
        matrix: Affine,
        paint: Paint,
    },
    /// The square from the origin to (1, 1).
    Square {
        matrix: Affine,
        paint: Paint,
    },
    /// A colour glyph.
    Picture {
        scene: Arc<Scene>,
        bounds: Rect,
    },
    /// Within a mask, a colour wherever the masked content is.
    Ground(Color),
    Group(Box<Group>),
}

#[derive(Clone)]
pub(super) struct Group {
    /// It places both the treatment and the content.
    matrix: Affine,
    treatment: Treatment,
    content: Vec<Item>,
}

#[derive(Clone)]
pub(super) enum Treatment {
    None,
    Layer {
        opacity: f32,
        blend: Blend,
    },
    /// A clip to a rectangle at the origin.
    Crop(Size),
    Clip(Vec<Item>),
    Mask(Vec<Item>, Mask),
    /// `reach` is how far from the content the filter can draw.
    Filter {
        filter: Filter,
        reach: f64,
    },
}

impl Item {
    pub fn group(content: Vec<Self>, treatment: Treatment) -> Self {
        Self::Group(Group { matrix: Affine::IDENTITY, treatment, content }.into())
    }

    /// Places, fades and blends items as one. `None` if that leaves nothing to see.
    pub fn layer(mut content: Vec<Self>, matrix: Affine, opacity: f64, blend: Blend) -> Option<Self> {
        let item = if content.len() > 1 { Self::group(content, Treatment::None) } else { content.pop()? };
        item.layered(matrix, opacity, blend)
    }

    /// As `layer`, for one item.
    pub fn layered(self, matrix: Affine, opacity: f64, blend: Blend) -> Option<Self> {
        let (fade, opacity) = (Color::WHITE.with_alpha(opacity as f32), opacity as f32);
        if opacity <= 0.0 || matrix.determinant() == 0.0 {
            return None;
        }
        let faded = match self {
            _ if blend == Blend::Normal && opacity == 1.0 => self,
            Self::Draw { order, matrix, paint } if blend == Blend::Normal => {
                Self::Draw { order, matrix, paint: paint.tinted(fade) }
            }
            _ => self.treated(Treatment::Layer { opacity, blend }),
        };
        Some(faded.placed(matrix))
    }

    pub fn treated(self, treatment: Treatment) -> Self {
        Self::group(vec![self], treatment)
    }

    /// Takes away as much of it as other items cover.
    pub fn cut(self, cutters: Vec<Self>) -> Self {
        let cutter = Self::group(cutters, Treatment::Layer { opacity: 1.0, blend: Blend::DestinationOut });
        Self::group(vec![self, cutter], Treatment::Layer { opacity: 1.0, blend: Blend::Normal })
    }

    pub fn placed(mut self, place: Affine) -> Self {
        match &mut self {
            _ if place == Affine::IDENTITY => {}
            Self::Draw { matrix, .. } | Self::Square { matrix, .. } => *matrix = place * *matrix,
            Self::Group(group) => group.matrix = place * group.matrix,
            Self::Picture { .. } | Self::Ground(_) => return self.treated(Treatment::None).placed(place),
        }
        self
    }

    /// Whether it covers each point wholly or not at all, so that a clip can stand in for it as a mask.
    pub fn is_opaque(&self) -> bool {
        match self {
            Self::Draw { paint, .. } | Self::Square { paint, .. } => paint.is_opaque(),
            Self::Picture { .. } | Self::Ground(_) => false,
            Self::Group(group) => {
                matches!(group.treatment, Treatment::None | Treatment::Crop(_) | Treatment::Clip(_))
                    && group.content.iter().all(Self::is_opaque)
            }
        }
    }
}

/// Turns items into draws.
pub(super) struct Builder<'a> {
    pub shapes: &'a [Shape],
    /// For each order, an index into `shapes`.
    pub shape_of_order: &'a [usize],
}

impl Builder<'_> {
    fn shape(&self, order: usize) -> &Shape {
        &self.shapes[self.shape_of_order[order]]
    }

    fn bounds(&self, items: &[Item], outer: Affine) -> Option<Rect> {
        items.iter().filter_map(|item| self.item_bounds(item, outer)).reduce(|all, one| all.union(one))
    }

    fn item_bounds(&self, item: &Item, outer: Affine) -> Option<Rect> {
        let (matrix, own) = match item {
            Item::Draw { order, matrix, .. } => {
                let [left, top, right, bottom] = self.shape(*order).bounds()?.map(f64::from);
                (*matrix, Rect::new(left, top, right, bottom))
            }
            Item::Square { matrix, .. } => (*matrix, Rect::new(0.0, 0.0, 1.0, 1.0)),
            Item::Picture { bounds, .. } => (Affine::IDENTITY, *bounds),
            Item::Ground(_) => return None,
            Item::Group(group) => {
                let content = || self.bounds(&group.content, Affine::IDENTITY);
                match group.treatment {
                    Treatment::Crop(size) => (group.matrix, content()?.intersect(size.to_rect())),
                    Treatment::Filter { reach, .. } => (group.matrix, content()?.inflate(reach, reach)),
                    _ => return self.bounds(&group.content, outer * group.matrix),
                }
            }
        };
        Some((outer * matrix).transform_rect_bbox(own))
    }

    /// `ground` leads from the unit square to the scene's units, and covers the content of the nearest mask.
    pub fn add(&self, scene: &mut Scene, items: Vec<Item>, outer: Affine, ground: Affine) {
        for item in items {
            match item {
                Item::Draw { order, .. } if self.shape(order).bounds().is_none() => {}
                Item::Draw { order, matrix, paint } => {
                    _ = scene.draw(self.shape(order), Transform::from(outer * matrix), paint)
                }
                Item::Square { matrix, paint } => _ = scene.draw(&UNIT_SQUARE, Transform::from(outer * matrix), paint),
                Item::Picture { scene: picture, .. } => scene.append(&picture, Transform::from(outer)),
                Item::Ground(color) => _ = scene.draw(&UNIT_SQUARE, Transform::from(ground), color),
                Item::Group(group) => self.add_group(scene, *group, outer, ground),
            }
        }
    }

    fn scene(&self, items: Vec<Item>, matrix: Affine, ground: Affine) -> Scene {
        let mut scene = Scene::new();
        self.add(&mut scene, items, matrix, ground);
        scene
    }

    fn add_group(&self, scene: &mut Scene, Group { matrix, treatment, content }: Group, outer: Affine, ground: Affine) {
        let matrix = outer * matrix;
        let effect = match treatment {
            Treatment::None => return self.add(scene, content, matrix, ground),
            Treatment::Layer { opacity, blend } => Effect::Layer { opacity, blend },
            Treatment::Crop(size) => {
                if self.bounds(&content, Affine::IDENTITY).is_none_or(|bounds| size.to_rect().contains_rect(bounds)) {
                    return self.add(scene, content, matrix, ground);
                }
                let square = Item::Square { matrix: stretch_to(size.to_rect()), paint: Color::WHITE.into() };
                Effect::Clip(self.scene(vec![square], matrix, ground))
            }
            Treatment::Clip(shapes) => Effect::Clip(self.scene(shapes, matrix, ground)),
            Treatment::Mask(mask, kind) => {
                let Some(bounds) = self.bounds(&content, matrix) else { return };
                // The margin keeps the ground's own edge from fading the content's.
                let margin = bounds.size().max_side();
                Effect::Mask(self.scene(mask, matrix, stretch_to(bounds.inflate(margin, margin))), kind)
            }
            // A filter's lengths are in the units of its group, so the group carries the matrix.
            Treatment::Filter { filter, .. } => {
                let content = self.scene(content, Affine::IDENTITY, ground);
                return scene.push_group(Effect::of_filter(&filter), content, Transform::from(matrix));
            }
        };
        scene.group(effect, |scene| self.add(scene, content, matrix, ground));
    }
}

/// From the unit square to a rectangle.
pub(super) fn stretch_to(rect: Rect) -> Affine {
    Affine::new([rect.width(), 0.0, 0.0, rect.height(), rect.x0, rect.y0])
}

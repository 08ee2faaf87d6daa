//! A scene as nothing but draws and clips, which is all that the methods other than patches take.

use super::group::{Effect, Instance, MAX_GROUPED, MAX_NESTING};
use super::shape::Late;
use super::{Blend, Color, Draw, Scene};
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;

pub(crate) enum Item<T> {
    Draw(T),
    /// Neither is empty. The content shows in the union of the shapes.
    Clip {
        shapes: Vec<Self>,
        content: Vec<Self>,
    },
}

/// Takes a draw that has colours and bounds, and whether it is a clip's shape. `None` leaves it out.
type Place<'a, T> = dyn FnMut(&Draw, bool) -> Result<Option<T>> + 'a;

struct Flattener<'a, 'b, T> {
    method: &'a str,
    place: &'a mut Place<'b, T>,
    next_draw: usize,
    visited: u64,
}

#[derive(Clone, Copy)]
struct Inherited {
    transform: Transform,
    tint: Color,
    is_root: bool,
    is_clip: bool,
}

/// The items from back to front. Errors name the draw, and `method` if that cannot draw it.
pub(crate) fn flatten<T>(scene: &Scene, method: &str, place: &mut Place<'_, T>) -> Result<Vec<Item<T>>> {
    let inherited = Inherited { transform: Transform::IDENTITY, tint: Color::WHITE, is_root: true, is_clip: false };
    Flattener { method, place, next_draw: 0, visited: 0 }.list(scene, inherited)
}

impl<T> Flattener<'_, '_, T> {
    fn list(&mut self, scene: &Scene, inherited: Inherited) -> Result<Vec<Item<T>>> {
        let mut items = Vec::new();
        for (draws, instance) in scene.runs() {
            self.visited += if inherited.is_root { 0 } else { draws.len() as u64 + 1 };
            if self.visited > MAX_GROUPED {
                return Err(Error::limit("the scene", "draws within groups", MAX_GROUPED));
            }
            for draw in &scene.draws[draws] {
                items.extend(
                    self.draw(draw, &inherited).map_err(|error| draw.locate(error, self.next_draw))?.map(Item::Draw),
                );
                self.next_draw += 1;
            }
            if let Some(instance) = instance {
                self.group(instance, inherited, &mut items)?;
            }
        }
        Ok(items)
    }

    fn draw(&mut self, draw: &Draw, inherited: &Inherited) -> Result<Option<T>> {
        let (mut copy, is_in_pixels) =
            (None, matches!(draw.shape.data.late.as_deref(), Some(Late::Hairline(_) | Late::Even(_) | Late::Shadow)));
        if !inherited.is_root || is_in_pixels {
            let paint =
                if inherited.is_clip { draw.paint.for_clip() } else { draw.paint.clone().tinted(inherited.tint) };
            let draw = Draw { shape: draw.shape.clone(), transform: inherited.transform * draw.transform, paint };
            copy = Some(if is_in_pixels { draw.resolved(inherited.is_clip)? } else { draw });
        }
        let draw = copy.as_ref().unwrap_or(draw);
        if !draw.transform.is_finite() {
            return Err(Error::NotFinite("an entry of the matrix".into()));
        }
        if draw.paint.validate()? && draw.shape.bounds().is_some() {
            (self.place)(draw, inherited.is_clip)
        } else {
            Ok(None)
        }
    }

    fn group(&mut self, instance: &Instance, outer: Inherited, items: &mut Vec<Item<T>>) -> Result<()> {
        let (transform, tint) = (outer.transform * instance.transform, outer.tint.times(instance.tint));
        let (mut inherited, content, at) =
            (Inherited { transform, tint, is_root: false, ..outer }, &instance.group.content, self.next_draw);
        let refused = |error: Error| Err(error.within(format_args!("the group at draw {at}")));
        let cannot_draw = |feature: &str| refused(Error::not_drawable(self.method, feature));
        match instance.group.effect {
            Effect::TooDeep => return refused(Error::limit("its depth", "nesting", MAX_NESTING.into())),
            Effect::Clip(ref clip) => {
                self.next_draw = 0;
                let shapes = self.list(clip, Inherited { is_clip: true, ..inherited });
                let shapes = shapes.map_err(|error| error.within(format_args!("the clip at draw {at}")))?;
                self.next_draw = at;
                let content = self.list(content, inherited)?;
                items.extend((!shapes.is_empty() && !content.is_empty()).then_some(Item::Clip { shapes, content }));
                return Ok(());
            }
            _ if inherited.is_clip => {}
            Effect::Mask(..) => return cannot_draw("a mask"),
            Effect::Filter(_) => return cannot_draw("a filter"),
            Effect::Layer { opacity, .. } if !opacity.is_finite() => {
                return refused(Error::NotFinite("the opacity".into()));
            }
            Effect::Layer { opacity, blend } => {
                inherited.tint.a = opacity.clamp(0.0, 1.0) * tint.a.clamp(0.0, 1.0);
                if !content.fades_without_layer(inherited.tint.a, blend) {
                    return cannot_draw(if blend == Blend::Normal && !content.blends() {
                        "group opacity"
                    } else {
                        "a blend mode"
                    });
                }
            }
        }
        self.list(content, inherited).map(|content| items.extend(content))
    }
}

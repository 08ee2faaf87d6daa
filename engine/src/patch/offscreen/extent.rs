//! Where a group's content is, roughly, before it is placed.

use super::filters::bound_result;
use crate::geometry::transform::Transform;
use crate::scene::group::{Effect, Group, Instance, MAX_GROUPED};
use crate::scene::{Draw, Scene, Shape};
use kurbo::{Point, Rect};

pub(super) const EVERYTHING: Rect = Rect::new(-1e15, -1e15, 1e15, 1e15);

/// The union of two boxes, either of which may be empty.
pub(super) fn hull(a: Rect, b: Rect) -> Rect {
    if a.area() <= 0.0 {
        b
    } else if b.area() <= 0.0 {
        a
    } else {
        a.union(b)
    }
}

/// Gives a box in pixels for each draw and filter. `visited` counts towards the limit on draws within groups.
fn for_each_box(scene: &Scene, matrix: &Transform, visited: &mut u64, take: &mut impl FnMut(Rect)) {
    *visited += scene.draws.len() as u64 + 1;
    if *visited > MAX_GROUPED {
        return take(EVERYTHING);
    }
    for draw in &scene.draws {
        Some(bound_draw(draw, matrix)).into_iter().filter(|rect| rect.area() > 0.0).for_each(&mut *take);
    }
    for instance in &scene.groups {
        match instance.group.effect {
            Effect::Filter(_) => take(EVERYTHING),
            _ => for_each_box(&instance.group.content, &(*matrix * instance.transform), visited, take),
        }
    }
}

/// Holds all of the content. `visited` counts what is looked at, and beyond a limit the answer is everything.
pub(crate) fn bounds(content: &Scene, matrix: &Transform, visited: &mut u64) -> Rect {
    *visited += content.draws.len() as u64 + 1;
    if *visited > MAX_GROUPED {
        return EVERYTHING;
    }
    let draws = content.draws.iter().map(|draw| bound_draw(draw, matrix)).fold(Rect::ZERO, hull);
    let of_group = |instance: &Instance| {
        let (Group { effect, content, .. }, matrix) = (&*instance.group, &(*matrix * instance.transform));
        match effect {
            // What scrolls within a clip then leaves the bounds as they are.
            Effect::Clip(shapes) => bounds(shapes, matrix, visited),
            Effect::Filter(filter) if matrix.is_affine() && filter.validate().is_ok() => {
                let content = with_margin(bounds(content, matrix, visited));
                with_margin(bound_result(filter, matrix, content, visited))
            }
            Effect::Filter(_) => EVERYTHING,
            _ => bounds(content, matrix, visited),
        }
    };
    let all = content.groups.iter().map(of_group).fold(draws, hull);
    if all.is_finite() { all.intersect(EVERYTHING) } else { EVERYTHING }
}

/// Whole pixels with room for rounding errors. The margin is no round number, so that an edge which is on one does not
/// come out differently from frame to frame.
pub(crate) fn with_margin(rect: Rect) -> Rect {
    if rect.area() > 0.0 { rect.inflate(1.003, 1.003).expand() } else { Rect::ZERO }
}

/// Holds a draw. One that is in error counts as everywhere, so that it is placed and its error found.
fn bound_draw(draw: &Draw, matrix: &Transform) -> Rect {
    let bound = |shape: &Shape, place: Transform| {
        let edges = shape.data.patches.bounds;
        let is_behind_the_eye = |corner: &[usize; 2]| place.project(corner.map(|index| edges[index].into())).is_none();
        match place.bound_edges(edges).filter(Rect::is_finite) {
            Some(rect) => rect,
            None if place.is_finite() && [[0, 1], [2, 1], [0, 3], [2, 3]].iter().all(is_behind_the_eye) => Rect::ZERO,
            None => EVERYTHING,
        }
    };
    match (&draw.shape.data.late, *matrix * draw.transform) {
        (None, place) => bound(&draw.shape, place),
        (Some(_), place) => draw.shape.under(&place).map_or(EVERYTHING, |(shape, place, _)| bound(&shape, place)),
    }
}

/// A point of the content's plane that the target shows: in the middle of what is seen, or else nearest to the content.
pub(super) fn middle(content: &Scene, matrix: &Transform, target: Rect, visited: &mut u64) -> Option<[f64; 2]> {
    let (mut seen, mut unseen): (Option<Rect>, Option<Rect>) = (None, None);
    for_each_box(content, matrix, visited, &mut |one| {
        let all = if one.overlaps(target) { &mut seen } else { &mut unseen };
        *all = Some(all.map_or(one, |all| all.union(one)));
    });
    let Rect { x0, y0, x1, y1 } = seen.or(unseen)?;
    let ([x0, x1], [y0, y1]) = ([x0, x1].map(|x| x.clamp(0.0, target.x1)), [y0, y1].map(|y| y.clamp(0.0, target.y1)));
    let (inverse, centre) = (matrix.inverse()?, Rect::new(x0, y0, x1, y1).center());
    // The centre may be beyond the horizon.
    [centre, Point::new(x0, y0), Point::new(x1, y0), Point::new(x0, y1), Point::new(x1, y1)]
        .into_iter()
        .find_map(|pixel| inverse.project([pixel.x, pixel.y]))
}

//! Where a filter's content is, roughly, before it is placed.

use crate::geometry::transform::Transform;
use crate::scene::Scene;
use crate::scene::group::{Effect, MAX_GROUPED};
use kurbo::{Point, Rect};

pub(super) const EVERYTHING: Rect = Rect::new(-1e15, -1e15, 1e15, 1e15);

/// Gives a box in pixels for each draw and filter. `visited` counts towards the limit on draws within groups.
fn for_each_box(scene: &Scene, matrix: &Transform, visited: &mut u64, take: &mut impl FnMut(Rect)) {
    *visited += scene.draws.len() as u64 + 1;
    if *visited > MAX_GROUPED {
        return take(EVERYTHING);
    }
    for draw in &scene.draws {
        let (place, edges) = (*matrix * draw.transform, draw.shape.data.patches.bounds);
        let corners = [[0, 1], [2, 1], [0, 3], [2, 3]].map(|corner| corner.map(|index| f64::from(edges[index])));
        if draw.shape.bounds().is_none() {
            draw.shape.data.late.iter().for_each(|_| take(EVERYTHING));
        } else if corners.into_iter().any(|corner| place.project(corner).is_some()) {
            take(place.bound_edges(edges).unwrap_or(EVERYTHING));
        }
    }
    for instance in &scene.groups {
        match instance.group.effect {
            Effect::Filter(_) => take(EVERYTHING),
            _ => for_each_box(&instance.group.content, &(*matrix * instance.transform), visited, take),
        }
    }
}

/// Holds all of the content.
pub(super) fn bounds(content: &Scene, matrix: &Transform, visited: &mut u64) -> Rect {
    let mut all: Option<Rect> = None;
    for_each_box(content, matrix, visited, &mut |one| all = Some(all.map_or(one, |all| all.union(one))));
    all.filter(Rect::is_finite).unwrap_or(EVERYTHING)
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

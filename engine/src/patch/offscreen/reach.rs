//! Which pixels each step of a filter reads, and which it can fill. All lengths here are in pixels.

use super::extent::{EVERYTHING, hull};
use super::operations::{REACH, support};
use crate::scene::filter::{Primitive, Step};
use crate::scene::{Blend, Wrap};
use kurbo::{Insets, Rect, Vec2};

pub(super) fn rect_of(edges: [f32; 4]) -> Rect {
    let [left, top, right, bottom] = edges.map(f64::from);
    Rect::new(left, top, right, bottom)
}

/// How far from a pixel, along x and y, a step reads to make it. `None` if that is not the same both ways and everywhere.
fn radius(primitive: &Primitive) -> Option<[f64; 2]> {
    Some(match primitive {
        Primitive::Blur(sigma) => support(sigma.map(f64::from)),
        Primitive::Morphology { radius, .. } => radius.map(f64::from),
        Primitive::Convolve(kernel) => {
            [0, 1].map(|i| kernel.centre[i].max(kernel.size[i] - 1 - kernel.centre[i]).into())
        }
        Primitive::Displace { moves: [x, y], .. } => [0, 1].map(|i| f64::from(x[i].abs() + y[i].abs()) / 2.0 + 1.0),
        Primitive::Light(_) => [1.0; 2],
        Primitive::Matrix(_) | Primitive::Blend(_) | Primitive::Arithmetic(_) | Primitive::Transfer(_) => [0.0; 2],
        Primitive::Offset(_) | Primitive::Extend { .. } => return None,
        Primitive::Flood(_) | Primitive::Noise(..) | Primitive::Picture(_) => return None,
    })
}

/// What a step reads to make `rect`.
fn read_for(primitive: &Primitive, rect: Rect) -> Rect {
    match (primitive, radius(primitive)) {
        _ if rect.area() <= 0.0 => Rect::ZERO,
        (_, Some([x, y])) => rect.inflate(x, y).expand(),
        (&Primitive::Offset([x, y]), _) => (rect - Vec2::new(x.into(), y.into())).expand(),
        (&Primitive::Extend { edges, wrap }, _) => match rect_of(edges) {
            source if wrap == Wrap::Clamp && source.intersect(rect).area() > 0.0 => source.intersect(rect),
            source => source,
        },
        _ => Rect::ZERO,
    }
}

/// What can change of a step's result when `rect` of its inputs does.
fn changed_by(primitive: &Primitive, rect: Rect) -> Rect {
    match primitive {
        _ if rect.area() <= 0.0 => Rect::ZERO,
        &Primitive::Offset([x, y]) => (rect + Vec2::new(x.into(), y.into())).expand(),
        Primitive::Extend { .. } => EVERYTHING,
        _ => read_for(primitive, rect),
    }
}

/// For the content and then each step, the part of `kept` that the part `wanted` of the result depends on.
pub(super) fn needed(steps: &[Step], kept: &[Rect], wanted: Rect) -> Vec<Rect> {
    let mut needed = vec![Rect::ZERO; kept.len()];
    needed[steps.len()] = wanted;
    for index in (0..kept.len()).rev() {
        needed[index] = needed[index].intersect(kept[index]);
        if let Some(step) = index.checked_sub(1).map(|before| &steps[before]) {
            let read = read_for(&step.primitive, needed[index]);
            step.inputs.into_iter().for_each(|input| needed[input] = hull(needed[input], read));
        }
    }
    needed
}

/// For the content and then each step, the part of `kept` that can hold anything.
pub(super) fn filled(steps: &[Step], kept: &[Rect], content: Rect) -> Vec<Rect> {
    let mut filled = vec![content.intersect(kept[0])];
    for (step, &kept) in steps.iter().zip(&kept[1..]) {
        let [first, second] = step.inputs.map(|input| filled[input]);
        let rect = match &step.primitive {
            Primitive::Flood(_) | Primitive::Noise(..) | Primitive::Picture(_) | Primitive::Light(_) => kept,
            Primitive::Matrix([.., [.., added]]) | Primitive::Arithmetic([.., added]) if *added > 0.0 => kept,
            Primitive::Transfer(functions) if functions[3].at_zero() > 0.0 => kept,
            Primitive::Convolve(kernel) if kernel.bias > 0.0 && !kernel.keeps_alpha => kept,
            Primitive::Blend(Blend::SourceIn) => first.intersect(second),
            Primitive::Morphology { dilates: false, .. } => first,
            &Primitive::Blur([x, y]) if first.area() > 0.0 => {
                first.inflate(REACH * f64::from(x), REACH * f64::from(y)).expand()
            }
            primitive @ Primitive::Displace { .. } => changed_by(primitive, first),
            primitive => changed_by(primitive, hull(first, second)),
        };
        filled.push(rect.intersect(kept));
    }
    filled
}

/// How far beyond a change of the content the result can change.
pub(super) fn spread(steps: &[Step]) -> Insets {
    let pixel = Rect::new(0.0, 0.0, 1.0, 1.0);
    let mut changed = vec![pixel];
    for Step { primitive, inputs: [first, second], .. } in steps {
        changed.push(changed_by(primitive, hull(changed[*first], changed[*second])));
    }
    hull(changed[steps.len()], pixel) - pixel
}

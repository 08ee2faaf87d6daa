//! The paint that puts a group's result on screen, in the form that `shaders/patch/surface.glsl` reads.

use super::Graph;
use super::operations::Pixels;
use crate::patch::stages::constants::*;
use crate::patch::stages::records::ShownRecord;
use kurbo::{Rect, Vec2};

/// A group's result, in the group's own pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Shown {
    pub front: Pixels,
    pub behind: Option<Blurred>,
}

/// A blur that is enlarged and moved only as it is read.
#[derive(Clone, Copy)]
pub(super) struct Blurred {
    /// They are `reduction` times as large as the group's pixels, along x and y.
    pub reduced: Pixels,
    pub reduction: [f64; 2],
    pub offset: Vec2,
    /// It is cut off here, after the move.
    pub within: Rect,
    /// For a shadow, whose alpha alone is blurred: its premultiplied colour.
    pub color: Option<[f32; 4]>,
}

impl From<Pixels> for Shown {
    fn from(front: Pixels) -> Self {
        Self { front, behind: None }
    }
}

impl Shown {
    pub fn pixels(&self) -> impl Iterator<Item = Pixels> {
        [self.front].into_iter().chain(self.behind.map(|behind| behind.reduced))
    }
}

impl Graph {
    /// `corner` is where the group's own pixels start in the target.
    pub(super) fn encode_shown(&self, Shown { front, behind }: &Shown, corner: Vec2) -> ShownRecord {
        let narrow = |Vec2 { x, y }: Vec2| [x as f32, y as f32];
        let record = ShownRecord {
            front: self.encode_view(&front.view),
            corner_px: narrow(front.rect.origin().to_vec2() + corner),
            behind_kind: BEHIND_NOTHING,
            ..ShownRecord::default()
        };
        let Some(Blurred { reduced, reduction: [x, y], offset, within, color }) = *behind else { return record };
        let (origin, within) = (corner + offset, within + corner);
        ShownRecord {
            behind_kind: color.map_or(BEHIND_PICTURE, |_| BEHIND_SHADOW),
            behind: self.encode_view(&reduced.view),
            scale: narrow(Vec2::new(1.0 / x, 1.0 / y)),
            shift: narrow(Vec2::new(-origin.x / x, -origin.y / y) - reduced.rect.origin().to_vec2()),
            edges_px: [within.x0, within.y0, within.x1, within.y1].map(|edge| edge as f32),
            color: color.unwrap_or_default(),
            ..record
        }
    }
}

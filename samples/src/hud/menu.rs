//! A radial menu whose highlight follows the mouse. A click chooses the slice that the hit test finds.

use super::kit::{Kit, TOOLS};
use super::theme::*;
use cpatch::text::Align;
use cpatch::{Color, Filter, Gradient, Outline, Result, Scene, Shape, Transform};
use std::f32::consts::{PI, TAU};

const SLICES: usize = TOOLS.len();
const SLICE_ANGLE: f32 = TAU / SLICES as f32;
const RADII: [f32; 2] = [62.0, 138.0];

pub struct Menu {
    slice: Shape,
    rim: Shape,
    pointer: Shape,
    reticle: Shape,
    chosen: usize,
}

impl Menu {
    pub fn new() -> Result<Self> {
        let mut slice = Outline::new();
        for (radius, side) in RADII.into_iter().zip([1.0, -1.0]) {
            let half = side * (SLICE_ANGLE / 2.0 - 3.0 / radius);
            slice.arc_to([0.0, 0.0], [radius; 2], -half, 2.0 * half);
        }
        slice.close();
        let mut reticle = Outline::circle([0.0, 0.0], 0.6);
        for quarter in 0..4 {
            reticle.append(&Outline::arc([0.0, 0.0], 16.0, (quarter as f32 + 0.2) * PI / 2.0, 0.3 * PI));
        }
        Ok(Self {
            slice: fill(&slice)?,
            rim: line(&slice, 1.2)?,
            pointer: line(Outline::arc([0.0, 0.0], RADII[0] - 10.0, -0.35, 0.7), 4.0)?,
            reticle: line(reticle, 2.0)?,
            chosen: 2,
        })
    }

    pub fn draw(
        &mut self,
        scene: &mut Scene,
        kit: &mut Kit,
        place: Transform,
        mouse: Option<[f32; 2]>,
        is_clicked: bool,
    ) -> Result<()> {
        let aim = mouse
            .zip(place.inverse())
            .and_then(|(mouse, inverse)| inverse.apply(mouse))
            .map_or(-0.9, |[x, y]| y.atan2(x));
        let hovered = (aim / SLICE_ANGLE).round().rem_euclid(SLICES as f32) as usize;
        let glow = Gradient::radial([0.0, 0.0], RADII[1], &[(0.4, CYAN.with_alpha(0.25)), (1.0, CYAN.with_alpha(0.9))]);
        for index in 0..SLICES {
            let (angle, zoom) = (index as f32 * SLICE_ANGLE, if index == hovered { 1.07 } else { 1.0 });
            let turned = place * Transform::rotate(angle) * Transform::scale(zoom, zoom);
            let id = scene.draw(&self.slice, turned, GLASS);
            if is_clicked && mouse.and_then(|mouse| scene.hit_test(mouse)) == Some(id) {
                self.chosen = index;
            }
            if index == hovered {
                scene.draw(&self.slice, turned, &glow);
            }
            let accent = if index == self.chosen { AMBER } else { INK };
            scene.draw(&self.rim, turned, accent.with_alpha(if index == self.chosen { 1.0 } else { 0.35 }));
            let [x, y] = polar((RADII[0] + RADII[1]) / 2.0 * zoom, angle);
            kit.icon(scene, index, 38.0, place * Transform::translate(x, y), accent);
        }
        scene.filter(&Filter::glow(4.0, CYAN), |scene| scene.draw(&self.pointer, place * Transform::rotate(aim), INK));
        scene.draw(&self.reticle, place, INK);
        let (caption, below) = (TOOLS[hovered].0, place * Transform::translate(0.0, RADII[1] + 30.0));
        scene.filter(&Filter::drop_shadow([0.0, 2.0], 2.0, Color::BLACK), |scene| {
            kit.label(scene, caption, (18.0, Align::Center), below, INK)
        })
    }
}

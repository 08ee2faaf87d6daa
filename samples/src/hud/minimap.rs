//! A round map with a route and moving contacts.

use super::theme::*;
use cpatch::lyon_path::Path;
use cpatch::lyon_path::math::point;
use cpatch::{Cap, Gradient, Outline, Result, Scene, Shape, Stroke, Transform};
use std::f32::consts::TAU;

const RADIUS: f32 = 108.0;

pub struct Minimap {
    disc: Shape,
    rim: Shape,
    bezel: Shape,
    contours: Shape,
    route: Shape,
    contact: Shape,
    player: Shape,
}

impl Minimap {
    pub fn new() -> Result<Self> {
        let mut contours = Outline::new();
        for level in (1..10).map(|level| level as f32) {
            let radius = |angle: f32| {
                level * 14.0 * (1.0 + 0.13 * (3.0 * angle + level * 0.4).sin() + 0.06 * (5.0 * angle).cos())
            };
            contours.append(&polygon(
                (0..90).map(|step| step as f32 * TAU / 90.0).map(|angle| polar(radius(angle), angle)),
            ));
        }
        let mut route = Path::builder();
        route.begin(point(0.0, 0.0));
        route.cubic_bezier_to(point(5.0, -50.0), point(70.0, 10.0), point(62.0, -58.0));
        route.end(false);
        let notch = TAU * (RADIUS + 8.0) / 72.0;
        Ok(Self {
            disc: fill(Outline::circle([0.0, 0.0], RADIUS))?,
            rim: line(Outline::circle([0.0, 0.0], RADIUS), 1.6)?,
            bezel: Shape::stroke(
                Outline::circle([0.0, 0.0], RADIUS + 8.0),
                &Stroke::new(5.0).dashes(&[1.5, notch - 1.5], 0.0),
            )?,
            contours: Shape::hairline(contours, &Stroke::new(1.0))?,
            route: Shape::stroke(&route.build(), &Stroke::new(3.0).cap(Cap::Round).dashes(&[0.0, 7.0], 0.0))?,
            contact: fill(Outline::circle([0.0, 0.0], 3.5))?,
            player: fill(polygon([[0.0, -10.0], [7.0, 8.0], [0.0, 4.0], [-7.0, 8.0]]))?,
        })
    }

    pub fn draw(&self, scene: &mut Scene, place: Transform, seconds: f32) {
        let map = place * Transform::rotate(seconds * -0.12);
        scene.draw(&self.disc, place, GLASS);
        scene.clip(&self.disc, place, |scene| scene.draw(&self.contours, map, CYAN.with_alpha(0.35)));
        let fading =
            Gradient::sweep([0.0, 0.0], 0.0, TAU, &[(0.75, CYAN.with_alpha(0.0)), (1.0, CYAN.with_alpha(0.45))]);
        scene.draw(&self.disc, place, fading.transformed(Transform::rotate(seconds * 1.3)));
        scene.draw(&self.route, map, AMBER);
        for index in (0..7).map(|index| index as f32) {
            let [x, y] = polar(32.0 + index * 10.0, index * 2.4 + seconds * 0.1 * (index - 3.0));
            scene.draw(&self.contact, map * Transform::translate(x, y), if index % 3.0 == 0.0 { GREEN } else { RED });
        }
        scene.draw(&self.player, place, INK);
        scene.draw(&self.rim, place, CYAN);
        scene.draw(&self.bezel, map, INK.with_alpha(0.6));
    }
}

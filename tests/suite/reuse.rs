//! Surfaces that are kept from frame to frame, and damage that passes through groups.

use crate::support::*;
use cpatch::headless::{Picture, Renderer};
use cpatch::{
    Alpha, Blend, Color, Filter, FrameInfo, FrameStats, Image, Mask, Outline, Pattern, Scene, Shape, Transform,
};
use fastrand::Rng;

const SIZE: [u32; 2] = [330, 260];

#[derive(Clone)]
enum Kind {
    Draw(usize),
    Clip(usize),
    Layer(Blend),
    Mask(usize),
    Shadow(f32),
    Blur(f32),
    Grey,
}

#[derive(Clone)]
struct Widget {
    kind: Kind,
    at: [f32; 2],
    color: Color,
    children: Vec<Widget>,
}

fn random_color(rng: &mut Rng) -> Color {
    Color::hex(rng.u32(..)).with_alpha((0.2 + rng.f32() * 2.0).min(1.0))
}

impl Widget {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        let kind = match rng.u8(if depth == 0 { 0..1 } else { 0..10 }) {
            0 | 1 => Kind::Draw(rng.usize(0..4)),
            2 => Kind::Clip(rng.usize(0..2)),
            3 | 4 => Kind::Layer(Blend::Normal),
            5 => [Kind::Layer(Blend::Screen), Kind::Layer(Blend::Xor), Kind::Mask(0), Kind::Grey][rng.usize(0..4)]
                .clone(),
            6 => Kind::Blur([0.8, 5.0][rng.usize(0..2)]),
            _ => Kind::Shadow([1.0, 3.0, 9.0][rng.usize(0..3)]),
        };
        let mut children = Vec::new();
        if !matches!(kind, Kind::Draw(_)) {
            children.push(Self { kind: Kind::Draw(1), at: [0.0; 2], color: random_color(rng), children: Vec::new() });
            children.extend((0..rng.usize(1..4)).map(|_| Self::random(rng, depth - 1)).collect::<Vec<_>>());
        }
        Self { kind, at: [(); 2].map(|()| rng.f32() * 50.0 - 25.0), color: random_color(rng), children }
    }

    /// Changes this widget or one within it.
    fn edit(&mut self, rng: &mut Rng) {
        match rng.u8(0..12) {
            0..=4 if !self.children.is_empty() => {
                let child = rng.usize(0..self.children.len());
                self.children[child].edit(rng);
            }
            0..=6 => self.color = random_color(rng),
            7..=9 => self.at = self.at.map(|px| px + rng.i8(-9..10) as f32),
            10 => self.at[0] += rng.f32(),
            _ => self.children.reverse(),
        }
    }

    fn add_to(&self, scene: &mut Scene, shapes: &[Shape]) {
        let children = |scene: &mut Scene| self.children.iter().for_each(|child| child.add_to(scene, shapes));
        let own = crate::support::scene(|scene| match self.kind {
            Kind::Draw(shape) => _ = scene.draw(&shapes[shape], AT_ORIGIN, self.color),
            Kind::Clip(shape) => scene.clip(&shapes[shape], AT_ORIGIN, children),
            Kind::Layer(blend) => scene.layer(self.color.a, blend, children),
            Kind::Mask(shape) => scene.mask(&one(&shapes[shape], self.color), Mask::Alpha, children),
            Kind::Shadow(sigma) => scene.filter(&Filter::drop_shadow([1.5, sigma], sigma, self.color), children),
            Kind::Blur(sigma) => scene.filter(&Filter::blur(sigma), children),
            Kind::Grey => {
                let [grey, alpha] = [[0.3, 0.5, 0.2, 0.0, 0.0], [0.0, 0.0, 0.0, 1.0, 0.0]];
                scene.filter(&Filter::color_matrix([grey, grey, grey, alpha]), children);
            }
        });
        scene.append(&own, Transform::translate(self.at[0], self.at[1]));
    }
}

fn full_redraw(renderer: &mut Renderer, scene: &Scene, size: [u32; 2]) -> Picture {
    renderer.draw(scene, size, true).unwrap();
    renderer.render(scene, size).unwrap()
}

#[test]
fn random_edits_with_frames_in_flight_give_the_pixels_of_a_full_redraw() {
    let shapes = [
        disc(0.0, 0.0, 33.0),
        fill(Outline::rounded_rect([-45.0, -35.0], [90.0, 70.0], 6.0)),
        disc(0.0, 0.0, 5.0),
        rect(-9.0, -2.0, 18.0, 4.0),
    ];
    let (mut reference, mut reused) = (renderer(), 0);
    for (seed, in_flight) in [(1, 1), (2, 3), (3, 2), (4, 4)] {
        let (host, rng) = (Host::new(), &mut Rng::with_seed(seed));
        let (mut node, mut results, mut submitted) = (host.node(|_| {}), Vec::new(), Vec::new());
        let mut widgets = [[90.0, 80.0], [220.0, 100.0], [150.0, 190.0], [300.0, 240.0]]
            .map(|at| Widget { at, ..Widget::random(rng, 3) });
        for number in 1..=45_u64 {
            let completed = number.saturating_sub(in_flight);
            host.finish(submitted.iter().filter(|&&it| it <= completed).count() as u64);
            widgets[rng.usize(0..4)].edit(rng);
            let scene = scene(|scene| widgets.iter().for_each(|widget| widget.add_to(scene, &shapes)));
            let frame = node.prepare(&scene, FrameInfo::new(SIZE, number, completed)).unwrap();
            reused += frame.stats().reused_surfaces;
            // Now and then the host drops a frame.
            if rng.u8(0..10) > 0 {
                host.submit(|commands| results.push((number, scene, host.draw(commands, &frame))));
                submitted.push(number);
            }
        }
        host.finish(submitted.len() as u64);
        for (number, scene, result) in results {
            let (found, expected) = (result.texels::<[u8; 4]>(), full_redraw(&mut reference, &scene, SIZE).pixels);
            let wrong = found.iter().zip(&expected).position(|(a, b)| (0..4).any(|i| a[i].abs_diff(b[i]) > 1));
            assert_eq!(wrong.map(|at| (at, found[at], expected[at])), None, "seed {seed}, frame {number}");
        }
    }
    assert!(reused > 200, "only {reused} surfaces were reused");
}

struct Dialog {
    panel: Shape,
    dot: Shape,
}

impl Dialog {
    fn new() -> Self {
        Self { panel: fill(Outline::rounded_rect([0.0, 0.0], [200.0, 150.0], 8.0)), dot: disc(100.0, 60.0, 4.0) }
    }

    /// Every draw has the position in its own matrix, as in a game that has no retained scenes.
    fn scene(&self, x: f32, opacity: f32, dot: Color) -> Scene {
        let at = Transform::translate(x, 40.0);
        let content = |scene: &mut Scene| {
            scene.draw(&self.panel, at, BLUE);
            scene.draw(&self.dot, at, dot);
        };
        scene(|scene| {
            scene.layer(opacity, Blend::Normal, |scene| {
                scene.filter(&Filter::drop_shadow([0.0, 4.0], 8.0, Color::BLACK), content);
                scene.draw(&self.dot, at * Transform::translate(20.0, 0.0), RED);
            })
        })
    }
}

/// The last of 14 frames, each of which must have the pixels of a full redraw.
fn settled(renderer: &mut Renderer, scene_at: impl Fn(f32) -> Scene) -> FrameStats {
    let mut reference = crate::support::renderer();
    let frames = (0..14).map(|frame| {
        let scene = scene_at(frame as f32);
        let stats = renderer.draw(&scene, SIZE, false).unwrap().stats;
        assert_alike(&renderer.render(&scene, SIZE).unwrap(), &full_redraw(&mut reference, &scene, SIZE), 1);
        stats
    });
    frames.collect::<Vec<_>>()[13]
}

#[test]
fn a_dialog_that_fades_or_slides_by_whole_pixels_is_one_draw() {
    let (dialog, renderer) = (Dialog::new(), &mut renderer());
    let fading = settled(renderer, |frame| dialog.scene(40.0, 0.1 + frame / 20.0, GREEN));
    let sliding = settled(renderer, |frame| dialog.scene(40.0 + 3.0 * frame, 0.9, GREEN));
    assert_eq!([fading, sliding].map(|stats| (stats.draws, stats.reused_surfaces)), [(1, 1); 2]);
    let whole = renderer.draw(&dialog.scene(40.0, 0.9, GREEN), SIZE, true).unwrap().stats;
    assert_eq!(whole.reused_surfaces, 0);
}

#[test]
fn a_change_on_an_opaque_panel_damages_no_more_for_its_shadow() {
    let dialog = Dialog::new();
    let stats = settled(&mut renderer(), |frame| dialog.scene(60.0, 0.9, Color::rgb8(frame as u8 * 9, 0, 0)));
    assert!(stats.redrawn_pixels <= 24 * 24 && stats.reused_surfaces == 1, "{stats:?}");
}

#[test]
fn what_moves_on_a_panel_keeps_its_shadow_up_to_the_panels_edge_and_no_further() {
    let (dialog, knob) = (Dialog::new(), disc(0.0, 0.0, 4.0));
    let with_knob = |turn: f32, [x, y]: [f32; 2]| {
        let at = Transform::translate(70.0, 40.0) * Transform::rotate(turn);
        let content = |scene: &mut Scene| {
            scene.draw(&dialog.panel, at, BLUE);
            scene.draw(&knob, at * Transform::translate(x, y), RED);
        };
        scene(|scene| scene.filter(&Filter::drop_shadow([0.0, 4.0], 8.0, Color::BLACK), content))
    };
    for turn in [0.0, 0.1] {
        // This is level with the rounded corners, where the panel has patches of its own.
        let inside = settled(&mut renderer(), |frame| with_knob(turn, [40.0 + frame, 8.5]));
        assert!(inside.redrawn_pixels <= 32 * 32, "turned by {turn}: {inside:?}");
        let over_a_corner = settled(&mut renderer(), |frame| with_knob(turn, [4.0 + frame / 10.0, 4.0]));
        assert!(over_a_corner.redrawn_pixels > 48 * 48, "turned by {turn}: {over_a_corner:?}");
    }
}

#[test]
fn kept_surfaces_give_way_to_a_frame_that_needs_their_memory() {
    let dialog = Dialog::new();
    // The budget is just what this needs, and it has no use for the dialog that is kept by then.
    let crowded = scene(|scene| {
        scene.append(&dialog.scene(40.0, 0.5, GREEN), AT_ORIGIN);
        (0..24).for_each(|index| scene.append(&dialog.scene(45.0 + index as f32 * 0.37, 0.3, RED), AT_ORIGIN));
    });
    let needed = renderer_with(|options| options.memory_budget = 1).draw(&crowded, SIZE, true).unwrap_err();
    let cpatch::Error::OverBudget { needed: budget, .. } = needed else { panic!("{needed}") };
    let renderer = &mut renderer_with(|options| options.memory_budget = budget);
    let other = |frame: f32| dialog.scene(40.0 + frame, 0.9, Color::WHITE);
    assert_eq!(settled(renderer, other).reused_surfaces, 1);
    let stats = renderer.draw(&crowded, SIZE, false).unwrap().stats;
    assert!(stats.buffer_bytes + stats.image_bytes <= budget);
    assert_alike(&renderer.render(&crowded, SIZE).unwrap(), &full_redraw(&mut self::renderer(), &crowded, SIZE), 1);
}

#[test]
fn groups_that_are_alike_share_their_surfaces_and_all_are_one_pass() {
    let (knob, shadow) = (disc(10.0, 10.0, 6.0), Filter::drop_shadow([0.0, 1.0], 1.5, Color::BLACK));
    let knobs = |count: u32| {
        let at = |index: u32| Transform::translate((index % 10 * 30) as f32, (index / 10 * 30) as f32);
        scene(|scene| (0..count).for_each(|index| _ = scene.filter(&shadow, |scene| scene.draw(&knob, at(index), RED))))
    };
    let stats = renderer().draw(&knobs(80), SIZE, true).unwrap().stats;
    // Those at the top and the left are cut by the layer's edge, and so differ.
    assert!(stats.passes == 1 && (81..=84).contains(&stats.draws), "{stats:?}");
}

#[test]
fn frosted_glass_in_a_moving_layer_shows_what_is_behind_it_now() {
    let ramp: Vec<u8> = (0..=255).flat_map(|red| [red, 0, 0, 255]).collect();
    let frame = Image::from_rgba8([256, 1], &ramp, Alpha::Straight).unwrap();
    let (pane, renderer) = (rect(0.0, 0.0, 40.0, 40.0), &mut renderer());
    let panes = |x: f32| {
        scene(|scene| {
            for at in [x, x + 200.0].map(|x| Transform::translate(x, 20.0)) {
                let glass = |scene: &mut Scene| _ = scene.draw(&pane, at, Pattern::backdrop(&frame, 1.0));
                scene.layer(0.9999, Blend::Normal, |scene| (0..2).for_each(|_| glass(scene)));
            }
        })
    };
    settled(renderer, |frame| panes(10.0 + 3.0 * frame));
    let picture = renderer.render(&panes(52.0), SIZE).unwrap();
    for x in [70, 270] {
        assert_near(picture.pixel(x, 40), [(x * 256 / SIZE[0]) as u8, 0, 0, 255], 2);
    }
}

//! The samples in a window, with real input events.

use crate::Picture;
use crate::desktop::Desktop;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const WHITE: [u8; 3] = [255; 3];

/// Whether the slice of the radial menu at a point is lit.
fn is_lit(screen: &Picture, x: usize, y: usize) -> bool {
    let [r, g, b] = screen.at(x, y);
    r < 120 && g > 140 && b > 170
}

#[test]
fn the_hud_follows_the_mouse_and_survives_resizing_and_minimising() {
    let mut desktop = Desktop::run("hud");
    let has_player = |x: usize, y: usize| move |screen: &Picture| screen.at(x, y) == [0xe8, 0xf6, 0xff];
    desktop.expect("the minimap", has_player(75, 74));
    desktop.input("mousemove 500 195");
    desktop.expect("the right slice lit", |screen| is_lit(screen, 388, 195) && !is_lit(screen, 252, 195));
    desktop.input("mousemove 270 195 click 1");
    desktop.expect("the left slice lit", |screen| is_lit(screen, 252, 195) && !is_lit(screen, 388, 195));
    desktop.expect("its icon chosen", |screen| {
        (255..280).any(|x| (185..205).any(|y| matches!(screen.at(x, y), [230..=255, 150..200, 0..110])))
    });

    let selected = |screen: &Picture| screen.count([0x20, 0x60, 0xc0]);
    desktop.input("key Return key c key o key p key y key space key t key h key a key t key shift+Home");
    desktop.expect("the typed text selected", |screen| selected(screen) > 60);
    desktop.input("key BackSpace key Return");
    desktop.expect("the text deleted", |screen| selected(screen) == 0);
    assert!(!desktop.folder.path().join("hud.png").exists(), "a typed letter was taken for a shortcut");

    desktop.window("windowsize %1 1 1");
    desktop.expect("a window of one pixel", |screen| screen.at(75, 74) == [0; 3]);
    desktop.window("windowsize %1 800 600");
    desktop.expect("a larger HUD", has_player(93, 93));
    desktop.window("windowminimize %1");
    desktop.expect("no window", |screen| screen.count([0; 3]) == screen.pixels.len());
    desktop.window("windowactivate %1");
    desktop.expect("the window again", has_player(93, 93));
    desktop.input("key p key c");
    desktop.quit();
    assert_eq!(Picture::read(&desktop.folder.path().join("hud.png")).width, 800);
}

#[test]
fn the_viewer_plays_pauses_and_scrubs_an_animation() {
    let mut desktop = Desktop::run(concat!("viewer ", env!("CARGO_MANIFEST_DIR"), "/icons/reward.json"));
    let ([playing, paused], star) = ([[0x4f, 0xd8, 0xff], [0xff, 0xb3, 0x47]], |screen: &Picture| screen.at(320, 135));
    desktop.expect("the bar filling", |screen| screen.at(100, 350) == playing && star(screen) != WHITE);
    desktop.input("key space mousemove 480 350 click 1");
    desktop.expect("a late frame", |screen| screen.at(478, 350) == paused && screen.at(482, 350) != paused);
    desktop.input("mousedown 1 mousemove 0 350 mouseup 1");
    desktop.expect("the first frame", |screen| star(screen) == WHITE && screen.at(100, 350) != paused);
    desktop.quit();
}

#[test]
fn the_viewer_pans_zooms_rotates_tilts_and_switches_its_views() {
    let mut desktop = Desktop::run("viewer drawing.svg");
    let is_at_rest =
        |screen: &Picture| [screen.at(320, 180), screen.at(433, 293), screen.at(400, 180)] == [RED, GREEN, WHITE];
    let is_smooth =
        |screen: &Picture| screen.pixels.iter().any(|pixel| matches!(pixel, [255, g @ 1..=254, b] if g == b));
    desktop.expect("the drawing, with smooth edges", |screen| is_at_rest(screen) && is_smooth(screen));
    desktop.expect("the graph's bars", |screen| screen.count([0x66, 0x70, 0x80]) > 0);
    type Check<'a> = &'a dyn Fn(&Picture) -> bool;
    let moves: [(&str, Check<'_>); 4] = [
        ("mousemove 320 180 mousedown 1 mousemove 420 180 mouseup 1", &|screen| {
            screen.at(420, 180) == RED && screen.at(320, 180) == WHITE
        }),
        ("mousemove 320 180 click --repeat 4 4", &|screen| screen.at(210, 180) == RED && screen.at(430, 180) == RED),
        ("key e e e e e e e e", &|screen| screen.at(318, 340) == GREEN),
        ("mousemove 320 300 mousedown 3 mousemove 320 50 mouseup 3", &|screen| {
            screen.at(320, 180) == RED && screen.at(320, 130) == WHITE
        }),
    ];
    for (input, has_moved) in moves {
        desktop.input(input);
        desktop.expect(input, has_moved);
        desktop.input("key r");
        desktop.expect("the view reset", |screen| is_at_rest(screen) && !has_moved(screen));
    }
    desktop.input("key 1");
    desktop.expect("one sample a pixel", |screen| is_at_rest(screen) && !is_smooth(screen));
    desktop.input("key d");
    desktop.expect("patch outlines", |screen| screen.count([255, 204, 25]) + screen.count([255, 204, 26]) > 200);
    desktop.quit();
}

#[test]
fn the_minimal_sample_draws_its_ring() {
    let mut desktop = Desktop::run("minimal");
    desktop.expect("the ring", |screen| screen.count(WHITE) > 4000);
    desktop.quit();
}

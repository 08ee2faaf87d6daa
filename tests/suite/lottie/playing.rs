//! The clock, the overrides, and what a frame reuses.

use super::*;
use cpatch::{Scene, Transform};

#[test]
fn the_clock_runs_through_markers_forwards_backwards_and_in_loops() {
    let markers = json!([{"cm": "open", "tm": 104, "dr": 10}, {"cm": "{\"name\": \"shut\"}", "tm": 115}]);
    let animation =
        parse(&with(file([solid("#f00", [4, 4])]), json!({"ip": 100, "op": 120, "markers": markers}))).unwrap();
    assert_eq!((animation.frames(), animation.duration(), animation.marker("shut")), (20.0, 2.0, Ok(15.0..15.0)));
    assert!(animation.marker("other").unwrap_err().to_string().contains("other"));
    let mut player = Player::new(&animation);
    let open = animation.marker("open").unwrap();
    for (frames, is_looping, seconds, expected) in [
        (open.clone(), false, 0.25, (6.5, false)),
        (open.clone(), false, 9.0, (14.0, true)),
        (open.clone(), true, 1.25, (6.5, false)),
        (open.clone(), true, -0.25, (11.5, false)),
        (open.end..open.start, false, 0.25, (11.5, false)),
        (-5.0..f64::INFINITY, false, 9.0, (20.0, true)),
        (f64::NAN..9.0, true, f64::NAN, (0.0, false)),
    ] {
        player.play(frames, is_looping);
        player.advance(seconds);
        assert_eq!((player.frame(), player.is_finished()), expected);
    }
}

#[test]
fn the_end_shows_the_last_pose() {
    let mut player = player(&file([with(solid("#f00", [4, 4]), json!({"ip": 0, "op": 20}))]));
    player.seek(99.0);
    assert_eq!((player.frame(), player.scene().unwrap().len()), (20.0, 1));
}

#[test]
fn colours_are_replaced_by_slot_or_layer_in_one_instance_only() {
    let slotted = with(red(), json!({"c": {"sid": "accent"}}));
    let layers = [shape_layer([square([0, 0, 9, 9]), slotted]), with(solid("#fff", [20, 20]), json!({"nm": "panel"}))];
    let mut plain = player(&with(file(layers), json!({"slots": {"accent": {"p": still([0, 1, 0])}}})));
    let (mut renderer, mut themed) = (renderer(), plain.clone());
    let mut colors = |player: &mut Player| {
        let picture = show(&mut renderer, player, 0.0);
        [picture.pixel(4, 4), picture.pixel(14, 14)]
    };
    let own = colors(&mut themed);
    themed.set_color("accent", Some(BLUE)).unwrap();
    themed.set_color("panel", Some(RED)).unwrap();
    assert!(themed.set_color("pane", Some(RED)).unwrap_err().to_string().contains("\"pane\""));
    assert_eq!([own, colors(&mut themed)], [[[0, 255, 0, 255], [255; 4]], [[0, 0, 255, 255], [255, 0, 0, 255]]]);
    assert_eq!(colors(&mut plain), own);
    themed.set_color("panel", None).unwrap();
    assert_eq!(colors(&mut themed), [[0, 0, 255, 255], [255; 4]]);
}

/// Shapes that only move, one that morphs, and a gradient under a mask and a blur. All rest from frame 10 on.
fn busy() -> Value {
    let stops = json!({"p": 2, "k": still([0, 1, 0, 0, 1, 0, 0, 1])});
    let gradient = json!({"ty": "gf", "s": still([0, 0]), "e": still([30, 0]), "g": stops});
    let rolling = json!({"ty": "el", "p": moving([9, 9], [40, 30]), "s": still([9, 5])});
    let turning =
        json!({"ty": "gr", "it": [square([1, 1, 5, 7]), square([9, 1, 12, 4]), {"ty": "tr", "r": moving([0], [80])}]});
    let stroke = json!({"ty": "st", "c": still([0, 0, 0]), "w": still(2)});
    let mask = json!({"mode": "a", "pt": still(box_path([2, 2, 40, 40])), "o": still(50)});
    let morph = json!({"ty": "sh", "ks": moving([box_path([0, 0, 10, 10])], [box_path([0, 0, 50, 30])])});
    file([
        with(shape_layer([morph, red()]), json!({"ip": 6})),
        with(shape_layer([turning, stroke.clone(), red()]), json!({"ks": {"s": moving([100, 100], [300, 200])}})),
        with(
            shape_layer([rolling, stroke, gradient]),
            json!({"masksProperties": [mask], "ef": [{"ty": 29, "ef": [{"v": still(4)}]}]}),
        ),
    ])
}

#[test]
fn only_what_morphs_is_converted_again_and_an_equal_frame_redraws_nothing() {
    let (mut renderer, mut first) = (renderer(), player(&busy()));
    let mut second = Player::new(first.animation());
    let mut cost = |player: &mut Player, frame: f64| {
        player.seek(frame);
        let stats = renderer.draw(player.scene().unwrap(), SIZE, false).unwrap().stats;
        (stats.uploaded_geometry_bytes > 0, stats.redrawn_pixels > 0)
    };
    assert_eq!([1.0, 2.5].map(|frame| cost(&mut first, frame)), [(true, true), (false, true)]);
    assert_eq!(cost(&mut second, 4.0), (false, true));
    let later = [7.0, 7.0, 12.0, 15.5].map(|frame| cost(&mut first, frame));
    assert_eq!(later, [(true, true), (false, false), (true, true), (false, false)]);
}

#[test]
fn a_frame_is_the_same_on_any_thread_and_after_any_others() {
    let (mut renderer, mut wandering) = (renderer(), player(&busy()));
    let (animation, tilt) = (wandering.animation().clone(), Transform::tilt(0.3, 0.2, 200.0));
    let frames = [8.25, 1.0, 13.0, 6.0, 8.25];
    let fresh = frames.map(|frame| {
        let mut player = Player::new(&animation);
        player.seek(frame);
        std::thread::spawn(move || player.scene().unwrap().clone())
    });
    let mut tilted = |frame: &Scene| renderer.render(&scene(|scene| scene.append(frame, tilt)), SIZE).unwrap();
    for (frame, fresh) in frames.into_iter().zip(fresh) {
        wandering.seek(frame);
        assert_alike(&tilted(wandering.scene().unwrap()), &tilted(&fresh.join().unwrap()), 1);
        assert!((5..=6).contains(&wandering.shapes().len()));
    }
}

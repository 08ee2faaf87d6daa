//! Keyframes, figures, paints and modifiers.

use super::*;
use std::f64::consts::PI;

fn line(width: i32) -> Value {
    json!({"ty": "st", "c": still([0, 0, 1]), "w": still(width), "lc": 1, "lj": 1})
}

fn group(items: Value, transform: Value) -> Value {
    let mut items = items.as_array().unwrap().clone();
    items.push(with(json!({"ty": "tr"}), transform));
    json!({"ty": "gr", "it": items})
}

#[test]
fn every_kind_of_keyframe_moves_a_square_to_its_place() {
    let (mut renderer, linear) = (renderer(), json!({"o": {"x": 0, "y": 0}, "i": {"x": 1, "y": 1}}));
    let keyed = |first: Value, last: Value| json!({"k": [with(with(json!({"t": 0, "s": [0, 0]}), linear.clone()), first), last]});
    let end = json!({"t": 10, "s": [40, 40]});
    let cases = [
        (moving([0, 0], [40, 20]), [20, 10]),
        (keyed(json!({"e": [20, 40]}), json!({"t": 10})), [10, 20]),
        (keyed(json!({"h": 1}), end.clone()), [0, 0]),
        (keyed(json!({"h": 1}), json!({"t": 5, "s": [7, 9]})), [7, 9]),
        (keyed(json!({"o": {"x": [0, 0.5], "y": [0, 1]}, "i": {"x": [1, 0.5], "y": [1, 1]}}), end.clone()), [20, 35]),
        (keyed(json!({"to": [0, 40], "ti": [0, 40]}), json!({"t": 10, "s": [40, 0]})), [20, 30]),
        (json!({"s": true, "x": moving([0], [8]), "y": still(3)}), [4, 3]),
    ];
    for (position, [x, y]) in cases {
        let layer = with(solid("#f00", [4, 4]), json!({"ks": {"p": position}}));
        assert_eq!(extent(&midway(&mut renderer, &file([layer]))), [x, y, x + 4, y + 4], "{position}");
    }
    let heading_down = with(solid("#f00", [12, 2]), json!({"ao": 1, "ks": {"p": moving([30, 0], [30, 40])}}));
    assert_eq!(extent(&midway(&mut renderer, &file([heading_down]))), [28, 20, 30, 32]);
}

#[test]
fn figures_and_modifiers_cover_the_areas_that_geometry_gives() {
    let (mut renderer, centre) = (renderer(), still([32, 32]));
    let [big, other] = [[12, 12, 52, 52], [32, 32, 62, 62]].map(square);
    let star = json!({"ty": "sr", "p": centre, "pt": still(4), "or": still(30), "ir": still(10)});
    let merged = |mode: i32| json!([big, other, {"ty": "mm", "mm": mode}, red()]);
    let offset =
        |distance: i32, join: i32| json!([big, {"ty": "op", "a": still(distance), "lj": join, "ml": still(4)}, red()]);
    let morph = json!({"ty": "sh", "ks": moving([box_path([0, 0, 10, 10])], [box_path([0, 0, 50, 30])])});
    let cases = [
        (json!([{"ty": "el", "p": centre, "s": still([40, 20])}, red()]), 200.0 * PI),
        (json!([{"ty": "rc", "p": centre, "s": still([40, 20]), "r": still(99)}, red()]), 400.0 + 100.0 * PI),
        (json!([star, red()]), 1200.0 * (PI / 4.0).sin()),
        (json!([with(star, json!({"sy": 2})), red()]), 1800.0),
        (json!([morph, red()]), 600.0),
        (json!([big, {"ty": "rc", "p": centre, "s": still([10, 10]), "d": 3}, red()]), 1500.0),
        (json!([big, other, with(red(), json!({"r": 2}))]), 1700.0),
        (json!([big, red(), other]), 1600.0),
        (json!([group(json!([big]), json!({"s": still([50, 25])})), red()]), 200.0),
        (json!([group(json!([big]), json!({"s": still([50, 50])})), line(4)]), 320.0),
        (json!([big, red(), {"ty": "rd", "r": still(10)}]), 1200.0 + 100.0 * PI),
        (
            json!([
                big,
                with(
                    line(2),
                    json!({"d": [{"n": "d", "v": still(2)}, {"n": "g", "v": still(8)}, {"n": "o", "v": still(-4)}]})
                )
            ]),
            64.0,
        ),
        (merged(2), 2100.0),
        (merged(3), 1200.0),
        (merged(4), 400.0),
        (merged(5), 1700.0),
        (offset(5, 1), 2500.0),
        (offset(5, 2), 2400.0 + 25.0 * PI),
        (offset(-5, 1), 900.0),
    ];
    for (shapes, area) in cases {
        let found = ink(&midway(&mut renderer, &file([shape_layer(shapes.clone())])));
        assert!((found - area).abs() < 3.0, "{found} is not {area} for {shapes}");
    }
}

#[test]
fn trims_zig_zags_puckers_and_repeaters_reach_where_they_should() {
    let mut renderer = renderer();
    let across = |y: i32| json!({"ty": "sh", "ks": still(json!({"c": false, "v": [[10, y], [50, y]]}))});
    let trim = |start: i32, end: i32, offset: i32, mode: i32| json!({"ty": "tm", "s": still(start), "e": still(end), "o": still(offset), "m": mode});
    let repeater = json!({"ty": "rp", "c": still(3), "o": still(1), "tr": {"p": still([10, 5])}});
    let ring = json!({"ty": "el", "p": still([32, 32]), "s": still([40, 40])});
    let cases = [
        (json!([across(10), across(20), trim(75, 25, 0, 1), line(2)]), [20, 9, 40, 21]),
        (json!([across(10), across(20), trim(0, 25, 180, 2), line(2)]), [10, 19, 30, 21]),
        (json!([group(json!([across(10), line(2)]), json!({})), trim(0, 50, 0, 1)]), [10, 9, 30, 11]),
        (json!([ring, trim(0, 50, -90, 1), line(2)]), [11, 11, 53, 32]),
        (json!([across(30), {"ty": "zz", "s": still(10), "r": still(1), "pt": still(1)}, red()]), [11, 21, 49, 40]),
        (json!([square([22, 22, 42, 42]), {"ty": "pb", "a": still(50)}, red()]), [19, 19, 45, 45]),
        (json!([square([0, 0, 4, 4]), red(), repeater]), [10, 5, 34, 19]),
        (json!([square([0, 0, 4, 4]), repeater, red()]), [10, 5, 34, 19]),
    ];
    for (shapes, expected) in cases {
        let found = extent(&midway(&mut renderer, &file([shape_layer(shapes.clone())])));
        assert!(
            (0..4).all(|side| found[side].abs_diff(expected[side]) <= 1),
            "{found:?} is not {expected:?} for {shapes}"
        );
    }
}

#[test]
fn a_gradient_has_its_own_opacity_stops_and_stays_put_when_its_figure_is_placed() {
    let stops = json!({"p": 2, "k": still(json!([0, 1, 0, 0, 1, 0, 0, 1, 0, 1, 0.5, 1, 0.5, 0.5, 1, 0.5]))});
    let gradient = json!({"ty": "gf", "t": 1, "s": still([0, 0]), "e": still([64, 0]), "g": stops});
    let figure = json!({"ty": "rc", "p": still([32, 32]), "s": still([64, 64])});
    let picture = midway(&mut renderer(), &file([shape_layer([figure, gradient])]));
    assert_near(picture.pixel(16, 9), [189, 0, 66, 255], 3);
    assert_near(picture.pixel(48, 9), [31, 0, 97, 128], 3);
}

#[test]
fn the_oldest_exporters_forms_give_the_same_picture() {
    let (mut renderer, corners) = (renderer(), json!([[5, 5], [50, 9], [20, 40]]));
    let old = json!([{"ty": "sh", "closed": true, "ks": {"k": {"v": corners}}}, with(line(3), json!({"c": {"k": [255, 51, 0, 255]}}))]);
    let new = json!([{"ty": "sh", "ks": still(json!({"c": true, "v": corners}))}, with(line(3), json!({"c": still([1.0, 0.2, 0.0])}))]);
    let [old, new] = [old, new].map(|shapes| midway(&mut renderer, &file([shape_layer(shapes)])));
    assert_alike(&old, &new, 0);
    assert!(ink(&new) > 300.0);
}

//! Parents, time, masks, mattes, blend modes and effects.

use super::*;
use cpatch::{Color, Filter, Transform};

#[test]
fn a_parent_passes_on_its_matrix_but_not_its_opacity_or_its_time() {
    let parent =
        json!({"ty": 3, "ind": 7, "op": 1, "ks": {"p": still([10, 20]), "s": still([200, 100]), "o": still(0)}});
    let child = with(solid("#f00", [4, 4]), json!({"parent": 7, "ks": {"p": still([3, 3])}}));
    assert_eq!(extent(&midway(&mut renderer(), &file([child, parent]))), [16, 23, 24, 27]);
}

#[test]
fn a_precomposition_has_its_own_time_and_is_clipped() {
    let (mut renderer, inner) =
        (renderer(), with(solid("#f00", [4, 60]), json!({"ks": {"p": moving([0, 0], [40, 0])}})));
    for (timing, left) in [(json!({}), 20), (json!({"st": 1, "sr": 2}), 8), (json!({"st": 1, "tm": still(0.9)}), 36)] {
        let layer = with(json!({"ty": 0, "refId": "inner", "w": 50, "h": 10}), timing);
        let file = with(file([layer]), json!({"assets": [{"id": "inner", "layers": [inner]}]}));
        assert_eq!(extent(&midway(&mut renderer, &file)), [left, 0, left + 4, 10]);
    }
}

/// The alphas in four columns: within only the first of two areas, both, only the second, and neither.
fn columns(picture: &Picture) -> [u8; 4] {
    [8, 24, 40, 56].map(|x| picture.pixel(x, 30)[3])
}

#[test]
fn masks_combine_in_every_mode_whether_hard_faint_or_inverted() {
    let mut renderer = renderer();
    let mask = |mode: &str, left: i32, opacity: f64, is_inverted: bool| json!({"mode": mode, "pt": still(box_path([left, 0, left + 32, 64])), "o": still(100.0 * opacity), "inv": is_inverted});
    type Combine = fn(f64, f64) -> f64;
    let modes: [(&str, f64, Combine); 6] = [
        ("a", 0.0, |a, b| a + b - a * b),
        ("s", 1.0, |a, b| a * (1.0 - b)),
        ("i", 1.0, |a, b| a * b),
        ("l", 0.0, f64::max),
        ("d", 1.0, f64::min),
        ("f", 0.0, |a, b| (a - b).abs()),
    ];
    for (mode, alone, combine) in modes {
        for ([first, second], is_inverted) in
            [[1.0, 1.0], [0.8, 0.4]].into_iter().flat_map(|it| [(it, false), (it, true)])
        {
            let levels =
                [false, true, true, false].map(|is_inside| if is_inside == is_inverted { 0.0 } else { second });
            let own = mask(mode, 16, second, is_inverted);
            for (masks, below) in
                [(json!([mask("a", 0, first, false), own]), [first, first, 0.0, 0.0]), (json!([own]), [alone; 4])]
            {
                let picture =
                    midway(&mut renderer, &file([with(solid("#f00", [64, 64]), json!({"masksProperties": masks}))]));
                assert_near(
                    columns(&picture),
                    [0, 1, 2, 3].map(|i| (255.0 * combine(below[i], levels[i])).round() as u8),
                    2,
                );
            }
        }
    }
    let grown = with(mask("a", 16, 1.0, false), json!({"x": still(6)}));
    let picture = midway(&mut renderer, &file([with(solid("#f00", [64, 64]), json!({"masksProperties": [grown]}))]));
    assert_eq!(extent(&picture), [10, 0, 54, 64]);
}

#[test]
fn mattes_let_through_alpha_or_luminance_or_their_opposites() {
    let mut renderer = renderer();
    let band = |left: i32, level: f64, opacity: i32| json!({"ty": "gr", "it": [square([left, 0, left + 16, 64]), with(paint([level; 3]), json!({"o": still(opacity)}))]});
    let source =
        with(shape_layer([band(0, 1.0, 100), band(16, 0.2, 100), band(32, 1.0, 40)]), json!({"td": 1, "ind": 9}));
    for (kind, expected) in
        [(1, [255, 255, 102, 0]), (2, [0, 0, 153, 255]), (3, [255, 51, 102, 0]), (4, [0, 204, 153, 255])]
    {
        let content = with(solid("#f00", [64, 64]), json!({"tt": kind}));
        for layers in [[source.clone(), content.clone()], [with(content.clone(), json!({"tp": 9})), source.clone()]] {
            assert_near(columns(&midway(&mut renderer, &file(layers))), expected, 2);
        }
        let ended = file([with(source.clone(), json!({"op": 1})), content]);
        assert_eq!(columns(&midway(&mut renderer, &ended)), [expected[3]; 4]);
    }
}

#[test]
fn a_blend_mode_acts_within_the_animation_and_not_on_the_game() {
    let mut player = player(&file([with(solid("#808080", [64, 64]), json!({"bm": 1})), solid("#ff0000", [32, 64])]));
    let picture = render(SIZE, |scene| {
        scene.draw_rect([0.0; 2], [64.0; 2], AT_ORIGIN, BLUE);
        scene.append(player.scene().unwrap(), AT_ORIGIN);
    });
    assert_near(picture.pixel(9, 9), [128, 0, 0, 255], 1);
    assert_near(picture.pixel(40, 9), [128, 128, 128, 255], 1);
}

#[test]
fn effects_are_the_filters_of_their_names() {
    let mut renderer = renderer();
    let effect = |kind: i32, values: Value| json!({"ty": kind, "ef": values.as_array().unwrap().iter().map(|value| json!({"v": still(value.clone())})).collect::<Vec<_>>()});
    let cases = [
        (effect(29, json!([10, 1, 0])), Filter::blur(3.0), RED),
        (
            effect(25, json!([[0, 0, 1], 127.5, 90, 8, 10, 0])),
            Filter::drop_shadow([8.0, 0.0], 3.0, BLUE.with_alpha(0.5)),
            RED,
        ),
        (effect(21, json!([0, 0, [0, 1, 0], 0, 0, 0, 0.5])), Filter::content(), GREEN.with_alpha(0.5)),
        (effect(20, json!([[0, 0, 1], [0, 1, 0], 50])), Filter::content(), Color::rgba(0.5, 0.1063, 0.3937, 1.0)),
        (with(effect(29, json!([10])), json!({"en": 0})), Filter::content(), RED),
    ];
    for (effect, filter, color) in cases {
        let layer = with(solid("#f00", [20, 20]), json!({"ef": [effect], "ks": {"p": still([20, 20])}}));
        let draw =
            |scene: &mut cpatch::Scene| scene.draw_rect([0.0; 2], [20.0; 2], Transform::translate(20.0, 20.0), color);
        let expected = renderer.render(&scene(|scene| _ = scene.filter(&filter, draw)), SIZE).unwrap();
        assert_alike(&midway(&mut renderer, &file([layer])), &expected, 2);
    }
}

#[test]
fn what_is_not_played_is_named_and_the_rest_is_drawn() {
    let opacity = with(still(100), json!({"x": "wiggle(1, 2)"}));
    let effects =
        json!([{"ty": 5, "nm": "Glow", "mn": "ADBE Glo2"}, {"ty": 5, "nm": "Speed", "mn": "ADBE Slider Control"}]);
    let layers = [
        with(solid("#f00", [8, 8]), json!({"nm": "card", "ddd": 1, "ks": {"o": opacity}, "ef": effects})),
        with(
            shape_layer([square([8, 8, 20, 20]), json!({"ty": "tw"}), red()]),
            json!({"nm": "swirl", "ks": {"p": still(json!([null, 0]))}}),
        ),
        json!({"ty": 2, "nm": "photo", "refId": "absent"}),
    ];
    let mut player = player(&file(layers));
    let expected = [
        ("card", "3D"),
        ("card", "Glow"),
        ("card", "expression"),
        ("swirl", "twist"),
        ("swirl", "null"),
        ("photo", "absent"),
    ];
    let warnings = player.animation().warnings();
    let is_named =
        |(warning, (layer, thing)): (&String, (&str, &str))| warning.contains(layer) && warning.contains(thing);
    assert!(warnings.len() == expected.len() && warnings.iter().zip(expected).all(is_named), "{warnings:#?}");
    assert_eq!(extent(&show(&mut renderer(), &mut player, 0.0)), [0, 0, 20, 20]);
}

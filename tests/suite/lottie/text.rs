//! Text layers, against the engine's own text.

use super::*;
use cpatch::Transform;
use cpatch::text::{Align, Anchor, Fonts, TextStyle};
use std::sync::Arc;

/// Its origin is at (8, 24).
fn text_file(style: Value, animators: Value) -> Value {
    let style = with(json!({"f": "Sans", "s": 14, "lh": 21, "fc": [1, 0, 0]}), style);
    let text = json!({"d": {"sid": "words", "k": [{"t": 0, "s": style}]}, "a": animators});
    let layer = json!({"ty": 5, "nm": "title", "ks": {"p": still([8, 24])}, "t": text});
    with(file([layer]), json!({"fonts": {"list": [{"fName": "Sans", "fFamily": "DejaVu Sans", "fStyle": "Book"}]}}))
}

fn player_with_font(file: &Value) -> Player {
    let mut options = LoadOptions::default();
    options.fonts = Some(Arc::new(|family, style| {
        ([family, style] == ["DejaVu Sans", "Book"]).then(|| dejavu::sans::regular().into())
    }));
    Player::new(&Animation::parse("test.json", file.to_string().as_bytes(), &options).unwrap())
}

fn drawn(renderer: &mut Renderer, text: &str, style: TextStyle, [x, y]: [f32; 2]) -> Picture {
    let mut fonts = Fonts::new();
    fonts.add("sans", dejavu::sans::regular()).unwrap();
    renderer
        .render(&scene(|scene| _ = fonts.draw(scene, text, &style, Transform::translate(x, y), RED).unwrap()), SIZE)
        .unwrap()
}

fn on_baseline(across: f32) -> TextStyle {
    TextStyle::new(14.0).line_height(1.5).anchor(across, Anchor::Baseline)
}

/// A sample on an edge may fall on either side of it.
const ONE_SAMPLE: u8 = 17;

#[test]
fn a_text_layer_draws_what_the_engines_own_text_does() {
    let mut renderer = renderer();
    let cases = [
        (json!({"t": "AVé\rfig"}), "AVé\nfig", on_baseline(0.0)),
        (json!({"t": "ab", "tr": 500, "ca": 1}), "AB", on_baseline(0.0).letter_spacing(7.0)),
        (json!({"t": "Wide\u{3}i", "j": 2}), "Wide\ni", on_baseline(0.5).align(Align::Center)),
        (json!({"t": "to\rx", "j": 1}), "to\nx", on_baseline(1.0).align(Align::Right)),
        (json!({"t": "שלום"}), "שלום", on_baseline(0.0)),
        (
            json!({"t": "one two", "sz": [44, 40], "j": 1, "lh": 0}),
            "one two",
            TextStyle::new(14.0).wrap(44.0).align(Align::Right).line_height(1.2),
        ),
    ];
    for (style, text, own) in cases {
        let found = show(&mut renderer, &mut player_with_font(&text_file(style.clone(), json!([]))), 0.0);
        let expected = drawn(&mut renderer, text, own, [8.0, 24.0]);
        if style.get("sz").is_some() {
            assert!((0..4).all(|side| extent(&found)[side].abs_diff(extent(&expected)[side]) <= 1));
        } else {
            assert_alike(&found, &expected, ONE_SAMPLE);
        }
        assert!(ink(&found) > 9.0, "{text}");
    }
}

#[test]
fn a_text_is_replaced_by_slot_or_layer_and_brought_back() {
    let (mut renderer, mut player) = (renderer(), player_with_font(&text_file(json!({"t": "old"}), json!([]))));
    for (name, text, expected) in [("title", Some("42"), "42"), ("words", Some("new"), "new"), ("title", None, "old")] {
        player.set_text(name, text).unwrap();
        let expected = drawn(&mut renderer, expected, on_baseline(0.0), [8.0, 24.0]);
        assert_alike(&show(&mut renderer, &mut player, 0.0), &expected, ONE_SAMPLE);
    }
    assert!(player.set_text("other", Some("x")).unwrap_err().to_string().contains("\"other\""));
}

#[test]
fn an_animator_acts_on_the_letters_that_it_selects() {
    let mut renderer = renderer();
    let cases = [
        (json!({"s": {"s": moving([0], [100])}, "a": {"o": still(0)}}), "12", [8.0, 24.0]),
        (
            json!({"s": {"r": 2, "b": 3, "s": still(0), "e": still(1)}, "a": {"p": still([5, 20])}}),
            "1234",
            [13.0, 44.0],
        ),
        (json!({"s": {"a": still(50)}, "a": {"p": still([0, 20])}}), "1234", [8.0, 34.0]),
    ];
    for (animator, text, origin) in cases {
        let found =
            show(&mut renderer, &mut player_with_font(&text_file(json!({"t": "1234"}), json!([animator]))), 5.0);
        assert_alike(&found, &drawn(&mut renderer, text, on_baseline(0.0), origin), ONE_SAMPLE);
    }
}

#[test]
fn the_files_own_outlines_need_no_font_and_what_they_lack_is_named() {
    let shapes = json!([{"ty": "gr", "it": [square([0, -50, 50, 0])]}]);
    let letter =
        json!({"ch": "x", "fFamily": "DejaVu Sans", "style": "Book", "size": 9, "w": 100, "data": {"shapes": shapes}});
    let file = text_file(json!({"t": "xx\rx", "s": 20, "sc": [0, 0, 1], "sw": 2}), json!([]));
    let (mut renderer, mut lettered) = (renderer(), player(&with(file.clone(), json!({"chars": [letter]}))));
    assert!(lettered.set_text("title", Some("xy")).unwrap_err().to_string().contains("\"y\""));
    let picture = show(&mut renderer, &mut lettered, 0.0);
    assert_eq!(
        (extent(&picture), picture.pixel(7, 20), picture.pixel(8, 20)),
        ([7, 13, 39, 46], [0, 0, 255, 255], [255, 0, 0, 255])
    );
    assert_eq!(player(&file).animation().warnings(), ["layer \"title\": the font \"Sans\" is missing"]);
}

//! Damaged Lottie files: each plays or gives a clear error.

use super::files::{assert_clear, damaged};
use super::run;
use crate::lottie::{Animation, LoadOptions, Player};
use fastrand::Rng;
use serde_json::{Value, json};
use std::io::Write;
use std::sync::Arc;

/// It has every kind of layer, shape, mask and effect.
fn animation() -> Value {
    let still = |value: Value| json!({"a": 0, "k": value});
    let moving = |from: Value, to: Value| {
        json!({"a": 1, "k": [
            {"t": 0, "s": from, "o": {"x": [0.3], "y": [0]}, "i": {"x": 0.6, "y": 1.2}, "to": [3, 1], "ti": [0, 4]},
            {"t": 6, "s": to, "h": 1}, {"t": 9}]})
    };
    let contour = |x: i32| json!([{"c": true, "v": [[x, 2], [30, 5], [9, 28]], "i": [[0, 0], [-4, 1], [0, 0]], "o": [[0, 0], [2, 6], [0, 0]]}]);
    let place = json!({"ty": "tr", "a": still(json!([1, 2])), "p": moving(json!([3, 3]), json!([9, 14])), "s": still(json!([90, 110])),
        "r": moving(json!([0]), json!([40])), "sk": still(json!(9)), "sa": still(json!(20)), "o": still(json!(80))});
    let [path, size, number] = [moving(contour(1), contour(12)), still(json!([14, 9])), moving(json!([2]), json!([4]))];
    let color = json!({"sid": "accent", "k": [1, 0.5, 0]});
    let group = |items: Value| json!({"ty": "gr", "it": items, "bm": 1});
    let fill = json!({"ty": "fl", "c": color, "o": still(json!(70)), "r": 2});
    let shapes = json!([
        group(json!([{"ty": "sh", "ks": path}, {"ty": "el", "s": size, "d": 3}, {"ty": "mm", "mm": 3}, fill, place])),
        group(json!([{"ty": "rc", "s": size, "r": number}, {"ty": "op", "a": number, "lj": 2}, {"ty": "pb", "a": number}, fill])),
        group(json!([{"ty": "sr", "pt": number, "or": still(json!(9)), "ir": number, "os": number}, {"ty": "rd", "r": number},
            {"ty": "zz", "s": number, "r": number, "pt": still(json!(2))}, {"ty": "rp", "c": number, "o": number, "tr": place}])),
        {"ty": "gs", "w": number, "lc": 2, "t": 2, "s": size, "e": still(json!([30, 9])), "h": number, "a": number,
            "g": {"p": 2, "k": still(json!([0, 1, 0, 0, 1, 0, 0, 1, 0, 1, 0.5, 0]))}, "d": [{"n": "d", "v": number}, {"n": "o", "v": number}]},
        {"ty": "tm", "s": number, "e": still(json!(70)), "o": number, "m": 2}]);
    let style = json!({"t": "A b\rA", "f": "f", "s": 9, "j": 2, "tr": 20, "lh": 10, "fc": [1, 1, 0], "sc": [0, 0, 0], "sw": 1, "sz": [20, 20]});
    let animator = json!({"s": {"b": 3, "sh": 4, "r": 1, "s": number, "o": number}, "a": {"p": size, "r": number, "t": number, "fc": color}});
    let settings = json!([{"v": color}, {"v": color}, {"v": color}, {"v": number}, {"v": number}]);
    let effects = [20, 21, 25, 29].map(|kind| json!({"ty": kind, "ef": settings}));
    let masks = ["a", "s", "f"]
        .map(|mode| json!({"mode": mode, "inv": false, "pt": path, "o": still(json!(100)), "x": number}));
    json!({"w": 40, "h": 30, "fr": 10, "ip": 0, "op": 10, "markers": [{"cm": "m", "tm": 1, "dr": 2}],
        "slots": {"accent": {"p": still(json!([0, 0, 1]))}}, "fonts": {"list": [{"fName": "f", "fFamily": "f", "ascent": 70}]},
        "chars": [{"ch": "A", "fFamily": "f", "w": 60, "data": {"shapes": [{"ty": "sh", "ks": path}]}}],
        "assets": [{"id": "inner", "layers": [{"ty": 4, "ks": place, "ao": 1, "shapes": shapes}]}, {"id": "image", "p": "data:,"}],
        "layers": [
            {"ty": 1, "ind": 1, "td": 1, "sw": 20, "sh": 20, "sc": "#ffcc00", "ks": place},
            {"ty": 0, "ind": 2, "tt": 4, "tp": 1, "refId": "inner", "w": 30, "h": 30, "sr": 2, "st": 1, "masksProperties": masks},
            {"ty": 5, "ind": 3, "nm": "words", "parent": 2, "ef": effects, "t": {"d": {"k": [{"t": 0, "s": style}]}, "a": [animator], "m": {"g": 2}}},
            {"ty": 0, "refId": "inner", "tm": moving(json!([0]), json!([1])), "ip": 1, "op": 9}, {"ty": 2, "refId": "image"}]})
}

/// Replaces about one value in `rarity`.
fn mutate(rng: &mut Rng, value: &mut Value, rarity: u32) {
    let numbers = [0.0, -1.0, 1.0, 2.0, 3.0, 0.5, 1e-30, 1e-7, 40.0, 1e6, 1e14, -1e14, 1e300];
    match value {
        Value::Number(_) if rng.u32(0..rarity) == 0 => *value = numbers[rng.usize(0..numbers.len())].into(),
        _ if rng.u32(0..8 * rarity) == 0 => {
            *value = [json!(null), json!([]), json!({}), json!("inner")][rng.usize(0..4)].clone()
        }
        Value::Array(items) => items.iter_mut().for_each(|item| mutate(rng, item, rarity)),
        Value::Object(fields) => fields.values_mut().for_each(|field| mutate(rng, field, rarity)),
        _ => {}
    }
}

fn archive(json: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in [("manifest.json", &br#"{"animations": [{"id": "x"}]}"#[..]), ("a/x.json", json)] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn animations() {
    let options = LoadOptions {
        fonts: Some(Arc::new(|_, _| Some(dejavu::sans::extra_light().into()))),
        ..LoadOptions::default()
    };
    let whole = Animation::parse("whole", &archive(animation().to_string().as_bytes()), &options).unwrap();
    assert!(Player::new(&whole).scene().unwrap().len() > 5);
    run(150, &[620378467495, 351860192912, 1071351884968, 735189163550], |rng| {
        let mut json = animation();
        mutate(rng, &mut json, 150);
        let bytes = match (rng.u8(0..8), json.to_string().into_bytes()) {
            (0, text) => damaged(rng, &text),
            (1, text) => damaged(rng, &archive(&text)),
            (_, text) => text,
        };
        // A panic while reading becomes an error too, but one that says no place.
        let parsed = Animation::parse("damaged", &bytes, &options);
        assert!(
            !parsed
                .as_ref()
                .is_err_and(|error| ["index", "overflow", "unwrap"].iter().any(|it| error.to_string().contains(it)))
        );
        let Some(mut player) = assert_clear(parsed).as_ref().map(Player::new) else { return };
        assert_clear(player.set_text("words", rng.bool().then_some("AA A")));
        for _ in 0..2 {
            player.seek(rng.f64() * 11.0);
            assert_clear(player.scene());
        }
    });
}

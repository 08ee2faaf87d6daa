//! Lottie animations. Each is written here, and compared with what its numbers must give.

mod files;
mod layers;
mod playing;
mod shapes;
mod text;

use crate::support::*;
use cpatch::headless::{Picture, Renderer};
use cpatch::lottie::{Animation, LoadOptions, Player};
use serde_json::{Value, json};

const SIZE: [u32; 2] = [64, 64];

/// An object with some more fields.
fn with(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

fn still(value: impl Into<Value>) -> Value {
    json!({"a": 0, "k": value.into()})
}

/// At an even pace, from frame 0 to frame 10.
fn moving(from: impl Into<Value>, to: impl Into<Value>) -> Value {
    json!({"a": 1, "k": [{"t": 0, "s": from.into(), "o": {"x": 0, "y": 0}, "i": {"x": 1, "y": 1}}, {"t": 10, "s": to.into()}]})
}

fn polygon(points: &[[i32; 2]]) -> Value {
    json!({"c": true, "v": points})
}

/// By its left, top, right and bottom.
fn box_path([left, top, right, bottom]: [i32; 4]) -> Value {
    polygon(&[[left, top], [right, top], [right, bottom], [left, bottom]])
}

fn square(edges: [i32; 4]) -> Value {
    json!({"ty": "sh", "ks": still(box_path(edges))})
}

fn paint(rgb: [f64; 3]) -> Value {
    json!({"ty": "fl", "c": still(rgb), "o": still(100)})
}

fn red() -> Value {
    paint([1.0, 0.0, 0.0])
}

fn shape_layer(shapes: impl Into<Value>) -> Value {
    json!({"ty": 4, "shapes": shapes.into()})
}

fn solid(color: &str, [width, height]: [i32; 2]) -> Value {
    json!({"ty": 1, "sw": width, "sh": height, "sc": color})
}

fn file(layers: impl Into<Value>) -> Value {
    json!({"v": "5.12.0", "w": 64, "h": 64, "fr": 10, "ip": 0, "op": 20, "layers": layers.into()})
}

fn parse(file: &Value) -> cpatch::Result<Animation> {
    Animation::parse("test.json", file.to_string().as_bytes(), &LoadOptions::default())
}

fn player(file: &Value) -> Player {
    Player::new(&parse(file).unwrap())
}

fn show(renderer: &mut Renderer, player: &mut Player, frame: f64) -> Picture {
    player.seek(frame);
    renderer.render(player.scene().unwrap(), SIZE).unwrap()
}

/// Frame 5 of a file that has no warnings.
fn midway(renderer: &mut Renderer, file: &Value) -> Picture {
    let mut player = player(file);
    assert_eq!(player.animation().warnings(), [""; 0]);
    show(renderer, &mut player, 5.0)
}

/// The left, top, right and bottom of the pixels that are more than half covered.
fn extent(picture: &Picture) -> [u32; 4] {
    let inked = pixels(picture.size).filter(|&(x, y)| picture.pixel(x, y)[3] > 127);
    inked.fold([u32::MAX, u32::MAX, 0, 0], |[l, t, r, b], (x, y)| [l.min(x), t.min(y), r.max(x + 1), b.max(y + 1)])
}

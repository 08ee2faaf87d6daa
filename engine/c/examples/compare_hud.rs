//! Draws the scene of `samples/c` through the Rust API, and compares it with the PNG file that the sample wrote.

use engine::headless::{Device, Renderer};
use engine::svg::{Document, LoadOptions};
use engine::text::{Fonts, TextStyle};
use engine::*;

const SIZE: [u32; 2] = [640, 360];
const ICON: &[u8] = br#"<svg xmlns="http://www.w3.org/2000/svg" width="32" height="32">
    <path d="M16 1l5 10 10 5-10 5-5 10-5-10-10-5 10-5z" fill="currentColor"/></svg>"#;

fn hud() -> Result<Scene> {
    let (glass, gold) = (Color::rgba(0.05, 0.07, 0.12, 0.8), Color::rgba(1.0, 0.8, 0.3, 1.0));
    let fill = |outline: Outline| Shape::fill(outline, FillRule::NonZero);
    let mut scene = Scene::new();

    let (place, bar) = (Transform::translate(24.0, 24.0), Outline::rounded_rect([0.0, 0.0], [200.0, 20.0], 10.0));
    let health =
        Gradient::linear([0.0, 0.0], [200.0, 0.0], &[(0.0, Color::hex(0xE04030)), (1.0, Color::hex(0x60E070))]);
    let (inside, level) = (fill(bar.clone())?, fill(Outline::rect([0.0, 0.0], [140.0, 20.0]))?);
    scene.draw(&inside, place, glass);
    scene.clip(&inside, place, |scene| scene.draw(&level, place, health));
    scene.draw(&Shape::stroke(bar, &Stroke::new(2.0))?, place, Color::WHITE);

    let place = Transform::translate(560.0, 80.0) * Transform::rotate(0.5);
    let dashed = Stroke::new(3.0).cap(Cap::Round).dashes(&[10.0, 7.0], 0.0);
    scene.draw(&fill(Outline::circle([0.0, 0.0], 56.0))?, place, glass);
    scene.draw(&Shape::stroke(Outline::arc([0.0, 0.0], 46.0, 0.0, 5.0), &dashed)?, place, gold);

    let (mut fonts, style) = (Fonts::new(), TextStyle::new(16.0).wrap(180.0));
    fonts.add("ui", dejavu::sans::regular())?;
    let quest = fonts.layout("Reach the old tower before nightfall", &style, Color::WHITE)?;
    let icon = Document::parse(ICON, &LoadOptions::default())?.convert(&Converter::new(), 4.0)?;
    let panel = fill(Outline::rounded_rect([0.0, 0.0], [250.0, 64.0], 12.0))?;
    let shadow = Filter::drop_shadow([0.0, 4.0], 6.0, Color::BLACK.with_alpha(0.6));
    let place = Transform::translate(24.0, 264.0);
    scene.layer(0.9, Blend::Normal, |scene| {
        scene.filter(&shadow, |scene| {
            scene.draw(&panel, place, Color::hex(0x34507C));
            scene.append(&icon.scene_with_color(gold), place * Transform::translate(14.0, 16.0));
            quest.draw(scene, place * Transform::translate(58.0, 13.0));
        })
    });
    Ok(scene)
}

/// The colour of the sample's own scene, as `0xRRGGBB`.
fn skyline(x: u32, y: u32) -> u32 {
    let is_tower = x % 40 < 34 && y >= SIZE[1] - (50 + x / 40 * 53 % 110);
    if is_tower { 0x181C2C } else { 0x203060 + 0x100804 * (y / 30) }
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let file = std::fs::read(std::env::args_os().nth(1).ok_or("usage: compare_hud FILE.png")?)?;
    let mut written = vec![0; (4 * SIZE[0] * SIZE[1]) as usize];
    png::Decoder::new(std::io::Cursor::new(file)).read_info()?.next_frame(&mut written)?;

    let mut options = Options::default();
    options.lazy_pipelines = true;
    let layer = Renderer::new(Device::new()?, options)?.render(&hud()?, SIZE)?;
    for (index, (found, above)) in (0..).zip(written.chunks(4).zip(&layer.pixels)) {
        let (x, y) = (index % SIZE[0], index / SIZE[0]);
        let below = (skyline(x, y) << 8 | 255).to_be_bytes();
        let blended =
            [0, 1, 2, 3].map(|c| f32::from(above[c]) + f32::from(below[c]) * f32::from(255 - above[3]) / 255.0);
        if found.iter().zip(blended).any(|(&found, blended)| (f32::from(found) - blended).abs() > 1.5) {
            return Err(format!("the pixel {x}, {y} is {found:?} from C++, and {blended:?} from Rust").into());
        }
    }
    println!("ok: C++ and Rust draw the same pixels");
    Ok(())
}

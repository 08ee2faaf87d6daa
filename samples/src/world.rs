//! The shortcut tree: a sign on a curved surface that stays sharp at any distance, behind a HUD on a curved visor.

use crate::host::{Decal, Frame, Renderer, Sample};
use crate::hud::Hud;
use crate::overlay::Overlay;
use anyhow::{Context, Result};
use cpatch::text::{Align, Fonts, TextStyle};
use cpatch::tree::{Settings, Warp};
use cpatch::{
    Color, FillRule, FrameInfo, Gradient, Method, Options, Outline, Samples, Scene, Shape, Stroke, Transform,
};

const SIGN_SIZE: [u32; 2] = [1024, 512];
/// Two for each edge between the `FACETS` of `sign.vert`.
const SIGN_VERTICES: u32 = 2 * 129;

struct World {
    // The overlay waits for the device when it is dropped, so it comes before what frames use.
    overlay: Overlay,
    decal: Decal,
    sign: Scene,
    hud: Hud,
    scene: Scene,
}

fn sign() -> Result<Scene> {
    let (mut scene, mut fonts, amber) = (Scene::new(), Fonts::new(), Color::hex(0xffb347));
    let plate = Shape::fill(Outline::rounded_rect([4.0, 4.0], [1016.0, 504.0], 48.0), FillRule::NonZero)?;
    let enamel =
        Gradient::linear([0.0, 0.0], [0.0, 512.0], &[(0.0, Color::hex(0x14606e)), (1.0, Color::hex(0x0b2740))]);
    scene.draw(&plate, Transform::IDENTITY, enamel);
    let border = Shape::stroke(
        Outline::rounded_rect([22.0, 22.0], [980.0, 468.0], 32.0),
        &Stroke::new(6.0).dashes(&[30.0, 10.0], 0.0),
    )?;
    scene.draw(&border, Transform::IDENTITY, amber);
    fonts.add("sign", dejavu::serif::bold())?;
    let lines = [
        ("RELAY 7", 150.0, 60.0, Color::WHITE),
        ("Authorised crews only", 56.0, 250.0, amber),
        ("Keep clear of the dish while the beacon is lit", 24.0, 350.0, Color::WHITE),
        ("Report any fault to the east gate before you climb", 9.0, 420.0, Color::WHITE),
        ("If you can read this, you are too close", 2.5, 447.0, amber),
        ("and still no texel in sight", 0.9, 457.5, Color::WHITE),
    ];
    for (text, size, y, color) in lines {
        let style = TextStyle::new(size).wrap(SIGN_SIZE[0] as f32).align(Align::Center);
        fonts.draw(&mut scene, text, &style, Transform::translate(0.0, y), color)?;
    }
    Ok(scene)
}

pub fn start(renderer: &Renderer) -> Result<Box<dyn Sample>> {
    let mut options = Options::default();
    (options.method, options.samples) = (Method::Tree(Settings::default()), Samples::X8);
    let overlay = Overlay::new(renderer, options)?;
    let set_layout = overlay.node.vector_texture_layout().context("the node has no tree")?;
    let decal = Decal::new(
        renderer,
        set_layout,
        [include_bytes!("../spirv/sign.vert.spv"), include_bytes!("../spirv/sign.frag.spv")],
    )?;
    Ok(Box::new(World { overlay, decal, sign: sign()?, hud: Hud::new()?, scene: Scene::new() }))
}

impl Sample for World {
    fn frame(&mut self, frame: &Frame<'_>) -> Result<()> {
        // The sign never changes, so after its first frames this records nothing.
        let mut info = FrameInfo::new(SIGN_SIZE, frame.number, frame.completed);
        (info.layer, info.as_texture) = (1, true);
        let sign = self.overlay.node.prepare(&self.sign, info)?;
        let texture = sign.vector_texture().context("the frame is no texture")?;

        let (mut info, centre) =
            (FrameInfo::new(frame.size, frame.number, frame.completed), frame.size.map(|side| side as f32 / 2.0));
        info.warp = Warp::Visor { center: centre, radius: centre[0], curvature: 0.14 };
        self.hud.fill_instruments(&mut self.scene, frame.size, frame.seconds)?;
        let visor = self.overlay.node.prepare(&self.scene, info)?;

        // SAFETY: both frames are recorded outside a pass, and used in the final one. The host submits them once.
        unsafe {
            sign.record(frame.commands);
            visor.record(frame.commands);
            frame.begin_final_pass();
            self.decal.draw(frame, texture, SIGN_VERTICES);
            visor.composite(frame.commands, &self.overlay.compositor);
        }
        Ok(())
    }
}

//! An animated HUD. Each widget converts its shapes once, and draws them anew in every frame.

mod bars;
mod compass;
mod menu;
mod minimap;
mod panel;
mod theme;

use crate::host::{Frame, Renderer, Sample};
use crate::overlay::Overlay;
use anyhow::Result;
use cpatch::{DebugView, Options, Scene, Transform};
use winit::event::{ElementState, WindowEvent};

/// The widgets are laid out for a screen of at least this many units.
const LAYOUT_SIZE: [f32; 2] = [1280.0, 720.0];

pub struct Hud {
    bars: bars::Bars,
    compass: compass::Compass,
    menu: menu::Menu,
    minimap: minimap::Minimap,
    panel: panel::Panel,
    /// In pixels.
    mouse: Option<[f32; 2]>,
    is_clicked: bool,
}

impl Hud {
    pub fn new() -> Result<Self> {
        Ok(Self {
            bars: bars::Bars::new()?,
            compass: compass::Compass::new()?,
            menu: menu::Menu::new()?,
            minimap: minimap::Minimap::new()?,
            panel: panel::Panel::new()?,
            mouse: None,
            is_clicked: false,
        })
    }

    pub fn fill_scene(&mut self, scene: &mut Scene, size: [u32; 2], seconds: f32) -> Result<()> {
        let [width, height] = size.map(|side| side as f32);
        let scale = (width / LAYOUT_SIZE[0]).min(height / LAYOUT_SIZE[1]);
        // Places a widget some units from a point given as fractions of the screen.
        let at = |[u, v]: [f32; 2], [x, y]: [f32; 2]| {
            Transform::translate((u * width).round(), (v * height).round())
                * Transform::scale(scale, scale)
                * Transform::translate(x, y)
        };
        scene.clear();
        self.bars.draw(scene, at([0.0, 1.0], [44.0, -136.0]), seconds)?;
        self.compass.draw(scene, at([0.5, 0.0], [0.0, 44.0]), seconds);
        self.minimap.draw(scene, at([0.0, 0.0], [150.0, 150.0]), seconds);
        self.panel.draw(scene, at([1.0, 0.5], [-196.0, 0.0]), seconds)?;
        self.menu.draw(scene, at([0.5, 0.5], [0.0, 30.0]), self.mouse, std::mem::take(&mut self.is_clicked));
        Ok(())
    }
}

struct HudSample {
    hud: Hud,
    scene: Scene,
    overlay: Overlay,
}

pub fn start(renderer: &Renderer) -> Result<Box<dyn Sample>> {
    Ok(Box::new(HudSample {
        hud: Hud::new()?,
        scene: Scene::new(),
        overlay: Overlay::new(renderer, Options::default())?,
    }))
}

impl Sample for HudSample {
    fn frame(&mut self, frame: &Frame<'_>) -> Result<()> {
        self.hud.fill_scene(&mut self.scene, frame.size, frame.seconds)?;
        self.overlay.draw(frame, &[(&self.scene, DebugView::Off)])
    }

    fn event(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::CursorMoved { position, .. } => self.hud.mouse = Some((*position).into()),
            WindowEvent::MouseInput { state: ElementState::Pressed, .. } => self.hud.is_clicked = true,
            _ => {}
        }
    }
}

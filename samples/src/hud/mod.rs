//! An animated HUD. Each widget converts its shapes once, and draws them anew in every frame.
//!
//! | File | Job |
//! | --- | --- |
//! | `theme`, `kit` | The colours, fonts and icons that the widgets share |
//! | `bars`, `chat`, `compass`, `dialog`, `field`, `minimap`, `log`, `menu`, `panel`, `reward` | A widget each |

mod bars;
mod chat;
mod compass;
mod dialog;
mod field;
mod kit;
mod log;
mod menu;
mod minimap;
mod panel;
mod reward;
mod theme;

use crate::host::{Frame, Renderer, Sample, WORLD_FORMAT};
use crate::overlay::Overlay;
use anyhow::Result;
use cpatch::text::Align;
use cpatch::{Alpha, DebugView, FrameStats, Image, Options, Pattern, Scene, Transform};
use winit::event::{ElementState, MouseScrollDelta, WindowEvent};

/// The widgets are laid out for a screen of at least this many units.
const LAYOUT_SIZE: [f32; 2] = [1280.0, 720.0];

pub struct Hud {
    bars: bars::Bars,
    chat: chat::Chat,
    compass: compass::Compass,
    dialog: dialog::Dialog,
    kit: kit::Kit,
    menu: menu::Menu,
    minimap: minimap::Minimap,
    panel: panel::Panel,
    reward: reward::Reward,
    /// In pixels.
    mouse: Option<[f32; 2]>,
    is_clicked: bool,
}

/// The pixels in a unit, and what places a widget some units from a point given as fractions of the screen.
fn layout(size: [u32; 2]) -> (f32, impl Fn([f32; 2], [f32; 2]) -> Transform) {
    let [width, height] = size.map(|side| side as f32);
    let scale = (width / LAYOUT_SIZE[0]).min(height / LAYOUT_SIZE[1]);
    (scale, move |[u, v]: [f32; 2], [x, y]: [f32; 2]| {
        Transform::translate((u * width).round(), (v * height).round())
            * Transform::scale(scale, scale)
            * Transform::translate(x, y)
    })
}

impl Hud {
    pub fn new() -> Result<Self> {
        let mut kit = kit::Kit::new()?;
        Ok(Self {
            bars: bars::Bars::new()?,
            chat: chat::Chat::new(&mut kit)?,
            compass: compass::Compass::new()?,
            dialog: dialog::Dialog::new()?,
            kit,
            menu: menu::Menu::new()?,
            minimap: minimap::Minimap::new()?,
            panel: panel::Panel::new()?,
            reward: reward::Reward::new()?,
            mouse: None,
            is_clicked: false,
        })
    }

    /// Starts `scene` with the widgets that have no effects.
    pub fn fill_instruments(&mut self, scene: &mut Scene, size: [u32; 2], seconds: f32) -> Result<()> {
        let (_, at) = layout(size);
        scene.clear();
        self.bars.draw(scene, &mut self.kit, at([0.0, 1.0], [64.0, -136.0]), seconds)?;
        self.compass.draw(scene, &mut self.kit, at([0.5, 0.0], [0.0, 54.0]), seconds)?;
        self.minimap.draw(scene, at([0.0, 0.0], [150.0, 150.0]), seconds);
        Ok(())
    }

    /// `world` is what the HUD is drawn over.
    pub fn fill_scene(&mut self, scene: &mut Scene, world: &Image, seconds: f32) -> Result<()> {
        let (scale, at) = layout(world.size());
        self.fill_instruments(scene, world.size(), seconds)?;
        self.panel.draw(
            scene,
            &mut self.kit,
            Pattern::backdrop(world, 14.0 * scale),
            at([1.0, 0.5], [-196.0, 0.0]),
            seconds,
        )?;
        self.dialog.draw(scene, &mut self.kit, at([0.0, 0.5], [72.0, -56.0]), scale, seconds)?;
        self.reward.draw(scene, at([0.0, 0.0], [280.0, 90.0]), seconds)?;
        self.chat.draw(scene, at([0.5, 1.0], [-170.0, -128.0]), seconds);
        self.menu.draw(
            scene,
            &mut self.kit,
            at([0.5, 0.5], [0.0, 30.0]),
            self.mouse,
            std::mem::take(&mut self.is_clicked),
        )?;
        Ok(())
    }

    /// Fills `scene` with a line that says how much of a frame of the HUD was reused.
    fn fill_readout(&mut self, scene: &mut Scene, size: [u32; 2], stats: FrameStats) -> Result<()> {
        let ((_, at), pixels) = (layout(size), u64::from(size[0]) * u64::from(size[1]));
        let kept_percent = 100 - 100 * stats.redrawn_pixels / pixels.max(1);
        let text = format!("REUSED: {} SURFACES, {kept_percent}% OF THE PIXELS", stats.reused_surfaces);
        let place = at([1.0, 1.0], [-190.0, -32.0]);
        scene.clear();
        scene.draw_rect([-160.0, -13.0], [320.0, 26.0], place, theme::GLASS);
        Ok(self.kit.label(scene, &text, (12.0, Align::Center), place, theme::GREEN)?)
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
        // SAFETY: the host has drawn the world and made it readable, and keeps it until the frame is complete.
        let world = unsafe { Image::from_view(frame.world, WORLD_FORMAT, frame.size, Alpha::Ignored) }?;
        self.hud.fill_scene(&mut self.scene, &world, frame.seconds)?;
        let hud = self.overlay.prepare(frame, 0, &self.scene, DebugView::Off)?;
        // In a layer of its own, the readout does not count towards what it reports.
        self.hud.fill_readout(&mut self.scene, frame.size, hud.stats())?;
        let readout = self.overlay.prepare(frame, 1, &self.scene, DebugView::Off)?;
        self.overlay.show(frame, &[hud, readout]);
        Ok(())
    }

    fn takes_keys(&self) -> bool {
        self.hud.chat.has_focus
    }

    fn event(&mut self, event: &WindowEvent) {
        if let Err(error) = self.hud.chat.event(&mut self.hud.kit, event) {
            eprintln!("The chat cannot show that: {error}");
        }
        match event {
            WindowEvent::CursorMoved { position, .. } => self.hud.mouse = Some((*position).into()),
            WindowEvent::MouseInput { state: ElementState::Pressed, .. } => self.hud.is_clicked = true,
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, lines), .. } => {
                self.hud.panel.log.scrolled -= lines / 2.0
            }
            _ => {}
        }
    }
}

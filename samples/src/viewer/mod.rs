//! An SVG or Lottie file under a camera, with the debug views and a graph of frame times.
//!
//! | File | Job |
//! | --- | --- |
//! | `subject`, `timeline` | The file, and the clock of an animation |
//! | `camera` | Pan, zoom, rotation and tilt |
//! | `graph` | The graph of frame times |
//! | `reload` | Compiles the engine's shaders again when they change |

mod camera;
mod graph;
#[cfg(feature = "hot-reload")]
mod reload;
mod subject;
mod timeline;

use crate::host::{Frame, Sample, Start};
use crate::overlay::Overlay;
use anyhow::{Context, Result};
use cpatch::{Color, DebugView, FillRule, Options, Outline, Samples, Scene, Shape};
use std::path::Path;
use subject::Subject;
use winit::event::{ElementState, KeyEvent, WindowEvent};

const SAMPLE_KEYS: [(&str, Samples); 5] =
    [("1", Samples::X1), ("2", Samples::X4), ("3", Samples::X8), ("4", Samples::X16), ("5", Samples::X32)];
const VIEWS: [DebugView; 4] = [DebugView::Off, DebugView::Patches, DebugView::Hierarchy, DebugView::ListLengths];

struct Viewer {
    subject: Subject,
    paper: Shape,
    camera: camera::Camera,
    graph: graph::Graph,
    options: Options,
    view: usize,
    /// `None` after the options have changed.
    overlay: Option<Overlay>,
    scenes: [Scene; 2],
    #[cfg(feature = "hot-reload")]
    watcher: reload::Watcher,
}

pub fn open(path: &Path) -> Result<Start> {
    let subject = Subject::load(path).with_context(|| path.display().to_string())?;
    let mut options = Options::default();
    options.timing = true;
    let viewer = Viewer {
        paper: Shape::fill(Outline::rect([0.0, 0.0], subject.size()), FillRule::NonZero)?,
        camera: camera::Camera::default(),
        graph: graph::Graph::new()?,
        subject,
        options,
        view: 0,
        overlay: None,
        scenes: Default::default(),
        #[cfg(feature = "hot-reload")]
        watcher: reload::Watcher::new()?,
    };
    Ok(Box::new(|_| Ok(Box::new(viewer))))
}

impl Sample for Viewer {
    fn frame(&mut self, frame: &Frame<'_>) -> Result<()> {
        #[cfg(feature = "hot-reload")]
        if let Some(folder) = self.watcher.poll() {
            // SAFETY: the shader tool has just built them.
            unsafe { self.options.set_shader_folder(folder) };
            self.overlay = None;
        }
        let overlay = match &mut self.overlay {
            Some(overlay) => overlay,
            empty => empty.insert(Overlay::new(frame.renderer, self.options.clone())?),
        };
        let (view, [picture, graph]) = (self.camera.matrix(self.subject.size(), frame.size), &mut self.scenes);
        picture.clear();
        picture.draw(&self.paper, view, Color::WHITE);
        picture.append(self.subject.scene(frame.seconds)?, view);
        self.graph.add(frame.seconds, overlay.node.gpu_stats(0));
        graph.clear();
        self.graph.draw(graph);
        if let Subject::Animation(timeline) = &mut self.subject {
            timeline.draw(graph, frame.size);
        }
        let layers =
            [overlay.prepare(frame, 0, picture, VIEWS[self.view])?, overlay.prepare(frame, 1, graph, DebugView::Off)?];
        overlay.show(frame, &layers);
        Ok(())
    }

    fn event(&mut self, event: &WindowEvent) {
        if let Subject::Animation(timeline) = &mut self.subject
            && timeline.event(event)
        {
            return;
        }
        self.camera.event(event);
        let WindowEvent::KeyboardInput {
            event: KeyEvent { text: Some(key), state: ElementState::Pressed, .. }, ..
        } = event
        else {
            return;
        };
        if let Some(&(_, samples)) = SAMPLE_KEYS.iter().find(|(known, _)| known == key) {
            (self.options.samples, self.overlay) = (samples, None);
            println!("Samples: {}", samples.count());
        } else if key == "d" {
            self.view = (self.view + 1) % VIEWS.len();
            println!("Debug view: {:?}", VIEWS[self.view]);
        }
    }
}

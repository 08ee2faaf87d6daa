//! One instance of an animation.

use super::Animation;
use super::cache::RecentShapes;
use super::item::{Builder, Treatment};
use super::stage::{Moment, Overrides, Stage};
use crate::error::{Error, Result};
use crate::{Blend, Color, Converter, Scene, Shape};
use kurbo::Affine;
use std::fmt;
use std::ops::Range;
use std::sync::PoisonError;

/// Layers stop showing at the animation's end, so the end is drawn this many frames early.
const BEFORE_END: f64 = 1e-6;

/// One instance of an [`Animation`], with its own clock, colours and texts.
#[derive(Clone)]
pub struct Player {
    animation: Animation,
    converter: Converter,
    frame: f64,
    /// The frames that the clock runs through. They may run backwards.
    range: Range<f64>,
    is_looping: bool,
    overrides: Overrides,
    recent: RecentShapes,
    scene: Scene,
    /// The frame that `scene` shows, unless an override has changed since.
    shown: Option<f64>,
}

impl Player {
    /// A player at the first frame, which loops through the whole animation.
    pub fn new(animation: &Animation) -> Self {
        Self {
            animation: animation.clone(),
            converter: Converter::new(),
            frame: 0.0,
            range: 0.0..animation.frames(),
            is_looping: true,
            overrides: Overrides::default(),
            recent: RecentShapes::default(),
            scene: Scene::new(),
            shown: None,
        }
    }

    /// Converts shapes with this, and so on its pool.
    #[must_use]
    pub fn with_converter(self, converter: Converter) -> Self {
        Self { converter, shown: None, ..self }
    }

    /// The animation that it plays.
    pub fn animation(&self) -> &Animation {
        &self.animation
    }

    /// The current frame, counted from the animation's first.
    pub fn frame(&self) -> f64 {
        self.frame
    }

    /// Goes to any frame, which may be a fraction. One outside the animation is the nearer end, and NaN is the start.
    pub fn seek(&mut self, frame: f64) {
        self.frame = self.within(frame);
    }

    fn within(&self, frame: f64) -> f64 {
        if frame > 0.0 { frame.min(self.animation.frames()) } else { 0.0 }
    }

    /// Goes to the start of some frames, such as a [marker's](Animation::marker), and has [`advance`](Self::advance) run
    /// through them. If they start after their end, they run backwards.
    pub fn play(&mut self, frames: Range<f64>, is_looping: bool) {
        self.range = self.within(frames.start)..self.within(frames.end);
        (self.frame, self.is_looping) = (self.range.start, is_looping);
    }

    /// Moves the clock on, or back if `seconds` is negative. A time that is not finite moves nothing.
    pub fn advance(&mut self, seconds: f64) {
        let Range { start, end } = self.range;
        let (direction, length) = (if end < start { -1.0 } else { 1.0 }, (end - start).abs());
        let done = (self.frame - start) * direction + seconds * self.animation.frame_rate();
        if done.is_finite() {
            self.frame = match done {
                _ if self.is_looping && length > 0.0 => start + done.rem_euclid(length) * direction,
                _ if done >= length => end,
                _ => start + done.max(0.0) * direction,
            };
        }
    }

    /// Whether it has reached the end of frames that do not loop. It then stays there.
    pub fn is_finished(&self) -> bool {
        !self.is_looping && self.frame == self.range.end
    }

    /// Replaces the colour of the slots and the layers that have this name, or with `None` brings the file's back.
    ///
    /// A layer takes the colour in all its fills, strokes and text, and a precomposition in all its layers. The file's
    /// opacities still count. Nothing is converted again.
    ///
    /// # Errors
    ///
    /// If nothing with colours has this name.
    pub fn set_color(&mut self, name: &str, color: Option<Color>) -> Result<()> {
        let document = &self.animation.document;
        let id = document.names.get(name).filter(|id| document.colored.contains(id)).ok_or_else(|| {
            Error::Invalid(format!("{} has no colour slot, and no layer with colours, named \"{name}\"", document.name))
        })?;
        let earlier = match color {
            Some(color) => self.overrides.colors.insert(*id, color),
            None => self.overrides.colors.remove(id),
        };
        self.shown = self.shown.filter(|_| earlier == color);
        Ok(())
    }

    /// Replaces the text of the slots and the text layers that have this name, or with `None` brings the file's back.
    /// It is laid out at once, in the file's style, so call this when the text changes.
    ///
    /// # Errors
    ///
    /// If no text has this name, or its font is missing or lacks a character. The earlier text then stays.
    pub fn set_text(&mut self, name: &str, text: Option<&str>) -> Result<()> {
        let document = &self.animation.document;
        let id = document.names.get(name);
        let layers: Vec<_> = document.texts.iter().filter(|layer| id.is_some_and(|id| layer.is_named(*id))).collect();
        if layers.is_empty() {
            return Err(Error::Invalid(format!("{} has no text slot or text layer named \"{name}\"", document.name)));
        }
        let mut texts = self.overrides.texts.clone();
        for layer in layers {
            texts.remove(&layer.index);
            if let Some(text) = text {
                let settings = layer.set(&mut document.typesetter.lock().unwrap_or_else(PoisonError::into_inner), text);
                texts.insert(layer.index, settings.map_err(|error| error.within(format_args!("text \"{name}\"")))?);
            }
        }
        (self.overrides.texts, self.shown) = (texts, None);
        Ok(())
    }

    /// The current frame, in the animation's own units. [Append](Scene::append) it under any matrix, or
    /// [tinted](Scene::append_tinted) to fade it as one.
    ///
    /// Only the shapes that have changed since the last call are converted.
    ///
    /// # Errors
    ///
    /// If a path of this frame is over a limit. The error names the file and the layer, and other frames still play.
    pub fn scene(&mut self) -> Result<&Scene> {
        if self.shown != Some(self.frame) {
            self.evaluate().map_err(|error| error.within(&self.animation.document.name))?;
            self.shown = Some(self.frame);
        }
        Ok(&self.scene)
    }

    /// The distinct shapes of the scene that was last made.
    pub fn shapes(&self) -> &[Shape] {
        &self.recent.shapes
    }

    fn evaluate(&mut self) -> Result<()> {
        let document = &*self.animation.document;
        let time = document.first_time + self.frame.min(document.frames - BEFORE_END).max(0.0);
        let mut stage = Stage::new(&self.overrides, document.frame_rate);
        let content = document.root.draw(&mut stage, Moment { time, ..Moment::default() });
        let shape_of_order =
            self.recent.update(&stage.orders, &stage.paths, &document.constant_shapes, &self.converter)?;
        // The layer keeps blend modes from reaching what the game draws below. It costs nothing if there are none.
        let isolated = Treatment::Layer { opacity: 1.0, blend: Blend::Normal };
        let root = content.map(|content| content.treated(Treatment::Crop(document.size)).treated(isolated));
        let builder = Builder { shapes: &self.recent.shapes, shape_of_order: &shape_of_order };
        self.scene.clear();
        builder.add(&mut self.scene, root.into_iter().collect(), Affine::IDENTITY, Affine::IDENTITY);
        Ok(())
    }
}

impl fmt::Debug for Player {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Player").field("animation", &self.animation).field("frame", &self.frame).finish_non_exhaustive()
    }
}

//! A bar for each recent frame: grey for the whole frame, and colours for the stages that drew the picture.

use cpatch::{Color, FillRule, GpuStats, Outline, Result, Scene, Shape, Transform};
use std::collections::VecDeque;

const FRAMES: usize = 120;
const SIZE: [f32; 2] = [2.0 * FRAMES as f32, 60.0];
const MARGIN: f32 = 8.0;
const SIXTIETH: f32 = 1.0 / 60.0;
const STAGE_COLORS: [u32; 7] = [0xb388ff, 0xff8ad8, 0x4fd8ff, 0x6bf2a8, 0xfff176, 0xffb347, 0xff5468];

pub struct Graph {
    square: Shape,
    /// The seconds of each frame, and of its stages.
    frames: VecDeque<(f32, Vec<f32>)>,
    last_seconds: f32,
    last_number: u64,
}

impl Graph {
    pub fn new() -> Result<Self> {
        let square = Shape::fill(Outline::rect([0.0, 0.0], [1.0, 1.0]), FillRule::NonZero)?;
        Ok(Self { square, frames: VecDeque::new(), last_seconds: f32::INFINITY, last_number: 0 })
    }

    pub fn add(&mut self, seconds: f32, gpu: Option<&GpuStats>) {
        // A frame in which the picture did not change has no stages.
        let fresh = gpu.filter(|gpu| std::mem::replace(&mut self.last_number, gpu.number) != gpu.number);
        let stages = fresh.iter().flat_map(|gpu| &gpu.stages).map(|(_, time)| time.as_secs_f32()).collect();
        self.frames.push_front(((seconds - std::mem::replace(&mut self.last_seconds, seconds)).max(0.0), stages));
        self.frames.truncate(FRAMES);
    }

    /// The white line is at a sixtieth of a second.
    pub fn draw(&self, scene: &mut Scene) {
        let most =
            self.frames.iter().map(|(whole, stages)| whole.max(stages.iter().sum())).fold(2.0 * SIXTIETH, f32::max);
        let mut bar = |x: f32, width: f32, [from, to]: [f32; 2], color: Color| {
            let place = Transform::translate(MARGIN + x, MARGIN + SIZE[1] * (1.0 - to / most));
            scene.draw(&self.square, place * Transform::scale(width, SIZE[1] * (to - from) / most), color);
        };
        bar(0.0, SIZE[0], [0.0, most], Color::BLACK.with_alpha(0.8));
        for (age, (whole, stages)) in self.frames.iter().enumerate() {
            let (x, mut below) = (SIZE[0] - 2.0 * (age + 1) as f32, 0.0);
            bar(x, 2.0, [0.0, *whole], Color::hex(0x667080));
            for (time, &color) in stages.iter().zip(STAGE_COLORS.iter().cycle()) {
                bar(x, 2.0, [below, below + time], Color::hex(color));
                below += time;
            }
        }
        bar(0.0, SIZE[0], [SIXTIETH, SIXTIETH + most / SIZE[1]], Color::WHITE);
    }
}

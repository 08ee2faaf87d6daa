//! The device, and races in which cpatch runs twice: as the chosen class of device, and as a discrete GPU.

use crate::ours::Ours;
use crate::timing::{Contender, WARM_UP, race_all};
use anyhow::Result;
use clap::{Args, ValueEnum};
use cpatch::headless::Device;
use cpatch::{DeviceClass, Options, Scene, Transform};
use std::array::from_fn;
use std::sync::Arc;

/// The heading of a column that repeats the one before it with the code that a discrete GPU gets.
pub const AS_A_GPU: &str = "As a GPU";

#[derive(Args)]
pub struct Flags {
    /// How many frames to take the median of
    #[arg(long, global = true, default_value_t = 9, value_parser = clap::value_parser!(u32).range(1..))]
    pub frames: u32,
    /// The Vulkan device for cpatch and the rivals: its index, or a part of its name [default: the best one]
    #[arg(long, global = true, value_name = "NAME_OR_INDEX")]
    device: Option<String>,
    /// The kind of device whose code cpatch runs beside a discrete GPU's [default: the device's own kind]
    #[arg(long, global = true, value_enum, value_name = "CLASS")]
    device_class: Option<Class>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Class {
    Discrete,
    Integrated,
    Cpu,
}

pub struct Setup {
    pub device: Arc<Device>,
    class: DeviceClass,
    pub frames: u32,
}

/// A renderer of the chosen class, and one of the discrete class.
pub type Pair = [Ours; 2];

/// Draws the frame of a number.
pub type Draw<'a> = &'a dyn Fn(&mut Ours, u32) -> Result<()>;

/// Draws all of a scene in each frame.
pub fn redraw(scene: &Scene, view: Transform) -> impl Fn(&mut Ours, u32) -> Result<()> {
    move |ours, frame| ours.redraw(scene, view, frame)
}

impl Setup {
    /// Opens the device, and prints what the tables are measured on.
    pub fn open(flags: &Flags) -> Result<Self> {
        let (device, frames) = (flags.device.as_deref().map_or_else(Device::new, Device::find)?, flags.frames);
        let class = match flags.device_class {
            Some(Class::Discrete) => DeviceClass::Discrete,
            Some(Class::Integrated) => DeviceClass::Integrated,
            Some(Class::Cpu) => DeviceClass::Cpu,
            None => device.info().class,
        };
        println!("Milliseconds on {} with {}, medians of {frames} frames.", device.name(), device.info().driver);
        println!(
            "cpatch has the class {class:?}. \"{AS_A_GPU}\" repeats the column before it with the class Discrete."
        );
        Ok(Self { device: device.into(), class, frames })
    }

    pub fn pair(&self, size: [u16; 2]) -> Result<Pair> {
        self.pair_with(size, &Options::default())
    }

    pub fn pair_with(&self, size: [u16; 2], options: &Options) -> Result<Pair> {
        Ok([self.single(size, options)?, self.of_class(DeviceClass::Discrete, size, options)?])
    }

    /// A renderer of the chosen class.
    pub fn single(&self, size: [u16; 2], options: &Options) -> Result<Ours> {
        self.of_class(self.class, size, options)
    }

    fn of_class(&self, class: DeviceClass, size: [u16; 2], options: &Options) -> Result<Ours> {
        let mut options = options.clone();
        options.device_class = Some(class);
        Ours::new(&self.device, size, options)
    }

    /// The number of the last frame of a race.
    pub fn last_frame(&self) -> u32 {
        WARM_UP + self.frames - 1
    }

    /// The median milliseconds of both renderers of each pair, and of the other contenders. All take turns.
    pub fn race<const PAIRS: usize, const OTHERS: usize>(
        &self,
        pairs: [(&mut Pair, Draw<'_>); PAIRS],
        others: [Contender<'_>; OTHERS],
    ) -> Result<([[f64; 2]; PAIRS], [f64; OTHERS])> {
        let mut ours = pairs.map(|(pair, draw)| pair.each_mut().map(|ours| move |frame: u32| draw(ours, frame)));
        let ours = ours.as_flattened_mut().iter_mut().map(|turn| turn as Contender<'_>);
        let mut all: Vec<_> = ours.chain(others.into_iter().map(|turn| turn as Contender<'_>)).collect();
        let ms = race_all(self.frames, &mut all)?;
        Ok((from_fn(|pair| [ms[2 * pair], ms[2 * pair + 1]]), from_fn(|other| ms[2 * PAIRS + other])))
    }
}

//! The command line. Flags that resvg also has keep its names and meanings.

use clap::{Args, Parser, Subcommand, ValueEnum};
use cpatch::headless::Device;
use cpatch::{Color, DebugView, DeviceClass, Samples, Transform};
use std::path::PathBuf;

#[derive(Parser)]
#[command(name = "cpatch", version, about)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Draws an SVG or Lottie file to a PNG with straight alpha
    #[command(args_override_self = true)]
    Render {
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[arg(value_name = "OUT.png")]
        output: PathBuf,
        #[command(flatten)]
        settings: Settings,
        /// Paints over the picture to show how the patch method drew it
        #[arg(long, value_enum, value_name = "VIEW")]
        debug_view: Option<View>,
    },
    /// Filters an SVG or Lottie file exactly, on the CPU, to a mip chain: OUT-0.png, OUT-1.png and so on, down to one pixel
    #[command(args_override_self = true, mut_arg("method", |arg| arg.default_value("analytic").hide(true)))]
    #[command(mut_arg("filter", |arg| arg.default_value("mitchell")), mut_arg("samples", |arg| arg.hide(true)))]
    #[command(mut_arg("curves", |arg| arg.hide(true)), mut_arg("max_error", |arg| arg.hide(true)))]
    #[command(mut_arg("device", |arg| arg.hide(true)), mut_arg("device_class", |arg| arg.hide(true)))]
    Bake {
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[arg(value_name = "OUT.png")]
        output: PathBuf,
        #[command(flatten)]
        settings: Settings,
        /// Stops after this many levels
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
        levels: Option<u32>,
    },
    /// Times the conversion and full redraws of an SVG or Lottie file
    #[command(args_override_self = true)]
    Bench {
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[command(flatten)]
        settings: Settings,
        /// How many frames and conversions to take the median of
        #[arg(long, value_name = "N", default_value_t = 15, value_parser = clap::value_parser!(u32).range(1..))]
        frames: u32,
        /// Prints one line of JSON instead of a table
        #[arg(long)]
        json: bool,
    },
    /// Checks that the device draws right, and prints a report to paste into a bug report. Needs no files
    #[command(args_override_self = true)]
    SelfTest {
        #[command(flatten)]
        hardware: Hardware,
        /// Runs only the cases that have this text in their names
        #[arg(long, value_name = "TEXT")]
        only: Option<String>,
        /// Where to write the pictures of the cases that fail
        #[arg(long, value_name = "DIR", default_value = "cpatch-self-test")]
        pictures: PathBuf,
        /// Prints one line of JSON instead of a table
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args, Clone)]
pub struct Hardware {
    /// The Vulkan device: its index, or a part of its name [default: the best one]
    #[arg(long, value_name = "NAME_OR_INDEX")]
    device: Option<String>,
    /// Runs the code that this kind of device gets [default: the device's own kind]
    #[arg(long, value_enum, value_name = "CLASS")]
    device_class: Option<Class>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Class {
    Discrete,
    Integrated,
    Cpu,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum View {
    Patches,
    Hierarchy,
    ListLengths,
}

impl From<View> for DebugView {
    fn from(view: View) -> Self {
        match view {
            View::Patches => Self::Patches,
            View::Hierarchy => Self::Hierarchy,
            View::ListLengths => Self::ListLengths,
        }
    }
}

impl Hardware {
    pub fn open(&self) -> cpatch::Result<Device> {
        self.device.as_deref().map_or_else(Device::new, Device::find)
    }

    pub fn class(&self) -> Option<DeviceClass> {
        self.device_class.map(|class| match class {
            Class::Discrete => DeviceClass::Discrete,
            Class::Integrated => DeviceClass::Integrated,
            Class::Cpu => DeviceClass::Cpu,
        })
    }
}

#[derive(Args, Clone)]
pub struct Settings {
    /// Scales the drawing to this width; with --height, to fit both
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub width: Option<u32>,
    /// Scales the drawing to this height
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub height: Option<u32>,
    /// Scales the drawing by this factor, unless --width or --height is given
    #[arg(short, long, value_name = "F", default_value_t = 1.0, value_parser = zoom)]
    pub zoom: f64,
    /// Which frame of a Lottie animation to draw. The first is 0, and it may be a fraction [default: 0]
    #[arg(long, value_name = "F", value_parser = frame)]
    pub frame: Option<f64>,
    /// A CSS colour to draw behind the drawing [default: transparent]
    #[arg(long, value_name = "COLOR", value_parser = color)]
    pub background: Option<Color>,
    /// Samples in a pixel: 1, 4, 8, 16 or 32 [default: 16, or with stencil 4, which every device has]
    #[arg(long, value_name = "N", value_parser = samples)]
    samples: Option<Samples>,
    /// A row-major projective transform of the finished picture's pixel coordinates
    #[arg(long, value_name = "a,b,c,d,e,f,g,h,i", allow_hyphen_values = true, value_parser = matrix)]
    pub matrix: Option<Transform>,
    /// How to draw
    #[arg(long, value_enum, default_value_t = Method::Patch)]
    pub method: Method,
    /// How a pixel weights what is around it. The patch and stencil methods have only the box
    #[arg(long, value_enum, default_value_t = Filter::Box)]
    pub filter: Filter,
    /// Blends and filters in linear light
    #[arg(long)]
    pub linear: bool,
    /// With stencil: how curves are drawn
    #[arg(long, value_enum, default_value_t = Curves::Implicit)]
    pub curves: Curves,
    /// With stencil: how far an edge may be from the true one, in pixels
    #[arg(long, value_name = "PX", default_value_t = cpatch::stencil::Settings::default().max_error_px)]
    pub max_error: f32,
    #[command(flatten)]
    pub hardware: Hardware,
    #[command(flatten)]
    pub styles: Styles,
    #[command(flatten)]
    pub fonts: Fonts,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Method {
    /// Curved patches, in compute shaders
    Patch,
    /// The shortcut tree, built and sampled in compute shaders
    Tree,
    /// Stencil, then cover, in a render pass
    Stencil,
    /// Closed-form filtering on the CPU, with no samples and no Vulkan device
    Analytic,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Curves {
    /// By their implicit forms
    Implicit,
    /// By a look-up texture
    LookUp,
    /// As polygons, in fans
    Polygon,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Filter {
    /// The mean over the pixel
    Box,
    /// Two pixels wide
    Tent,
    /// Mitchell-Netravali, four pixels wide
    Mitchell,
    /// With tree: the cardinal cubic B-spline
    Bspline,
    /// With analytic: the quadratic B-spline
    Quadratic,
    /// With analytic: Lanczos, of radius 2
    Lanczos2,
    /// With analytic: Lanczos, of radius 3
    Lanczos3,
    /// With analytic: a windowed jinc, of radius 2
    Radial2,
    /// With analytic: a windowed jinc, of radius 3
    Radial3,
}

impl Settings {
    pub fn samples(&self) -> Samples {
        self.samples.unwrap_or(if self.method == Method::Stencil { Samples::X4 } else { Samples::X16 })
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Styles")]
pub struct Styles {
    /// What `currentColor` is [default: the drawing's own, or black]
    #[arg(long, value_name = "COLOR", value_parser = color)]
    pub current_color: Option<Color>,
    /// Sets the custom property --NAME; may be given several times
    #[arg(long, value_name = "NAME=VALUE", value_parser = custom_property)]
    pub var: Vec<(String, String)>,
    /// Takes the dark colour scheme
    #[arg(long)]
    pub dark: bool,
    /// Draws strokes that are thinner than a pixel one pixel wide, and fainter
    #[arg(long)]
    pub even_strokes: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Fonts")]
pub struct Fonts {
    /// Loads the fonts in this folder; may be given several times
    #[arg(long, value_name = "DIR")]
    pub use_fonts_dir: Vec<PathBuf>,
    /// Leaves out the system's fonts
    #[arg(long)]
    pub skip_system_fonts: bool,
    /// The family that `serif` means
    #[arg(long, value_name = "NAME", default_value = "Times New Roman")]
    pub serif_family: String,
    /// The family that `sans-serif` means
    #[arg(long, value_name = "NAME", default_value = "Arial")]
    pub sans_serif_family: String,
    /// The family that `cursive` means
    #[arg(long, value_name = "NAME", default_value = "Comic Sans MS")]
    pub cursive_family: String,
    /// The family that `fantasy` means
    #[arg(long, value_name = "NAME", default_value = "Impact")]
    pub fantasy_family: String,
    /// The family that `monospace` means
    #[arg(long, value_name = "NAME", default_value = "Courier New")]
    pub monospace_family: String,
}

fn zoom(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|zoom: &f64| zoom.is_finite() && *zoom > 0.0).ok_or("expected a number above zero")
}

fn frame(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|frame: &f64| frame.is_finite() && *frame >= 0.0).ok_or("expected a number from zero up")
}

fn color(text: &str) -> Result<Color, &'static str> {
    let color: svgtypes::Color = text.parse().map_err(|_| "expected a CSS colour, such as white or #336699")?;
    Ok(Color::rgb8(color.red, color.green, color.blue).with_alpha(f32::from(color.alpha) / 255.0))
}

fn custom_property(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name and a value, such as accent=orange")?;
    Ok((format!("--{}", name.strip_prefix("--").unwrap_or(name)), value.into()))
}

fn samples(text: &str) -> Result<Samples, &'static str> {
    text.parse().ok().and_then(Samples::from_count).ok_or("expected 1, 4, 8, 16 or 32")
}

fn matrix(text: &str) -> Result<Transform, &'static str> {
    let entries: Option<Vec<f64>> =
        text.split(',').map(|entry| entry.trim().parse().ok().filter(|entry: &f64| entry.is_finite())).collect();
    match entries.as_deref() {
        Some(&[a, b, c, d, e, f, g, h, i]) => Ok(Transform::from_rows([[a, b, c], [d, e, f], [g, h, i]])),
        _ => Err("expected nine finite numbers with commas between them"),
    }
}

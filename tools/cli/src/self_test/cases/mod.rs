//! What the self-test draws, with which options, and how near the pictures must be.

mod groups;
mod inks;
mod lists;
mod shapes;

use super::art::Art;
use super::figure::Point;
use super::reference::{self, Expected, Kernel, View, patterns};
use cpatch::ash::vk;
use cpatch::tree::Warp;
use cpatch::{Color, DebugView, DeviceClass, Method, Options, Samples, Transform, analytic, stencil, tree};
use inks::Inks;
use shapes::Pose;

/// The size of most pictures. Neither side is a whole number of tiles.
const SIZE: [u32; 2] = [203, 141];

// Tolerances, out of 255, beyond the reference's own slack.
/// Vulkan lets a store to 8 bits round either way, and so may the blend that composites it.
const TWO_ROUNDINGS: f32 = 2.0;
/// For pictures that are blended in 8 bits draw by draw, or whose filter the reference only approximates.
const MANY_ROUNDINGS: f32 = 4.0;

/// How far `f32` may misplace an edge in pictures of this size.
const ROUNDING_PX: f64 = 1.0 / 256.0;

#[derive(Clone)]
pub struct Case {
    name: String,
    pub size: [u32; 2],
    pub art: Art,
    /// A simpler scene that must give the same picture, for the reference to draw instead.
    pub equivalent: Option<Art>,
    /// The frame before, if this one is to redraw only what differs.
    pub before: Option<Art>,
    /// What the host's pass is cleared to. It is transparent or opaque, and in linear light only transparent.
    pub background: Color,
    pub warp: Warp,
    pub debug_view: DebugView,
    pub is_timed: bool,
}

impl Case {
    fn new(name: impl Into<String>, art: Art) -> Self {
        Self {
            name: name.into(),
            size: SIZE,
            art,
            equivalent: None,
            before: None,
            background: Color::TRANSPARENT,
            warp: Warp::None,
            debug_view: DebugView::Off,
            is_timed: false,
        }
    }

    pub fn full_name(&self, suite_name: &str) -> String {
        format!("{suite_name}: {}", self.name)
    }
}

#[derive(Clone)]
pub enum Renderer {
    Node(Options),
    Analytic(analytic::Settings),
}

/// The cases of one renderer.
pub struct Suite {
    pub name: String,
    pub renderer: Renderer,
    pub cases: Vec<Case>,
    pub tolerance: f32,
    /// Whether it only tries what an option changes, and leaves the other pipelines to the suite without that option.
    #[cfg_attr(not(test), expect(dead_code, reason = "it limits what the tests hold a suite to"))]
    pub is_variant: bool,
    pattern: Vec<Point>,
    kernel: Kernel,
    margin_px: f64,
}

impl Suite {
    pub fn expect(&self, case: &Case) -> Vec<Expected> {
        let (subdivisions, linear_light, is_on_gpu) = match &self.renderer {
            Renderer::Node(options) => (1, options.linear_light, options.device_class != Some(DeviceClass::Cpu)),
            Renderer::Analytic(settings) => (4, settings.linear_light, false),
        };
        // Vulkan allows a sine to be off by 2^-11, and a twist multiplies that by up to its radius.
        let of_warp = if let Warp::Twist { radius, .. } = case.warp { f64::from(radius) / 2048.0 } else { 0.0 };
        let view = View {
            size: case.size,
            pattern: self.pattern.clone(),
            subdivisions,
            kernel: self.kernel,
            // The tree takes its base colour from its first batch of samples, which on a GPU is small to save registers.
            base_samples: self.pattern.len().min(if is_on_gpu { 4 } else { usize::MAX }),
            warp: case.warp,
            linear_light,
            margin_px: self.margin_px + of_warp,
        };
        reference::expect(case.equivalent.as_ref().unwrap_or(&case.art), case.background, &view)
    }
}

/// `base` has the options that all nodes share, which must include the class of device.
pub fn suites(base: &Options, limits: &vk::PhysicalDeviceLimits) -> Vec<Suite> {
    let mut base = base.clone();
    (base.lazy_pipelines, base.timing) = (true, true);
    [patch_suites(&base), tree_suites(&base), stencil_suites(&base, limits), analytic_suites()]
        .into_iter()
        .flatten()
        .collect()
}

fn patch_suites(base: &Options) -> Vec<Suite> {
    let suite = |name: &str, samples: Samples, linear_light: bool, cases: Vec<Case>| {
        let mut options = base.clone();
        (options.samples, options.linear_light) = (samples, linear_light);
        Suite {
            name: name.into(),
            renderer: Renderer::Node(options),
            cases,
            tolerance: TWO_ROUNDINGS,
            is_variant: linear_light || samples != Samples::X16,
            pattern: patterns::standard(samples.count()),
            kernel: Kernel::Box,
            margin_px: ROUNDING_PX,
        }
    };
    let mut cases = Vec::new();
    for pose in [Pose::Upright, Pose::Turned, Pose::Tilted] {
        cases.extend(Inks::PLAIN.map(|inks| shapes::sampler(inks, pose)));
        cases.extend([shapes::sampler(Inks::Rich, pose), shapes::seams(pose), groups::clips(pose)]);
    }
    cases.extend([shapes::huge(), groups::images(false), groups::images(true), groups::shadows()]);
    cases.extend([groups::layers(), groups::masks(), groups::blends(), groups::blurs(), groups::filters()]);
    cases.extend([Pose::Upright, Pose::Turned].into_iter().flat_map(lists::long_lists));
    cases.extend(lists::debug_views());
    cases.extend([groups::convolution(), groups::partial_redraw(), shapes::scattered(), shapes::crowd()]);

    let in_light = vec![shapes::sampler(Inks::TranslucentGradients, Pose::Upright), groups::blurs()];
    let counts = [
        (Samples::X1, "1 sample"),
        (Samples::X4, "4 samples"),
        (Samples::X8, "8 samples"),
        (Samples::X32, "32 samples"),
    ];
    let by_samples = counts.map(|(samples, name)| {
        suite(&format!("patch, {name}"), samples, false, vec![shapes::sampler(Inks::Translucent, Pose::Upright)])
    });
    let main = [suite("patch", Samples::X16, false, cases), suite("patch, linear light", Samples::X16, true, in_light)];
    main.into_iter().chain(by_samples).collect()
}

fn tree_suites(base: &Options) -> Vec<Suite> {
    let center = SIZE.map(|side| side as f32 / 2.0);
    // The filters take these in turn. The B-spline, which magnifies any slack, misses the twist, which has the most.
    let mut warps = [
        ("twist", Warp::Twist { center, radius: 60.0, angle: 0.9 }),
        ("lens", Warp::Lens { center, radius: 60.0, magnification: 1.8 }),
        ("visor", Warp::Visor { center, radius: 100.0, curvature: 0.15 }),
        ("projective warp", Warp::Projective(Transform::translate(9.0, 4.0) * Transform::tilt(0.3, -0.2, 900.0))),
    ]
    .into_iter()
    .cycle();
    let filters = [
        ("box", tree::PixelFilter::Box, Kernel::Box),
        ("tent", tree::PixelFilter::Tent, Kernel::Tent),
        ("mitchell", tree::PixelFilter::Mitchell, Kernel::Mitchell),
        ("bspline", tree::PixelFilter::BSpline, Kernel::BSpline),
    ];
    let suite = |(name, filter, kernel): (&str, tree::PixelFilter, Kernel)| {
        // One scene for each level of richness, which each have their own pipelines.
        let mut cases = vec![
            shapes::sampler(Inks::Translucent, Pose::Upright),
            shapes::sampler(Inks::Gradients, Pose::Turned),
            groups::clips(Pose::Upright),
        ];
        for (case, (name, warp)) in cases.clone().into_iter().zip(&mut warps) {
            cases.push(Case { name: format!("{}, {name}", case.name), warp, ..case });
        }
        if kernel == Kernel::Box {
            cases.extend([shapes::sampler(Inks::Rich, Pose::Tilted), shapes::seams(Pose::Upright), shapes::crowd()]);
        }
        let (mut options, mut settings) = (base.clone(), tree::Settings::default());
        settings.filter = filter;
        (options.method, options.samples) = (Method::Tree(settings), Samples::X16);
        Suite {
            name: format!("tree, {name}"),
            renderer: Renderer::Node(options),
            cases,
            tolerance: TWO_ROUNDINGS,
            is_variant: false,
            pattern: patterns::blue_noise(),
            kernel,
            // In perspective, the tree draws curves as lines that are within 1/64 of a pixel.
            margin_px: ROUNDING_PX + if kernel == Kernel::Box { 1.0 / 64.0 } else { 0.0 },
        }
    };
    filters.map(suite).into()
}

fn stencil_suites(base: &Options, limits: &vk::PhysicalDeviceLimits) -> Vec<Suite> {
    // Every device has 4 samples, but only the standard locations are known.
    let samples = if limits.standard_sample_locations == vk::TRUE { Samples::X4 } else { Samples::X1 };
    let snapping_px = 1.5 * 0.5_f64.powi(limits.sub_pixel_precision_bits as i32);
    let kinds = [
        ("implicit", stencil::Curves::Implicit),
        ("look-up", stencil::Curves::LookUpTexture),
        ("polygon", stencil::Curves::PolygonFan),
    ];
    let suite = |(name, curves): (&str, stencil::Curves)| {
        let mut cases = vec![
            shapes::sampler(Inks::Translucent, Pose::Upright),
            shapes::sampler(Inks::TranslucentGradients, Pose::Turned),
            shapes::sampler(Inks::Rich, Pose::Tilted),
            groups::clips(Pose::Upright),
        ];
        cases.extend((curves == stencil::Curves::Implicit).then(shapes::crowd));
        let (mut options, mut settings) = (base.clone(), stencil::Settings::default());
        settings.curves = curves;
        (options.method, options.samples) = (Method::Stencil(settings), samples);
        Suite {
            name: format!("stencil, {name}"),
            renderer: Renderer::Node(options),
            cases,
            tolerance: MANY_ROUNDINGS,
            is_variant: false,
            pattern: patterns::standard(samples.count()),
            kernel: Kernel::Box,
            margin_px: ROUNDING_PX + snapping_px + f64::from(settings.max_error_px),
        }
    };
    kinds.map(suite).into()
}

fn analytic_suites() -> Vec<Suite> {
    let filters = [
        ("box", analytic::PixelFilter::Box, Kernel::Box),
        ("tent", analytic::PixelFilter::Tent, Kernel::Tent),
        ("mitchell", analytic::PixelFilter::Mitchell, Kernel::Mitchell),
    ];
    let suite = |(name, filter, kernel): (&str, analytic::PixelFilter, Kernel)| {
        let mut settings = analytic::Settings::default();
        settings.filter = filter;
        Suite {
            name: format!("analytic, {name}"),
            renderer: Renderer::Analytic(settings),
            cases: vec![groups::icon()],
            tolerance: MANY_ROUNDINGS,
            is_variant: false,
            pattern: patterns::standard(32),
            kernel,
            margin_px: ROUNDING_PX,
        }
    };
    filters.map(suite).into()
}

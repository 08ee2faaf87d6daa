//! The flags, as each method's settings.

use crate::args::{Curves, Filter, Method, Settings};
use anyhow::{Result, bail};
use cpatch::{DeviceClass, Options, analytic, stencil, tree};

pub fn analytic(settings: &Settings) -> Result<analytic::Settings> {
    use analytic::PixelFilter;
    let mut chosen = analytic::Settings::default();
    chosen.linear_light = settings.linear;
    chosen.filter = match settings.filter {
        Filter::Box => PixelFilter::Box,
        Filter::Tent => PixelFilter::Tent,
        Filter::Mitchell => PixelFilter::Mitchell,
        Filter::Quadratic => PixelFilter::QuadraticBSpline,
        Filter::Lanczos2 => PixelFilter::Lanczos2,
        Filter::Lanczos3 => PixelFilter::Lanczos3,
        Filter::Radial2 => PixelFilter::Radial2,
        Filter::Radial3 => PixelFilter::Radial3,
        Filter::Bspline => bail!("only the tree method has the filter bspline; the analytic one has quadratic"),
    };
    Ok(chosen)
}

pub fn stencil(settings: &Settings) -> stencil::Settings {
    let mut chosen = stencil::Settings::default();
    chosen.max_error_px = settings.max_error;
    chosen.curves = match settings.curves {
        Curves::Implicit => stencil::Curves::Implicit,
        Curves::LookUp => stencil::Curves::LookUpTexture,
        Curves::Polygon => stencil::Curves::PolygonFan,
    };
    chosen
}

fn tree(filter: Filter) -> Result<tree::Settings> {
    let mut chosen = tree::Settings::default();
    chosen.filter = match filter {
        Filter::Box => tree::PixelFilter::Box,
        Filter::Tent => tree::PixelFilter::Tent,
        Filter::Mitchell => tree::PixelFilter::Mitchell,
        Filter::Bspline => tree::PixelFilter::BSpline,
        _ => bail!("this filter needs --method analytic"),
    };
    Ok(chosen)
}

/// For the methods that use a device.
pub fn options(settings: &Settings) -> Result<Options> {
    let mut options = Options::default();
    (options.samples, options.linear_light, options.lazy_pipelines) = (settings.samples(), settings.linear, true);
    options.device_class = settings.hardware.class();
    options.method = match (settings.method, settings.filter) {
        (Method::Patch, Filter::Box) => cpatch::Method::Patch,
        (Method::Stencil, Filter::Box) => cpatch::Method::Stencil(stencil(settings)),
        (Method::Tree, filter) => cpatch::Method::Tree(tree(filter)?),
        _ => bail!("this method has only the box filter; use --method tree or --method analytic"),
    };
    Ok(options)
}

/// As `--device-class` spells it.
pub fn class_name(class: DeviceClass) -> String {
    format!("{class:?}").to_lowercase()
}

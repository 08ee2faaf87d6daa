//! The four methods on the same drawings.

use crate::ours::Ours;
use crate::table::{header, sized};
use crate::timing::race;
use anyhow::{Context, Result};
use cpatch::headless::Device;
use cpatch::svg::{Document, LoadOptions};
use cpatch::{Converter, Error, Method, Options, Samples, Scene, Transform, analytic, stencil, tree};
use std::path::Path;
use std::sync::Arc;

/// Prints a file's row of times, and returns its row of counts.
fn measure(path: &Path, width: u16, device: &Arc<Device>, frames: u32) -> Result<String> {
    let (document, name) = (
        Document::parse(&std::fs::read(path)?, &LoadOptions::default())?,
        path.file_stem().unwrap_or_default().to_string_lossy(),
    );
    let scale = f32::from(width) / document.size()[0];
    let (size, view) = ([width, (document.size()[1] * scale).round().max(1.0) as u16], Transform::scale(scale, scale));
    let (drawing, mut scene) = (document.convert(&Converter::new(), scale)?, Scene::new());
    scene.append(drawing.scene(), view);

    let filtered = |filter: tree::PixelFilter| {
        let mut settings = tree::Settings::default();
        settings.filter = filter;
        Method::Tree(settings)
    };
    let (covered, boxed) = (Method::Stencil(Default::default()), filtered(tree::PixelFilter::Box));
    let setups = [
        (Method::Patch, Samples::X1),
        (covered.clone(), Samples::X1),
        (Method::Patch, Samples::X4),
        (covered, Samples::X4),
        (Method::Patch, Samples::X16),
        (boxed.clone(), Samples::X16),
        (boxed, Samples::X32),
        (filtered(tree::PixelFilter::BSpline), Samples::X32),
    ];
    let mut contenders = setups.map(|(method, samples)| {
        let mut options = Options::default();
        (options.method, options.samples) = (method, samples);
        let (mut ours, drawing) = (Ours::with(device, size, options).map_err(|error| error.to_string()), &drawing);
        move |frame: u32| {
            ours.as_mut().map_err(|error| anyhow::anyhow!("{error}"))?.redraw(drawing.scene(), view, frame)
        }
    });
    let times = race(frames, contenders.each_mut().map(|contender| contender as _))?;
    let baked = match race(
        frames,
        [&mut |_| Ok(analytic::bake(&scene, size.map(u32::from), &Default::default(), |_| {}).map(drop)?)],
    ) {
        Err(error) if matches!(error.downcast_ref(), Some(Error::NotDrawable(_))) => "-".into(),
        result => format!("{:.0}", result?[0]),
    };
    println!("| {name} | {} | {:.1}x | {baked} |", times.map(|ms| format!("{ms:.0}")).join(" | "), times[7] / times[6]);

    let count = |curves: stencil::Curves| {
        let mut settings = stencil::Settings::default();
        settings.curves = curves;
        stencil::count(&scene, size.map(u32::from), &settings)
            .map(|counts| [counts.triangles, counts.vertices, counts.tile_list_commands])
    };
    let (curved, fan) = (count(stencil::Curves::Implicit)?, count(stencil::Curves::PolygonFan)?);
    Ok(format!("| {name} | {} |", [0, 1, 2].map(|i| format!("{} | {}", curved[i], fan[i])).join(" | ")))
}

pub fn run(files: &[String], frames: u32) -> Result<()> {
    let (device, mut counts) = (Arc::new(Device::new()?), Vec::new());
    println!("Milliseconds on {}, medians of {frames} frames. A number after a method is its samples.", device.name());
    header(&[
        "Scene",
        "patch 1",
        "stencil 1",
        "patch 4",
        "stencil 4",
        "patch 16",
        "tree 16",
        "tree 32",
        "B-spline 32",
        "Ratio",
        "analytic",
    ]);
    for (path, width) in files.iter().map(|file| sized(file, 1024)) {
        counts.push(measure(path.as_ref(), width, &device, frames).with_context(|| path.to_owned())?);
    }
    header(&["Scene", "Triangles", "Fan", "Vertices", "Fan", "Tile-list commands", "Fan"]);
    println!("{}", counts.join("\n"));
    Ok(())
}

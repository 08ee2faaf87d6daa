//! The four methods on the same drawings.

use crate::setup::{AS_A_GPU, Setup, redraw};
use crate::table::{header, print_row, sized};
use crate::timing::race;
use anyhow::{Context, Result};
use cpatch::svg::{Document, LoadOptions};
use cpatch::{Converter, Error, Method, Options, Samples, Scene, Transform, analytic, stencil, tree};
use std::path::Path;

/// Prints a file's row of times, and returns its row of counts.
fn measure(path: &Path, width: u16, setup: &Setup) -> Result<String> {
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
    let boxed = filtered(tree::PixelFilter::Box);
    let options = |method: Method, samples: Samples| {
        let mut options = Options::default();
        (options.method, options.samples) = (method, samples);
        options
    };
    let pair = |method: Method| setup.pair_with(size, &options(method, Samples::X16));
    let (mut patch_16, mut tree_16) = (pair(Method::Patch)?, pair(boxed.clone())?);
    let draw = &redraw(drawing.scene(), view);
    let single = |method: Method, samples: Samples| {
        let mut ours = setup.single(size, &options(method, samples))?;
        anyhow::Ok(move |frame: u32| draw(&mut ours, frame))
    };
    let ([patch_16, tree_16], [patch_1, stencil_1, patch_4, stencil_4, tree_32, spline_32]) = setup.race(
        [(&mut patch_16, draw), (&mut tree_16, draw)],
        [
            &mut single(Method::Patch, Samples::X1)?,
            &mut single(Method::Stencil(Default::default()), Samples::X1)?,
            &mut single(Method::Patch, Samples::X4)?,
            &mut single(Method::Stencil(Default::default()), Samples::X4)?,
            &mut single(boxed, Samples::X32)?,
            &mut single(filtered(tree::PixelFilter::BSpline), Samples::X32)?,
        ],
    )?;
    let baked = match race(
        setup.frames,
        [&mut |_| Ok(analytic::bake(&scene, size.map(u32::from), &Default::default(), |_| {}).map(drop)?)],
    ) {
        Err(error) if matches!(error.downcast_ref(), Some(Error::NotDrawable(_))) => "-".into(),
        result => format!("{:.0}", result?[0]),
    };
    let times = [[patch_1, stencil_1], [patch_4, stencil_4], patch_16, tree_16, [tree_32, spline_32]];
    let cells = times.as_flattened().iter().map(|ms| format!("{ms:.0}"));
    print_row(&name, cells.chain([format!("{:.1}x", spline_32 / tree_32), baked]));

    let count = |curves: stencil::Curves| {
        let mut settings = stencil::Settings::default();
        settings.curves = curves;
        stencil::count(&scene, size.map(u32::from), &settings)
            .map(|counts| [counts.triangles, counts.vertices, counts.tile_list_commands])
    };
    let (curved, fan) = (count(stencil::Curves::Implicit)?, count(stencil::Curves::PolygonFan)?);
    Ok(format!("| {name} | {} |", [0, 1, 2].map(|i| format!("{} | {}", curved[i], fan[i])).join(" | ")))
}

pub fn run(files: &[String], setup: &Setup) -> Result<()> {
    println!("A number after a method is its samples. The ratio is that of the B-spline to the box.");
    let times = [
        ["patch 1", "stencil 1"],
        ["patch 4", "stencil 4"],
        ["patch 16", AS_A_GPU],
        ["tree 16", AS_A_GPU],
        ["tree 32", "B-spline 32"],
    ];
    header(&[&["Scene"], times.as_flattened(), &["Ratio", "analytic"]].concat());
    let mut counts = Vec::new();
    for (path, width) in files.iter().map(|file| sized(file, 1024)) {
        counts.push(measure(path.as_ref(), width, setup).with_context(|| path.to_owned())?);
    }
    header(&["Scene", "Triangles", "Fan", "Vertices", "Fan", "Tile-list commands", "Fan"]);
    println!("{}", counts.join("\n"));
    Ok(())
}

//! What motion costs: a frame that reuses what it can, as a share of a full redraw of the same scene.

use crate::blobs::SCREEN;
use crate::ours::Ours;
use crate::screens::{Dialog, MOST_SCROLL_PX, Screens};
use crate::setup::{AS_A_GPU, Setup};
use crate::table::header;
use anyhow::{Context, Result, ensure};
use cpatch::Scene;
use cpatch::headless::Picture;
use std::cell::RefCell;
use std::path::Path;

/// The frames of a motion that are drawn before the race. A node may need several to learn what is worth keeping.
const LEAD_IN: u32 = 15;
const MIDDLE: [f32; 2] = [SCREEN[0] as f32 / 2.0, SCREEN[1] as f32 / 2.0];
const AT_REST: Dialog = Dialog { opacity: 1.0, slide_px: 0.0, scroll_px: 0.0, credits: 1000 };

struct Case {
    change: &'static str,
    file_stem: &'static str,
    /// Lists the draws of the frame of a number.
    fill: fn(&mut Screens, &mut Scene, u32) -> Result<()>,
}

/// Goes from 0 up to `most` and back again, by one in each frame, so that no frame is like the one before.
fn to_and_fro(frame: u32, most: u32) -> f32 {
    (most - (frame % (2 * most)).abs_diff(most)) as f32
}

const CASES: [Case; 5] = [
    Case {
        change: "One number in the dialog, which is in a 90% opaque layer",
        file_stem: "number",
        fill: |screens, scene, frame| {
            screens.dialog(scene, MIDDLE, Dialog { opacity: 0.9, credits: 1000 + frame % 9000, ..AT_REST })
        },
    },
    Case {
        change: "The dialog's opacity",
        file_stem: "opacity",
        fill: |screens, scene, frame| {
            screens.dialog(scene, MIDDLE, Dialog { opacity: 0.3 + 0.01 * to_and_fro(frame, 65), ..AT_REST })
        },
    },
    Case {
        change: "The dialog slides by whole pixels",
        file_stem: "slide",
        fill: |screens, scene, frame| {
            screens.dialog(scene, MIDDLE, Dialog { slide_px: 7.0 * to_and_fro(frame, 100) - 350.0, ..AT_REST })
        },
    },
    Case {
        change: "Its rows scroll under the clip",
        file_stem: "scroll",
        fill: |screens, scene, frame| {
            screens.dialog(scene, MIDDLE, Dialog { scroll_px: to_and_fro(frame, MOST_SCROLL_PX), ..AT_REST })
        },
    },
    Case {
        change: "One of nine rotated, shadowed, overlapping cards lifts",
        file_stem: "cards",
        fill: |screens, scene, frame| screens.cards(scene, MIDDLE, 2.0 * to_and_fro(frame, 60)),
    },
];

fn save(picture: &Picture, path: &Path) -> Result<()> {
    // Over an opaque grey, the shadows show and the premultiplied colours need no division.
    let over_grey = |&[r, g, b, a]: &[u8; 4]| [r, g, b].map(|value| value.saturating_add((255 - a) / 2));
    let mut encoder = png::Encoder::new(std::fs::File::create(path)?, picture.size[0], picture.size[1]);
    encoder.set_color(png::ColorType::Rgb);
    Ok(encoder.write_header()?.write_image_data(&picture.pixels.iter().flat_map(over_grey).collect::<Vec<_>>())?)
}

/// Prints the case's row, and returns its last frame. The times include listing the scene and laying out its text.
fn measure(case: &Case, screens: &mut Screens, setup: &Setup) -> Result<Picture> {
    let listing = RefCell::new((screens, Scene::new()));
    let draw = |ours: &mut Ours, frame: u32, full_redraw: bool| {
        let (screens, scene) = &mut *listing.borrow_mut();
        scene.clear();
        (case.fill)(screens, scene, frame)?;
        ours.stats = ours.renderer.draw(scene, ours.size, full_redraw)?.stats;
        Ok(())
    };
    let (mut reusing, mut redrawing) = (setup.pair(SCREEN)?, setup.pair(SCREEN)?);
    for frame in 0..LEAD_IN {
        reusing.iter_mut().try_for_each(|ours| draw(ours, frame, false))?;
    }
    let ([reusing_ms, redrawing_ms], _) = setup.race(
        [
            (&mut reusing, &|ours, frame| draw(ours, LEAD_IN + frame, false)),
            (&mut redrawing, &|ours, frame| draw(ours, LEAD_IN + frame, true)),
        ],
        [],
    )?;

    // The scene is that of the last frame, so this only reads the layers back.
    let read = |ours: &mut Ours| ours.renderer.render(&listing.borrow().1, ours.size);
    for (reusing, redrawing) in reusing.iter_mut().zip(&mut redrawing) {
        let (found, expected) = (read(reusing)?.pixels, read(redrawing)?.pixels);
        let differences = found.as_flattened().iter().zip(expected.as_flattened()).map(|(a, b)| a.abs_diff(*b));
        let most = differences.max().unwrap_or(0);
        ensure!(most <= 1, "the last frame differs from a full redraw by {most}");
    }
    let [share, share_as_a_gpu] = [0, 1].map(|class| {
        let (part, whole) = (reusing_ms[class], redrawing_ms[class]);
        format!("{:.0}% ({part:.1} of {whole:.1} ms)", 100.0 * part / whole)
    });
    let Ours { stats, size, .. } = &reusing[0];
    println!(
        "| {} | {share} | {share_as_a_gpu} | {} | {:.1}% |",
        case.change,
        stats.reused_surfaces,
        stats.redrawn_pixels as f64 * 100.0 / f64::from(size[0] * size[1])
    );
    Ok(read(&mut reusing[0])?)
}

pub fn run(pictures: Option<&Path>, setup: &Setup) -> Result<()> {
    if let Some(folder) = pictures {
        ensure!(folder.is_dir(), "there is no folder at {}", folder.display());
    }
    let mut screens = Screens::new()?;
    header(&["Change in each frame", "Share of a full redraw", AS_A_GPU, "Reused surfaces", "Pixels redrawn"]);
    for case in &CASES {
        let picture = measure(case, &mut screens, setup).context(case.change)?;
        if let Some(path) = pictures.map(|folder| folder.join(case.file_stem).with_extension("png")) {
            save(&picture, &path).with_context(|| path.display().to_string())?;
        }
    }
    Ok(())
}

//! A screen full of text: most of it retained, and some that changes in every frame.

use crate::blobs::SCREEN;
use crate::ours::Ours;
use crate::setup::{AS_A_GPU, Setup};
use crate::table::header;
use anyhow::Result;
use cpatch::text::{Anchor, Fonts, TextLayout, TextStyle};
use cpatch::{Color, Scene, Transform};
use std::cell::RefCell;

/// It has 50 glyphs that are not spaces.
const SENTENCE: &str = "The relay tower will be quiet until the storm has gone over us";
const SENTENCES: u32 = 100;
const LABELS: u32 = 200;

fn draw_retained(scene: &mut Scene, sentences: &[TextLayout]) {
    for (index, sentence) in (0_u32..).zip(sentences) {
        sentence.draw(scene, Transform::translate((20 + index % 4 * 470) as f32, (10 + index / 4 * 20) as f32));
    }
}

fn draw_labels(scene: &mut Scene, fonts: &mut Fonts, frame: u32) -> Result<()> {
    let style = TextStyle::new(20.0).tabular_figures().anchor(1.0, Anchor::Baseline);
    for index in 0..LABELS {
        let place = Transform::translate((90 + index % 20 * 95) as f32, (580 + index / 20 * 50) as f32);
        fonts.draw(scene, &(1000 + (index * 37 + frame * 1111) % 9000).to_string(), &style, place, Color::WHITE)?;
    }
    Ok(())
}

pub fn run(setup: &Setup) -> Result<()> {
    let mut fonts = Fonts::new();
    fonts.add("sans", dejavu::sans::regular())?;
    let sentences = (0..SENTENCES).map(|_| fonts.layout(SENTENCE, &TextStyle::new(14.0), Color::WHITE));
    let (sentences, state) = (sentences.collect::<Result<Vec<_>, _>>()?, RefCell::new((fonts, Scene::new())));
    let list = |has_retained: bool, labels_frame: Option<u32>| {
        let (fonts, scene) = &mut *state.borrow_mut();
        scene.clear();
        draw_retained(scene, if has_retained { &sentences } else { &[] });
        labels_frame.map_or(Ok(()), |frame| draw_labels(scene, fonts, frame))
    };
    let draw = |ours: &mut Ours, frame: u32, full_redraw: bool| {
        list(true, Some(frame))?;
        Ok(ours.renderer.draw(&state.borrow().1, ours.size, full_redraw).map(drop)?)
    };
    let (mut reusing, mut redrawing) = (setup.pair(SCREEN)?, setup.pair(SCREEN)?);
    let ([reusing_ms, redrawing_ms], [retained_ms, labels_ms]) = setup.race(
        [
            (&mut reusing, &|ours, frame| draw(ours, frame, false)),
            (&mut redrawing, &|ours, frame| draw(ours, frame, true)),
        ],
        [&mut |_| list(true, None), &mut |frame| list(false, Some(frame))],
    )?;
    list(true, None)?;
    header(&["Text", "cpatch", AS_A_GPU]);
    println!("| Listing {} retained glyphs | {retained_ms:.2} | |", state.borrow().1.len());
    println!("| Shaping and listing {LABELS} labels of four digits | {labels_ms:.2} | |");
    println!("| A frame with both, in which all the labels change | {:.1} | {:.1} |", reusing_ms[0], reusing_ms[1]);
    println!("| The same as a full redraw | {:.1} | {:.1} |", redrawing_ms[0], redrawing_ms[1]);
    Ok(())
}

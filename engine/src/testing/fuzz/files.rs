//! Damaged drawings, images and fonts: each gives a result or an error.

use super::run;
use crate::svg::{Document, LoadOptions};
use crate::text::{Fonts, TextStyle};
use crate::{Color, Converter, Error, Image, Scene, Transform};
use fastrand::Rng;

const DRAWING: &str = r##"<?xml version="1.0" encoding="UTF-8"?><!-- a <comment> -->
<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64" viewBox="0 0 32 32">
<radialGradient id="g" fx="0.2" spreadMethod="reflect" r="0.4"><stop offset="0.1"/><stop offset="1" stop-color="#f80"/></radialGradient>
<pattern id="p" width="0.3" height="0.2" patternTransform="rotate(20)"><circle r="3" fill="url(#g)"/></pattern>
<clipPath id="c" transform="scale(2)"><rect width="12" height="9" rx="2"/></clipPath><mask id="m"><path d="M0 0h20v30z" fill="#fff"/></mask>
<filter id="f"><feGaussianBlur stdDeviation="1 2" result="b"/><feOffset dx="3"/><feMerge><feMergeNode/><feMergeNode in="b"/></feMerge></filter>
<g opacity="0.5" mask="url(#m)" filter="url(#f) sepia(0.4)" transform="matrix(1 0.2 0 1 2 3)"><path clip-path="url(#c)" fill="url(#p)"
d="M2 2C30 0 0 30 28 28A9 5 30 1 0 4 20Q1 9 9 9z" stroke="#00f" stroke-width="2" stroke-dasharray="3 1" stroke-miterlimit="9"/></g></svg>"##;

pub(super) fn damaged(rng: &mut Rng, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..6) {
        // Headers matter most.
        let at = (rng.f64().powi(2) * bytes.len() as f64) as usize;
        let end = (at + rng.usize(0..40)).min(bytes.len());
        match rng.u8(0..12) {
            0 => drop(bytes.drain(at..end)),
            1 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            2 => bytes.truncate(at.max(bytes.len() / 2)),
            _ => bytes.get_mut(at).into_iter().for_each(|byte| *byte = [0, 0x7F, 0xFF, rng.u8(..)][rng.usize(0..4)]),
        }
    }
    bytes
}

#[track_caller]
pub(super) fn assert_clear<T>(result: crate::Result<T>) -> Option<T> {
    result
        .inspect_err(|error| {
            assert!(
                matches!(error, Error::Decode(_) | Error::Limit { .. } | Error::NotFinite(_) | Error::Invalid(_)),
                "{error}"
            )
        })
        .ok()
}

#[test]
fn drawings() {
    run(400, &[], |rng| {
        let numbers = ["0", "-1", "1e-30", "1e9", "3e38", "0.00001", "99999"];
        let digit = |c: char| {
            if c.is_ascii_digit() && rng.u8(0..30) == 0 {
                numbers[rng.usize(0..numbers.len())].into()
            } else {
                c.to_string()
            }
        };
        let (head, body) = DRAWING.split_at(DRAWING.find("width").unwrap());
        let text = head.to_owned() + &body.chars().map(digit).collect::<String>();
        let bytes = if rng.bool() { text.into_bytes() } else { damaged(rng, text.as_bytes()) };
        assert_clear(
            Document::parse(&bytes, &LoadOptions::default())
                .and_then(|document| document.convert(&Converter::new(), 1.0)),
        );
    });
}

#[test]
fn images() {
    let pixels: Vec<u8> = (0..12 * 9).flat_map(|index| [index * 2, 90, 255 - index, 255]).collect();
    let [mut png, mut gif, mut webp, mut jpeg] = [const { Vec::new() }; 4];
    let mut encoder = png::Encoder::new(&mut png, 12, 9);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    let palette: Vec<u8> = pixels.chunks(4).flat_map(|pixel| pixel[..3].to_vec()).collect();
    let frame = gif::Frame::from_indexed_pixels(12, 9, Vec::from_iter(0..12 * 9), None);
    gif::Encoder::new(&mut gif, 12, 9, &palette).unwrap().write_frame(&frame).unwrap();
    image_webp::WebPEncoder::new(&mut webp).encode(&pixels, 12, 9, image_webp::ColorType::Rgba8).unwrap();
    jpeg_encoder::Encoder::new(&mut jpeg, 100).encode(&pixels, 12, 9, jpeg_encoder::ColorType::Rgba).unwrap();
    let files = [png, gif, webp, jpeg];
    for file in &files {
        let image = Image::decode("whole", file).unwrap();
        assert!(
            image.data.levels[0]
                .as_flattened()
                .iter()
                .zip(&pixels)
                .all(|(found, expected)| found.abs_diff(*expected) < 4)
        );
    }
    run(200, &[], |rng| {
        let file = &files[rng.usize(0..4)];
        assert_clear(Image::decode("damaged", &damaged(rng, file)));
    });
}

#[test]
fn fonts() {
    let files = [
        font_test_data::VAZIRMATN_VAR,
        font_test_data::COLRV0V1,
        font_test_data::CBDT,
        font_test_data::NOTO_HANDWRITING_SBIX,
    ];
    run(200, &[], |rng| {
        let (mut fonts, mut scene, file) = (Fonts::new(), Scene::new(), files[rng.usize(0..4)]);
        if let Some(font) = assert_clear(fonts.add("damaged", damaged(rng, file))) {
            assert_clear(fonts.draw(
                &mut scene,
                "A\u{C0} \u{F0100}\u{270D}",
                &TextStyle::new(9.0).weight(800.0).wrap(9.0),
                Transform::IDENTITY,
                Color::BLACK,
            ));
            let glyphs = (0..8).map(|_| crate::text::Glyph::new((rng.f32().powi(3) * 220.0) as u32, [0.0, 0.0]));
            assert_clear(font.draw(&mut scene, glyphs, 9.0, Transform::IDENTITY, Color::BLACK));
        }
    });
}

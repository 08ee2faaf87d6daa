//! SVG files as design tools export them.

use crate::support::*;
use crate::svg::{document, drawing, load, picture};
use cpatch::svg::{ColorScheme, LoadOptions, fontdb};
use cpatch::{Error, Scene, Transform};
use std::sync::Arc;

const SQUARE: &str = r#"<rect id="r" width="16" height="16""#;
const LIME: [u8; 4] = [0, 255, 0, 255];

fn middle(renderer: &mut cpatch::headless::Renderer, scene: &Scene) -> [u8; 4] {
    renderer.render(scene, [16, 16]).unwrap().pixel(8, 8)
}

#[test]
fn modern_colours_and_custom_properties_reach_every_place_that_takes_a_colour() {
    let bodies = [
        format!(r#"{SQUARE} fill="oklch(86.644% 0.29483 142.495)"/>"#),
        format!(r#"{SQUARE} style="fill:red;fill:color(display-p3 0 1 0)"/>"#),
        format!(
            r#"<style>:root{{--a:var(--b);--b:lime}}/*}}*/rect{{fill:red;fill:VAR(--a)!important}}</style>{SQUARE} style="fill:blue"/>"#
        ),
        format!(
            r##"<defs>{SQUARE} fill="var(--c, red)"/></defs><use href="#r" style="--c:blue"/><use href="#r" style="--c:lime"/>"##
        ),
        format!(r#"<g fill="lime" color="red">{SQUARE} fill="blue" style="fill:var(--unset)"/></g>"#),
        format!(r#"<g color="lime">{SQUARE} fill="color-mix(in lab, currentColor, lime)"/></g>"#),
        format!(
            r#"<linearGradient id="g"><stop style="stop-color:rgb(0 255 0 / 100%)"/></linearGradient>{SQUARE} fill="url(#g)"/>"#
        ),
        format!(r#"{SQUARE} fill="url(#missing) hwb(120 0% 0%)"/>"#),
        format!(r#"<filter id="f"><feFlood flood-color="light-dark(lime, red)"/></filter>{SQUARE} filter="url(#f)"/>"#),
        format!(r#"{SQUARE} x="-9" style="filter:drop-shadow(4px 0 color-mix(in srgb, lime, rgb(0 255 0)))"/>"#),
        r#"<path d="M0 8h16" style="--w:9;stroke-width:var(--w);stroke:var(--line,lime)"/>"#.into(),
    ];
    let renderer = &mut renderer();
    for body in bodies {
        let found = middle(renderer, drawing(&body).scene());
        assert!(found.iter().zip(LIME).all(|(a, b)| a.abs_diff(b) <= 1), "{body}: {found:?}");
    }
}

#[test]
fn a_value_that_cannot_be_read_is_named_and_the_earlier_one_stands() {
    let drawing = drawing(&format!(
        r#"{SQUARE} fill="red" style="fill:lime;fill:device-cmyk(0 1 1 0);font:9px/1 a;opacity:1"/>"#
    ));
    assert_eq!(picture(&drawing).pixel(8, 8), LIME);
    assert!(drawing.warnings().concat().contains("fill: \"device-cmyk(0 1 1 0)\""), "{:?}", drawing.warnings());
}

#[test]
fn the_game_sets_the_current_colour_the_custom_properties_and_the_scheme() {
    let (mut options, renderer) = (LoadOptions::default(), &mut renderer());
    (options.current_color, options.color_scheme) = (Some(GREEN), ColorScheme::Dark);
    options.custom_properties.push(("--accent".into(), "lime".into()));
    let bodies = [
        format!(r#"{SQUARE} fill="currentColor"/>"#),
        format!(r#"<style>:root{{--accent:red}}</style>{SQUARE} fill="var(--accent)"/>"#),
        format!(r#"{SQUARE} fill="light-dark(red, lime)"/>"#),
        format!(r#"{SQUARE} style="color-scheme:light;fill:light-dark(lime, red)"/>"#),
        format!(
            "<style>@media (prefers-color-scheme: dark){{rect{{fill:lime}}}}@media print{{rect{{fill:red}}}}</style>{SQUARE}/>"
        ),
    ];
    for body in bodies {
        assert_eq!(middle(renderer, load(document(&body), &options).unwrap().scene()), LIME, "{body}");
    }
    options.custom_properties[0].0 = "accent".into();
    assert!(matches!(load(document(""), &options), Err(Error::Invalid(text)) if text.contains("accent")));
}

#[test]
fn each_use_of_an_icon_has_its_own_current_colour_and_the_same_shapes() {
    // The last colour is the one that stands for `currentColor` within usvg.
    let icon = drawing(
        r##"<linearGradient id="g"><stop stop-color="currentColor"/><stop offset="1" stop-color="currentColor"/></linearGradient>
        <path d="M0 0h16v4H0" fill="currentColor"/><path d="M0 4h16v4H0" fill="url(#g)"/>
        <path d="M0 8h16v4H0" fill="color-mix(in srgb, currentColor 40%, transparent)"/><path d="M0 12h16v4H0" fill="#01fe02"/>"##,
    );
    let renderer = &mut renderer();
    renderer.render(icon.scene(), [16, 16]).unwrap();
    for (color, [r, g, b]) in [(RED, [1, 0, 0]), (BLUE, [0, 0, 1])] {
        let scene = icon.scene_with_color(color);
        assert_eq!(renderer.draw(&scene, [16, 16], false).unwrap().stats.uploaded_geometry_bytes, 0);
        let (picture, times) =
            (renderer.render(&scene, [16, 16]).unwrap(), |alpha| [r * alpha, g * alpha, b * alpha, alpha]);
        assert_eq!([2, 6, 10, 14].map(|y| picture.pixel(8, y)), [times(255), times(255), times(102), [1, 254, 2, 255]]);
    }
}

#[test]
fn styles_that_multiply_a_document_are_refused() {
    let rule = format!("<style>g{{font-family:{}}}</style>", "a".repeat(60_000));
    let result = load(document(&(rule + &"<g/>".repeat(5000))), &LoadOptions::default());
    assert!(matches!(result, Err(Error::Limit { name: "bytes that styles add", .. })), "{:?}", result.err());
}

#[test]
fn a_non_scaling_stroke_keeps_its_width_under_any_matrix() {
    let line = r#"<path id="p" d="M0 1h2" stroke="red" vector-effect="non-scaling-stroke"/>"#;
    let drawing = drawing(&format!(r##"<defs>{line}</defs><use href="#p" stroke-width="2" transform="scale(8 4)"/>"##));
    let enlarged = render([32, 32], |scene| scene.append(drawing.scene(), Transform::scale(2.0, 2.0)));
    assert_eq!([ink(&picture(&drawing)), ink(&enlarged)], [32.0, 64.0]);
}

#[test]
fn crisp_edges_paint_the_pixels_whose_centres_are_inside_and_lose_no_thin_line() {
    let disc = picture(&drawing(r#"<circle cx="8.2" cy="7.9" r="6.3" shape-rendering="crispEdges"/>"#));
    for (x, y) in pixels([16, 16]) {
        let is_inside = (x as f32 + 0.5 - 8.2).hypot(y as f32 + 0.5 - 7.9) < 6.3;
        assert_eq!(disc.pixel(x, y)[3], 255 * u8::from(is_inside), "{x}, {y}");
    }
    let line = drawing(r#"<path d="M0 8.1h16" stroke="red" stroke-width=".5" shape-rendering="crispEdges"/>"#);
    assert!((ink(&picture(&line)) - 8.0).abs() < 0.1);
}

#[test]
fn an_angular_gradient_from_figma_is_drawn() {
    let drawing = drawing(
        r#"<g transform="matrix(.01 0 0 .01 8 8)"><foreignObject x="-900" y="-900" width="1800" height="1800">
        <div xmlns="http://www.w3.org/1999/xhtml" style="background:conic-gradient(from 90deg,rgba(255, 0, 0, 1) 0deg 90deg,
        lime 0 50%,blue 0,rgba(255, 255, 255, 0) 360deg);height:100%;width:100%;opacity:0.8"></div></foreignObject></g>"#,
    );
    let picture = picture(&drawing);
    assert_eq!(
        (picture.pixel(12, 12), picture.pixel(3, 12), drawing.warnings()),
        ([204, 0, 0, 204], [0, 204, 0, 204], &[][..])
    );
    // CSS interpolates premultiplied colours, so no white shows.
    assert_near(picture.pixel(3, 3), [0, 0, 153, 153], 2);
}

#[test]
fn a_pattern_that_ends_at_half_a_pixel_does_not_show_its_opposite_edge() {
    for side in ["1", ".5"] {
        let drawing = drawing(&format!(
            r#"<pattern id="p" width="{side}" height="{side}" viewBox="0 0 2 2"><path d="M0 0h2v1H0" fill="red"/>
            <path d="M0 1h2v1H0" fill="blue"/></pattern><rect x="2" y="2.5" width="12" height="12" fill="url(#p)"/>"#
        ));
        let picture = picture(&drawing);
        assert_near(picture.pixel(5, 2), [128, 0, 0, 128], 1);
        assert_near(picture.pixel(5, 14), [0, 0, 128, 128], 1);
    }
}

#[test]
fn a_missing_font_is_named_with_its_substitute() {
    let (mut database, mut options) = (fontdb::Database::new(), LoadOptions::default());
    let warnings = |family: &str, options: &LoadOptions| {
        load(document(&format!(r#"<text y="12" {family}>a</text>"#)), options).unwrap().warnings().concat()
    };
    assert!(warnings("", &options).contains("no font stands in"));
    database.load_font_data(dejavu::sans::regular().into());
    database.set_serif_family("DejaVu Sans");
    let database = Arc::new(database);
    options.fonts = Some(Arc::new(move || database.clone()));
    assert_eq!(
        warnings(r#"font-family="Inter""#, &options),
        "the font family \"Inter\" is missing, so \"DejaVu Sans\" stands in"
    );
    assert_eq!(warnings("", &options) + &warnings(r#"font-family="DejaVu Sans, Inter""#, &options), "");
}

#[test]
fn a_game_can_make_the_strokes_of_a_drawing_even() {
    let mut options = LoadOptions::default();
    options.even_strokes = true;
    let line = load(document(r#"<path d="M0 8.5h16" stroke="red" stroke-width=".03125"/>"#), &options).unwrap();
    assert_eq!(picture(&line).pixel(8, 8), [8, 0, 0, 8]);
}

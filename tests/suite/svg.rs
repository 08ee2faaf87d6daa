//! SVG files as assets, and as people save them.

use crate::support::*;
use cpatch::headless::Picture;
use cpatch::svg::{Document, Drawing, LoadOptions};
use cpatch::{Color, Converter, Error, Transform};
use std::io::Write;

pub fn document(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16">{body}</svg>"#)
}

pub fn load(bytes: impl AsRef<[u8]>, options: &LoadOptions) -> cpatch::Result<Drawing> {
    Document::parse(bytes.as_ref(), options)?.convert(&Converter::new(), 1.0)
}

pub fn drawing(body: &str) -> Drawing {
    load(document(body), &LoadOptions::default()).unwrap()
}

pub fn picture(drawing: &Drawing) -> Picture {
    renderer().render(drawing.scene(), [16, 16]).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn each_effect_maps_to_the_engines() {
    let square = r##"<rect width="16" height="16" fill="#f00" "##;
    let cases = [
        (format!(r#"<g opacity=".4">{square}/>{square}/></g>"#), [102, 0, 0, 102], [102, 0, 0, 102]),
        (format!(r#"<clipPath id="c"><rect width="8" height="16"/></clipPath>{square}clip-path="url(#c)"/>"#), [255, 0, 0, 255], [0; 4]),
        (format!(r##"<mask id="m"><rect width="8" height="16" fill="#666"/></mask>{square}mask="url(#m)"/>"##), [102, 0, 0, 102], [0; 4]),
        (format!(r##"{square}/><rect width="8" height="16" fill="#00f" style="mix-blend-mode:screen"/>"##), [255, 0, 255, 255], [255, 0, 0, 255]),
        (format!(r#"{square}filter="invert(1) opacity(.4)"/>"#), [0, 102, 102, 102], [0, 102, 102, 102]),
        (format!(r#"<filter id="f"><feOffset dx="8"/><feColorMatrix type="luminanceToAlpha"/></filter>{square}filter="url(#f)"/>"#), [0; 4], [0, 0, 0, 54]),
        (format!(r##"<filter id="f"><feFlood flood-color="#00f" width="8" x="0"/><feComposite in2="SourceGraphic" operator="arithmetic" k2=".5" k3=".5"/></filter>{square}filter="url(#f)"/>"##), [188, 0, 188, 255], [128, 0, 0, 128]),
        (r#"<pattern id="p" width="16" height="4" patternUnits="userSpaceOnUse"><path d="M0 0h8v4H0"/></pattern><path d="M0 0h16v16H0" fill="url(#p)"/>"#.into(), [0, 0, 0, 255], [0; 4]),
        (format!(r#"<mask id="m" color-interpolation="linearRGB"><rect width="8" height="16" fill="gray"/></mask>{square}mask="url(#m)"/>"#), [55, 0, 0, 55], [0; 4]),
        (r#"<linearGradient id="g" color-interpolation="linearRGB"><stop/><stop offset="1" stop-color="red"/></linearGradient><path d="M0 0h16v16H0" fill="url(#g)"/>"#.into(), [145, 0, 0, 255], [229, 0, 0, 255]),
        (r#"<image width="8" height="16" href="data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' width='8' height='16'%3E%3Crect width='99' height='99'/%3E%3C/svg%3E"/>"#.into(), [0, 0, 0, 255], [0; 4]),
    ];
    for (body, left, right) in cases {
        let picture = picture(&drawing(&body));
        assert_near(picture.pixel(4, 8), left, 1);
        assert_near(picture.pixel(12, 8), right, 1);
    }
}

#[test]
fn what_is_not_drawn_is_named_and_the_rest_is_drawn() {
    let body = r#"<foreignObject width="4" height="4"/>
        <image id="logo" width="4" height="4" href="data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1Pe"/><rect y="8" width="16" height="8"/>"#;
    let drawing = drawing(body);
    let warnings = drawing.warnings().join("\n");
    assert!(warnings.contains("foreignObject") && warnings.contains("image \"logo\""), "{warnings}");
    assert_eq!(ink(&picture(&drawing)), 128.0);
}

#[test]
fn an_asset_is_drawn_many_times_tinted_and_uploaded_once() {
    let icon = drawing(
        r##"<g opacity=".8"><circle cx="8" cy="8" r="6" fill="#fff"/><circle cx="8" cy="8" r="3" fill="#fff"/></g>"##,
    );
    let scene = scene(|scene| {
        (0..)
            .zip([RED, BLUE.with_alpha(0.5), Color::WHITE])
            .for_each(|(x, tint)| scene.append_tinted(icon.scene(), Transform::translate(x as f32 * 16.0, 0.0), tint))
    });
    let mut renderer = renderer();
    let bytes: usize = icon.shapes().iter().map(|shape| shape.stats().bytes).sum();
    // The rest is the square that shows a layer.
    assert_eq!(renderer.draw(&scene, [48, 16], true).unwrap().stats.uploaded_geometry_bytes, bytes as u64 + 48);
    let picture = renderer.render(&scene, [48, 16]).unwrap();
    assert_eq!([8, 24, 40].map(|x| picture.pixel(x, 8)), [[204, 0, 0, 204], [0, 0, 102, 102], [204; 4]]);
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_picture() {
    // If a letter is decoded wrongly, the reference to it finds nothing.
    let body = |letter: char| {
        document(&format!(
            r##"<defs><circle id="{letter}" cx="8" cy="8" r="6"/></defs><use href="#&#{};"/>"##,
            letter as u32
        ))
    };
    let declared = |name: &str, letter: char| format!("<?xml version='1.0' encoding='{name}'?>\r\n{}", body(letter));
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let (clean, marked) = (body('é'), format!("\u{FEFF}{}", declared("UTF-16", 'é')));
    let variants = [
        ("a byte-order mark", marked.clone().into_bytes()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE with no mark", utf16(&clean, u16::to_le_bytes)),
        ("UTF-16 BE with no mark", utf16(&clean, u16::to_be_bytes)),
        ("UTF-32", marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
        ("Latin-1", encoding_rs::WINDOWS_1252.encode(&declared("ISO-8859-1", 'é')).0.into()),
        ("Windows-1252 that claims to be UTF-8", encoding_rs::WINDOWS_1252.encode(&declared("UTF-8", 'œ')).0.into()),
        ("UTF-8 that claims to be Latin-1", declared("ISO-8859-1", 'é').into()),
        ("Windows-1251", encoding_rs::WINDOWS_1251.encode(&declared("windows-1251", 'ж')).0.into()),
        ("Shift JIS", encoding_rs::SHIFT_JIS.encode(&declared("Shift_JIS", '円')).0.into()),
        ("blank lines and padding", format!("\r\n\n {}\n\u{1A}\0\0", declared("UTF-8", 'é')).into()),
        ("gzip", gzip(clean.as_bytes())),
        ("gzipped UTF-16", gzip(&utf16(&marked, u16::to_le_bytes))),
    ];
    let (mut renderer, options) = (renderer(), LoadOptions::default());
    let expected = renderer.render(load(&clean, &options).unwrap().scene(), [16, 16]).unwrap();
    assert!(ink(&expected) > 100.0);
    for (name, bytes) in variants {
        let drawing = load(bytes, &options).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(renderer.render(drawing.scene(), [16, 16]).unwrap() == expected, "{name}");
    }
}

#[test]
fn no_other_file_is_read_unless_its_folder_is_allowed() {
    let root = tempfile::tempdir().unwrap();
    let (allowed, outside) = (root.path().join("art"), root.path().join("outside.png"));
    std::fs::create_dir(&allowed).unwrap();
    [allowed.join("café logo.png"), outside.clone()].iter().for_each(|path| std::fs::write(path, green_png()).unwrap());
    let mut options = LoadOptions::default();
    let is_drawn = |href: &str, options: &LoadOptions| {
        let drawing = load(document(&format!(r#"<image width="16" height="16" href="{href}"/>"#)), options).unwrap();
        assert_eq!(drawing.scene().is_empty(), drawing.warnings().iter().any(|warning| warning.contains(href)));
        !drawing.scene().is_empty()
    };
    assert!(!is_drawn(outside.to_str().unwrap(), &options));
    options.resource_folder = Some(allowed);
    assert!(is_drawn("café logo.png", &options) && is_drawn("caf%C3%A9%20logo.png", &options));
    assert!(!is_drawn("../outside.png", &options) && !is_drawn(outside.to_str().unwrap(), &options));
}

#[test]
fn files_over_a_limit_are_refused_by_its_name() {
    let deep = document(&format!("{}{}", "<g>".repeat(50_000), "</g>".repeat(50_000)));
    // Each mask is used twice by the next.
    let masks = (1..40).map(|level| {
        format!(
            r#"<mask id="m{level}" maskUnits="userSpaceOnUse">{}</mask>"#,
            format!(r#"<path d="M0 0h9v9" mask="url(#m{})"/>"#, level - 1).repeat(2)
        )
    });
    let doubling = document(&format!(
        r#"<mask id="m0"><path d="M0 0h9v9"/></mask>{}<path d="M0 0h9v9" mask="url(#m39)"/>"#,
        masks.collect::<String>()
    ));
    let clips = (1..20_000).map(|level| {
        format!(r#"<clipPath id="c{level}" clip-path="url(#c{})"><path d="M0 0h9v9"/></clipPath>"#, level - 1)
    });
    let chain = document(&format!(r#"<path d="M0 0h9v9" clip-path="url(#c19999)"/>{}"#, clips.collect::<String>()));
    let dashes = document(r##"<path d="M0 0H1e9" stroke="#000" stroke-dasharray="2"/>"##);
    for (bytes, limit) in [
        (deep.into_bytes(), "nesting"),
        (doubling.into_bytes(), "elements referred to"),
        (chain.into_bytes(), "nesting"),
        (dashes.into_bytes(), "dashes"),
        (gzip(&vec![b' '; 270 << 20]), "decompressed size"),
    ] {
        let result = load(bytes, &LoadOptions::default());
        assert!(matches!(&result, Err(Error::Limit { name, .. }) if *name == limit), "{limit}: {:?}", result.err());
    }
}

#[test]
fn regions_and_blurs_turn_with_their_element() {
    let turned = |filter: &str, body: &str| {
        picture(&drawing(&format!(
            r#"<filter id="f" filterUnits="userSpaceOnUse" {filter}</filter><g transform="translate(8 8) rotate(45)">{body}</g>"#
        )))
    };
    let (bar, dot) = (r#"x="-8" y="-2" width="16" height="4""#, r#"<circle r="2" filter="url(#f)"/>"#);
    let (wide, expected) = (r#"x="-99" y="-99" width="200" height="200""#, turned(">", &format!("<rect {bar}/>")));
    assert_alike(&turned(&format!("{bar}><feFlood/>"), dot), &expected, 0);
    // A step's own region is in whole pixels.
    let flood = turned(&format!("{wide}><feFlood {bar}/>"), dot);
    assert_eq!([(3, 3), (12, 12), (4, 11), (11, 4)].map(|(x, y)| flood.pixel(x, y)[3]), [255, 255, 0, 0]);
    let streak = turned(&format!(r#"{wide}><feGaussianBlur stdDeviation="4 0"/>"#), dot);
    assert!((ink(&streak) - 12.5).abs() < 0.5, "{}", ink(&streak));
    assert!(streak.pixel(11, 11)[3] > 35 && streak.pixel(4, 4)[3] > 35 && streak.pixel(11, 4)[3] == 0);
}

#[test]
fn what_usvg_passes_over_gets_a_warning() {
    let warnings = |body: &str| drawing(body).warnings().concat();
    assert!(warnings("<foreignObject/>").contains("foreignObject"));
    assert!(warnings(r#"<path d="M0 0h9" style="vector-effect: fixed-position"/>"#).contains("vector-effect"));
    assert!(
        warnings(r#"<image width="4" height="4" href="data:image/bmp;base64,Qk0AAA=="/>"#)
            .ends_with("WebP or SVG file")
    );
    assert_eq!(warnings("<switch><foreignObject/><g/></switch>"), "");
}

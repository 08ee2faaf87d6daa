//! Shaping, layout, fallback, variable fonts and colour glyphs.

use crate::support::*;
use cpatch::headless::Picture;
use cpatch::text::{Align, Fonts, Glyph, TextStyle};
use cpatch::{Color, Gradient, Scene, Transform};

fn fonts() -> Fonts {
    let mut fonts = Fonts::new();
    for (family, bytes) in
        [("serif", dejavu::serif::regular()), ("sans", dejavu::sans::regular()), ("sans", dejavu::sans::bold())]
    {
        fonts.add(family, bytes).unwrap();
    }
    fonts
}

fn picture(fonts: &mut Fonts, text: &str, style: &TextStyle) -> Picture {
    render([200, 80], |scene| _ = fonts.draw(scene, text, style, AT_ORIGIN, Color::BLACK).unwrap())
}

/// The first and last column that has ink.
fn columns(picture: &Picture) -> [u32; 2] {
    pixels(picture.size)
        .filter(|&(x, y)| picture.pixel(x, y)[3] > 0)
        .fold([u32::MAX, 0], |[first, last], (x, _)| [first.min(x), last.max(x)])
}

#[test]
fn text_is_kerned_ligated_and_joined() {
    let (mut fonts, style) = (fonts(), TextStyle::new(40.0).family("sans"));
    let [a, v, pair] = ["A", "V", "AV"].map(|text| fonts.measure(text, &style).unwrap().size[0]);
    assert!((a - 27.36).abs() < 0.01 && pair < a + v - 2.0);
    assert_eq!(scene(|scene| _ = fonts.draw(scene, "ffi", &style, AT_ORIGIN, RED)).len(), 1);
    // Two letters beh join as the initial and the final form.
    assert_alike(&picture(&mut fonts, "\u{628}\u{628}", &style), &picture(&mut fonts, "\u{FE91}\u{FE90}", &style), 0);
}

#[test]
fn right_to_left_runs_are_reversed_and_fall_back_to_a_font_that_has_them() {
    let (mut fonts, serif) = (fonts(), TextStyle::new(30.0).family("serif"));
    let scene = scene(|scene| _ = fonts.draw(scene, "a \u{5D0}\u{5D5}", &serif, AT_ORIGIN, RED).unwrap());
    let picture = renderer().render(&scene, [200, 80]).unwrap();
    // The narrow vav comes after the alef, so the picture ends with the alef.
    let last = |x: u32| (0..80).filter_map(|y| scene.hit_test([x as f32 + 0.5, y as f32 + 0.5])).next();
    let width_of_last = (0..200).filter(|&x| last(x).is_some_and(|id| id.index() == 2)).count();
    assert!(width_of_last > 12 && scene.len() == 3 && columns(&picture)[1] < 60, "{width_of_last}");
    let hebrew =
        |fonts: &mut Fonts, family: &str| ink(&self::picture(fonts, "\u{5D0}", &TextStyle::new(30.0).family(family)));
    assert!((hebrew(&mut fonts, "serif") - hebrew(&mut fonts, "sans")).abs() < 1.0);
    assert!(columns(&self::picture(&mut fonts, "\u{5D0}\u{5D5}", &serif.wrap(200.0)))[0] > 150);
}

#[test]
fn lines_wrap_align_and_measure() {
    let (mut fonts, style) = (fonts(), TextStyle::new(12.0).line_height(1.5).wrap(100.0));
    let metrics = fonts.measure("one two three four five six\nseven", &style).unwrap();
    assert!(
        metrics.lines == 3
            && metrics.size[0] <= 100.0
            && metrics.size[1] == 54.0
            && (10.0..16.0).contains(&metrics.baseline),
        "{metrics:?}"
    );
    let [left, centre, right] = [Align::Left, Align::Center, Align::Right]
        .map(|align| columns(&picture(&mut fonts, "HH", &style.clone().align(align))));
    assert!(
        left[0] <= 1 && (centre[0] + centre[1]).abs_diff(99) <= 1 && right[1] >= 98,
        "{left:?} {centre:?} {right:?}"
    );
}

#[test]
fn a_glyph_is_converted_once_and_has_the_same_weight_at_any_subpixel_position() {
    let (mut fonts, mut renderer, mut inks) = (fonts(), renderer(), Vec::new());
    for step in 0..16 {
        let place = Transform::translate(step as f32 / 16.0, step as f32 / 23.0);
        let scene = scene(|scene| {
            _ = fonts.draw(scene, "illumination", &TextStyle::new(11.0).family("sans"), place, RED).unwrap()
        });
        assert_eq!(renderer.draw(&scene, [90, 20], false).unwrap().stats.uploaded_geometry_bytes > 0, step == 0);
        inks.push(ink(&renderer.render(&scene, [90, 20]).unwrap()));
    }
    assert!(inks.iter().all(|ink| (ink / inks[0] - 1.0).abs() < 0.02), "{inks:?}");
}

#[test]
fn weights_choose_a_face_or_move_an_axis() {
    let mut fonts = fonts();
    let font = fonts.add("variable", font_test_data::VAZIRMATN_VAR).unwrap();
    let mut weigh = |style: TextStyle| ink(&picture(&mut fonts, "A", &style));
    let (sans, variable) = (TextStyle::new(50.0).family("sans"), TextStyle::new(50.0).family("variable"));
    assert!(weigh(sans.clone().weight(700.0)) > 1.4 * weigh(sans));
    let [thin, middle, heavy] = [100.0, 450.0, 900.0].map(|weight| weigh(variable.clone().variation(b"wght", weight)));
    assert!(
        thin * 1.5 < middle && middle * 1.3 < heavy && weigh(variable.weight(900.0)) == heavy,
        "{thin} {middle} {heavy}"
    );
    let glyph = Glyph::new(font.glyph_id('A').unwrap(), [3.0, 60.0]);
    let placed = render([200, 80], |scene| {
        font.with_variations(&[(b"wght", 900.0)]).draw(scene, [glyph], 50.0, AT_ORIGIN, RED).unwrap()
    });
    assert!((ink(&placed) - heavy).abs() < 2.0);
}

#[test]
fn a_gradient_spans_the_text_not_each_glyph() {
    let paint = Gradient::linear([0.0, 0.0], [200.0, 0.0], &[(0.0, Color::BLACK), (1.0, RED)]);
    let picture =
        render([200, 60], |scene| _ = fonts().draw(scene, "HHHHH", &TextStyle::new(40.0), AT_ORIGIN, paint).unwrap());
    let solid: Vec<_> = pixels(picture.size).filter(|&(x, y)| picture.pixel(x, y)[3] == 255).collect();
    assert!(
        solid.len() > 500 && solid.iter().all(|&(x, y)| picture.pixel(x, y)[0].abs_diff((x * 255 / 200) as u8) <= 2)
    );
}

#[test]
fn emoji_keep_their_colours_from_bitmaps_and_from_layers() {
    let mut fonts = fonts();
    fonts.add("flags", font_test_data::NOTO_COLOR_EMOJI_FLAGS).unwrap();
    fonts.add("emoji", damascene_fonts_emoji::NOTO_COLOR_EMOJI).unwrap();
    let style = TextStyle::new(48.0).family("sans");
    // A yellow face, which the text font also has in black and white; and the red, white and green of Italy.
    let face = picture(&mut fonts, "\u{1F600}", &style);
    assert!(face.pixels.iter().filter(|pixel| matches!(pixel, [230..=255, 170..=240, 0..=90, 255])).count() > 900);
    let flag = picture(&mut fonts, "\u{1F1EE}\u{1F1F9}", &style);
    let [green, white, red] = [10, 30, 50].map(|x| flag.pixel(x, 28));
    assert!(green[1] > green[0] + 80 && white[2] > 200 && red[0] > red[1] + 80, "{green:?} {white:?} {red:?}");
}

#[test]
fn every_kind_of_colour_layer_draws() {
    let font = Fonts::new().add("layers", font_test_data::COLRV0V1).unwrap();
    let (mut scene, mut broken) = (Scene::new(), 0);
    for id in 0..220 {
        broken += font
            .draw(
                &mut scene,
                [Glyph::new(id, [(id % 20 * 40) as f32, (id / 20 * 40 + 36) as f32])],
                34.0,
                AT_ORIGIN,
                BLUE,
            )
            .map_or(1, |()| 0);
    }
    let picture = renderer().render(&scene, [800, 440]).unwrap();
    let has_ink = |id: &u32| pixels([40, 40]).any(|(x, y)| picture.pixel(id % 20 * 40 + x, id / 20 * 40 + y)[3] > 0);
    // In this test font two glyphs are cycles, two are blank, and sixteen repeat a sweep of no angle.
    assert!(broken == 2 && (0..220).filter(has_ink).count() >= 198, "{broken}");
}

#[test]
fn a_broken_font_or_glyph_is_named_and_the_rest_is_drawn() {
    let mut fonts = fonts();
    for bytes in [&b"not a font"[..], &dejavu::sans::regular()[..2000]] {
        assert!(fonts.add("title", bytes).unwrap_err().to_string().starts_with("font \"title\": "));
    }
    assert_eq!(
        fonts.measure("x", &TextStyle::new(9.0).family("title")).unwrap_err().to_string(),
        "no font was added as \"title\""
    );
    let (font, mut scene) = (fonts.add("mono", dejavu::sans_mono::regular()).unwrap(), Scene::new());
    let glyphs = [999_999, font.glyph_id('x').unwrap()].map(|id| Glyph::new(id, [0.0, 9.0]));
    assert!(
        font.draw(&mut scene, glyphs, 9.0, AT_ORIGIN, RED)
            .unwrap_err()
            .to_string()
            .starts_with("font \"mono\": glyph 999999")
    );
    assert_eq!(scene.len(), 1);
}

#[test]
fn each_paragraph_has_its_own_direction() {
    let (mut fonts, style) = (fonts(), TextStyle::new(20.0).family("sans").line_height(2.0));
    let mut second_line = |text: &str, style: &TextStyle| picture(&mut fonts, text, style).pixels.split_off(40 * 200);
    let [wrapped, left] = [style.clone().wrap(200.0), style.clone().align(Align::Left)];
    for (text, style) in [("\u{5E9}\u{5DC}!", &wrapped), ("\u{5E9}\u{5DC}!", &left), ("ab!", &wrapped)] {
        let [after_latin, after_hebrew] =
            ["x\n", "\u{5E9}\r\n"].map(|first| second_line(&format!("{first}{text}"), style));
        assert!(after_latin == after_hebrew && after_latin.iter().any(|pixel| pixel[3] > 0), "{text}");
    }
    // With no width, lines are aligned within the longest.
    let width = fonts.measure("a long line", &style).unwrap().size[0];
    for align in [Align::Start, Align::End, Align::Center, Align::Right] {
        for text in ["a long line\nab", "\u{5E9}\u{5DC}\na long line"] {
            let [free, fitted] = [f32::INFINITY, width + 0.001]
                .map(|width| picture(&mut fonts, text, &style.clone().align(align).wrap(width)));
            assert_alike(&free, &fitted, 17);
        }
    }
}

#[test]
fn empty_lines_and_control_characters_draw_nothing_and_thai_wraps_between_words() {
    let (mut fonts, style) = (fonts(), TextStyle::new(10.0).line_height(1.0));
    let sizes = ["", "\n\n", "\0\u{7}"].map(|text| fonts.measure(text, &style).unwrap().size);
    assert_eq!(sizes, [[0.0, 10.0], [0.0, 30.0], [0.0, 10.0]]);
    assert_alike(&picture(&mut fonts, "a\tb\0c", &style), &picture(&mut fonts, "a    bc", &style), 0);
    // Words of four and three letters, with room for six.
    let mut width = |text: &str, style: &TextStyle| fonts.measure(text, style).unwrap().size[0];
    let (first, room) =
        (width("\u{E20}\u{E32}\u{E29}\u{E32}", &style), width("\u{E20}\u{E32}\u{E29}\u{E32}\u{E44}\u{E17}", &style));
    assert_eq!(width("\u{E20}\u{E32}\u{E29}\u{E32}\u{E44}\u{E17}\u{E22}", &style.clone().wrap(room + 0.1)), first);
}

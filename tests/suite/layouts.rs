//! Retained text: spans, limits, outlines, hinting and carets.

use crate::support::*;
use cpatch::headless::Picture;
use cpatch::text::{Align, Anchor, Caret, Fonts, Motion, Span, TextLayout, TextStyle};
use cpatch::{Color, Scene, Transform};

const HEBREW: &str = "\u{5D0}\u{5D1}\u{5D2}";
const FAMILY: &str = "\u{1F468}\u{200D}\u{1F469}\u{200D}\u{1F467}";

fn fonts() -> Fonts {
    let mut fonts = Fonts::new();
    fonts.add("sans", dejavu::sans::regular()).unwrap();
    fonts.add("sans", dejavu::sans::bold()).unwrap();
    fonts.add("emoji", damascene_fonts_emoji::NOTO_COLOR_EMOJI).unwrap();
    fonts
}

fn layout(text: &str, style: &TextStyle) -> TextLayout {
    fonts().layout(text, style, RED).unwrap()
}

fn picture(layout: &TextLayout) -> Picture {
    render([200, 90], |scene| layout.draw(scene, Transform::translate(6.0, 6.0)))
}

#[test]
fn a_layout_looks_as_text_that_is_drawn_at_once_under_any_matrix() {
    let (mut fonts, style) = (fonts(), TextStyle::new(17.0).wrap(120.0).align(Align::Center).hinted());
    let (text, paint) =
        ("Shields are at full strength", cpatch::Gradient::linear([0.0; 2], [99.0, 0.0], &[(0.0, RED), (1.0, BLUE)]));
    let layout = fonts.layout(text, &style, &paint).unwrap();
    for place in [Transform::translate(3.3, 4.6), Transform::scale(1.4, 1.4), Transform::tilt(0.3, 0.2, 400.0)] {
        let at_once = render([200, 90], |scene| _ = fonts.draw(scene, text, &style, place, &paint).unwrap());
        assert_alike(&render([200, 90], |scene| layout.draw(scene, place)), &at_once, 1);
    }
    assert_eq!(layout.metrics(), fonts.measure(text, &style).unwrap());
}

#[test]
fn spans_have_their_own_looks_and_boxes_flow_with_the_text() {
    let (style, icon) = (TextStyle::new(20.0).wrap(110.0), one(&rect(0.0, 0.0, 30.0, 10.0), GREEN));
    let (large, ruled) = (TextStyle::new(40.0).weight(700.0), TextStyle::new(20.0).underline().strike_through());
    let spans = [
        Span::new("a", RED),
        Span::new("a", BLUE).style(&large),
        Span::inline_box([30.0, 10.0], &icon),
        Span::new(" iii  iii", RED).style(&ruled),
    ];
    let layout = fonts().layout_spans(&spans, &style).unwrap();
    let ([small, large, inline, ..], picture) = (layout.clusters(), picture(&layout)) else { panic!() };
    assert!(large.width > 2.1 * small.width && large.origin[1] == small.origin[1] && layout.lines().len() == 2);
    assert_eq!(
        (&layout.text()[inline.range.clone()], inline.width, inline.origin[0]),
        ("\u{FFFC}", 30.0, large.origin[0] + large.width)
    );
    let at = |x: f32, y: f32| picture.pixel((x + 6.0) as u32, (y + 6.0) as u32);
    assert_eq!(at(inline.origin[0] + 15.0, inline.origin[1] - 5.0), [0, 255, 0, 255]);
    assert!(picture.pixels.contains(&[0, 0, 255, 255]));
    // Between two letters, only the rules have ink.
    let last = &layout.clusters()[layout.clusters().len() - 1];
    let rules = |rows: std::ops::Range<i8>| {
        rows.map(|dy| u32::from(at(last.origin[0], last.origin[1] + f32::from(dy))[3])).sum::<u32>()
    };
    assert!(rules(-9..-2) > 150 && rules(0..5) > 150 && rules(-20..-9) == 0);
}

#[test]
fn anchors_put_their_point_at_the_origin_and_features_reach_the_font() {
    let style = TextStyle::new(20.0);
    let [width, height] = layout("ab\nc", &style).metrics().size;
    let centred = layout("ab\nc", &style.clone().anchor(0.5, Anchor::Middle));
    assert_eq!((centred.lines()[0].bounds[0], centred.lines()[1].bounds[3]), (-width / 2.0, height / 2.0));
    assert_eq!(layout("ab", &style.clone().anchor(1.0, Anchor::Baseline)).lines()[0].baseline, 0.0);
    let glyphs = |style: &TextStyle| scene(|scene| layout("ffi", style).draw(scene, AT_ORIGIN)).len();
    assert_eq!([glyphs(&style), glyphs(&style.clone().feature(b"liga", 0))], [1, 3]);
}

#[test]
fn a_line_limit_ends_in_an_ellipsis_that_fits() {
    let style = |width: f32, align| TextStyle::new(16.0).wrap(width).max_lines(1).align(align);
    for align in [Align::Left, Align::Center, Align::Right] {
        assert_alike(
            &picture(&layout("one two three", &style(90.0, align))),
            &picture(&layout("one two\u{2026}", &style(90.0, align))),
            17,
        );
    }
    assert_eq!(layout("one two", &style(90.0, Align::Left)).clusters().len(), 7);
    assert_eq!(layout("one\ntwo", &TextStyle::new(16.0).max_lines(1)).clusters().len(), 4);
    for text in ["Unpronounceable officials", &HEBREW.repeat(9)] {
        for width in [30.0, 55.0, 80.0] {
            let layout = layout(text, &style(width, Align::Start));
            let ([left, _, right, _], mark) =
                (layout.lines()[0].bounds, layout.clusters().iter().position(|it| it.range.is_empty()));
            assert!(
                left > -0.01 && right < width + 0.01 && right - left > width - 16.0,
                "{text} in {width}: {left} to {right}"
            );
            assert_eq!(mark, Some(if text.is_ascii() { layout.clusters().len() - 1 } else { 0 }));
        }
    }
}

#[test]
fn a_soft_hyphen_shows_only_at_a_break_and_fits() {
    let style = TextStyle::new(16.0).align(Align::Right);
    let (word, wide) = ("mum\u{AD}mum\u{AD}mum", style.clone().wrap(190.0));
    assert_alike(&picture(&layout(word, &wide)), &picture(&layout("mummummum", &wide)), 0);
    let bare = layout("mummum", &style).metrics().size[0];
    for (room, expected) in [(9.0, "mummum-\nmum"), (1.0, "mum-\nmummum")] {
        let style = style.clone().wrap(bare + room);
        assert_alike(&picture(&layout(word, &style)), &picture(&layout(expected, &style)), 17);
    }
}

#[test]
fn an_outline_is_behind_all_the_letters_and_no_overlap_shows() {
    let (text, style) = ("WAVY88", TextStyle::new(44.0).letter_spacing(-6.0));
    let outlined =
        |fill: Color, border: Color| fonts().layout(text, &style.clone().outline(4.0, border), fill).unwrap();
    let (bare, solid) = (picture(&layout(text, &style)), picture(&outlined(RED, BLUE)));
    assert!(ink(&solid) > 1.8 * ink(&bare));
    let glassy = picture(&outlined(RED.with_alpha(0.4), BLUE.with_alpha(0.6)));
    let faded = render([200, 90], |it| {
        outlined(RED, BLUE).draw_tinted(it, Transform::translate(6.0, 6.0), Color::WHITE.with_alpha(0.4))
    });
    for (x, y) in pixels(bare.size) {
        assert!(bare.pixel(x, y)[3] < 255 || solid.pixel(x, y) == [255, 0, 0, 255], "{x}, {y}");
        assert_near(faded.pixel(x, y), solid.pixel(x, y).map(|value| (f32::from(value) * 0.4).round() as u8), 1);
        match solid.pixel(x, y) {
            [255, 0, 0, 255] => assert_near(glassy.pixel(x, y), [102, 0, 92, 194], 1),
            [0, 0, 255, 255] => assert_near(glassy.pixel(x, y), [0, 0, 153, 153], 1),
            _ => {}
        }
    }
}

#[test]
fn clusters_can_be_left_out_moved_and_tinted_one_by_one() {
    let style = TextStyle::new(20.0).outline(1.0, BLUE).underline();
    let effect = |cluster: &cpatch::text::Cluster| {
        (cluster.range.start < 3).then(|| (Transform::translate(6.0, 6.0), Color::WHITE))
    };
    let typed =
        render([200, 90], |scene| layout("him and her", &style).draw_clusters(scene, AT_ORIGIN, effect).unwrap());
    assert_alike(&typed, &picture(&layout("him", &style)), 17);
}

#[test]
fn hinting_puts_level_edges_on_pixels_and_changes_no_width() {
    for (size, scale) in [(10.0, 1.0), (11.0, 1.0), (13.0, 1.0), (9.0, 1.5)] {
        let (plain, place) = (TextStyle::new(size), Transform::translate(2.0, 3.4) * Transform::scale(scale, scale));
        let layouts = [plain.clone().hinted(), plain].map(|style| layout("zzz", &style));
        // The rows that the bars of the letters are in.
        let [hinted, soft] = layouts.each_ref().map(|layout| {
            let picture = render([40, 30], |scene| layout.draw(scene, place));
            Vec::from_iter(
                (0..30).map(|y| (0..40).map(|x| picture.pixel(x, y)[3]).max().unwrap()).filter(|&alpha| alpha > 0),
            )
        });
        let outermost = |rows: &[u8]| rows[0].min(rows[rows.len() - 1]);
        assert!(outermost(&hinted) > 170 && outermost(&soft) < outermost(&hinted), "{size}: {hinted:?} {soft:?}");
        assert_eq!(layouts[0].metrics(), layouts[1].metrics());
    }
}

fn walk(layout: &TextLayout, from: Caret, motion: Motion) -> Vec<Caret> {
    std::iter::successors(Some(from), |&caret| Some(layout.moved(caret, motion)).filter(|&next| next != caret))
        .take(99)
        .collect()
}

#[test]
fn carets_stop_within_ligatures_and_never_within_an_emoji_or_a_line_ending() {
    let text = format!("ffi{FAMILY}e\u{301}\t\r\n\nx");
    let layout = layout(&text, &TextStyle::new(20.0));
    let positions = |carets: Vec<Caret>| Vec::from_iter(carets.into_iter().map(Caret::position));
    let expected = [0, 1, 2, 3, 21, 24, 25, 27, 28, 29];
    assert_eq!(positions(walk(&layout, Caret::default(), Motion::Next)), expected);
    assert_eq!(positions(walk(&layout, Caret::default(), Motion::Right)), expected);
    assert!(positions(walk(&layout, Caret::after(29), Motion::Previous)).iter().eq(expected.iter().rev()));
    assert_eq!(positions(walk(&layout, Caret::before(1), Motion::Down)), [1, 27, 28, 29]);
    for position in expected {
        let [x, top, _, bottom] = layout.caret_bounds(Caret::before(position));
        assert_eq!(layout.caret_at([x + 0.1, (top + bottom) / 2.0]).position(), position);
    }
    assert_eq!(layout.caret_bounds(Caret::before(9)), layout.caret_bounds(Caret::before(3)));
    assert_eq!(layout.caret_bounds(Caret::before(999)), layout.caret_bounds(Caret::after(29)));
}

#[test]
fn carets_and_selections_follow_both_directions() {
    let layout = layout(&format!("ab {HEBREW} cd"), &TextStyle::new(20.0));
    let x = |caret: Caret| layout.caret_bounds(caret)[0];
    let rightwards = walk(&layout, Caret::default(), Motion::Right);
    assert!(rightwards.len() == 10 && rightwards.windows(2).all(|pair| x(pair[0]) < x(pair[1])), "{rightwards:?}");
    // The first Hebrew letter is on the right of its word.
    assert!(x(Caret::after(3)) < x(Caret::before(7)) && x(Caret::before(7)) < x(Caret::before(3)));
    let [first, second] = layout.selection(1..5)[..] else { panic!("{:?}", layout.selection(1..5)) };
    for (found, caret) in [
        (first[0], Caret::before(1)),
        (first[2], Caret::after(3)),
        (second[0], Caret::after(5)),
        (second[2], Caret::before(3)),
    ] {
        assert!((found - x(caret)).abs() < 0.01, "{caret:?}");
    }
    assert!(layout.selection(4..4).is_empty());
}

#[test]
fn a_caret_at_a_wrap_is_on_either_line_and_an_empty_text_has_one_too() {
    let wrapped = layout("one two", &TextStyle::new(20.0).wrap(60.0));
    assert_eq!(
        [Caret::after(4), Caret::before(4)].map(|it| wrapped.caret_bounds(it)[1]),
        [0.0, wrapped.lines()[1].bounds[1]]
    );
    assert_eq!(wrapped.selection(0..7).len(), 2);
    let empty = fonts().layout_spans(&[], &TextStyle::new(20.0).wrap(60.0).align(Align::Center)).unwrap();
    let [x, top, _, bottom] = empty.caret_bounds(empty.caret_at([f32::NAN, 5.0]));
    assert!(x == 30.0 && bottom - top > 20.0);
}

#[test]
fn any_text_in_any_style_has_carets_that_are_within_it() {
    let parts = [
        "a",
        " ",
        "ffi",
        HEBREW,
        FAMILY,
        "\u{AD}",
        "\n",
        "\t",
        "\u{2028}",
        "\u{301}",
        "\u{7}",
        "\u{628}\u{644}\u{627}",
        "",
        "mm\u{AD}",
    ];
    let (mut fonts, mut rng, icon) = (fonts(), fastrand::Rng::with_seed(4), Scene::new());
    for _ in 0..600 {
        let own = TextStyle::new(rng.f32() * 30.0).underline();
        let mut span = |_| match (rng.u8(0..9), parts[rng.usize(0..parts.len())]) {
            (0, _) => Span::inline_box([9.0, 9.0], &icon),
            (1, text) => Span::new(text, RED).style(&own),
            (_, text) => Span::new(text, RED),
        };
        let spans = Vec::from_iter((0..9).map(&mut span));
        let style =
            TextStyle::new(12.0).wrap([0.0, 20.0, 45.0, f32::INFINITY][rng.usize(0..4)]).max_lines(rng.usize(1..9));
        let layout = fonts.layout_spans(&spans, &style.align([Align::Justify, Align::End][rng.usize(0..2)])).unwrap();
        let mut caret = layout.caret_at([rng.f32() * 50.0, rng.f32() * 50.0]);
        for motion in [
            Motion::Left,
            Motion::Down,
            Motion::Right,
            Motion::LineEnd,
            Motion::Up,
            Motion::Previous,
            Motion::LineStart,
        ] {
            caret = layout.moved(caret, motion);
            let is_sound = layout.text().is_char_boundary(caret.position())
                && layout.caret_bounds(caret).iter().all(|it| it.is_finite());
            assert!(is_sound, "{:?}: {caret:?}", layout.text());
        }
    }
}

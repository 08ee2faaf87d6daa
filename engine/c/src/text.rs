//! Fonts, and texts that have been laid out.

use crate::boundary::*;
use crate::enums::*;
use crate::paint::{CpatchPaint, paint_of};
use crate::scene::{CpatchScene, draw};
use crate::values::*;
use engine::text::{Caret, Cluster, Fonts, Span, TextLayout, TextStyle};
use std::ffi::{c_char, c_void};

/// Your fonts, and the glyphs that have been converted from them. One thread at a time.
pub struct CpatchFonts(pub(crate) Fonts);

/// A text that has been shaped and broken into lines. Drawing it shapes nothing. Immutable.
pub struct CpatchText(TextLayout);

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_fonts_create(fonts: Option<&mut *mut CpatchFonts>) -> CpatchStatus {
    create(fonts, || Ok(CpatchFonts(Fonts::new())))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_fonts_destroy(fonts: Option<Box<CpatchFonts>>) {
    destroy(fonts);
}

/// Copies a TrueType or OpenType file into a family. A character that a family lacks comes from the first that has it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_fonts_add(
    fonts: Option<&mut CpatchFonts>,
    family: *const c_char,
    bytes: *const c_void,
    size: usize,
) -> CpatchStatus {
    call(|| unsafe {
        let (family, bytes) = (need(string(family, "family")?, "family")?, slice(bytes.cast::<u8>(), size, "bytes")?);
        need(fonts, "fonts")?.0.add(family, bytes.to_vec()).map(drop)
    })
}

/// An OpenType feature or an axis of a variable font, such as `{{'t', 'n', 'u', 'm'}, 1}`.
#[repr(C)]
pub struct CpatchFontSetting {
    pub tag: [c_char; 4],
    pub value: f32,
}

/// In a span, the fields from `wrap_width` on play no part.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchTextStyle {
    pub struct_size: usize,
    /// The default, null, is the first that was added.
    pub family: *const c_char,
    pub features: *const CpatchFontSetting,
    pub feature_count: usize,
    pub variations: *const CpatchFontSetting,
    pub variation_count: usize,
    /// Units to the em. The default is 16.
    pub size: f32,
    /// 400, the default, is regular and 700 bold.
    pub weight: f32,
    pub italic: CpatchBool,
    pub underline: CpatchBool,
    pub strike_through: CpatchBool,
    pub letter_spacing: f32,
    /// As a multiple of the size. The default, 0, is the font's own.
    pub line_height: f32,
    /// How far a border behind the letters reaches beyond them. The default is none.
    pub outline_width: f32,
    pub outline_color: CpatchColor,
    /// The width that lines break to fit. The default is infinite.
    pub wrap_width: f32,
    pub align: CpatchAlign,
    /// The lines after these give way to an ellipsis. The default, 0, is no limit.
    pub max_lines: u32,
    /// The point of the text that is at the origin: from 0 at its left to 1 at its right, and its height.
    pub anchor_x: f32,
    pub anchor_y: CpatchAnchor,
    /// Sharpens small text where it is drawn upright.
    pub hinted: CpatchBool,
}

unsafe impl Growing for CpatchTextStyle {
    fn defaults() -> Self {
        Self { size: 16.0, weight: 400.0, wrap_width: f32::INFINITY, ..Self::zeroed() }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_text_style_init(target: *mut CpatchTextStyle, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

impl CpatchTextStyle {
    unsafe fn get(given: *const Self) -> Result<TextStyle> {
        let it = unsafe { Self::read(given) }?;
        let mut style = TextStyle::new(it.size).weight(it.weight).letter_spacing(it.letter_spacing).wrap(it.wrap_width);
        style =
            style.align(pick(it.align, ALIGNS, "align")?).anchor(it.anchor_x, pick(it.anchor_y, ANCHORS, "anchor_y")?);
        style = unsafe { string(it.family, "family") }?.into_iter().fold(style, TextStyle::family);
        let tag = |setting: &CpatchFontSetting| setting.tag.map(|letter| letter.to_ne_bytes()[0]);
        for feature in unsafe { slice(it.features, it.feature_count, "features") }? {
            style = style.feature(&tag(feature), finite([feature.value], "a feature's value")?[0] as u16);
        }
        for axis in unsafe { slice(it.variations, it.variation_count, "variations") }? {
            style = style.variation(&tag(axis), axis.value);
        }
        let outline_color = it.outline_color.get()?;
        let optional: [(bool, &dyn Fn(TextStyle) -> TextStyle); 7] = [
            (it.italic != 0, &TextStyle::italic),
            (it.underline != 0, &TextStyle::underline),
            (it.strike_through != 0, &TextStyle::strike_through),
            (it.hinted != 0, &TextStyle::hinted),
            (it.line_height != 0.0, &|style| style.line_height(it.line_height)),
            (it.outline_width != 0.0, &|style| style.outline(it.outline_width, outline_color)),
            (it.max_lines != 0, &|style| style.max_lines(it.max_lines as usize)),
        ];
        Ok(optional.into_iter().fold(style, |style, (is_set, set)| if is_set { set(style) } else { style }))
    }
}

/// A part of a text.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchSpan {
    pub struct_size: usize,
    /// `length` bytes, which need not end with a zero.
    pub text: *const c_char,
    pub length: usize,
    /// The default, null, is that of the whole text.
    pub style: *const CpatchTextStyle,
    pub paint: *const CpatchPaint,
    /// If this is set, the span is a box of `box_size` that shows it, such as an icon. It counts as 3 bytes.
    pub box_content: *const CpatchScene,
    pub box_size: CpatchPoint,
    /// The default is white.
    pub color: CpatchColor,
}

unsafe impl Growing for CpatchSpan {
    fn defaults() -> Self {
        Self { color: CpatchColor::WHITE, ..Self::zeroed() }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_span_init(target: *mut CpatchSpan, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

impl CpatchSpan {
    unsafe fn get<'a>(&self, style: &'a Option<TextStyle>) -> Result<Span<'a>> {
        if let Some(content) = unsafe { self.box_content.as_ref() } {
            return Ok(Span::inline_box(self.box_size.get()?, content.0.scene()?));
        }
        let text = utf8(unsafe { slice(self.text.cast(), self.length, "a span's text") }?, "a span's text")?;
        Ok(style.iter().fold(Span::new(text, paint_of(unsafe { self.paint.as_ref() }, self.color)?), Span::style))
    }
}

/// Lays out a string in one style and colour.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_text_create(
    fonts: Option<&mut CpatchFonts>,
    string: *const c_char,
    style: *const CpatchTextStyle,
    color: CpatchColor,
    text: Option<&mut *mut CpatchText>,
) -> CpatchStatus {
    create(text, || unsafe {
        let string = need(crate::boundary::string(string, "string")?, "string")?;
        need(fonts, "fonts")?.0.layout(string, &CpatchTextStyle::get(style)?, color.get()?).map(CpatchText)
    })
}

/// Lays out a text whose parts differ. Positions in it count the bytes of all its spans.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_text_create_from_spans(
    fonts: Option<&mut CpatchFonts>,
    spans: *const CpatchSpan,
    count: usize,
    style: *const CpatchTextStyle,
    text: Option<&mut *mut CpatchText>,
) -> CpatchStatus {
    create(text, || unsafe {
        let given = CpatchSpan::read_all(spans, count, "spans")?;
        let own_style =
            |span: &CpatchSpan| (!span.style.is_null()).then(|| CpatchTextStyle::get(span.style)).transpose();
        let styles = given.iter().map(own_style).collect::<Result<Vec<_>>>()?;
        let spans = given.iter().zip(&styles).map(|(span, style)| span.get(style)).collect::<Result<Vec<_>>>()?;
        need(fonts, "fonts")?.0.layout_spans(&spans, &CpatchTextStyle::get(style)?).map(CpatchText)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_text_destroy(text: Option<Box<CpatchText>>) {
    destroy(text);
}

/// Draws a text, with every paint multiplied by `tint`.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_draw_text(
    scene: Option<&mut CpatchScene>,
    text: Option<&CpatchText>,
    transform: Option<&CpatchTransform>,
    tint: CpatchColor,
) -> CpatchStatus {
    draw(scene, transform, |scene, place| {
        let tint = tint.get()?;
        need(text, "text").map(|text| text.0.draw_tinted(scene, place, tint))
    })
}

#[repr(C)]
pub struct CpatchTextMetrics {
    /// The width of the longest line, and the height of all.
    pub size: CpatchPoint,
    /// How far below the top the first baseline is.
    pub baseline: f32,
    pub lines: usize,
    pub clusters: usize,
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_text_metrics(
    text: Option<&CpatchText>,
    metrics: Option<&mut CpatchTextMetrics>,
) -> CpatchStatus {
    answer(metrics, || {
        let text = &need(text, "text")?.0;
        let (it, clusters) = (text.metrics(), text.clusters().len());
        Ok(CpatchTextMetrics { size: CpatchPoint::of(it.size), baseline: it.baseline, lines: it.lines, clusters })
    })
}

/// What a reader takes for one character, or an inline box.
#[repr(C)]
pub struct CpatchCluster {
    /// Its bytes in the text.
    pub start: usize,
    pub end: usize,
    pub line: usize,
    /// The left end of its part of the baseline.
    pub origin: CpatchPoint,
    pub width: f32,
}

impl CpatchCluster {
    fn of(it: &Cluster) -> Self {
        Self {
            start: it.range.start,
            end: it.range.end,
            line: it.line,
            origin: CpatchPoint::of(it.origin),
            width: it.width,
        }
    }
}

/// The clusters are numbered line by line, from left to right.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_text_cluster(
    text: Option<&CpatchText>,
    index: usize,
    cluster: Option<&mut CpatchCluster>,
) -> CpatchStatus {
    let missing = || engine::Error::Invalid(format!("the text has no cluster {index}"));
    answer(cluster, || need(text, "text")?.0.clusters().get(index).map(CpatchCluster::of).ok_or_else(missing))
}

/// May change the matrix, which acts about the cluster's origin, and the tint. Returns whether to draw the cluster.
/// It must not use the scene that is being drawn into.
pub type CpatchClusterFunction = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        cluster: *const CpatchCluster,
        motion: *mut CpatchTransform,
        tint: *mut CpatchColor,
    ) -> CpatchBool,
>;

/// Draws each cluster as a function says, for a typewriter or a wave.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_scene_draw_clusters(
    scene: Option<&mut CpatchScene>,
    text: Option<&CpatchText>,
    transform: Option<&CpatchTransform>,
    effect: CpatchClusterFunction,
    user: *mut c_void,
) -> CpatchStatus {
    draw(scene, transform, |scene, place| {
        let (text, effect) = (&need(text, "text")?.0, need(effect, "effect")?);
        let ask = |cluster: &Cluster| {
            let (mut motion, mut tint) = (CpatchTransform::IDENTITY, CpatchColor::WHITE);
            let is_drawn = unsafe { effect(user, &CpatchCluster::of(cluster), &mut motion, &mut tint) } != 0;
            is_drawn.then(|| Ok((motion.get()?, tint.get()?))).transpose()
        };
        let mut answers = text.clusters().iter().map(ask).collect::<Result<Vec<_>>>()?.into_iter();
        text.draw_clusters(scene, place, |_| answers.next().flatten())
    })
}

/// A place between two clusters.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchCaret {
    /// The number of bytes before it.
    pub position: usize,
    /// Whether it goes with what is before it, as after typing. That tells where a line wraps or the direction changes.
    pub is_trailing: CpatchBool,
}

impl CpatchCaret {
    fn get(self) -> Caret {
        if self.is_trailing == 0 { Caret::before(self.position) } else { Caret::after(self.position) }
    }

    fn of(caret: Caret) -> Self {
        Self { position: caret.position(), is_trailing: (caret == Caret::after(caret.position())).into() }
    }
}

/// The caret nearest to a point in the text's units.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_text_caret_at(
    text: Option<&CpatchText>,
    point: CpatchPoint,
    caret: Option<&mut CpatchCaret>,
) -> CpatchStatus {
    answer(caret, || Ok(CpatchCaret::of(need(text, "text")?.0.caret_at(point.get()?))))
}

/// Where a caret is. It has no width.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_text_caret_bounds(
    text: Option<&CpatchText>,
    caret: CpatchCaret,
    bounds: Option<&mut CpatchRect>,
) -> CpatchStatus {
    answer(bounds, || Ok(CpatchRect::of_edges(need(text, "text")?.0.caret_bounds(caret.get()))))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_text_move_caret(
    text: Option<&CpatchText>,
    caret: CpatchCaret,
    motion: CpatchMotion,
    moved: Option<&mut CpatchCaret>,
) -> CpatchStatus {
    answer(moved, || {
        Ok(CpatchCaret::of(need(text, "text")?.0.moved(caret.get(), pick(motion, MOTIONS, "the motion")?)))
    })
}

/// The rectangles that cover a range of bytes. It writes at most `capacity` of them, and gives the number of all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_text_selection(
    text: Option<&CpatchText>,
    start: usize,
    end: usize,
    rects: *mut CpatchRect,
    capacity: usize,
    count: Option<&mut usize>,
) -> CpatchStatus {
    answer(count, || unsafe {
        let found = need(text, "text")?.0.selection(start..end);
        slice(rects.cast::<std::mem::MaybeUninit<CpatchRect>>(), capacity, "rects")?;
        (0..capacity).zip(&found).for_each(|(index, &edges)| rects.add(index).write(CpatchRect::of_edges(edges)));
        Ok(found.len())
    })
}

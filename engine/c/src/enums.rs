//! The values of enums, and what each stands for. They are plain integers, so that a bad one can be refused.

#[cfg(feature = "text")]
use engine::text::{Align, Anchor, Motion};
use engine::{Alpha, Blend, Cap, DebugView, DeviceClass, FillRule, Join, Mask, Sampling, Spread, Wrap};

/// Which points a path encloses.
pub type CpatchFillRule = u32;
pub const CPATCH_FILL_NON_ZERO: CpatchFillRule = 0;
pub const CPATCH_FILL_EVEN_ODD: CpatchFillRule = 1;

pub(crate) const FILL_RULES: &[(CpatchFillRule, FillRule)] =
    &[(CPATCH_FILL_NON_ZERO, FillRule::NonZero), (CPATCH_FILL_EVEN_ODD, FillRule::EvenOdd)];

/// The shape of a stroke's ends.
pub type CpatchCap = u32;
pub const CPATCH_CAP_BUTT: CpatchCap = 0;
pub const CPATCH_CAP_ROUND: CpatchCap = 1;
pub const CPATCH_CAP_SQUARE: CpatchCap = 2;

pub(crate) const CAPS: &[(CpatchCap, Cap)] =
    &[(CPATCH_CAP_BUTT, Cap::Butt), (CPATCH_CAP_ROUND, Cap::Round), (CPATCH_CAP_SQUARE, Cap::Square)];

/// The shape of a stroke's corners.
pub type CpatchJoin = u32;
pub const CPATCH_JOIN_MITER: CpatchJoin = 0;
pub const CPATCH_JOIN_MITER_CLIP: CpatchJoin = 1;
pub const CPATCH_JOIN_ROUND: CpatchJoin = 2;
pub const CPATCH_JOIN_BEVEL: CpatchJoin = 3;

pub(crate) const JOINS: &[(CpatchJoin, Join)] = &[
    (CPATCH_JOIN_MITER, Join::Miter),
    (CPATCH_JOIN_MITER_CLIP, Join::MiterClip),
    (CPATCH_JOIN_ROUND, Join::Round),
    (CPATCH_JOIN_BEVEL, Join::Bevel),
];

/// What a gradient does beyond its ends.
pub type CpatchSpread = u32;
pub const CPATCH_SPREAD_PAD: CpatchSpread = 0;
pub const CPATCH_SPREAD_REPEAT: CpatchSpread = 1;
pub const CPATCH_SPREAD_REFLECT: CpatchSpread = 2;

pub(crate) const SPREADS: &[(CpatchSpread, Spread)] = &[
    (CPATCH_SPREAD_PAD, Spread::Pad),
    (CPATCH_SPREAD_REPEAT, Spread::Repeat),
    (CPATCH_SPREAD_REFLECT, Spread::Reflect),
];

/// How an image is read between its pixels.
pub type CpatchSampling = u32;
pub const CPATCH_SAMPLING_NEAREST: CpatchSampling = 0;
pub const CPATCH_SAMPLING_BILINEAR: CpatchSampling = 1;
pub const CPATCH_SAMPLING_MIPMAP: CpatchSampling = 2;
pub const CPATCH_SAMPLING_BICUBIC: CpatchSampling = 3;

pub(crate) const SAMPLINGS: &[(CpatchSampling, Sampling)] = &[
    (CPATCH_SAMPLING_NEAREST, Sampling::Nearest),
    (CPATCH_SAMPLING_BILINEAR, Sampling::Bilinear),
    (CPATCH_SAMPLING_MIPMAP, Sampling::Mipmap),
    (CPATCH_SAMPLING_BICUBIC, Sampling::Bicubic),
];

/// What a pattern does beyond its edges.
pub type CpatchWrap = u32;
pub const CPATCH_WRAP_CLAMP: CpatchWrap = 0;
pub const CPATCH_WRAP_REPEAT: CpatchWrap = 1;
pub const CPATCH_WRAP_REFLECT: CpatchWrap = 2;
pub const CPATCH_WRAP_TRANSPARENT: CpatchWrap = 3;

pub(crate) const WRAPS: &[(CpatchWrap, Wrap)] = &[
    (CPATCH_WRAP_CLAMP, Wrap::Clamp),
    (CPATCH_WRAP_REPEAT, Wrap::Repeat),
    (CPATCH_WRAP_REFLECT, Wrap::Reflect),
    (CPATCH_WRAP_TRANSPARENT, Wrap::Transparent),
];

/// What the fourth component of an image's pixels means.
pub type CpatchAlpha = u32;
pub const CPATCH_ALPHA_STRAIGHT: CpatchAlpha = 0;
pub const CPATCH_ALPHA_PREMULTIPLIED: CpatchAlpha = 1;
pub const CPATCH_ALPHA_IGNORED: CpatchAlpha = 2;

pub(crate) const ALPHAS: &[(CpatchAlpha, Alpha)] = &[
    (CPATCH_ALPHA_STRAIGHT, Alpha::Straight),
    (CPATCH_ALPHA_PREMULTIPLIED, Alpha::Premultiplied),
    (CPATCH_ALPHA_IGNORED, Alpha::Ignored),
];

/// What of a mask's pixels lets the content through.
pub type CpatchMask = u32;
pub const CPATCH_MASK_ALPHA: CpatchMask = 0;
pub const CPATCH_MASK_LUMINANCE: CpatchMask = 1;

pub(crate) const MASKS: &[(CpatchMask, Mask)] =
    &[(CPATCH_MASK_ALPHA, Mask::Alpha), (CPATCH_MASK_LUMINANCE, Mask::Luminance)];

/// The blend modes of CSS, and then the operators of Porter and Duff.
pub type CpatchBlend = u32;
pub const CPATCH_BLEND_NORMAL: CpatchBlend = 0;
pub const CPATCH_BLEND_MULTIPLY: CpatchBlend = 1;
pub const CPATCH_BLEND_SCREEN: CpatchBlend = 2;
pub const CPATCH_BLEND_OVERLAY: CpatchBlend = 3;
pub const CPATCH_BLEND_DARKEN: CpatchBlend = 4;
pub const CPATCH_BLEND_LIGHTEN: CpatchBlend = 5;
pub const CPATCH_BLEND_COLOR_DODGE: CpatchBlend = 6;
pub const CPATCH_BLEND_COLOR_BURN: CpatchBlend = 7;
pub const CPATCH_BLEND_HARD_LIGHT: CpatchBlend = 8;
pub const CPATCH_BLEND_SOFT_LIGHT: CpatchBlend = 9;
pub const CPATCH_BLEND_DIFFERENCE: CpatchBlend = 10;
pub const CPATCH_BLEND_EXCLUSION: CpatchBlend = 11;
pub const CPATCH_BLEND_HUE: CpatchBlend = 12;
pub const CPATCH_BLEND_SATURATION: CpatchBlend = 13;
pub const CPATCH_BLEND_COLOR: CpatchBlend = 14;
pub const CPATCH_BLEND_LUMINOSITY: CpatchBlend = 15;
pub const CPATCH_BLEND_CLEAR: CpatchBlend = 16;
pub const CPATCH_BLEND_SOURCE: CpatchBlend = 17;
pub const CPATCH_BLEND_DESTINATION: CpatchBlend = 18;
pub const CPATCH_BLEND_DESTINATION_OVER: CpatchBlend = 19;
pub const CPATCH_BLEND_SOURCE_IN: CpatchBlend = 20;
pub const CPATCH_BLEND_DESTINATION_IN: CpatchBlend = 21;
pub const CPATCH_BLEND_SOURCE_OUT: CpatchBlend = 22;
pub const CPATCH_BLEND_DESTINATION_OUT: CpatchBlend = 23;
pub const CPATCH_BLEND_SOURCE_ATOP: CpatchBlend = 24;
pub const CPATCH_BLEND_DESTINATION_ATOP: CpatchBlend = 25;
pub const CPATCH_BLEND_XOR: CpatchBlend = 26;
pub const CPATCH_BLEND_PLUS: CpatchBlend = 27;

pub(crate) const BLENDS: &[(CpatchBlend, Blend)] = &[
    (CPATCH_BLEND_NORMAL, Blend::Normal),
    (CPATCH_BLEND_MULTIPLY, Blend::Multiply),
    (CPATCH_BLEND_SCREEN, Blend::Screen),
    (CPATCH_BLEND_OVERLAY, Blend::Overlay),
    (CPATCH_BLEND_DARKEN, Blend::Darken),
    (CPATCH_BLEND_LIGHTEN, Blend::Lighten),
    (CPATCH_BLEND_COLOR_DODGE, Blend::ColorDodge),
    (CPATCH_BLEND_COLOR_BURN, Blend::ColorBurn),
    (CPATCH_BLEND_HARD_LIGHT, Blend::HardLight),
    (CPATCH_BLEND_SOFT_LIGHT, Blend::SoftLight),
    (CPATCH_BLEND_DIFFERENCE, Blend::Difference),
    (CPATCH_BLEND_EXCLUSION, Blend::Exclusion),
    (CPATCH_BLEND_HUE, Blend::Hue),
    (CPATCH_BLEND_SATURATION, Blend::Saturation),
    (CPATCH_BLEND_COLOR, Blend::Color),
    (CPATCH_BLEND_LUMINOSITY, Blend::Luminosity),
    (CPATCH_BLEND_CLEAR, Blend::Clear),
    (CPATCH_BLEND_SOURCE, Blend::Source),
    (CPATCH_BLEND_DESTINATION, Blend::Destination),
    (CPATCH_BLEND_DESTINATION_OVER, Blend::DestinationOver),
    (CPATCH_BLEND_SOURCE_IN, Blend::SourceIn),
    (CPATCH_BLEND_DESTINATION_IN, Blend::DestinationIn),
    (CPATCH_BLEND_SOURCE_OUT, Blend::SourceOut),
    (CPATCH_BLEND_DESTINATION_OUT, Blend::DestinationOut),
    (CPATCH_BLEND_SOURCE_ATOP, Blend::SourceAtop),
    (CPATCH_BLEND_DESTINATION_ATOP, Blend::DestinationAtop),
    (CPATCH_BLEND_XOR, Blend::Xor),
    (CPATCH_BLEND_PLUS, Blend::Plus),
];

/// The kind of device to shape workgroups for.
pub type CpatchDeviceClass = u32;
/// The device's own kind.
pub const CPATCH_DEVICE_OWN: CpatchDeviceClass = 0;
pub const CPATCH_DEVICE_DISCRETE: CpatchDeviceClass = 1;
pub const CPATCH_DEVICE_INTEGRATED: CpatchDeviceClass = 2;
pub const CPATCH_DEVICE_CPU: CpatchDeviceClass = 3;

pub(crate) const DEVICE_CLASSES: &[(CpatchDeviceClass, Option<DeviceClass>)] = &[
    (CPATCH_DEVICE_OWN, None),
    (CPATCH_DEVICE_DISCRETE, Some(DeviceClass::Discrete)),
    (CPATCH_DEVICE_INTEGRATED, Some(DeviceClass::Integrated)),
    (CPATCH_DEVICE_CPU, Some(DeviceClass::Cpu)),
];

/// What the patch method paints over its picture.
pub type CpatchDebugView = u32;
pub const CPATCH_DEBUG_OFF: CpatchDebugView = 0;
pub const CPATCH_DEBUG_PATCHES: CpatchDebugView = 1;
pub const CPATCH_DEBUG_HIERARCHY: CpatchDebugView = 2;
pub const CPATCH_DEBUG_LIST_LENGTHS: CpatchDebugView = 3;

pub(crate) const DEBUG_VIEWS: &[(CpatchDebugView, DebugView)] = &[
    (CPATCH_DEBUG_OFF, DebugView::Off),
    (CPATCH_DEBUG_PATCHES, DebugView::Patches),
    (CPATCH_DEBUG_HIERARCHY, DebugView::Hierarchy),
    (CPATCH_DEBUG_LIST_LENGTHS, DebugView::ListLengths),
];

/// How a pixel weights what is around it.
pub type CpatchPixelFilter = u32;
pub const CPATCH_PIXEL_FILTER_BOX: CpatchPixelFilter = 0;
pub const CPATCH_PIXEL_FILTER_TENT: CpatchPixelFilter = 1;
pub const CPATCH_PIXEL_FILTER_MITCHELL: CpatchPixelFilter = 2;
/// Only with the tree method.
pub const CPATCH_PIXEL_FILTER_B_SPLINE: CpatchPixelFilter = 3;
/// Only for baking.
pub const CPATCH_PIXEL_FILTER_QUADRATIC: CpatchPixelFilter = 4;
/// Only for baking.
pub const CPATCH_PIXEL_FILTER_LANCZOS_2: CpatchPixelFilter = 5;
/// Only for baking.
pub const CPATCH_PIXEL_FILTER_LANCZOS_3: CpatchPixelFilter = 6;
/// Only for baking.
pub const CPATCH_PIXEL_FILTER_RADIAL_2: CpatchPixelFilter = 7;
/// Only for baking.
pub const CPATCH_PIXEL_FILTER_RADIAL_3: CpatchPixelFilter = 8;

/// Where each line goes within a text's width.
pub type CpatchAlign = u32;
pub const CPATCH_ALIGN_START: CpatchAlign = 0;
pub const CPATCH_ALIGN_END: CpatchAlign = 1;
pub const CPATCH_ALIGN_LEFT: CpatchAlign = 2;
pub const CPATCH_ALIGN_CENTER: CpatchAlign = 3;
pub const CPATCH_ALIGN_RIGHT: CpatchAlign = 4;
pub const CPATCH_ALIGN_JUSTIFY: CpatchAlign = 5;

#[cfg(feature = "text")]
pub(crate) const ALIGNS: &[(CpatchAlign, Align)] = &[
    (CPATCH_ALIGN_START, Align::Start),
    (CPATCH_ALIGN_END, Align::End),
    (CPATCH_ALIGN_LEFT, Align::Left),
    (CPATCH_ALIGN_CENTER, Align::Center),
    (CPATCH_ALIGN_RIGHT, Align::Right),
    (CPATCH_ALIGN_JUSTIFY, Align::Justify),
];

/// The height within a text that is at its origin.
pub type CpatchAnchor = u32;
pub const CPATCH_ANCHOR_TOP: CpatchAnchor = 0;
pub const CPATCH_ANCHOR_BASELINE: CpatchAnchor = 1;
pub const CPATCH_ANCHOR_MIDDLE: CpatchAnchor = 2;
pub const CPATCH_ANCHOR_BOTTOM: CpatchAnchor = 3;

#[cfg(feature = "text")]
pub(crate) const ANCHORS: &[(CpatchAnchor, Anchor)] = &[
    (CPATCH_ANCHOR_TOP, Anchor::Top),
    (CPATCH_ANCHOR_BASELINE, Anchor::Baseline),
    (CPATCH_ANCHOR_MIDDLE, Anchor::Middle),
    (CPATCH_ANCHOR_BOTTOM, Anchor::Bottom),
];

/// A way for a caret to move. Previous and next are in reading order, as Backspace and Delete go.
pub type CpatchMotion = u32;
pub const CPATCH_MOTION_LEFT: CpatchMotion = 0;
pub const CPATCH_MOTION_RIGHT: CpatchMotion = 1;
pub const CPATCH_MOTION_UP: CpatchMotion = 2;
pub const CPATCH_MOTION_DOWN: CpatchMotion = 3;
pub const CPATCH_MOTION_PREVIOUS: CpatchMotion = 4;
pub const CPATCH_MOTION_NEXT: CpatchMotion = 5;
pub const CPATCH_MOTION_LINE_START: CpatchMotion = 6;
pub const CPATCH_MOTION_LINE_END: CpatchMotion = 7;

#[cfg(feature = "text")]
pub(crate) const MOTIONS: &[(CpatchMotion, Motion)] = &[
    (CPATCH_MOTION_LEFT, Motion::Left),
    (CPATCH_MOTION_RIGHT, Motion::Right),
    (CPATCH_MOTION_UP, Motion::Up),
    (CPATCH_MOTION_DOWN, Motion::Down),
    (CPATCH_MOTION_PREVIOUS, Motion::Previous),
    (CPATCH_MOTION_NEXT, Motion::Next),
    (CPATCH_MOTION_LINE_START, Motion::LineStart),
    (CPATCH_MOTION_LINE_END, Motion::LineEnd),
];

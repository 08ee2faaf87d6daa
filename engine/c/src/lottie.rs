//! Animations from Lottie files, and their players.

use crate::boundary::*;
use crate::scene::{CpatchScene, draw};
use crate::values::*;
use engine::Error;
use engine::lottie::{Animation, LoadOptions, Player};
use std::ffi::{CString, c_char, c_void};
use std::path::PathBuf;
use std::sync::Arc;

/// A Lottie animation that has been read. It serves any number of players. Immutable.
pub struct CpatchAnimation {
    animation: Animation,
    warnings: CString,
    marker_names: Vec<CString>,
}

/// One instance of an animation, with its own clock, colours and texts. One thread at a time.
pub struct CpatchPlayer(Player);

/// A font file for the text layers that name this family and style. A null `family` or `style` matches any.
#[repr(C)]
pub struct CpatchAnimationFont {
    pub family: *const c_char,
    pub style: *const c_char,
    pub bytes: *const c_void,
    pub size: usize,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchAnimationOptions {
    pub struct_size: usize,
    /// Optional: the folder of the images and fonts that the file names. No path can leave it. By default none is read.
    pub resource_folder: *const c_char,
    /// Optional: which animation of a .lottie archive to load. By default its manifest decides.
    pub animation_id: *const c_char,
    /// The first that matches is used.
    pub fonts: *const CpatchAnimationFont,
    pub font_count: usize,
}

unsafe impl Growing for CpatchAnimationOptions {
    fn defaults() -> Self {
        Self::zeroed()
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_animation_options_init(
    target: *mut CpatchAnimationOptions,
    size: usize,
) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

impl CpatchAnimationOptions {
    /// The result borrows the caller's fonts, so it must not outlast the call.
    unsafe fn get(&self) -> Result<LoadOptions> {
        let mut options = LoadOptions::default();
        options.resource_folder = unsafe { string(self.resource_folder, "resource_folder") }?.map(PathBuf::from);
        options.animation_id = unsafe { string(self.animation_id, "animation_id") }?.map(String::from);
        let mut fonts: Vec<([Option<&str>; 2], &[u8])> = Vec::new();
        for font in unsafe { slice(self.fonts, self.font_count, "fonts") }? {
            let names = unsafe { [string(font.family, "a font's family")?, string(font.style, "a font's style")?] };
            fonts.push((names, unsafe { slice(font.bytes.cast(), font.size, "a font's bytes") }?));
        }
        options.fonts = Some(Arc::new(move |family, style| {
            let matches = |names: &[Option<&str>; 2]| {
                names.iter().zip([family, style]).all(|(own, wanted)| own.is_none_or(|own| own == wanted))
            };
            fonts.iter().find(|(names, _)| matches(names)).map(|&(_, bytes)| bytes.into())
        }));
        Ok(options)
    }
}

/// Reads Lottie JSON or a .lottie archive. `name` is for error messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_animation_load(
    name: *const c_char,
    bytes: *const c_void,
    size: usize,
    options: *const CpatchAnimationOptions,
    animation: Option<&mut *mut CpatchAnimation>,
) -> CpatchStatus {
    create(animation, || unsafe {
        let (name, bytes) = (need(string(name, "name")?, "name")?, slice(bytes.cast(), size, "bytes")?);
        let animation = Animation::parse(name, bytes, &CpatchAnimationOptions::read(options)?.get()?)?;
        animation.warnings().iter().for_each(|warning| log::warn!("{name}: {warning}"));
        let marker_names = animation.markers().iter().map(|marker| c_string(&marker.name)).collect();
        Ok(CpatchAnimation { warnings: c_string(&animation.warnings().join("\n")), marker_names, animation })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_animation_destroy(animation: Option<Box<CpatchAnimation>>) {
    destroy(animation);
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchAnimationInfo {
    pub struct_size: usize,
    pub size: CpatchPoint,
    /// Its length in frames. The first is 0.
    pub frames: f64,
    pub frame_rate: f64,
    /// Its length in seconds.
    pub duration: f64,
    pub marker_count: usize,
    /// A line for each thing that is not played as it asks. The string lasts as long as the animation.
    pub warnings: *const c_char,
}

unsafe impl Growing for CpatchAnimationInfo {
    fn defaults() -> Self {
        Self::zeroed()
    }
}

/// `size` is `sizeof *info`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_animation_info(
    animation: Option<&CpatchAnimation>,
    info: *mut CpatchAnimationInfo,
    size: usize,
) -> CpatchStatus {
    call(|| {
        let CpatchAnimation { animation, warnings, marker_names } = need(animation, "animation")?;
        let whole = CpatchAnimationInfo {
            struct_size: size,
            size: CpatchPoint::of(animation.size()),
            frames: animation.frames(),
            frame_rate: animation.frame_rate(),
            duration: animation.duration(),
            marker_count: marker_names.len(),
            warnings: warnings.as_ptr(),
        };
        unsafe { whole.write(info, size) }
    })
}

/// A range of frames that the designer has named. The name lasts as long as the animation.
#[repr(C)]
pub struct CpatchMarker {
    pub name: *const c_char,
    pub start: f64,
    pub end: f64,
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_animation_marker(
    animation: Option<&CpatchAnimation>,
    index: usize,
    marker: Option<&mut CpatchMarker>,
) -> CpatchStatus {
    answer(marker, || {
        let CpatchAnimation { animation, marker_names, .. } = need(animation, "animation")?;
        let marker =
            animation.markers().get(index).ok_or_else(|| Error::Invalid(format!("there is no marker {index}")))?;
        Ok(CpatchMarker { name: marker_names[index].as_ptr(), start: marker.frames.start, end: marker.frames.end })
    })
}

/// Makes a player at the first frame, which loops through the whole animation.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_player_create(
    animation: Option<&CpatchAnimation>,
    player: Option<&mut *mut CpatchPlayer>,
) -> CpatchStatus {
    create(player, || Ok(CpatchPlayer(Player::new(&need(animation, "animation")?.animation))))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_player_destroy(player: Option<Box<CpatchPlayer>>) {
    destroy(player);
}

fn finite_time(time: f64, name: &str) -> Result<f64> {
    if time.is_finite() { Ok(time) } else { Err(Error::NotFinite(name.into())) }
}

/// Goes to any frame, which may be a fraction.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_player_seek(player: Option<&mut CpatchPlayer>, frame: f64) -> CpatchStatus {
    call(|| need(player, "player").and_then(|player| finite_time(frame, "the frame").map(|frame| player.0.seek(frame))))
}

/// Goes to the frame `start`, and has `cpatch_player_advance` run to `end`, which may be before it.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_player_play(
    player: Option<&mut CpatchPlayer>,
    start: f64,
    end: f64,
    looping: CpatchBool,
) -> CpatchStatus {
    call(|| {
        let frames = finite_time(start, "the start")?..finite_time(end, "the end")?;
        need(player, "player").map(|player| player.0.play(frames, looping != 0))
    })
}

/// As `cpatch_player_play`, for the frames of a marker.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_player_play_marker(
    player: Option<&mut CpatchPlayer>,
    name: *const c_char,
    looping: CpatchBool,
) -> CpatchStatus {
    call(|| {
        let (CpatchPlayer(player), name) = (need(player, "player")?, need(unsafe { string(name, "name") }?, "name")?);
        player.animation().marker(name).map(|frames| player.play(frames, looping != 0))
    })
}

/// Moves the clock on, or back if `seconds` is negative.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_player_advance(player: Option<&mut CpatchPlayer>, seconds: f64) -> CpatchStatus {
    call(|| {
        need(player, "player").and_then(|player| finite_time(seconds, "the time").map(|time| player.0.advance(time)))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_player_frame(player: Option<&CpatchPlayer>, frame: Option<&mut f64>) -> CpatchStatus {
    answer(frame, || Ok(need(player, "player")?.0.frame()))
}

/// Whether it has reached the end of frames that do not loop.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_player_is_finished(
    player: Option<&CpatchPlayer>,
    finished: Option<&mut CpatchBool>,
) -> CpatchStatus {
    answer(finished, || Ok(need(player, "player")?.0.is_finished().into()))
}

/// Replaces the colour of the slots and the layers that have this name. A null `color` brings the file's back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_player_set_color(
    player: Option<&mut CpatchPlayer>,
    name: *const c_char,
    color: Option<&CpatchColor>,
) -> CpatchStatus {
    call(|| {
        let name = need(unsafe { string(name, "name") }?, "name")?;
        need(player, "player")?.0.set_color(name, color.map(|color| color.get()).transpose()?)
    })
}

/// Replaces the text of the slots and the text layers that have this name. A null `text` brings the file's back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_player_set_text(
    player: Option<&mut CpatchPlayer>,
    name: *const c_char,
    text: *const c_char,
) -> CpatchStatus {
    call(|| unsafe { need(player, "player")?.0.set_text(need(string(name, "name")?, "name")?, string(text, "text")?) })
}

/// Draws a player's current frame, tinted and faded as one. Only the shapes that have changed are converted.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_draw_player(
    scene: Option<&mut CpatchScene>,
    player: Option<&mut CpatchPlayer>,
    transform: Option<&CpatchTransform>,
    tint: CpatchColor,
) -> CpatchStatus {
    draw(scene, transform, |scene, place| {
        let tint = tint.get()?;
        need(player, "player")?.0.scene().map(|frame| scene.append_tinted(frame, place, tint))
    })
}

//! Drawings from SVG files.

use crate::boundary::*;
use crate::scene::{CpatchScene, draw};
use crate::values::*;
use engine::Converter;
use engine::svg::{ColorScheme, Document, Drawing, LoadOptions, fontdb};
use std::ffi::{CString, c_char, c_void};
use std::path::PathBuf;
use std::sync::Arc;

/// A drawing that has been read and converted. Immutable.
pub struct CpatchSvg {
    drawing: Drawing,
    warnings: CString,
}

/// A custom property, such as `{"--accent", "orange"}`.
#[repr(C)]
pub struct CpatchProperty {
    pub name: *const c_char,
    pub value: *const c_char,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchSvgOptions {
    pub struct_size: usize,
    /// Optional: the folder whose files the drawing may refer to. By default it reads none.
    pub resource_folder: *const c_char,
    /// Optional: the folder with the fonts for its text, and the family that stands in for any that is missing.
    pub font_folder: *const c_char,
    pub fallback_family: *const c_char,
    pub properties: *const CpatchProperty,
    pub property_count: usize,
    /// The largest scale at which it will be shown, which decides how exact its strokes are. The default is 4.
    pub scale: f32,
    /// Takes the dark colour scheme.
    pub dark: CpatchBool,
    /// Makes every stroke even, as in `CpatchStroke`.
    pub even_strokes: CpatchBool,
}

unsafe impl Growing for CpatchSvgOptions {
    fn defaults() -> Self {
        Self { scale: 4.0, ..Self::zeroed() }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_svg_options_init(target: *mut CpatchSvgOptions, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

impl CpatchSvgOptions {
    unsafe fn get(&self) -> Result<LoadOptions> {
        let mut options = LoadOptions::default();
        options.resource_folder = unsafe { string(self.resource_folder, "resource_folder") }?.map(PathBuf::from);
        options.color_scheme = if self.dark == 0 { ColorScheme::Light } else { ColorScheme::Dark };
        options.even_strokes = self.even_strokes != 0;
        for property in unsafe { slice(self.properties, self.property_count, "properties") }? {
            let [name, value] =
                [property.name, property.value].map(|it| need(unsafe { string(it, "a property") }?, "a property"));
            options.custom_properties.push((name?.into(), value?.into()));
        }
        let fallback = unsafe { string(self.fallback_family, "fallback_family") }?.map(String::from);
        if let Some(folder) = unsafe { string(self.font_folder, "font_folder") }?.map(PathBuf::from) {
            options.fonts = Some(Arc::new(move || {
                let mut database = fontdb::Database::new();
                database.load_fonts_dir(&folder);
                fallback.iter().for_each(|family| database.set_serif_family(family));
                database.into()
            }));
        }
        Ok(options)
    }
}

/// Reads the contents of an SVG file, and converts its paths in parallel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_svg_load(
    bytes: *const c_void,
    size: usize,
    options: *const CpatchSvgOptions,
    svg: Option<&mut *mut CpatchSvg>,
) -> CpatchStatus {
    create(svg, || unsafe {
        let options = CpatchSvgOptions::read(options)?;
        let document = Document::parse(slice(bytes.cast(), size, "bytes")?, &options.get()?)?;
        let drawing = document.convert(&Converter::new(), finite([options.scale], "the scale")?[0])?;
        drawing.warnings().iter().for_each(|warning| log::warn!("{warning}"));
        Ok(CpatchSvg { warnings: c_string(&drawing.warnings().join("\n")), drawing })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_svg_destroy(svg: Option<Box<CpatchSvg>>) {
    destroy(svg);
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_svg_size(svg: Option<&CpatchSvg>, size: Option<&mut CpatchPoint>) -> CpatchStatus {
    answer(size, || Ok(CpatchPoint::of(need(svg, "svg")?.drawing.size())))
}

/// A line for each thing that is not drawn as it asks. The string lasts as long as the drawing.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_svg_warnings(svg: Option<&CpatchSvg>, warnings: Option<&mut *const c_char>) -> CpatchStatus {
    answer(warnings, || Ok(need(svg, "svg")?.warnings.as_ptr()))
}

/// Draws a drawing, with every paint multiplied by `tint`. `current_color` is optional, and converts nothing again.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_scene_draw_svg(
    scene: Option<&mut CpatchScene>,
    svg: Option<&CpatchSvg>,
    transform: Option<&CpatchTransform>,
    current_color: Option<&CpatchColor>,
    tint: CpatchColor,
) -> CpatchStatus {
    draw(scene, transform, |scene, place| {
        let drawing = &need(svg, "svg")?.drawing;
        let recolored =
            current_color.map(|color| color.get()).transpose()?.map(|color| drawing.scene_with_color(color));
        tint.get().map(|tint| scene.append_tinted(recolored.as_ref().unwrap_or(drawing.scene()), place, tint))
    })
}

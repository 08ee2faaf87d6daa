//! Filters.

use crate::boundary::*;
use crate::enums::*;
use crate::scene::CpatchScene;
use crate::values::{CpatchColor, CpatchPoint, CpatchRect};
use engine::{Error, Filter, Light, Lighting, Noise, Transfer};

/// An effect on the pixels of a group, as a function of its content. Lengths grow with the pushed transforms. Immutable.
pub struct CpatchFilter(pub(crate) Filter);

/// Makes a filter, if all the numbers are finite.
fn make(
    filter: Option<&mut *mut CpatchFilter>,
    numbers: &[f32],
    body: impl FnOnce() -> Result<Filter>,
) -> CpatchStatus {
    create(filter, || all_finite(numbers, "a number for the filter").and_then(|_| body()).map(CpatchFilter))
}

/// The content as it is, to combine with other filters.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_content(filter: Option<&mut *mut CpatchFilter>) -> CpatchStatus {
    make(filter, &[], || Ok(Filter::content()))
}

/// A Gaussian blur with this standard deviation.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_blur(sigma: f32, filter: Option<&mut *mut CpatchFilter>) -> CpatchStatus {
    make(filter, &[sigma], || Ok(Filter::blur(sigma)))
}

/// Puts a moved, blurred copy of the content's alpha behind it. With no offset, that is a glow.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_drop_shadow(
    offset: CpatchPoint,
    sigma: f32,
    color: CpatchColor,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[sigma], || Ok(Filter::drop_shadow(offset.get()?, sigma, color.get()?)))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_offset(offset: CpatchPoint, filter: Option<&mut *mut CpatchFilter>) -> CpatchStatus {
    make(filter, &[], || Ok(Filter::offset(offset.get()?)))
}

/// Thickens the content, or with a negative radius thins it.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_dilate(radius: f32, filter: Option<&mut *mut CpatchFilter>) -> CpatchStatus {
    make(filter, &[radius], || Ok(Filter::dilate(radius)))
}

/// `rows` are 20 numbers: a row for each of red, green, blue and alpha, which multiplies the straight `(r, g, b, a, 1)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_filter_color_matrix(
    rows: *const f32,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[], || {
        let rows = all_finite(unsafe { slice(rows, 20, "rows") }?, "an entry of the colour matrix")?;
        Ok(Filter::color_matrix(std::array::from_fn(|row| std::array::from_fn(|column| rows[5 * row + column]))))
    })
}

/// Looks each straight component up in a table. `values` are `count` for red, then as many for green, blue and alpha.
/// They are spread evenly from 0 to 1, as steps or with straight lines between them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_filter_transfer(
    values: *const f32,
    count: usize,
    is_stepped: CpatchBool,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[], || {
        let values =
            all_finite(unsafe { slice(values, count.saturating_mul(4), "values") }?, "a value of the transfer")?;
        let function = if is_stepped == 0 { Transfer::Ramp } else { Transfer::Steps };
        Ok(Filter::transfer([0, 1, 2, 3].map(|component| function(values[component * count..][..count].into()))))
    })
}

/// Makes each pixel a weighted sum of those around it. The weights are in rows, a pixel apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_filter_convolve(
    weights: *const f32,
    columns: u32,
    rows: u32,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[], || {
        let weights = unsafe { slice(weights, (columns as usize).saturating_mul(rows as usize), "weights") }?;
        let weights = Some(all_finite(weights, "a weight")?).filter(|weights| !weights.is_empty());
        Ok(Filter::convolve(columns, weights.ok_or_else(|| Error::Invalid("the kernel has no weights".into()))?))
    })
}

/// Where light comes from.
pub type CpatchLight = u32;
/// From the direction that `position` is in.
pub const CPATCH_LIGHT_DISTANT: CpatchLight = 0;
pub const CPATCH_LIGHT_POINT: CpatchLight = 1;
pub const CPATCH_LIGHT_SPOT: CpatchLight = 2;

/// Light on a surface whose height is the content's alpha. z points towards the viewer.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CpatchLighting {
    pub struct_size: usize,
    pub light: CpatchLight,
    pub position: [f32; 3],
    /// For a spotlight: what it is aimed at, the power of the cosine by which it fades, and the angle at which it ends.
    pub target: [f32; 3],
    pub focus: f32,
    pub cone: f32,
    pub color: CpatchColor,
    /// Where the content is opaque.
    pub height: f32,
    pub strength: f32,
    /// Above 0, the exponent of highlights, which are then all that is drawn. The default, 0, is matt and opaque.
    pub shininess: f32,
}

unsafe impl Growing for CpatchLighting {
    fn defaults() -> Self {
        Self {
            position: [0.0, 0.0, 1.0],
            focus: 1.0,
            cone: std::f32::consts::FRAC_PI_2,
            color: CpatchColor::WHITE,
            height: 1.0,
            strength: 1.0,
            ..Self::zeroed()
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_lighting_init(target: *mut CpatchLighting, size: usize) -> CpatchStatus {
    unsafe { Growing::init(target, size) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpatch_filter_lighting(
    lighting: *const CpatchLighting,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[], || {
        let it = unsafe { CpatchLighting::read(lighting) }?;
        let CpatchLighting { position: position @ [x, y, z], target, focus, cone, height, strength, shininess, .. } =
            it;
        all_finite(
            &[&position[..], &target, &[focus, cone, height, strength, shininess]].concat(),
            "a number in the lighting",
        )?;
        let lights = [
            (CPATCH_LIGHT_DISTANT, Light::Distant { azimuth: y.atan2(x), elevation: z.atan2(x.hypot(y)) }),
            (CPATCH_LIGHT_POINT, Light::Point(position)),
            (CPATCH_LIGHT_SPOT, Light::Spot { position, target, focus, cone }),
        ];
        let mut lighting = Lighting::new(pick(it.light, &lights, "the light")?);
        (lighting.color, lighting.height, lighting.strength) = (it.color.get()?, height, strength);
        lighting.shininess = (shininess > 0.0).then_some(shininess);
        Ok(Filter::lighting(lighting))
    })
}

/// SVG's noise, everywhere. `frequency` is in cells for each unit.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_noise(
    frequency: CpatchPoint,
    octaves: u32,
    seed: i32,
    is_turbulent: CpatchBool,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[], || {
        let mut noise = Noise::new(0.0);
        (noise.frequency, noise.octaves, noise.seed, noise.is_turbulent) =
            (frequency.get()?, octaves, seed, is_turbulent != 0);
        Ok(Filter::noise(noise))
    })
}

/// One colour everywhere.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_flood(color: CpatchColor, filter: Option<&mut *mut CpatchFilter>) -> CpatchStatus {
    make(filter, &[], || color.get().map(Filter::flood))
}

/// The picture of a scene, whatever the content.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_picture(
    scene: Option<&CpatchScene>,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[], || need(scene, "scene")?.0.scene().map(Filter::picture))
}

/// Repeats a rectangle of the content everywhere.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_tile(rect: CpatchRect, filter: Option<&mut *mut CpatchFilter>) -> CpatchStatus {
    make(filter, &[], || rect.get().map(|(origin, size)| Filter::tile(origin, size)))
}

/// Applies `second` to the result of `first`.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_then(
    first: Option<&CpatchFilter>,
    second: Option<&CpatchFilter>,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[], || Ok(need(first, "first")?.0.then(&need(second, "second")?.0)))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_blend(
    above: Option<&CpatchFilter>,
    blend: CpatchBlend,
    below: Option<&CpatchFilter>,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[], || Ok(need(above, "above")?.0.blend(pick(blend, BLENDS, "the blend")?, &need(below, "below")?.0)))
}

/// Reads `source` further along x and y by `scale` times the red and the green of `map`, each less a half.
#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_displace(
    source: Option<&CpatchFilter>,
    map: Option<&CpatchFilter>,
    scale: f32,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[scale], || Ok(need(source, "source")?.0.displace(&need(map, "map")?.0, scale)))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_crop(
    source: Option<&CpatchFilter>,
    rect: CpatchRect,
    filter: Option<&mut *mut CpatchFilter>,
) -> CpatchStatus {
    make(filter, &[], || rect.get().and_then(|(origin, size)| Ok(need(source, "source")?.0.crop(origin, size))))
}

#[unsafe(no_mangle)]
pub extern "C" fn cpatch_filter_destroy(filter: Option<Box<CpatchFilter>>) {
    destroy(filter);
}

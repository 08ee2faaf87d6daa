//! The records that every GPU method reads. Each has a loader in `shaders/` that unpacks it into the same fields.
//!
//! | File | Job |
//! | --- | --- |
//! | `constants` | The sizes and flags that the shaders share |
//! | `grid` | Rectangles of pixels, tiles or blocks |
//! | `placement` | Where a draw puts its shape |
//! | `view` | A rectangle of pixels in the atlas |
//! | `paints` | Colours, gradients and patterns |

pub(crate) mod constants;
pub(crate) mod grid;
pub(crate) mod paints;
pub(crate) mod placement;
pub(crate) mod view;

use bytemuck::Pod;

/// The unit in which shaders load records, and in which records are addressed.
pub(crate) type Texel = [u32; 4];

/// The texels of a record.
pub(crate) fn texels_of<T: Pod>(record: &T) -> &[Texel] {
    const { assert!(size_of::<T>().is_multiple_of(size_of::<Texel>())) };
    bytemuck::cast_slice(std::slice::from_ref(record))
}

/// Appends a record, and returns its address.
pub(crate) fn append(texels: &mut Vec<Texel>, record: &impl Pod) -> u32 {
    let address = texels.len() as u32;
    texels.extend_from_slice(texels_of(record));
    address
}

/// A column and a row in one word: `unpack_position` in `shaders/encode/scene.glsl` reads it.
pub(crate) fn pack_position([x, y]: [u32; 2]) -> u32 {
    x | y << 16
}

//! What a scene costs a tile-based GPU, by the measures of the thesis.

use super::mesh::{self, Mesh};
use super::{METHOD, Settings};
use crate::encode::grid::Rect;
use crate::encode::placement::Placement;
use crate::error::Result;
use crate::scene::{Scene, flat};

/// The side of a tile is 2 to this power.
const TILE_SHIFT: u32 = 4;

/// The geometry of a scene's paths. Each path also has a rectangle of two triangles, and a clip's shapes count once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// All triangles.
    pub triangles: u64,
    /// Those of them that hold a curve.
    pub curve_triangles: u64,
    /// The vertices that are sent. Those of a polygon are indexed.
    pub vertices: u64,
    /// The tiles of 16 x 16 pixels that the triangles' bounding boxes touch, summed over the triangles.
    pub tile_list_commands: u64,
}

/// Counts what drawing `scene` into a target of `size` takes. It needs no device.
///
/// # Errors
///
/// If the settings are out of range, or the scene has a number that is not finite or a group that cannot be drawn.
pub fn count(scene: &Scene, size: [u32; 2], settings: &Settings) -> Result<Counts> {
    settings.validate()?;
    let mut counts = Counts::default();
    flat::flatten(scene, METHOD, &mut |draw, _| {
        let bounds = draw.shape.data.patches.bounds;
        let Some(placement) = Placement::new(&draw.transform, bounds)? else { return Ok(None) };
        let tiles = |bounds: [f32; 4]| {
            placement.pixels(bounds, size).map_or(0, |pixels: Rect| pixels.coarser(TILE_SHIFT).area())
        };
        if tiles(bounds) > 0 {
            let mesh = Mesh::of(&draw.shape.data.fill.0, settings, mesh::scale_step(&draw.transform, bounds));
            let around = |[a, b, c]: [[f32; 2]; 3]| {
                [(0, f32::min as fn(f32, f32) -> f32), (1, f32::min), (0, f32::max), (1, f32::max)]
                    .map(|(i, pick)| pick(pick(a[i], b[i]), c[i]))
            };
            counts.triangles += mesh.triangles().count() as u64 + 2;
            counts.curve_triangles += mesh.curves.len() as u64;
            counts.vertices += (mesh.vertices.len() + 3 * mesh.curves.len() + 4) as u64;
            counts.tile_list_commands += mesh.triangles().map(around).map(tiles).sum::<u64>() + 2 * tiles(bounds);
        }
        Ok(None::<()>)
    })?;
    Ok(counts)
}

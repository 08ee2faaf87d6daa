//! Lays an image out in the upload buffer, so that a few copies take its tiles to the atlas.
//!
//! On a GPU the upload buffer is write-combined memory, which is fast only if every byte is written once and in order.
//! So nothing here has the buffer itself, only a function that appends to it.

use super::atlas::TILE_BYTES;
use crate::encode::constants::{ATLAS_COLUMNS, TILE_SIZE};
use crate::scene::image::{ImageData, level_sizes};
use crate::scene::{linear_from_srgb, srgb_from_linear};
use ash::vk;

const SIDE: usize = TILE_SIZE as usize;

/// Takes a premultiplied sRGB pixel to the encoding of a node that works in linear light.
fn to_light([r, g, b, a]: [u8; 4]) -> [u8; 4] {
    let convert = |value: u8| {
        (srgb_from_linear(linear_from_srgb(f32::from(value) / f32::from(a)) * f32::from(a) / 255.0) * 255.0 + 0.5) as u8
    };
    if a == 0 || a == 255 { [r, g, b, a] } else { [convert(r), convert(g), convert(b), a] }
}

/// A tile of one level of an image.
struct SourceTile<'a> {
    /// The level's pixels, from the start of the tile's first row on.
    pixels: &'a [[u8; 4]],
    level_width: usize,
    left: usize,
}

impl SourceTile<'_> {
    /// The pixels of one of its rows. There are fewer, or none, where the tile hangs over the level's edge.
    fn row(&self, y: usize) -> &[[u8; 4]] {
        let start = y * self.level_width;
        self.pixels.get(start + self.left..start + self.level_width.min(self.left + SIDE)).unwrap_or_default()
    }
}

/// Appends the tiles of an image whose place in the atlas is `address`, and lists the copies that take them there.
///
/// `offset` is where in the upload buffer the first byte goes.
pub(super) fn stage(
    image: &ImageData,
    mut address: u64,
    linear: bool,
    mut offset: u64,
    append: &mut impl FnMut(&[u8]),
    copies: &mut Vec<vk::BufferImageCopy>,
) {
    let mut tiles = image.levels.iter().zip(level_sizes(image.size)).flat_map(|(pixels, size)| {
        let [level_width, height] = size.map(|side| side as usize);
        (0..height).step_by(SIDE).flat_map(move |top| {
            let pixels = &pixels[top * level_width..];
            (0..level_width).step_by(SIDE).map(move |left| SourceTile { pixels, level_width, left })
        })
    });
    let (mut strip, mut row) = (Vec::new(), Vec::new());
    // A strip is what the image has of one row of the atlas's tiles. It takes one copy.
    loop {
        let column = address % u64::from(ATLAS_COLUMNS);
        strip.clear();
        strip.extend(tiles.by_ref().take(ATLAS_COLUMNS as usize - column as usize));
        if strip.is_empty() {
            return;
        }
        for y in 0..SIDE {
            row.clear();
            for tile in &strip {
                let end = row.len() + SIDE;
                row.extend_from_slice(tile.row(y));
                row.resize(end, [0; 4]);
            }
            if linear {
                row.iter_mut().for_each(|pixel| *pixel = to_light(*pixel));
            }
            append(row.as_flattened());
        }
        let [x, y] = [column, address / u64::from(ATLAS_COLUMNS)].map(|tiles| tiles as i32 * SIDE as i32);
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let copy = vk::BufferImageCopy::default()
            .buffer_offset(offset)
            .image_subresource(layers)
            .image_offset(vk::Offset3D { x, y, z: 0 });
        copies.push(copy.image_extent(vk::Extent3D { width: row.len() as u32, height: TILE_SIZE, depth: 1 }));
        (address, offset) = (address + strip.len() as u64, offset + strip.len() as u64 * TILE_BYTES);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::Resident;
    use crate::scene::{Alpha, Image};

    #[test]
    fn appending_whole_rows_puts_every_pixel_where_the_shaders_look_for_it() {
        // The tiles hang over both edges, and the image runs on into the next row of the atlas.
        let (size, address, offset) = ([21, 11], u64::from(ATLAS_COLUMNS) - 4, 64);
        let bytes = Vec::from_iter((0..size[0] * size[1]).flat_map(|index| [index as u8, 1, 2, 255]));
        let image = Image::from_rgba8(size, &bytes, Alpha::Straight).unwrap();
        let (mut writes, mut copies) = (Vec::new(), Vec::new());
        stage(&image.data, address, false, offset, &mut |bytes| writes.push(bytes.to_vec()), &mut copies);

        let row_bytes = copies.iter().flat_map(|copy| [copy.image_extent.width as usize * 4; SIDE]);
        assert!(copies.len() == 2 && writes.iter().map(Vec::len).eq(row_bytes));
        let staged = writes.concat();
        assert_eq!(staged.len() as u64, image.data.units() * TILE_BYTES);
        let in_atlas = |tile: u64, x: u32, y: u32| {
            let [column, row] = [tile % u64::from(ATLAS_COLUMNS), tile / u64::from(ATLAS_COLUMNS)];
            let copy = copies.iter().find(|copy| copy.image_offset.y as u64 == row * SIDE as u64).unwrap();
            let x = column as u32 * TILE_SIZE + x - copy.image_offset.x as u32;
            staged.as_chunks::<4>().0
                [(copy.buffer_offset - offset) as usize / 4 + (y * copy.image_extent.width + x) as usize]
        };
        let mut first = address;
        for (pixels, [width, height]) in image.data.levels.iter().zip(level_sizes(size)) {
            let columns = width.div_ceil(TILE_SIZE);
            for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
                let tile = first + u64::from(y / TILE_SIZE * columns + x / TILE_SIZE);
                assert_eq!(in_atlas(tile, x % TILE_SIZE, y % TILE_SIZE), pixels[(y * width + x) as usize]);
            }
            first += u64::from(columns * height.div_ceil(TILE_SIZE));
        }
    }
}

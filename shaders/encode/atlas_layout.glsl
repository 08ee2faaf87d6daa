// Where things are in the atlas: one image that holds every image, offscreen surface and clip mask, so that no
// descriptor is ever indexed.
//
// It is a sequence of tiles. A surface is a run of them, in its own row order, so any free run fits any shape. Images
// have addresses from the start. What lasts for one frame has negative ones, from the end.

// The first pixel of the tile at `address`.
ivec2 atlas_corner(uint address, int atlas_height) {
    ivec2 corner = ivec2(address % ATLAS_COLUMNS, int(address) >> findLSB(ATLAS_COLUMNS)) * int(TILE_SIZE);
    return corner + ivec2(0, corner.y < 0 ? atlas_height : 0);
}

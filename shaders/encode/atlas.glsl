// The atlas: one image that holds every image, offscreen surface and clip mask, so that no descriptor is ever indexed.
//
// It is a sequence of tiles. A surface is a run of them, in its own row order, so any free run fits any shape. Images
// have addresses from the start. What lasts for one frame has negative ones, from the end.

#ifndef ATLAS_QUALIFIERS
#define ATLAS_QUALIFIERS layout(binding = BIND_ATLAS, rgba8)
#endif

ATLAS_QUALIFIERS uniform image2D atlas;

ivec2 atlas_corner(uint address, int atlas_height) {
    ivec2 corner = ivec2(address % ATLAS_COLUMNS, int(address) >> findLSB(ATLAS_COLUMNS)) * int(TILE_SIZE);
    return corner + ivec2(0, corner.y < 0 ? atlas_height : 0);
}

ivec2 atlas_corner(uint address) {
    return atlas_corner(address, imageSize(atlas).y);
}

// A view is a rectangle of a surface: the surface's address and its columns of tiles, then the rectangle's origin and
// size, each with x in the low half of a word.
vec2 view_size(uvec4 view) {
    return vec2(ivec2(view.w & 0xFFFF, view.w >> 16));
}

// Reads a pixel that is within the view.
vec4 load_view(uvec4 view, vec2 pixel) {
    uvec2 position = uvec2(ivec2(pixel)) + uvec2(view.z & 0xFFFF, view.z >> 16);
    uvec2 tile = position / TILE_SIZE;
    return imageLoad(atlas, atlas_corner(view.x + tile.y * view.y + tile.x) + ivec2(position % TILE_SIZE));
}

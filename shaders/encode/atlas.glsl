// Reads the atlas. The including shader may first define ATLAS_BINDING, to say where it is bound.
//
// A shader that also writes the atlas does that through a second binding. To read and write an rgba8 image through
// one, Metal needs its second read-write tier, which not every device has.

#include "atlas_layout.glsl"

#ifndef ATLAS_BINDING
#define ATLAS_BINDING binding = BIND_ATLAS
#endif

layout(ATLAS_BINDING, rgba8) uniform readonly image2D atlas;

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

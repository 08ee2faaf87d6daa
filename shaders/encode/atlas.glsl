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

// A rectangle of a surface. engine/src/encode/view.rs writes this record.
struct AtlasView {
    // The address of the surface's first tile, counted from the atlas's start, and how many tiles wide the surface is.
    uint address;
    uint columns;
    // In pixels.
    uvec2 origin;
    vec2 size;
};

// `record` is an address in the scene.
AtlasView load_view(uint record) {
    uvec4 words = load_scene(record);
    uint atlas_tiles = uint(imageSize(atlas).y) / TILE_SIZE * ATLAS_COLUMNS;
    return AtlasView(words.x + (int(words.x) < 0 ? atlas_tiles : 0), words.y, unpack_position(words.z), vec2(ivec2(unpack_position(words.w))));
}

// Reads a pixel that is within the view.
vec4 view_pixel(AtlasView view, vec2 pixel) {
    uvec2 position = uvec2(whole(pixel)) + view.origin;
    uvec2 tile = position / TILE_SIZE;
    uint address = view.address + tile.y * view.columns + tile.x;
    return imageLoad(atlas, ivec2(uvec2(address % ATLAS_COLUMNS, address / ATLAS_COLUMNS) * TILE_SIZE + position % TILE_SIZE));
}

// Reads any pixel. Outside the view it is transparent.
vec4 view_pixel_or_clear(AtlasView view, vec2 pixel) {
    vec4 color = vec4(0.0);
    if (all(bvec4(greaterThanEqual(pixel, vec2(0.0)), lessThan(pixel, view.size)))) {
        color = view_pixel(view, pixel);
    }
    return color;
}

#version 450
// Finds each tile's list, and queues the tile for the cheapest fine rasterizer that can draw it.
//
// Reads:  the sorted keys, the tile occluders and their draws.
// Writes: a record for each tile: its first pixel, the start and end of its list, and its occluder; the class queues.
// One invocation is one tile.

#include "include/pass.glsl"
#include "include/lists.glsl"
#include "include/work.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = BIND_TILES, std430) writeonly buffer Tiles { uvec4 tiles[]; };
layout(binding = BIND_QUEUES, std430) writeonly buffer Queues { uint queues[]; };

uint largest(uvec4 values) {
    return max(max(values.x, values.y), max(values.z, values.w));
}

void main() {
    uint tile = gl_GlobalInvocationID.x;
    uint occluder = load_occluder(min(tile, pass_tiles() - 1));
    if (tile >= pass_tiles() || occluder == UNDAMAGED) {
        return;
    }
    uint entries = work[WORK_SORT + 1].count;
    uint start = list_start(tile, 0, entries);
    uint end = list_start(tile + 1, start, entries);
    bool is_long = end - start > pass.round_length;

    uvec4 geometry_levels = uvec4(0);
    uvec4 paint_levels = uvec4(0);
    for (uint first = start & ~3u; first < (is_long ? 0 : end); first += 4) {
        uvec4 quad = load_key_quad(first / 4);
        quad = mix(uvec4(0), quad, lessThan(first + uvec4(0, 1, 2, 3) - start, uvec4(end - start)));
        geometry_levels = max(geometry_levels, (quad >> KEY_GEOMETRY_SHIFT) % 4);
        paint_levels |= quad >> KEY_PAINT_SHIFT;
    }
    uint level = largest(geometry_levels);
    uint paint = paint_levels.x | paint_levels.y | paint_levels.z | paint_levels.w;
    // Of the tiles without edges, only those with a list are translucent.
    paint |= level == GEOMETRY_SOLID && start != end ? PAINT_TRANSLUCENT : 0;
    if (occluder != 0 && load_scene(draw_address(occluder - 1) + 1).z != 0) {
        paint |= PAINT_GRADIENT;
    }
    uint tile_class = is_long ? CLASS_LONG : level * PAINT_LEVELS + paint;
    tile_class = start == end && occluder == 0 ? pass.empty_class : tile_class;
    if (tile_class < CLASS_COUNT) {
        uvec2 pixel = (pass.first_tile + grid_cell(tile, pass.tile_count.x)) * TILE_SIZE;
        tiles[tile] = uvec4(pixel.x | pixel.y << 16, start, end, occluder);
        queues[tile_class * pass_tiles() + reserve(WORK_CLASSES + tile_class, 1, TILES_PER_GROUP, NO_TILE)] = tile;
    }
}

#version 450
// Finds each tile's list, and queues the tile for the cheapest fine rasterizer that can draw it.
//
// Reads:  the sorted keys, the tile occluders and their draws.
// Writes: a record for each tile: its first pixel, the start and end of its list, and its occluder; the class queues.
//         In a pass of masks, what the clip does to each tile; the record then has the outer clip's mask for an occluder.
// One invocation is one tile.

#include "pass.glsl"
#include "context.glsl"
#include "lists.glsl"
#include "work.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = BIND_TILES, std430) writeonly buffer Tiles { uvec4 tiles[]; };
layout(binding = BIND_QUEUES, std430) writeonly buffer Queues { uint queues[]; };

uint largest(uvec4 values) {
    return max(max(values.x, values.y), max(values.z, values.w));
}

// Finds an offscreen tile's column and row, and the grid of the clip that its region is within.
//
// A region's record has its first address, its first tile, its columns, and the address of the context it is drawn in.
uvec2 locate(uint address, out uvec2 outer_clip_grid) {
    uint low = 0;
    for (uint high = pass.region_count - 1; low < high;) {
        uint middle = (low + high + 1) / 2;
        bool is_reached = int(load_scene(pass.regions + middle).x) <= int(address);
        low = is_reached ? middle : low;
        high = is_reached ? high : middle - 1;
    }
    uvec4 region = load_scene(pass.regions + low);
    outer_clip_grid = region.w == 0 ? uvec2(0) : load_scene(region.w + 1).zw;
    return uvec2(region.y & 0xFFFF, region.y >> 16) + uvec2((address - region.x) % region.z, (address - region.x) / region.z);
}

bool is_rich(uint start, uint end, uint occluder) {
    uint flags = 0;
    for (uint index = start; index < end; index++) {
        flags |= load_value(index).y;
    }
    uint paint = occluder == 0 ? 0 : load_scene(draw_address(occluder - 1) + 1).z;
    return (flags & (DRAW_RICH_PAINT | DRAW_CLIPPED)) != 0 || (paint != 0 && (load_scene(paint).w & RICH_KINDS) != 0);
}

void main() {
    uint tile = gl_GlobalInvocationID.x;
    uint occluder = load_occluder(min(tile, pass.tiles - 1));
    if (tile >= pass.tiles || occluder == UNDAMAGED) {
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
    if (LAYERED && !is_long && is_rich(start, end, occluder)) {
        tile_class = CLASS_RICH + (level == GEOMETRY_LINES ? GEOMETRY_CURVES : level);
    }
    tile_class = start == end && occluder == 0 ? pass.empty_class : tile_class;

    uvec2 outer_clip_grid = uvec2(0);
    uvec2 position = is_off_screen() ? locate(pass.first_address + tile, outer_clip_grid) : pass.first_tile + grid_cell(tile, pass.tile_count.x);
    bool is_mask = LAYERED && pass.destination == INTO_MASKS;
    if (is_mask) {
        // Only a tile with an edge of this clip gets a mask of its own.
        uint outer = clip_at(outer_clip_grid, position);
        tile_class = occluder == 0 && start != end && outer != CLIP_OUTSIDE ? CLASS_LONG : CLASS_COUNT;
        clips[pass.first_address + tile] = occluder != 0 ? outer : CLIP_OUTSIDE;
        occluder = outer;
    }
    if (tile_class < CLASS_COUNT) {
        uint slot = reserve(WORK_CLASSES + tile_class, 1, TILES_PER_GROUP, NO_TILE);
        tiles[tile] = uvec4((position.x | position.y << 16) * TILE_SIZE, start, end, occluder);
        queues[tile_class * pass.tiles + slot] = tile;
        if (is_mask) {
            clips[pass.first_address + tile] = pass.first_mask + slot;
        }
    }
}

#version 450
// Finds each tile's list among the sorted entries, and queues the tiles that have anything to shade.
//
// Reads:  the sorted entries and the occluders.
// Writes: the queues of tiles. In a pass of masks, also what the clip does to each tile.
// One invocation is one tile.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "context.glsl"
#include "lists.glsl"
#include "tile.glsl"
#include "work.glsl"

layout(binding = BIND_TILES, std430) writeonly buffer Tiles { Tile tiles[]; };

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

// Most lists are short, so their end is looked for in steps that double.
uint list_end(uint tile, uint start, uint entry_count) {
    uint reach = 0;
    while (start + reach < entry_count && (load_entry(start + reach).key & KEY_TILE_MASK) == tile) {
        start += reach + 1;
        reach = 2 * reach + 3;
    }
    return list_start(tile + 1, start, min(start + reach, entry_count));
}

void main() {
    wave_enter();
    uint index = min(gl_WorkGroupID.x * WAVE_SIZE + seat, pass.tiles - 1);
    uint address = pass.first_address + index;
    uvec2 outer_clip_grid = uvec2(0);
    uvec2 position = is_off_screen() ? locate(address, outer_clip_grid) : pass.first_tile + grid_cell(index, pass.tile_count.x);
    uint occluder = tile_occluder(index, position);
    bool is_drawn = all(bvec2(index == gl_WorkGroupID.x * WAVE_SIZE + seat, occluder != UNDAMAGED));
    if (!wave_any(is_drawn)) {
        return;
    }
    uint entry_count = work[WORK_VISIBLE].count;
    uint start = list_start(index, 0, entry_count);
    uint end = list_end(index, start, entry_count);
    bool is_queued = is_drawn && (start != end || occluder != 0 || pass.writes_empty_tiles != 0);
    bool is_long = end - start > pass.round_length;

    bool is_mask = LAYERED && pass.destination == INTO_MASKS;
    uint outer_clip = is_mask ? clip_at(outer_clip_grid, position) : CLIP_INSIDE;
    if (is_mask) {
        // Only a tile with an edge of this clip gets a mask of its own. Masks are always made in rounds.
        is_queued = is_drawn && occluder == 0 && start != end && outer_clip != CLIP_OUTSIDE;
        is_long = true;
    }
    uint short_slot = wave_reserve(WORK_TILES, is_queued && !is_long, 1, pass.tiles);
    uint long_slot = wave_reserve(WORK_LONG_TILES, is_queued && is_long, 1, pass.tiles);
    if (is_mask && is_drawn) {
        clips[address] = is_queued ? pass.first_mask + long_slot : occluder != 0 ? outer_clip : CLIP_OUTSIDE;
    }
    if (is_queued) {
        uint record = tile_record(is_long ? long_slot : short_slot, is_long);
        tiles[record].position = pack_position(position);
        tiles[record].start = start;
        tiles[record].end = end;
        tiles[record].occluder = occluder;
        if (is_off_screen()) {
            tiles[record].address = is_mask ? pass.first_mask + long_slot : address;
            tiles[record].outer_clip = outer_clip;
        }
    }
}

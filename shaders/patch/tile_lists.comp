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
#include "regions.glsl"
#include "tile.glsl"
#include "work.glsl"

layout(binding = BIND_TILES, std430) writeonly buffer Tiles { Tile tiles[]; };

// A surface or a clip that an offscreen pass draws. engine/src/patch/stages/records.rs writes this record.
struct RegionRecord {
    // The address of its first tile, where that tile is in the space of the draws, and how many tiles wide it is.
    uint first_address;
    uvec2 first_tile;
    uint columns;
    // For a clip within another, the address of a context that has the outer one. Otherwise it may be NO_CONTEXT.
    uint outer_context;
};

RegionRecord load_region(uint record) {
    uvec4 words = load_scene(record);
    return RegionRecord(words.x, unpack_position(words.y), words.z, words.w);
}

// Finds an offscreen tile's column and row, and the grid of the clip that its region is within.
uvec2 locate(uint address, out Grid outer_clip_grid) {
    RegionRecord region = load_region(find_region(address, 1));
    outer_clip_grid = NO_GRID;
    if (region.outer_context != NO_CONTEXT) {
        outer_clip_grid = load_context_record(region.outer_context).clip_grid;
    }
    return region.first_tile + tile_in_surface(address - region.first_address, region.columns);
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
    Grid outer_clip_grid = NO_GRID;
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

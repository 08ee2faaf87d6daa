#version 450
// Finds each tile's list among the sorted entries, and queues the tiles that have anything to shade.
//
// Reads:  the sorted entries and the occluders.
// Writes: the queues of tiles. What a clip does to each of its tiles, where that needs no mask and no other clip.
// One invocation is one tile.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "context.glsl"
#include "lists.glsl"
#include "regions.glsl"
#include "tile.glsl"
#include "work.glsl"

layout(binding = BIND_TILES, std430) writeonly buffer Tiles { Tile tiles[]; };
layout(binding = BIND_CLIPS, std430) writeonly buffer Clips { uint clips[]; };

// A surface or a clip that the pass draws. engine/src/patch/stages/records.rs writes this record.
struct RegionRecord {
    // The number of its first tile, where that tile is in the space of the draws, and how many tiles wide it is.
    uint first_number;
    uvec2 first_tile;
    uint columns;
    // Where a surface of colours is in the atlas.
    uint address;
    // The clip that it is within, or NO_GRID.
    Grid outer_clip;
    bool is_clip;
};

RegionRecord load_region(uint record) {
    uvec4 first = load_scene(record);
    uvec4 second = load_scene(record + 1);
    return RegionRecord(first.x, unpack_position(first.y), first.z, first.w, Grid(second.x, second.y), second.z != 0);
}

// Sets where an offscreen tile is, and returns whether it is a clip's.
bool locate(inout Tile tile) {
    uint number = tile.index - pass.index_bias;
    RegionRecord region = load_region(find_region(number, REGION_TEXELS));
    uvec2 position = region.first_tile + tile_in_surface(number - region.first_number, region.columns);
    tile.position = pack_position(position);
    tile.address = region.address + (number - region.first_number);
    tile.outer_clip = region.outer_clip.columns == 0 ? NO_CLIP : place_in(region.outer_clip, position);
    return region.is_clip;
}

void store_tile(uint record, Tile tile, bool is_whole) {
    tiles[record].position = tile.position;
    tiles[record].start = tile.start;
    tiles[record].end = tile.end;
    tiles[record].occluder = tile.occluder;
    if (is_whole) {
        tiles[record].index = tile.index;
        tiles[record].address = tile.address;
        tiles[record].outer_clip = tile.outer_clip;
    }
}

// Only a tile with an edge of its clip gets a mask. One that the clip fills is as the enclosing clip leaves it.
void queue_clip_tile(Tile tile, bool is_clip) {
    bool has_edge = is_clip && tile.occluder == 0 && tile.start != tile.end;
    bool is_queued = has_edge || is_clip && tile.occluder != 0 && tile.outer_clip != NO_CLIP;
    tile.address = pass.first_mask + wave_reserve(WORK_MASKS, has_edge, 1, pass.tiles);
    uint slot = wave_reserve(WORK_CLIP_TILES, is_queued, 1, pass.tiles);
    if (is_queued) {
        store_tile(clip_record(slot), tile, true);
    } else if (is_clip) {
        clips[tile.index - pass.index_bias] = tile.occluder != 0 ? CLIP_INSIDE : CLIP_OUTSIDE;
    }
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
    Tile tile = Tile(pack_position(pass.first_tile + grid_cell(index, max(pass.tile_count.x, 1))), 0, 0, 0, index, 0, NO_CLIP, 0);
    bool is_clip = false;
    if (is_off_screen(index)) {
        is_clip = locate(tile);
    }
    tile.occluder = tile_occluder(index, unpack_position(tile.position));
    if (!is_off_screen(index) && is_kept(unpack_position(tile.position))) {
        tile.occluder = UNDAMAGED;
    }
    bool is_drawn = all(bvec2(index == gl_WorkGroupID.x * WAVE_SIZE + seat, tile.occluder != UNDAMAGED));
    if (!wave_any(is_drawn)) {
        return;
    }
    uint entry_count = work[WORK_VISIBLE].count;
    tile.start = list_start(index, 0, entry_count);
    tile.end = list_end(index, tile.start, entry_count);
    if (LAYERED && wave_any(is_clip)) {
        queue_clip_tile(tile, is_drawn && is_clip);
    }

    bool has_colors = is_drawn && !is_clip;
    bool is_long = has_colors && tile.end - tile.start > pass.round_length;
    bool is_wanted = tile.start != tile.end || tile.occluder != 0 || pass.damage_table != 0;
    bool is_queued = has_colors && is_wanted && !is_long && !is_off_screen(index);
    uint slot = wave_reserve(WORK_TILES, is_queued, 1, pass.tiles);
    if (is_queued || has_colors && is_off_screen(index)) {
        store_tile(is_queued ? slot : index, tile, is_off_screen(index));
    }
    uint long_slot = wave_reserve(WORK_LONG_TILES, is_long, 1, pass.tiles);
    if (is_long) {
        store_tile(long_record(long_slot), tile, true);
    }
}

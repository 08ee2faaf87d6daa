#version 450
// The lower level of the hierarchy: tests a patch against the tiles of a window.
//
// Reads:  the window items, their patches and curves, and the block occluders.
// Writes: the occluder of each tile that is solid and opaque; a staged entry, in no order, for each other tile that the
//         patch touches; the entry counts of the instance and its chunk; and, into the item, where its entries start
//         among the instance's.
// One wave takes one window at a time, and one lane one tile.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "instance.glsl"
#include "cell_test.glsl"
#include "entries.glsl"
#include "work.glsl"

layout(binding = BIND_COUNTS, std430) buffer Counts { uint counts[]; };
layout(binding = BIND_SUMS, std430) buffer Sums { uint sums[]; };
layout(binding = BIND_ITEMS, std430) buffer Items { uvec4 items[]; };
layout(binding = BIND_OCCLUDERS, std430) buffer Occluders { uint occluders[]; };

void rasterize_window(uint item_index) {
    uvec4 item = items[item_index];
    Instance instance = place_instance(item.y, item.z);
    CellTest test = prepare_cell_test(instance);
    uvec4 tiles = instance.tiles;
    bool is_hidden = false;
    if (item.w != WHOLE_PATCH) {
        uvec2 corner = uvec2(item.w & 0xFFFF, item.w >> 16) * BLOCK_TILES;
        tiles = uvec4(max(tiles.xy, corner), min(tiles.zw, corner + (BLOCK_TILES - 1)));
        is_hidden = !is_off_screen() && occluder_of(item.z) <= occluders[block_occluder_index(corner)];
    }
    uint curved = (test.left.side.is_curved ? DRAW_CROSSES_LEFT : 0) | (test.right.side.is_curved ? DRAW_CROSSES_RIGHT : 0);
    uvec2 size = grid_size(tiles);
    uint entries = 0;
    for (uint start = 0; start < (is_hidden ? 0 : size.x * size.y); start += lane_count) {
        uvec2 tile = tiles.xy + grid_cell(start + lane, size.x);
        uint draw_word = instance.draw_word;
        if (LAYERED) {
            // Kept across the loop, the matrix would spill scalar registers. The compiler cannot tell that this adds 0.
            test.shape_from_pixel = shape_from_pixel(load_placement(draw_word + (tile.y >> 31)));
        }
        bool is_touched = all(bvec2(test_cell(test, tile * TILE_SIZE, TILE_SIZE, draw_word), tile.y <= tiles.w));
        if (LAYERED && is_touched) {
            is_touched = apply_clip(instance.context, tile, draw_word);
        }
        if (is_touched && is_occluding(draw_word)) {
            atomicMax(occluders[tile_index(instance.context, tile)], occluder_of(draw_word));
            is_touched = false;
        }
        uvec4 touched = wave_ballot(is_touched);
        uint place = 0;
        if (is_last_lane() && touched != uvec4(0)) {
            place = reserve(WORK_STAGED, ballot_count(touched), CHUNK, pass.entry_capacity);
        }
        uint rank = ballot_rank(touched);
        place = wave_last(place) + rank;
        if (is_touched && place < pass.entry_capacity) {
            // The second half of the entry buffers is free until the sort.
            keys[pass.entry_capacity + place] = entry_key(instance, draw_word, tile, (draw_word & curved) != 0);
            values[pass.entry_capacity + place] = uvec2(item_index, (draw_word & ~DRAW_INDEX_MASK) | (entries + rank));
        }
        entries += ballot_count(touched);
    }
    // Windows of one instance claim their places in any order. They share no tile, so the sorted lists do not show it.
    if (is_last_lane() && entries != 0) {
        items[item_index].w = atomicAdd(counts[item.x], entries);
        atomicAdd(sums[item.x / CHUNK], entries);
    }
}

void main() {
    if (!wave_enter()) {
        return;
    }
    uint first = gl_WorkGroupID.x * WINDOWS_PER_GROUP;
    uint end = min(first + WINDOWS_PER_GROUP, min(work[WORK_WINDOWS].count, pass.window_capacity));
    for (uint item_index = first; item_index < end; item_index++) {
        rasterize_window(item_index);
    }
}

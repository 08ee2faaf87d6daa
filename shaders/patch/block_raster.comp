#version 450
// The upper level of the hierarchy: tests a huge patch against the blocks of its bounds.
//
// Reads:  the huge items, and their patches and curves.
// Writes: the occluder of each block that is solid and opaque; a window item for each other block that the patch touches.
// One wave is one patch, and one lane takes one block at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "instance.glsl"
#include "cell_test.glsl"
#include "work.glsl"

layout(binding = BIND_ITEMS, std430) buffer Items { uvec4 items[]; };
layout(binding = BIND_OCCLUDERS, std430) buffer Occluders { uint occluders[]; };

void main() {
    if (!wave_enter()) {
        return;
    }
    uvec4 item = items[pass.window_capacity + gl_WorkGroupID.x];
    Instance instance = place_instance(item.y, item.z);
    CellTest test = prepare_cell_test(instance);
    uvec4 blocks = instance.tiles / BLOCK_TILES;
    uvec2 size = grid_size(blocks);
    for (uint start = 0; start < size.x * size.y; start += lane_count) {
        uvec2 block = blocks.xy + grid_cell(start + lane, size.x);
        uint draw_word = instance.draw_word;
        bool is_touched = all(bvec2(test_cell(test, block * BLOCK_SIZE, BLOCK_SIZE, draw_word), block.y <= blocks.w));
        if (is_touched && is_occluding(draw_word) && instance.context.is_plain) {
            atomicMax(occluders[block_occluder_index(block * BLOCK_TILES)], occluder_of(draw_word));
            is_touched = false;
        }
        uvec4 touched = wave_ballot(is_touched);
        uint place = 0;
        if (is_last_lane() && touched != uvec4(0)) {
            place = reserve(WORK_WINDOWS, ballot_count(touched), WINDOWS_PER_GROUP, pass.window_capacity);
        }
        place = wave_last(place) + ballot_rank(touched);
        if (is_touched && place < pass.window_capacity) {
            items[place] = uvec4(item.xy, draw_word, block.x | block.y << 16);
        }
    }
}

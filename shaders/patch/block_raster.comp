#version 450
// The upper level of the hierarchy: tests a huge patch against the blocks of its bounds.
//
// Reads:  the huge records, and their instances, patches and curves.
// Writes: the occluder of each block that is solid and opaque; a window for each other block that the patch touches.
// One wave is one patch, and one lane takes one block at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "cell_test.glsl"
#include "context.glsl"
#include "instance.glsl"
#include "work.glsl"
#include "window.glsl"

layout(binding = BIND_OCCLUDERS, std430) buffer Occluders { uint occluders[]; };

void main() {
    if (!wave_enter()) {
        return;
    }
    Huge own = huge[gl_WorkGroupID.x];
    Instance instance = load_instance(own.instance);
    Context context = load_context(instance.draw_word);
    CellTest test = prepare_cell_test(instance.patch_address, instance.draw_word, context.target_px);
    uvec4 tiles = uvec4(unpack_position(own.first_tile), unpack_position(own.last_tile));
    uvec4 blocks = tiles / BLOCK_TILES;
    uvec2 size = blocks.zw - blocks.xy + 1;
    uint start = 0;
    do {
        uvec2 block = blocks.xy + grid_cell(start + lane, size.x);
        uvec2 corner = block * BLOCK_TILES;
        uint draw_word = instance.draw_word;
        bool is_touched = all(bvec2(test_cell(test, block * BLOCK_SIZE, BLOCK_SIZE, draw_word), block.y <= blocks.w));
        if (is_touched && is_occluding(draw_word) && context.is_plain) {
            atomicMax(occluders[block_occluder_index(corner)], occluder_of(draw_word));
            is_touched = false;
        }
        uint place = wave_reserve(WORK_WINDOWS, is_touched, WINDOWS_PER_GROUP, pass.window_capacity);
        if (is_touched) {
            uvec4 within = uvec4(max(tiles.xy, corner), min(tiles.zw, corner + (BLOCK_TILES - 1)));
            queue_window(place, own.instance, instance.patch_address, draw_word, within);
        }
        start += lane_count;
    } while (start < size.x * size.y);
}

// What every stage of a pass knows. A pass has fewer than 65,536 tiles: one rectangle of the layer's blocks, or some
// regions of the atlas.
//
// Loops: lavapipe runs the body of a loop once more after its last lane has left by the top, so a hot loop also has an
// exit at the bottom. That must not be its only one. After a plain do-while, lavapipe and SwiftShader give the lanes that
// left early the values of iterations in which they took no part.

#extension GL_EXT_control_flow_attributes : require

#include "constants.glsl"
#include "loads.glsl"
#include "../encode/scene.glsl"

layout(push_constant, std430) uniform Pass {
    // Nothing is drawn outside these tiles.
    uvec2 first_tile;
    uvec2 tile_count;
    uvec2 target_px;
    uint block_columns;
    // How many tiles there are. Their occluders come before those of the blocks.
    uint tiles;
    // Patch instances: the patches of every draw, numbered in painting order.
    uint instance_count;
    // The address of the run table in the scene.
    uint run_table;
    // Keys and values have two halves of this size.
    uint entry_capacity;
    // Windows come first among the items, then the huge patches.
    uint window_capacity;
    uint huge_capacity;
    // The length of a digit's row in the sort's table.
    uint partition_capacity;
    // The most entries of one tile that one dispatch shades.
    uint round_length;
    // Every sample is further than this inside its pixel, by more than a position's rounding error.
    float sample_inset;
    // The class in which a tile with nothing in it goes, or CLASS_COUNT if the layer was cleared.
    uint empty_class;
    // The pass of the sort, or the round of the long lists.
    uint step;
    uint destination;
    // Off screen: the address of the first tile, in the atlas or among the clips; the address and length of the table of
    // regions in the scene; and where in the atlas the pass's masks go.
    uint first_address;
    uint regions;
    uint region_count;
    uint first_mask;
} pass;

// Whether the pass has anything but plain draws into the layer. If not, the code for the rest is compiled out.
layout(constant_id = SPEC_LAYERED) const bool LAYERED = false;

// How many patch instances one subgroup sets up, and later emits.
layout(constant_id = SPEC_CHUNK) const uint CHUNK = 256;
layout(constant_id = SPEC_WINDOWS_PER_GROUP) const uint WINDOWS_PER_GROUP = 1;
// How many entries one subgroup sorts.
layout(constant_id = SPEC_PARTITION) const uint PARTITION = 1024;

// How many tiles one workgroup of the fine rasterizer shades.
layout(constant_id = SPEC_TILES_PER_GROUP) const uint TILES_PER_GROUP = 1;

// The arguments of an indirect dispatch, and the number of things that it is for.
struct Work {
    uint groups;
    uint groups_y;
    uint groups_z;
    uint count;
};

bool is_off_screen() {
    return LAYERED && pass.destination != INTO_LAYER;
}

// `tile` counts from the corner of the layer.
uint block_occluder_index(uvec2 tile) {
    uvec2 block = (tile - pass.first_tile) / BLOCK_TILES;
    return pass.tiles + block.y * pass.block_columns + block.x;
}

// The column and row of cell `index` of a grid. Exact below 2^20 cells; integer division is far slower.
uvec2 grid_cell(uint index, uint columns) {
    uint row = uint((float(index) + 0.5) / float(columns));
    return uvec2(index - row * columns, row);
}

// An occluder is one more than the index of the topmost draw that covers a tile with opaque paint.
uint occluder_of(uint draw_word) {
    return (draw_word & DRAW_INDEX_MASK) + 1;
}

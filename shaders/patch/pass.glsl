// What every stage of a pass knows. A pass lists the patches of some surfaces and of one rectangle of the layer together.
// The layer's tiles have the first indices in it, and those of the surfaces follow.
//
// Loops: lavapipe runs the body of a loop once more after its last lane has left by the top, so a hot loop has an exit
// at the bottom. Unless all lanes leave together, that must not be its only one: after a plain do-while, lavapipe and
// SwiftShader give the lanes that left early the values of iterations in which they took no part.

#extension GL_EXT_control_flow_attributes : require

#include "constants.glsl"
#include "loads.glsl"
#include "../encode/scene.glsl"

layout(push_constant, std430) uniform Pass {
    // The pass's tiles of the layer, which may be none.
    uvec2 first_tile;
    uvec2 tile_count;
    uvec2 target_px;
    uint block_columns;
    // How many tiles there are. Their occluders come before those of the blocks.
    uint tiles;
    // Patch instances: the patches of every draw, numbered in painting order.
    uint instance_count;
    // How many instances one wave sets up, and later emits.
    uint chunk;
    // The address of the run table in the scene.
    uint run_table;
    // The entries have two halves of this size, between which the sort moves them.
    uint entry_capacity;
    uint window_capacity;
    uint huge_capacity;
    // How many entries one wave sorts, and how many such waves there can be.
    uint partition_size;
    uint partition_capacity;
    // The sort takes one or two digits of this many bits.
    uint digit_count;
    uint digit_bits;
    // The most entries of one tile that one dispatch shades.
    uint round_length;
    // Every sample is further than this inside its pixel, by more than a position's rounding error.
    float sample_inset;
    // The address of a texel for each of the pass's blocks: the first tile of it that is drawn, and the one after the
    // last. It is 0 if the layer has been cleared, and so all tiles are drawn but the empty ones.
    uint damage_table;
    // The digit of the sort, the round of the long lists, or the debug view.
    uint step;
    // Off screen, nothing is drawn outside these rows of tiles: the first and the last, packed.
    uint band;
    // The tiles of a frame's drawn surfaces are numbered one after another. This takes such a number to an index.
    uint index_bias;
    // The address and length of the table of regions in the scene, and where in the atlas the pass's masks go.
    uint regions;
    uint region_count;
    uint first_mask;
    // The indices of the tiles that this dispatch shades. A filter has only the first: that of its first workgroup.
    uint first_index;
    uint end_index;
} pass;

// Whether the pass has anything but plain draws into the layer. If not, the code for the rest is compiled out.
layout(constant_id = SPEC_LAYERED) const bool LAYERED = false;

// The arguments of an indirect dispatch, and the number of things that it is for.
struct Work {
    uint groups;
    uint groups_y;
    uint groups_z;
    uint count;
};

uint layer_tiles() {
    return pass.tile_count.x * pass.tile_count.y;
}

bool is_off_screen(uint index) {
    return LAYERED && index >= layer_tiles();
}

// `tile` counts from the corner of the layer.
uint block_index(uvec2 tile) {
    uvec2 block = (tile - pass.first_tile) / BLOCK_TILES;
    return block.y * pass.block_columns + block.x;
}

uint block_occluder_index(uvec2 tile) {
    return pass.tiles + block_index(tile);
}

// Whether a tile of the layer stays as an earlier frame drew it.
bool is_kept(uvec2 tile) {
    if (pass.damage_table == 0) {
        return false;
    }
    uvec4 drawn = load_scene(pass.damage_table + block_index(tile));
    return any(bvec4(lessThan(tile, drawn.xy), greaterThanEqual(tile, drawn.zw)));
}

// The column and row of cell `index` of a grid. Exact below 2^20 cells; integer division is far slower.
uvec2 grid_cell(uint index, uint columns) {
    uint row = uint(whole(floor((float(int(index)) + 0.5) / float(int(columns)))));
    return uvec2(index - row * columns, row);
}

// An occluder is one more than the index of the topmost draw that covers a tile with opaque paint.
uint occluder_of(uint draw_word) {
    return (draw_word & DRAW_INDEX_MASK) + 1;
}

// What hides the rest in a tile, once the hierarchy is done: its own occluder or its block's. `index` is its number in
// the pass.
uint tile_occluder(uint index, uvec2 tile) {
    uint own = load_occluder(index);
    return is_off_screen(index) ? own : max(own, load_occluder(block_occluder_index(tile)));
}

#version 450
// Settles what hides the rest in each tile.
//
// Reads:  the occluders of tiles and blocks.
// Writes: the occluder of each tile, now the higher of its own and its block's.
// One invocation is one tile.

#include "pass.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(binding = BIND_OCCLUDERS, std430) buffer Occluders { uint occluders[]; };

void main() {
    uint tile = gl_GlobalInvocationID.x;
    if (tile < pass.tiles) {
        uint block = block_occluder_index(pass.first_tile + grid_cell(tile, pass.tile_count.x));
        occluders[tile] = max(occluders[tile], occluders[block]);
    }
}

#version 450
// The lower level of the hierarchy: tests a patch against the tiles of a window.
//
// Reads:  the windows, and their patches and curves.
// Writes: the occluder of each tile that is solid and opaque; into the window, the other tiles that the patch touches.
//         Adds their number to the entry counts of the instance and its chunk.
// One team of lanes is one window, and one lane takes one tile at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "context.glsl"
#include "instance.glsl"
#include "work.glsl"
#include "window.glsl"

// In a team a lane seldom tests more than a few tiles, so it gains little by holding the patch.
#define HOLDS_PATCH (TEAM_SIZE == 1)

#include "cell_test.glsl"

layout(binding = BIND_INSTANCES, std430) buffer Instances { Instance instances[]; };
layout(binding = BIND_SUMS, std430) buffer Sums { uint chunk_entries[]; };
layout(binding = BIND_OCCLUDERS, std430) buffer Occluders { uint occluders[]; };

uvec2 team_or(uvec2 mask) {
    return uvec2(team_or(mask.x, TEAM_SIZE), team_or(mask.y, TEAM_SIZE));
}

void main() {
    wave_enter();
    bool is_present = own_window() < window_count();
    uint index = is_present ? own_window() : window_count() - 1;
    uint window_word = windows[index].draw_word;
    uvec2 first_tile = unpack_position(windows[index].first_tile);
    uvec2 size = unpack_position(windows[index].last_tile) - first_tile + 1;
    Context context = load_context(window_word);
    CellTest test = prepare_cell_test(windows[index].patch_address, window_word, context.target_px);

    uvec2 listed = uvec2(0);
    uvec2 solid = uvec2(0);
    uvec2 crosses_left = uvec2(0);
    uvec2 crosses_right = uvec2(0);
    uint cell_count = is_present ? size.x * size.y : 0;
    // See "Loops" in pass.glsl for why this has two exits.
    for (uint cell = seat & (TEAM_SIZE - 1); cell < cell_count; cell += TEAM_SIZE) {
        uvec2 offset = grid_cell(cell, size.x);
        uvec2 tile = first_tile + offset;
        uint draw_word = window_word;
        bool is_touched = test_cell(test, tile * TILE_SIZE, TILE_SIZE, draw_word);
        if (all(bvec2(is_touched, is_occluding(draw_word)))) {
            atomicMax(occluders[tile_index(context, tile)], occluder_of(draw_word));
            is_touched = false;
        }
        uvec2 bit = is_touched ? mask_of_bit(offset.y * BLOCK_TILES + offset.x) : uvec2(0);
        listed |= bit;
        solid |= (draw_word & DRAW_SOLID) != 0 ? bit : uvec2(0);
        crosses_left |= (draw_word & DRAW_CROSSES_LEFT) != 0 ? bit : uvec2(0);
        crosses_right |= (draw_word & DRAW_CROSSES_RIGHT) != 0 ? bit : uvec2(0);
        if (cell + TEAM_SIZE >= cell_count) {
            break;
        }
    }
    listed = team_or(listed);
    solid = team_or(solid);
    crosses_left = team_or(crosses_left);
    crosses_right = team_or(crosses_right);

    if (is_present && (seat & (TEAM_SIZE - 1)) == 0) {
        // Windows of one instance claim their places in any order. They share no tile, so the sorted lists do not show it.
        uint instance = windows[index].instance;
        windows[index].entries_before = atomicAdd(instances[instance].entry_count, count_bits(listed));
        atomicAdd(chunk_entries[instance / pass.chunk], count_bits(listed));
        windows[index].listed = listed;
        windows[index].solid = solid;
        windows[index].crosses_left = crosses_left;
        windows[index].crosses_right = crosses_right;
    }
}

#version 450
// Writes the entries that the tile rasterizer found to their places in painting order.
//
// Reads:  the windows, the first places of their instances, and the occluders.
// Writes: the entries of large instances.
// One team of lanes is one window, and one lane takes one entry at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "emit.glsl"
#include "work.glsl"
#include "window.glsl"

layout(binding = BIND_PLACES, std430) readonly buffer Places { uint first_places[]; };

uint flag_if(uvec2 mask, uvec2 bit, uint flag) {
    return (mask & bit) != uvec2(0) ? flag : 0;
}

void main() {
    wave_enter();
    if (own_window() >= window_count()) {
        return;
    }
    Window window = windows[own_window()];
    // The lanes of a team share out the columns.
    uvec2 pending = window.listed & (0xFFFFFFFFu / ((1u << TEAM_SIZE) - 1)) << (seat & (TEAM_SIZE - 1));
    if (pending == uvec2(0)) {
        return;
    }
    Context context = load_context(window.draw_word);
    uint first_place = first_places[window.instance] + window.entries_before;
    // See "Loops" in pass.glsl for why this has two exits.
    for (uint done = 0; pending != uvec2(0); done++) {
        uint cell = findLSB(pending.x != 0 ? pending.x : pending.y) + (pending.x != 0 ? 0 : 32);
        uvec2 bit = mask_of_bit(cell);
        uint draw_word = window.draw_word & ~KEY_FLAGS | flag_if(window.solid, bit, DRAW_SOLID)
            | flag_if(window.crosses_left, bit, DRAW_CROSSES_LEFT) | flag_if(window.crosses_right, bit, DRAW_CROSSES_RIGHT);
        uint rank = TEAM_SIZE == 1 ? done : count_bits(window.listed & mask_below_bit(cell));
        uvec2 tile = unpack_position(window.first_tile) + uvec2(cell % BLOCK_TILES, cell / BLOCK_TILES);
        emit(first_place + rank, window.instance, draw_word, context, tile);
        pending ^= bit;
        if (pending == uvec2(0)) {
            break;
        }
    }
}

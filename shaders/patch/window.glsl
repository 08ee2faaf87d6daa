// The work of the two levels of the hierarchy. engine/src/patch/stages/records.rs has the same structs.

// How many lanes share a window: 1, or a whole row of its tiles.
layout(constant_id = SPEC_TEAM_SIZE) const uint TEAM_SIZE = 1;

const uint WINDOWS_PER_GROUP = WAVE_SIZE / TEAM_SIZE;

// An instance whose bounds are more than a block across. Tiles are packed positions.
struct Huge {
    uint instance;
    uint first_tile;
    uint last_tile;
};

// At most 8 x 8 tiles to test one instance against.
struct Window {
    uint instance;
    uint patch_address;
    // With the flags of only those sides that may cross the window.
    uint draw_word;
    uint first_tile;
    uint last_tile;
    // The rest is the tile rasterizer's result. Its entries come after this many of the instance's others.
    uint entries_before;
    // A bit for each tile, 8 to a row: whether it has an entry, and that entry's flags.
    uvec2 listed;
    uvec2 solid;
    uvec2 crosses_left;
    uvec2 crosses_right;
};

layout(binding = BIND_HUGE, std430) buffer HugeBuffer { Huge huge[]; };
layout(binding = BIND_WINDOWS, std430) buffer Windows { Window windows[]; };

// `tiles` are the first and the last.
void queue_window(uint place, uint instance, uint patch_address, uint draw_word, uvec4 tiles) {
    if (place < pass.window_capacity) {
        windows[place].instance = instance;
        windows[place].patch_address = patch_address;
        windows[place].draw_word = draw_word;
        windows[place].first_tile = pack_position(tiles.xy);
        windows[place].last_tile = pack_position(tiles.zw);
    }
}

// The window of this invocation's team. Those beyond the last are to do nothing.
uint own_window() {
    return gl_WorkGroupID.x * WINDOWS_PER_GROUP + seat / TEAM_SIZE;
}

uint window_count() {
    return min(work[WORK_WINDOWS].count, pass.window_capacity);
}

// The mask that has only `bit` set, which is from 0 to 63, and the mask of the bits below that.
uvec2 mask_of_bit(uint bit) {
    return bit < 32 ? uvec2(1u << (bit % 32), 0) : uvec2(0, 1u << (bit % 32));
}

uvec2 mask_below_bit(uint bit) {
    return mask_of_bit(bit) - (bit < 32 ? uvec2(1, 0) : uvec2(1));
}

uint count_bits(uvec2 mask) {
    return bitCount(mask.x) + bitCount(mask.y);
}

// A tile that is queued for the fine rasterizer. engine/src/patch/stages/records.rs has the same struct.

struct Tile {
    // Its column and row, packed.
    uint position;
    // Its list, from back to front, and what is behind that: 0, or one more than the index of a draw.
    uint start;
    uint end;
    uint occluder;
    // The rest is written only off screen. Where it goes in the atlas, and for a mask, what the enclosing clip does there.
    uint address;
    uint outer_clip;
    uint padding[2];
};

// The tiles that take rounds are queued from the end of the buffer.
uint tile_record(uint slot, bool is_long) {
    return is_long ? pass.tiles - 1 - slot : slot;
}

Tile load_tile(uint record) {
    uvec4 list = load_tile_words(2 * record);
    uvec2 off_screen = is_off_screen() ? load_tile_words(2 * record + 1).xy : uvec2(0);
    return Tile(list.x, list.y, list.z, list.w, off_screen.x, off_screen.y, uint[2](0, 0));
}

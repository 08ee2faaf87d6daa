// A tile that is queued for the fine rasterizer. engine/src/patch/stages/records.rs has the same struct.

struct Tile {
    // Its column and row, packed.
    uint position;
    // Its list, from back to front, and what is behind that: 0, or one more than the index of a draw.
    uint start;
    uint end;
    uint occluder;
    // The rest is written only for a tile that is off screen or takes rounds. Its index in the pass, where it goes in
    // the atlas, and the number of the tile of the clip that its surface is within, or NO_CLIP.
    uint index;
    uint address;
    uint outer_clip;
    uint padding;
};

// The records start with the layer's queue. Then comes the queue of the clips' tiles, in the places of their indices.
// A tile of any other surface is at its own index, and the queue of long lists follows them all.
uint clip_record(uint slot) {
    return layer_tiles() + slot;
}

uint long_record(uint slot) {
    return pass.tiles + slot;
}

Tile load_tile(uint record, bool is_whole) {
    uvec4 list = load_tile_words(2 * record);
    uvec3 rest = is_whole ? load_tile_words(2 * record + 1).xyz : uvec3(0, 0, NO_CLIP);
    return Tile(list.x, list.y, list.z, list.w, rest.x, rest.y, rest.z, 0);
}

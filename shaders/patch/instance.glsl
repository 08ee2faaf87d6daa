// A patch instance: one patch of one draw. The patch setup writes these records, and decides there, once, which tiles
// a small one has. Later stages only read that, so no rounding can make two of them disagree.
//
// engine/src/patch/stages/records.rs has the same struct.

struct Instance {
    uint patch_address;
    uint draw_word;
    // The tiles of a small instance (see `pack_footprint`), or LARGE.
    uint footprint;
    // How many entries it has. For a large one, the tile rasterizer adds them up.
    uint entry_count;
};

const uint LARGE = 0;

// A rectangle of tiles, of which only the first and the width are needed to list them.
uint pack_footprint(uvec2 first_tile, uint columns) {
    return first_tile.x | first_tile.y << 12 | columns << 24;
}

uvec2 footprint_first_tile(uint footprint) {
    return uvec2(footprint, footprint >> 12) & 0xFFF;
}

uint footprint_columns(uint footprint) {
    return footprint >> 24;
}

Instance load_instance(uint index) {
    uvec4 words = load_instance_words(index);
    return Instance(words.x, words.y, words.z, words.w);
}

// Writes an entry to its place in painting order, marked for the sort to drop if a clip or an occluder hides it.

#include "entries.glsl"

void emit(uint place, uint key, uint patch_address, uint draw_word, bool is_kept) {
    bool is_hidden = occluder_of(draw_word) <= load_occluder(key & KEY_TILE_MASK);
    if (place < pass.entry_capacity) {
        keys[place] = is_hidden || !is_kept ? NO_TILE : key;
        values[place] = uvec2(patch_address, draw_word);
    }
}

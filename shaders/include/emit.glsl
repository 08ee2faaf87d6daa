// Writes an entry to its place in painting order, marked for the sort to drop if an occluder hides it.

#include "entries.glsl"

layout(binding = BIND_OCCLUDER_TEXELS) uniform usamplerBuffer occluders;

void emit(uint place, uint key, uint patch_address, uint draw_word) {
    bool is_hidden = occluder_of(draw_word) <= texelFetch(occluders, int(key & KEY_TILE_MASK)).x;
    if (place < pass.entry_capacity) {
        keys[place] = is_hidden ? NO_TILE : key;
        values[place] = uvec2(patch_address, draw_word);
    }
}

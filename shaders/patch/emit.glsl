// Writes an entry to its place in painting order, marked for the sort to drop if an occluder hides it.

#include "context.glsl"
#include "entries.glsl"

layout(binding = BIND_ENTRIES, std430) writeonly buffer Entries { Entry entries[]; };

void emit(uint place, uint instance, uint draw_word, Context context, uvec2 tile) {
    uint index = tile_index(context, tile);
    bool is_shown = occluder_of(draw_word) > tile_occluder(index, tile);
    if (place < pass.entry_capacity) {
        entries[entries_start(0) + place] = Entry(is_shown ? index | (draw_word & KEY_FLAGS) : NO_TILE, instance);
    }
}

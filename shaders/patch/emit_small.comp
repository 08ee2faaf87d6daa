#version 450
// Gives each patch instance its range of entries, in painting order, and writes the entries of the small ones.
//
// Reads:  the runs, draws and patches; the chunks' places; the counts of the large instances; the tile occluders.
// Writes: the entries of small instances; over the count of each large one, its first place.
// One wave is one chunk of instances, and one lane takes one instance at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "instance.glsl"
#include "emit.glsl"

layout(binding = BIND_COUNTS, std430) buffer Counts { uint counts[]; };
layout(binding = BIND_SUMS, std430) readonly buffer Sums { uint sums[]; };

void main() {
    if (!wave_enter()) {
        return;
    }
    uint first = gl_WorkGroupID.x * CHUNK;
    uint next_place = sums[gl_WorkGroupID.x];
    for (uint start = first; start < min(first + CHUNK, pass.instance_count); start += lane_count) {
        uint index = start + lane;
        Instance instance = find_instance(index);
        uint small_count = small_entry_count(instance);
        bool is_large = instance.size >= SIZE_WINDOW;
        uint place = wave_scan(is_large ? counts[index] : small_count, next_place);
        if (is_large) {
            counts[index] = place;
        }
        bool has_curve = any(equal(load_side_words(instance.patch_address).yw, uvec2(CURVED)));
        bool is_wide = instance.tiles.z != instance.tiles.x;
        for (uint i = 0; i < small_count; i++) {
            uvec2 tile = instance.tiles.xy + (is_wide ? uvec2(i % SMALL_TILES, i / SMALL_TILES) : uvec2(0, i));
            uint draw_word = instance.draw_word;
            bool is_kept = apply_clip(instance.context, tile, draw_word);
            emit(place + i, entry_key(instance, draw_word, tile, has_curve), instance.patch_address, draw_word, is_kept);
        }
    }
}

#version 450
// Gives each patch instance its range of entries, in painting order, and writes the entries of the small ones.
//
// Reads:  the instances, the entry counts of the chunks, and the occluders.
// Writes: the entries of small instances; the first place of each large one; the size of the sort; the overflow flag.
// One wave is one chunk of instances, and one lane takes one instance at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "emit.glsl"
#include "instance.glsl"
#include "work.glsl"

layout(binding = BIND_SUMS, std430) readonly buffer Sums { uint chunk_entries[]; };
layout(binding = BIND_PLACES, std430) writeonly buffer Places { uint first_places[]; };

// There are few enough chunks for each wave to add up those before its own, which saves a dispatch and its barrier.
uint entries_before_chunk() {
    uint sum = 0;
    for (uint chunk = lane; chunk < gl_WorkGroupID.x; chunk += lane_count) {
        sum += chunk_entries[chunk];
    }
    return wave_last(wave_inclusive_sum(sum));
}

void emit_footprint(uint place, uint index, Instance instance) {
    Context context = load_context(instance.draw_word);
    uvec2 first_tile = footprint_first_tile(instance.footprint);
    uint end_column = first_tile.x + footprint_columns(instance.footprint);
    uvec2 tile = first_tile;
    // See "Loops" in pass.glsl for why this has two exits.
    for (uint done = 0; done < instance.entry_count; done++) {
        emit(place + done, index, instance.draw_word, context, tile);
        tile = tile.x + 1 == end_column ? uvec2(first_tile.x, tile.y + 1) : uvec2(tile.x + 1, tile.y);
        if (done + 1 == instance.entry_count) {
            break;
        }
    }
}

void size_the_sort(uint entry_count) {
    uvec3 needed = uvec3(entry_count, work[WORK_WINDOWS].count, work[WORK_HUGE].count);
    bool overflows = any(greaterThan(needed, uvec3(pass.entry_capacity, pass.window_capacity, pass.huge_capacity)));
    work[WORK_OVERFLOW].count = uint(overflows);
    // After an overflow some entries are unwritten, so none is used.
    entry_count = overflows ? 0 : entry_count;
    work[WORK_ENTRIES] = Work((entry_count + pass.partition_size - 1) / pass.partition_size, 1, 1, entry_count);
}

void main() {
    if (!wave_enter()) {
        return;
    }
    uint next_place = entries_before_chunk();
    uint start = gl_WorkGroupID.x * pass.chunk;
    uint end = min(start + pass.chunk, pass.instance_count);
    do {
        uint index = start + lane;
        Instance instance = load_instance(min(index, end - 1));
        instance.entry_count = index < end ? instance.entry_count : 0;
        uint place = wave_scan(instance.entry_count, next_place);
        if (instance.footprint != LARGE) {
            emit_footprint(place, index, instance);
        } else if (instance.entry_count != 0) {
            first_places[index] = place;
        }
        start += lane_count;
    } while (start < end);
    if (end == pass.instance_count && is_last_lane()) {
        size_the_sort(next_place);
    }
}

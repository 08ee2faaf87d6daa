#version 450
// Radix sort, first stage: counts the digits in each partition, leaving out hidden entries.
//
// Reads:  the entries.
// Writes: one column of the digit table.
// One wave is one partition, and one lane takes two entries at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "sort.glsl"

layout(binding = BIND_WORK, std430) readonly buffer WorkBuffer { Work work[]; };
layout(binding = BIND_SUMS, std430) writeonly buffer Sums { uint sums[]; };

shared uint histogram[RADIX];

void count(uint key, bool is_present) {
    if (all(bvec2(is_present, is_visible(key)))) {
        atomicAdd(histogram[digit_of(key)], 1);
    }
}

void main() {
    if (!wave_enter()) {
        return;
    }
    for (uint digit = lane; digit < digit_values(); digit += lane_count) {
        histogram[digit] = 0;
    }
    wave_sync();
    uint first = gl_WorkGroupID.x * pass.partition_size;
    uint end = min(first + pass.partition_size, work[sort_input()].count);
    for (uint index = first + 2 * lane; index < end; index += 2 * lane_count) {
        uvec2 keys = load_entry_pair((entries_start(pass.step) + index) / 2).xz;
        count(keys.x, true);
        count(keys.y, index + 1 < end);
    }
    wave_sync();
    for (uint digit = lane; digit < digit_values(); digit += lane_count) {
        sums[digit_row(digit) + gl_WorkGroupID.x] = histogram[digit];
    }
}

#version 450
// Radix sort, first stage: counts the digits in each partition, leaving out hidden entries.
//
// Reads:  the keys.
// Writes: one column of the digit table.
// One wave is one partition, and one lane takes four keys at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "sort.glsl"

layout(binding = BIND_WORK, std430) readonly buffer WorkBuffer { Work work[]; };
layout(binding = BIND_SUMS, std430) writeonly buffer Sums { uint sums[]; };

shared uint histogram[RADIX];

void main() {
    if (!wave_enter()) {
        return;
    }
    for (uint digit = lane; digit < RADIX; digit += lane_count) {
        histogram[digit] = 0;
    }
    wave_sync();
    uint first = gl_WorkGroupID.x * PARTITION;
    uint end = min(first + PARTITION, work[WORK_SORT + pass.step].count);
    for (uint index = first + 4 * lane; index < end; index += 4 * lane_count) {
        uvec4 quad = load_key_quad((sort_source() + index) / 4);
        [[unroll]] for (uint i = 0; i < 4; i++) {
            if (all(bvec2(index + i < end, is_visible(quad[i])))) {
                atomicAdd(histogram[digit_of(quad[i])], 1);
            }
        }
    }
    wave_sync();
    for (uint digit = lane; digit < RADIX; digit += lane_count) {
        sums[digit_row(digit) + gl_WorkGroupID.x] = histogram[digit];
    }
}

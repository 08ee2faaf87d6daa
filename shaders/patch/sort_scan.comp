#version 450
// Radix sort, second stage: sums each digit's counts over the partitions.
//
// Reads and writes: one row of the digit table. Writes the digit's total.
// One wave is one digit.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "../vulkan/scan.glsl"
#include "sort.glsl"

layout(binding = BIND_WORK, std430) readonly buffer WorkBuffer { Work work[]; };

void main() {
    if (!wave_enter()) {
        return;
    }
    uint total = scan_row(digit_row(gl_WorkGroupID.x), work[sort_input()].groups, 1);
    if (is_last_lane()) {
        sums[digit_total(gl_WorkGroupID.x)] = total;
    }
}

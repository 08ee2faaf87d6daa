#version 450
// Sorts patch instances by size: counts the entries of the small ones, and queues the others for the hierarchy.
//
// Reads:  the runs, draws and patch boxes.
// Writes: the entry count of each chunk; an item and a count of zero for each large instance.
// One wave is one chunk of instances, and one lane takes one instance at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "instance.glsl"
#include "work.glsl"

layout(binding = BIND_COUNTS, std430) writeonly buffer Counts { uint counts[]; };
layout(binding = BIND_SUMS, std430) writeonly buffer Sums { uint sums[]; };
layout(binding = BIND_ITEMS, std430) writeonly buffer Items { uvec4 items[]; };

void main() {
    if (!wave_enter()) {
        return;
    }
    uint first = gl_WorkGroupID.x * CHUNK;
    uint entries = 0;
    for (uint start = first; start < min(first + CHUNK, pass.instance_count); start += lane_count) {
        uint index = start + lane;
        Instance instance = find_instance(index);
        entries += small_entry_count(instance);
        if (instance.size >= SIZE_WINDOW) {
            bool is_huge = instance.size == SIZE_HUGE;
            uint capacity = is_huge ? pass.huge_capacity : pass.window_capacity;
            uint place = reserve(is_huge ? WORK_HUGE : WORK_WINDOWS, 1, is_huge ? 1 : WINDOWS_PER_GROUP, capacity);
            counts[index] = 0;
            if (place < capacity) {
                items[place + (is_huge ? pass.window_capacity : 0)] =
                    uvec4(index, instance.patch_address, instance.draw_word, WHOLE_PATCH);
            }
        }
    }
    entries = wave_inclusive_sum(entries);
    if (is_last_lane()) {
        sums[gl_WorkGroupID.x] = entries;
    }
}

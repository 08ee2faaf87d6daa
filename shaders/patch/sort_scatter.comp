#version 450
// Radix sort, third stage: moves each visible entry to its digit's range, keeping the order within a digit.
//
// Entries start in painting order, so sorting by tile alone leaves each tile's list in painting order.
//
// Reads:  one half of the entries, and the digit table.
// Writes: the other half of the entries; after the first pass, the size of the second.
// One wave is one partition, and one lane takes one entry at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "entries.glsl"
#include "sort.glsl"
#include "work.glsl"

layout(binding = BIND_SUMS, std430) readonly buffer Sums { uint sums[]; };

// Where this partition's next entry with each digit goes.
shared uint cursors[RADIX];

void main() {
    if (!wave_enter()) {
        return;
    }
    uint visible = 0;
    for (uint start = 0; start < RADIX; start += lane_count) {
        uint digit = start + lane;
        cursors[digit] = wave_scan(sums[digit_total(digit)], visible) + sums[digit_row(digit) + gl_WorkGroupID.x];
    }
    if (pass.step == 0 && gl_WorkGroupID.x == 0 && is_last_lane()) {
        work[WORK_SORT + 1] = Work((visible + PARTITION - 1) / PARTITION, 1, 1, visible);
    }
    uint first = gl_WorkGroupID.x * PARTITION;
    uint end = min(first + PARTITION, work[WORK_SORT + pass.step].count);
    for (uint start = first; start < end; start += lane_count) {
        uint source = sort_source() + min(start + lane, end - 1);
        uint key = load_key(source);
        bool is_kept = all(bvec2(start + lane < end, is_visible(key)));
        uint digit = digit_of(key);
        uvec4 peers = wave_match(digit, is_kept);
        uint rank = ballot_rank(peers);
        wave_sync();
        uint place = cursors[digit] + rank;
        wave_sync();
        if (is_kept) {
            if (rank + 1 == ballot_count(peers)) {
                cursors[digit] = place + 1;
            }
            keys[sort_destination() + place] = key;
            values[sort_destination() + place] = load_value(source);
        }
    }
}

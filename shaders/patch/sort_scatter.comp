#version 450
// Radix sort, third stage: moves each visible entry to its digit's range, keeping the order within a digit.
//
// Entries start in painting order, so sorting by tile alone leaves each tile's list in painting order.
//
// Reads:  one half of the entries, and the digit table.
// Writes: the other half of the entries; for the first digit, the number of those that are visible.
// One wave is one partition, and one lane takes one entry at a time.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "sort.glsl"
#include "work.glsl"

layout(binding = BIND_SUMS, std430) readonly buffer Sums { uint sums[]; };
layout(binding = BIND_ENTRIES, std430) writeonly buffer Entries { Entry entries[]; };

// Where this partition's next entry with each digit goes.
shared uint cursors[RADIX];

void main() {
    if (!wave_enter()) {
        return;
    }
    uint visible = 0;
    for (uint start = 0; start < digit_values(); start += lane_count) {
        bool is_digit = start + lane < digit_values();
        uint digit = is_digit ? start + lane : 0;
        uint place = wave_scan(is_digit ? sums[digit_total(digit)] : 0, visible);
        if (is_digit) {
            cursors[digit] = place + sums[digit_row(digit) + gl_WorkGroupID.x];
        }
    }
    if (pass.step == 0 && gl_WorkGroupID.x == 0 && is_last_lane()) {
        work[WORK_VISIBLE] = Work((visible + pass.partition_size - 1) / pass.partition_size, 1, 1, visible);
    }
    wave_sync();
    uint start = gl_WorkGroupID.x * pass.partition_size;
    uint end = min(start + pass.partition_size, work[sort_input()].count);
    do {
        Entry entry = load_entry(entries_start(pass.step) + min(start + lane, end - 1));
        bool is_kept = all(bvec2(start + lane < end, is_visible(entry.key)));
        uint digit = digit_of(entry.key);
        Rank rank = wave_rank(is_kept ? digit : RADIX, RADIX_BITS + 1);
        // Of the lanes with one digit, only the last touches its cursor.
        uint first = 0;
        if (all(bvec2(is_kept, lane == rank.last_lane))) {
            first = atomicAdd(cursors[digit], rank.before + 1);
        }
        wave_join();
        uint place = wave_shuffle(first, rank.last_lane) + rank.before;
        if (is_kept) {
            entries[entries_start(pass.step + 1) + place] = entry;
        }
        start += lane_count;
    } while (start < end);
}

#version 450
// Turns the entry counts of the chunks into the places where their entries start.
//
// Reads and writes: the chunks' sums. Writes the size of the sort's first pass, and the overflow flag.
// One wave does it all.

#include "pass.glsl"
#include "../vulkan/subgroup.glsl"
#include "../vulkan/scan.glsl"
#include "work.glsl"

void main() {
    if (!wave_enter()) {
        return;
    }
    uint entries = scan_row(0, (pass.instance_count + CHUNK - 1) / CHUNK, 1);
    if (is_last_lane()) {
        uvec3 needed = uvec3(entries, work[WORK_WINDOWS].count, work[WORK_HUGE].count);
        bool overflows = any(greaterThan(needed, uvec3(pass.entry_capacity, pass.window_capacity, pass.huge_capacity)));
        work[WORK_OVERFLOW].count = overflows ? 1 : 0;
        // After an overflow some entries are unwritten, so none is used.
        entries = overflows ? 0 : entries;
        work[WORK_SORT] = Work((entries + PARTITION - 1) / PARTITION, 1, 1, entries);
    }
}

#version 450
// Shortcut tree, pruning: decides which children each entry goes to, and scans that within a chunk.
//
// Reads:  the entries, the marks and the cells' covers.
// Writes: the prefixes, one beyond the last entry too, and each chunk's totals.
// One wave is one chunk.

#include "build.glsl"
#include "prune.glsl"
#include "../vulkan/subgroup.glsl"

layout(binding = BIND_SUMS, std430) writeonly buffer Sums { uvec4 sums[]; };

// 1 for each child that has the entry.
uvec4 children_with(uint index, uvec4 entry) {
    uint kind = entry.x & ENTRY_KIND;
    // A segment goes with its path, and the brackets of a clip with the first of them.
    uint position = kind == ENTRY_SEGMENT || kind > ENTRY_OPEN ? entry.z : index;
    uvec4 owner = load_entry(position);
    uvec4 mark = marks[position];
    uvec4 shows = kind == ENTRY_SEGMENT ? mark & bytes_of(entry.w) / KEPT : mark & 1;
    if (RICHNESS == RICHNESS_ALL && kind >= ENTRY_OPEN) {
        shows = uvec4(equal(mark, uvec4(1))) & min(marks[owner.w], 1);
    }
    uvec4 links;
    return shows & judge(position, entry.y, owner.z, links);
}

void main() {
    if (!wave_enter()) {
        return;
    }
    uint count = entry_count();
    uvec2 totals = uvec2(0);
    for (uint start = 0; start < ENTRY_CHUNK; start += lane_count) {
        uint index = gl_WorkGroupID.x * ENTRY_CHUNK + start + lane;
        uint present = min(index, count - 1);
        uvec4 entry = load_entry(present);
        uint goes = index == present && start + lane < ENTRY_CHUNK ? word_of(children_with(present, entry)) : 0;
        uint segments = (entry.x & ENTRY_KIND) == ENTRY_SEGMENT ? goes : 0;
        uvec2 before = uvec2(wave_scan(goes, totals.x), wave_scan(segments, totals.y));
        if (index <= count && start + lane < ENTRY_CHUNK) {
            prefixes[index] = before | uvec2(goes << 7, 0);
        }
        if (start + lane_count >= ENTRY_CHUNK) {
            break;
        }
    }
    if (lane == 0) {
        sums[gl_WorkGroupID.x * 2] = bytes_of(totals.x);
        sums[gl_WorkGroupID.x * 2 + 1] = bytes_of(totals.y);
    }
}

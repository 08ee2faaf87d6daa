#version 450
// Shortcut tree, pruning: decides which children each entry goes to, and scans that within a chunk.
//
// Reads:  the entries, the marks and the cells' covers.
// Writes: the prefixes, one beyond the last entry too, and each chunk's totals.
// One wave is one chunk.

#include "build.glsl"
#include "prune.glsl"
#include "../vulkan/subgroup.glsl"

layout(binding = BIND_SUMS, std430) writeonly buffer Sums { ChunkSums sums[]; };

// 1 for each child that has the entry.
uvec4 children_with(uint index, Entry entry) {
    uint kind = entry.word & ENTRY_KIND;
    // A segment goes with its path, and the brackets of a clip with the first of them.
    uint position = kind == ENTRY_SEGMENT || kind > ENTRY_OPEN ? entry.link : index;
    Entry owner = load_entry(position);
    uvec4 mark = marks[position];
    uvec4 shows = kind == ENTRY_SEGMENT ? mark & child_bytes(entry) / KEPT : mark & 1;
    if (RICHNESS == RICHNESS_ALL && kind >= ENTRY_OPEN) {
        shows = uvec4(equal(mark, uvec4(1))) & min(marks[bar_of(owner)], 1);
    }
    uvec4 links;
    return shows & judge(position, entry.cell, owner.link, links);
}

void main() {
    if (!wave_enter()) {
        return;
    }
    uint count = entry_count();
    Prefix totals = Prefix(0, 0);
    for (uint start = 0; start < ENTRY_CHUNK; start += lane_count) {
        uint index = gl_WorkGroupID.x * ENTRY_CHUNK + start + lane;
        uint present = min(index, count - 1);
        Entry entry = load_entry(present);
        uint goes = index == present && start + lane < ENTRY_CHUNK ? word_of(children_with(present, entry)) : 0;
        uint segments = (entry.word & ENTRY_KIND) == ENTRY_SEGMENT ? goes : 0;
        Prefix before = Prefix(wave_scan(goes, totals.entries), wave_scan(segments, totals.segments));
        if (index <= count && start + lane < ENTRY_CHUNK) {
            prefixes[index] = Prefix(before.entries | goes << 7, before.segments);
        }
        if (start + lane_count >= ENTRY_CHUNK) {
            break;
        }
    }
    if (lane == 0) {
        sums[gl_WorkGroupID.x] = ChunkSums(bytes_of(totals.entries), bytes_of(totals.segments));
    }
}

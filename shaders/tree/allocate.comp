#version 450
// Shortcut tree, stopping rule: decides which children are leaves, and asks for room for all of them.
//
// Reads:  the prefix sums at each cell's ends.
// Writes: the cells' destinations. Adds to the level's needs.
// One workgroup is a chunk of cells, and one lane takes one cell at a time.

#include "build.glsl"
#include "offsets.glsl"
#include "../vulkan/subgroup.glsl"

// The sums of the components before each.
uvec4 running(uvec4 counts) {
    return uvec4(0, counts.x, counts.x + counts.y, counts.x + counts.y + counts.z);
}

uint total(uvec4 counts) {
    return counts.x + counts.y + counts.z + counts.w;
}

// Amounts of the three things that a level's children need, or places among them.
struct Room {
    uint nodes;
    uint entries;
    uint cells;
};

// Returns where this lane's room starts. Every cell adds to the same three counters, so one lane adds for its whole wave.
Room reserve(Room wanted) {
    Room all = Room(0, 0, 0);
    Room before = Room(wave_scan(wanted.nodes, all.nodes), wave_scan(wanted.entries, all.entries), wave_scan(wanted.cells, all.cells));
    Room first = Room(0, 0, 0);
    if (is_last_lane()) {
        first.nodes = levels[tree.step].first_node + atomicAdd(levels[tree.step].child_nodes, all.nodes);
        first.entries = atomicAdd(levels[tree.step].child_entries, all.entries);
        first.cells = atomicAdd(levels[tree.step].child_cells, all.cells);
    }
    return Room(wave_last(first.nodes) + before.nodes, wave_last(first.entries) + before.entries, wave_last(first.cells) + before.cells);
}

// A lane that has no cell reads another lane's, and asks for nothing.
void allocate(uint cell, bool is_present) {
    uvec4 before = entries_before(cells[cell].first);
    uvec4 counts = entries_before(cells[cell].end) - before;
    vec4 segments = vec4(ivec4(segments_before(cells[cell].end) - segments_before(cells[cell].first)));
    float size = float(child_size());
    uvec4 splits = size > 1.0 ? uvec4(greaterThan(segments * size * size, vec4(SPLIT_WORK))) : uvec4(0);
    uvec4 pending = counts * splits;

    // A cell takes four nodes for its children, and after those the entries of the children that are leaves.
    uint share = uint(is_present);
    Room first = reserve(Room(share * (4 + total(counts - pending)), share * total(pending), share * total(splits)));
    if (is_present) {
        cells[cell].child_nodes = first.nodes;
        cells[cell].destinations = mix(first.nodes + 4 + running(counts - pending), first.entries + running(pending), bvec4(splits)) - before;
        cells[cell].children = mix(uvec4(NO_ENTRY), first.cells + running(splits), bvec4(splits));
    }
}

void main() {
    wave_enter();
    uint first = gl_WorkGroupID.x * ENTRY_CHUNK;
    uint end = min(first + ENTRY_CHUNK, levels[tree.step].cells.count);
    for (uint start = first; start < end; start += WAVE_SIZE) {
        allocate(cell_address(tree.step, min(start + seat, end - 1)), start + seat < end);
    }
}

#version 450
// Shortcut tree, stopping rule: decides which children are leaves, and asks for room for all of them.
//
// Reads:  the prefix sums at each cell's ends.
// Writes: the cells' destinations. Adds to the level's needs.
// One invocation is one cell.

#include "build.glsl"
#include "offsets.glsl"

layout(local_size_x = ENTRY_CHUNK) in;

// The sums of the components before each.
uvec4 running(uvec4 counts) {
    return uvec4(0, counts.x, counts.x + counts.y, counts.x + counts.y + counts.z);
}

uint total(uvec4 counts) {
    return counts.x + counts.y + counts.z + counts.w;
}

void main() {
    if (gl_GlobalInvocationID.x >= levels[job.step].cells.w) {
        return;
    }
    uint cell = cell_address(job.step, gl_GlobalInvocationID.x);
    uvec4 before = entries_before(cells[cell].first);
    uvec4 counts = entries_before(cells[cell].end) - before;
    vec4 segments = vec4(ivec4(segments_before(cells[cell].end) - segments_before(cells[cell].first)));
    float size = float(child_size());
    uvec4 splits = size > 1.0 ? uvec4(greaterThan(segments * size * size, vec4(SPLIT_WORK))) : uvec4(0);
    uvec4 pending = counts * splits;

    // The four nodes, and then the entries of those that are leaves.
    uint nodes = levels[job.step].first_node + atomicAdd(levels[job.step].child_nodes, 4 + total(counts - pending));
    uint first_entry = atomicAdd(levels[job.step].child_entries, total(pending));
    uint first_cell = atomicAdd(levels[job.step].child_cells, total(splits));
    cells[cell].child_nodes = nodes;
    cells[cell].destinations = mix(nodes + 4 + running(counts - pending), first_entry + running(pending), bvec4(splits)) - before;
    cells[cell].children = mix(uvec4(NO_ENTRY), first_cell + running(splits), bvec4(splits));
}

#version 450
// Shortcut tree, end of a level: copies each entry to the children that have it, in order.
//
// Reads:  the entries, the marks, the prefix sums and the cells' destinations.
// Writes: the next level's entries, and those of the leaves.
// One invocation is one entry.

#include "build.glsl"
#include "offsets.glsl"
#include "prune.glsl"

layout(local_size_x = ENTRY_CHUNK) in;
layout(binding = BIND_NODES, std430) writeonly buffer Nodes { uvec2 nodes[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= entry_count()) {
        return;
    }
    uvec4 entry = load_entry(index);
    uint kind = entry.x & ENTRY_KIND;
    uint cell = cell_address(job.step, entry.y);
    uvec4 destinations = cells[cell].destinations;

    uvec4 words = uvec4(entry.x);
    uvec4 numbers = uvec4(ivec4(marks[index]) >> 1);
    uvec4 links = kind == ENTRY_SEGMENT || kind > ENTRY_OPEN ? destinations + entries_before(entry.z) : uvec4(NO_ENTRY);
    if (kind == ENTRY_SEGMENT) {
        words = words & ~(SHORTCUT_AT_TOP | SHORTCUT_AT_BOTTOM) | bytes_of(entry.w) % KEPT << SHORTCUT_SHIFT;
    } else if (RICHNESS == RICHNESS_ALL && kind <= ENTRY_OPEN) {
        judge(index, entry.y, entry.z, links);
        [[unroll]] for (uint child = 0; child < 4; child++) {
            links[child] = links[child] == NO_ENTRY ? NO_ENTRY : destinations[child] + entries_before(links[child])[child];
        }
        numbers = kind == ENTRY_OPEN ? destinations + entries_before(entry.w) : numbers;
    }

    uvec4 children = cells[cell].children;
    uvec4 places = destinations + entries_before(index);
    uvec4 goes = bytes_of(prefixes[index].x) >> 7;
    if (!children_fit()) {
        // The entry goes to one leaf, as it is.
        goes = uvec4(1, 0, 0, 0);
        children.x = NO_ENTRY;
        places.x = levels[job.step].first_node + index;
        words.x = entry.x;
        numbers.x = entry.w;
    }
    [[unroll]] for (uint child = 0; child < 4; child++) {
        if (goes[child] != 0 && children[child] == NO_ENTRY) {
            nodes[places[child]] = uvec2(words[child], numbers[child]);
        } else if (goes[child] != 0) {
            entries[entry_address(job.step + 1, places[child])] = uvec4(words[child], children[child], links[child], numbers[child]);
        }
    }
}

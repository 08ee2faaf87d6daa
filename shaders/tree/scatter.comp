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
layout(binding = BIND_NODES, std430) writeonly buffer Nodes { LeafEntry leaves[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= entry_count()) {
        return;
    }
    Entry entry = load_entry(index);
    uint kind = entry.word & ENTRY_KIND;
    uint cell = cell_address(tree.step, entry.cell);
    uvec4 destinations = cells[cell].destinations;

    // The fields that the entry has in each child.
    uvec4 words = uvec4(entry.word);
    uvec4 details = uvec4(ivec4(marks[index]) >> 1);
    uvec4 links = kind == ENTRY_SEGMENT || kind > ENTRY_OPEN ? destinations + entries_before(entry.link) : uvec4(NO_ENTRY);
    if (kind == ENTRY_SEGMENT) {
        words = words & ~(SHORTCUT_AT_TOP | SHORTCUT_AT_BOTTOM) | child_bytes(entry) % KEPT << SHORTCUT_SHIFT;
    } else if (RICHNESS == RICHNESS_ALL && kind <= ENTRY_OPEN) {
        judge(index, entry.cell, entry.link, links);
        [[unroll]] for (uint child = 0; child < 4; child++) {
            links[child] = links[child] == NO_ENTRY ? NO_ENTRY : destinations[child] + entries_before(links[child])[child];
        }
        details = kind == ENTRY_OPEN ? destinations + entries_before(bar_of(entry)) : details;
    }

    uvec4 children = cells[cell].children;
    uvec4 places = destinations + entries_before(index);
    uvec4 goes = bytes_of(prefixes[index].entries) >> 7;
    if (!children_fit()) {
        // The entry goes to one leaf, as it is.
        goes = uvec4(1, 0, 0, 0);
        children.x = NO_ENTRY;
        places.x = levels[tree.step].first_node + index;
        words.x = entry.word;
        details.x = entry.detail;
    }
    [[unroll]] for (uint child = 0; child < 4; child++) {
        if (goes[child] != 0 && children[child] == NO_ENTRY) {
            leaves[places[child]] = LeafEntry(words[child], int(details[child]));
        } else if (goes[child] != 0) {
            entries[entry_address(tree.step + 1, places[child])] = Entry(words[child], children[child], links[child], details[child]);
        }
    }
}

// The working state of one level of subdivision: the cells that are being split, and their entries.
//
// An entry is its word, its cell, a link and one more number. Links count from the start of the level's entries.
//
// | Kind        | Link                              | Last number                                   |
// | segment     | the end of its path               | for each child, a byte: kept, and its shortcuts |
// | fill, test  | the `(` or `|` that it comes after | the sum of the path's winding increments      |
// | (           | the same                          | its `|`                                       |
// | `|` and `)` | their `(`                         | nothing                                       |
//
// A uvec4 about children is in the order top left, top right, bottom left, bottom right.

#include "job.glsl"

LOADER(load_any_entry, uvec4, xyzw, BIND_ENTRY_TEXELS, BIND_ENTRIES)

struct Cell {
    // As for the marks of a `(`, for the entries that are in no clip.
    uint covers[4];
    // For each child, where its entries go less the prefix sum at the cell's start; and its cell, or NO_ENTRY for a leaf.
    uvec4 destinations;
    uvec4 children;
    ivec2 corner;
    uint first;
    uint end;
    uint node;
    uint child_nodes;
};

layout(binding = BIND_ENTRIES, std430) buffer Entries { uvec4 entries[]; };
layout(binding = BIND_CELLS, std430) buffer Cells { Cell cells[]; };
// For each entry and child. A path's has its winding increments, and then twice its winding number plus whether it shows.
// That of a `(` or a `|` is about what follows it: 0 for nothing, the complement of the index of the first path that
// covers the child, or else 1.
layout(binding = BIND_MARKS, std430) buffer Marks { uvec4 marks[]; };
// For each entry, a byte for each child: how many entries, and how many segments, go there from earlier in the chunk. The
// top bit of each byte of the first is whether this one does. Before that, a path's has the children with its segments.
layout(binding = BIND_PREFIXES, std430) buffer Prefixes { uvec2 prefixes[]; };

const uint KEPT = 4;

uint entry_count() {
    return levels[job.step].entries.w;
}

uint entry_address(uint level, uint index) {
    return level % 2 * job.entry_capacity + index;
}

uint cell_address(uint level, uint index) {
    return level % 2 * job.cell_capacity + index;
}

uvec4 load_entry(uint index) {
    return load_any_entry(entry_address(job.step, index));
}

bool is_path(uint word) {
    return (word & ENTRY_KIND) == ENTRY_FILL || (word & ENTRY_KIND) == ENTRY_TEST;
}

uvec4 bytes_of(uint word) {
    return uvec4(word) >> uvec4(0, 8, 16, 24) & 0xFF;
}

uint word_of(uvec4 bytes) {
    return bytes.x | bytes.y << 8 | bytes.z << 16 | bytes.w << 24;
}

int child_size() {
    return 1 << (load_scene(HEADER_ROOT).z - job.step - 1);
}

ivec2 child_corner(ivec2 corner, uint child, int size) {
    return corner + ivec2(child % 2, child / 2) * size;
}

// Whether the children fit in memory, with room left to make each a leaf. If not, the level's cells become the leaves.
bool children_fit() {
    uint nodes = levels[job.step].first_node + levels[job.step].child_nodes;
    uint child_entries = levels[job.step].child_entries;
    return child_entries <= job.entry_capacity && levels[job.step].child_cells <= job.cell_capacity
        && nodes + child_entries <= job.node_capacity;
}

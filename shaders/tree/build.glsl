// The working state of one level of subdivision: the cells that are being split, and their entries.
//
// A uvec4 about children is in the order top left, top right, bottom left, bottom right.

#include "tree.glsl"

LOADER(load_entry_words, uvec4, xyzw, BIND_ENTRY_TEXELS, BIND_ENTRIES)

// A segment, the end of a path, or a bracket of a clip, in one cell.
struct Entry {
    // Its kind, its flags and its payload: see constants.glsl.
    uint word;
    uint cell;
    // The index, among the level's entries, of the one that it belongs to. For a segment that is the end of its path, and
    // for a `|` or a `)` it is their `(`. For a path or a `(` it is the `(` or `|` that it comes after, or NO_ENTRY.
    uint link;
    // One more number, which depends on the kind. It is read through the next three functions.
    uint detail;
};

uvec4 bytes_of(uint word) {
    return uvec4(word) >> uvec4(0, 8, 16, 24) & 0xFF;
}

// For each child: KEPT if it keeps the segment, plus a bit for each end that has a shortcut there.
uvec4 child_bytes(Entry segment) {
    return bytes_of(segment.detail);
}

// The sum of the path's winding increments, from the root down to this cell.
uint winding_of(Entry path) {
    return path.detail;
}

// The index of the `|` that goes with a `(`.
uint bar_of(Entry opening) {
    return opening.detail;
}

// For one entry, a byte for each child: how many entries, and how many segments, go there from earlier in the chunk.
struct Prefix {
    // The top bit of each byte is whether this entry goes there. Until the entries are counted, this word is scratch
    // space, in which a path collects the bytes of its segments.
    uint entries;
    uint segments;
};

// For one chunk, how many entries and how many segments go to each child. Once scanned, those of the chunks before it.
struct ChunkSums {
    uvec4 entries;
    uvec4 segments;
};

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

layout(binding = BIND_ENTRIES, std430) buffer Entries { Entry entries[]; };
layout(binding = BIND_CELLS, std430) buffer Cells { Cell cells[]; };
// For each entry and child. A path's has its winding increments, and then twice its winding number plus whether it shows.
// That of a `(` or a `|` is about what follows it: 0 for nothing, the complement of the index of the first path that
// covers the child, or else 1.
layout(binding = BIND_MARKS, std430) buffer Marks { uvec4 marks[]; };
layout(binding = BIND_PREFIXES, std430) buffer Prefixes { Prefix prefixes[]; };

const uint KEPT = 4;

uint entry_count() {
    return levels[tree.step].entries.count;
}

uint entry_address(uint level, uint index) {
    return level % 2 * tree.entry_capacity + index;
}

uint cell_address(uint level, uint index) {
    return level % 2 * tree.cell_capacity + index;
}

Entry load_entry(uint index) {
    uvec4 words = load_entry_words(entry_address(tree.step, index));
    return Entry(words.x, words.y, words.z, words.w);
}

bool is_path(uint word) {
    return (word & ENTRY_KIND) == ENTRY_FILL || (word & ENTRY_KIND) == ENTRY_TEST;
}

uint word_of(uvec4 bytes) {
    return bytes.x | bytes.y << 8 | bytes.z << 16 | bytes.w << 24;
}

int child_size() {
    return 1 << (load_root().levels - tree.step - 1);
}

ivec2 child_corner(ivec2 corner, uint child, int size) {
    return corner + ivec2(child % 2, child / 2) * size;
}

// Whether the children fit in memory, with room left to make each a leaf. If not, the level's cells become the leaves.
bool children_fit() {
    uint nodes = levels[tree.step].first_node + levels[tree.step].child_nodes;
    uint child_entries = levels[tree.step].child_entries;
    return child_entries <= tree.entry_capacity && levels[tree.step].child_cells <= tree.cell_capacity
        && nodes + child_entries <= tree.node_capacity;
}

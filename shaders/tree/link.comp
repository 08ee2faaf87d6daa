#version 450
// Shortcut tree, nodes: links a cell to its children, or makes it a leaf if memory has run out.
//
// Reads:  the cells and the level's needs.
// Writes: the nodes, the next level's cells and its dispatches, and the totals.
// One invocation is one cell.

#include "build.glsl"
#include "offsets.glsl"

layout(local_size_x = ENTRY_CHUNK) in;
layout(binding = BIND_NODES, std430) writeonly buffer Nodes { Node nodes[]; };

void make_leaf(uint node, uint first, uint count, bool has_segments) {
    nodes[node] = Node(first, count + (has_segments ? LEAF_HAS_SEGMENTS : 0));
    if (count > tree.longest_leaf) {
        atomicOr(overflow, 1);
    }
}

void start_next_level(bool fits) {
    Level level = levels[tree.step];
    split_entries += level.entries.count;
    leaf_count += fits ? 4 * level.cells.count - level.child_cells : level.cells.count;
    leaf_entries += fits ? level.child_nodes - 4 * level.cells.count : level.entries.count;
    if (fits && level.child_cells != 0) {
        levels[tree.step + 1].entries = Dispatch(level.child_entries / ENTRY_CHUNK + 1, 1, 1, level.child_entries);
        levels[tree.step + 1].cells = Dispatch(level.child_cells / ENTRY_CHUNK + 1, 1, 1, level.child_cells);
        levels[tree.step + 1].first_node = level.first_node + level.child_nodes;
    }
}

void main() {
    bool fits = children_fit();
    if (gl_GlobalInvocationID.x == 0) {
        start_next_level(fits);
    }
    if (gl_GlobalInvocationID.x >= levels[tree.step].cells.count) {
        return;
    }
    Cell cell = cells[cell_address(tree.step, gl_GlobalInvocationID.x)];
    if (!fits) {
        make_leaf(cell.node, levels[tree.step].first_node + cell.first, cell.end - cell.first, true);
        return;
    }
    nodes[cell.node] = Node(cell.child_nodes, INNER_NODE);
    uvec4 first = cell.destinations + entries_before(cell.first);
    uvec4 end = cell.destinations + entries_before(cell.end);
    uvec4 segments = segments_before(cell.end) - segments_before(cell.first);
    int size = child_size();
    [[unroll]] for (uint child = 0; child < 4; child++) {
        if (cell.children[child] == NO_ENTRY) {
            make_leaf(cell.child_nodes + child, first[child], end[child] - first[child], segments[child] != 0);
        } else {
            uint at = cell_address(tree.step + 1, cell.children[child]);
            cells[at].covers = uint[4](0, 0, 0, 0);
            cells[at].corner = child_corner(cell.corner, child, size);
            cells[at].first = first[child];
            cells[at].end = end[child];
            cells[at].node = cell.child_nodes + child;
        }
    }
}

#version 450
// Shortcut tree, pruning: finds the children that a path misses and those that it covers, and tells its clip or its cell.
//
// Reads:  the entries, and the sums that the split made for each path.
// Writes: the marks of paths, of `(` and of `|`; the cells' covers.
// One invocation is one entry.

#include "build.glsl"

layout(local_size_x = ENTRY_CHUNK) in;

void main() {
    uint index = gl_GlobalInvocationID.x;
    Entry entry = load_entry(min(index, entry_count() - 1));
    bool is_opening = (entry.word & ENTRY_KIND) == ENTRY_OPEN;
    if (index >= entry_count() || !(is_opening || is_path(entry.word))) {
        return;
    }
    uint cell = cell_address(tree.step, entry.cell);
    // The children that are in the region. The region touches the cell, or the cell would be empty.
    vec2 middle = vec2(cells[cell].corner + child_size());
    uvec4 halves = uvec4(lessThan(tree.region.xy, middle), greaterThan(tree.region.zw, middle));
    uvec4 shows = halves.xzxz & halves.yyww;
    uvec4 covers = uvec4(0);
    if (!is_opening) {
        uvec4 winding = marks[index] + winding_of(entry);
        uvec4 is_inside = min(winding & ((entry.word & PATH_EVEN_ODD) != 0 ? 1 : ~0u), 1);
        uvec4 is_crossed = tree.prunes == 0 ? uvec4(1) : min(bytes_of(prefixes[index].entries), 1);
        shows &= is_inside | is_crossed;
        covers = (entry.word & PATH_OPAQUE) != 0 ? shows & ~is_crossed : uvec4(0);
        marks[index] = winding << 1 | shows;
    }
    [[unroll]] for (uint child = 0; child < 4; child++) {
        if (RICHNESS == RICHNESS_ALL && entry.link != NO_ENTRY) {
            // The paths of a clip share these words, and most of them miss most children.
            if (shows[child] != 0) {
                atomicMax(marks[entry.link][child], covers[child] != 0 ? ~index : 1);
            }
        } else if (covers[child] != 0) {
            atomicMax(cells[cell].covers[child], ~index);
        }
    }
}

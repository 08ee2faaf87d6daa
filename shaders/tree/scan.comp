#version 450
// Shortcut tree, offsets: sums the chunks' totals.
//
// Reads and writes: the sums.
// One wave is the entries, or the segments, of one of the four children.

#include "tree.glsl"
#include "../vulkan/subgroup.glsl"
#include "../vulkan/scan.glsl"

void main() {
    if (wave_enter()) {
        scan_row(gl_WorkGroupID.x, levels[tree.step].entries.groups, gl_NumWorkGroups.x);
    }
}

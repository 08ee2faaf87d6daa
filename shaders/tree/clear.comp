#version 450
// Shortcut tree, start of a level: zeroes what the next two stages add to.
//
// Writes: the marks and the prefixes.
// One invocation is one entry.

#include "build.glsl"

layout(local_size_x = ENTRY_CHUNK) in;

void main() {
    if (gl_GlobalInvocationID.x < entry_count()) {
        marks[gl_GlobalInvocationID.x] = uvec4(0);
        prefixes[gl_GlobalInvocationID.x].entries = 0;
    }
}

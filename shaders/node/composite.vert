#version 450
// Covers the parts of the layer that hold something, so that an empty screen area costs no fragments.
//
// Reads:  the cover grid.
// Writes: a quad for each run of covered cells in a row.
// One instance is one cell, and draws the run that starts there, if any.

#extension GL_EXT_control_flow_attributes : require

#include "composite.glsl"

layout(location = 0) out vec2 layer_position;

// Vulkan requires an index into push constants to be the same in all invocations, because some GPUs hold them in scalar
// registers. A row differs from instance to instance, so its word is picked out of all of them.
uint cover_of(uint row) {
    uint rows[COVER_ROWS] = composite.cover;
    uint cover = 0;
    [[unroll]] for (uint other = 0; other < COVER_ROWS; other++) {
        cover = mix(cover, rows[other], other == row);
    }
    return cover;
}

void main() {
    uint column = gl_InstanceIndex % COVER_COLUMNS;
    uint row = gl_InstanceIndex / COVER_COLUMNS;
    uint cover = cover_of(row);
    bool starts_run = ((cover & ~(cover << 1)) >> column & 1) != 0;
    uint gaps = ~(cover >> column);
    uvec2 size = starts_run ? uvec2(gaps == 0 ? COVER_COLUMNS : findLSB(gaps), 1) : uvec2(0);
    uvec2 corner = uvec2(column, row) + size * uvec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    layer_position = min(vec2(corner) * composite.cell_px, composite.layer_px);
    gl_Position = vec4(layer_position / composite.layer_px * 2.0 - 1.0, 0.0, 1.0);
}

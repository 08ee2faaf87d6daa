#version 450
// Stencil, second step: a corner of the rectangle around what the first step touched.
//
// Reads:  the rectangle's record: its two corners, its draw word, and whether it lies in the depth plane.
// One invocation is one vertex of a strip of four.

#include "stencil.glsl"

layout(location = 0) flat out uint draw_word;

void main() {
    uvec4 record = load_scene(gl_InstanceIndex);
    vec2 pixel = vec2(record[gl_VertexIndex % 2] & 0xFFFF, record[gl_VertexIndex / 2] >> 16);
    gl_Position = vec4(pixel * (2.0 / view.size_px) - 1.0, record.w != 0 ? dot(view.depth_plane, vec3(pixel, 1.0)) : 0.0, 1.0);
    draw_word = record.z;
}

#version 450
// Stencil, second step: a corner of the rectangle around what the first step touched.
//
// Reads:  the rectangle's record.
// One invocation is one vertex of a strip of four.

#include "stencil.glsl"

layout(location = 0) flat out uint draw_word;

struct Rectangle {
    vec2 min_px;
    vec2 end_px;
    uint draw_word;
    // Whether it lies in the depth plane. One that only changes stencil bits does not, so that no plane can clip it.
    bool has_depth;
};

Rectangle load_rectangle(uint address) {
    uvec4 words = load_scene(address);
    return Rectangle(vec2(unpack_position(words.x)), vec2(unpack_position(words.y)), words.z, words.w != 0);
}

void main() {
    Rectangle rectangle = load_rectangle(gl_InstanceIndex);
    vec2 pixel = mix(rectangle.min_px, rectangle.end_px, bvec2(gl_VertexIndex % 2, gl_VertexIndex / 2));
    float depth = rectangle.has_depth ? dot(view.depth_plane, vec3(pixel, 1.0)) : 0.0;
    gl_Position = vec4(pixel * (2.0 / view.size_px) - 1.0, depth, 1.0);
    draw_word = rectangle.draw_word;
}

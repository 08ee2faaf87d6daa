#version 450
// Stencil, first step: places a vertex of an interior triangle or of a curve's triangle.
//
// Reads:  the vertex and its draw.
// One invocation is one vertex.

#include "stencil.glsl"

// The address of the draw, and that of the curve.
layout(location = 0) flat out uvec2 addresses;

// Triangles that share an edge must share it exactly, in both pipelines.
invariant gl_Position;

// Clipping keeps what has at least this w. The matrices are scaled so that it is far beyond the horizon.
const float NEAR = 1e-9;

void main() {
    uvec4 draw = load_scene(gl_InstanceIndex);
    uvec4 pair = geometry[gl_VertexIndex / 2];
    precise vec2 point = uintBitsToFloat(gl_VertexIndex % 2 == 0 ? pair.xy : pair.zw) - uintBitsToFloat(draw.xy);
    vec3 pixel = apply_matrix(draw.z + 3, point);
    vec2 clip = fma(pixel.xy, 2.0 / view.size_px, -pixel.zz);
    gl_Position = vec4(clip, NEAR, pixel.z);
    // Three vertices have a curve of three texels, and the first of them gives a flat value.
    addresses = uvec2(gl_InstanceIndex, draw.w + gl_VertexIndex);
}

#version 450
// Stencil, first step: places a vertex of an interior triangle or of a curve's triangle.
//
// Reads:  the vertex and its draw.
// One invocation is one vertex.

#include "stencil.glsl"

layout(location = 0) flat out uint draw;
layout(location = 1) flat out uint curve_address;

// Triangles that share an edge must share it exactly, in both pipelines.
invariant gl_Position;

// Clipping keeps what has at least this w. The matrices are scaled so that it is far beyond the horizon.
const float NEAR = 1e-9;

void main() {
    MeshPlacement placement = load_placement(gl_InstanceIndex);
    uvec4 pair = geometry[gl_VertexIndex / 2];
    precise vec2 point = uintBitsToFloat(gl_VertexIndex % 2 == 0 ? pair.xy : pair.zw) - placement.anchor;
    vec3 pixel = apply_matrix(placement.pixel_from_shape, point);
    vec2 clip = fma(pixel.xy, 2.0 / view.size_px, -pixel.zz);
    gl_Position = vec4(clip, NEAR, pixel.z);
    draw = gl_InstanceIndex;
    // Three vertices have a curve of three texels, and the first of them gives a flat value.
    curve_address = placement.curve_from_vertex + gl_VertexIndex;
}

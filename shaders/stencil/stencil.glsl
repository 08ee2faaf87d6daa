// What the shaders of the stencil method know. engine/src/stencil/mod.rs describes the method.
//
// An instance's index is the address of its record in the scene: a draw for a mesh, and a rectangle for a cover.
// engine/src/stencil/records.rs writes the records.

#extension GL_EXT_control_flow_attributes : require

#include "constants.glsl"

layout(push_constant, std430) uniform View {
    // A pixel's depth is this times (x, y, 1).
    vec3 depth_plane;
    float white;
    vec2 origin_px;
    vec2 size_px;
    float opacity;
} view;

layout(binding = 0, std430) readonly buffer Geometry { uvec4 geometry[]; };
layout(binding = 1, std430) readonly buffer Scene { uvec4 scene[]; };

#define ATLAS_BINDING binding = 2

uvec4 load_scene(uint address) {
    return scene[address];
}

uvec4 load_curve_texel(uint address) {
    return geometry[address];
}

#include "../encode/scene.glsl"

// The first texel of a draw.
struct MeshPlacement {
    // This is subtracted from shape coordinates before a matrix is applied, to keep their precision at any zoom.
    vec2 anchor;
    // The addresses of the two matrices.
    uint shape_from_pixel;
    uint pixel_from_shape;
    // Added to the index of the first vertex of a curve's triangle, this gives the curve's address.
    uint curve_from_vertex;
};

MeshPlacement load_placement(uint draw) {
    uvec4 words = load_scene(draw);
    return MeshPlacement(uintBitsToFloat(words.xy), words.z, words.z + 3, words.w);
}

// The sums are fmas for the reason that `curve_has_on_right` in ../geometry/curve.glsl gives.
vec3 apply_matrix(uint address, vec2 point) {
    mat3 columns = transpose(mat3(scene_floats(address).xyz, scene_floats(address + 1).xyz, scene_floats(address + 2).xyz));
    return fma(columns[0], point.xxx, fma(columns[1], point.yyy, columns[2]));
}

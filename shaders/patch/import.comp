#version 450
// Copies a rectangle of the host's view to a surface in the atlas, in the atlas's encoding.
//
// Reads:  the view.
// Writes: the surface.
// One workgroup is one tile, and one invocation one pixel.

#extension GL_EXT_samplerless_texture_functions : require

#include "constants.glsl"
#include "../encode/color.glsl"
#include "../encode/atlas_layout.glsl"

layout(local_size_x = TILE_SIZE * TILE_SIZE) in;
layout(binding = 0) uniform texture2D view;
layout(binding = 1, rgba8) uniform writeonly image2D atlas;

layout(push_constant, std430) uniform Import {
    uvec2 origin;
    uint address;
    uint flags;
} import;

void main() {
    uvec2 in_tile = uvec2(gl_LocalInvocationID.x % TILE_SIZE, gl_LocalInvocationID.x / TILE_SIZE);
    ivec2 position = min(ivec2(import.origin + gl_WorkGroupID.xy * TILE_SIZE + in_tile), textureSize(view, 0) - 1);
    vec4 color = texelFetch(view, position, 0);
    // The comparison also turns NaN into zero.
    color = mix(vec4(0.0), min(color, 1.0), greaterThan(color, vec4(0.0)));
    color.a = (import.flags & ALPHA_IGNORED) != 0 ? 1.0 : color.a;
    color.rgb *= (import.flags & ALPHA_STRAIGHT) != 0 ? color.a : 1.0;
    bool to_light = (import.flags & LIGHT_OUTPUT) != 0;
    color = change_space(color, (import.flags & LIGHT_FIRST) != 0, to_light);
    uint tile = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
    ivec2 corner = atlas_corner(import.address + tile, imageSize(atlas).y);
    imageStore(atlas, corner + ivec2(in_tile), to_light ? encode_light(color) : color);
}

#version 450
// Converts the layer to the target's encoding, for premultiplied blending.
//
// Reads:  one texel of the layer.
// Writes: one colour.
// One invocation is one pixel.

#extension GL_EXT_samplerless_texture_functions : require

#include "composite.glsl"
#include "../encode/color.glsl"
#include "../backend/target.glsl"

layout(binding = 0) uniform texture2D layer;
layout(location = 0) in vec2 layer_position;
layout(location = 0) out vec4 color;

void main() {
    color = for_target(texelFetch(layer, ivec2(layer_position), 0), composite.white, composite.opacity);
}

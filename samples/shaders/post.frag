#version 450
// Copies the world to the screen, with a vignette.

#extension GL_EXT_samplerless_texture_functions : require

layout(binding = 0) uniform texture2D world;
layout(location = 0) in vec2 position;
layout(location = 0) out vec4 result;

void main() {
    result = vec4(texelFetch(world, ivec2(gl_FragCoord.xy), 0).rgb * (1.0 - 0.2 * dot(position, position)), 1.0);
}

#version 450
// Lights a surface whose colour is a vector texture.

#define CPATCH_SET 0
#include "../../engine/glsl/cpatch_texture.glsl"

layout(location = 0) in vec2 uv;
layout(location = 1) in float light;
layout(location = 0) out vec4 color;

void main() {
    color = cpatch_texture_at(uv) * vec4(vec3(light), 1.0);
}

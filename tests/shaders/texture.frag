#version 450
// Shows a vector texture. The constants have names that the include also uses, to show that they do not clash.

#define CPATCH_SET 0
#include "../../engine/glsl/cpatch_texture.glsl"

const float FAR = 1.0;
const float spread = 0.0;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    color = cpatch_texture_at(uv) * FAR + spread;
}

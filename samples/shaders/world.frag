#version 450
// Fades the pillars into the sky's colour.

layout(location = 0) in vec3 color;
layout(location = 1) in float depth;
layout(location = 0) out vec4 result;

void main() {
    result = vec4(mix(color, vec3(0.07, 0.09, 0.16), smoothstep(8.0, 27.0, depth)), 1.0);
}

#version 450
// A host's own warp: each row slides sideways by a sine.

#include "../../engine/glsl/cpatch_warp.glsl"

vec2 cpatch_warp(vec2 pixel, vec4 parameters[3]) {
    return pixel + vec2(parameters[0].x * sin(pixel.y * parameters[2].w), 0.0);
}

#version 450
// Shortcut tree, sampling: warps the samples of a unit area, finds their colours, and weights them.
//
// Reads:  the nodes, the segments and the paints.
// Writes: a pixel of the layer with the box filter, and otherwise the area's base colour and shares.
// One invocation is one unit area.

#include "sampler.glsl"

// `Warp::apply` in engine/src/tree/warp.rs has the same functions.
vec2 warp(vec2 pixel, vec4 parameters[3]) {
    if (tree.warp_kind == WARP_PROJECTIVE) {
        vec3 image = vec3(pixel, 1.0) * mat3(parameters[0].xyz, parameters[1].xyz, parameters[2].xyz);
        return image.z > 0.0 ? image.xy / image.z : vec2(FAR);
    }
    // The centre, the inverse of the radius, and the strength.
    vec4 shape = parameters[0];
    vec2 arm = pixel - shape.xy;
    float fade = max(1.0 - dot(arm, arm) * shape.z * shape.z, 0.0);
    float amount = shape.w * fade * fade;
    if (tree.warp_kind == WARP_LENS) {
        return pixel + arm * amount;
    } else if (tree.warp_kind == WARP_TWIST) {
        return pixel + arm * (cos(amount) - 1.0) + vec2(arm.y, -arm.x) * sin(amount);
    }
    return pixel + arm * (shape.w * dot(arm, arm) * shape.z * shape.z);
}
